"""What is assumed where no coordinate, bearing or height is known."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import TypeVar

import numpy as np
import scipy

Key = TypeVar("Key", bound=Hashable)

# East, north and height of a local system's origin, in metres: so that none turns negative nearby.
ORIGIN = (1000.0, 5000.0, 100.0)
# The σ of an assumed bearing, in radians. Nothing else bears on it, so any small one will do.
BEARING_SIGMA = 1e-8


def first_sight(
    sights: Sequence[tuple[Key, Key]], lengths: Mapping[frozenset[Key], float], known: Key | None
) -> int | None:
    """Choose the sight whose circle reading is to be its bearing, and return its index.

    It has a length, starts at the `known` point or else at the first set-up of the largest part of
    the network, and ends if possible on another set-up, far off.
    """
    if not (rows := [row for row, ends in enumerate(sights) if frozenset(ends) in lengths]):
        return None
    index = {point: n for n, point in enumerate(dict.fromkeys(p for s in sights for p in s))}
    starts, ends = np.array([[index[point] for point in sight] for sight in sights]).T
    graph = scipy.sparse.csr_array((np.ones(len(starts)), (starts, ends)), (len(index),) * 2)
    part = scipy.sparse.csgraph.connected_components(graph, directed=False)[1].tolist()
    sizes, occupied = Counter(part), {station for station, _ in sights}
    station, _ = max(
        (sights[row] for row in rows), key=lambda s: (s[0] == known, sizes[part[index[s[0]]]])
    )
    return max(
        (row for row in rows if sights[row][0] == station),
        key=lambda row: (sights[row][1] in occupied, lengths[frozenset(sights[row])]),
    )
