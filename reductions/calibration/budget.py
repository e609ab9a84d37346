"""Uncertainty budgets with effective degrees of freedom, after the GUM (annex G)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.calibration.fitting import Fit
from reductions.calibration.hypotheses import coverage_factor
from reductions.units import PPM

# |∂N/∂t| a kelvin, ∂N/∂p a hectopascal and |∂N/∂h| a percent, at 20 °C, 1013 hPa and 50 %.
LIGHT, MICROWAVES = (0.95, 0.27, 0.009), (1.27, 0.27, 1.02)


@dataclass(frozen=True)
class Source:
    """A standard uncertainty, with the degrees of freedom of its estimate."""

    name: str
    uncertainty: float
    freedom: float


@dataclass(frozen=True)
class Budget:
    """Independent sources, all in one unit."""

    sources: Sequence[Source]

    @property
    def combined(self) -> float:
        return math.hypot(*(source.uncertainty for source in self.sources))

    @property
    def freedom(self) -> float:
        """Welch and Satterthwaite: ν_eff = u_c⁴/Σ(u_i⁴/ν_i)."""
        shares = sum(source.uncertainty**4 / source.freedom for source in self.sources)
        return self.combined**4 / shares if shares else min(s.freedom for s in self.sources)

    @property
    def coverage_factor(self) -> float:
        return coverage_factor(self.freedom)

    @property
    def expanded(self) -> float:
        return self.coverage_factor * self.combined


@dataclass(frozen=True)
class Conditions:
    """Standard uncertainties that are judged and not measured: K, hPa, % and metres."""

    temperature: float
    pressure: float
    humidity: float
    centring: float
    height: float
    display_step: float
    freedom: float
    light: bool = True

    @property
    def rounding(self) -> float:
        return self.display_step / math.sqrt(12)

    @property
    def of_set_up(self) -> float:
        """Return what display and centring add to each line, independently of the others."""
        return math.hypot(self.rounding, math.sqrt(2) * self.centring)

    def adjustment(self, fit: Fit, row: Array) -> Source:
        """Few lines may agree by chance, so their scatter counts only above the stated errors."""
        error = fit.uncertainty_of(row, self.of_set_up)
        stated = ", by the lines' stated errors" if error > fit.deviation_of(row) else ""
        return Source(f"Adjustment{stated}", error, fit.freedom)

    def air(self, distance: float) -> list[Source]:
        """Return what the air adds. It is taken as common to all lines, and so acts as a scale."""
        stated = {"Temperature": self.temperature, "Pressure": self.pressure}
        stated["Humidity"] = self.humidity
        return [
            Source(name, u * slope * PPM * distance, self.freedom)
            for (name, u), slope in zip(
                stated.items(), LIGHT if self.light else MICROWAVES, strict=True
            )
        ]

    def of_line(self, readings: Array, rise: float, known_uncertainty: float) -> float:
        """Return the standard uncertainty by which the mean of a line's readings is weighted."""
        count, distance = len(readings), float(readings.mean())
        return math.hypot(
            float(readings.std(ddof=1)) / math.sqrt(count) if count > 1 else 0.0,
            self.of_set_up,
            math.sqrt(2) * self.height * rise / distance,
            known_uncertainty,
            *(source.uncertainty for source in self.air(distance)),
        )


def of_correction(fit: Fit, row: Array, known: Array, conditions: Conditions) -> Budget:
    """Return the budget of a·x from a calibration; the second coefficient is the distance in ppm.

    `known` are the uncertainties of the known lengths. These come from one survey, so they are
    taken to err together and do not average out. Centring and reading are in the adjustment.
    """
    return Budget(
        [
            conditions.adjustment(fit, row),
            Source("Known lengths", abs(float(row @ fit.gain @ known)), conditions.freedom),
            *conditions.air(row[1] / PPM),
        ]
    )


def of_length(fit: Fit, row: Array, scale: float, cyclic: float, conditions: Conditions) -> Budget:
    """Return the budget of a pillar distance; `scale` (ppm) and `cyclic` are the instrument's u."""
    length = float(row @ fit.unknowns)
    return Budget(
        [
            conditions.adjustment(fit, row),
            Source("Scale of the instrument", scale * PPM * length, conditions.freedom),
            Source("Cyclic terms of the instrument", cyclic, conditions.freedom),
            Source("Centring at both ends", np.sqrt(2) * conditions.centring, conditions.freedom),
            *conditions.air(length),
        ]
    )
