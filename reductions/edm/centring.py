"""From the line that was measured to the one that is wanted. Metres and radians."""

import math


def centred_length(measured: float, offset: float, angle: float) -> float:
    """Give the length from the centre, where `angle` lies between target and eccentric point.

    The cosine rule of Deichl and Fischer, 5.14, solved for the centred length. The offset has to
    be shorter than the measured length.
    """
    return offset * math.cos(angle) + math.sqrt(measured**2 - (offset * math.sin(angle)) ** 2)


def third_side(one: float, other: float, angle: float, radius: float) -> float:
    """Give the arc that closes two arcs with `angle` between them; exact on a sphere."""
    a, b = one / radius, other / radius
    haversine = math.sin((a - b) / 2) ** 2 + math.sin(a) * math.sin(b) * math.sin(angle / 2) ** 2
    return 2 * radius * math.asin(math.sqrt(haversine))


def third_side_slopes(one: float, other: float, angle: float) -> tuple[float, float, float]:
    """Give how the closing side changes with each of the two sides and with the angle."""
    cosine, sine = math.cos(angle), math.sin(angle)
    side = math.hypot(one - other * cosine, other * sine)
    return (one - other * cosine) / side, (other - one * cosine) / side, one * other * sine / side
