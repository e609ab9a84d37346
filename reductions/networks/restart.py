"""A second start from computed coordinates, for when the given ones lead astray."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from reductions.arrays import Array, Mask
from reductions.networks.approximation import approximate
from reductions.networks.equations import starting_state
from reductions.networks.iteration import Solution, iterate
from reductions.networks.model import NetworkError, Role
from reductions.networks.normals import Problem
from reductions.networks.wording import points_named

# A solution with a residual of more σ than this may be a false one.
FAR_OFF = 100.0
# Another solution is better if its sum of squares is at most this share of the first's.
BETTER = 0.25


def _squares(problem: Problem, solution: Solution) -> float:
    return float(np.sum((problem.weights.root @ solution.residuals) ** 2))


def _fits(problem: Problem, solution: Solution) -> bool:
    sigma = problem.layout.network.observations.sigma
    return bool(np.all(np.abs(solution.residuals) <= FAR_OFF * sigma))


def _without(problem: Problem, start: Array, doubted: Mask) -> Solution | None:
    """Adjust with the doubted coordinates computed from the observations, as far as they can be."""
    layout, network = problem.layout, problem.layout.network
    if not np.isfinite(network.points.coordinates[doubted]).any():
        return None
    points = replace(
        network.points, coordinates=np.where(doubted, np.nan, network.points.coordinates)
    )
    computed, _ = approximate(replace(network, points=points), layout.used)
    coordinates = np.where(np.isnan(computed), layout.coordinates(start), computed)
    with suppress(NetworkError):
        return iterate(problem, starting_state(layout, coordinates))
    return None


def _remark(problem: Problem, solution: Solution) -> str:
    layout, network = problem.layout, problem.layout.network
    given, found = network.points.coordinates, layout.coordinates(solution.state)
    misses = np.nan_to_num(np.where(layout.used, np.abs(found - given), 0.0)).max(axis=1)
    wrong = np.flatnonzero(misses >= misses.max() / 10)
    exchanged = np.all(np.abs(found[wrong, :2] - given[wrong, 1::-1]).max(1) < misses[wrong] / 10)
    cure = "Their two axes seem to be exchanged." if exchanged else "Correct or remove them."
    return (
        f"The approximate coordinates of {points_named(network, wrong)} are up to "
        f"{misses.max():.1f} m off, so the adjustment started from computed ones. {cure}"
    )


def solve(problem: Problem, start: Array) -> tuple[Solution, list[str]]:
    """Iterate from `start`. If that fails or fits very badly, distrust the given coordinates."""
    first: Solution | NetworkError
    try:
        first = iterate(problem, start)
        if _fits(problem, first):
            return first, []
        limit = BETTER * _squares(problem, first)
    except NetworkError as error:
        first, limit = error, 0.0

    def is_better(other: Solution) -> bool:
        return _fits(problem, other) or _squares(problem, other) < limit

    layout = problem.layout
    adjusted, datum = (layout.used & (layout.roles == role) for role in (Role.ADJUSTED, Role.DATUM))
    if (second := _without(problem, start, adjusted)) and is_better(second):
        return second, [_remark(problem, second)]
    if datum.any() and (free := _without(problem, start, adjusted | datum)) and is_better(free):
        if not free.normals.datum.defect:
            return free, [_remark(problem, free)]
        # The datum would be laid on wrong coordinates, and move every point with them.
        points = np.flatnonzero(datum.any(axis=1)).tolist()
        raise NetworkError(
            "The observations agree with each other, but not with the approximate coordinates of "
            f"the datum points: {points_named(layout.network, points)}. Correct those that are "
            "wrong, or remove them. The two axes of some may be exchanged.",
            points,
        )
    if isinstance(first, NetworkError):
        raise first
    return first, []
