"""The factors that turn a horizontal length on the ground into one between coordinates."""

import math
from dataclasses import dataclass

import numpy as np

from reductions.ellipsoid import ASSUMED_LATITUDE, Ellipsoid
from reductions.projection import course

# Half the length of the lines on which a projection's scale is measured, in metres.
HALF_LINE = 50.0


@dataclass(frozen=True)
class ScaleFactor:
    """`height` leads from the ground to the ellipsoid, and `projection` from there to the plane."""

    projection: float
    height: float

    @property
    def combined(self) -> float:
        return self.projection * self.height


def of_projection(
    code: str, ellipsoid: Ellipsoid, east: float, north: float, height: float
) -> ScaleFactor:
    """Return the factors at a place, whose `height` is above the ellipsoid; NaN if unknown.

    The height factor is R/(R + h) with the Gaussian radius. Where the projection is not conformal,
    its factor is the mean of those along the two axes.
    """
    across, along = np.array([HALF_LINE, 0.0]), np.array([0.0, HALF_LINE])
    lines = course(code, east - across, north - along, east + across, north + along)
    radius = float(ellipsoid.mean_radius(np.array(lines.mean_latitude)))
    return ScaleFactor(float(np.mean(2 * HALF_LINE / lines.length)), radius / (radius + height))


def of_plane(
    ellipsoid: Ellipsoid, latitude: float, plane_height: float, height: float
) -> ScaleFactor:
    """Return the factors of a local plane. Both heights are above the ellipsoid."""
    latitude = ASSUMED_LATITUDE if math.isnan(latitude) else latitude
    radius = float(ellipsoid.mean_radius(np.array(latitude)))
    return ScaleFactor((radius + plane_height) / radius, radius / (radius + height))
