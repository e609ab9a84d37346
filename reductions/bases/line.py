"""What wires and bars share: alignment, plumbing, sea level, and the accuracy of repeated runs.

Lengths in metres. An accuracy m is the random error of one run of 1 km.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases.parts import JORDAN
from reductions.steps import Place
from reductions.units import MILLIMETRE

KILOMETRE = 1000.0
# What reading Bessel's wedges alone costs (Jordan, §12). Runs that agree better do so by chance.
BEST_ACCURACY = 0.09 * MILLIMETRE
BETWEEN_PLUMBINGS, BETWEEN_OFFSETS = 0.5 * MILLIMETRE, 10 * MILLIMETRE
NOT_GIVEN = "none is given; taken as 0"


def check_repeats(
    readings: Sequence[float], limit: float, field: str, place: Place, cure: str = ""
) -> None:
    """Warn if readings that are averaged lie too far apart for repeats."""
    if np.ptp(readings) > limit + 1e-9:
        low, high, mean = (pick(readings) / MILLIMETRE for pick in (min, max, np.mean))
        message = (
            f"the offsets {low:g} and {high:g} mm differ by more than {limit / MILLIMETRE:g} mm, "
            f"and are averaged to {mean:.2f} mm. Check their digits and signs."
        )
        place.warn("repeats", field, f"{message} {cure}".strip())


def alignment(offsets: Array, spans: Array) -> float:
    """Return what to add for the sideways offsets of the n + 1 ends of n spans; never positive."""
    return -float(np.sum(np.diff(offsets) ** 2 / (2 * spans)))


def plumbing_error(differences: Array) -> float:
    """Return the error of the mean of two theodolites from their differences (Jordan, §12)."""
    return math.sqrt(np.mean(differences**2)) / 2


def error_of_plumbing(ends: Sequence[Sequence[float]]) -> float:
    """Return the error of the sum of the ends' means, as far as their repeats show it."""
    return math.sqrt(sum(np.var(own, ddof=1) / len(own) for own in ends if len(own) > 1))


def plumbing(ends: Sequence[Sequence[float]], place: Place) -> float:
    """Add up the mean offset at each end, positive where it lengthens the section."""
    total = float(sum(np.mean(readings) for readings in ends))
    formula = "sum of each end's mean; an end without a row counts as 0" if ends else NOT_GIVEN
    place.show("plumbing", "Plumbing to the marks", total, "mm", formula, "Protocol", 3)
    if differences := [readings[0] - readings[1] for readings in ends if len(readings) == 2]:
        error = plumbing_error(np.array(differences))
        place.show(
            "plumbing_error", "Error of one plumbing", error, "mm", "r.m.s. difference/2", JORDAN, 3
        )
    return total


def to_sea_level(length: float, height: float, radius: float) -> float:
    """Return what to add to a length that lies at a mean height."""
    return -length * height / (radius + height)


@dataclass(frozen=True)
class Accuracy:
    per_root_km: float
    freedom: int

    def of(self, length: float, runs: float = 1) -> float:
        """Return the error of the mean of some runs over a length."""
        return self.per_root_km * math.sqrt(length / KILOMETRE / runs)


def random_error(found: Accuracy, length: float, runs: int) -> float:
    """Return the error of a mean of runs, which is never less than that of reading the scales."""
    return float(np.maximum(found.of(length, runs), Accuracy(BEST_ACCURACY, 0).of(length, runs)))


def accuracy(sections: Sequence[Sequence[float]]) -> Accuracy:
    """Return m = √(Σ(v²/s)/Σ(σ − 1)) from the σ runs over each section (Jordan, §§9, 23).

    With two runs each this is √(Σ(d²/s)/(2n)). NaN if no section was repeated.
    """
    freedom = sum(len(runs) - 1 for runs in sections)
    squares = sum(len(runs) * np.var(runs) / (np.mean(runs) / KILOMETRE) for runs in sections)
    return Accuracy(math.sqrt(squares / freedom) if freedom else math.nan, freedom)
