"""The errors of a micrometer screw, by the step and the harmonic method (Jordan 1896, §6)."""

import math
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array

FEWEST_STEPS, FEWEST_STARTS = 2, 4
# An interval shows the periodic error by the factor 2·|sin(s/2)|, which whole turns make 0.
LEAST_LEVER = 0.2


def step_corrections(readings: Array) -> tuple[float, Array]:
    """Return the mean step i₀, and the correction Σ(i₀ − i) to add at each reading.

    One small interval is measured again and again, each time from where the last ended. Any unit.
    """
    steps = np.diff(readings)
    if len(steps) < FEWEST_STEPS:
        raise ValueError(f"the step method needs {FEWEST_STEPS + 1} readings at least.")
    if not (np.all(steps > 0) or np.all(steps < 0)):
        raise ValueError("the readings have to run one way. Count on past a full turn.")
    return float(steps.mean()), np.linspace(readings[0], readings[-1], len(readings)) - readings


@dataclass(frozen=True)
class Harmonic:
    """The periodic error of a screw. `phase` is in radians, and all else in turns.

    `x` and `y` are the sine and cosine parts of the intervals' departures, and `alpha` and `beta`
    the cosine and sine parts of the correction. `error` is that of one measured interval.
    """

    interval: float
    x: float
    y: float
    residuals: Array

    @property
    def lever(self) -> float:
        return 2 * math.sin(math.pi * self.interval)

    @property
    def alpha(self) -> float:
        return -self.x / self.lever

    @property
    def beta(self) -> float:
        return self.y / self.lever

    @property
    def amplitude(self) -> float:
        return math.hypot(self.alpha, self.beta)

    @property
    def phase(self) -> float:
        return math.atan2(self.alpha, self.beta) % math.tau

    @property
    def squares(self) -> float:
        return float(np.sum(self.residuals**2))

    @property
    def error(self) -> float:
        return math.sqrt(self.squares / (len(self.residuals) - 3))

    @property
    def amplitude_error(self) -> float:
        return self.error * math.sqrt(2 / len(self.residuals)) / abs(self.lever)

    def correction(self, readings: Array) -> Array:
        """Return what to add to readings in turns: r·sin(A + S), less its value at zero."""
        return self.amplitude * (np.sin(self.phase + math.tau * readings) - math.sin(self.phase))


def harmonic(intervals: Array) -> Harmonic:
    """Fit one wave a turn to one interval, measured in turns from N starts at j/N of a turn."""
    if (count := len(intervals)) < FEWEST_STARTS:
        raise ValueError(f"the harmonic method needs {FEWEST_STARTS} starts at least.")
    mean = float(intervals.mean())
    middles, departures = math.tau * (np.arange(count) / count + mean / 2), mean - intervals
    waves = np.array([np.sin(middles), np.cos(middles)])
    parts = 2 / count * waves @ departures
    found = Harmonic(mean, float(parts[0]), float(parts[1]), departures - parts @ waves)
    if abs(found.lever) < LEAST_LEVER:
        raise ValueError(
            f"an interval of {mean:.4f} turns is too near to whole turns to show the periodic "
            "error. Half a turn shows it best."
        )
    return found
