"""How well the observations check each other, and the tests of the stochastic model.

With Q the cofactors of the unknowns, those of the residuals are Qᵥ = P⁻¹ − AQAᵀ. All formulas
hold for correlated observations.
"""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks.model import GlobalTest, Indices, VarianceComponent
from reductions.networks.precision import row_products
from reductions.networks.solver import Sparse
from reductions.networks.weights import Weights

# Baarda's δ₀, for a test at 0.1 % that finds the blunder four times out of five: 4.13.
DETECTABLE = NormalDist().inv_cdf(1 - 0.001 / 2) + NormalDist().inv_cdf(0.8)
# With less redundancy than this an observation counts as unchecked.
UNCHECKED = 1e-6


@dataclass(frozen=True)
class Reliability:
    """The diagonals of AQAᵀ, of QᵥP and of PQᵥP. The last is NaN where nothing checks."""

    adjusted: Array
    redundancy: Array
    control: Array


def reliability_of(design: Sparse, weights: Weights, inverse: Sparse) -> Reliability:
    adjusted = np.maximum(row_products(design, inverse, design), 0)
    weight = weights.matrix.diagonal()
    redundancy = np.clip(1 - weight * adjusted, 0, 1)
    control = weight * redundancy
    if len(rows := weights.correlated):
        weighted = weights.matrix[rows] @ design
        redundancy[rows] = 1 - row_products(design[rows], inverse, weighted)
        control[rows] = weight[rows] - row_products(weighted, inverse, weighted)
    checked = control > UNCHECKED * weight
    return Reliability(adjusted, redundancy, np.where(checked, control, np.nan))


def global_test(m0: float, freedom: int, confidence: float) -> GlobalTest | None:
    """Test on both sides: freedom·m₀² follows χ² if the σ a priori are right."""
    if not freedom:
        return None
    tails = ((1 + confidence) / 2, (1 - confidence) / 2)
    lower, upper = (math.sqrt(scipy.special.chdtri(freedom, tail) / freedom) for tail in tails)
    return GlobalTest(lower, upper, lower <= m0 <= upper)


def variance_components(
    groups: Indices, squares: Array, redundancy: Array
) -> list[VarianceComponent]:
    """Return each group's √(vᵀPv / Σr), Förstner's estimate after one step; `squares` is v·Pv."""
    components = []
    for group in np.flatnonzero(np.bincount(groups[groups >= 0])).tolist():
        rows = groups == group
        share, total = float(redundancy[rows].sum()), float(squares[rows].sum())
        factor = math.sqrt(total / share) if share > UNCHECKED and total >= 0 else math.nan
        components.append(VarianceComponent(group, int(rows.sum()), share, factor))
    return components
