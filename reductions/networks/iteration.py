"""The Gauss-Newton iteration."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.networks.equations import evaluate
from reductions.networks.model import NetworkError
from reductions.networks.normals import Normals, Problem, form_normals
from reductions.networks.solver import Sparse
from reductions.networks.wording import observation_named, points_named

MOST_STEPS, MOST_MISCLOSURES = 60, 30
# The last step moves no coordinate by more than this, in metres, and no observation by this many σ.
LAST_SHIFT = 1e-7
LAST_CHANGE = 1e-3
# The factorisation is kept while no row of the design matrix has changed by more than this share.
SAME_DESIGN = 1e-6


@dataclass(frozen=True)
class Solution:
    state: Array
    residuals: Array
    normals: Normals


def _changed(old: Sparse, new: Sparse, shifts: Array) -> bool:
    difference = new.copy()
    difference.data = np.abs(new.data - old.data)
    size = new.copy()
    size.data = np.abs(new.data)
    return bool(np.any(difference @ shifts > SAME_DESIGN * (size @ shifts)))


def _divergence(problem: Problem, misclosure: Array, step: Array) -> NetworkError:
    """Blame what fitted worst at the start: later misclosures say nothing any more."""
    layout, network = problem.layout, problem.layout.network
    sizes = np.abs(misclosure) / network.observations.sigma
    worst = np.argsort(-sizes)[:MOST_MISCLOSURES].tolist()
    shifts = np.nan_to_num(np.abs(layout.coordinates(layout.spread(step))).max(axis=1))
    points = [
        point for point in np.argsort(-shifts)[:5].tolist() if shifts[point] > shifts.max() / 4
    ]
    restless = f", least of all at {points_named(network, points)}" if points else ""
    text = "; ".join(f"{observation_named(network, r)} ({sizes[r]:.0f} σ)" for r in worst[:5])
    error = NetworkError(
        f"The iteration does not converge{restless}. These observations fit the approximate "
        f"coordinates worst: {text}. Look for a gross error, exchanged point names, wrong "
        "approximate coordinates, or sights that cut at too flat an angle.",
        points,
        worst[:5],
    )
    error.misclosures = {row: float(misclosure[row]) for row in worst}
    return error


def iterate(problem: Problem, start: Array, blunders: Array | float = 0.0) -> Solution:
    """Adjust from `start`, on which a free datum is laid. `blunders` come off the observations."""
    layout, weights = problem.layout, problem.weights.matrix
    shifts = layout.entry < layout.first_orientation
    # A σ finer than the coordinates' own resolution cannot be waited for.
    spacing = float(np.spacing(np.abs(start).max()))
    negligible = np.maximum(LAST_CHANGE * layout.network.observations.sigma, 10 * spacing)
    state = start.copy()
    misclosure, design = evaluate(layout, state)
    first = misclosure = misclosure + blunders
    normals = form_normals(problem, state, design)
    for _ in range(MOST_STEPS):
        step = -normals.factor.solve(design.T @ (weights @ misclosure))
        step -= normals.datum.removed((state - start)[layout.entry] + step)
        largest = np.abs(step[shifts]).max(initial=0.0)
        if not largest < 1e9:
            break
        state[layout.entry] += step
        if largest < max(LAST_SHIFT, 2 * spacing) and np.all(np.abs(design @ step) < negligible):
            return Solution(state, misclosure + design @ step, normals)
        try:
            misclosure, design = evaluate(layout, state)
            misclosure += blunders
            if _changed(normals.design, design, shifts.astype(float)):
                normals = form_normals(problem, state, design)
        except NetworkError:
            # Where the observations fit, the figure itself is singular; else the iteration strayed.
            if np.mean((misclosure / layout.network.observations.sigma) ** 2) < 100:
                raise
            break
    raise _divergence(problem, first, step)
