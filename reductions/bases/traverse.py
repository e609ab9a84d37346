"""From the measured legs of a slightly bent traverse to the straight base (Sigl and Herzog, §6)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array


@dataclass(frozen=True)
class Triangle:
    """A leg that is derived from a measured side: `alpha` faces the leg and `gamma` that side.

    A given `ratio` of the two sides takes the place of the angles' sines.
    """

    alpha: float = math.nan
    gamma: float = math.nan
    given_ratio: float | None = None
    side_error: float = 0.0

    @property
    def ratio(self) -> float:
        return self.given_ratio or math.sin(self.alpha) / math.sin(self.gamma)

    @property
    def is_possible(self) -> bool:
        return not (math.isnan(self.ratio) or self.alpha + self.gamma >= math.pi)

    @property
    def shapes(self) -> list[tuple[float, float]]:
        """Return the α and γ that fit what is given. One angle and the ratio may allow two."""
        if math.isfinite(self.alpha + self.gamma):
            return [(self.alpha, self.gamma)]
        found = []
        if (sine := math.sin(self.alpha) / self.ratio) <= 1:
            found = [(self.alpha, math.asin(sine)), (self.alpha, math.pi - math.asin(sine))]
        elif (sine := math.sin(self.gamma) * self.ratio) <= 1:
            found = [(math.asin(sine), self.gamma), (math.pi - math.asin(sine), self.gamma)]
        return [shape for shape in found if sum(shape) < math.pi - 1e-9]

    @property
    def assumed_shape(self) -> tuple[float, float]:
        """Return α and γ if the third side is as long as the longer of the other two."""
        apex = 2 * math.asin(min(self.ratio, 1 / self.ratio) / 2)
        return (apex, (math.pi - apex) / 2) if self.ratio < 1 else ((math.pi - apex) / 2, apex)

    def error(self, leg: float, angle_error: float) -> float:
        """The report takes cot α·cot γ as positive; beyond 100 gon it is not."""
        cotangents = 1 / np.tan(self.shapes or [self.assumed_shape])
        of_angles = max(2 / 3 * (a**2 + a * c + c**2) for a, c in cotangents) * angle_error**2
        return leg * math.sqrt((self.side_error * self.ratio / leg) ** 2 + of_angles)


def angles_to_the_base(legs: Array, traverse_angles: Sequence[float]) -> Array:
    """Return each leg's angle to the line between the ends, from the angles between the legs.

    A traverse angle is π where the line runs straight on.
    """
    bearings = np.cumsum([0.0, *(angle - math.pi for angle in traverse_angles)])
    return np.asarray(bearings - math.atan2(legs @ np.sin(bearings), legs @ np.cos(bearings)))


def straightening(legs: Array, angles: Array) -> float:
    return float(legs @ (np.cos(angles) - 1))


def straightening_error(legs: Array, angles: Array, errors: Array) -> float:
    """The report rounds each sin θ up, and so gets 0.39 mm for Munich in place of 0.27 mm."""
    return float(np.linalg.norm(legs * np.sin(angles) * errors))


def adjusted_angle_error(misclosure: float, count: int) -> float:
    """Return the error of one of `count` angles after their misclosure is spread over them."""
    return abs(misclosure) / math.sqrt(count) * math.sqrt(1 - 1 / count)
