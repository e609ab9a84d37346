"""Cofactors of the unknowns in the chosen datum, and of what is derived from them."""

from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks import kinds
from reductions.networks.equations import Layout
from reductions.networks.model import NONE, Indices, NetworkError, Undetermined
from reductions.networks.normals import Normals
from reductions.networks.solver import Sparse
from reductions.networks.wording import points_named

ROWS_AT_ONCE = 20_000
# A point whose σ exceeds this share of its longest sight is beyond the linear theory of errors.
WEAKEST = 0.1


def row_products(left: Sparse, inverse: Sparse, right: Sparse) -> Array:
    """Return the diagonal of left·Q·rightᵀ. Each pair of rows must lie in one planned clique."""
    products = np.zeros(left.shape[0])
    for start in range(0, len(products), ROWS_AT_ONCE):
        rows = slice(start, start + ROWS_AT_ONCE)
        products[rows] = (left[rows] @ inverse).multiply(right[rows]).sum(axis=1)
    return products


@dataclass(frozen=True)
class Cofactors:
    """The S-transformation of the pinned inverse Q: SQSᵀ = Q − GHᵀ − HGᵀ.

    G are the datum's `motions`, and the `coupling` is H = QC − G(CᵀQC)/2.
    """

    inverse: Sparse
    motions: Array
    coupling: Array

    def between(self, first: Indices, second: Indices) -> Array:
        """Return the cofactors of pairs of unknowns; 0 where either is NONE."""
        values, real = np.zeros(len(first)), (first != NONE) & (second != NONE)
        if real.any():
            i, j = first[real], second[real]
            shared = self.motions[i] * self.coupling[j] + self.coupling[i] * self.motions[j]
            values[real] = self.inverse[i, j] - shared.sum(axis=1)
        return values

    def sigmas(self, columns: Indices) -> Array:
        flat = columns.ravel()
        return np.sqrt(np.maximum(self.between(flat, flat), 0)).reshape(columns.shape)

    def along(self, columns: Indices, pairs: Indices, directions: Array) -> Array:
        """Return the σ of the difference of each pair of points, along a unit vector."""
        places = columns[pairs].reshape(len(pairs), 6)
        slopes, real = np.hstack([-directions, directions]), places != NONE
        gradient = scipy.sparse.csr_array(
            (slopes[real], (np.nonzero(real)[0], places[real])), (len(pairs), len(self.motions))
        )
        shared = ((gradient @ self.motions) * (gradient @ self.coupling)).sum(axis=1)
        variances = row_products(gradient, self.inverse, gradient) - 2 * shared
        return np.asarray(np.sqrt(np.maximum(variances, 0)))


def cofactors_of(normals: Normals) -> Cofactors:
    motions, conditions = normals.datum.motions, normals.datum.conditions
    solved = normals.factor.solve(conditions)
    core = np.einsum("ij,ik->jk", conditions, solved)
    coupling = solved - np.einsum("ij,jk->ik", motions, core) / 2
    return Cofactors(normals.factor.selected_inverse(), motions, coupling)


def error_ellipses(layout: Layout, cofactors: Cofactors) -> Array:
    """Return the standard ellipses' semi-axes in metres, and the major's azimuth in [0, π)."""
    east, north, _ = layout.point_columns.T
    ee, nn, en = (
        cofactors.between(*pair) for pair in ((east, east), (north, north), (east, north))
    )
    mean, spread = (ee + nn) / 2, np.hypot((nn - ee) / 2, en)
    axes = np.sqrt(np.maximum([mean + spread, mean - spread], 0))
    return np.column_stack([*axes, np.arctan2(2 * en, nn - ee) / 2 % np.pi])


def side_lengths(layout: Layout, cofactors: Cofactors, coordinates: Array, sides: Indices) -> Array:
    """Return horizontal lengths and their σ a priori; NaN where an end has no position."""
    lines = coordinates[sides[:, 1]] - coordinates[sides[:, 0]]
    lines[:, 2] = 0.0
    lengths = np.linalg.norm(lines, axis=1)
    directions = np.nan_to_num(lines / np.where(lengths > 0, lengths, np.nan)[:, None])
    sigmas = cofactors.along(layout.point_columns, sides, directions)
    undefined = ~(lengths > 0) & ((sides[:, 0] != sides[:, 1]) | np.isnan(lengths))
    return np.column_stack([lengths, np.where(undefined, np.nan, sigmas)])


def refuse_weak_points(layout: Layout, cofactors: Cofactors, state: Array) -> None:
    """Refuse points that only the noise determines, such as one on a resection's danger circle.

    A point is judged against the other end of its sights, so a loose datum does no harm.
    """
    seen, coordinates = layout.network.observations, layout.coordinates(state)
    sights = kinds.SIGHT[seen.kind]
    starts = np.tile(seen.station[sights], 2)
    ends = np.concatenate([seen.target[sights], seen.backsight[sights]])
    pairs = np.column_stack([starts, ends])[ends != NONE]
    lines = coordinates.take(pairs[:, 1], axis=0) - coordinates.take(pairs[:, 0], axis=0)
    lines[:, 2] *= layout.used[pairs[:, 0], 2] & layout.used[pairs[:, 1], 2]
    lengths = np.sqrt(np.einsum("ij,ij->i", lines, lines))
    longest = np.zeros(len(coordinates))
    for end in pairs.T:
        np.maximum.at(longest, end, lengths)
    sigmas = cofactors.sigmas(layout.point_columns)
    spatial = kinds.SPATIAL[seen.kind]
    sighted_height = np.zeros(len(coordinates), bool)
    sighted_height[seen.station[spatial]] = sighted_height[seen.target[spatial]] = True
    sigmas[:, 2] *= sighted_height
    doubtful = sigmas.max(axis=1) > WEAKEST * longest
    pairs = pairs[doubtful[pairs[:, 0]] | doubtful[pairs[:, 1]]]
    if not len(pairs):
        return
    relative = np.zeros(len(pairs))
    for axis, unit in enumerate(np.eye(3)):
        along = cofactors.along(layout.point_columns, pairs, np.tile(unit, (len(pairs), 1)))
        relative = np.maximum(relative, along * (axis < 2 or sighted_height[pairs].all(axis=1)))
    worst = np.zeros(len(coordinates))
    for end in pairs.T:
        np.maximum.at(worst, end, relative)
    if weak := np.flatnonzero(doubtful & (worst > WEAKEST * longest)).tolist():
        raise NetworkError(
            f"The observations leave {points_named(layout.network, weak)} nearly undetermined, "
            f"with a standard deviation of up to {worst[weak].max():.3g} m: the sights cut at too "
            "flat an angle, or a resection lies on its danger circle. Add a distance or a "
            "direction from another side.",
            weak,
            undetermined=Undetermined("Its sights cut at too flat an angle.").of(weak),
        )
