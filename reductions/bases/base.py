"""From a base's measured legs to its straight length at sea level. Metres and radians."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases import line, traverse
from reductions.bases.budget import SOURCE
from reductions.bases.measured import Leg, Measured
from reductions.statistics import STRAY_LIMIT
from reductions.steps import Place
from reductions.units import GON, MILLIMETRE

# By this share, coordinates at the height of the site may differ from a length at sea level.
LOCAL_SCALE = 1e-3
# A given straightening or ratio may differ from the angles by their rounding.
LEAST_MISMATCH, STRAIGHTENING_SHARE, ROUNDED_ANGLE = 1 * MILLIMETRE, 2e-3, 0.01 * GON


@dataclass(frozen=True)
class Straight:
    """The length at the height of the measurement, and the legs' angles to it if they are known."""

    length: float
    angles: Array | None
    metre: str


def _angles(legs: Sequence[Leg], lengths: Array) -> Array | None:
    if None not in (angles := [leg.angle for leg in legs]):
        return np.array(angles)
    between = [leg.traverse_angle for leg in legs[1:] if leg.traverse_angle is not None]
    return traverse.angles_to_the_base(lengths, between) if len(between) == len(legs) - 1 else None


def _check_ratio(leg: Leg, place: Place) -> None:
    if (triangle := leg.triangle) and triangle.given_ratio:
        from_angles = math.sin(triangle.alpha) / math.sin(triangle.gamma)
        slack = sum(abs(ROUNDED_ANGLE / math.tan(a)) for a in (triangle.alpha, triangle.gamma))
        if abs(triangle.ratio / from_angles - 1) > slack + ROUNDED_ANGLE**2:
            message = (
                f"leg {leg.name} uses the ratio {triangle.ratio:.6f}, but its angles give "
                f"{from_angles:.6f}. Correct one of them, or clear the ratio."
            )
            place.warn("triangle", "legs", message)


def straighten(
    legs: Sequence[Leg], measured: Measured, given: float | None, place: Place
) -> Straight:
    """Project the legs onto the base. A `given` straightening replaces that from the angles."""
    lengths = np.array(measured.legs)
    for leg, length in zip(legs, measured.legs, strict=True):
        _check_ratio(leg, place)
        formula = f"measured side·{leg.ratio:.8f}" if leg.triangle else ""
        place.show(f"leg_{leg.name}", f"Leg {leg.name}", length, "m", formula, decimals=6)
    angles = _angles(legs, lengths)
    if angles is None and given is None:
        message = (
            "give every leg its angle to the base, or all but the first their traverse angle, or "
            "give the straightening."
        )
        place.gap("angles", "legs", message)
    amount = math.nan if angles is None else traverse.straightening(lengths, angles)
    label = "Straightening from the angles"
    place.show("from_angles", label, amount, "mm", "Σ leg·(cos θ − 1)", SOURCE, 3)
    if given is not None:
        # A single leg has no angles to compare with.
        if len(legs) > 1 and abs(given - amount) > LEAST_MISMATCH + STRAIGHTENING_SHARE * -amount:
            message = (
                f"the given straightening of {given / MILLIMETRE:.1f} mm is used, but the angles "
                f"give {amount / MILLIMETRE:.1f} mm. Correct one of them, or clear it."
            )
            place.warn("straightening", "straightening_mm", message)
        amount = given
        place.show("straightening", "Straightening used", given, "mm", "as entered", "Protocol", 3)
    at_height, label = float(lengths.sum()) + amount, "At the height of the measurement"
    place.show("at_height", label, at_height, "m", "legs + straightening", SOURCE, 6)
    return Straight(at_height, angles, measured.metre)


def to_surface(
    straight: Straight, height: float, geoid: float, radius: float, place: Place
) -> tuple[float, float]:
    """Return the length at sea level, and that on the ellipsoid, which needs the `geoid` height."""
    lowering = line.to_sea_level(straight.length, height, radius)
    length = straight.length + lowering
    on_ellipsoid = straight.length + line.to_sea_level(straight.length, height + geoid, radius)
    place.show("sea_reduction", "To sea level", lowering, "mm", "−L·H/(R + H)", SOURCE, 3)
    place.show("length", f"At sea level, in {straight.metre} metres", length, "m", decimals=6)
    formula = "the same with H + the geoid height"
    place.show("on_ellipsoid", "On the ellipsoid", on_ellipsoid, "m", formula, decimals=6)
    return length, on_ellipsoid


def show_mean_with(other_party: float, length: float, place: Place) -> None:
    mean = (length + other_party) / 2
    place.show("both_parties", "Mean with the other party", mean, "m", decimals=6)


def check_length(length: float, planned: float, accuracies: Sequence[float], place: Place) -> None:
    """Compare the base with the length from its stations' coordinates, which have `accuracies`."""
    if abs(length - planned) > STRAY_LIMIT * math.hypot(*accuracies) + LOCAL_SCALE * length:
        message = f"it is {length:.3f} m long, but its stations lie {planned:.3f} m apart."
        place.warn("coordinates", "to_station", f"{message} Is a section missing?")
