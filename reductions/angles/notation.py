"""How a protocol's angles are written in its steps and messages, and where its rules come from."""

import math
from dataclasses import dataclass

from reductions.steps import SHOWN_IN, Place
from reductions.units import ARCSECOND

JORDAN = "Jordan 1896"
LEAST_SQUARES = "Least squares"


@dataclass(frozen=True)
class Notation:
    """The units of whole and of small angles. Arguments are in radians."""

    whole: str
    small: str
    decimals: int
    sexagesimal: bool = False

    def spell(self, angle: float) -> str:
        """Write a direction between zero and the full circle."""
        if self.sexagesimal:
            minutes, hundredths = divmod(round(angle / ARCSECOND * 100) % 129_600_000, 6000)
            return f"{minutes // 60}°{minutes % 60:02}′{hundredths / 100:05.2f}″"
        size = SHOWN_IN[self.whole]
        value = round(angle / size, self.decimals) % round(math.tau / size)
        return _with_unit(f"{value:.{self.decimals}f}", self.whole)

    def spell_small(self, angle: float) -> str:
        return _with_unit(f"{angle / SHOWN_IN[self.small]:z.2f}".replace("-", "−"), self.small)

    def show(
        self, place: Place, key: str, label: str, angle: float, formula: str = "", source: str = ""
    ) -> None:
        if self.sexagesimal:
            # A step holds a number, which must not be taken for degrees, minutes and seconds.
            label = f"{label}: {self.spell(angle)}, in decimal degrees"
        place.show(key, label, angle, self.whole, formula, source, self.decimals)

    def show_small(
        self, place: Place, key: str, label: str, angle: float, formula: str = "", source: str = ""
    ) -> None:
        place.show(key, label, angle, self.small, formula, source)


def _with_unit(number: str, unit: str) -> str:
    return f"{number} {unit}" if unit.isalpha() else number + unit


NOTATIONS = {
    "gon": Notation("gon", "mgon", 5),
    "deg": Notation("°", "″", 6),
    "dms": Notation("°", "″", 6, sexagesimal=True),
}
