"""From stored observations to the core's input, and back to evaluations."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from campaigns.edm.evaluation import centrings, raw_readings, soundings
from campaigns.edm.instruments import meter_row
from campaigns.edm.models import MAKERS_CONSTANTS, EdmObservation, Sounding
from campaigns.evaluation import Evaluation, optional, or_nan, take_trace
from campaigns.evaluation.citations import with_results_in_force
from campaigns.evaluation.heights import Surface, common_surface
from campaigns.evaluation.met_log import Logs
from campaigns.evaluation.weather import in_core, reading_row, scaled
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import UNSTATED_ACCURACY_M
from campaigns.results.repeats import TILT
from campaigns.results.sides import side_key
from reductions.arrays import first_known, from_rows
from reductions.edm.chain import Reduced, reduce_lines
from reductions.edm.checks import ONE_END_LENGTH, ONE_END_RISE
from reductions.edm.inputs import Lines
from reductions.ellipsoid import Ellipsoid
from reductions.steps import Level
from reductions.units import LENGTH, NANOSECOND

SIDES = ("from", "to")
# Steps of the core, each with the raw entry from which it may come.
WORKED_OUT = {
    "transit_time": "has_patterns",
    "time_correction": "crystal_curve",
    "displayed_distance": "nasm_reading",
    "eccentricity": "centrings",
    "mean_refractivity": "sounding_id",
}

# An observation, its row of the core's input, and its evaluation.
Line = tuple[EdmObservation, dict[str, Any], Evaluation]
# For each side the mark that was occupied, and its centre.
Ends = dict[str, tuple[Station, Station]]


def _ends(observation: EdmObservation, catalogue: Catalogue) -> Ends:
    marks = (catalogue.get(Station, getattr(observation, f"{side}_station_id")) for side in SIDES)
    return {
        side: (mark, catalogue.get(Station, mark.centre_id or mark.pk))
        for side, mark in zip(SIDES, marks, strict=True)
    }


def _has_its_air(shot: EdmObservation, catalogue: Catalogue) -> bool:
    """Tell a shot that no log would improve: its ppm stands, or its own weather does for it."""
    data = _meter_data(shot, catalogue.find(Instrument, shot.instrument_id))
    if shot.ppm_applied and data.keys().isdisjoint(("builtin_refractivity_ppm", "unit_length_m")):
        return True
    near, far = (or_nan(mark.height_m) for mark, _ in _ends(shot, catalogue).values())
    length = in_core(shot.displayed_distance, LENGTH[shot.distance_unit]) or 0.0
    long_or_steep = length > ONE_END_LENGTH or abs(far - near) > ONE_END_RISE
    return "weather_from" in shot.weather and not long_or_steep


def _wants_log(observation: EdmObservation, side: str, catalogue: Catalogue) -> bool:
    if observation.by_total_station and _has_its_air(observation, catalogue):
        return False
    settled = observation.ppm_applied and observation.applied_ppm is None
    given = observation.mean_refractivity_ppm is not None or observation.sounding_id
    return not (settled or given or f"weather_{side}" in observation.weather)


def _mark_height(observation: EdmObservation, side: str, mark: Station) -> float | None:
    typed: float | None = getattr(observation, f"height_{side}_m")
    return mark.height_m if typed is None else typed


def _end_row(
    observation: EdmObservation,
    side: str,
    stations: tuple[Station, Station],
    surface: Surface,
    logs: Logs,
    evaluation: Evaluation,
) -> dict[str, Any]:
    mark, centre = stations
    eccentric = mark != centre
    for station in stations if eccentric else (mark,):
        evaluation.depends_on(station, f"Station {station}")
    height, slot = _mark_height(observation, side, mark), f"weather_{side}"
    if eccentric and not observation.is_centred(side):
        message = f"{mark} is an eccentric mark of {centre}, so the eccentricity is needed."
        evaluation.report(Level.GAP, "eccentricity", "eccentricity_m", message)
    if eccentric and height is None and centre.height_m is not None:
        message = f"The eccentric mark {mark} has no height. Give it one, or type its height here."
        evaluation.report(Level.GAP, "heights", f"height_{side}_m", message)
    if not (eccentric or observation.is_centred(side)) and mark.height_m not in (None, height):
        message = (
            f"The mark height differs from that of {mark}, to which the slope distance refers. "
            "If the mark lies plumb above or below it, type an eccentricity of 0."
        )
        evaluation.warn("heights", f"height_{side}_m", message)
    accuracy = centre.position_accuracy_m
    set_up = getattr(observation, f"instrument_height_{side}")
    row: dict[str, Any] = {
        "name": mark.title,
        "centre_height": surface.above(centre.height_m, centre),
        "mark_height": surface.above(height, mark),
        "instrument_height": in_core(set_up, LENGTH[observation.height_unit]),
        "height_uncertainty": mark.height_accuracy_m,
        "east": centre.east_m,
        "north": centre.north_m,
        "position_uncertainty": UNSTATED_ACCURACY_M if accuracy is None else accuracy,
    }
    if typed := observation.weather.get(slot):
        row["earlier"] = reading_row(typed, logs.catalogue, evaluation, f"{slot}.", height)
    elif _wants_log(observation, side, logs.catalogue) and (
        moment := observation.moment(logs.zone)
    ):
        meter = logs.catalogue.find(Instrument, observation.instrument_id)
        by_light = _meter_data(observation, meter).get("carrier") == "light"
        row |= logs.weather(mark, centre, moment, evaluation, f"{slot}.", not by_light)
    return row


def _meter_data(o: EdmObservation, instrument: Instrument | None) -> dict[str, Any]:
    """The constants that came with the reading serve where the instrument states none."""
    own = {name: value for name in MAKERS_CONSTANTS if (value := getattr(o, name)) is not None}
    return ({"carrier": "light"} | own if own else {}) | (instrument.data if instrument else {})


def _line_row(o: EdmObservation, ends: Ends, logs: Logs, evaluation: Evaluation) -> dict[str, Any]:
    catalogue = logs.catalogue
    heights = [(_mark_height(o, side, mark), mark) for side, (mark, _) in ends.items()]
    surface = common_surface(heights + [(c.height_m, c) for _, c in ends.values()], catalogue)
    if surface.mixed:
        message = "One height is ellipsoidal and another above sea level. Give a geoid height."
        evaluation.report(Level.GAP, "heights", "to_station", message)
    (mark_a, centre_a), (mark_b, centre_b) = ends.values()
    if centre_a == centre_b:
        fault = (
            f"{mark_b} stands at both ends"
            if mark_a == mark_b
            else f"{mark_a} and {mark_b} share one centre"
        )
        evaluation.report(
            Level.ERROR, "ends", "to_station", f"To station: {fault}. A line needs two stations."
        )
    evaluation.check_clock(o)
    instrument = catalogue.find(Instrument, o.instrument_id)
    reflector = evaluation.calibration(catalogue, o.reflector_id, o.date, "reflector")
    if (
        o.reflector_id
        and not (reflector or o.prism_constant_applied)
        and o.reflector_constant_m is None
    ):
        message = "The reflector has no constant, typed or calibrated, so none is added."
        evaluation.warn("constant", "reflector_constant_m", message)
    a, b = (_end_row(o, side, ends[side], surface, logs, evaluation) for side in SIDES)
    return {
        "transit_time": scaled(o.transit_time_ns, NANOSECOND),
        "time_correction": scaled(o.frequency_correction_ns, NANOSECOND),
        "displayed_distance": in_core(o.displayed_distance, LENGTH[o.distance_unit]),
        "phase_remainder": o.phase_remainder_m,
        "frequency_correction": o.frequency_correction_m,
        "colour_correction": o.colour_correction_ppm,
        "instrument_constant": o.instrument_constant_m,
        "reflector_constant": o.reflector_constant_m,
        "ppm_applied": o.ppm_applied,
        "applied_ppm": o.applied_ppm,
        "prism_applied": o.prism_constant_applied,
        "applied_prism_constant": o.applied_prism_constant_m,
        "given_refractivity": o.mean_refractivity_ppm,
        "eccentricity": o.eccentricity_m,
        "azimuth": scaled(o.azimuth_deg, math.pi / 180),
        "at_sea_level": surface.at_sea_level,
        "sighted": o.by_total_station or bool(instrument and instrument.has_parts),
        "weather_on_board": o.by_total_station,
        "meter": meter_row(
            _meter_data(o, instrument),
            evaluation.calibration(catalogue, o.instrument_id, o.date, "instrument", "edm"),
            reflector,
        ),
        "a": a,
        "b": b,
    }


def _take_raw_entries(lines: Sequence[Line], catalogue: Catalogue) -> None:
    """Fill in the readings and refractivities that are worked out, and not typed."""
    cited = {o.sounding_id for o, *_ in lines if o.sounding_id}
    profiles = with_results_in_force(Sounding.objects.all(), "station").in_bulk(cited)
    for observation, row, evaluation in lines:
        if observation.has_patterns:
            raw_readings.take_patterns(observation, row, evaluation)
        if observation.nasm_reading:
            raw_readings.take_nasm_reading(observation, row, evaluation)
        if observation.sounding_id:
            sounding = profiles[observation.sounding_id]
            soundings.take_profile(observation, sounding, row, catalogue, evaluation)


def _reduce(lines: Sequence[Line], catalogue: Catalogue) -> Reduced:
    campaign = catalogue.campaign_of(lines[0][0])
    return reduce_lines(
        from_rows(Lines, [row for _, row, _ in lines]),
        catalogue.convention(campaign),
        Ellipsoid.named(campaign.ellipsoid),
        campaign.coordinate_system,
        [not evaluation.complete for *_, evaluation in lines],
    )


def _take_centrings(lines: Sequence[Line], catalogue: Catalogue) -> None:
    """Centring starts from the arc as measured, so these lines are first reduced without it."""
    first = _reduce(lines, catalogue)
    lengths = first_known(first.arc, first.slope).tolist()
    for (observation, row, evaluation), length in zip(lines, lengths, strict=True):
        if length > 0:
            amount = centrings.eccentricity(observation, length, row, evaluation)
            row["eccentricity"] = evaluation.values["eccentricity_m"] = optional(amount)


def _credit_raw_entries(observation: EdmObservation, evaluation: Evaluation) -> None:
    """The core takes what was worked out for typed; correct what it says of that."""
    raw = {key for key, name in WORKED_OUT.items() if getattr(observation, name)}
    if not raw:
        return
    evaluation.steps = [
        (
            replace(step, formula="as worked out above", source="") if step.key in raw else step,
            value,
        )
        for step, value in evaluation.steps
    ]
    if observation.has_patterns or observation.nasm_reading:
        evaluation.findings = [
            f for f in evaluation.findings if (f.level, f.code) != (Level.GAP, "reading")
        ]


def evaluate(observations: Sequence[EdmObservation], catalogue: Catalogue) -> list[Evaluation]:
    """Reduce observations of one campaign."""
    campaign = catalogue.campaign_of(observations[0])
    all_ends = [_ends(observation, catalogue) for observation in observations]
    wanted = [
        (station.pk, moment)
        for observation, ends in zip(observations, all_ends, strict=True)
        for side, (mark, centre) in ends.items()
        if _wants_log(observation, side, catalogue)
        and (moment := observation.moment(campaign.zone))
        for station in ((mark, centre) if mark.centre_id else (mark,))
    ]
    typed = (reading for observation in observations for reading in observation.weather.values())
    logs = Logs(campaign, wanted, typed, catalogue)
    evaluations = [Evaluation() for _ in observations]
    place = {"latitude": campaign.latitude}
    rows: list[dict[str, Any]] = [
        _line_row(observation, ends, logs, evaluation) | place
        for observation, ends, evaluation in zip(observations, all_ends, evaluations, strict=True)
    ]
    lines = list(zip(observations, rows, evaluations, strict=True))
    _take_raw_entries(lines, catalogue)
    if eccentric := [line for line in lines if line[0].centrings]:
        _take_centrings(eccentric, catalogue)
    reduced = _reduce(lines, catalogue)
    take_trace(evaluations, reduced.trace)
    for row, (observation, evaluation) in enumerate(zip(observations, evaluations, strict=True)):
        _credit_raw_entries(observation, evaluation)
        arc, slope = optional(reduced.arc[row]), optional(reduced.slope[row])
        surface = "sea_level" if rows[row]["at_sea_level"] else "ellipsoid"
        evaluation.values |= {
            "refractivity_ppm": optional(reduced.refractivity[row]),
            "ellipsoidal_distance_m": arc,
            "slope_distance_m": slope,
            "chord_m": None if slope is None else optional(reduced.chord[row]),
            "uncertainty_m": optional(reduced.uncertainty[row]),
            "slope_uncertainty_m": optional(reduced.slope_uncertainty[row]),
            "surface": None if arc is None else surface,
        }
        if slope is not None:
            (mark_a, a), (mark_b, b) = all_ends[row].values()
            moved = (
                observation.eccentricity_m or observation.centrings or (mark_a, mark_b) != (a, b)
            )
            lifted = (observation.height_from_m, observation.height_to_m) != (None, None)
            centres = [str(a.pk), str(b.pk)]
            evaluation.values |= {"centres": centres, "centric": not (moved or lifted)}
            key = side_key(a, b, "edm", "slope" if arc is None else surface)
            if arc is None:
                near, far = (rows[row][end]["instrument_height"] or 0.0 for end in "ab")
                tilt = far - near if a.pk.hex < b.pk.hex else near - far
                evaluation.values[TILT] = round(tilt, 5)
            # Repeats share the errors of the stations' heights, so those do not part them.
            evaluation.repeat = (key, arc or slope, float(reduced.slope_uncertainty[row]))
    return evaluations
