"""The points of a coordinate list: rounded, with their 95 % figures, in the system's own axes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median_low
from typing import Any

from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.evaluation.values import Row, kind_of
from reductions.confidence import coverage_factor
from reductions.networks.checked import Measured, checked_heights, checked_positions
from reductions.networks.model import Kind
from reductions.units import LENGTH, MILLIMETRE

Values = Mapping[str, Any]
# A coordinate has one decimal less for each of these that its 95 % figure reaches, in its unit.
COARSER_FROM = (0.001, 0.03, 0.3, 3.0)
MOST_DECIMALS, USUAL_DECIMALS = 4, 3


@dataclass(frozen=True)
class Part:
    """The position or the height: its axes, and its keys in a point's row."""

    name: str
    axes: tuple[int, ...]
    keys: tuple[str, ...]
    sigma: str
    observed_as: Kind

    def role(self, point: Row) -> str:
        role: str = point[f"{self.name}_role"]
        return "unused" if point[self.keys[0]] is None else role


POSITION = Part("position", (0, 1), ("east_m", "north_m"), "major_mm", Kind.EAST)
HEIGHT = Part("height", (2,), ("height_m",), "sigma_height_mm", Kind.HEIGHT)


@dataclass(frozen=True)
class Determined:
    """One part of a point. `role` is "fixed", "weighted", "datum" or "adjusted"."""

    role: str
    coordinates: tuple[Decimal, ...]
    # The 95 % figure in the unit of `small_unit`; none for what is fixed.
    figure: Decimal | None
    checked: bool


@dataclass(frozen=True)
class Point:
    code: str
    name: str
    parts: Mapping[Part, Determined]

    @property
    def control(self) -> bool:
        return any(part.role in ("fixed", "weighted") for part in self.parts.values())

    @property
    def checked(self) -> bool:
        return all(part.checked for part in self.parts.values())

    def coordinate(self, axis: int) -> Decimal | None:
        part = HEIGHT if axis in HEIGHT.axes else POSITION
        return self.parts[part].coordinates[part.axes.index(axis)] if part in self.parts else None

    def figure(self, part: Part) -> Decimal | None:
        return self.parts[part].figure if part in self.parts else None

    @property
    def remark(self) -> str:
        said: dict[str, list[str]] = {}
        for part, found in self.parts.items():
            if found.role in ("fixed", "weighted") or not found.checked:
                said.setdefault(found.role if found.checked else "unchecked", []).append(part.name)
        whole = len(self.parts)
        return ", ".join(w if len(p) == whole else f"{p[0]} {w}" for w, p in said.items())


def natural(code: str) -> list[tuple[int, str]]:
    """Return a key that sorts P2 before P10."""
    pieces = re.split(r"([0-9]+)", code.casefold())
    digits = [(len(d := piece.lstrip("0")), d) for piece in pieces]
    return [digits[n] if n % 2 else (0, piece) for n, piece in enumerate(pieces)]


def rounded(value: float, decimals: int) -> Decimal:
    return Decimal(f"{value:z.{decimals}f}")


def small_unit(unit: str) -> tuple[str, float, int]:
    """Return the symbol, the size in metres and the decimals of errors beside this unit."""
    return (
        ("mm", MILLIMETRE, 1) if unit == "m" else (LENGTH[unit].symbol, LENGTH[unit].to_core(1), 3)
    )


def is_stated(values: Values) -> bool:
    """Return whether the errors are those stated, or at least those, and not estimated by m₀."""
    stated = values.get("a_priori") or values.get("at_least_stated")
    return bool(stated or not values["degrees_of_freedom"])


def factor(values: Values, part: Part) -> float:
    freedom = None if is_stated(values) else values["degrees_of_freedom"]
    return coverage_factor(len(part.axes), freedom)


def _decimals(figure: float) -> int:
    return MOST_DECIMALS - sum(figure >= limit for limit in COARSER_FROM)


def _figure(value: float, places: int) -> Decimal:
    """Drop the last decimal from a figure that has two digits without it."""
    return rounded(value, places - (value >= 100 * 10.0**-places))


def _determined(
    values: Values, part: Part, observations: Sequence[Measured]
) -> Iterator[tuple[str, Determined]]:
    axes, times = axes_in(values), factor(values, part)
    rows = {p["station"]: p for p in values["points"] if part.role(p) != "unused"}
    fixed = {code for code, row in rows.items() if part.role(row) == "fixed"}
    weighted = {o.station for o in observations if o.kind is part.observed_as} - fixed
    checked = (checked_positions if part is POSITION else checked_heights)(observations, fixed)
    figures = {
        code: times * (rows[code][part.sigma] or 0) * MILLIMETRE for code in rows.keys() - fixed
    }
    decimals = {c: _decimals(abs(axes.written(part.axes[0], f))) for c, f in figures.items() if f}
    # One good point does not give the list a further decimal.
    most = max(USUAL_DECIMALS, median_low(decimals.values() or [USUAL_DECIMALS]))
    _, size, places = small_unit(axes.units[part.axes[0]])
    for code, row in rows.items():
        own = min(most, decimals.get(code, most))
        pairs = zip(part.axes, part.keys, strict=True)
        yield (
            code,
            Determined(
                "weighted" if code in weighted else part.role(row),
                tuple(rounded(axes.written(axis, row[key]), own) for axis, key in pairs),
                None if code in fixed else _figure(figures[code] / size, places),
                code in checked,
            ),
        )


def _measured(rows: Iterable[Row]) -> list[Measured]:
    return [
        Measured(kind_of(r), r["from"], r["to"], r["redundancy"], r["backsight"], r["set"])
        for r in rows
        if r["redundancy"] is not None
    ]


def points_of(values: Values) -> list[Point]:
    """Return the control points and then the new ones, each in natural order."""
    observations = _measured(values["observations"])
    found = {part: dict(_determined(values, part, observations)) for part in (POSITION, HEIGHT)}
    points = [
        Point(code, row["name"], parts)
        for row in values["points"]
        for code in [row["station"]]
        if (parts := {part: known[code] for part, known in found.items() if code in known})
    ]
    return sorted(points, key=lambda point: (not point.control, natural(point.code), point.code))
