"""From a motion that the observations do not resist to a sentence on what is missing."""

import numpy as np
import scipy

from reductions.arrays import Array, Mask
from reductions.networks import kinds
from reductions.networks.datum import Datum
from reductions.networks.equations import Layout
from reductions.networks.model import NONE, Indices, NetworkError, Undetermined
from reductions.networks.solver import Sparse
from reductions.networks.wording import (
    MOST_NAMED,
    joined,
    listed,
    names,
    observations_named,
    points_named,
)

# A point stands still if it moves by less than this share of the largest motion.
STILL = 1e-6
SEEDS = 40
TOO_FEW = Undetermined("Its observations are too few, or cut at too flat an angle.")


def _neighbours(layout: Layout) -> Sparse:
    seen, count = layout.network.observations, len(layout.used)
    starts, ends = np.tile(seen.station, 2), np.concatenate([seen.target, seen.backsight])
    real = ends != NONE
    graph = scipy.sparse.csr_array(
        (np.ones(real.sum()), (starts[real], ends[real])), (count, count)
    )
    return graph + graph.T


def _against_largest_part(layout: Layout, datum: Datum, motion: Array, graph: Sparse) -> Array:
    """Take off that motion of the datum which brings the most coordinates to rest."""
    shifts = layout.entry < layout.first_orientation
    limit, best, most = STILL * np.abs(motion[shifts]).max(), motion, -1
    points = np.unique(layout.node[shifts])
    for point in points[:: max(1, len(points) // SEEDS)]:
        near = graph.indices[graph.indptr[point] : graph.indptr[point + 1]]
        for others in (near[:1], near[-1:], near[:2], near):
            columns = layout.point_columns[[point, *others]].ravel()
            columns = columns[columns != NONE]
            amounts = np.linalg.lstsq(datum.motions[columns], motion[columns], rcond=None)[0]
            rest = motion - datum.motions @ amounts
            if most < (still := int(np.sum(np.abs(rest[shifts]) < limit))) < shifts.sum():
                best, most = rest, still
    return best


def _about_hinge(arms: Array, shifts: Array) -> str:
    """Say how points move as one body about the origin of `arms`; empty if they do not."""
    arm, shift = arms[:, 0] + 1j * arms[:, 1], shifts[:, 0] + 1j * shifts[:, 1]
    rate = np.vdot(arm, shift) / (np.vdot(arm, arm) or 1.0)
    if not abs(rate) or np.abs(shift - rate * arm).max() > 1e-4 * np.abs(shift).max():
        return ""
    ways = (("turn", rate.imag), ("change its scale", rate.real))
    return " and ".join(word for word, size in ways if abs(size) > 1e-4 * abs(rate))


def _fault(
    layout: Layout, state: Array, part: Indices, shifts: Array, moving: Mask, graph: Sparse
) -> NetworkError:
    network, seen = layout.network, layout.network.observations
    hinges = np.setdiff1d(graph[part].indices, part)
    subject = f"The part {names(network, part)}"
    rows = np.flatnonzero(np.isin([seen.station, seen.target, seen.backsight], part).any(axis=0))
    evidence = ""
    if len(part) == 1:
        subject = f"Point {names(network, part)}"
        evidence = f" It has only: {observations_named(network, rows)}."
    if not moving[part, :2].any():
        text = (
            f"The height of {points_named(network, part)} is undetermined: add a height "
            "difference or a zenith angle."
        )
        why = Undetermined("No zenith angle or height difference ties its height.", True)
        return NetworkError(text + evidence, part.tolist(), undetermined=why.of(part.tolist()))
    coordinates = layout.coordinates(state)
    level = rows[kinds.NEEDS_POSITION[seen.kind[rows]]]
    pivots = np.intersect1d(
        hinges, [seen.station[level], seen.target[level], seen.backsight[level]]
    )
    if len(pivots) == 1 and (
        way := _about_hinge(coordinates[part] - coordinates[pivots], shifts[part])
    ):
        text = (
            f"{subject} can {way} about {names(network, pivots)}, so it is undetermined: tie it "
            "to another point of the network by a distance or a direction."
        )
        why = Undetermined(f"It hangs on {names(network, pivots)} alone, and can {way}.")
    else:
        against = f" against {names(network, hinges)}" if len(hinges) else ""
        text = (
            f"{subject} can move{against}, so it is undetermined: its observations are too few, "
            "cut at too flat an angle or differ too much in weight. Add a distance or a direction "
            "from another side."
        )
        why = TOO_FEW
    if len(part) == 1 and len(rows) < 3:
        why = Undetermined(f"It has only: {observations_named(network, rows)}.")
    return NetworkError(text + evidence, part.tolist(), undetermined=why.of(part.tolist()))


def explain(layout: Layout, state: Array, datum: Datum, motion: Array) -> NetworkError:
    """Name what moves in `motion`, a random vector of the null space, and say how."""
    network, graph = layout.network, _neighbours(layout)
    if datum.defect:
        motion = _against_largest_part(layout, datum, motion, graph)
    change = layout.spread(motion)
    shifts = layout.coordinates(change)
    # A scale is weighed as what it does to the longest distance.
    reach = np.array([network.observations.value[layout.calibrated].max(initial=0.0), 1.0])
    drifts = np.abs(layout.instruments(change)) * reach
    limit = STILL * max(np.abs(shifts).max(), drifts.max(initial=0.0))
    moving = np.abs(shifts) > limit
    faults = []
    if unsure := [
        f"the {('scale', 'addition constant')[which]} of {network.instruments[instrument]}"
        for instrument, which in np.argwhere(drifts > limit)
    ]:
        text = (
            f"The observations do not determine {listed(unsure)}: add known distances of "
            "different lengths, or estimate less."
        )
        faults.append(NetworkError(text))
    points = np.flatnonzero(moving.any(axis=1))
    count, labels = scipy.sparse.csgraph.connected_components(
        graph[points][:, points], directed=False
    )
    for label in range(min(count, MOST_NAMED - 2)):
        faults.append(_fault(layout, state, points[labels == label], shifts, moving, graph))
    if rest := points[labels >= MOST_NAMED - 2].tolist():
        text = f"Also undetermined: {points_named(network, rest)}."
        lost = TOO_FEW.of([point for point in rest if moving[point, :2].any()])
        faults.append(NetworkError(text, rest, undetermined=lost))
    return joined(faults or [NetworkError("The observations do not determine the network.")])
