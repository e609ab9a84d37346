"""What a free datum leaves open in a solution, or takes from doubtful coordinates."""

import numpy as np

from reductions.networks.iteration import Solution
from reductions.networks.kinds import DISTANCES
from reductions.networks.model import Role
from reductions.networks.normals import Problem
from reductions.networks.wording import points_named

ARBITRARY_SCALE = (
    "The scale is arbitrary, so there are no coordinates: only the angles are adjusted and tested. "
    "Add a distance, or give two stations coordinates."
)
# A datum point is suspect if it moves by more than these metres, and this share of the extent.
FAR_MOVE, FAR_SHARE = 10.0, 0.05


def _scale_is_free(problem: Problem, solution: Solution) -> bool:
    """Tell whether a motion of the datum changes the size: shifts, turns and tilts do not."""
    layout = problem.layout
    coordinates = np.where(layout.used, layout.coordinates(solution.state), 0.0)
    centre = coordinates.sum(axis=0) / np.maximum(layout.used.sum(axis=0), 1)
    arms = (coordinates - centre) * layout.used
    moves = (layout.coordinates(layout.spread(m)) for m in solution.normals.datum.motions.T)
    return any(
        abs(np.sum(arms * move)) > 1e-3 * np.linalg.norm(arms) * np.linalg.norm(move)
        for move in moves
    )


def has_arbitrary_scale(problem: Problem, solution: Solution) -> bool:
    layout, network = problem.layout, problem.layout.network
    given = network.points.coordinates[layout.used[:, 0], :2]
    places = np.unique(given[np.isfinite(given).all(axis=1)], axis=0)
    unmeasured = not np.isin(network.observations.kind, DISTANCES).any()
    return len(places) < 2 and unmeasured and _scale_is_free(problem, solution)


def datum_remarks(problem: Problem, solution: Solution) -> list[str]:
    layout, network, motions = (
        problem.layout,
        problem.layout.network,
        solution.normals.datum.motions,
    )
    remarks = []
    moved = layout.coordinates(layout.spread(np.abs(motions).sum(axis=1))) > 1e-12
    guessed = moved & (layout.roles == Role.DATUM) & np.isnan(network.points.coordinates)
    if points := np.flatnonzero(guessed.any(axis=1)).tolist():
        remarks.append(
            f"The datum depends on coordinates that were computed, not given, for "
            f"{points_named(network, points)}."
        )
    drift = np.abs(motions[layout.entry >= layout.first_instrument]).max(initial=0.0)
    if drift * network.observations.value[layout.calibrated].max(initial=0.0) > 1e-9:
        remarks.append(
            "No distance has a known scale, so the scale of the network and of the instruments is "
            "that of the datum points' approximate coordinates."
        )
    elif _scale_is_free(problem, solution):
        remarks.append(
            "No distance gives the network a scale, so it has that of the datum points' "
            "approximate coordinates, and is no more accurate than they are."
        )
    found = np.where(layout.used, layout.coordinates(solution.state), np.nan)
    carrying = moved & (layout.roles == Role.DATUM)
    shifts = np.nan_to_num(np.where(carrying, np.abs(found - network.points.coordinates), 0.0))
    extent = np.ptp(found[layout.used[:, 0], :2], axis=0).max() if layout.used[:, 0].any() else 0.0
    if shifts.max() > max(FAR_MOVE, FAR_SHARE * extent):
        worst = [int(shifts.max(axis=1).argmax())]
        remarks.append(
            f"The datum moves {points_named(network, worst)} by {shifts.max():.1f} m, and its "
            "wrong coordinates move all others. Correct them, or take it out of the datum."
        )
    return remarks
