"""Checks of a network's input, and the choice of what takes part in the adjustment."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from reductions.arrays import Mask
from reductions.networks import kinds
from reductions.networks.model import (
    NONE,
    Correlated,
    Indices,
    Kind,
    Network,
    NetworkError,
    Observations,
    Role,
    Undetermined,
)
from reductions.networks.wording import names, observations_named, points_named

# Beyond these, in metres or radians, squares overflow or float64 no longer resolves a micrometre.
LARGEST_VALUE = 1e9
SMALLEST_SIGMA = 1e-15


@dataclass(frozen=True)
class Selection:
    """A network of only the observations that count; `rows` are their former indices.

    The points keep their indices. Coordinates that no observation bears on are UNUSED.
    """

    network: Network
    rows: Indices
    remarks: list[str]


def check(network: Network) -> None:
    """Refuse values that no instrument can give."""
    seen, count = network.observations, len(network.points.names)
    kind, station, target, backsight = seen.kind, seen.station, seen.target, seen.backsight
    is_angle = kind == Kind.ANGLE
    for ends, needed in ((station, True), (target, ~kinds.COORDINATE[kind]), (backsight, is_angle)):
        if np.any(np.where(needed, (ends < 0) | (ends >= count), ends != NONE)):
            raise NetworkError("An observation lacks a point, or has one that its kind cannot use.")
    heights = np.abs(seen.instrument_height) + np.abs(seen.target_height)
    valid_sigma = (seen.sigma >= SMALLEST_SIGMA) & (seen.sigma < LARGEST_VALUE)
    directions = np.flatnonzero(kind == Kind.DIRECTION)
    _, first, sets = np.unique(seen.orientation[directions], return_index=True, return_inverse=True)
    astray = (kind == Kind.DIRECTION) & (seen.orientation < 0)
    astray[directions] |= station[directions] != station[directions[first[sets]]]
    for wrong, text in (
        (~(np.abs(seen.value) < LARGEST_VALUE), "The value is missing or far too large"),
        (~valid_sigma, "The standard deviation must be a positive number of sensible size"),
        (kinds.LENGTH[kind] & (seen.value <= 0), "A distance must be positive"),
        ((station == target) | (station == backsight), "A point cannot be observed from itself"),
        (is_angle & (target == backsight), "An angle needs two different targets"),
        (kinds.SPATIAL[kind] & ~(heights < LARGEST_VALUE), "A height over the mark is missing"),
        (astray, "A direction must belong to a set of its own station"),
        (seen.instrument >= len(network.instruments), "The instrument is not listed"),
    ):
        if rows := np.flatnonzero(wrong).tolist():
            raise NetworkError(f"{text}: {observations_named(network, rows)}.", observations=rows)
    if far := np.flatnonzero((np.abs(network.points.coordinates) >= LARGEST_VALUE).any(1)).tolist():
        raise NetworkError(f"The coordinates of {points_named(network, far)} are too large.", far)
    if network.correlated:
        members = np.concatenate([group.members for group in network.correlated])
        variances = np.concatenate([group.covariance.diagonal() for group in network.correlated])
        if len(np.unique(members)) < len(members):
            raise NetworkError("An observation belongs to two correlated groups.")
        if not np.allclose(variances, seen.sigma[members] ** 2, rtol=1e-6, atol=0):
            raise NetworkError("A covariance matrix contradicts its observations' own σ.")


def touched(seen: Observations, rows: Mask, count: int) -> Mask:
    """Tell which points these observations name."""
    named = np.zeros(count + 1, bool)
    for ends in (seen.station, seen.target, seen.backsight):
        named[ends[rows]] = True
    return named[:count]


def naming(seen: Observations, points: Mask) -> Mask:
    padded = np.append(points, False)
    return np.asarray(padded[seen.station] | padded[seen.target] | padded[seen.backsight])


def _in_lone_sets(seen: Observations, active: Mask, count: int) -> Mask:
    directions = active & (seen.kind == Kind.DIRECTION)
    _, sets = np.unique(seen.orientation[directions], return_inverse=True)
    lowest, highest = np.full(len(sets), count), np.full(len(sets), NONE)
    np.minimum.at(lowest, sets, seen.target[directions])
    np.maximum.at(highest, sets, seen.target[directions])
    lone = np.zeros(len(active), bool)
    lone[directions] = (lowest == highest)[sets]
    return lone


def only(network: Network, active: Mask) -> Network:
    if active.all():
        return network
    columns = {name: column[active] for name, column in vars(network.observations).items()}
    renumbered = np.cumsum(active) - 1
    correlated = [
        Correlated(renumbered[group.members[kept]], group.covariance[np.ix_(kept, kept)])
        for group in network.correlated
        if (kept := active[group.members]).any()
    ]
    return replace(network, observations=Observations(**columns), correlated=correlated)


def _adrift(seen: Observations, rows: Mask, role: Indices) -> list[Indices]:
    """Return the parts that hang on nothing known; in a free network, all but the largest."""
    count = len(role)
    starts = np.tile(seen.station[rows], 2)
    ends = np.concatenate([seen.target[rows], seen.backsight[rows]])
    real = ends != NONE
    graph = scipy.sparse.csr_array(
        (np.ones(real.sum()), (starts[real], ends[real])), (count, count)
    )
    _, part = scipy.sparse.csgraph.connected_components(graph, directed=False)
    used = touched(seen, rows, count)
    known = used & (role == Role.FIXED) | touched(seen, rows & kinds.COORDINATE[seen.kind], count)
    if not used.any():
        return []
    held = part[known] if known.any() else np.bincount(part[used]).argmax()
    loose = np.flatnonzero(used & ~np.isin(part, held))
    loose = loose[np.argsort(part[loose], kind="stable")]
    return np.split(loose, np.flatnonzero(np.diff(part[loose])) + 1) if len(loose) else []


def select(network: Network) -> tuple[Selection, list[NetworkError]]:
    """Choose what takes part. Points without observations or connection are faults.

    They are left out too, so that the rest can be searched for more faults.
    """
    seen, points, count = network.observations, network.points, len(network.points.names)
    parts = (
        ("position", kinds.NEEDS_POSITION[seen.kind], points.position_role, slice(0, 2)),
        ("height", kinds.NEEDS_HEIGHT[seen.kind], points.height_role, slice(2, 3)),
    )
    active, remarks, faults = np.ones(len(seen.kind), bool), [], []
    for word, needs, role, _ in parts:
        if (idle := active & needs & naming(seen, role == Role.UNUSED)).any():
            culprits = np.flatnonzero(touched(seen, idle, count) & (role == Role.UNUSED))
            remarks.append(
                f"Left out, as the {word} of {points_named(network, culprits)} is neither fixed "
                f"nor adjusted: {observations_named(network, np.flatnonzero(idle))}."
            )
            active &= ~idle
    if (lone := _in_lone_sets(seen, active, count)).any():
        text = observations_named(network, np.flatnonzero(lone))
        remarks.append(f"Left out, as a set needs two targets: {text}.")
        active &= ~lone
    observed = touched(seen, active, count)
    wanted = (points.position_role >= Role.ADJUSTED) | (points.height_role >= Role.ADJUSTED)
    if bare := np.flatnonzero(wanted & ~observed).tolist():
        text = (
            f"No {'usable ' * bool(remarks)}observation reaches {points_named(network, bare)}: "
            f"observe {'them, or take them' if len(bare) > 1 else 'it, or take it'} out of the "
            "network."
        )
        lost = Undetermined("No usable observation reaches it.").of(bare)
        faults.append(NetworkError(" ".join([text, *remarks]), bare, undetermined=lost))
    for word, needs, role, axes in parts:
        used = touched(seen, active & needs, count)
        if skipped := np.flatnonzero(observed & ~used & (role >= Role.ADJUSTED)).tolist():
            remarks.append(
                f"The {word} of {points_named(network, skipped)} is undetermined and left out, "
                "as no observation bears on it."
            )
        unknown = np.isnan(points.coordinates[:, axes]).any(axis=1)
        if blank := np.flatnonzero(used & (role == Role.FIXED) & unknown).tolist():
            text = f"The {word} of {points_named(network, blank)} is fixed, but not given."
            raise NetworkError(text, blank)
        cut_off = np.zeros(count, bool)
        for part in _adrift(seen, active & needs, role):
            text = (
                f"The part {names(network, part)} is not connected in {word} to the rest of the "
                f"network: observe between them, or fix its {word}."
            )
            why = Undetermined(f"It is not connected in {word} to the rest.", word == "height")
            faults.append(NetworkError(text, part.tolist(), undetermined=why.of(part.tolist())))
            cut_off[part] = True
        active &= ~(needs & naming(seen, cut_off))
    position_role, height_role = (
        np.where(touched(seen, active & needs, count) | (role == Role.FIXED), role, Role.UNUSED)
        for _, needs, role, _ in parts
    )
    chosen = replace(points, position_role=position_role, height_role=height_role)
    rest = replace(only(network, active), points=chosen)
    return Selection(rest, np.flatnonzero(active), remarks), faults
