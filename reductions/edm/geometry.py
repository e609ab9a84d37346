"""From a ray through the air to an arc on the reference surface, and back.

Lengths in metres; `radius` is that of the ellipsoid in the line's azimuth.
"""

import math
from collections.abc import Sequence

import numpy as np

from reductions.arrays import Array
from reductions.units import GON

# Nearer the vertical, a horizontal distance says too little of the slope distance.
STEEPEST = math.sin(30 * GON)

# How much an instrument's and a target's height usually differ, in metres.
UNEVEN_SET_UP = 0.5


def ray_to_chord(ray: Array, refraction: Array, radius: Array) -> Array:
    """Return what to add to a ray of radius R/k to get its chord (k₁ of Deichl and Fischer)."""
    return -(refraction**2) * ray**3 / (24 * radius**2)


def chord_at_zero_height(slope: Array, height_a: Array, height_b: Array, radius: Array) -> Array:
    """Bring a straight slope distance down to the chord on the surface.

    Eq. 3.13 of Deichl and Fischer solved for the chord; exact on a sphere at any slope.
    """
    stretch = (1 + height_a / radius) * (1 + height_b / radius)
    return np.sqrt((slope**2 - (height_b - height_a) ** 2) / stretch)


def arc_excess(length: Array, radius: Array) -> Array:
    """Return arc minus chord (k₂). The next term stays below 0.1 mm up to 120 km."""
    return length**3 / (24 * radius**2)


def slope_from_arc(arc: Array, height_a: Array, height_b: Array, radius: Array) -> Array:
    """Return the straight distance between two points above the ends of an arc (eq. 3.13)."""
    chord = arc - arc_excess(arc, radius)
    stretch = (1 + height_a / radius) * (1 + height_b / radius)
    return np.sqrt(chord**2 * stretch + (height_b - height_a) ** 2)


def series_terms(
    slope: Array, height_a: Array, height_b: Array, radius: Array
) -> tuple[Array, Array, Array]:
    """Return K₁, K₂ and K₃ of Kneißl and Sigl, section 5, eq. 3, restored from damaged text.

    For flat country only: it drops ΔH⁴/(8·D³), half a metre for 1230 m over 8.3 km.
    """
    inclination = -((height_b - height_a) ** 2) / (2 * slope)
    height = -(slope + inclination) * (height_a + height_b) / 2 / radius
    return inclination, height, arc_excess(slope + inclination + height, radius)


def rough_slope(start: Sequence[float], end: Sequence[float], rise: float) -> float:
    """Return the slope distance between two points in the plane, on a flat earth."""
    return math.hypot(math.dist(start, end), rise)


def slope_from_horizontal(horizontal: float, zenith: float) -> float | None:
    """Return the slope distance by a zenith angle of either face, unless that is too steep."""
    sine = abs(math.sin(zenith))
    return None if sine < STEEPEST else horizontal / sine


def cost_of_heights(rise: Array, length: Array) -> Array:
    """Return how far a horizontal length moves if the ends stand `UNEVEN_SET_UP` further apart."""
    return (np.abs(rise) + UNEVEN_SET_UP / 2) * UNEVEN_SET_UP / length
