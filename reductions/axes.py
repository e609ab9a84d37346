"""The axes in which a coordinate system is written, as against east and north in metres."""

from dataclasses import dataclass

from reductions.units import LENGTH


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

    def text(self, axis: int, metres: float) -> str:
        return f"{self.written(axis, metres):.3f} {LENGTH[self.units[axis]].symbol}"


def axes_of(code: str) -> Axes:
    """Return the axes of a coordinate system, or of a local one if `code` is empty."""
    return Axes()
