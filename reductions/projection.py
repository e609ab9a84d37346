"""What plane coordinates say about a line: its length, azimuth and latitude."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from reductions.arrays import Array


@dataclass(frozen=True)
class Course:
    """Length in metres, azimuth and mean latitude in radians; NaN where unknown."""

    length: Array
    azimuth: Array
    latitude: Array

    @property
    def mean_latitude(self) -> float:
        known = self.latitude[np.isfinite(self.latitude)]
        return float(known.mean()) if len(known) else np.nan


@lru_cache(maxsize=32)
def coordinate_system(code: str) -> pyproj.CRS:
    """Look up a projected system with east and north in metres, or say why it will not do."""
    try:
        system = pyproj.CRS.from_authority(*code.upper().split(":"))
    except (ProjError, TypeError):
        raise ValueError(
            f"“{code}” is not a known coordinate system. Give its code, such as EPSG:25832."
        ) from None
    axes = {(axis.direction, axis.unit_name) for axis in system.axis_info}
    if not system.is_projected or axes != {("east", "metre"), ("north", "metre")}:
        raise ValueError(f"{system.name} is not a projection with east and north in metres.")
    try:
        pyproj.Transformer.from_crs(system, system.geodetic_crs)
    except ProjError:
        raise ValueError(f"{system.name} is not a projection that can be computed.") from None
    return system


@lru_cache(maxsize=32)
def _inverse_projection(code: str) -> pyproj.Transformer:
    system = coordinate_system(code)
    return pyproj.Transformer.from_crs(system, system.geodetic_crs, always_xy=True)


def _geographic(code: str, east: Array, north: Array) -> tuple[Array, Array]:
    """Return longitude and latitude in degrees, whatever angle unit the system's datum uses."""
    geodetic = coordinate_system(code).geodetic_crs
    assert geodetic is not None
    radians = geodetic.axis_info[0].unit_conversion_factor
    angles = np.array(_inverse_projection(code).transform(east.tolist(), north.tolist()))
    longitude, latitude = np.degrees(np.where(np.isfinite(angles), angles, np.nan) * radians)
    return longitude, latitude


def to_wgs84(code: str, east: Array, north: Array) -> tuple[Array, Array]:
    """Return longitude and latitude in degrees. Between datums this is good to metres only."""
    change = pyproj.Transformer.from_crs(coordinate_system(code), "EPSG:4326", always_xy=True)
    longitude, latitude = np.array(change.transform(east.tolist(), north.tolist()))
    return longitude, latitude


def course(code: str, east_a: Array, north_a: Array, east_b: Array, north_b: Array) -> Course:
    """Return the geodesic from A to B, or the plane line where `code` names no system."""
    if not code:
        east, north = east_b - east_a, north_b - north_a
        return Course(np.hypot(east, north), np.arctan2(east, north), np.full_like(east, np.nan))
    figure = coordinate_system(code).get_geod()
    assert figure is not None
    longitude_a, latitude_a = _geographic(code, east_a, north_a)
    longitude_b, latitude_b = _geographic(code, east_b, north_b)
    ends = (longitude_a, latitude_a, longitude_b, latitude_b)
    azimuth, _, length = np.array(figure.inv(*(angle.tolist() for angle in ends)))
    return Course(length, np.radians(azimuth), np.radians((latitude_a + latitude_b) / 2))


def central_latitude(code: str) -> float:
    """Return the middle of a system's area of use, in radians, or NaN if that spans over 4°."""
    area = coordinate_system(code).area_of_use
    if area is None or area.north - area.south > 4:
        return np.nan
    return float(np.radians((area.south + area.north) / 2))
