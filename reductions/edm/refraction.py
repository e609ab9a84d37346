"""The refraction coefficient k (Deichl and Fischer, 7). Metres and radians."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from reductions.arrays import Array
from reductions.statistics import summarise
from reductions.steps import Place
from reductions.units import CENTESIMAL_SECOND, GON, PPM

SOURCE = "Deichl and Fischer, 7"
LIKELY_K, LIKELY_SPREAD = (-0.2, 0.5), 100 * CENTESIMAL_SECOND


def straight_elevation(arc: float, theodolite: float, target: float, radius: float) -> float:
    """Return the elevation β₀ of the straight line between two heights."""
    centre_angle, far = arc / radius, radius + target
    rise = far * math.cos(centre_angle) - (radius + theodolite)
    return math.atan2(rise, far * math.sin(centre_angle))


def from_refraction_angle(angle: float, arc: float, radius: float) -> float:
    """Return k from the angle between the ray and its chord."""
    return 2 * angle * radius / arc


def from_gradient(gradient: float, radius: float) -> float:
    """Return k from dN/dh in ppm per metre."""
    return -radius * PPM * gradient


@dataclass(frozen=True)
class VerticalSight:
    """Elevations from one end of a line, which is its far end if it looks `back`.

    The heights are those above the surface. The theodolite may stand at an `offset` from its mark.
    """

    elevations: Array
    theodolite_height: float
    target_height: float
    back: bool = False
    deflection: float | None = None
    offset: float = 0.0
    offset_azimuth: float = 0.0


def one_sided(
    sight: VerticalSight, arc: float, azimuth: float, radius: float, place: Place
) -> float:
    """Return k from the vertical angles at one end of a line, or NaN."""
    towards = azimuth + math.pi * sight.back
    arc += sight.offset * math.cos(sight.offset_azimuth - towards)
    if arc <= 0:
        place.gap("offset", "offset_m", "the offset is longer than the line.")
        return math.nan
    if (spread := np.ptp(sight.elevations)) > LIKELY_SPREAD:
        place.warn("spread", "elevations_gon", f"they spread over {spread / GON:.4f} gon.")
    found = summarise(sight.elevations)
    straight = straight_elevation(arc, sight.theodolite_height, sight.target_height, radius)
    bend = found.mean - (sight.deflection or 0) - straight
    k, error = (from_refraction_angle(a, arc, radius) for a in (bend, found.error_of_mean))
    if sight.deflection is None:
        worth = from_refraction_angle(10 * CENTESIMAL_SECOND, arc, radius)
        message = f"no deflection of the vertical is given; each 10 cc change k by {worth:.3f}."
        place.warn("deflection", "deflection_cc", message)
    if not LIKELY_K[0] <= k <= LIKELY_K[1]:
        place.warn("unlikely", "elevations_gon", f"k is {k:.2f}. Check the signs and the heights.")
    formula = "atan(((R + h_Z)·cos γ − R − h_T)/((R + h_Z)·sin γ)), γ = S/R"
    place.show("arc", "Arc S", arc, "m", "arc + offset·cos(its azimuth − the sight's)", SOURCE, 3)
    place.show("mean", "Mean elevation β", found.mean, "gon", f"{found.count} angles", "", 5)
    place.show("straight", "Elevation of the chord β₀", straight, "gon", formula, SOURCE, 5)
    place.show("k", "Refraction coefficient k", k, "", "2·(β − ε − β₀)/γ", SOURCE, 4)
    place.show("error", "Its error from the angles alone", error, "", "2·m_β/γ", "", 4)
    return k


def reciprocal(one: float, other: float, place: Place) -> float:
    both = fmean((one, other))
    place.show("k", "Reciprocal k", both, "", "their mean", SOURCE, 4)
    return both


@dataclass(frozen=True)
class SteepLine:
    """How height, N in ppm and temperature change from one end of a measured line to the other."""

    title: str
    rise: float
    refractivity_change: float
    temperature_change: float
    radius: float


@dataclass(frozen=True)
class Gradients:
    """The mean k, with the gradients of N in ppm/km and of temperature in K/km."""

    k: float
    refractivity: float
    temperature: float


def from_steep_lines(lines: Sequence[SteepLine], least: float, place: Place) -> Gradients | None:
    """Average the lines that rise by more than `least`, and have the air at both ends."""
    found = []
    for line in lines:
        rise, of_n = line.rise, line.refractivity_change
        if abs(rise) > least and math.isfinite(of_n):
            k = from_gradient(of_n / rise, line.radius)
            found.append((k, 1000 * of_n / rise, 1000 * line.temperature_change / rise))
            place.show(str(len(found)), "k", k, "", "−R·10⁻⁶·ΔN/Δh", line.title, 4)
        else:
            needs = f"it takes weather at both ends and {least:g} m of rise."
            place.warn("left_out", "", f"{line.title} is left out: {needs}")
    if not found:
        place.gap("missing", "", "this instrument has no usable observation of this line and day.")
        return None
    mean = Gradients(*np.mean(found, axis=0).tolist())
    place.show("mean", "Mean k", mean.k, "", "", f"{SOURCE}.4", 4)
    return mean
