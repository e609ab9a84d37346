"""The refraction coefficient k (Deichl and Fischer, 7). Metres and radians."""

import math

from reductions.units import PPM


def straight_elevation(arc: float, theodolite: float, target: float, radius: float) -> float:
    """Give the elevation β₀ of the straight line between two heights."""
    centre_angle, far = arc / radius, radius + target
    rise = far * math.cos(centre_angle) - (radius + theodolite)
    return math.atan2(rise, far * math.sin(centre_angle))


def from_refraction_angle(angle: float, arc: float, radius: float) -> float:
    """Give k from the angle between the ray and its chord."""
    return 2 * angle * radius / arc


def from_gradient(gradient: float, radius: float) -> float:
    """Give k from dN/dh in ppm per metre."""
    return -radius * PPM * gradient
