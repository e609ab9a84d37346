"""From a stored run of bars to its length, in the metre of its bars."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.bases.evaluation.plumbing import plumbing_of, plumbing_values, read_plumbing_error
from campaigns.bases.instruments import bessel_bar_of, plain_bar_of, wedge_scale_of
from campaigns.bases.models import READING_UNITS, RUN_UNITS, BarRun, Stretch
from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.formats.values import seconds_with_decimal_minutes
from campaigns.models import Instrument
from campaigns.models.prefetch import Catalogue
from reductions.bases import bars, line, parts
from reductions.bases.by_bars import RunResult
from reductions.steps import Level, Place
from reductions.units import DEGREE, MILLIMETRE, OLD_LENGTH, TEMPERATURE

DAY = 86_400
LIKELY_TEMPERATURE = (-20, 50)
# Wedges and microscopes bridge a few millimetres.
WIDEST_GAP = 0.05
# The prototypes of the international metre were handed out in this year.
INTERNATIONAL_SINCE = 1889
SCHREIBERS_TERMS = {"curvature_per_line", "lag_h", "lag_squared_h2_per_line"}


@dataclass(frozen=True)
class Placement:
    row: Mapping[str, Any]
    bar: Instrument
    calibration: Mapping[str, Any]
    place: Place

    @property
    def bessel(self) -> bool:
        return self.bar.kind == "bessel_bar"

    @property
    def stated_metre(self) -> str:
        return str(self.calibration.get("metre") or self.bar.specification.get("metre", ""))

    @property
    def metre(self) -> str:
        return self.stated_metre or ("legal" if self.bessel else "international")


def _placements(stored: BarRun, catalogue: Catalogue, evaluation: Evaluation) -> list[Placement]:
    found = []
    for number, row in enumerate(stored.placements):
        place = evaluation.at(f"placements.{number}", f"Bar {number + 1}")
        if "bar" not in row:
            place.gap("bar", "bar", "say which bar lay here.")
            continue
        bar = catalogue.get(Instrument, UUID(row["bar"]))
        placement = Placement(
            row, bar, evaluation.calibration(catalogue, bar.pk, stored.date, "placements"), place
        )
        if not placement.calibration:
            evaluation.report(
                Level.GAP, "bar", "placements", f"{bar} has no calibration for this date."
            )
        # The last bar ends at the mark, and needs no gap.
        for name in ("wedge" if placement.bessel else "temperature", "tilt_deg", "gap"):
            if name not in row and (name != "gap" or number + 1 < len(stored.placements)):
                place.gap(
                    "bar",
                    name,
                    f"the {name.removesuffix('_deg')} is missing. Type 0 if it is zero.",
                )
        found.append(placement)
    return found


def _rates(placements: Sequence[Placement], unit: float) -> dict[str, float]:
    """Return dk/dt by the path of each placement whose bar has a lag in its equation."""
    lagging = defaultdict(list)
    for placement in placements:
        if placement.calibration.get("lag_h") or placement.calibration.get(
            "lag_squared_h2_per_line"
        ):
            lagging[placement.bar.pk].append(placement)
    found: dict[str, float] = {}
    for own in lagging.values():
        timed = [seconds_with_decimal_minutes(p.row["time"]) for p in own if "time" in p.row]
        times = np.unwrap(timed, period=DAY).tolist()
        if len(times) < max(2, len(own)) or min(np.diff(times)) <= 0:
            own[0].place.gap(
                "lag",
                "time",
                f"the lag of {own[0].bar} needs at least two placements, all with rising times.",
            )
        else:
            rates = bars.rates(times, [p.row["wedge"] * unit for p in own])
            found |= {p.place.path: float(rate) for p, rate in zip(own, rates, strict=True)}
    return found


def _span(placement: Placement, rate: float, stored: BarRun) -> float:
    row, place, unit = placement.row, placement.place, READING_UNITS[stored.reading_unit]
    if placement.bessel:
        wedge, scale = unit.to_core(row["wedge"]), wedge_scale_of(placement.calibration)
        length = bessel_bar_of(placement.calibration).length_at(wedge, rate)
        temperature = scale.temperature(wedge) if scale else math.nan
        formula = "L − (k − k₀)·m − (k − k₀)²·q + α·h + α²·h₂ + gap"
    else:
        temperature = TEMPERATURE[stored.temperature_unit].to_core(row["temperature"])
        length, formula = (
            plain_bar_of(placement.calibration).length_at(temperature),
            "L₀·(1 + α·t + β·t²) + microscopes",
        )
    gap = unit.to_core(sum(readings := row.get("gap", ())))
    if len(readings) > 1:
        formula += f" ({' + '.join(f'{reading:g}' for reading in readings)} {unit.symbol})"
    if temperature < LIKELY_TEMPERATURE[0] or temperature > LIKELY_TEMPERATURE[1]:
        place.warn(
            "temperature",
            "",
            f"it would be at {temperature:.0f} °C. Check the reading and its unit.",
        )
    if max(abs(gap), unit.to_core(row.get("wedge", 0))) > WIDEST_GAP:
        place.warn(
            "gap",
            "gap",
            "a gap or wedge of over 50 mm is unlikely. Check the unit of the readings.",
        )
    section = Place(place.sheet, place.path, "Bar by bar")
    warmth = "" if math.isnan(temperature) else f" at {temperature:.1f} °C"
    section.show(
        "span",
        f"{place.title} ({placement.bar.code}{warmth})",
        length + gap,
        "m",
        formula,
        parts.JORDAN,
        7,
    )
    return length + gap


def _check_gaps(placements: Sequence[Placement], stored: BarRun) -> None:
    """A gap's values are added, unlike those of every other cell. A repeat there counts twice."""
    crowded = [p for p in placements if len(p.row.get("gap", ())) > (1 if p.bessel else 2)]
    if crowded:
        first, unit = crowded[0], READING_UNITS[stored.reading_unit]
        readings, others = first.row["gap"], ", ".join(p.place.title for p in crowded[1:9])
        message = (
            f"the readings {' and '.join(f'{one:g}' for one in readings)} in its gap are added, to "
            f"{unit.to_core(sum(readings)) / MILLIMETRE:.2f} mm. If they are repeats, type their "
            "mean; if they are parts of the gap, type their sum."
        )
        if others:
            message += f" The same holds for {others.lower()}{' and more' if crowded[9:] else ''}."
        first.place.warn("gap_readings", "gap", message)


def _check_assumptions(placements: Sequence[Placement], stored: BarRun, place: Place) -> None:
    """Warn where what holds for Bessel's own bars is assumed for bars that look younger."""
    bessel = [placement for placement in placements if placement.bessel]
    modern = stored.reading_unit != "line" or (
        stored.date is not None and stored.date.year >= INTERNATIONAL_SINCE
    )
    if modern and (unstated := sorted({p.bar.code for p in bessel if not p.stated_metre})):
        message = (
            f"the lines of {', '.join(unstated)} are taken as those of the legal metre, which a "
            "base lengthens by 13.4 ppm. Choose the metre in each bar's data."
        )
        place.warn("metre", "placements", message)
    if uncentred := sorted(
        {
            p.bar.code
            for p in bessel
            if p.calibration.keys() & SCHREIBERS_TERMS and "centre_line" not in p.calibration
        }
    ):
        message = (
            f"the calibration of {', '.join(uncentred)} has Schreiber's terms but no k₀, so 0 is "
            "taken where he has 1.4 lines. Enter k₀ there."
        )
        place.warn("centre", "placements", message)


def _show_metals(placements: Sequence[Placement], place: Place) -> None:
    for p in {placement.bar.pk: placement for placement in placements}.values():
        if p.bessel and (scale := wedge_scale_of(p.calibration)):
            _, *coefficients = scale.metals(bessel_bar_of(p.calibration))
            for metal, value in zip(("iron", "zinc"), coefficients, strict=True):
                place.show(
                    f"{metal}_{p.bar.code}",
                    f"Expansion of {p.bar.code}'s {metal}, per K",
                    value,
                    "ppm",
                    "from m and the fall of k",
                    parts.JORDAN,
                    3,
                )


def _from_bars(
    stored: BarRun, catalogue: Catalogue, evaluation: Evaluation
) -> tuple[float, bool, str]:
    """Return the length, whether it is in legal metres, and how that is known."""
    placements, place = _placements(stored, catalogue, evaluation), evaluation.at("", "The run")
    metres = {p.metre == "legal" for p in placements}
    plumbing = plumbing_of(stored, evaluation)
    _check_gaps(placements, stored)
    _check_assumptions(placements, stored, place)
    if len(metres) > 1:
        place.gap(
            "metre",
            "placements",
            "its bars are calibrated in different metres. Make a run of each.",
        )
    offsets = [p.row["offset_mm"] for p in placements if "offset_mm" in p.row]
    if 0 < len(offsets) < len(placements):
        place.gap("alignment", "placements", "give every bar its offset from the line, or none.")
    rates = (
        _rates(placements, READING_UNITS[stored.reading_unit].factor) if evaluation.complete else {}
    )
    if not evaluation.complete:
        return math.nan, False, ""
    spans = np.array([_span(p, rates.get(p.place.path, 0.0), stored) for p in placements])
    sideways = np.array(
        [stored.first_offset_mm or 0, *offsets] if offsets else [0] * (len(spans) + 1)
    )
    if offsets and stored.first_offset_mm is None:
        place.show("first_offset", "Start off the line", 0, "mm", line.NOT_GIVEN)
    tilts = np.array([p.row["tilt_deg"] for p in placements]) * DEGREE
    length = bars.reduce_run(spans, tilts, sideways * MILLIMETRE, plumbing, place)
    if wedged := sum(placement.bessel for placement in placements):
        place.show(
            "wedge_error",
            "Error from reading the wedges alone",
            bars.wedge_error(wedged),
            "mm",
            "√(n·((0.0018/2)² + 0.0023²)) lines",
            parts.JORDAN,
            4,
        )
    _show_metals(placements, place)
    stated = all(placement.stated_metre for placement in placements)
    return length, metres.pop(), "" if stated else "the metre is assumed, as a bar states none"


@one_by_one
def evaluate(stored: BarRun, catalogue: Catalogue) -> Evaluation:
    evaluation = Evaluation()
    evaluation.check_clock(stored)
    place, length, legal, remark = evaluation.at("", "The run"), math.nan, False, ""
    if (stored.length is None) == (not stored.placements):
        place.gap("run", "length", "give either its bars or its length.")
    elif stored.length is None:
        length, legal, remark = _from_bars(stored, catalogue, evaluation)
    else:
        unit = RUN_UNITS[stored.length_unit]
        place.show(
            "given",
            f"{stored.length:.12g} {unit.symbol}",
            unit.to_core(stored.length),
            "m",
            f"1 = {unit.factor:.9f} m",
            "Protocol",
            7,
        )
        length = unit.to_core(stored.length) + line.plumbing(plumbing_of(stored, evaluation), place)
        legal = stored.legal_metres or stored.length_unit in OLD_LENGTH
    if length <= 0:
        place.report(
            Level.ERROR,
            "run",
            "plumbing",
            "its gaps and plumbing leave no length. Check their units.",
        )
    metre = "legal" if legal else "international"
    place.show("length", f"Horizontal length, in {metre} metres", length, "m", remark, decimals=7)
    evaluation.values = plumbing_values(stored) | {
        "length_m": optional(length),
        "metre": metre if evaluation.complete else None,
        "from_peg": stored.from_peg,
        "to_peg": stored.to_peg,
    }
    return evaluation


def read_result(run: Stretch, values: Mapping[str, Any]) -> RunResult:
    return RunResult(
        (values["from_peg"], values["to_peg"]),
        values["length_m"],
        values["metre"],
        plumbing_error=read_plumbing_error(values),
    )
