"""The mean of a side's correlated repeats, after Deichl and Fischer, 8.2."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array

# A longer gap between two measurements starts a new period.
PERIOD_GAP_DAYS = 61

# The correlation on the same day, in the same period, and in different periods.
Coefficients = tuple[float, float, float]
# By the two carriers in alphabetical order, and whether the instrument is the very same.
Model = Mapping[tuple[str, str, bool], Coefficients]

_ALIKE: Coefficients = (0.8, 0.4, 0.0)
_CARRIERS = ("10cm", "3cm", "light")
MODELS: dict[str, Model] = {
    "ansatz-1": {
        ("10cm", "10cm", True): (0.9, 0.8, 0.4),
        ("10cm", "10cm", False): (0.8, 0.7, 0.4),
        ("3cm", "3cm", True): (0.9, 0.7, 0.4),
        ("3cm", "3cm", False): (0.8, 0.6, 0.4),
        ("10cm", "3cm", False): (0.7, 0.5, 0.3),
        ("light", "light", True): _ALIKE,
        # The report has no such pair.
        ("light", "light", False): _ALIKE,
        ("10cm", "light", False): (0.2, 0.1, 0.0),
        ("3cm", "light", False): (0.2, 0.1, 0.0),
    },
    "ansatz-2": {
        **{(carrier, carrier, same): _ALIKE for carrier in _CARRIERS for same in (True, False)},
        ("10cm", "3cm", False): _ALIKE,
        ("10cm", "light", False): (0.4, 0.0, 0.0),
        ("3cm", "light", False): (0.4, 0.0, 0.0),
    },
}


@dataclass(frozen=True)
class Repeat:
    """One measurement of a side, in metres. Repeats with equal `day` or `period` share it.

    `allowance` is to be added to the error of the mean of this instrument's repeats.
    """

    value: float
    sigma: float
    carrier: str
    instrument: object
    day: object
    period: object
    allowance: float = 0.0


@dataclass(frozen=True)
class Mean:
    """`from_scatter` is `a_priori` scaled by the residuals; NaN for a single repeat."""

    value: float
    a_priori: float
    from_scatter: float


def periods(days: Sequence[int]) -> dict[int, int]:
    """Return for each day's number that of the first day in its period."""
    first: dict[int, int] = {}
    before = None
    for day in sorted(set(days)):
        goes_on = before is not None and day - before <= PERIOD_GAP_DAYS
        first[day] = first[before] if goes_on and before is not None else day
        before = day
    return first


def _correlation(one: Repeat, other: Repeat, model: Model) -> float:
    if one is other:
        return 1.0
    low, high = sorted((one.carrier, other.carrier))
    day, period, apart = model[low, high, one.instrument == other.instrument]
    if one.period != other.period:
        return apart
    return day if one.day == other.day else period


def _sigmas(repeats: Sequence[Repeat], correlations: Array) -> Array:
    """Raise each σ so far that the error of its instrument's mean grows by the allowance."""
    sigmas = np.array([repeat.sigma for repeat in repeats])
    for place, repeat in enumerate(repeats):
        if repeat.allowance:
            own = np.flatnonzero([other.instrument == repeat.instrument for other in repeats])
            sigmas[place] += repeat.allowance / math.sqrt(correlations[np.ix_(own, own)].mean())
    return sigmas


def side_mean(repeats: Sequence[Repeat], model: Model) -> Mean:
    """Return 1ᵀPx/1ᵀP1 with P the inverse covariance, its error √q, and √(q·vᵀPv/(n − 1))."""
    correlations = np.array([[_correlation(a, b, model) for b in repeats] for a in repeats])
    sigmas = _sigmas(repeats, correlations)
    try:
        root = np.linalg.cholesky(correlations * np.outer(sigmas, sigmas))
    except np.linalg.LinAlgError:
        # Ansatz 1 does so for many 10 cm and 3 cm measurements of one day.
        raise ValueError("no errors can be correlated as this model says of its repeats") from None
    values = np.array([repeat.value for repeat in repeats])
    ones = np.linalg.solve(root, np.ones(len(values)))
    offsets = np.linalg.solve(root, values - values[0])
    cofactor = 1 / float(ones @ ones)
    shift = cofactor * float(ones @ offsets)
    squares = float(np.sum((offsets - shift * ones) ** 2))
    scaled = math.sqrt(cofactor * squares / (len(values) - 1)) if len(values) > 1 else math.nan
    return Mean(float(values[0]) + shift, math.sqrt(cofactor), scaled)
