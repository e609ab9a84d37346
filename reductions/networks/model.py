"""What an adjustment takes and gives.

The frame is Cartesian, with the columns east, north and up, in metres. Angles are in radians
and run clockwise; azimuths count from north. A weight is 1/σ², so that m₀ estimates 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from reductions.arrays import Array

Indices = NDArray[np.intp]
NONE = -1


class Kind(IntEnum):
    DIRECTION = 0
    ANGLE = 1  # at the station, from the backsight to the target
    AZIMUTH = 2
    DISTANCE = 3  # horizontal
    SLOPE_DISTANCE = 4
    ZENITH_ANGLE = 5
    HEIGHT_DIFFERENCE = 6  # target minus station, as are the three parts of a vector
    VECTOR_EAST = 7
    VECTOR_NORTH = 8
    VECTOR_UP = 9
    EAST = 10  # an observed coordinate of the station; it has no target
    NORTH = 11
    HEIGHT = 12

    @property
    def is_angle(self) -> bool:
        return self in (Kind.DIRECTION, Kind.ANGLE, Kind.AZIMUTH, Kind.ZENITH_ANGLE)


class Role(IntEnum):
    UNUSED = 0
    FIXED = 1
    ADJUSTED = 2
    # Adjusted; whatever defect remains is removed by the least sum of squared corrections to these.
    DATUM = 3


@dataclass(frozen=True)
class Points:
    """`coordinates` has the shape (points, 3), with NaN for what is yet to be approximated."""

    names: Sequence[str]
    coordinates: Array
    position_role: Indices
    height_role: Indices


@dataclass(frozen=True)
class Observations:
    """One entry an observation. Indices that do not apply are NONE.

    Directions with one `orientation` form a set. `group` is the variance group, and `instrument`
    that whose scale and addition constant a distance has. The two heights bear only on slope
    distances and zenith angles. `level` is the height above the ellipsoid at which a horizontal
    distance holds; without it, all are on the ellipsoid.
    """

    kind: Indices
    station: Indices
    target: Indices
    backsight: Indices
    value: Array
    sigma: Array
    instrument_height: Array
    target_height: Array
    orientation: Indices
    group: Indices
    instrument: Indices
    level: Array = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not self.level.any():
            object.__setattr__(self, "level", np.zeros(len(self.kind)))


@dataclass(frozen=True)
class Correlated:
    """Observations with their covariance matrix, whose diagonal is the square of their `sigma`."""

    members: Indices
    covariance: Array

    @property
    def correlations(self) -> Array:
        sigmas = np.sqrt(np.diag(self.covariance))
        return np.asarray(self.covariance / np.outer(sigmas, sigmas))


@dataclass(frozen=True)
class Network:
    """Each instrument gets the unknowns asked for: true = observed·(1 + scale) + constant."""

    points: Points
    observations: Observations
    correlated: Sequence[Correlated] = ()
    groups: Sequence[str] = ()
    instruments: Sequence[str] = ()
    estimate_scale: bool = False
    estimate_constant: bool = False


@dataclass(frozen=True)
class GlobalTest:
    """m₀ is accepted between these limits, at the confidence asked for."""

    lower: float
    upper: float
    passed: bool


@dataclass(frozen=True)
class Outlier:
    """An observation that the blunder search proposes to exclude.

    `blunder` is by how much it seems too large, and `statistic` its size in standard deviations
    once those before it in the list are set aside.
    """

    observation: int
    blunder: float
    statistic: float


@dataclass(frozen=True)
class VarianceComponent:
    """`factor` is what the group's σ should be multiplied by; NaN without redundancy."""

    group: int
    count: int
    redundancy: float
    factor: float


@dataclass(frozen=True)
class Adjustment:
    """All σ are scaled by `m0_used`: the m₀ a posteriori, or 1 on request or without redundancy.

    Entries of points and observations that took no part are NaN; σ of fixed coordinates is 0.
    """

    observation_count: int
    unknowns: int
    defect: int
    freedom: int
    sum_of_squares: float
    m0: float
    m0_used: float
    global_test: GlobalTest | None
    # (points, 3) each; the ellipse is major semi-axis, minor semi-axis, and the major's azimuth.
    coordinates: Array
    sigmas: Array
    ellipses: Array
    # One entry an observation. A residual is adjusted minus observed.
    residuals: Array
    adjusted_sigmas: Array
    redundancy: Array
    studentised: Array
    smallest_blunder: Array
    outliers: Sequence[Outlier]
    variance_components: Sequence[VarianceComponent]
    # (instruments, 2) each: scale and constant.
    instrument_values: Array
    instrument_sigmas: Array
    # (sides, 2): the horizontal length of each side asked for, and its σ.
    sides: Array
    # Sentences on what was left out, such as a set with a single target.
    remarks: Sequence[str]
    # Neither a distance nor two given positions say how large the network is. Its angles hold,
    # but no coordinate, length or σ of one does.
    arbitrary_scale: bool = False


@dataclass(frozen=True)
class Undetermined:
    """Why a point cannot be determined, in a few words."""

    reason: str
    only_height: bool = False

    def of(self, points: Sequence[int]) -> dict[int, "Undetermined"]:
        return dict.fromkeys(points, self)


class NetworkError(ValueError):
    """A network cannot be adjusted. The message names the points or observations, and the cure.

    Without the `undetermined` points the rest may be adjustable. After a failed iteration,
    `misclosures` has the worst by their observations: computed from the start, less observed.
    """

    def __init__(
        self,
        message: str,
        points: Sequence[int] = (),
        observations: Sequence[int] = (),
        *,
        undetermined: Mapping[int, Undetermined] | None = None,
    ) -> None:
        super().__init__(message)
        self.points, self.observations = list(points), list(observations)
        self.undetermined = dict(undetermined or {})
        self.misclosures: dict[int, float] = {}
