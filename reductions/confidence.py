"""From standard deviations to confidence regions."""

import math

import scipy


def coverage_factor(dimensions: int, freedom: int | None, confidence: float = 0.95) -> float:
    """Return what turns a σ (one dimension) or a standard ellipse (two) into a confidence region.

    For a σ that is known, `freedom` is None and the factor is √χ²: 1.96 and 2.45 at 95 %. For one
    that is scaled by m₀ it is √(d·F(d, f)), which for one dimension is Student's t.
    """
    if not freedom:
        return math.sqrt(scipy.special.chdtri(dimensions, 1 - confidence))
    return math.sqrt(dimensions * scipy.special.fdtri(dimensions, freedom, confidence))
