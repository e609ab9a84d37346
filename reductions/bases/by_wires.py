"""A base's legs as its wires have measured them (Sigl and Herzog, §§5, 6). In metres."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from reductions.bases import line, parts
from reductions.bases.measured import Leg, Measured, Pegs, Stretch, by_pegs, show_accuracy, tiling
from reductions.statistics import weighted_mean
from reductions.steps import Place, Worksheet
from reductions.units import MILLIMETRE

SOURCE = f"{parts.SIGL}, §§5, 6"
# Wires of one base that differ by more than this have a wrong calibration or a blunder.
LIKELY_DEVIATION, LEAST_DEVIATION = 5e-6, 1 * MILLIMETRE


@dataclass(frozen=True)
class SectionResult(Stretch):
    """A section by one wire: its length less n·(nominal + excess), by pass and as their `total`.

    `excess` is that of the dated calibration with which it was reduced, if there was one.
    """

    title: str
    wire: Hashable
    nominal: float
    passes: Sequence[float]
    total: float
    sensitivity: float
    excess: float | None = None
    excess_uncertainty: float = math.nan
    squared_rises: tuple[float, float] | None = None


@dataclass(frozen=True)
class WireExcess:
    """The result of a wire's calibration. `shared` is its standard's relative uncertainty."""

    wire: Hashable
    excess: float
    uncertainty: float = math.nan
    shared: float = 0.0
    date: str | None = None


@dataclass(frozen=True)
class Use:
    """A calibration, and the epoch and the spans for which it holds."""

    calibration: WireExcess
    epoch: str
    pegs: range


@dataclass(frozen=True)
class BaseWire:
    """A wire of the base. Without a `weight` it has 1, or 2 if calibrated at two epochs."""

    name: str
    nominal: float
    weight: float | None = None


@dataclass(frozen=True)
class Wired:
    """One wire's way over the whole base."""

    name: str
    span: float
    legs: list[float]
    weight: float
    runs: list[list[float]]
    calibration_error: float
    uses: Sequence[Use]


@dataclass(frozen=True, kw_only=True)
class ByWires(Measured):
    """With each wire's own result, their weighted `mean`, and the round length of each leg."""

    wires: Sequence[Wired]
    mean: float
    nominals: Sequence[float]


def _excess(peg: int, uses: Sequence[Use]) -> list[float]:
    """Return λ at a span for each epoch that has one. Several runs of one epoch are averaged."""
    epochs = defaultdict(list)
    for use in uses:
        if peg in use.pegs:
            epochs[use.epoch].append(use.calibration.excess)
    return [fmean(excesses) for excesses in epochs.values()]


def _stretches(pegs: Sequence[int]) -> Iterator[str]:
    starts = [peg for peg in pegs if peg - 1 not in pegs]
    ends = [peg + 1 for peg in pegs if peg + 1 not in pegs]
    return (f"{start}-{end}" for start, end in zip(starts, ends, strict=True))


def _one_wire(
    wire: BaseWire,
    results: Sequence[SectionResult],
    uses: Sequence[Use],
    legs: Sequence[Leg],
    place: Place,
) -> Wired | None:
    sections = by_pegs(results)
    if (tiles := tiling(legs, sections, place)) is None:
        return None
    runs: dict[Pegs, list[float]] = defaultdict(list)
    bare, twice = set(), bool(uses)
    for pegs in (pegs for own in tiles for pegs in own):
        excesses = {peg: _excess(peg, uses) for peg in range(*pegs)}
        twice &= all(len(epochs) == 2 for epochs in excesses.values())
        for section in sections[pegs]:
            dated = section.excess or 0.0
            if uses or section.excess is None:
                bare |= {peg for peg, epochs in excesses.items() if not epochs}
            excess = fmean(fmean(epochs or [dated]) for epochs in excesses.values())
            fixed = (
                section.nominal + len(excesses) * excess + section.sensitivity * (excess - dated)
            )
            runs[pegs] += [fixed + total for total in section.passes]
    if bare:
        message = f"it has no calibration for the pegs {', '.join(_stretches(sorted(bare)))}."
        place.gap("calibration", "calibration_use", message)
        return None
    lengths = [
        sum(fmean(runs[pegs]) for pegs in own) * leg.ratio
        for leg, own in zip(legs, tiles, strict=True)
    ]
    stated = [use.calibration.uncertainty for use in uses] or [
        section.excess_uncertainty for section in results
    ]
    error = fmean(stated) * sum(lengths) / wire.nominal
    weight = (2 if twice else 1) if wire.weight is None else wire.weight
    return Wired(wire.name, wire.nominal, lengths, weight, list(runs.values()), error, uses)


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


def _compare(found: Sequence[Wired], mean: float, nominal: float, place: Place) -> None:
    totals = [sum(wired.legs) for wired in found]
    for wired, total in zip(found, totals, strict=True):
        label = f"Wire {wired.name}, over {nominal:g} m"
        formula = f"Σ(T + n·λ); weight {wired.weight:g}"
        place.show(f"wire_{wired.name}", label, total - nominal, "mm", formula, SOURCE, 3)
        if abs(off := total - np.median(totals)) > LEAST_DEVIATION + LIKELY_DEVIATION * mean:
            message = f"wire {wired.name} lies {off / MILLIMETRE:+.1f} mm off the others."
            place.warn("wire", "", f"{message} Check its calibrations.")


def with_wires(
    legs: Sequence[Leg],
    sections: Sequence[SectionResult],
    uses: Sequence[Use],
    wires: Mapping[Hashable, BaseWire],
    sheet: Worksheet,
) -> ByWires | None:
    """Add up each wire's sections and average the wires, or report why that cannot be done."""
    found = []
    for key, wire in sorted(wires.items(), key=lambda item: (len(item[1].name), item[1].name)):
        own = [section for section in sections if section.wire == key]
        own_uses = [use for use in uses if use.calibration.wire == key]
        place = sheet.at("", f"Wire {wire.name}")
        if wire.weight != 0 and (wired := _one_wire(wire, own, own_uses, legs, place)):
            found.append(wired)
    if not found:
        return None
    place, span = sheet.at("", "Wires"), found[0].span
    weights = np.array([wired.weight for wired in found])
    mean, error = weighted_mean(np.array([sum(wired.legs) for wired in found]), weights)
    means = np.average([wired.legs for wired in found], axis=0, weights=weights).tolist()
    nominals = [
        math.floor(length) if leg.triangle else (leg.pegs[1] - leg.pegs[0]) * span
        for leg, length in zip(legs, means, strict=True)
    ]
    _compare(found, mean, sum(nominals), place)
    unit_error, formula = error * math.sqrt(weights.sum()), "√(Σp·v²/(n − 1))"
    place.show("unit_error", "Error of a wire of weight 1", unit_error, "mm", formula, SOURCE)
    accuracy = line.accuracy([runs for wired in found for runs in wired.runs])
    show_accuracy(accuracy, "accuracy", "Accuracy of one pass, within a wire", place)
    shared = [use.calibration.shared for wired in found for use in wired.uses]
    levelling = {
        pegs: first.squared_rises[0] - first.squared_rises[1]
        for pegs, (first, *_) in by_pegs(sections).items()
        if first.squared_rises
    }
    return ByWires(
        "wires",
        means,
        error if len(found) > 1 else _error_of_one_wire(found[0], accuracy, place),
        accuracy,
        # A single wire's calibration error already holds the standard's.
        mean * fmean(shared) if shared and len(found) > 1 else 0.0,
        levelling,
        span,
        wires=found,
        mean=mean,
        nominals=nominals,
    )
