"""Results that fit their lines well, but are unlikely for a distance meter. Metres and ppm."""

from collections.abc import Sequence
from dataclasses import dataclass

from reductions.calibration.lines import Line
from reductions.steps import Place
from reductions.units import MILLIMETRE

# A correction may be this far from what is expected, or so many times the instrument's accuracy.
LIKELY_LENGTH, LIKELY_SCALE, TIMES_ACCURACY = 5 * MILLIMETRE, 10.0, 3


@dataclass(frozen=True)
class Expected:
    """The corrections that an instrument should need, and its accuracy of a + b·distance."""

    zero_point: float = 0.0
    scale: float = 0.0
    accuracy_a: float = 0.0
    accuracy_b: float = 0.0

    @property
    def reach(self) -> float:
        return max(LIKELY_LENGTH, TIMES_ACCURACY * self.accuracy_a)

    def check_zero_point(self, found: float, place: Place) -> None:
        if abs(found - self.zero_point) > self.reach:
            message = (
                f"the zero point of {found / MILLIMETRE:+.1f} mm is more than "
                f"{self.reach / MILLIMETRE:g} mm from the expected "
                f"{self.zero_point / MILLIMETRE:g} mm. The distances may lack the prism constant, "
                "or contain that of another prism: correct them. If the instrument does have "
                "this zero point, enter it as the stated zero point."
            )
            place.warn("zero_point", "reflector_constant_mm", message)

    def check_scale(self, found: float, place: Place) -> None:
        if abs(found - self.scale) > (reach := max(LIKELY_SCALE, TIMES_ACCURACY * self.accuracy_b)):
            message = (
                f"the scale of {found:+.1f} ppm is more than {reach:g} ppm from the expected "
                f"{self.scale:g} ppm. Check that the distances are corrected for the air exactly "
                "once, that no map scale was set, and that the known lengths hold at this height."
            )
            place.warn("scale", "lines", message)

    def check_cyclic(self, found: Sequence[float], place: Place) -> None:
        if (largest := max(found, key=abs, default=0.0)) and abs(largest) > self.reach:
            message = (
                f"a cyclic term of {largest / MILLIMETRE:+.1f} mm is above "
                f"{self.reach / MILLIMETRE:g} mm. Check the digits of the lines, and the unit "
                "length of the instrument."
            )
            place.warn("cyclic", "cyclic", message)


def check_copies(lines: Sequence[Line], place: Place) -> None:
    """A line that is typed twice adds a degree of freedom, and nothing to know it by."""
    first: dict[object, Line] = {}
    copies = [
        f"{line.place.title.lower()} repeats {original.place.title.lower()}"
        for line in lines
        if (original := first.setdefault((line.ends, line.distance), line)) is not line
    ]
    if copies:
        message = (
            f"{', '.join(copies[:4])}{' and so on' if copies[4:] else ''}, digit for digit. Each "
            "row counts as a set-up of its own: remove copies, and type repeats into one row."
        )
        place.warn("copies", "", message)
