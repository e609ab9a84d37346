"""From a base's measured legs to its length at sea level."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from campaigns.bases import grids
from campaigns.bases.evaluation import bar_runs, dated, sections, strays, wire_calibrations
from campaigns.bases.models import (
    BarRun,
    Base,
    Stretch,
    WireCalibration,
    WireSection,
    line_key,
    lines_key,
)
from campaigns.evaluation import Evaluation, optional, or_nan
from campaigns.evaluation.citations import result_in_force, results_in_force, with_results_in_force
from campaigns.evaluation.earth import course_between, earth_radius
from campaigns.evaluation.heights import geoid_height
from campaigns.evaluation.weather import scaled
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import UNSTATED_ACCURACY_M
from campaigns.results.sides import side_key
from reductions.bases import base as core
from reductions.bases import traverse
from reductions.bases.budget import StatedErrors, uncertainty_of
from reductions.bases.by_bars import with_bars
from reductions.bases.by_wires import BaseWire, ByWires, SectionResult, Wired, with_wires
from reductions.bases.excesses import Use
from reductions.bases.measured import Leg, Measured
from reductions.steps import Level, Place
from reductions.units import CENTESIMAL_SECOND, GON, MICROMETRE, MILLIMETRE, PPM

NO_RESULT = dict.fromkeys(
    (
        "length_m",
        "uncertainty_m",
        "at_height_m",
        "ellipsoidal_distance_m",
        "accuracy_mm_per_root_km",
        "metre",
    )
)


def _leg(row: Mapping[str, Any]) -> Leg:
    triangle, rises = None, row.get("sum_h2_m2", ())
    if not row.keys().isdisjoint(("alpha_gon", "gamma_gon", "ratio")):
        alpha, gamma = (row.get(name, math.nan) * GON for name in ("alpha_gon", "gamma_gon"))
        side_error = row.get("side_error_mm", 0) * MILLIMETRE
        triangle = traverse.Triangle(alpha, gamma, row.get("ratio"), side_error)
    return Leg(
        (int(row["from_peg"]), int(row["to_peg"])),
        triangle,
        scaled(row.get("angle_gon"), GON),
        scaled(row.get("traverse_angle_gon"), GON),
        scaled(row.get("angle_error_cc"), CENTESIMAL_SECOND),
        (rises[0], rises[1]) if len(rises) > 1 else None,
    )


def _legs(base: Base, stretches: Sequence[Stretch], place: Place) -> Iterator[Leg]:
    if not any(base.legs):
        # Excluded and incomplete sections count here, or the base would just end earlier.
        yield Leg((min(s.from_peg for s in stretches), max(s.to_peg for s in stretches)))
    reached = None
    for number, leg in ((number, _leg(row)) for number, row in enumerate(base.legs) if row):
        if leg.triangle and not leg.triangle.is_possible:
            message = f"leg {number + 1} needs α and γ, under 200 gon together, or their ratio."
            place.gap("triangle", f"legs.{number}.gamma_gon", message)
        elif not leg.triangle and reached not in (None, leg.pegs[0]):
            message = f"no leg covers the pegs {reached}-{leg.pegs[0]}."
            place.gap("legs", f"legs.{number}.from_peg", message)
        # The pegs of a triangle's measured side are off the line, so any number may follow them.
        reached = None if leg.triangle else leg.pegs[1]
        yield leg


def _geoid(base: Base, ends: Sequence[Station], catalogue: Catalogue) -> float | None:
    known = [height for end in ends if (height := geoid_height(end, catalogue)) is not None]
    return sum(known) / 2 if len(known) == 2 else catalogue.campaign_of(base).geoid_height_m


def _stated_errors(base: Base) -> StatedErrors:
    return StatedErrors(
        scaled(base.misclosure_cc, CENTESIMAL_SECOND),
        scaled(base.triangle_angle_error_cc, CENTESIMAL_SECOND),
        scaled(base.alignment_error_mm, MILLIMETRE),
        scaled(base.systematic_ppm, PPM),
    )


def _one_wire_values(wired: Wired, measured: ByWires) -> dict[str, Any]:
    pairs = zip(wired.legs, measured.nominals, strict=True)
    excesses = [(length - nominal) / MILLIMETRE for length, nominal in pairs]
    used = (use.calibration for use in wired.uses)
    points = {(one.date, one.excess / MICROMETRE) for one in used if one.date}
    return {
        "wire": wired.name,
        "legs_mm": excesses,
        "sum_mm": sum(excesses),
        "weight": wired.weight,
        "deviation_mm": (sum(wired.legs) - measured.mean) / MILLIMETRE,
        "calibrations": [{"date": date, "excess_um": excess} for date, excess in sorted(points)],
    }


def _wire_values(legs: Sequence[Leg], measured: ByWires) -> dict[str, Any]:
    wires = [_one_wire_values(wired, measured) for wired in measured.wires]
    pairs = zip(legs, measured.nominals, strict=True)
    return {
        "span_m": measured.span,
        "legs": [{"pegs": leg.name, "nominal_m": nominal} for leg, nominal in pairs],
        "wires": wires,
        "calibrated_wires": [wire["wire"] for wire in wires if wire["calibrations"]],
    }


def _finish(
    base: Base,
    legs: Sequence[Leg],
    measured: Measured,
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> None:
    place, campaign = evaluation.at("", "The base"), catalogue.campaign_of(base)
    straight = core.straighten(legs, measured, scaled(base.straightening_mm, MILLIMETRE), place)

    ends = [catalogue.get(Station, pk) for pk in (base.from_station_id, base.to_station_id) if pk]
    for station in ends:
        evaluation.depends_on(station, f"Station {station}")
    evaluation.require(base, "mean_height_m")
    planned = course_between(campaign, [ends]) if ends else None
    if radius := base.radius_m:
        place.show("radius", "Radius R", radius, "m", "as entered", "Protocol", 0)
    else:
        azimuth = planned.azimuth[0] if planned else math.nan
        radius = earth_radius(campaign, planned, place, azimuth, field="radius_m")
    geoid = _geoid(base, ends, catalogue)
    length, on_ellipsoid = core.to_surface(
        straight, or_nan(base.mean_height_m), or_nan(geoid), radius, place
    )
    if planned:
        accuracies = [end.position_accuracy_m or UNSTATED_ACCURACY_M for end in ends]
        core.check_length(length, planned.length[0], accuracies, place)
    if base.other_party_m:
        core.show_mean_with(base.other_party_m, length, place)
    budget = evaluation.at("", "Error budget")
    uncertainty = uncertainty_of(legs, measured, straight.angles, _stated_errors(base), budget)

    evaluation.values = (_wire_values(legs, measured) if isinstance(measured, ByWires) else {}) | {
        "length_m": optional(length),
        "uncertainty_m": optional(uncertainty),
        "at_height_m": optional(straight.length),
        "ellipsoidal_distance_m": optional(on_ellipsoid),
        "accuracy_mm_per_root_km": optional(measured.accuracy.per_root_km / MILLIMETRE),
        "metre": measured.metre,
    }
    if ends and evaluation.complete and measured.metre == "international":
        key = side_key(ends[0], ends[1], "base", "sea_level" if geoid is None else "ellipsoid")
        evaluation.repeat = key, length if geoid is None else on_ellipsoid, uncertainty


def _uses(
    base: Base, calibrations: Mapping[UUID, WireCalibration], evaluation: Evaluation
) -> Iterator[Use]:
    for row in filter(None, base.calibration_use):
        calibration = calibrations[UUID(row["calibration"])]
        evaluation.watch(calibration.key)
        pegs = range(int(row.get("from_peg", grids.PEGS[0])), int(row.get("to_peg", grids.PEGS[1])))
        if found := result_in_force(calibration, evaluation, wire_calibrations.read_result):
            yield Use(found, row["epoch"], pegs)


def _wires(
    base: Base, results: Sequence[SectionResult], catalogue: Catalogue
) -> dict[Hashable, BaseWire]:
    weights = {UUID(row["wire"]): row["weight"] for row in base.wire_weights if row}
    wires = (catalogue.get(Instrument, UUID(str(result.wire))) for result in results)
    return {
        wire.pk: BaseWire(wire.code, wire.specification["nominal_length_m"], weights.get(wire.pk))
        for wire in wires
    }


def _evaluate(
    base: Base,
    stretches: Sequence[Stretch],
    calibrations: Mapping[UUID, WireCalibration],
    origins: dated.Origins,
    catalogue: Catalogue,
) -> Evaluation:
    evaluation = Evaluation(values=dict(NO_RESULT))
    evaluation.watch(line_key(base.campaign_id, base.line))
    by_bars = base.apparatus == "bars"
    runs = results_in_force(stretches if by_bars else (), evaluation, bar_runs.read_result)
    uses = list(_uses(base, calibrations, evaluation))
    listed = {use.calibration.wire for use in uses}

    def read(section: Stretch, values: Mapping[str, Any]) -> SectionResult:
        result = sections.read_result(section, values)
        if result.wire in listed:
            return result
        return dated.completed(result, section, origins, catalogue, evaluation)

    wired = results_in_force(() if by_bars else stretches, evaluation, read)
    legs = list(_legs(base, stretches, evaluation.at("", "Legs"))) if runs or wired else []
    measured: Measured | None = None
    if runs and evaluation.complete:
        convention = catalogue.convention(catalogue.campaign_of(base))
        measured = with_bars(legs, runs, convention, evaluation, base.keep_legal_metres)
    elif wired and evaluation.complete:
        measured = with_wires(legs, wired, uses, _wires(base, wired, catalogue), evaluation)
    if measured:
        _finish(base, legs, measured, catalogue, evaluation)
    elif evaluation.complete:
        evaluation.report(
            Level.GAP,
            "empty",
            "line",
            f"The line “{base.line}” has no section with {base.apparatus} yet.",
        )
    return evaluation


def evaluate(bases: Sequence[Base], catalogue: Catalogue) -> list[Evaluation]:
    campaign = bases[0].campaign_id
    wire_sections = list(
        with_results_in_force(WireSection.objects.filter(campaign=campaign), "wire")
    )
    stretches: dict[strays.Filed, list[Stretch]] = defaultdict(list)
    for section in wire_sections:
        kind = strays.STANDARD if section.calibration_run else "wires"
        stretches[kind, section.line.casefold()].append(section)
    for run in with_results_in_force(BarRun.objects.filter(campaign=campaign)):
        stretches["bars", run.line.casefold()].append(run)
    # The wire of a result in force need not be that which its draft names by now.
    used = {UUID(s.result.in_force.values["wire"]) for s in wire_sections if s.result.in_force}
    catalogue.add(Instrument._base_manager.filter(pk__in=used))
    calibrations = with_results_in_force(
        WireCalibration.objects.filter(campaign=campaign), "wire"
    ).in_bulk()
    origins = dated.origins(used, catalogue)
    stored = Base.objects.filter(campaign=campaign).exclude(pk__in=[base.pk for base in bases])
    taken = {base.filed for base in (*stored.only("apparatus", "line"), *bases)}
    evaluations = []
    for base in bases:
        evaluation = _evaluate(base, stretches[base.filed], calibrations, origins, catalogue)
        evaluation.watch(lines_key(campaign))
        strays.check_strays(base, stretches, taken, evaluation)
        evaluations.append(evaluation)
    return evaluations


def comparable(values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the values without the codes of the wires, which may be renamed."""
    wires = [wire | {"wire": None} for wire in values.get("wires", ())]
    return {**values, "wires": wires, "calibrated_wires": None}
