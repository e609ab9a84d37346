"""A base's legs as its bars have measured them."""

import math
from collections.abc import Sequence
from statistics import fmean

from campaigns.bases.evaluation.measured import (
    Leg,
    Measured,
    Values,
    by_pegs,
    show_accuracy,
    tiling,
)
from campaigns.bases.models import Base
from campaigns.evaluation import Evaluation
from reductions.bases import line, parts
from reductions.conventions import Convention
from reductions.units import from_log7


def with_bars(
    base: Base,
    legs: Sequence[Leg],
    runs: Sequence[Values],
    convention: Convention,
    evaluation: Evaluation,
) -> Measured | None:
    place, sections = evaluation.at("", "Runs"), by_pegs(runs)
    if (tiles := tiling(legs, sections, place)) is None:
        return None
    metres = {run["metre"] for run in runs}
    if base.keep_legal_metres and metres != {"legal"}:
        place.gap(
            "metre", "keep_legal_metres", "not all are in legal metres, so those cannot be kept."
        )
        return None
    log7 = convention.number(parts.LEGAL_METRE)
    step = {"legal": 0.0 if base.keep_legal_metres else from_log7(log7), "international": 0.0}
    used = {pegs: leg for leg, own in zip(legs, tiles, strict=True) for pegs in own}
    lengths = {
        pegs: [run["length_m"] * (1 + step[run["metre"]]) for run in sections[pegs]]
        for pegs in used
    }
    correction = 0.0
    for pegs, leg in used.items():
        as_measured = fmean(run["length_m"] for run in sections[pegs])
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
    error = math.hypot(
        *(accuracy.of(fmean(own), len(own)) * used[pegs].ratio for pegs, own in lengths.items())
    )
    measured = [
        sum(fmean(lengths[pegs]) for pegs in own) * leg.ratio
        for leg, own in zip(legs, tiles, strict=True)
    ]
    return Measured(
        measured, error, accuracy, metre="legal" if base.keep_legal_metres else "international"
    )
