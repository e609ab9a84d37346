"""Points in a line whose distances are unknown: the full test, and a baseline's own survey."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array, Names
from reductions.calibration.fitting import GROSS, Fit, Undetermined, require_lines, solve

Ends = Sequence[tuple[str, str]]
MOST_POINTS = 40


@dataclass(frozen=True)
class Chain:
    """The unknowns of `fit` are the positions of all points but the first, and then δ."""

    points: Names
    fit: Fit

    @property
    def zero_point(self) -> float:
        return float(self.fit.unknowns[-1])

    @property
    def zero_point_deviation(self) -> float:
        return float(self.fit.deviations[-1])

    def zero_point_uncertainty(self, stated: float) -> float:
        """Return the larger of its deviation and what lines with a `stated` error would give."""
        return self.fit.uncertainty_of(np.eye(len(self.points))[-1], stated)

    def row(self, start: str, end: str) -> Array:
        """Return the coefficients of the distance between two points."""
        return np.append(_between(self.points, start, end), 0.0)


def _between(points: Names, *ends: str) -> Array:
    row = np.zeros(len(points))
    row[sorted(map(points.index, ends))] = -1, 1
    return row[1:]


def _paths(points: Names, ends: Ends, distances: Array) -> Array:
    """Return the shortest way between any two points along the measured lines."""
    if len(points) > MOST_POINTS:
        raise Undetermined(f"there are {len(points)} points, and {MOST_POINTS} is the most.")
    require_lines(len(ends), max(len(points), 3), "these points and the zero point")
    graph = np.zeros((len(points), len(points)))
    for (start, end), distance in zip(ends, distances, strict=True):
        graph[points.index(start), points.index(end)] = distance
    paths = np.asarray(scipy.sparse.csgraph.shortest_path(graph, directed=False))
    if np.isinf(paths).any():
        raise Undetermined(f"no lines join {points[0]} to {points[int(paths[0].argmax())]}.")
    return paths


def _best(orders: Sequence[Names], ends: Ends, distances: Array, sigmas: Array) -> Chain:
    designs = [np.array([[*_between(o, *pair), -1] for pair in ends]) for o in orders]
    fits = [solve(design, distances, sigmas) for design in designs]
    # Preferring full rank would let a wrong order pass off a whole section as the zero point.
    best = min(range(len(fits)), key=lambda k: np.abs(fits[k].residuals).max().round(6))
    chain = Chain(orders[best], fits[best])
    if np.linalg.matrix_rank(designs[best]) < len(chain.points):
        raise Undetermined(
            "the lines cannot separate the zero point from the distances. "
            "Measure a line both as a whole and in its parts."
        )
    if (worst := np.abs(chain.fit.residuals)).max() > GROSS:
        start, end = ends[int(worst.argmax())]
        raise Undetermined(
            f"the distances do not fit points in a line: {start}-{end} is {worst.max():.2f} m "
            "off. Check the digits, the names and their order."
        )
    return chain


def adjust(points: Names, ends: Ends, distances: Array, sigmas: Array) -> Chain:
    """Solve x_pq + v = y_q − y_p − δ for points in the given order; δ is added to a distance."""
    _paths(points, ends, distances)
    chain = _best([points], ends, distances, sigmas)
    if (np.diff(chain.fit.unknowns[:-1], prepend=0) <= 0).any():
        raise Undetermined("the pillars are not listed in their order along the line.")
    return chain


def full_test(ends: Ends, distances: Array) -> Chain:
    """Adjust with equal weights, after ISO 17123-4. The distances give the points' order."""
    points = list(dict.fromkeys(name for pair in ends for name in pair))
    paths = _paths(points, ends, distances)
    orders = [[points[k] for k in np.argsort(row)] for row in paths]
    orders.append(sorted(points, key=lambda name: (len(name), name)))
    return _best(orders, ends, distances, np.ones(len(ends)))


def three_point_zero(ends: Ends, distances: Array) -> float:
    """Return δ = d13 − d12 − d23 from three tripods in a line."""
    points = {name for pair in ends for name in pair}
    if not len(ends) == len(points) == len(set(map(frozenset, ends))) == 3:
        raise Undetermined(
            "lines without a known length have to be the three between three tripods."
        )
    zero_point = float(2 * distances.max() - distances.sum())
    if abs(zero_point) > GROSS:
        raise Undetermined(f"the three tripods miss a straight line by {abs(zero_point):.2f} m.")
    return zero_point
