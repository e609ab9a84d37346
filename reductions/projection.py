"""What plane coordinates say about a line: its length, azimuth and latitude.

East and north are metres towards east and north, whatever unit and directions the system writes.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pyproj

from reductions.arrays import Array, Mask, first_known, known
from reductions.axes import axes_of
from reductions.systems import system_of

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


def coordinate_system(code: str) -> pyproj.CRS:
    """Look up the projection of a system, or say why it will not do."""
    return system_of(code).projected


@lru_cache(maxsize=32)
def _inverse_projection(code: str, target: str) -> pyproj.Transformer:
    system = coordinate_system(code)
    return pyproj.Transformer.from_crs(system, target or system.geodetic_crs)


def _geographic(code: str, east: Array, north: Array, target: str = "") -> tuple[Array, Array]:
    """Return longitude and latitude in degrees, on the system's own datum unless `target` says.

    Both ends are put in order here, as PROJ's `always_xy` leaves Krovak's southing first.
    """
    axes, change = axes_of(code), _inverse_projection(code, target)
    written = [
        (east, north)[axis.index] / axes.metres(axis.index, 1.0)
        for axis in system_of(code).axes[:2]
    ]
    angles = np.array(change.transform(*(values.tolist() for values in written)))
    assert change.target_crs is not None
    first = change.target_crs.axis_info[0]
    degrees = np.degrees(
        np.where(np.isfinite(angles), angles, np.nan) * first.unit_conversion_factor
    )
    longitude, latitude = degrees[::-1] if first.direction == "north" else degrees
    return longitude, latitude


def to_wgs84(code: str, east: Array, north: Array) -> tuple[Array, Array]:
    """Return longitude and latitude in degrees. Between datums this is good to metres only."""
    return _geographic(code, east, north, "EPSG:4326")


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
    forward = pyproj.Transformer.from_crs("EPSG:4326", system)
    middle = (area.south + area.north) / 2, area.west + (area.east - area.west) % 360 / 2
    written = forward.transform(*middle)[system_of(code).axes[0].index]
    return float(written // ZONE * ZONE)


@dataclass(frozen=True)
class Placed:
    """Where points are probably meant to lie; NaN for those that fit the system in no way."""

    east: Array
    north: Array
    # As given, the point lies outside the system's area.
    outside: Mask
    swapped: Mask
    other_zone: Mask
    # The signs are wrong, or numbers in feet were taken for metres.
    other_axes: Mask | None = None

    def fault(self, row: int, code: str) -> str:
        """Say why a point lies outside the area, and what to do."""
        axes = axes_of(code)
        one, other = (name if " " in name else name.lower() for name in axes.names[:2])
        east, north = axes.written(0, self.east[row]), axes.written(1, self.north[row])
        meant = f"{one} {east:.3f} and {other} {north:.3f} would fit"
        causes = [f"{one} and {other} are swapped"] if self.swapped[row] else []
        causes += ["the easting's zone prefix is not this system's"] if self.other_zone[row] else []
        if self.other_axes is not None and self.other_axes[row]:
            causes += [
                "the signs are wrong" if axes.units[0] == "m" else "feet were taken for metres"
            ]
        cause = (
            f"Probably {' and '.join(causes)}: {meant}."
            if causes
            else "They may be local ones, or of another system."
        )
        return (
            f"The coordinates lie outside the area of {code}. {cause} "
            "Correct them, or the campaign's coordinate system."
        )


def _slips(code: str) -> list[tuple[bool, bool, float]]:
    """List whether to swap, whether to change the zone, and a factor. The last is no slip."""
    foot = abs(size := axes_of(code).metres(0, 1.0))
    zones = [(False, True, 1.0), (True, True, 1.0)] if size == 1 else []
    factor = -1.0 if foot == 1 else foot
    return [
        (True, False, 1.0),
        *zones,
        (False, False, factor),
        (True, False, factor),
        (False, False, 1.0),
    ]


def placed(code: str, east: Array, north: Array) -> Placed:
    """Find the points outside a system's area, and try the usual slips on them."""
    outside = known(east) & ~in_area(code, east, north)
    east, north, left = east.copy(), north.copy(), outside.copy()
    swapped, other_zone, other_axes = (np.zeros_like(outside) for _ in range(3))
    for swap, rezone, factor in _slips(code):
        rows = np.flatnonzero(left)
        if not len(rows):
            break
        e, n = (north[rows], east[rows]) if swap else (east[rows], north[rows])
        e, n = e % ZONE + _own_zone(code) if rezone else e * factor, n * factor
        margin = 0.0 if factor != 1 else LONGITUDE_MARGIN if swap or rezone else WIDEST_MARGIN
        fits = in_area(code, e, n, margin)
        rows = rows[fits]
        east[rows], north[rows], left[rows] = e[fits], n[fits], False
        swapped[rows], other_zone[rows], other_axes[rows] = swap, rezone, factor != 1
    east[left] = north[left] = np.nan
    return Placed(east, north, outside, swapped, other_zone, other_axes)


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
