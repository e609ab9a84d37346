"""The statistical tests, all at 95 %. Tests a, b and c are after ISO 17123-4."""

import math
from dataclasses import dataclass

import scipy

SIMPLIFIED_FACTOR = 2.5


@dataclass(frozen=True)
class Verdict:
    """A null hypothesis is kept while its statistic lies between two limits."""

    statistic: float
    low: float
    high: float

    @property
    def kept(self) -> bool:
        return bool(self.low <= self.statistic <= self.high)


def coverage_factor(freedom: float) -> float:
    """Return Student's t for 95 % on both sides."""
    return float(scipy.special.stdtrit(freedom, 0.975))


def within_stated(s: float, sigma: float, freedom: int) -> Verdict:
    """Test a: s ≤ σ·√(χ²_0.95(ν)/ν)."""
    return Verdict(s, 0.0, sigma * math.sqrt(scipy.special.chdtri(freedom, 0.05) / freedom))


def same_population(s: float, other: float, freedom: int, other_freedom: float) -> Verdict:
    """Test b: s²/s̃² lies between the quantiles of F at 2.5 and 97.5 %."""
    low, high = scipy.special.fdtri(freedom, other_freedom, [0.025, 0.975]).tolist()
    return Verdict((s / other) ** 2, low, high)


def equals(value: float, stated: float, deviation: float, freedom: int) -> Verdict:
    """Test c, and with `stated` = 0 that of any term: |δ − δ₀| ≤ s_δ·t_0.975(ν)."""
    reach = deviation * coverage_factor(freedom)
    return Verdict(value, stated - reach, stated + reach)


def fits_weights(variance_factor: float, freedom: int) -> Verdict:
    """Test the whole fit: ν·s₀² lies between the quantiles of χ² at 2.5 and 97.5 %."""
    low, high = scipy.special.chdtri(freedom, [0.975, 0.025]).tolist()
    return Verdict(freedom * variance_factor, low, high)
