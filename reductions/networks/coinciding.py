"""Points that have come out at the same place, and may be one mark under several names."""

import numpy as np
import scipy

from reductions.arrays import Array, Mask

# In metres: so near is always the same place, and beyond that never, however large the errors.
NEAREST, FARTHEST = 0.02, 0.25
SIGMAS = 3.0


def coinciding(coordinates: Array, sigmas: Array, marks: Mask) -> list[list[int]]:
    """Return each of the `marks` with the points that lie on it within their errors.

    Rows hold east, north and height in metres; a height that is NaN is not compared. Other points
    are not compared among themselves, as those of a detail survey may well be close.
    """
    placed = np.flatnonzero(np.isfinite(coordinates[:, 0]))
    tree, errors = scipy.spatial.KDTree(coordinates[placed, :2]), np.nan_to_num(sigmas)
    groups, taken = [], set[int]()
    for mark in (point for point in placed[marks[placed]].tolist() if point not in taken):
        near = placed[tree.query_ball_point(coordinates[mark, :2], FARTHEST, return_sorted=True)]
        limits = np.clip(SIGMAS * np.hypot(errors[near], errors[mark]), NEAREST, FARTHEST)
        apart = np.abs(coordinates[near] - coordinates[mark]) > limits
        if others := [p for p in near[~apart.any(axis=1)].tolist() if p != mark and p not in taken]:
            groups.append([mark, *others])
            taken.update(groups[-1])
    return groups
