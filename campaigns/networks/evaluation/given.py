"""A given observation: its value in the core's units, and what it still lacks."""

import math

from campaigns.evaluation import Evaluation, one_by_one
from campaigns.formats.values import seconds_of_arc
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.models import KINDS, GivenObservation
from campaigns.results.sides import side_key
from reductions.networks.kinds import COORDINATES, DISTANCES
from reductions.networks.model import Kind
from reductions.steps import Level
from reductions.units import ARCSECOND, CENTESIMAL_SECOND, DEGREE, GON, MILLIMETRE, PPM


def stated_accuracy(instrument: Instrument | None, distance: float) -> float | None:
    """Return σ = a + b·distance of a distance meter, if it states either."""
    data = instrument.specification if instrument else {}
    return distance_accuracy(data.get("sigma_a_mm"), data.get("sigma_b_ppm"), distance)


def distance_accuracy(a_mm: float | None, b_ppm: float | None, distance: float) -> float | None:
    return (a_mm or 0) * MILLIMETRE + (b_ppm or 0) * PPM * distance or None


def _either(*given: tuple[float | None, float]) -> float | None:
    return next((value * unit for value, unit in given if value is not None), None)


def value_and_sigma(
    given: GivenObservation, instrument: Instrument | None
) -> tuple[float | None, float | None]:
    seconds = seconds_of_arc(given.angle_dms) if given.angle_dms else None
    value = _either(
        (given.length_m, 1), (given.angle_gon, GON), (given.angle_deg, DEGREE), (seconds, ARCSECOND)
    )
    sigma = _either(
        (given.uncertainty_mm, MILLIMETRE),
        (given.uncertainty_cc, CENTESIMAL_SECOND),
        (given.uncertainty_arcsec, ARCSECOND),
    )
    if sigma is None and value and KINDS[given.kind] in DISTANCES and not given.side_mean:
        sigma = stated_accuracy(instrument, value)
    return value, sigma


def _check_heights(given: GivenObservation, evaluation: Evaluation) -> None:
    """Without either height it runs from mark to mark, as given observations mostly do."""
    heights = {"instrument": given.instrument_height_m, "target": given.target_height_m}
    if len(missing := [name for name, height in heights.items() if height is None]) == 1:
        message = f"{missing[0].capitalize()} height: it is missing, and taken as zero."
        evaluation.warn("heights", f"{missing[0]}_height_m", f"{message} Type 0 if it is.")


@one_by_one
def evaluate(given: GivenObservation, catalogue: Catalogue) -> Evaluation:
    kind, instrument = KINDS[given.kind], catalogue.find(Instrument, given.instrument_id)
    value, sigma = value_and_sigma(given, instrument)
    evaluation = Evaluation()
    needed = {
        "to_station": kind in COORDINATES or given.to_station_id,
        "backsight": kind is not Kind.ANGLE or given.backsight_id,
        "angle_gon" if kind.is_angle else "length_m": value is not None,
        "uncertainty_cc" if kind.is_angle else "uncertainty_mm": sigma is not None,
    }
    evaluation.require(given, *(name for name, there in needed.items() if not there))
    if instrument:
        evaluation.depends_on(instrument, instrument.full_title)
    if kind is Kind.ZENITH_ANGLE and value is not None and not 0 < value < math.pi:
        message = "A zenith angle lies between 0 and 200 gon, or 180°. Give that of face I."
        evaluation.report(Level.ERROR, "zenith", "angle_gon", message)
    if kind in (Kind.ZENITH_ANGLE, Kind.SLOPE_DISTANCE):
        _check_heights(given, evaluation)
    evaluation.values = dict.fromkeys(("length_m", "uncertainty_m", "angle_gon", "uncertainty_gon"))
    evaluation.values["kind"] = given.kind
    if value is None or sigma is None or not evaluation.complete:
        return evaluation
    if kind.is_angle:
        evaluation.values |= {"angle_gon": value / GON, "uncertainty_gon": sigma / GON}
        evaluation.at("", "As given").show("value", "Angle", value, "gon", decimals=5)
    else:
        evaluation.values |= {"length_m": value, "uncertainty_m": sigma}
        evaluation.at("", "As given").show("value", "Length", value, "m", decimals=4)
    if kind is Kind.DISTANCE and given.to_station_id and not given.side_mean:
        ends = (catalogue.get(Station, pk) for pk in (given.from_station_id, given.to_station_id))
        evaluation.repeat = side_key(next(ends), next(ends), "given", "ellipsoid"), value, sigma
    return evaluation
