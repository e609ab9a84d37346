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

    def error(self, leg: float, angle_error: float) -> float:
        """The report takes cot α·cot γ as positive; beyond 100 gon it is not."""
        a, c = 1 / math.tan(self.alpha), 1 / math.tan(self.gamma)
        of_angles = float(np.nan_to_num(2 / 3 * (a**2 + a * c + c**2) * angle_error**2))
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
