"""The axes in which a coordinate system is written, as against east and north in metres."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from reductions.systems import system_of
from reductions.units import LENGTH

# By the signs of the two axes. South-oriented grids are known by their letters.
NAMES = {
    (1, 1): ("East", "North"),
    (-1, -1): ("Y west", "X south"),
    (-1, 1): ("West", "North"),
    (1, -1): ("East", "South"),
}


@dataclass(frozen=True)
class Axes:
    """The east-west axis, the north-south axis and the height. Units are keys of `LENGTH`."""

    names: tuple[str, str, str] = ("East", "North", "Height")
    units: tuple[str, str, str] = ("m", "m", "m")
    # −1 for an axis that points west or south.
    signs: tuple[int, int, int] = (1, 1, 1)
    # The name of a compound system's vertical part.
    height_datum: str = ""

    def written(self, axis: int, metres: float) -> float:
        """Return east (0), north (1) or a height (2) as the system writes it."""
        return self.signs[axis] * metres / LENGTH[self.units[axis]].to_core(1.0)

    def metres(self, axis: int, written: float) -> float:
        return self.signs[axis] * LENGTH[self.units[axis]].to_core(written)

    def symbol(self, axis: int) -> str:
        return LENGTH[self.units[axis]].symbol

    def title(self, axis: int) -> str:
        return f"{self.names[axis]} ({self.symbol(axis)})"

    def typed(self, axis: int, metres: float) -> float:
        """Return the written value as it was typed, without the noise of a conversion."""
        written = self.written(axis, metres) + 0.0
        return written if self.units[axis] == "m" else round(written, 5)

    def text(self, axis: int, metres: float) -> str:
        return f"{self.written(axis, metres):z.3f} {self.symbol(axis)}"


@lru_cache(maxsize=32)
def axes_of(code: str, local_unit: str = "m") -> Axes:
    """Return the axes of a coordinate system, or of a local one if `code` is empty.

    Heights are in the grid's unit, unless a compound system gives them their own.
    """
    if not code:
        return Axes(units=(local_unit, local_unit, local_unit))
    system = system_of(code)
    east, north, *up = sorted(system.axes, key=lambda axis: axis.index)
    return Axes(
        (*NAMES[east.sign, north.sign], "Height"),
        (east.unit, north.unit, (up[0] if up else east).unit),
        (east.sign, north.sign, 1),
        system.height_datum,
    )


def coordinate_sigma(sigmas: Sequence[float]) -> float:
    """Return one standard deviation for several axes. It does not depend on their directions."""
    return math.hypot(*sigmas) / math.sqrt(len(sigmas))
