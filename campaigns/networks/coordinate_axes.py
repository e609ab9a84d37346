"""The axes in which a network's coordinates are printed."""

from collections.abc import Mapping
from typing import Any

from campaigns.models import Campaign
from reductions.axes import Axes


def axes_in(values: Mapping[str, Any]) -> Axes:
    """Return those of the result's own system. Whoever prints it adds the `length_unit`."""
    system, unit = values.get("coordinate_system") or "", values.get("length_unit", "m")
    return Campaign(coordinate_system=system, length_unit=unit).axes
