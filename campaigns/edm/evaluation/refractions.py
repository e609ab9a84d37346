"""A line's refraction coefficient, from vertical angles and from the air at its ends."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from campaigns.edm.models import EdmObservation, Refraction, distances_key
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import results_in_force, steps_in_force, with_results_in_force
from campaigns.evaluation.earth import earth_radius
from campaigns.evaluation.weather import scaled
from campaigns.models import Campaign, Station
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.conventions import Convention
from reductions.edm import parts, refraction
from reductions.steps import Place
from reductions.units import CENTESIMAL_SECOND, GON


def _one_sided(
    sight: dict[str, Any], arc: float, azimuth: float, radius: float, place: Place
) -> float:
    if ("offset_m" in sight) != ("offset_azimuth_gon" in sight):
        place.gap("missing", "offset_m", "an offset and its azimuth go together.")
        return math.nan
    vertical = refraction.VerticalSight(
        np.array(sight["elevations_gon"]) * GON,
        sight["theodolite_height_m"],
        sight["target_height_m"],
        back=sight["end"] == "to",
        deflection=scaled(sight.get("deflection_cc"), CENTESIMAL_SECOND),
        offset=sight.get("offset_m", 0),
        offset_azimuth=sight.get("offset_azimuth_gon", 0) * GON,
    )
    return refraction.one_sided(vertical, arc, azimuth, radius, place)


def _from_angles(stored: Refraction, campaign: Campaign, evaluation: Evaluation) -> dict[str, Any]:
    evaluation.require(stored, "arc_m", "azimuth_gon")
    if stored.arc_m is None or stored.azimuth_gon is None:
        return {}
    place, azimuth = evaluation.at("", "Line"), stored.azimuth_gon * GON
    radius = earth_radius(campaign, None, place, azimuth, may_assume=True)
    found = {
        f"k_{sight['end']}": _one_sided(
            sight, stored.arc_m, azimuth, radius, evaluation.at(f"sights.{n}", f"Sight {n + 1}")
        )
        for n, sight in filled(stored.sights, "end")
    }
    if len(found) == 2:
        both = evaluation.at("", "Both ends")
        found["k_reciprocal"] = refraction.reciprocal(found["k_from"], found["k_to"], both)
    return {key: optional(k) for key, k in found.items()}


def _read_line(line: EdmObservation, values: Mapping[str, Any]) -> refraction.SteepLine:
    steps = steps_in_force(line)
    rise, of_n, of_t = (
        steps.get(f"{name}_to", math.nan) - steps.get(f"{name}_from", math.nan)
        for name in ("height", "refractivity", "temperature")
    )
    return refraction.SteepLine(str(line), rise, of_n, of_t, steps["radius"])


def _from_gradient(
    lines: Sequence[EdmObservation], convention: Convention, evaluation: Evaluation
) -> dict[str, Any]:
    place, least = evaluation.at("instrument", "Gradient"), convention.number(parts.STEEP_FROM)
    steep = results_in_force(lines, evaluation, _read_line)
    if (found := refraction.from_steep_lines(steep, least, place)) is None:
        return {}
    return {
        "k_gradient": found.k,
        "gradient_ppm_per_km": found.refractivity,
        "gradient_k_per_km": found.temperature,
    }


def _evaluate(
    stored: Refraction, lines: Sequence[EdmObservation], catalogue: Catalogue
) -> Evaluation:
    evaluation, campaign = Evaluation(), catalogue.campaign_of(stored)
    evaluation.check_clock(stored)
    marks = [catalogue.get(Station, pk) for pk in (stored.from_station_id, stored.to_station_id)]
    values = _from_angles(stored, campaign, evaluation) if stored.sights else {}
    if stored.instrument_id:
        evaluation.watch(distances_key(campaign.pk))
        for mark in marks:
            evaluation.depends_on(mark, f"Station {mark}")
        wanted = (stored.instrument_id, stored.date, {m.centre_id or m.pk for m in marks})
        own = [line for line in lines if (line.instrument_id, line.date, line.centres) == wanted]
        values |= _from_gradient(own, catalogue.convention(campaign), evaluation)
    elif not stored.sights:
        message = "give vertical angles, or the distance meter whose weather gives the gradient."
        evaluation.at("", "Refraction").gap("missing", "sights", message)
    evaluation.values = values if evaluation.complete else {}
    return evaluation


def evaluate(protocols: Sequence[Refraction], catalogue: Catalogue) -> list[Evaluation]:
    of_the_days = EdmObservation.objects.filter(
        campaign=protocols[0].campaign_id,
        instrument__in={p.instrument_id for p in protocols} - {None},
        date__in={p.date for p in protocols} - {None},
    )
    related = ("from_station", "to_station", "result__latest__recipe", "result__approved__recipe")
    lines = list(with_results_in_force(of_the_days, *related))
    return [_evaluate(protocol, lines, catalogue) for protocol in protocols]
