"""The linear least-squares fit that every procedure of calibration uses."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array, Mask

LEAST_FREEDOM = 2
# No distance meter errs by so many metres on a test line: a digit or a name is wrong.
GROSS = 0.2
# The chance that any line of a valid set is called an outlier.
OUTLIER_RISK = 0.01


class Undetermined(ValueError):
    """The lines cannot give what is asked of them. The text says why."""


@dataclass(frozen=True)
class Fit:
    """The solution of l + v = A·x. `gain` is (AᵀPA)⁻¹AᵀP, which turns l into x.

    `stated` has the errors that each line is said to have by itself, if they are known.
    """

    unknowns: Array
    cofactors: Array
    gain: Array
    residuals: Array
    residual_cofactors: Array
    freedom: int
    variance_factor: float
    stated: Array | None = None

    @property
    def unit_deviation(self) -> float:
        """The standard deviation of unit weight: s in metres if all σ are 1."""
        return math.sqrt(self.variance_factor)

    @property
    def deviations(self) -> Array:
        return np.sqrt(self.variance_factor * np.diag(self.cofactors))

    def value_of(self, row: Array) -> float:
        """Return a·x."""
        return float(row @ self.unknowns)

    def deviation_of(self, row: Array) -> float:
        """Return √(aᵀΣa), the standard deviation of a·x."""
        return math.sqrt(self.variance_factor * (row @ self.cofactors @ row))

    def uncertainty_of(self, row: Array, least: float) -> float:
        """Return the larger of that and what the stated errors give; `least` stands in for them."""
        stated = least if self.stated is None else self.stated
        return max(self.deviation_of(row), float(np.linalg.norm(row @ self.gain * stated)))

    @property
    def outliers(self) -> Mask:
        """Test each residual against the scatter of the others (Pope's τ, risk shared by all)."""
        t = scipy.special.stdtrit(self.freedom - 1, 1 - OUTLIER_RISK / (2 * len(self.residuals)))
        tau_squared = self.freedom * t**2 / (self.freedom - 1 + t**2)
        limit = tau_squared * self.variance_factor * self.residual_cofactors
        # Below a micrometre a residual is rounding, as on a line that nothing checks.
        return np.asarray(self.residuals**2 > np.maximum(limit, 1e-12))


def require_lines(count: int, unknowns: int, what: str) -> None:
    if count < unknowns + LEAST_FREEDOM:
        raise Undetermined(
            f"too few lines: {what} take at least {unknowns + LEAST_FREEDOM}, not {count}."
        )


def solve(design: Array, observed: Array, sigmas: Array) -> Fit:
    """Fit with weights 1/σ². With all σ = 1 the variance factor is s², in m²."""
    inverse = np.linalg.pinv(design / sigmas[:, None])
    gain, cofactors = inverse / sigmas, inverse @ inverse.T
    unknowns = gain @ observed
    residuals = design @ unknowns - observed
    freedom = len(observed) - design.shape[1]
    remaining = sigmas**2 - np.einsum("ij,jk,ik->i", design, cofactors, design)
    factor = float(np.sum((residuals / sigmas) ** 2)) / freedom
    return Fit(unknowns, cofactors, gain, residuals, remaining, freedom, factor)
