"""What plane coordinates say about a line: its length, azimuth and latitude."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj
from pyproj.exceptions import ProjError

from reductions.arrays import Array, Mask, first_known, known

# How far a point may lie outside a system's area of use, in degrees. Countries stretch one zone
# over all their land, as Norway does, so a point is given up only beyond the widest margin.
LATITUDE_MARGIN, LONGITUDE_MARGIN, WIDEST_MARGIN = 2.0, 4.0, 15.0
# A zone's number stands in the millions of an easting.
ZONE = 1e6


@dataclass(frozen=True)
class Course:
    """Length in metres, azimuth and mean latitude in radians; NaN where unknown."""

    length: Array
    azimuth: Array
    latitude: Array
    # Where the length is that of the plane line, in a projection that is not known.
    plane: Mask | bool = False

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
        unknown = np.full_like(east, np.nan)
        return Course(np.hypot(east, north), np.arctan2(east, north), unknown, plane=True)
    figure = coordinate_system(code).get_geod()
    assert figure is not None
    longitude_a, latitude_a = _geographic(code, east_a, north_a)
    longitude_b, latitude_b = _geographic(code, east_b, north_b)
    ends = (longitude_a, latitude_a, longitude_b, latitude_b)
    azimuth, _, length = np.array(figure.inv(*(angle.tolist() for angle in ends)))
    return Course(length, np.radians(azimuth), np.radians((latitude_a + latitude_b) / 2))


def in_area(code: str, east: Array, north: Array, margin: float = LONGITUDE_MARGIN) -> Mask:
    """Tell which points lie in or near the system's area of use."""
    system = coordinate_system(code)
    longitude, latitude = _geographic(code, east, north)
    if (area := system.area_of_use) is None or (meridian := system.prime_meridian) is None:
        return known(latitude)
    longitude = longitude + np.degrees(meridian.longitude * float(meridian.unit_conversion_factor))
    # Counted from the western edge, as an area may reach across the date line.
    width = (area.east - area.west) % 360 or 360
    across = (longitude - area.west + margin) % 360 <= width + 2 * margin
    south, top = area.south - LATITUDE_MARGIN, area.north + LATITUDE_MARGIN
    return np.asarray(across & (latitude >= south) & (latitude <= top))


@lru_cache(maxsize=32)
def _own_zone(code: str) -> float:
    """Return the millions with which the system's own eastings start."""
    system = coordinate_system(code)
    if (area := system.area_of_use) is None:
        return 0.0
    forward = pyproj.Transformer.from_crs("EPSG:4326", system, always_xy=True)
    middle = area.west + (area.east - area.west) % 360 / 2, (area.south + area.north) / 2
    return float(forward.transform(*middle)[0] // ZONE * ZONE)


@dataclass(frozen=True)
class Placed:
    """Where points are probably meant to lie; NaN for those that fit the system in no way."""

    east: Array
    north: Array
    # As given, the point lies outside the system's area.
    outside: Mask
    swapped: Mask
    other_zone: Mask

    def fault(self, row: int, code: str) -> str:
        """Say why a point lies outside the area, and what to do."""
        meant = f"east {self.east[row]:.3f} and north {self.north[row]:.3f} would fit"
        causes = ["east and north are swapped"] if self.swapped[row] else []
        causes += ["the easting's zone prefix is not this system's"] if self.other_zone[row] else []
        cause = (
            f"Probably {' and '.join(causes)}: {meant}."
            if causes
            else "They may be local ones, or of another system."
        )
        return (
            f"The coordinates lie outside the area of {code}. {cause} "
            "Correct them, or the campaign's coordinate system."
        )


def placed(code: str, east: Array, north: Array) -> Placed:
    """Find the points outside a system's area, and try the usual slips on them."""
    outside = known(east) & ~in_area(code, east, north)
    east, north, left = east.copy(), north.copy(), outside.copy()
    swapped, other_zone = np.zeros_like(outside), np.zeros_like(outside)
    for swap, rezone in ((True, False), (False, True), (True, True), (False, False)):
        rows = np.flatnonzero(left)
        if not len(rows):
            break
        e, n = (north[rows], east[rows]) if swap else (east[rows], north[rows])
        e = e % ZONE + _own_zone(code) if rezone else e
        fits = in_area(code, e, n, LONGITUDE_MARGIN if swap or rezone else WIDEST_MARGIN)
        rows = rows[fits]
        east[rows], north[rows], left[rows] = e[fits], n[fits], False
        swapped[rows], other_zone[rows] = swap, rezone
    east[left] = north[left] = np.nan
    return Placed(east, north, outside, swapped, other_zone)


def probable_course(
    code: str, east_a: Array, north_a: Array, east_b: Array, north_b: Array
) -> Course:
    """Return the course for checks and for the earth's radius, which a slip must not switch off.

    Ends outside the system's area are put where they are probably meant. Failing that, the length
    is the plane one. The latitude needs only one end.
    """
    plane = course("", east_a, north_a, east_b, north_b)
    if not code:
        return plane
    a, b = placed(code, east_a, north_a), placed(code, east_b, north_b)
    line = course(code, a.east, a.north, b.east, b.north)
    latitude = line.latitude
    if np.isnan(latitude).any():
        one_end = _geographic(code, first_known(a.east, b.east), first_known(a.north, b.north))
        latitude = first_known(latitude, np.radians(one_end[1]))
    length = first_known(line.length, plane.length)
    return Course(length, line.azimuth, latitude, np.isnan(line.length))


def central_latitude(code: str) -> float:
    """Return the middle of a system's area of use, in radians, or NaN if that spans over 4°."""
    area = coordinate_system(code).area_of_use
    if area is None or area.north - area.south > 4:
        return np.nan
    return float(np.radians((area.south + area.north) / 2))
