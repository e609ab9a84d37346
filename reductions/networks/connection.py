"""The closure between two bases: the first carried to the second by angles (Jordan 1896, §24)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from reductions.arrays import Array, Mask
from reductions.networks.adjustment import adjust
from reductions.networks.model import Adjustment, Kind, Network, NetworkError, Role
from reductions.networks.selection import naming, only, touched
from reductions.networks.weights import weigh
from reductions.networks.wording import names

# Chance takes a closure beyond this many times the expected one once in a thousand times: 3.29.
LIMIT = NormalDist().inv_cdf(1 - 0.001 / 2)

Base = tuple[int, int]


@dataclass(frozen=True)
class Connection:
    """Lengths in metres, in the network's plane. All errors are relative, and a priori.

    `angles_m0` is that of the angles alone; NaN without redundancy. `left_out` are the points
    that have angles, but too few to take part without their distances.
    """

    measured: float
    carried: float
    first_error: float
    second_error: float
    angles_error: float
    expected: float
    angles_m0: float
    left_out: Sequence[int]

    @property
    def closure(self) -> float:
        return self.carried / self.measured - 1

    @property
    def closure_log7(self) -> float:
        """In units of the seventh decimal of the logarithm, as the old reports give it."""
        return 1e7 * math.log10(self.carried / self.measured)

    @property
    def too_large(self) -> bool:
        return abs(self.closure) > LIMIT * self.expected


def _distances_of(network: Network, base: Base) -> Mask:
    seen = network.observations
    rows = (seen.kind == Kind.DISTANCE) & np.isin(seen.station, base) & np.isin(seen.target, base)
    if not rows.any():
        raise NetworkError(f"No horizontal distance joins {names(network, list(base))}.")
    return np.asarray(rows)


def _lengths(network: Network, bases: Sequence[Base]) -> tuple[Array, Array]:
    """Return the weighted mean of each base's distances, and their relative covariances."""
    belongs = np.column_stack([_distances_of(network, base) for base in bases])
    rows = np.asarray(belongs.any(axis=1))
    design, distances = belongs[rows].astype(float), only(network, rows)
    weighted = weigh(distances).matrix @ design
    covariance = np.linalg.inv(design.T @ weighted)
    lengths = covariance @ (weighted.T @ distances.observations.value)
    return lengths, covariance / np.outer(lengths, lengths)


def _by_angles(
    network: Network, coordinates: Array, first: Base, second: Base
) -> tuple[Adjustment, list[int]]:
    """Adjust the angles on the first base, less the points that they do not determine."""
    seen, count, ends = network.observations, len(coordinates), [*first, *second]
    placed = np.isfinite(coordinates[:, 0])
    rows = np.isin(seen.kind, (Kind.DIRECTION, Kind.ANGLE)) & ~naming(seen, ~placed)
    left_out = np.zeros(count, bool)
    while (reached := touched(seen, rows, count))[ends].all():
        roles = np.where(reached, Role.ADJUSTED, Role.UNUSED)
        roles[list(first)] = Role.FIXED
        points = replace(
            network.points,
            coordinates=coordinates,
            position_role=roles,
            height_role=np.full(count, Role.UNUSED),
        )
        try:
            angles = replace(only(network, rows), points=points)
            found = adjust(angles, sides=(first, second), a_priori=True)
        except NetworkError as error:
            loose = [point for point in error.points if reached[point] and point not in ends]
            if not loose:
                break
            left_out[loose] = True
            rows &= ~naming(seen, left_out)
        else:
            if np.isfinite(found.sides).all():
                return found, np.flatnonzero(left_out).tolist()
            break
    raise NetworkError(
        f"Directions and angles alone do not carry the base {names(network, list(first))} to "
        f"{names(network, list(second))}. That takes an unbroken chain of triangles."
    )


def connect(network: Network, coordinates: Array, first: Base, second: Base) -> Connection:
    """Compare the second base as measured with its length from the first.

    The observations are those in the plane, and `coordinates` the adjusted ones. The datum and
    all other distances take no part, as they would bring in a scale of their own.
    """
    if set(first) == set(second):
        raise NetworkError("A closure needs two different bases.")
    (start, measured), covariance = _lengths(network, (first, second))
    found, left_out = _by_angles(network, coordinates, first, second)
    (held, _), (length, sigma) = found.sides
    of_bases = covariance[0, 0] + covariance[1, 1] - 2 * covariance[0, 1]
    return Connection(
        measured=float(measured),
        carried=float(start * length / held),
        first_error=math.sqrt(covariance[0, 0]),
        second_error=math.sqrt(covariance[1, 1]),
        angles_error=float(sigma / length),
        expected=math.sqrt(of_bases + (sigma / length) ** 2),
        angles_m0=found.m0,
        left_out=left_out,
    )
