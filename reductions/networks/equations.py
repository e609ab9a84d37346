"""The observation equations: what each observation should read, and its derivatives.

The state is one vector: east, north and up of every point, the orientation of every set, then
scale and constant of every instrument. The unknowns are those entries that are adjusted.
"""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array, Mask
from reductions.circle import wrap
from reductions.networks import kinds
from reductions.networks.model import NONE, Indices, Kind, Network, NetworkError, Role
from reductions.networks.selection import touched
from reductions.networks.solver import Sparse
from reductions.networks.wording import observations_named

# The places of an observation's derivatives: three of the station, three of the target, and so on.
STATION, TARGET, BACKSIGHT, ORIENTATION, SCALE, CONSTANT, SLOTS = 0, 3, 6, 8, 9, 10, 11
AXIS = {
    Kind.HEIGHT_DIFFERENCE: 2,
    Kind.VECTOR_EAST: 0,
    Kind.VECTOR_NORTH: 1,
    Kind.VECTOR_UP: 2,
    Kind.EAST: 0,
    Kind.NORTH: 1,
    Kind.HEIGHT: 2,
}
SHORTEST_SIGHT = 1e-9


@dataclass(frozen=True)
class Layout:
    """Where everything of a network lies in the state and in the design matrix."""

    network: Network
    rows_of: dict[Kind, Indices]
    # The set of each direction, in the order of `rows_of`.
    sets: Indices
    # The distances that have an instrument with unknowns.
    calibrated: Indices
    first_orientation: int
    first_instrument: int
    # For each entry of the state its column, or NONE; for each column its entry and its node.
    column: Indices
    entry: Indices
    node: Indices
    # (points, 3): the coordinates that some observation depends on, and their roles.
    used: Mask
    roles: Indices
    # The design matrix's entries as places among (slots, observations), and its pattern.
    places: Indices
    pattern: Sparse

    def coordinates(self, state: Array) -> Array:
        return state[: self.first_orientation].reshape(-1, 3)

    def instruments(self, state: Array) -> Array:
        return state[self.first_instrument :].reshape(-1, 2)

    def spread(self, values: Array, fill: float = 0.0) -> Array:
        """Turn one value an unknown into one an entry of the state."""
        state = np.full(len(self.column), fill)
        state[self.entry] = values
        return state

    @property
    def point_columns(self) -> Indices:
        return self.column[: self.first_orientation].reshape(-1, 3)


def lay_out(network: Network) -> Layout:
    """Number the unknowns of a network whose observations all take part."""
    seen, points, count = network.observations, network.points, len(network.points.names)
    rows_of = {kind: np.flatnonzero(seen.kind == kind) for kind in Kind}
    directions = rows_of[Kind.DIRECTION]
    _, first, sets = np.unique(seen.orientation[directions], return_index=True, return_inverse=True)
    first_instrument = 3 * count + len(first)
    estimated = np.array([network.estimate_scale, network.estimate_constant])
    calibrated = np.flatnonzero(kinds.LENGTH[seen.kind] & (seen.instrument >= 0) & estimated.any())
    in_use = np.isin(np.arange(len(network.instruments)), seen.instrument[calibrated])
    needs = [kinds.NEEDS_POSITION[seen.kind]] * 2 + [kinds.NEEDS_HEIGHT[seen.kind]]
    used = np.column_stack([touched(seen, rows, count) for rows in needs])
    roles = np.column_stack([points.position_role, points.position_role, points.height_role])
    free = [roles >= Role.ADJUSTED, np.ones(len(first), bool), np.outer(in_use, estimated)]
    unknown = np.concatenate([part.ravel() for part in free])
    column = np.where(unknown, np.cumsum(unknown) - 1, NONE)
    owners = [
        np.repeat(np.arange(count), 3),
        seen.station[directions[first]],
        count + np.repeat(np.arange(len(in_use)), 2),
    ]
    slots = np.full((SLOTS, len(seen.kind)), NONE, np.int32)
    ends = ((STATION, seen.station, 3), (TARGET, seen.target, 3), (BACKSIGHT, seen.backsight, 2))
    for slot, end, axes in ends:
        for axis in range(axes):
            rows = np.flatnonzero(needs[axis] & (end != NONE))
            slots[slot + axis, rows] = column[3 * end[rows] + axis]
    slots[ORIENTATION, directions] = column[3 * count + sets]
    for offset, slot in enumerate((SCALE, CONSTANT)):
        slots[slot, calibrated] = column[
            first_instrument + 2 * seen.instrument[calibrated] + offset
        ]
    present = slots != NONE
    rows, filled = np.nonzero(present.T)
    places = filled * len(seen.kind) + rows
    pointers = np.concatenate([[0], np.cumsum(present.sum(axis=0))]).astype(np.int32)
    pattern = scipy.sparse.csr_array(
        (np.ones(len(places), bool), slots.ravel()[places], pointers),
        shape=(len(seen.kind), int(unknown.sum())),
    )
    return Layout(
        network=network,
        rows_of={kind: rows for kind, rows in rows_of.items() if len(rows)},
        sets=sets,
        calibrated=calibrated,
        first_orientation=3 * count,
        first_instrument=first_instrument,
        column=column,
        entry=np.flatnonzero(unknown),
        node=np.concatenate(owners)[unknown],
        used=used,
        roles=roles,
        places=places,
        pattern=pattern,
    )


def _sight(
    network: Network, coordinates: Array, kind: Kind, rows: Indices, ends: Indices
) -> tuple[Array, list[Array]]:
    """Return what is read towards `ends`, and its derivatives by their coordinates."""
    seen = network.observations
    line = coordinates.take(ends[rows], axis=0) - coordinates.take(seen.station[rows], axis=0)
    east, north, up = line.T
    level = length = np.sqrt(east**2 + north**2)
    if kinds.SPATIAL[kind]:
        up = up + seen.target_height[rows] - seen.instrument_height[rows]
        length = np.hypot(level, up)
    if (short := (length if kind == Kind.SLOPE_DISTANCE else level) < SHORTEST_SIGHT).any():
        raise NetworkError(
            "Station and target have the same position, so correct their coordinates: "
            f"{observations_named(network, rows[short])}.",
            np.union1d(seen.station[rows[short]], ends[rows[short]]).tolist(),
            rows[short].tolist(),
        )
    if kind == Kind.DISTANCE:
        return level, [east / level, north / level]
    if kind == Kind.SLOPE_DISTANCE:
        return length, [east / length, north / length, up / length]
    if kind == Kind.ZENITH_ANGLE:
        face = np.where(seen.value[rows] % math.tau > math.pi, -1.0, 1.0)
        tilt = face * up / (level * length**2)
        return face * np.arctan2(level, up), [east * tilt, north * tilt, -face * level / length**2]
    return np.arctan2(east, north), [north / level**2, -east / level**2]


def evaluate(layout: Layout, state: Array) -> tuple[Array, Sparse]:
    """Return computed minus observed, in metres or radians, and the design matrix."""
    network, seen = layout.network, layout.network.observations
    coordinates = layout.coordinates(state)
    computed, slopes = np.empty(len(seen.kind)), np.zeros((SLOTS, len(seen.kind)))
    for kind, rows in layout.rows_of.items():
        if kinds.COORDINATE[kind]:
            computed[rows] = coordinates[seen.station[rows], AXIS[kind]]
            slopes[STATION + AXIS[kind], rows] = 1.0
        elif kind in AXIS:
            along = coordinates[:, AXIS[kind]]
            computed[rows] = along[seen.target[rows]] - along[seen.station[rows]]
            slopes[STATION + AXIS[kind], rows], slopes[TARGET + AXIS[kind], rows] = -1.0, 1.0
        else:
            computed[rows], gradient = _sight(network, coordinates, kind, rows, seen.target)
            for axis, slope in enumerate(gradient):
                slopes[STATION + axis][rows], slopes[TARGET + axis][rows] = -slope, slope
        if kind == Kind.ANGLE:
            back, gradient = _sight(network, coordinates, kind, rows, seen.backsight)
            computed[rows] -= back
            slopes[STATION : STATION + 2, rows] += gradient
            slopes[BACKSIGHT : BACKSIGHT + 2, rows] -= gradient
        elif kind == Kind.DIRECTION:
            computed[rows] -= state[layout.first_orientation + layout.sets]
            slopes[ORIENTATION, rows] = -1.0
    rows = layout.calibrated
    scale, constant = layout.instruments(state)[seen.instrument[rows]].T
    computed[rows] = (computed[rows] - constant) / (1 + scale)
    slopes[SCALE, rows], slopes[CONSTANT, rows] = -computed[rows], -1.0
    slopes[:, rows] /= 1 + scale
    misclosure, angular = computed - seen.value, kinds.ANGULAR[seen.kind]
    misclosure[angular] = wrap(misclosure[angular])
    pattern = layout.pattern
    entries = (slopes.ravel()[layout.places], pattern.indices.copy(), pattern.indptr)
    return misclosure, scipy.sparse.csr_array(entries, shape=pattern.shape)


def starting_state(layout: Layout, coordinates: Array) -> Array:
    """Orient each set by the median of its directions, which a blunder does not move."""
    network, state = layout.network, np.zeros(len(layout.column))
    layout.coordinates(state)[:] = np.where(layout.used, coordinates, 0.0)
    if (rows := layout.rows_of.get(Kind.DIRECTION)) is not None:
        seen, sets = network.observations, layout.sets
        bearings, _ = _sight(network, layout.coordinates(state), Kind.DIRECTION, rows, seen.target)
        zeros = bearings - seen.value[rows]
        mean = np.arctan2(np.bincount(sets, np.sin(zeros)), np.bincount(sets, np.cos(zeros)))
        offsets, sizes = wrap(zeros - mean[sets]), np.bincount(sets)
        ranked = offsets[np.argsort(sets + offsets / 7)]
        median = ranked[np.cumsum(sizes) - 1 - sizes // 2]
        state[layout.first_orientation : layout.first_instrument] = mean + median
    return state
