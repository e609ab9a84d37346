"""From the line that was measured to the one that is wanted. Metres and radians."""

import math
from dataclasses import dataclass

from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place
from reductions.units import MILLIMETRE

SOURCE = "Deichl and Fischer, 5.14 and 5.442"
# Coordinates may miss the measured length by a projection's scale and a rough target.
POSSIBLE_SCALE, POSSIBLE_MISS = 0.002, 10.0

Point = tuple[float, float]


def centred_length(measured: float, offset: float, angle: float) -> float:
    """Return the length from the centre, where `angle` lies between target and eccentric point.

    The cosine rule of Deichl and Fischer, 5.14, solved for the centred length. The offset has to
    be shorter than the measured length.
    """
    return offset * math.cos(angle) + math.sqrt(measured**2 - (offset * math.sin(angle)) ** 2)


def third_side(one: float, other: float, angle: float, radius: float) -> float:
    """Return the arc that closes two arcs with `angle` between them; exact on a sphere."""
    a, b = one / radius, other / radius
    haversine = math.sin((a - b) / 2) ** 2 + math.sin(a) * math.sin(b) * math.sin(angle / 2) ** 2
    return 2 * radius * math.asin(math.sqrt(haversine))


def third_side_slopes(one: float, other: float, angle: float) -> tuple[float, float, float]:
    """Return how the closing side changes with each of the two sides and with the angle."""
    cosine, sine = math.cos(angle), math.sin(angle)
    side = math.hypot(one - other * cosine, other * sine)
    return (one - other * cosine) / side, (other - one * cosine) / side, one * other * sine / side


@dataclass(frozen=True)
class ByAngle:
    """An end moved by `offset`, which was measured at the height `level` or is already reduced.

    The angle lies at the centre, unless it is `at_eccentric`. `mark_height` serves a check.
    """

    offset: float
    angle: float
    at_eccentric: bool = False
    level: float | None = None
    mark_height: float = 0.0

    def amount(self, length: float, place: Place) -> float:
        """Return what to add to the measured length, or NaN."""
        offset = self.offset / (1 + (self.level or 0) / ROUGH_RADIUS)
        if offset >= length:
            place.gap("centring", "offset_m", f"the offset exceeds the line's {length:.1f} m.")
            return math.nan
        if self.level is not None:
            place.show("offset", "Offset e, brought down", offset, "m", "offset·R/(R + h)", "", 4)
        elif (at_stake := abs(offset * self.mark_height / ROUGH_RADIUS)) > MILLIMETRE:
            message = (
                f"the offset is taken as reduced. If it was measured at {self.mark_height:.0f} m, "
                f"give that height: it is worth {at_stake / MILLIMETRE:.0f} mm. Otherwise give 0."
            )
            place.warn("level", "level_m", message)
        if self.at_eccentric:
            centred = third_side(length, offset, self.angle, ROUGH_RADIUS)
            formula = "√(L² + e² − 2·L·e·cos α) − L"
        else:
            centred = centred_length(length, offset, self.angle)
            formula = "S − √(S² + e² − 2·S·e·cos α)"
        place.show("amount", "To add", centred - length, "m", formula, SOURCE, 4)
        return centred - length


@dataclass(frozen=True)
class ByCoordinates:
    """An end moved from the eccentric point to the centre, both in the plane of the target."""

    eccentric: Point
    centre: Point
    target: Point

    def amount(self, length: float, place: Place) -> float:
        """Return what to add to the measured length, or NaN."""
        before, after = math.dist(self.eccentric, self.target), math.dist(self.centre, self.target)
        miss, text = abs(before - length), f"the coordinates give {before:.2f} m for {length:.2f} m"
        if miss > POSSIBLE_MISS + POSSIBLE_SCALE * length:
            place.gap("centring", "target_east_m", f"{text} as measured. Check the three points.")
            return math.nan
        if (at_stake := abs(after - before) * miss / length) > 2 * MILLIMETRE:
            message = f"{text}. If that is their scale, this is {at_stake / MILLIMETRE:.0f} mm off."
            place.warn("scale", "target_east_m", message)
        formula = "difference of plane lengths"
        place.show("amount", "To add", after - before, "m", formula, SOURCE, 4)
        return after - before
