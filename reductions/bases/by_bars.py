"""A base's legs as its bars have measured them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

from reductions.bases import line, parts
from reductions.bases.measured import Leg, Measured, Stretch, by_pegs, show_accuracy, tiling
from reductions.bases.repeats import check_runs, plumbing_of_base
from reductions.conventions import Convention
from reductions.statistics import STRAY_LIMIT
from reductions.steps import Worksheet
from reductions.units import MILLIMETRE, from_log7

# Bessel had 2.8 mm/√km at Königsberg, and later apparatus about 1 (Jordan, §23).
USUAL = line.Accuracy(3 * MILLIMETRE, 0)


@dataclass(frozen=True)
class RunResult(Stretch):
    """A run's horizontal length, in the `metre` of its bars: "legal" or "international"."""

    length: float
    metre: str


def with_bars(
    legs: Sequence[Leg],
    runs: Sequence[RunResult],
    convention: Convention,
    sheet: Worksheet,
    keep_legal_metres: bool = False,
) -> Measured | None:
    """Average the runs of each section and add them up, or report why that cannot be done."""
    place, sections = sheet.at("", "Runs"), by_pegs(runs)
    if (tiles := tiling(legs, sections, place)) is None:
        return None
    metres = {run.metre for run in runs}
    if keep_legal_metres and metres != {"legal"}:
        place.gap(
            "metre", "keep_legal_metres", "not all are in legal metres, so those cannot be kept."
        )
        return None
    log7 = convention.number(parts.LEGAL_METRE)
    step = {"legal": 0.0 if keep_legal_metres else from_log7(log7), "international": 0.0}
    used = {pegs: leg for leg, own in zip(legs, tiles, strict=True) for pegs in own}
    lengths = {
        pegs: [run.length * (1 + step[run.metre]) for run in sections[pegs]] for pegs in used
    }
    correction = 0.0
    for pegs, leg in used.items():
        as_measured = fmean(run.length for run in sections[pegs])
        allowed = STRAY_LIMIT * math.sqrt(2) * USUAL.of(as_measured)
        check_runs(pegs, lengths[pegs], allowed, place)
        correction += (fmean(lengths[pegs]) - as_measured) * leg.ratio
        place.show(
            f"section_{pegs[0]}",
            f"Section {pegs[0]}-{pegs[1]}",
            as_measured,
            "m",
            f"mean of {len(lengths[pegs])} runs",
            decimals=6,
        )
    if correction:
        formula = f"{log7:g} in the 7th decimal of the logarithm"
        place.show(
            "metre",
            "Legal to international metre",
            correction,
            "mm",
            formula,
            f"{parts.JORDAN}, §24",
            3,
        )
    accuracy = line.accuracy(list(lengths.values()))
    show_accuracy(accuracy, "accuracy", "Accuracy of one run", place)
    if accuracy.per_root_km < line.BEST_ACCURACY:
        message = (
            f"they agree to {accuracy.per_root_km / MILLIMETRE:.2f} mm/√km, better than bars can "
            f"be read, so {line.BEST_ACCURACY / MILLIMETRE:g} mm/√km is used. If one was entered "
            "twice, exclude the copy."
        )
        place.warn("agreement", "line", message)
    error = math.hypot(
        *(
            line.random_error(accuracy, fmean(own), len(own)) * used[pegs].ratio
            for pegs, own in lengths.items()
        )
    )
    measured = [
        sum(fmean(lengths[pegs]) for pegs in own) * leg.ratio
        for leg, own in zip(legs, tiles, strict=True)
    ]
    return Measured(
        "bars",
        measured,
        error,
        accuracy,
        metre="legal" if keep_legal_metres else "international",
        plumbing=plumbing_of_base(legs, runs),
    )
