"""Rigid bars: Bessel's, which are their own thermometers, and those read by microscopes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases import line
from reductions.bases.parts import JORDAN
from reductions.steps import Place
from reductions.units import PARIS_LINE

HOUR = 3600.0
# Bessel's errors of one wedge reading: between zinc and iron, and between two bars.
WEDGE_ERRORS = 0.0018 * PARIS_LINE, 0.0023 * PARIS_LINE


@dataclass(frozen=True)
class BesselBar:
    """An iron bar with a zinc strip; the gap k between the two falls as it warms. Metres, seconds.

    l = length − (k − k₀)·slope − (k − k₀)²·curvature + α·lag + α²·lag_squared, with α = dk/dt.
    Bessel has the first two terms with k₀ = 0; Schreiber added the rest (Jordan, §§10, 14).
    """

    length: float
    slope: float
    centre: float = 0.0
    curvature: float = 0.0
    lag: float = 0.0
    lag_squared: float = 0.0

    def length_at(self, wedge: float, rate: float = 0.0) -> float:
        off = wedge - self.centre
        steady = self.length - off * self.slope - off**2 * self.curvature
        return steady + rate * self.lag + rate**2 * self.lag_squared


@dataclass(frozen=True)
class WedgeScale:
    """k = at_zero − per_kelvin·t, which makes a Bessel bar a thermometer."""

    at_zero: float
    per_kelvin: float

    def temperature(self, wedge: float) -> float:
        return (self.at_zero - wedge) / self.per_kelvin

    def metals(self, bar: BesselBar) -> tuple[float, float, float]:
        """Return the bar's length at 0 °C, and the expansion of its iron and zinc per kelvin."""
        length = bar.length_at(self.at_zero)
        iron = bar.slope * self.per_kelvin / length
        return length, iron, iron + self.per_kelvin / length


@dataclass(frozen=True)
class PlainBar:
    """L = L₀·(1 + α·t + β·t²), t in °C. Jordan prints 2·β·t², against his own definitions."""

    length: float
    linear: float
    quadratic: float = 0.0

    def length_at(self, temperature: float) -> float:
        return self.length * (1 + self.linear * temperature + self.quadratic * temperature**2)


def rates(times: Sequence[float], wedges: Sequence[float]) -> Array:
    """Return dk/dt at each placement of one bar, from those before and after it."""
    return np.asarray(np.gradient(np.array(wedges), np.array(times)))


def wedge_error(count: int) -> float:
    """Return what reading the wedges alone costs over some bars; a tenth of the whole error."""
    return math.hypot(WEDGE_ERRORS[0] / 2, WEDGE_ERRORS[1]) * math.sqrt(count)


def reduce_run(
    spans: Array, tilts: Array, offsets: Array, plumbing: Sequence[Sequence[float]], place: Place
) -> float:
    """Return the horizontal length of bars laid end to end (Jordan, §§9, 12).

    A span is a bar with the gap after it. Tilts in radians; `offsets` has one entry more.
    """
    source = f"{JORDAN}, §§9, 12"
    tilt = -float(np.sum(spans * (1 - np.cos(tilts))))
    aligned = line.alignment(offsets, spans)
    place.show("spans", "Bars and gaps Σu", spans.sum(), "m", "", source, 7)
    place.show("tilt", "Tilt", tilt, "mm", "−Σu·(1 − cos i)", "Standard theory", 4)
    formula = "−Σ(d − d′)²/(2·u)" if offsets.any() else "no offsets; the bars are taken as in line"
    place.show("alignment", "Alignment", aligned, "mm", formula, source, 4)
    return float(spans.sum()) + tilt + aligned + line.plumbing(plumbing, place)


def comparator_constants(fills: Array, wedges: Array, offsets: Array, slopes: Array) -> Array:
    """Return the C that each reading implies, from fill = C − x + m·k. A group's must agree."""
    return fills + offsets - slopes * wedges


@dataclass(frozen=True)
class Comparison:
    """For each bar its offset x from the mean bar and its slope m, with their errors."""

    offsets: Array
    slopes: Array
    offset_errors: Array
    slope_errors: Array
    residuals: Array
    error: float
    freedom: int


def compare_bars(
    groups: Sequence[int], bars: Sequence[int], fills: Array, wedges: Array
) -> Comparison | None:
    """Solve fill = C(group) − x(bar) + m(bar)·k with Σx = 0 by least squares (Jordan, §11).

    Groups and bars count from zero. None if the readings do not determine all, and one more.
    """
    in_group, of_bar = (np.eye(max(index) + 1)[list(index)] for index in (groups, bars))
    count = of_bar.shape[1]
    # The last bar's offset is minus the sum of the others. Scaled to k, all columns weigh alike.
    to_offsets = np.vstack([np.eye(count - 1), -np.ones(count - 1)])
    scale = float(np.abs(wedges).max()) or 1.0
    design = np.hstack([in_group, -of_bar @ to_offsets, of_bar * wedges[:, None] / scale])
    freedom = len(fills) - design.shape[1]
    if count < 2 or freedom < 1 or np.linalg.cond(design) > 1e7:
        return None
    solution = np.linalg.lstsq(design, fills)[0]
    x, m = slice(in_group.shape[1], -count), slice(-count, None)
    offsets, slopes = to_offsets @ solution[x], solution[m] / scale
    implied = comparator_constants(fills, wedges, of_bar @ offsets, of_bar @ slopes)
    residuals = in_group @ solution[: x.start] - implied
    error = math.sqrt(residuals @ residuals / freedom)
    cofactors = np.linalg.inv(design.T @ design)
    offset_errors = error * np.sqrt(np.diag(to_offsets @ cofactors[x, x] @ to_offsets.T))
    slope_errors = error * np.sqrt(np.diag(cofactors[m, m])) / scale
    return Comparison(offsets, slopes, offset_errors, slope_errors, residuals, error, freedom)
