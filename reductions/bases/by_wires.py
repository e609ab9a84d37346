"""A base's legs as its wires have measured them (Sigl and Herzog, §§5, 6). In metres."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean

import numpy as np

from reductions.bases import line, parts
from reductions.bases.excesses import AtSpan, Errors, Use, WireExcess, at_span, by_laboratory
from reductions.bases.measured import Leg, Measured, Pegs, Stretch, by_pegs, show_accuracy, tiling
from reductions.bases.repeats import check_runs, plumbing_of_base
from reductions.bases.wires import DISCREPANCY
from reductions.statistics import combine, weighted_mean
from reductions.steps import Place, Worksheet
from reductions.units import MICROMETRE, MILLIMETRE

SOURCE = f"{parts.SIGL}, §§5, 6"
# Wires of one base that differ by more than this have a wrong calibration or a blunder.
LIKELY_DEVIATION, LEAST_DEVIATION = 5e-6, 1 * MILLIMETRE
# From so many wires on, their scatter can stand in for the errors that are not stated.
ENOUGH_WIRES = 5


@dataclass(frozen=True)
class SectionResult(Stretch):
    """A section by one wire: its length less n·(nominal + excess), by pass and as their `total`.

    `dated` is the calibration with which it was reduced, if there was one, and `later` the next.
    """

    title: str
    wire: Hashable
    nominal: float
    passes: Sequence[float]
    total: float
    sensitivity: float
    dated: WireExcess | None = None
    later: WireExcess | None = None
    squared_rises: tuple[float, float] | None = None

    @property
    def excess(self) -> float:
        return self.dated.excess if self.dated else 0.0


@dataclass(frozen=True)
class BaseWire:
    """A wire of the base. Without a `weight` it has 1, or 2 if calibrated at two epochs."""

    name: str
    nominal: float
    weight: float | None = None


@dataclass(frozen=True)
class Wired:
    """One wire's way over the whole base.

    `spans` says for how many of its lengths along the base each set of calibrations holds.
    """

    name: str
    span: float
    legs: list[float]
    weight: float
    runs: list[list[float]]
    spans: Mapping[AtSpan, float]
    uses: Sequence[Use]

    @cached_property
    def errors(self) -> Errors:
        return Errors.over([(one.errors(self.span), count) for one, count in self.spans.items()])

    @property
    def is_stated(self) -> bool:
        return all(math.isfinite(one.uncertainty) for span in self.spans for one, _ in span.shares)


@dataclass(frozen=True, kw_only=True)
class ByWires(Measured):
    """With each wire's own result, their weighted `mean`, and the round length of each leg."""

    wires: Sequence[Wired]
    mean: float
    nominals: Sequence[float]


def _calibrations(section: SectionResult, uses: Sequence[Use]) -> dict[int, AtSpan | None]:
    """Return those of each span: the base's own rows or, if it has none, the dated one."""
    if uses or section.dated is None:
        return {peg: at_span(peg, uses) for peg in range(*section.pegs)}
    return dict.fromkeys(range(*section.pegs), AtSpan(((section.dated,),), section.later))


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
    spans: dict[AtSpan, float] = defaultdict(float)
    bare: set[int] = set()
    for leg, pegs in ((leg, pegs) for leg, own in zip(legs, tiles, strict=True) for pegs in own):
        count, means = pegs[1] - pegs[0], []
        for section in sections[pegs]:
            found = _calibrations(section, uses)
            bare |= {peg for peg, span in found.items() if span is None}
            counted = Counter(filter(None, found.values()))
            excess = sum(span.excess * number for span, number in counted.items()) / count
            fixed = (
                section.nominal + count * excess + section.sensitivity * (excess - section.excess)
            )
            runs[pegs] += [fixed + total for total in section.passes]
            means.append(fixed + section.total)
            wire_lengths = means[-1] * leg.ratio / wire.nominal
            for span, number in counted.items():
                spans[span] += number / count * wire_lengths / len(sections[pegs])
        if not bare:
            check_runs(pegs, means, DISCREPANCY * math.sqrt(count), place)
    if bare:
        message = f"it has no calibration for the pegs {', '.join(_stretches(sorted(bare)))}."
        place.gap("calibration", "calibration_use", message)
        return None
    lengths = [
        sum(fmean(runs[pegs]) for pegs in own) * leg.ratio
        for leg, own in zip(legs, tiles, strict=True)
    ]
    if any(len(span.epochs) == 2 and not span.is_calibrated_twice for span in spans):
        message = "one calibration stands both before and after, and counts once. Remove a row."
        place.warn("calibration", "calibration_use", message)
    twice = all(span.is_calibrated_twice for span in spans)
    weight = (2 if twice else 1) if wire.weight is None else wire.weight
    return Wired(wire.name, wire.nominal, lengths, weight, list(runs.values()), spans, uses)


def _expected_error(wired: Wired, accuracy: line.Accuracy, place: Place) -> float:
    """Return the error of one wire's result, without what it shares with the others."""
    passes = math.hypot(*(line.random_error(accuracy, fmean(own), len(own)) for own in wired.runs))
    errors = wired.errors
    stated = "the larger of its own stated error and the scatter of its runs"
    unstated = "a calibration without an uncertainty counts as free of error"
    drift = "anywhere between its calibrations" if errors.drift else "none shows; taken as 0"
    for key, label, error, formula in (
        ("passes", "passes", passes, "accuracy·√(length/passes)"),
        ("calibration", "calibration", errors.own, stated if wired.is_stated else unstated),
        ("drift", "drift", errors.drift, drift),
    ):
        place.show(f"{key}_{wired.name}", f"Wire {wired.name}, {label}", error, "mm", formula)
    return float(combine(np.array([passes, errors.own, errors.drift])))


def _check_drift(found: Sequence[Wired], place: Place) -> None:
    drifted = []
    for wired in (wired for wired in found if wired.errors.spread > wired.errors.allowed):
        most = max(span.errors(wired.span).spread for span in wired.spans)
        drifted.append(
            f"{wired.name} by {most / MICROMETRE:.0f} µm "
            f"({wired.errors.spread / MILLIMETRE:.1f} mm over the base)"
        )
    if drifted:
        message = (
            f"the calibrations of a wire differ: {', '.join(drifted)}. The uncertainty allows for "
            "that drift. If you know when a wire changed, give each calibration its pegs."
        )
        place.warn("drift", "calibration_use", message)


def _check_few(found: Sequence[Wired], accuracy: line.Accuracy, place: Place) -> None:
    """Name the errors that neither a statement nor the scatter of so few wires accounts for."""
    few = "there is only one" if len(found) == 1 else f"there are only {len(found)}"
    if unstated := [wired.name for wired in found if not wired.is_stated]:
        message = (
            f"{few}, and the uncertainty leaves out that of the calibration of "
            f"{', '.join(unstated)}, which is not stated. Enter it with the calibration."
        )
        place.warn("one_wire" if len(found) == 1 else "few_wires", "", message)
    if len(found) > 1 and not accuracy.freedom:
        message = (
            f"{few}, and none has a second pass, so the uncertainty leaves out that of a pass."
        )
        place.warn("few_wires", "", f"{message} Add the passes back.")


def _error_of_mean(
    found: Sequence[Wired], scatter: float, accuracy: line.Accuracy, sheet: Worksheet
) -> float:
    """Return the larger of what the wires' own errors predict, and what their scatter shows."""
    place = sheet.at("", "Errors of the wires")
    errors = np.array([_expected_error(wired, accuracy, place) for wired in found])
    weights = np.array([wired.weight for wired in found])
    expected = float(np.linalg.norm(weights * errors) / weights.sum())
    place.show("expected_error", "Error of the mean, from these", expected, "mm", "√Σ(p·u)²/Σp")
    formula = "√(Σp·v²/((n − 1)·Σp))"
    place.show("scatter_error", "The same from the scatter", scatter, "mm", formula, SOURCE)
    if len(found) == 1 and not accuracy.freedom:
        return math.nan
    return float(np.fmax(expected, scatter))


def _shared_errors(found: Sequence[Wired]) -> tuple[float, float]:
    """Return the errors of the mean from the standard baseline and from the laboratories."""
    whole = sum(wired.weight for wired in found)
    laboratories: dict[str, float] = defaultdict(float)
    for wired in found:
        for name, error in by_laboratory(wired.spans).items():
            laboratories[name] += error * wired.weight / whole
    standard = sum(wired.errors.standard * wired.weight for wired in found) / whole
    return standard, math.hypot(*laboratories.values())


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
    _check_drift(found, place)
    if len(found) < ENOUGH_WIRES:
        _check_few(found, accuracy, place)
    standard, laboratories = _shared_errors(found)
    weighted = [one for one in sections if wires[one.wire].weight != 0]
    levelling = {
        pegs: first.squared_rises[0] - first.squared_rises[1]
        for pegs, (first, *_) in by_pegs(sections).items()
        if first.squared_rises
    }
    return ByWires(
        "wires",
        means,
        _error_of_mean(found, error, accuracy, sheet),
        accuracy,
        standard,
        levelling,
        span,
        plumbing=plumbing_of_base(legs, weighted),
        laboratories=laboratories,
        formula="the larger of what their own errors predict and what their scatter shows",
        wires=found,
        mean=mean,
        nominals=nominals,
    )
