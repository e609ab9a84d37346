"""Making the columns of a `Network` from points and observations that are listed one by one."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from reductions.networks import model
from reductions.networks.kinds import COORDINATES, DISTANCES, IN_PLAN, LEVELLED
from reductions.networks.model import NONE, Indices, Kind, NetworkError, Role

Key = TypeVar("Key", bound=Hashable)
# Two full circles, as a reading may have passed zero. More is in degrees or gon.
LARGEST_ANGLE = 2 * math.tau + 1e-9


@dataclass(frozen=True)
class Point:
    """A point in metres, with NaN for what is not known.

    Where no role is stated it is adjusted. If no point is fixed or in the datum and no coordinate
    is observed, the network is free: the points with coordinates are its datum.
    """

    name: str
    east: float = math.nan
    north: float = math.nan
    height: float = math.nan
    position_role: Role | None = None
    height_role: Role | None = None

    def __post_init__(self) -> None:
        roles = (self.position_role, self.height_role)
        if isinstance(self.height, Role) or not all(isinstance(r, Role | None) for r in roles):
            raise NetworkError(f"Point {self.name}: write a role as position_role=Role.FIXED.")


@dataclass(frozen=True)
class Observation:
    """A value and its σ, in metres or radians, between points that are given by their names.

    A station's directions with the same `set` share their zero. Observations with a `place_in_set`
    may be correlated: `correlations` are the coefficients with those at the places that follow.
    """

    kind: Kind
    station: str
    target: str | None
    value: float
    sigma: float
    backsight: str | None = None
    instrument_height: float = 0.0
    target_height: float = 0.0
    set: str = ""
    place_in_set: int | None = None
    correlations: Sequence[float] = ()
    # Its variance group, and the instrument whose scale and constant a distance has.
    group: str = ""
    instrument: str | None = None
    # The height above the ellipsoid at which a horizontal distance holds.
    level: float = 0.0

    def __post_init__(self) -> None:
        if not isinstance(self.kind, Kind):
            raise NetworkError(f"“{self.kind}” is no Kind. Write it as Kind.DISTANCE.")
        if self.target is None and self.kind not in COORDINATES:
            raise NetworkError(f"The {self} needs a target.")
        if self.backsight is None and self.kind is Kind.ANGLE:
            raise NetworkError(f"The {self} needs a backsight.")
        if self.kind.is_angle and abs(self.value) > LARGEST_ANGLE:
            raise NetworkError(f"The {self} cannot be {self.value:g}. Angles are in radians.")

    def __str__(self) -> str:
        return f"{self.kind.name.lower().replace('_', ' ')} at {self.station}"


def _roles(
    stated: dict[str, Role | None],
    known: Sequence[bool],
    observations: Sequence[Observation],
    others: Sequence[Kind],
    observed: Sequence[Kind],
) -> Indices:
    """Return the roles in position or in height, on which the kinds of `others` do not bear."""
    own = (one for one in observations if one.kind not in others)
    reached = {name for one in own for name in (one.station, one.target, one.backsight)}
    roles = [role if name in reached else Role.UNUSED for name, role in stated.items()]
    held = {Role.FIXED, Role.DATUM} & set(roles) or any(o.kind in observed for o in observations)
    pairs = zip(roles, known, strict=True)
    # Without any coordinates the frame is arbitrary, and all points share the datum.
    nothing_known = not any(is_known and role is not Role.UNUSED for role, is_known in pairs)
    free = (Role.DATUM if (k or nothing_known) and not held else Role.ADJUSTED for k in known)
    return np.array(
        [default if role is None else role for role, default in zip(roles, free, strict=True)],
        dtype=np.intp,
    )


def _points(points: Sequence[Point], observations: Sequence[Observation]) -> model.Points:
    coordinates = np.array([(p.east, p.north, p.height) for p in points], dtype=float)
    placed, _, levelled = np.isfinite(coordinates).T.tolist()
    positions = {point.name: point.position_role for point in points}
    heights = {point.name: point.height_role for point in points}
    return model.Points(
        list(positions),
        coordinates,
        _roles(positions, placed, observations, LEVELLED, (Kind.EAST, Kind.NORTH)),
        _roles(heights, levelled, observations, IN_PLAN, (Kind.HEIGHT,)),
    )


def _numbered(keys: Sequence[Key | None]) -> tuple[Indices, list[Key]]:
    numbers: dict[Key, int] = {}
    found = [NONE if key is None else numbers.setdefault(key, len(numbers)) for key in keys]
    return np.array(found, dtype=np.intp), list(numbers)


def _correlated(observations: Sequence[Observation]) -> Iterator[model.Correlated]:
    sets: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for number, one in enumerate(observations):
        if one.place_in_set:
            sets[one.set].append((one.place_in_set, number))
    for name, members in sets.items():
        places, numbers = zip(*sorted(members), strict=True)
        rank = {place: rank for rank, place in enumerate(places)}
        if len(rank) < len(places):
            raise NetworkError(f"Set {name}: two observations have one place.")
        if any(observations[number].correlations for number in numbers):
            matrix = np.eye(len(places))
            for place, number in members:
                for later, coefficient in enumerate(observations[number].correlations, place + 1):
                    if later in rank:
                        pair = rank[place], rank[later]
                        matrix[pair] = matrix[pair[::-1]] = coefficient
            if np.linalg.eigvalsh(matrix)[0] <= 0:
                raise NetworkError(f"Set {name}: its correlations are impossible.")
            sigmas = np.array([observations[number].sigma for number in numbers])
            yield model.Correlated(np.array(numbers), matrix * np.outer(sigmas, sigmas))


def _index(points: Sequence[Point], observations: Sequence[Observation]) -> dict[str | None, int]:
    index: dict[str | None, int] = {None: NONE}
    for number, point in enumerate(points):
        if index.setdefault(point.name, number) != number:
            raise NetworkError(f"Two points are named {point.name}. Rename one.")
    if not observations:
        raise NetworkError("A network needs observations.")
    for one in observations:
        for name in (n for n in (one.station, one.target, one.backsight) if n not in index):
            raise NetworkError(f"An observation names {name}. Add it to the points.")
    return index


def build_network(
    points: Sequence[Point],
    observations: Sequence[Observation],
    *,
    estimate_scale: bool = False,
    estimate_constant: bool = False,
) -> model.Network:
    """Return the network, with points and observations in their order, or raise `NetworkError`."""
    index = _index(points, observations)
    group, groups = _numbered([o.group or o.kind.name.lower() for o in observations])
    meters = [o.instrument if o.kind in DISTANCES else None for o in observations]
    instrument, instruments = _numbered(meters)
    circles = [(o.set, o.station) if o.kind is Kind.DIRECTION else None for o in observations]
    columns = model.Observations(
        kind=np.array([o.kind for o in observations], dtype=np.intp),
        station=np.array([index[o.station] for o in observations]),
        target=np.array([index[o.target] for o in observations]),
        backsight=np.array([index[o.backsight] for o in observations]),
        value=np.array([o.value for o in observations], dtype=float),
        sigma=np.array([o.sigma for o in observations], dtype=float),
        instrument_height=np.array([o.instrument_height for o in observations], dtype=float),
        target_height=np.array([o.target_height for o in observations], dtype=float),
        orientation=_numbered(circles)[0],
        group=group,
        instrument=instrument,
        level=np.array([o.level for o in observations], dtype=float),
    )
    return model.Network(
        _points(points, observations),
        columns,
        list(_correlated(observations)),
        groups,
        instruments,
        estimate_scale,
        estimate_constant,
    )
