"""Station adjustment: reading = direction of the target + orientation of the set. In radians."""

import math
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import scipy

from reductions.angles.precision import FINEST_DIRECTION, Scatter
from reductions.arrays import Array
from reductions.circle import wrap

# The chance that one valid reading or set is doubted.
FALSE_ALARM = 0.0005

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Reading:
    """A direction on a circle. Readings with the same `circle` share an orientation."""

    circle: int
    target: str
    value: float
    weight: float = 1.0


@dataclass(frozen=True)
class Adjusted:
    """Directions from the first target on, with the cofactors of the datum Σ corrections = 0."""

    readings: Sequence[Reading]
    directions: dict[str, float]
    cofactors: Array
    residuals: Array
    scatter: Scatter
    # The design matrix with the orientations eliminated, each row times the root of its weight.
    design: Array
    # For each reading, the root of its share in the weight of its circle.
    shares: Array

    def angle(self, left: str, right: str) -> tuple[float, float]:
        """Return the clockwise angle between two targets, from −π to π, and its cofactor."""
        signs = np.array([(t == right) - (t == left) for t in self.directions])
        value = wrap(self.directions[right] - self.directions[left])
        return float(value), float(signs @ self.cofactors @ signs)

    def direction_cofactors(self) -> Array:
        """Return each direction's cofactor, scaled to be 1/n for n complete sets."""
        count = len(self.directions)
        return np.asarray(np.diag(self.cofactors) * count / (count - 1))

    def explained_by(self, rows: Sequence[int]) -> Scatter:
        """Return the part of the scatter that would go if these readings were left out."""
        rows = list(rows)
        design, shares = self.design[rows], self.shares[rows]
        circles = np.array([self.readings[row].circle for row in rows])
        of_orientations = np.outer(shares, shares) * np.equal.outer(circles, circles)
        sizes, axes = np.linalg.eigh(
            np.eye(len(rows)) - of_orientations - design @ self.cofactors @ design.T
        )
        checked = sizes > 1e-9
        weighted = self.residuals[rows] * np.sqrt([self.readings[row].weight for row in rows])
        squares = np.sum((weighted @ axes[:, checked]) ** 2 / sizes[checked])
        return Scatter(float(squares), int(checked.sum()))


def by_circle(readings: Sequence[Reading]) -> dict[int, list[int]]:
    """Return the rows of each circle."""
    rows = defaultdict(list)
    for row, reading in enumerate(readings):
        rows[reading.circle].append(row)
    return dict(rows)


def _approximate(readings: Sequence[Reading]) -> tuple[dict[str, float], dict[int, float]]:
    """Return directions and orientations for all that is tied to the first reading."""
    directions = {readings[0].target: 0.0}
    orientations: dict[int, float] = {}
    known = 0
    while known < (known := len(directions) + len(orientations)):
        for reading in readings:
            if reading.target in directions:
                orientations.setdefault(reading.circle, reading.value - directions[reading.target])
            elif reading.circle in orientations:
                directions[reading.target] = reading.value - orientations[reading.circle]
    return directions, orientations


def bundles(readings: Sequence[Reading]) -> list[list[Reading]]:
    """Split readings into the groups that common targets tie together."""
    found = []
    while readings:
        tied = _approximate(readings)[1]
        found.append([reading for reading in readings if reading.circle in tied])
        readings = [reading for reading in readings if reading.circle not in tied]
    return found


def adjust(readings: Sequence[Reading]) -> Adjusted:
    """Adjust one of the `bundles` by least squares."""
    start, orientations = _approximate(readings)
    targets = list(dict.fromkeys(reading.target for reading in readings))
    weights = np.array([reading.weight for reading in readings])
    design = np.array([[r.target == target for target in targets] for r in readings], dtype=float)
    misses = wrap(np.array([r.value - start[r.target] - orientations[r.circle] for r in readings]))
    shares = np.empty(len(readings))
    for rows in by_circle(readings).values():
        share = weights[rows] / weights[rows].sum()
        design[rows] -= share @ design[rows]
        misses[rows] -= share @ misses[rows]
        shares[rows] = np.sqrt(share)
    weighted = design * np.sqrt(weights)[:, None]
    # The one defect is a common turn. Filling and removing it gives the pseudo-inverse exactly.
    size, turn = weights.mean(), np.full((len(targets), len(targets)), 1 / len(targets))
    cofactors = np.linalg.inv(weighted.T @ weighted + size * turn) - turn / size
    corrections = cofactors @ design.T @ (weights * misses)
    residuals = design @ corrections - misses
    directions = {
        target: float(start[target] + correction - corrections[0]) % math.tau
        for target, correction in zip(targets, corrections, strict=True)
    }
    redundancy = len(readings) - len(orientations) - len(targets) + 1
    scatter = Scatter(float(weights @ residuals**2), redundancy)
    return Adjusted(readings, directions, cofactors, residuals, scatter, weighted, shares)


def means(readings: Sequence[Reading]) -> list[Reading]:
    """Return the weighted mean of each target on each circle, with the sum of the weights."""
    groups = defaultdict(list)
    for reading in readings:
        groups[reading.circle, reading.target].append(reading)
    found = []
    for (circle, target), group in groups.items():
        values, weights = np.array([(r.value, r.weight) for r in group]).T
        mean = values[0] + np.average(wrap(values - values[0]), weights=weights)
        found.append(Reading(circle, target, float(mean % math.tau), float(weights.sum())))
    return found


def _chance(part: Scatter, whole: Scatter, stated: float | None) -> float:
    """Return the chance of so large a part, judged by the rest and never by less than `stated`."""
    rest = Scatter(whole.squares - part.squares, whole.redundancy - part.redundancy)
    if stated is not None:
        error = max(stated, rest.error) if rest.redundancy else stated
        return float(scipy.special.chdtrc(part.redundancy, part.squares / error**2))
    if not rest.redundancy:
        return 1.0
    ratio = part.error / max(rest.error, FINEST_DIRECTION)
    return float(scipy.special.fdtrc(part.redundancy, rest.redundancy, ratio**2))


def misfits(
    adjusted: Adjusted, groups: Mapping[Key, Sequence[int]], stated: float | None
) -> list[Key]:
    """Name the group of readings that fits worst, if it is beyond chance.

    Several are named where the readings cannot tell them apart, as with only two sets.
    """
    parts = {key: adjusted.explained_by(rows) for key, rows in groups.items()}
    failed = {
        key: part.squares
        for key, part in parts.items()
        if part.redundancy and _chance(part, adjusted.scatter, stated) < FALSE_ALARM
    }
    worst = max(failed.values(), default=0.0)
    return [key for key, squares in failed.items() if math.isclose(squares, worst, rel_tol=1e-6)]


def too_wide(scatter: Scatter, stated: float) -> bool:
    """Return whether the scatter as a whole is beyond what the stated accuracy allows."""
    if not scatter.redundancy:
        return False
    return bool(scipy.special.chdtrc(scatter.redundancy, scatter.squares / stated**2) < FALSE_ALARM)


def on_first_circle(readings: Sequence[Reading]) -> tuple[dict[str, tuple[float, float]], bool]:
    """Return each target's direction with its σ, and whether the circles disagree beyond chance.

    The readings are one of the `bundles`, with the weights 1/σ².
    """
    adjusted = adjust(readings)
    zero = readings[0].value + float(adjusted.residuals[0])
    sigmas = np.fmax(1.0, adjusted.scatter.error) * np.sqrt(adjusted.direction_cofactors())
    pairs = zip(adjusted.directions.items(), sigmas.tolist(), strict=True)
    found = {target: ((zero + value) % math.tau, sigma) for (target, value), sigma in pairs}
    return found, too_wide(adjusted.scatter, 1.0)
