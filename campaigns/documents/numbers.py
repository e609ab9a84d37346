"""Numbers as pages show them."""

import math
from collections.abc import Mapping
from typing import Any

from campaigns.formats.values import plain
from campaigns.models import Protocol
from campaigns.registry import Figure, ListColumn
from reductions.units import Units

# The endings of field names, and how a page writes each unit.
SYMBOLS = {
    "m": "m",
    "mm": "mm",
    "um": "µm",
    "ns": "ns",
    "c": "°C",
    "k": "K",
    "cc": "cc",
    "gon": "gon",
    "mgon": "mgon",
    "kg": "kg",
    "gal": "Gal",
    "line": "lines",
    "ppm": "ppm",
    "deg": "°",
    "percent": "%",
}


def fixed(value: float | None, decimals: int) -> str:
    """Write a number with a true minus, and with thin spaces between its thousands."""
    if value is None:
        return ""
    text = f"{value:z,.{decimals}f}".replace("-", "−")
    return text.replace(",", "\u202f" if abs(value) >= 10_000 else "")


def readable(value: float) -> str:
    """Write a value as it was typed, but a computed one without its endless decimals."""
    if len(text := plain(value)) <= 14:
        return text
    return plain(round(value, 4) if abs(value) >= 0.1 else float(f"{value:.4g}"))


def decimals_for(uncertainty: float | None, least: int) -> int:
    """Return the decimals that show an uncertainty to two digits, but no fewer than `least`."""
    return max(least, min(8, 1 - math.floor(math.log10(uncertainty)))) if uncertainty else least


def figure_text(figure: Figure, values: Mapping[str, Any]) -> tuple[str, str]:
    """Write a figure of a reduction and its uncertainty, to the same decimals."""
    value, uncertainty = values.get(figure.key), values.get(figure.uncertainty)
    if value is None or isinstance(value, str):
        return (value or "").replace("_", " "), ""
    decimals = decimals_for(uncertainty, figure.decimals)
    return fixed(value, decimals), fixed(uncertainty, decimals)


def figure_column(title: str, key: str, decimals: int, factor: float = 1) -> ListColumn:
    """Make a list's column of one value of the results in force."""

    def text(protocol: Protocol) -> str:
        reduction = protocol.result.shown
        value = reduction.values.get(key) if reduction else None
        return "" if value is None else fixed(value * factor, decimals)

    return ListColumn(title, text, numeric=True)


def as_typed(value: float | None, units: Units, unit: str) -> str:
    return "" if value is None else f"{plain(value)} {units[unit].symbol}".replace("-", "−")
