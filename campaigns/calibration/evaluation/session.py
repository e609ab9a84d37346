"""What the four procedures share: their input, and how they note tests, lines and budgets."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from campaigns.calibration.models import EdmCalibration, Procedure
from campaigns.calibration.verdicts import failure, verdict_entry
from campaigns.evaluation import Evaluation, optional
from campaigns.models import Instrument
from campaigns.models.prefetch import Catalogue
from reductions.arrays import Array
from reductions.calibration import hypotheses
from reductions.calibration.budget import Budget, Conditions
from reductions.calibration.fitting import Fit
from reductions.calibration.lines import Line
from reductions.calibration.plausibility import Expected
from reductions.units import MILLIMETRE


@dataclass(frozen=True)
class Session:
    """One protocol while it is evaluated."""

    stored: EdmCalibration
    instrument: Instrument
    lines: list[Line]
    conditions: Conditions
    catalogue: Catalogue
    evaluation: Evaluation

    def column(self, name: str) -> Array:
        return np.array([getattr(line, name) for line in self.lines], dtype=float)

    @property
    def ends(self) -> list[tuple[str, str]]:
        return [line.ends for line in self.lines]

    def with_stated(self, fit: Fit) -> Fit:
        return replace(fit, stated=self.column("stated"))

    def expected(self, dated_zero_point_mm: float = 0) -> Expected:
        """Return what is stated of the instrument or, failing that, its earlier calibration."""
        stored, data = self.stored, self.instrument.specification
        zero_point, scale = dated_zero_point_mm, 0.0
        # The simplified test leaves the earlier calibration in the distances.
        if stored.contains == "earlier" and stored.procedure != Procedure.SIMPLIFIED:
            zero_point, scale = stored.applied_zero_point_mm or 0, stored.applied_scale_ppm or 0
        if stored.stated_zero_point_mm is not None:
            zero_point = stored.stated_zero_point_mm
        accuracy = data.get("sigma_a_mm", 0) * MILLIMETRE, data.get("sigma_b_ppm", 0)
        return Expected(zero_point * MILLIMETRE, scale, *accuracy)

    def note(self, **values: Any) -> None:
        self.evaluation.values |= values

    def note_test(self, entry: dict[str, Any], warn: bool = True) -> None:
        self.evaluation.values.setdefault("tests", []).append(entry)
        if warn and not entry["kept"]:
            self.evaluation.warn("test", "", failure(entry))

    def note_lines(self, residuals: Array) -> None:
        self.note(
            lines=[
                {
                    "from_mark": line.ends[0],
                    "to_mark": line.ends[1],
                    "distance_m": line.distance,
                    "known_m": optional(line.known),
                    "residual_mm": optional(residual / MILLIMETRE),
                }
                for line, residual in zip(self.lines, residuals, strict=True)
            ]
        )

    def note_fit(self, fit: Fit, weighted: bool) -> None:
        self.note_lines(fit.residuals)
        self.note(degrees_of_freedom=fit.freedom)
        if weighted:
            self.note(variance_factor=fit.variance_factor)
            verdict = hypotheses.fits_weights(fit.variance_factor, fit.freedom)
            self.note_test(verdict_entry("fit", "the scatter fits the weights (χ²)", verdict))
        else:
            self.note(s_mm=fit.unit_deviation / MILLIMETRE)
        for place in np.flatnonzero(fit.outliers):
            message = f"its residual of {fit.residuals[place] / MILLIMETRE:+.1f} mm is an outlier."
            self.lines[place].place.warn("outlier", "readings_m", message)

    def note_budget(self, subject: str, budget: Budget) -> None:
        sources = [
            {"source": s.name, "u_mm": s.uncertainty / MILLIMETRE, "freedom": s.freedom}
            for s in budget.sources
        ]
        self.note(
            budget={
                "subject": subject,
                "sources": sources,
                "combined_mm": budget.combined / MILLIMETRE,
                "effective_freedom": budget.freedom,
                "coverage_factor": budget.coverage_factor,
                "expanded_mm": budget.expanded / MILLIMETRE,
            }
        )
