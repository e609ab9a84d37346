"""An angle as it was typed, in the unit of its protocol."""

import math

from campaigns.formats.values import plain, seconds_of_arc
from reductions.units import ARCSECOND, DEGREE, GON

DECIMAL = {"gon": ("gon", GON), "deg": ("decimal degrees", DEGREE)}


def radians(typed: float | str, unit: str) -> float:
    """Convert a reading, or raise ValueError if it does not fit the unit."""
    shown = typed if isinstance(typed, str) else plain(typed)
    name, size = DECIMAL.get(unit, ("degrees, minutes and seconds", ARCSECOND))
    if isinstance(typed, str) and unit in DECIMAL:
        raise ValueError(
            f"“{shown}” is in degrees, minutes and seconds, but the protocol's unit is {name}."
        )
    if not isinstance(typed, str) and unit not in DECIMAL and typed != 0:
        raise ValueError(
            f"{shown} is a plain number, but the protocol's unit is {name}. "
            "Write it like 57-32-28.4."
        )
    count = seconds_of_arc(typed) if isinstance(typed, str) else typed
    if count > round(math.tau / size):
        raise ValueError(f"{shown} is more than the full circle in {name}.")
    return count * size
