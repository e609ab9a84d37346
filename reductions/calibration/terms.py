"""What a calibration on known lengths has found: its terms and corrections, with their budgets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.calibration import hypotheses
from reductions.calibration.baseline import Comparison
from reductions.calibration.budget import Budget, Conditions, of_correction
from reductions.calibration.fitting import Fit


@dataclass(frozen=True)
class Estimate:
    """A term or a correction, in metres; the scale in ppm. `deviation` is that of the fit alone."""

    value: float
    deviation: float
    freedom: int
    budget: Budget

    @property
    def is_zero(self) -> hypotheses.Verdict:
        return hypotheses.equals(self.value, 0, self.deviation, self.freedom)


def _estimates(fit: Fit, rows: Array, known: Array, conditions: Conditions) -> list[Estimate]:
    return [
        Estimate(
            fit.value_of(row),
            fit.deviation_of(row),
            fit.freedom,
            of_correction(fit, row, known, conditions),
        )
        for row in rows
    ]


def terms(fit: Fit, known: Array, conditions: Conditions) -> list[Estimate]:
    """Return zero point, scale and any cyclic terms; `known` are the known lengths' u."""
    return _estimates(fit, np.eye(len(fit.unknowns)), known, conditions)


def corrections(
    lines: Comparison, fit: Fit, known: Array, conditions: Conditions
) -> list[Estimate]:
    """Return the whole correction at each line."""
    return _estimates(fit, lines.design(len(fit.unknowns) // 2 - 1), known, conditions)


def cyclic_uncertainty(waves: Sequence[Estimate]) -> float:
    """Return that of the cyclic terms together: over all phases, sin² and cos² average ½."""
    return math.hypot(*(wave.budget.combined for wave in waves)) / math.sqrt(2)
