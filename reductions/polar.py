"""Polar shots in the plane: an eccentric prism, and the sense in which coordinates turn.

Angles in radians, clockwise; lengths in any one unit.
"""

import math
from collections.abc import Sequence

from reductions.circle import wrap

# Directions agree within this, and tell two cases apart if those differ by five times as much.
AGREEMENT = math.radians(0.5)


def horizontal_length(slope: float, zenith: float) -> float:
    """Return the horizontal part of a slope distance in either face, on a flat earth."""
    return slope * abs(math.sin(zenith))


def centred_shot(
    slope: float, direction: float, zenith: float, further: float, right: float
) -> tuple[float, float, float]:
    """Return slope distance, direction and zenith angle of a point beside the prism.

    The point is level with the prism, `further` along the line of sight and `right` of it as seen
    from the instrument. The angles stay in their face.
    """
    along, rise = horizontal_length(slope, zenith) + further, slope * math.cos(zenith)
    flat = math.hypot(along, right)
    return (
        math.hypot(flat, rise),
        (direction + math.atan2(right, along)) % math.tau,
        math.atan2(math.copysign(flat, math.sin(zenith)), rise) % math.tau,
    )


def _fit(reading: float, plain: float, mirrored: float) -> int:
    one, other = (abs(float(wrap(reading - angle))) for angle in (plain, mirrored))
    if min(one, other) > AGREEMENT or max(one, other) < 5 * AGREEMENT:
        return 0
    return 1 if one < other else -1


def handedness(sights: Sequence[tuple[float, float, float]]) -> list[int]:
    """Return votes on one set-up: 1 if its coordinates fit, -1 if east and north are exchanged.

    A sight is the reading in face one, and the target's east and north less the station's. The
    angles between the targets decide. Where they cannot, a reading that equals an azimuth does,
    unless it is 0, to which a circle is set on any backsight.
    """
    rays = [(reading, math.atan2(east, north)) for reading, east, north in sights]
    zero, start = rays[0] if rays else (0.0, 0.0)
    by_angle = [_fit(reading - zero, azimuth - start, start - azimuth) for reading, azimuth in rays]
    by_azimuth = [
        _fit(reading, azimuth, math.pi / 2 - azimuth)
        for reading, azimuth in rays
        if abs(wrap(reading)) > AGREEMENT
    ]
    return list(filter(None, by_angle)) or list(filter(None, by_azimuth))
