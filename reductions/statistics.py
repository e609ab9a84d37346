"""Combining uncertainties, and judging repeated measurements of one quantity."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, Mask

# The median absolute deviation of a normal sample, times this, estimates its σ.
MAD_TO_SIGMA = 1.4826
# Wide on purpose: errors of the air are shared by a day's repeats and far from normal.
STRAY_LIMIT = 4.0


def combine(contributions: Iterable[Array]) -> Array:
    """Add independent standard uncertainties in quadrature (GUM, eq. 10); NaN counts as none."""
    return np.asarray(np.sqrt(np.nansum(np.square(list(contributions)), axis=0)))


@dataclass(frozen=True)
class Repeats:
    """The plain mean of repeats, with the standard deviations of one and of the mean."""

    count: int
    mean: float
    scatter: float
    error_of_mean: float


def summarise(values: Array) -> Repeats:
    """Return m = √(Σv²/(n − 1)) and μ = m/√n (Kneißl and Sigl, 4.2); NaN for a single value."""
    scatter = float(np.std(values, ddof=1)) if len(values) > 1 else math.nan
    return Repeats(len(values), float(np.mean(values)), scatter, scatter / math.sqrt(len(values)))


def uncertainty_of_mean(values: Array, uncertainties: Array) -> float:
    """Return the larger of the error of the mean and the repeats' mean stated uncertainty.

    The second treats the stated errors as shared, as those of an instrument and a day's air are.
    """
    stated = uncertainties[np.isfinite(uncertainties)]
    return float(np.fmax(summarise(values).error_of_mean, stated.mean() if stated.size else np.nan))


def weighted_mean(values: Array, weights: Array) -> tuple[float, float]:
    """Return Σpl/Σp and its error from the scatter, √(Σpv²/((n − 1)·Σp)); NaN for one value."""
    mean = float(np.average(values, weights=weights))
    if len(values) < 2:
        return mean, math.nan
    return mean, math.sqrt(np.average((values - mean) ** 2, weights=weights) / (len(values) - 1))


def strays(values: Array, uncertainties: Array) -> tuple[Array, Mask]:
    """Return each repeat's departure from the others, and whether that is too far.

    The reference is the median, so that a blunder does not drag the good values into suspicion.
    Of two values neither can be preferred: each is compared with the other.
    """
    if len(values) == 2:
        departures = values - values[::-1]
        return departures, np.abs(departures) > STRAY_LIMIT * np.hypot(*uncertainties)
    departures = values - np.median(values)
    spread = MAD_TO_SIGMA * np.median(np.abs(departures))
    return departures, np.abs(departures) > STRAY_LIMIT * np.maximum(uncertainties, spread)


def strays_of_unlike(
    values: Array, uncertainties: Array, shifts: Array
) -> tuple[Array, Mask, Array]:
    """Return `strays` for lengths one of whose ends was shifted, and among how many each stands.

    Only those with equal shifts repeat each other. Two others may differ by as much as their
    shifts do, and no more, so a gross error among them is still found.
    """
    departures, far = np.zeros(len(values)), np.zeros(len(values), dtype=bool)
    counts = np.full(len(values), len(values))
    for shift in np.unique(shifts):
        alike = shifts == shift
        departures[alike], far[alike] = strays(values[alike], uncertainties[alike])
        counts[alike] = alike.sum()
    other = np.array([1, 0]) if len(values) == 2 else np.argsort(values)[len(values) // 2]
    apart, slack = values - values[other], np.abs(shifts - shifts[other])
    allowed = slack + STRAY_LIMIT * np.hypot(uncertainties, uncertainties[other])
    gross = ~far & (slack > 0) & (np.abs(apart) > allowed)
    return np.where(gross, apart, departures), far | gross, np.where(gross, len(values), counts)
