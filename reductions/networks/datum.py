"""The datum defect: motions of the whole network that no observation and no fixed point notices."""

from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks.equations import Layout
from reductions.networks.model import Indices, NetworkError, Role
from reductions.networks.solver import Sparse
from reductions.networks.wording import points_named

# Motions have a size of about 1, and what they do to an observation is taken in the same measure.
UNNOTICED = 1e-9
MOTIONS = ("position", "position", "height", "rotation", "scale", "scale", "tilt", "tilt")
CURES = {
    "position": "a fixed position",
    "height": "a fixed height",
    "rotation": "an azimuth or a second fixed point",
    "scale": "a distance of known scale or a second fixed point",
    "tilt": "zenith angles or three fixed heights",
}


@dataclass(frozen=True)
class Datum:
    """`motions` G and `conditions` C are (unknowns, defect), with CᵀG = I.

    The datum is Cᵀ(x − x₀) = 0, and S = I − GCᵀ takes any other solution to it. Holding the
    unknowns `pins` removes the defect, and no more.
    """

    motions: Array
    conditions: Array
    pins: Indices

    @property
    def defect(self) -> int:
        return len(self.pins)

    def removed(self, change: Array) -> Array:
        """Return GCᵀ·change, the part of a change that is a motion of the datum points."""
        amounts = np.einsum("ij,i->j", self.conditions, change)
        return np.asarray(np.einsum("ij,j->i", self.motions, amounts))


def _candidates(layout: Layout, state: Array) -> Array:
    """Return what each of `MOTIONS` does to the state: (entries, motions)."""
    used, coordinates = layout.used, layout.coordinates(state)
    centre = (coordinates * used).sum(axis=0) / np.maximum(used.sum(axis=0), 1)
    reduced = (coordinates - centre) * used
    radius = float(np.abs(reduced).max()) or 1.0
    east, north, up = reduced.T / radius
    motions = np.zeros((len(state), len(MOTIONS)))
    points = motions[: layout.first_orientation].reshape(-1, 3, len(MOTIONS))
    points[:, :, :3] = np.eye(3)
    points[:, 0, 3], points[:, 1, 3] = north, -east
    points[:, 0, 4], points[:, 1, 4], points[:, 2, 5] = east, north, up
    points[:, 0, 6], points[:, 2, 6] = up, -east
    points[:, 1, 7], points[:, 2, 7] = up, -north
    points *= used[:, :, None]
    motions[layout.first_orientation : layout.first_instrument, 3] = 1 / radius
    scaled = layout.instruments(state) + np.array([1.0, 0.0])
    motions[layout.first_instrument :, 4] = scaled.ravel() / radius
    return motions


def _split(matrix: Array) -> tuple[Array, Array]:
    """Return orthonormal bases of the row space, over its singular values, and the null space."""
    width = matrix.shape[1]
    if not matrix.size:
        return np.zeros((width, 0)), np.eye(width)
    triangle = scipy.linalg.qr(matrix, mode="raw", check_finite=False)[1]
    _, values, vectors = scipy.linalg.svd(triangle)
    rank = int((values > UNNOTICED).sum())
    return vectors[:rank].T / values[:rank], vectors[rank:].T


def _times(tall: Array, small: Array) -> Array:
    """Multiply without BLAS, whose threads cost more than so narrow a product."""
    return np.asarray(np.einsum("ij,jk->ik", tall, small))


def find_datum(layout: Layout, state: Array, design: Sparse) -> Datum:
    """Find the defect, and lay it on the datum points; refuse if they cannot carry it."""
    candidates = _candidates(layout, state)
    fixed = np.flatnonzero(layout.used & (layout.roles == Role.FIXED))
    of_unknowns = candidates[layout.entry]
    shifts = layout.entry < layout.first_orientation
    mix = _split(candidates[fixed])[1]
    mix = mix @ np.linalg.qr(_split(_times(of_unknowns[shifts], mix))[0])[0]
    if mix.size:
        sizes = abs(design) @ shifts.astype(float)
        effects = design @ _times(of_unknowns, mix)
        mix = mix @ _split(effects / np.where(sizes > 0, sizes, 1.0)[:, None])[1]
    motions = _times(of_unknowns, mix)
    if not mix.size:
        return Datum(motions, motions, np.zeros(0, np.intp))
    carriers = layout.column[np.flatnonzero(layout.roles == Role.DATUM)]
    normalising, loose = _split(motions[carriers])
    if loose.size:
        raise _lacking(layout, mix @ loose)
    motions = _times(motions, normalising)
    conditions = np.zeros_like(motions)
    conditions[carriers] = motions[carriers]
    pivots = scipy.linalg.qr(motions[shifts].T, mode="r", pivoting=True)[1]
    return Datum(motions, conditions, pivots[: mix.shape[1]].astype(np.intp))


def _lacking(layout: Layout, mix: Array) -> NetworkError:
    # A turn about a fixed point contains a shift, so a shift is named only if it is free by itself.
    share = (mix**2).sum(axis=1)
    free = [share[index] > (0.999 if index < 3 else 1e-6) for index in range(len(MOTIONS))]
    words = list(dict.fromkeys(word for word, open_ in zip(MOTIONS, free, strict=True) if open_))
    network, adjusted = layout.network, layout.roles >= Role.ADJUSTED
    axes = [words != ["height"]] * 2 + ["height" in words or "tilt" in words]
    points = np.flatnonzero((adjusted & axes).any(axis=1)).tolist()
    return NetworkError(
        f"The datum is incomplete, which leaves {points_named(network, points)} undetermined: "
        f"nothing holds the network's {', '.join(words)}. It needs "
        f"{'; '.join(CURES[word] for word in words)}. Or adjust it as a free network, on enough "
        "datum points.",
        points,
    )
