"""The error that a result is given, from what was stated and what the readings show."""

import math
from dataclasses import dataclass

from reductions.steps import Place
from reductions.units import ARCSECOND

# Student's distribution has a finite variance from here on.
LEAST_REDUNDANCY = 3
# No theodolite points better. A smaller scatter comes from coarse or copied readings.
FINEST_DIRECTION = 0.1 * ARCSECOND


@dataclass(frozen=True)
class Scatter:
    """The weighted sum of squared residuals, and its degrees of freedom."""

    squares: float
    redundancy: int

    @property
    def error(self) -> float:
        """Return the error of unit weight; NaN without redundancy."""
        return math.sqrt(max(self.squares, 0) / self.redundancy) if self.redundancy else math.nan


def adopt(
    scatter: Scatter,
    stated: float | None,
    finest: float,
    unit: str,
    field: str,
    place: Place,
    prefix: str = "",
) -> float:
    """Return the error of unit weight that the result carries, or NaN if input is missing.

    A stated accuracy is a floor. Without one, the scatter is widened to the standard deviation
    of Student's distribution, since few residuals are often small by luck.
    """
    found, redundancy = scatter.error, scatter.redundancy
    place.show(f"{prefix}redundancy", "Redundancy f", redundancy, "", decimals=0)
    place.show(f"{prefix}scatter", "Error from the scatter, s", found, unit, "√(Σpv²/f)")
    if stated is not None:
        place.show(
            f"{prefix}stated", "Stated accuracy σ", stated, unit, "", "Protocol or instrument"
        )
        used, formula = (max(stated, found) if redundancy else stated), "the larger of s and σ"
    elif redundancy >= LEAST_REDUNDANCY and found >= finest:
        used, formula = found * math.sqrt(redundancy / (redundancy - 2)), "s·√(f/(f − 2))"
    else:
        cause = (
            f"a redundancy of {redundancy} is too little to give an error ({LEAST_REDUNDANCY} do)"
            if redundancy < LEAST_REDUNDANCY
            else "the readings agree better than any instrument measures, so they give no error"
        )
        cure = "Type the accuracy, name an instrument that states one, or measure more."
        place.gap("uncertainty", field, f"{cause}. {cure}")
        return math.nan
    place.show(f"{prefix}error", "Error used, m", used, unit, formula)
    return used
