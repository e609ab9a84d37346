"""A line's refraction coefficient, from vertical angles and from the air at its ends."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import Any

import numpy as np

from campaigns.edm.models import EdmObservation, Refraction, distances_key
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import results_in_force, steps_in_force, with_results_in_force
from campaigns.models import Campaign, Station
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.conventions import Convention
from reductions.edm import parts, refraction
from reductions.ellipsoid import Ellipsoid
from reductions.statistics import summarise
from reductions.steps import Place
from reductions.units import CENTESIMAL_SECOND, GON

SOURCE = "Deichl and Fischer, 7"
LIKELY_K, LIKELY_SPREAD = (-0.2, 0.5), 100 * CENTESIMAL_SECOND


def _one_sided(
    sight: dict[str, Any], arc: float, azimuth: float, radius: float, place: Place
) -> float:
    if ("offset_m" in sight) != ("offset_azimuth_gon" in sight):
        place.gap("missing", "offset_m", "an offset and its azimuth go together.")
        return math.nan
    towards = azimuth + math.pi * (sight["end"] == "to")
    arc += sight.get("offset_m", 0) * math.cos(sight.get("offset_azimuth_gon", 0) * GON - towards)
    if arc <= 0:
        place.gap("offset", "offset_m", "the offset is longer than the line.")
        return math.nan
    angles = np.array(sight["elevations_gon"]) * GON
    if np.ptp(angles) > LIKELY_SPREAD:
        place.warn("spread", "elevations_gon", f"they spread over {np.ptp(angles) / GON:.4f} gon.")
    found, heights = summarise(angles), (sight["theodolite_height_m"], sight["target_height_m"])
    straight = refraction.straight_elevation(arc, *heights, radius)
    bend = found.mean - sight.get("deflection_cc", 0) * CENTESIMAL_SECOND - straight
    k, error = (
        refraction.from_refraction_angle(a, arc, radius) for a in (bend, found.error_of_mean)
    )
    if "deflection_cc" not in sight:
        worth = refraction.from_refraction_angle(10 * CENTESIMAL_SECOND, arc, radius)
        message = f"no deflection of the vertical is given; each 10 cc change k by {worth:.3f}."
        place.warn("deflection", "deflection_cc", message)
    if not LIKELY_K[0] <= k <= LIKELY_K[1]:
        place.warn("unlikely", "elevations_gon", f"k is {k:.2f}. Check the signs and the heights.")
    formula = "atan(((R + h_Z)·cos γ − R − h_T)/((R + h_Z)·sin γ)), γ = S/R"
    place.show("arc", "Arc S", arc, "m", "arc + offset·cos(its azimuth − the sight's)", SOURCE, 3)
    place.show("mean", "Mean elevation β", found.mean, "gon", f"{found.count} angles", "", 5)
    place.show("straight", "Elevation of the chord β₀", straight, "gon", formula, SOURCE, 5)
    place.show("k", "Refraction coefficient k", k, "", "2·(β − ε − β₀)/γ", SOURCE, 4)
    place.show("error", "Its error from the angles alone", error, "", "2·m_β/γ", "", 4)
    return k


def _from_angles(stored: Refraction, campaign: Campaign, evaluation: Evaluation) -> dict[str, Any]:
    evaluation.require(stored, "arc_m", "azimuth_gon")
    if stored.arc_m is None or stored.azimuth_gon is None:
        return {}
    place, azimuth = evaluation.at("", "Line"), stored.azimuth_gon * GON
    if campaign.latitude is None:
        place.warn("latitude", "", "the campaign has no latitude, so 45° is taken.")
    latitude = np.array(math.pi / 4 if campaign.latitude is None else campaign.latitude)
    radius = float(
        Ellipsoid.named(campaign.ellipsoid).radius_in_azimuth(latitude, np.array(azimuth))
    )
    place.show("radius", "Radius R", radius, "m", "in the line's azimuth", decimals=0)
    found = {
        f"k_{sight['end']}": _one_sided(
            sight, stored.arc_m, azimuth, radius, evaluation.at(f"sights.{n}", f"Sight {n + 1}")
        )
        for n, sight in filled(stored.sights, "end")
    }
    if len(found) == 2:
        found["k_reciprocal"] = both = fmean(found.values())
        evaluation.at("", "Both ends").show("k", "Reciprocal k", both, "", "their mean", SOURCE, 4)
    return {key: optional(k) for key, k in found.items()}


def _from_gradient(
    lines: Sequence[EdmObservation], convention: Convention, evaluation: Evaluation
) -> dict[str, Any]:
    place, least = evaluation.at("instrument", "Gradient"), convention.number(parts.STEEP_FROM)
    found = []
    for line, _ in results_in_force(lines, evaluation):
        steps = steps_in_force(line)
        rise, of_n, of_t = (
            steps.get(f"{name}_to", math.nan) - steps.get(f"{name}_from", math.nan)
            for name in ("height", "refractivity", "temperature")
        )
        if abs(rise) > least and math.isfinite(of_n):
            k = refraction.from_gradient(of_n / rise, steps["radius"])
            found.append((k, 1000 * of_n / rise, 1000 * of_t / rise))
            place.show(str(len(found)), "k", k, "", "−R·10⁻⁶·ΔN/Δh", str(line), 4)
        else:
            message = f"{line} is left out: it takes weather at both ends and {least:g} m of rise."
            place.warn("left_out", "", message)
    if not found:
        place.gap("missing", "", "this instrument has no usable observation of this line and day.")
        return {}
    k, of_n, of_t = np.mean(found, axis=0).tolist()
    place.show("mean", "Mean k", k, "", "", f"{SOURCE}.4", 4)
    return {"k_gradient": k, "gradient_ppm_per_km": of_n, "gradient_k_per_km": of_t}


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
