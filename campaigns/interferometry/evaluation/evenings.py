"""From a stored evening to the core's input, and back to its values."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.evaluation.weather import checked_pressure
from campaigns.formats.values import seconds_with_decimal_minutes
from campaigns.interferometry.evaluation.setups import pillars_of
from campaigns.interferometry.instruments import compensator_of, gauge_of
from campaigns.interferometry.models import InterferometerObservation, Setup
from campaigns.models import Instrument
from campaigns.models.grids import Rows, filled
from campaigns.models.prefetch import Catalogue
from reductions.interferometry.compensator import Line
from reductions.interferometry.evening import (
    Apparatus,
    Centring,
    Evening,
    Ladder,
    Observation,
    Reduced,
    Stage,
    reduce_evening,
)
from reductions.interferometry.gauge import Look
from reductions.interferometry.refraction import Thermometer
from reductions.steps import Level, Place
from reductions.units import DEGREE, HECTOPASCAL, MICROMETRE, MILLIMETRE

LOOK_READINGS = (
    "time",
    "outer_c",
    "inner_c",
    "contact_code",
    "arc_readings",
    "ring_code",
    "whole_order",
)
STAGE_CELLS = ("far_mirror_m", "excess_um", "temperature_spread_k", "directions")
# Without the site's height, a pressure below this is more likely in mmHg than on a mountain.
LOW_PRESSURE = 800 * HECTOPASCAL


def _seconds(row: Mapping[str, Any]) -> float | None:
    return seconds_with_decimal_minutes(row["time"]) if "time" in row else None


def _whole(value: float | None, less: int = 0) -> int | None:
    return None if value is None else int(value) - less


def _thermometers(
    rows: Rows, corrections: Mapping[float, float], place: Place
) -> Iterator[Thermometer]:
    for number, row in filled(rows, "readings_c"):
        field = f"thermometers.{number}.position_m"
        if (position := row.get("position_m")) is None:
            place.gap("thermometer", field, f"thermometer {number + 1} has no position.")
            continue
        if position not in corrections:
            message = f"the set-up has no thermometer at {position:g} m, so it is taken as read."
            place.warn("thermometer", field, message)
        yield Thermometer(number, float(position), row["readings_c"], corrections.get(position, 0))


def _observations(
    rows: Rows, corrections: Mapping[float, float], evaluation: Evaluation
) -> Iterator[Observation]:
    for number, row in filled(rows, "gauge_looks", "compensator", "thermometers"):
        if row.get("failed"):
            continue
        place = evaluation.at(f"observations.{number}", f"Observation {number + 1}")
        lines = [
            Line(at, line["reading_deg"] * DEGREE, line.get("diaphragm", ""), _seconds(line))
            for at, line in filled(row.get("compensator", []), "reading_deg")
        ]
        looks = [
            Look(
                at,
                _seconds(look),
                look.get("outer_c"),
                look.get("inner_c"),
                look.get("contact_code", ""),
                look.get("ring_code", ""),
                look.get("arc_readings", ()),
                _whole(look.get("whole_order")),
            )
            for at, look in filled(row.get("gauge_looks", []), *LOOK_READINGS)
        ]
        thermometers = list(_thermometers(row.get("thermometers", []), corrections, place))
        if not (lines or looks or thermometers):
            continue
        if not {"middle_mirror_m", "far_mirror_m"} <= row.keys():
            place.gap("ladder", "far_mirror_m", "say at which middle and far mirror it was made.")
            continue
        yield Observation(
            number,
            float(row["middle_mirror_m"]),
            float(row["far_mirror_m"]),
            row.get("direction", ""),
            row.get("observer", ""),
            _whole(row.get("builds_on"), less=1),
            lines,
            thermometers,
            looks,
        )


def _on_the_ladder(
    rows: list[tuple[int, dict[str, Any]]],
    path: str,
    name: str,
    ladder: Sequence[float],
    evaluation: Evaluation,
) -> Iterator[tuple[int, dict[str, Any]]]:
    """Return the rows that name a pillar for the first time, and report the others."""
    free = set(ladder)
    for number, row in rows:
        if row.get(name) in free:
            free.remove(row[name])
            yield number, row
        else:
            place = evaluation.at(
                f"{path}.{number}", f"{path.replace('_', ' ').capitalize()}, row {number + 1}"
            )
            place.gap("ladder", name, "name a mirror of the set-up's ladder, and each only once.")


def _given_stages(rows: Rows, ladder: Sequence[float], evaluation: Evaluation) -> Iterator[Stage]:
    typed = list(filled(rows, *STAGE_CELLS))
    for number, row in _on_the_ladder(
        typed, "stage_results", "far_mirror_m", ladder[1:], evaluation
    ):
        if missing := [name for name in STAGE_CELLS if name not in row]:
            place = evaluation.at(f"stage_results.{number}", f"Stage {row['far_mirror_m']:g} m")
            place.gap(
                "stage", missing[0], "it needs its excess, spread of temperature and directions."
            )
            continue
        excess = row["excess_um"] * MICROMETRE
        yield Stage(
            float(row["far_mirror_m"]), excess, row["temperature_spread_k"], int(row["directions"])
        )


def _corrections(
    evening: InterferometerObservation, setup: Setup, catalogue: Catalogue, evaluation: Evaluation
) -> dict[float, float]:
    """Return the correction at each position; depend on the calibrations of those read."""
    read = {
        row.get("position_m")
        for observation in evening.observations
        for _, row in filled(observation.get("thermometers", []), "readings_c")
    }
    found, bare = {}, []
    for _, row in filled(setup.thermometers, "position_m"):
        if "correction_k" not in row and "instrument" in row and row["position_m"] in read:
            row = row | dict(
                evaluation.calibration(catalogue, UUID(row["instrument"]), evening.date, "setup")
            )
        found[row["position_m"]] = row.get("correction_k", 0)
        if "correction_k" not in row and row["position_m"] in read:
            bare.append(f"{row['position_m']:g}")
    if bare:
        label, formula = f"Correction at {', '.join(bare)} m", "none is given; taken as 0"
        evaluation.at("", "Thermometers").show("uncorrected", label, 0, "K", formula)
    return found


def _pressure(
    evening: InterferometerObservation, setup: Setup, catalogue: Catalogue, evaluation: Evaluation
) -> float:
    pressure = checked_pressure(
        evening.pressure, evening.pressure_unit, setup.code, setup.height_m, "pressure", evaluation
    )
    if pressure is None:
        return math.nan
    if setup.height_m is None and pressure < LOW_PRESSURE and evaluation.complete:
        message = (
            f"Pressure: {pressure / HECTOPASCAL:.1f} hPa fits only a site above 2000 m. Check the "
            "unit, or give the set-up its height."
        )
        evaluation.warn("pressure", "pressure", message)
    calibration = evaluation.calibration(catalogue, evening.barometer_id, evening.date, "barometer")
    return pressure + float(calibration.get("correction_hpa", 0)) * HECTOPASCAL


def _apparatus(
    evening: InterferometerObservation,
    setup: Setup,
    raw: bool,
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> Apparatus:
    gauge, compensator = (
        catalogue.find(Instrument, pk) for pk in (setup.gauge_id, setup.compensator_id)
    )
    equation = evaluation.calibration(catalogue, setup.gauge_id, evening.date, "setup")
    evaluation.values["gauge_uncertainty_um"] = equation.get("uncertainty_um")
    if raw:
        for missing, message in (
            (not gauge, f"The set-up {setup} has no quartz gauge."),
            (
                gauge and not equation,
                f"{gauge} has no calibration for this date, so its length is unknown.",
            ),
            (not compensator, f"The set-up {setup} has no compensator."),
        ):
            if missing:
                evaluation.report(Level.GAP, "setup", "setup", message)
        if compensator:
            evaluation.depends_on(compensator, f"Compensator {compensator}")
    return Apparatus(
        pillars_of(setup),
        gauge_of(gauge.specification, equation) if raw and gauge and equation else None,
        compensator_of(compensator.specification) if raw and compensator else None,
        setup.filter_wavelength_um * MICROMETRE,
        setup.own_chains_to,
    )


def _micrometres(metres: float) -> float | None:
    return optional(metres / MICROMETRE)


def _observation_values(reduced: Reduced) -> dict[str, Any]:
    observation, air, first = reduced.observation, reduced.refraction, reduced.first_metre
    return {
        "number": observation.row + 1,
        "middle_mirror_m": observation.middle,
        "far_mirror_m": observation.far,
        "direction": observation.direction,
        "angle_deg": reduced.angle / DEGREE,
        "compensator_um": _micrometres(reduced.path),
        "air_c": air.air,
        "near_c": air.near,
        "far_c": air.far,
        "spread_k": air.spread,
        "refraction_um": _micrometres(air.correction),
        "excess_um": _micrometres(reduced.excess),
        "temperatures": [{"position_m": at, "temperature_c": t} for at, t in air.profile],
        "first_metre": first
        and {
            "quartz_c": first.temperature,
            "orders": list(first.orders),
            "gap_um": _micrometres(first.gap),
            "contact_um": _micrometres(first.contact),
            "excess_um": _micrometres(first.excess),
        },
    }


def _values(ladder: Ladder, evening: Evening) -> dict[str, Any]:
    stages = [
        {
            "far_mirror_m": stage.far,
            "length_m": stage.far + stage.excess,
            "uncertainty_m": optional(stage.uncertainty),
            "excess_um": _micrometres(stage.excess),
            "error_um": _micrometres(stage.error),
            "centred_excess_um": _micrometres(stage.centred),
            "centring_zero_mm": optional(ladder.centring.get(0, math.nan) / MILLIMETRE),
            "centring_far_mm": optional(ladder.centring.get(stage.far, math.nan) / MILLIMETRE),
            "spread_k": stage.spread,
            "directions": stage.directions,
        }
        for stage in ladder.stages
    ]
    air = [reduced.refraction.air for reduced in ladder.observations]
    return {
        **{
            key: stages[-1][key] if stages else None
            for key in ("far_mirror_m", "length_m", "uncertainty_m", "excess_um")
        },
        "weight": optional(ladder.weight),
        "air_c": sum(air) / len(air) if air else None,
        "pressure_hpa": optional(evening.pressure / HECTOPASCAL),
        "stages": stages,
        "observations": [_observation_values(reduced) for reduced in ladder.observations],
    }


@one_by_one
def evaluate(stored: InterferometerObservation, catalogue: Catalogue) -> Evaluation:
    evaluation, setup = Evaluation(), catalogue.get(Setup, stored.setup_id)
    evaluation.depends_on(setup, f"Set-up {setup}")
    evaluation.check_clock(stored)
    pressure = _pressure(stored, setup, catalogue, evaluation)
    corrections = _corrections(stored, setup, catalogue, evaluation)
    typed = list(filled(stored.centring, "readings_mm"))
    evening = Evening(
        pressure,
        list(_observations(stored.observations, corrections, evaluation)),
        [
            Centring(number, float(row["mirror_m"]), [mm * MILLIMETRE for mm in row["readings_mm"]])
            for number, row in _on_the_ladder(
                typed, "centring", "mirror_m", setup.ladder, evaluation
            )
        ],
        list(_given_stages(stored.stage_results, setup.ladder, evaluation)),
    )
    if evening.observations and stored.pressure is None:
        evaluation.report(Level.GAP, "pressure", "pressure", "The evening's pressure is missing.")
    apparatus = _apparatus(stored, setup, bool(evening.observations), catalogue, evaluation)
    convention = catalogue.convention(catalogue.campaign_of(stored))
    ladder = reduce_evening(evening, apparatus, convention, evaluation)
    if evaluation.complete and not ladder.stages:
        evaluation.report(
            Level.GAP, "empty", "observations", "No stage has readings or a result yet."
        )
    evaluation.values |= _values(ladder, evening)
    return evaluation
