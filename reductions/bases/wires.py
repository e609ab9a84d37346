"""One section with one wire, and a wire's calibration in the laboratory and in the field."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reductions.bases import line, parts
from reductions.bases.catenary import Wire, span_correction
from reductions.conventions import Convention
from reductions.steps import Place, Worksheet
from reductions.units import MILLIMETRE

SOURCE = f"{parts.SIGL}, §§2, 3"
# Within one span's readings; and between two passes, times the root of the number of spans.
SCATTER, DISCREPANCY = 0.3 * MILLIMETRE, 0.4 * MILLIMETRE
ONE_SPAN_DISCREPANCY = 0.6 * MILLIMETRE
BETWEEN_LEVELLINGS = 3 * MILLIMETRE
# The series were compared with the exact catenary up to this share of the span.
STEEPEST_FOR_SERIES = 3 / 24


@dataclass(frozen=True)
class Span:
    """Front minus rear for each pair of readings, and the growth of the wire with its warmth."""

    row: int
    differences: Sequence[float]
    thermal: float


@dataclass(frozen=True)
class Pass:
    """Its spans by their lower pegs, or else the `given` sum of readings and thermal terms."""

    row: int
    direction: str
    spans: Mapping[int, Span]
    given: float | None = None

    @property
    def title(self) -> str:
        return f"Pass {self.row + 1}, {self.direction}"


@dataclass(frozen=True)
class Section:
    """`rises` has the levellings of each span and `offsets` the sideways offset of each peg.

    `k1` and `k2` stand in for them where only the sums are known.
    """

    first_peg: int
    count: int
    passes: Sequence[Pass]
    rises: Mapping[int, Sequence[float]]
    offsets: Sequence[float]
    plumbing: Sequence[Sequence[float]]
    k1: float | None = None
    k2: float | None = None

    @property
    def pegs(self) -> range:
        return range(self.first_peg, self.first_peg + self.count)


@dataclass(frozen=True)
class Sums:
    """T, the section less n·(nominal + excess), for each pass.

    K1 depends on the wire's excess: T grows by `sensitivity` times any change of that.
    """

    passes: Sequence[float]
    sensitivity: float
    squared_rises: tuple[float, float] | None

    @property
    def mean(self) -> float:
        return float(np.mean(self.passes)) if self.passes else math.nan


def _listed(pegs: Sequence[int]) -> str:
    names = ", ".join(f"{peg}-{peg + 1}" for peg in pegs[:4])
    return (
        f"span {names}"
        if len(pegs) == 1
        else f"spans {names}" + (f" and {len(pegs) - 4} more" if len(pegs) > 4 else "")
    )


def _check_readings(run: Pass, place: Place) -> None:
    for peg, span in run.spans.items():
        if (scatter := float(np.ptp(span.differences))) > SCATTER + 1e-9:
            message = (
                f"the readings of {_listed([peg])} scatter by {scatter / MILLIMETRE:.1f} mm. "
                "Read it again."
            )
            place.warn("scatter", f"spans.{span.row}.front_mm", message)


def _check_spans_against(run: Pass, first: Pass, place: Place) -> None:
    for peg in sorted(run.spans.keys() & first.spans.keys()):
        one, other = (
            np.mean(p.spans[peg].differences) + p.spans[peg].thermal for p in (run, first)
        )
        if abs(one - other) > ONE_SPAN_DISCREPANCY:
            message = (
                f"{_listed([peg])} disagrees with the {first.direction} pass by "
                f"{abs(one - other) / MILLIMETRE:.2f} mm."
            )
            place.warn("discrepancy", f"spans.{run.spans[peg].row}.front_mm", message)


def _check_levelling(section: Section, convention: Convention, wire: Wire, place: Place) -> None:
    for peg, rises in section.rises.items():
        if (span := float(np.ptp(rises))) > BETWEEN_LEVELLINGS:
            place.warn(
                "levelling",
                "levelling",
                f"the levellings of {_listed([peg])} differ by {span / MILLIMETRE:.0f} mm.",
            )
    steep = [
        peg
        for peg, rises in section.rises.items()
        if abs(np.mean(rises)) > STEEPEST_FOR_SERIES * wire.nominal
    ]
    if steep and convention.choice(parts.SPAN_FORMULA) != "exact":
        place.warn(
            "steep",
            "levelling",
            f"{_listed(steep)}: too steep for this convention's series. Use the exact catenary.",
        )


def _sum_of(
    run: Pass, section: Section, wire: Wire, excess: float, convention: Convention, place: Place
) -> tuple[float, float]:
    """Return a pass's sum of readings and thermal terms, and its K1; NaN for what is missing."""
    if run.given is None and (missing := [peg for peg in section.pegs if peg not in run.spans]):
        place.gap("span", "spans", f"no readings for {_listed(missing)}.")
        return math.nan, math.nan
    if run.given is None:
        readings = np.array([np.mean(run.spans[peg].differences) for peg in section.pegs])
        thermal = sum(span.thermal for span in run.spans.values())
        place.show(
            "readings", "Readings Σσ", readings.sum(), "mm", "Σ mean of front − rear", SOURCE, 3
        )
        place.show(
            "thermal",
            "Temperature Σr_t",
            thermal,
            "mm",
            "Σ α·nominal·(t − reference)",
            "The wire's data",
            3,
        )
        total = float(readings.sum()) + thermal
    else:
        total, readings = run.given, np.full(section.count, run.given / section.count)
        place.show(
            "readings",
            "Readings and temperature Σ(σ + r_t)",
            total,
            "mm",
            "as entered",
            "Protocol",
            3,
        )
    if section.k1 is not None:
        return total, section.k1
    if len(section.rises) < section.count:
        return total, math.nan
    rises = np.array([np.mean(section.rises[peg]) for peg in section.pegs])
    corrections = span_correction(wire, rises, readings, excess, convention)
    title = parts.SPAN_FORMULA.choices[convention.choice(parts.SPAN_FORMULA)]
    for peg, rise, reading, correction in zip(
        section.pegs, rises, readings, corrections, strict=True
    ):
        formula = f"h = {rise:.4f} m, σ = {reading / MILLIMETRE:.2f} mm"
        place.show(f"k1_{peg}", f"K1 of {_listed([peg])}", correction, "mm", formula, title, 4)
    return total, float(corrections.sum())


def reduce_section(
    section: Section, wire: Wire, excess: float, convention: Convention, sheet: Worksheet
) -> Sums:
    """Return T = Σ(σ + r_t) + K1 + K2 + K3 for each whole pass. Forward and back have one sign."""
    whole = sheet.at("", f"Pegs {section.first_peg} to {section.pegs.stop}")
    _check_levelling(section, convention, wire, whole)
    if section.k1 is None and (
        missing := [peg for peg in section.pegs if peg not in section.rises]
    ):
        whole.gap("levelling", "levelling", f"no height difference for {_listed(missing)}.")
    k2 = section.k2
    if k2 is None:
        k2 = (
            line.alignment(np.array(section.offsets), np.full(section.count, wire.nominal))
            if section.offsets
            else 0.0
        )
    formula = "−Σ(difference of offsets)²/(2·span)" if section.offsets else line.NOT_GIVEN
    formula = formula if section.k2 is None else "as entered"
    whole.show("k2", "Alignment K2", k2, "mm", formula, SOURCE, 3)
    k3 = line.plumbing(section.plumbing, whole)

    totals: list[tuple[Pass, float]] = []
    for run in section.passes:
        place = sheet.at(f"passes.{run.row}", run.title)
        _check_readings(run, place)
        _check_spans_against(run, section.passes[0], place)
        readings, k1 = _sum_of(run, section, wire, excess, convention, place)
        place.show(
            "k1",
            "Slope, sag and stretch K1",
            k1,
            "mm",
            "sum" if section.k1 is None else "as entered",
            SOURCE,
            3,
        )
        total = readings + k1 + k2 + k3
        place.show("total", "T", total, "mm", "Σ(σ + r_t) + K1 + K2 + K3", SOURCE, 3)
        if math.isfinite(total):
            for other, earlier in totals:
                if abs(total - earlier) > (allowed := DISCREPANCY * math.sqrt(section.count)):
                    place.warn(
                        "discrepancy",
                        "",
                        f"it disagrees with pass {other.row + 1} ({other.direction}) by "
                        f"{abs(total - earlier) / MILLIMETRE:.2f} mm, where "
                        f"{allowed / MILLIMETRE:.2f} mm would be usual.",
                    )
            totals.append((run, total))
    levelled = list(section.rises.values()) if section.k1 is None else []
    sensitivity = sum(float(np.mean(rises)) ** 2 for rises in levelled) / (2 * wire.nominal**2)
    twice = levelled and all(len(rises) > 1 for rises in levelled)
    squares = (
        (sum(r[0] ** 2 for r in levelled), sum(r[1] ** 2 for r in levelled)) if twice else None
    )
    return Sums([total for _, total in totals], sensitivity, squares)


@dataclass(frozen=True)
class Certificate:
    """A laboratory's excess, and the weights (kg) and gravities there and in the field."""

    excess: float
    weight: float
    field_weight: float
    gravity: float
    field_gravity: float
    thermal: float


def laboratory_excess(certificate: Certificate, wire: Wire, place: Place) -> float:
    """Bring a certificate to the field (§4.1). Gravity changes the stretch, but not the sag."""
    source = f"{parts.SIGL}, §4.1"
    weight = (wire.sag_per_weight + wire.stretch_per_weight) * (
        certificate.field_weight - certificate.weight
    )
    gravity = (
        wire.stretch_per_weight
        * certificate.weight
        * (certificate.field_gravity / certificate.gravity - 1)
    )
    excess = certificate.excess + weight + gravity + certificate.thermal
    place.show("certificate", "Certificate", certificate.excess, "µm", "as entered", "Protocol", 1)
    place.show(
        "weight",
        "Weight",
        weight,
        "µm",
        "(s³/(12·c²·P) + s/(E·Q))·(field − laboratory weight)",
        source,
        1,
    )
    place.show(
        "gravity",
        "Gravity",
        gravity,
        "µm",
        "s/(E·Q)·weight·(g_field/g_lab − 1)",
        f"{source}; inferred",
        1,
    )
    place.show(
        "thermal",
        "To the reference temperature",
        certificate.thermal,
        "µm",
        "as entered, or α·s·(reference − t)",
        source,
        1,
    )
    place.show("excess", "Excess of the wire λ", excess, "µm", "sum of the above", source, 1)
    return excess


def field_excess(
    standard: float, count: int, nominal: float, total: float, sensitivity: float
) -> float:
    """Solve standard = n·(nominal + λ) + T for λ (§4.2), where T was formed with λ = 0."""
    return (standard - count * nominal - total) / (count + sensitivity)
