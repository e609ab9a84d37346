"""From observations on the curved earth to the Cartesian frame of the adjustment.

The reduction of an observation is its value in that frame less its value on the earth, both
computed from coordinates. It hardly depends on them, so two or three passes settle it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from reductions.arrays import Array
from reductions.circle import wrap
from reductions.ellipsoid import Ellipsoid
from reductions.networks.adjustment import adjust
from reductions.networks.model import (
    NONE,
    Adjustment,
    Indices,
    Kind,
    Network,
    NetworkError,
    Observations,
)
from reductions.projection import course, placed

# The usual coefficient for light.
REFRACTION = 0.13
MOST_PASSES = 8
# The reductions have settled once none moves the end of its line by more metres than this.
SETTLED = 1e-6
# The length of the line along grid north that gives the meridian convergence, in metres.
NORTH_LINE = 100.0


@dataclass(frozen=True)
class Earth:
    """A projection or, without a `coordinate_system`, a local plane at `plane_height`.

    `geoid_heights` lift each point's height to the ellipsoid. `latitude` serves a local plane.
    """

    ellipsoid: Ellipsoid
    coordinate_system: str
    latitude: float
    plane_height: float
    refraction: float
    geoid_heights: Array

    @classmethod
    def under(
        cls,
        geoid_heights: Sequence[float],
        ellipsoid: Ellipsoid,
        coordinate_system: str = "",
        latitude: float = np.nan,
        plane_height: float | None = None,
        refraction: float | None = None,
    ) -> "Earth":
        """Return the earth under points. `plane_height` is of the same kind as their heights."""
        lifts = np.array(geoid_heights, dtype=float)
        plane = 0.0 if plane_height is None else plane_height + float(lifts.mean())
        k = REFRACTION if refraction is None else refraction
        return cls(ellipsoid, coordinate_system, latitude, plane, k, lifts)


@dataclass(frozen=True)
class Sights:
    """Lines between points. `turn` is the grid bearing less the azimuth of the geodesic."""

    plane: Array
    arc: Array
    turn: Array
    radius: Array


def sights(earth: Earth, coordinates: Array, start: Indices, end: Indices) -> Sights:
    ends = (*coordinates[start, :2].T, *coordinates[end, :2].T)
    grid, geodesic = course("", *ends), course(earth.coordinate_system, *ends)
    if earth.coordinate_system:
        radius = earth.ellipsoid.radius_in_azimuth(geodesic.latitude, geodesic.azimuth)
        return Sights(grid.length, geodesic.length, wrap(grid.azimuth - geodesic.azimuth), radius)
    # A local system's north may point anywhere, so the azimuth says nothing of the radius.
    radius = earth.ellipsoid.mean_radius(np.full(len(start), earth.latitude))
    arc = grid.length / (1 + earth.plane_height / radius)
    return Sights(grid.length, arc, np.zeros(len(start)), radius)


def _grid_north(earth: Earth, coordinates: Array) -> Array:
    east, north = coordinates[:, 0], coordinates[:, 1]
    return course(earth.coordinate_system, east, north, east, north + NORTH_LINE).azimuth


def reductions(earth: Earth, observations: Observations, coordinates: Array) -> Array:
    """Return what is to be added to each observation; 0 where a coordinate is still unknown."""
    o = observations
    line = sights(earth, coordinates, o.station, o.target)
    back = sights(
        earth, coordinates, o.station, np.where(o.backsight == NONE, o.target, o.backsight)
    )
    eye = coordinates[o.station, 2] + o.instrument_height
    aim = coordinates[o.target, 2] + o.target_height
    near = line.radius + eye + earth.geoid_heights[o.station]
    far = near + (aim - eye)
    angle = line.arc / line.radius
    across, up = far * np.sin(angle), (aim - eye) - 2 * far * np.sin(angle / 2) ** 2
    seen = np.arctan2(across, up) - earth.refraction * across / (2 * line.radius)
    with np.errstate(invalid="ignore", divide="ignore"):
        stretch = line.plane / (line.arc * (1 + o.level / line.radius)) - 1
    by_kind = {
        # The convergence is left to the orientation, so that an unknown point costs no degrees.
        Kind.DIRECTION: wrap(line.turn + _grid_north(earth, coordinates)[o.station]),
        Kind.ANGLE: line.turn - back.turn,
        Kind.AZIMUTH: line.turn,
        Kind.DISTANCE: o.value * stretch,
        Kind.SLOPE_DISTANCE: np.hypot(line.plane, aim - eye) - np.hypot(across, up),
        Kind.ZENITH_ANGLE: np.arctan2(line.plane, aim - eye) - seen,
    }
    found = np.select([o.kind == kind for kind in by_kind], list(by_kind.values()))
    return np.asarray(np.nan_to_num(found, nan=0.0, posinf=0.0, neginf=0.0))


def _check_projection(earth: Earth, network: Network, coordinates: Array) -> None:
    """Refuse coordinates of another system, which would scale every distance in silence."""
    east, north = coordinates[:, 0], coordinates[:, 1]
    if not (code := earth.coordinate_system):
        return
    meant = placed(code, east, north)
    outside = np.flatnonzero(meant.outside & ((meant.east != east) | (meant.north != north)))
    if len(outside):
        names = [network.points.names[point] for point in outside[:10]]
        message = f"These stations lie outside {code}: {', '.join(names)}."
        fault = meant.fault(outside[0], code)
        raise NetworkError(f"{message} Station {names[0]}: {fault}", outside.tolist())


def adjust_on(
    earth: Earth | None,
    network: Network,
    *,
    sides: Sequence[tuple[int, int]] = (),
    a_priori: bool = False,
    confidence: float = 0.95,
    at_least_stated: bool = False,
) -> tuple[Adjustment, Array]:
    """Adjust observations made on this earth, or on a flat one; return their reductions too."""
    observations, start = network.observations, network.points.coordinates
    if earth:
        _check_projection(earth, network, start)
    applied = reductions(earth, observations, start) if earth else np.zeros(len(observations.kind))
    angular = np.isin(observations.kind, [kind for kind in Kind if kind.is_angle])
    for _ in range(MOST_PASSES):
        reduced = replace(observations, value=observations.value + applied)
        adjustment = adjust(
            replace(network, observations=reduced),
            sides=sides,
            a_priori=a_priori,
            confidence=confidence,
            at_least_stated=at_least_stated,
        )
        if earth is None:
            return adjustment, applied
        found = np.where(np.isnan(adjustment.coordinates), start, adjustment.coordinates)
        _check_projection(earth, network, found)
        better = reductions(earth, observations, found)
        lengths = np.hypot(*(found[observations.target] - found[observations.station])[:, :2].T)
        if not np.any(np.abs(better - applied) * np.where(angular, lengths, 1.0) > SETTLED):
            return adjustment, applied
        applied = better
    raise NetworkError(
        f"The reductions to the plane did not settle in {MOST_PASSES} passes. "
        "Check the coordinate system, and the coordinates of the datum."
    )
