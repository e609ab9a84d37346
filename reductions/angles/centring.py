"""From the directions between eccentric marks to those between the centres.

Plane geometry in metres and radians. A point is the complex number north + i·east in the frame
of the circle, so that its argument is a clockwise direction.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import dataclass

# Up to here each round of the iteration shrinks the error to 0.58 of it at least.
LARGEST_SHARE = 0.5
ROUNDS = 70


@dataclass(frozen=True)
class Eccentricity:
    """Where an instrument or a signal stood, and the error of that place.

    The angle runs clockwise. At the centre it goes from the far centre to the eccentric mark,
    as Deichl and Fischer count it; at the mark, from the line of sight to the centre.
    """

    offset: float
    angle: float
    at_centre: bool
    error: float = 0.0

    def from_centre(self, sight: float, centred: float) -> complex:
        """Return the mark as seen from its centre; both directions point to the far end."""
        if self.at_centre:
            return cmath.rect(self.offset, centred + self.angle)
        return -cmath.rect(self.offset, sight + self.angle)


@dataclass(frozen=True)
class Sight:
    """A measured direction, the distance between the centres with its error, and the signal."""

    direction: float
    distance: float
    distance_error: float = 0.0
    signal: Eccentricity | None = None


def _correction(sight: Sight, instrument: complex, so_far: float) -> float:
    back = sight.direction + math.pi
    signal = sight.signal.from_centre(back, back + so_far) if sight.signal else 0
    across = ((instrument - signal) * cmath.rect(1, -sight.direction)).imag
    return math.asin(across / sight.distance)


def centre(
    sights: Mapping[str, Sight], instrument: Eccentricity | None = None, towards: str = ""
) -> dict[str, tuple[float, float]]:
    """Return what to add to each direction, sin δ = offset across/distance, and its error.

    The instrument's angle counts from the target `towards`. The offsets at both ends together
    must stay within `LARGEST_SHARE` of the distance.
    """
    corrections, place = dict.fromkeys(sights, 0.0), 0j
    for _ in range(ROUNDS):
        if instrument:
            reference = sights[towards].direction
            place = instrument.from_centre(reference, reference + corrections[towards])
        corrections = {
            key: _correction(sights[key], place, old) for key, old in corrections.items()
        }
    found = {}
    for key, sight in sights.items():
        marks = (end.error for end in (instrument, sight.signal) if end)
        across = math.hypot(math.tan(corrections[key]) * sight.distance_error, *marks)
        found[key] = corrections[key], across / sight.distance
    return found
