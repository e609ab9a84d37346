"""A base's legs as its wires have measured them."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.bases.evaluation.measured import (
    Leg,
    Measured,
    Pegs,
    Values,
    by_pegs,
    show_accuracy,
    tiling,
)
from campaigns.bases.models import Base
from campaigns.evaluation import Evaluation
from campaigns.models import Instrument
from reductions.bases import line, parts
from reductions.statistics import weighted_mean
from reductions.steps import Place
from reductions.units import MICROMETRE, MILLIMETRE

# Wires of one base that part by more than this have a wrong calibration or a blunder.
LIKELY_DEVIATION, LEAST_DEVIATION = 5e-6, 1 * MILLIMETRE


@dataclass(frozen=True)
class Use:
    """A calibration's result, and the epoch and pegs for which it holds."""

    values: Values
    epoch: str
    pegs: range


@dataclass
class Wired:
    """One wire's way over the whole base."""

    wire: Instrument
    legs: list[float]
    weight: float
    runs: list[list[float]]
    calibration_error: float
    uses: Sequence[Use]


def _excess(peg: int, uses: Sequence[Use]) -> list[float]:
    """Give λ at a span for each epoch that has one. Several runs of one epoch are averaged."""
    epochs = defaultdict(list)
    for use in uses:
        if peg in use.pegs:
            epochs[use.epoch].append(use.values["excess_um"] * MICROMETRE)
    return [fmean(excesses) for excesses in epochs.values()]


def _stretches(pegs: Sequence[int]) -> Iterator[str]:
    starts = [peg for peg in pegs if peg - 1 not in pegs]
    ends = [peg + 1 for peg in pegs if peg + 1 not in pegs]
    return (f"{start}-{end}" for start, end in zip(starts, ends, strict=True))


def _one_wire(
    wire: Instrument,
    results: Sequence[Values],
    uses: Sequence[Use],
    legs: Sequence[Leg],
    evaluation: Evaluation,
) -> Wired | None:
    place, sections = evaluation.at("", f"Wire {wire.code}"), by_pegs(results)
    if (tiles := tiling(legs, sections, place)) is None:
        return None
    runs: dict[Pegs, list[float]] = defaultdict(list)
    bare, twice = set(), bool(uses)
    for pegs in (pegs for own in tiles for pegs in own):
        excesses = {peg: _excess(peg, uses) for peg in range(*pegs)}
        twice &= all(len(epochs) == 2 for epochs in excesses.values())
        for values in sections[pegs]:
            dated = (values["wire_excess_um"] or 0) * MICROMETRE
            bare |= {
                peg
                for peg, epochs in excesses.items()
                if not epochs and (uses or values["length_m"] is None)
            }
            excess = fmean(fmean(epochs or [dated]) for epochs in excesses.values())
            fixed = (
                values["nominal_m"]
                + len(excesses) * excess
                + values["sensitivity"] * (excess - dated)
            )
            runs[pegs] += [fixed + total * MILLIMETRE for total in values["passes_mm"]]
    if bare:
        place.gap(
            "calibration",
            "calibration_use",
            f"it has no calibration for the pegs {', '.join(_stretches(sorted(bare)))}.",
        )
        return None
    lengths = [
        sum(fmean(runs[pegs]) for pegs in own) * leg.ratio
        for leg, own in zip(legs, tiles, strict=True)
    ]
    stated = [use.values["uncertainty_um"] for use in uses] or [
        values["wire_uncertainty_um"] for values in results
    ]
    per_span = math.nan if None in stated else fmean(stated) * MICROMETRE
    error = per_span * sum(lengths) / wire.specification["nominal_length_m"]
    return Wired(wire, lengths, 2 if twice else 1, list(runs.values()), error, uses)


def _error_of_one_wire(wired: Wired, accuracy: line.Accuracy, place: Place) -> float:
    random = math.hypot(*(accuracy.of(fmean(runs), len(runs)) for runs in wired.runs))
    if math.isnan(wired.calibration_error):
        place.warn(
            "one_wire",
            "",
            "there is only one, and the uncertainty leaves out that of its calibration, "
            "which is not stated.",
        )
        return random
    return math.hypot(random, wired.calibration_error)


def _wire_values(wired: Wired, nominals: Sequence[float], mean: float) -> dict[str, Any]:
    excesses = [
        (length - nominal) / MILLIMETRE
        for length, nominal in zip(wired.legs, nominals, strict=True)
    ]
    dated = {
        (use.values["date"], use.values["excess_um"]) for use in wired.uses if use.values["date"]
    }
    return {
        "wire": wired.wire.code,
        "legs_mm": excesses,
        "sum_mm": sum(excesses),
        "weight": wired.weight,
        "deviation_mm": (sum(wired.legs) - mean) / MILLIMETRE,
        "calibrations": [{"date": date, "excess_um": excess} for date, excess in sorted(dated)],
    }


def with_wires(
    base: Base,
    legs: Sequence[Leg],
    sections: Sequence[Values],
    uses: Sequence[Use],
    wires: Mapping[UUID, Instrument],
    evaluation: Evaluation,
) -> Measured | None:
    weights = {UUID(row["wire"]): row["weight"] for row in base.wire_weights if row}
    found = []
    for wire in sorted(
        {wires[UUID(values["wire"])] for values in sections}, key=lambda w: (len(w.code), w.code)
    ):
        own = [values for values in sections if values["wire"] == str(wire.pk)]
        own_uses = [use for use in uses if use.values["wire"] == str(wire.pk)]
        if weights.get(wire.pk) != 0 and (
            wired := _one_wire(wire, own, own_uses, legs, evaluation)
        ):
            wired.weight = weights.get(wire.pk, wired.weight)
            found.append(wired)
    if not found:
        return None
    place, source = evaluation.at("", "Wires"), f"{parts.SIGL}, §§5, 6"
    totals, p = (
        np.array([sum(wired.legs) for wired in found]),
        np.array([wired.weight for wired in found]),
    )
    mean, error = weighted_mean(totals, p)
    means = np.average([wired.legs for wired in found], axis=0, weights=p).tolist()
    span = found[0].wire.specification["nominal_length_m"]
    nominals = [
        math.floor(m) if leg.triangle else (leg.pegs[1] - leg.pegs[0]) * span
        for leg, m in zip(legs, means, strict=True)
    ]
    for wired, total in zip(found, totals, strict=True):
        label = f"Wire {wired.wire.code}, over {sum(nominals):g} m"
        place.show(
            f"wire_{wired.wire.code}",
            label,
            total - sum(nominals),
            "mm",
            f"Σ(T + n·λ); weight {wired.weight:g}",
            source,
            3,
        )
        if abs(off := total - np.median(totals)) > LEAST_DEVIATION + LIKELY_DEVIATION * mean:
            place.warn(
                "wire",
                "",
                f"wire {wired.wire.code} lies {off / MILLIMETRE:+.1f} mm off the others. "
                "Check its calibrations.",
            )
    place.show(
        "unit_error",
        "Error of a wire of weight 1",
        error * math.sqrt(p.sum()),
        "mm",
        "√(Σp·v²/(n − 1))",
        source,
    )
    accuracy = line.accuracy([runs for wired in found for runs in wired.runs])
    show_accuracy(accuracy, "accuracy", "Accuracy of one pass, within a wire", place)
    shared = [
        use.values["standard_relative_uncertainty"] or 0 for wired in found for use in wired.uses
    ]
    levelling = {
        pegs: values["sum_h2_m2"][0] - values["sum_h2_m2"][1]
        for pegs, (values, *_) in by_pegs(sections).items()
        if values["sum_h2_m2"]
    }
    wire_values = [_wire_values(wired, nominals, mean) for wired in found]
    return Measured(
        means,
        error if len(found) > 1 else _error_of_one_wire(found[0], accuracy, place),
        accuracy,
        # A single wire's calibration error already holds the standard's.
        mean * fmean(shared) if shared and len(found) > 1 else 0.0,
        levelling,
        values={
            "span_m": span,
            "legs": [
                {"pegs": leg.name, "nominal_m": nominal}
                for leg, nominal in zip(legs, nominals, strict=True)
            ],
            "wires": wire_values,
            "calibrated_wires": [
                values["wire"] for values in wire_values if values["calibrations"]
            ],
        },
    )
