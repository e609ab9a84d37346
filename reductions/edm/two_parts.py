"""A line from two distances that meet at an intermediate point. Metres and radians."""

import math
from dataclasses import dataclass

from reductions.edm.centring import third_side, third_side_slopes
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place
from reductions.units import MILLIGON

# An angle needs no stated uncertainty while one mgon moves the line by less than this.
NEGLIGIBLE = 1e-4


@dataclass(frozen=True)
class Arc:
    """A reduced distance with its standard uncertainty, on the "ellipsoid" or at "sea_level"."""

    length: float
    uncertainty: float
    surface: str


def join(first: Arc, second: Arc, angle: float, angle_error: float | None, place: Place) -> Arc:
    """Return the line between the far ends of two arcs on one surface, with `angle` between."""
    one, other = first.length, second.length
    length = third_side(one, other, angle, ROUGH_RADIUS)
    of_first, of_second, lever = third_side_slopes(one, other, angle)
    if angle_error is None and abs(lever) * MILLIGON > NEGLIGIBLE:
        message = f"the uncertainty leaves out the angle: {abs(lever) * MILLIGON:.4f} m a mgon."
        place.warn("accuracy", "angle_uncertainty_mgon", message)
    # The parts share instrument and air, so their uncertainties add up in full.
    of_parts = abs(of_first) * first.uncertainty + abs(of_second) * second.uncertainty
    uncertainty = math.hypot(of_parts, lever * (angle_error or 0))
    place.show("first", "First part a", one, "m", decimals=4)
    place.show("second", "Second part b", other, "m", decimals=4)
    place.show("bend", "For the bend", length - one - other, "m", "spherical cosine rule", "", 4)
    place.show("arc", "Reduced distance", length, "m", "sum of the above", "", 4)
    place.show("u", "Standard uncertainty", uncertainty, "mm", "√((u_a + u_b)² + u_angle²)", "GUM")
    return Arc(length, uncertainty, first.surface)
