"""A wire's excess over its nominal length, from a run over a standard baseline. In metres."""

import math
from dataclasses import dataclass

import numpy as np

from reductions.bases import line, parts
from reductions.bases.by_wires import SectionResult
from reductions.bases.excesses import WireExcess
from reductions.bases.wires import field_excess
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place
from reductions.units import MILLIMETRE

SOURCE = f"{parts.SIGL}, §4.2"
# Wires are made to a few millimetres; more means a wrong standard or number of spans.
LIKELY_EXCESS, POSSIBLE_EXCESS = 3 * MILLIMETRE, 50 * MILLIMETRE


@dataclass(frozen=True)
class Standard:
    """The length of a standard baseline, and its standard uncertainty."""

    length: float
    uncertainty: float

    def lifted(self, height: float, place: Place) -> "Standard":
        """Return it at the level of wires that hang so far above its own."""
        lift = self.length * height / ROUGH_RADIUS
        place.show("lift", "Up to the wires", lift, "mm", "L·h/R", decimals=3)
        return Standard(self.length + lift, self.uncertainty)


def from_the_field(
    standard: Standard, run: SectionResult, run_error: float | None, place: Place
) -> WireExcess:
    """Solve for the excess. The run has the larger of `run_error` and its passes' scatter."""
    count, passes = run.pegs[1] - run.pegs[0], run.passes
    total = run.total - run.sensitivity * run.excess
    excess = field_excess(standard.length, count, run.nominal / count, total, run.sensitivity)
    accuracy = line.accuracy([[run.nominal + one - run.total for one in passes]])
    scatter = line.random_error(accuracy, run.nominal, len(passes))
    run_error = float(np.fmax(math.nan if run_error is None else run_error, scatter))
    error = math.hypot(standard.uncertainty, run_error) / count
    place.show("standard", "Standard at the level of the wires", standard.length, "m", decimals=6)
    place.show("total", "T of the run", total, "mm", "", run.title, 3)
    formula = "the larger of that stated and the scatter of the passes"
    place.show("run_error", "Error of the run", run_error, "mm", formula, decimals=3)
    formula = f"(standard − {count}·nominal − T)/{count}"
    place.show("excess", "Excess of the wire λ", excess, "µm", formula, SOURCE, 1)
    place.show("error", "Its error", error, "µm", "√(standard's² + run's²)/n", SOURCE, 1)
    return WireExcess(run.wire, excess, error, standard.uncertainty / standard.length)


def check_excess(excess: float, place: Place) -> None:
    if abs(excess) > LIKELY_EXCESS:
        report = place.gap if abs(excess) > POSSIBLE_EXCESS else place.warn
        message = f"the wire comes out {excess / MILLIMETRE:+.1f} mm off."
        report("excess", "", f"{message} Check the standard, the pegs and the units.")
