"""From a baseline's marks, set-ups, evenings and transfers to its lengths."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import results_in_force, with_results_in_force
from campaigns.evaluation.weather import in_core, scaled
from campaigns.interferometry.evaluation.setups import check_corrections, pillars_of
from campaigns.interferometry.models import (
    Baseline,
    InterferometerObservation,
    Measured,
    Setup,
    Transfer,
    setups_key,
)
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.conventions import Convention
from reductions.interferometry import baseline as core
from reductions.interferometry.parts import TRANSFER_ERROR
from reductions.interferometry.pillars import Pillar, Span
from reductions.statistics import summarise
from reductions.steps import Level, Place
from reductions.units import HECTOPASCAL, MICROMETRE, MILLIMETRE, PRESSURE


def _date(protocol: Measured) -> str:
    return str(protocol.date or "undated")


def _read_evening(evening: Measured, values: Mapping[str, Any]) -> core.EveningResult:
    stages = {
        stage["far_mirror_m"]: core.StageResult(
            stage["excess_um"] * MICROMETRE,
            stage["centring_zero_mm"] * MILLIMETRE,
            stage["centring_far_mm"] * MILLIMETRE,
            stage["uncertainty_m"] or math.nan,
        )
        for stage in values["stages"]
        if stage["centred_excess_um"] is not None
    }
    return core.EveningResult(
        f"Evening of {_date(evening)}",
        values["weight"],
        stages,
        values["air_c"],
        scaled(values["pressure_hpa"], HECTOPASCAL),
        (values["gauge_uncertainty_um"] or 0) * MICROMETRE,
    )


def _read_transfer(transfer: Measured, values: Mapping[str, Any]) -> core.TransferResult:
    offset = core.Offset(
        _date(transfer),
        values["mirror_minus_mark_um"] * MICROMETRE,
        values["error_um"] * MICROMETRE,
        values["centring_mm"] * MILLIMETRE,
    )
    return core.TransferResult(str(transfer), values["mark"], values["mirror_m"], offset)


def _given_or_mean(given: float | None, measured: Iterable[float | None]) -> float | None:
    known = [value for value in measured if value is not None]
    return fmean(known) if given is None and known else given


@dataclass
class Part:
    """One set-up with the results in force of its evenings and transfers."""

    setup: Setup
    evenings: Sequence[core.EveningResult]
    transfers: Sequence[core.TransferResult]
    evaluation: Evaluation

    def __post_init__(self) -> None:
        self.pillars = pillars_of(self.setup)
        self.forward = -1 if self.setup.descending else 1
        self.place = self.evaluation.at("", f"Set-up {self.setup}")

    def nights(self, span: Span) -> list[core.Night]:
        return [night for evening in self.evenings if (night := evening.night(span))]

    def offsets(self, pillar: Pillar, mark: core.Mark) -> list[core.Offset]:
        wanted = (mark.name, pillar.position)
        return [one.offset for one in self.transfers if (one.mark, one.mirror) == wanted]

    def lies_under(self, mark: core.Mark, position: float) -> bool:
        return math.isclose(
            mark.station, self.setup.zero_station_m + self.forward * position, abs_tol=1e-6
        )

    def site(self, far: Pillar, joined: bool, place: Place) -> core.Site | None:
        """Gather what the length to a far mirror needs, or say what the set-up lacks."""
        setup, (zero, first, *_) = self.setup, self.pillars
        air = _given_or_mean(setup.mean_air_c, (evening.air for evening in self.evenings))
        pressure = _given_or_mean(
            in_core(setup.mean_pressure, PRESSURE[setup.pressure_unit]),
            (evening.pressure for evening in self.evenings),
        )
        needed = {
            "the thickness of the zero mirror": zero.thickness,
            "the coating of the zero mirror": zero.coating,
            f"the coating of the {first.position:g} m mirror": first.coating,
            f"the thickness of the {far.position:g} m mirror": far.thickness,
            f"the height of the {far.position:g} m mirror": far.height,
            "the height of the zero mirror above its mark": setup.zero_above_mark_m,
            "that mark's height above the common level": setup.mark_above_datum_m if joined else 0,
            "the mean air temperature": air,
            "the mean pressure": pressure,
        }
        if lacking := [what for what, value in needed.items() if value is None]:
            place.gap("setup", "", f"the set-up lacks {', '.join(lacking)}.")
            return None
        gauge = max((evening.gauge_uncertainty for evening in self.evenings), default=0)
        return core.Site(
            self.forward,
            first.position,
            gauge,
            (zero.coating or 0) + (first.coating or 0),
            setup.zero_above_mark_m or 0,
            setup.mark_above_datum_m or 0,
            air or 0,
            pressure or 0,
            setup.levelling_error_mm * MILLIMETRE,
        )

    def lengths(
        self, rows: Sequence[Sequence[core.Mark]], joined: bool, convention: Convention
    ) -> Iterator[tuple[core.Length, str]]:
        """Return the length from the zero mirror's mark to each other of its row, and its level."""
        zero, as_report = self.pillars[0], convention.choice(TRANSFER_ERROR) == "report"
        for far in self.pillars[2:]:
            pairs = [
                (start, end)
                for row in rows
                for start in row
                for end in row
                if self.lies_under(start, 0) and self.lies_under(end, far.position)
            ]
            if not pairs:
                continue
            span, key = Span(zero, far), f"{self.setup}.{far.position:g}"
            place = self.evaluation.at(key, f"{self.setup}, 0 to {far.position:g} m")
            nights, site = self.nights(span), self.site(far, joined, place)
            if not nights:
                place.gap(
                    "evenings",
                    "",
                    "no complete evening with centring readings reaches this mirror.",
                )
            if not nights or site is None:
                continue
            centres = core.mirror_centres(span, nights, site, convention, place)
            for marks in pairs:
                ends = []
                for pillar, mark in zip((zero, far), marks, strict=True):
                    if offsets := self.offsets(pillar, mark):
                        mean = core.mean_offset(
                            span, pillar, mark, offsets, self.forward, place, as_report
                        )
                        ends.append((mark, mean))
                    else:
                        place.warn(
                            "transfers",
                            "",
                            f"mark {mark.name} has no transfer, so its lengths are left out.",
                        )
                if len(ends) == 2 and math.isfinite(centres.error):
                    name = "-".join(mark.name for mark in sorted(marks, key=lambda m: m.station))
                    between = self.evaluation.at(name, f"Marks {name}")
                    length = core.between_marks(
                        centres, ends, far.height or 0, site, convention, between
                    )
                    yield length, f"the level of mark {marks[0].name}"

    def scatter(self) -> Iterator[dict[str, Any]]:
        """Return for each stage its evenings, and their plain mean."""
        for far in self.pillars[2:]:
            if nights := self.nights(Span(self.pillars[0], far)):
                found = summarise(np.array([night.centred for night in nights]) / MICROMETRE)
                yield {
                    "setup": self.setup.code,
                    "far_mirror_m": far.position,
                    "plain_mean_um": found.mean,
                    "error_um": optional(found.error_of_mean),
                    "evenings": [
                        {
                            "title": n.title,
                            "centred_excess_um": n.centred / MICROMETRE,
                            "weight": n.weight,
                        }
                        for n in nights
                    ],
                }


def _rows_of_marks(baseline: Baseline) -> list[list[core.Mark]]:
    rows = defaultdict(list)
    for _, row in filled(baseline.marks, "mark"):
        lateral = scaled(row["lateral_offset_mm"], MILLIMETRE) or 0
        rows[row.get("line", "")].append(core.Mark(row["mark"], float(row["station_m"]), lateral))
    return list(rows.values())


def _length_values(length: core.Length, level: str) -> dict[str, Any]:
    return {
        "from_mark": length.start.name,
        "to_mark": length.end.name,
        "length_m": length.value,
        "uncertainty_m": length.error,
        "level": level,
    }


def _evaluate(
    baseline: Baseline, parts: Sequence[Part], evaluation: Evaluation, convention: Convention
) -> None:
    rows = _rows_of_marks(baseline)
    for part in parts:
        for transfer in part.transfers:
            marks = (mark for row in rows for mark in row if mark.name == transfer.mark)
            if not any(part.lies_under(mark, transfer.mirror) for mark in marks):
                message = (
                    f"no mark {transfer.mark} lies under the {transfer.mirror:g} m mirror, so "
                    f"the transfer {transfer.title} is not used."
                )
                part.place.warn("transfers", "marks", message)
    direct: dict[tuple[core.Mark, core.Mark], tuple[core.Length, str]] = {}
    for part in parts:
        for length, level in part.lengths(rows, len(parts) > 1, convention):
            if direct.setdefault((length.start, length.end), (length, level))[0] is not length:
                message = (
                    f"another set-up measures marks {length.start.name}-{length.end.name} too. "
                    "Give each its own baseline."
                )
                part.place.gap("setup", "", message)
    lengths = list(direct.values())
    for row in rows:
        for chain in core.chains([length for length, _ in direct.values()], row):
            name = f"{chain[0].start.name}-{chain[-1].end.name}"
            lengths.append(
                (core.join(chain, evaluation.at(name, f"Marks {name}")), "the common level")
            )
    if evaluation.complete and not lengths:
        message = (
            "No length can be formed yet. It takes a set-up of this baseline with evenings, and "
            "transfers to the marks under its zero mirror and a far one."
        )
        evaluation.report(Level.GAP, "empty", "marks", message)
    listed = [_length_values(*length) for length in lengths]
    # The first of the longest, give or take the offsets of its marks.
    longest = max(
        lengths, key=lambda pair: pair[0].end.station - pair[0].start.station, default=None
    )
    evaluation.values = {
        "marks": longest and f"{longest[0].start.name}-{longest[0].end.name}",
        "length_m": longest and longest[0].value,
        "uncertainty_m": longest and longest[0].error,
        "lengths": listed,
        "stages": [stage for part in parts for stage in part.scatter()],
    }


def _by_setup(model: type[Measured], setups: Sequence[Setup]) -> dict[UUID, list[Measured]]:
    found = defaultdict(list)
    for protocol in with_results_in_force(model.objects.filter(setup__in=setups), "setup"):
        found[protocol.setup_id].append(protocol)
    return found


def evaluate(baselines: Sequence[Baseline], catalogue: Catalogue) -> list[Evaluation]:
    setups = list(Setup.objects.filter(baseline__in=baselines))
    evenings, transfers = (
        _by_setup(model, setups) for model in (InterferometerObservation, Transfer)
    )
    evaluations = []
    for baseline in baselines:
        evaluation, parts = Evaluation(), []
        evaluation.watch(setups_key(baseline.pk))
        for setup in (setup for setup in setups if setup.baseline_id == baseline.pk):
            evaluation.depends_on(setup, f"Set-up {setup}")
            evaluation.watch(setup.measurements_key)
            own_evenings = results_in_force(evenings[setup.pk], evaluation, _read_evening)
            own_transfers = results_in_force(transfers[setup.pk], evaluation, _read_transfer)
            if any(evening.air is not None for evening in own_evenings):
                check_corrections(setup, "", evaluation)
            parts.append(Part(setup, own_evenings, own_transfers, evaluation))
        _evaluate(
            baseline, parts, evaluation, catalogue.convention(catalogue.campaign_of(baseline))
        )
        evaluations.append(evaluation)
    return evaluations


def comparable(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values without the codes of the set-ups, which may be renamed."""
    return {**values, "stages": [stage | {"setup": None} for stage in values["stages"]]}
