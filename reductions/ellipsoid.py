"""Reference ellipsoids and their radii of curvature."""

import math
from dataclasses import dataclass

import numpy as np
import pyproj

from reductions.arrays import Array, first_known
from reductions.steps import Place

# For small terms that need no better radius of the earth.
ROUGH_RADIUS = 6_380_000.0
# Where none is known. The radius is then up to 0.3 % off.
ASSUMED_LATITUDE = math.pi / 4

# Our names, and the titles and PROJ names that belong to them.
ELLIPSOIDS = {
    "grs80": ("GRS 80", "GRS80"),
    "wgs84": ("WGS 84", "WGS84"),
    "bessel": ("Bessel 1841", "bessel"),
    "hayford": ("Hayford (International 1924)", "intl"),
    "krassowsky": ("Krassowsky 1940", "krass"),
    "clarke1866": ("Clarke 1866", "clrk66"),
    "clarke1880": ("Clarke 1880", "clrk80"),
    "airy": ("Airy 1830", "airy"),
    "grs67": ("GRS 67", "GRS67"),
}


@dataclass(frozen=True)
class Ellipsoid:
    """An ellipsoid of revolution. Lengths in metres, angles in radians."""

    semi_major_axis: float
    eccentricity_squared: float

    @classmethod
    def named(cls, name: str) -> "Ellipsoid":
        figure = pyproj.Geod(ellps=ELLIPSOIDS[name][1])
        return cls(figure.a, figure.es)

    def principal_radii(self, latitude: Array) -> tuple[Array, Array]:
        """Return the radii of curvature M in the meridian and N in the prime vertical."""
        w_squared = 1 - self.eccentricity_squared * np.sin(latitude) ** 2
        prime_vertical = self.semi_major_axis / np.sqrt(w_squared)
        return prime_vertical * (1 - self.eccentricity_squared) / w_squared, prime_vertical

    def radius_in_azimuth(self, latitude: Array, azimuth: Array) -> Array:
        """Return the radius of the normal section, by Euler's theorem."""
        meridian, prime_vertical = self.principal_radii(latitude)
        curvature: Array = np.cos(azimuth) ** 2 / meridian + np.sin(azimuth) ** 2 / prime_vertical
        return 1 / curvature

    def mean_radius(self, latitude: Array) -> Array:
        """Return the Gaussian mean radius √(MN), which misses an azimuth's by up to 21 km."""
        meridian, prime_vertical = self.principal_radii(latitude)
        return np.sqrt(meridian * prime_vertical)

    def radius(self, latitude: Array, azimuth: Array | float = math.nan) -> Array:
        """Return the radius in the azimuth, or the Gaussian mean where the azimuth is NaN."""
        in_azimuth = self.radius_in_azimuth(latitude, np.asarray(azimuth))
        return first_known(in_azimuth, self.mean_radius(latitude))


def line_radius(
    ellipsoid: Ellipsoid,
    latitude: float,
    azimuth: float,
    place: Place,
    *,
    field: str = "",
    may_assume: bool = False,
) -> float:
    """Return and show the earth's radius for one line or area; NaN stands for what is unknown.

    An unknown latitude is missing input in `field`, unless the result is one that `may_assume` it.
    """
    if math.isnan(latitude) and may_assume:
        place.warn("latitude", field, "the campaign has no latitude, so 45° is taken.")
        latitude = ASSUMED_LATITUDE
    elif math.isnan(latitude):
        message = (
            "for the earth's radius, give the campaign a latitude, or the stations coordinates."
        )
        place.gap("radius", field, message)
    radius = float(ellipsoid.radius(np.array(latitude), azimuth))
    formula = "√(M·N)" if math.isnan(azimuth) else "in the line's azimuth"
    place.show("radius", "Radius R", radius, "m", formula, "Ellipsoid", 0)
    return radius
