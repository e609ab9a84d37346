"""From a stored sight and its obstacles to its clearance, and the heights that it needs."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from campaigns.documents import Listing, listing
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.evaluation.earth import course_between, earth_radius
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.datum import height_of
from campaigns.networks.evaluation.values import Row
from campaigns.networks.models import SightClearance
from campaigns.networks.plots import RAY
from reductions.networks.clearance import Ray, raises
from reductions.networks.earth import REFRACTION
from reductions.steps import Level

# A typed length may miss that from coordinates off a map by this share.
LENGTHS_AGREE = 0.02


def _ray(sight: SightClearance, catalogue: Catalogue, evaluation: Evaluation) -> Ray:
    campaign, place = catalogue.campaign_of(sight), evaluation.at("", "The sight")
    ends = [catalogue.get(Station, pk) for pk in (sight.from_station_id, sight.to_station_id)]
    evaluation.require(sight, "instrument_height_m", "target_height_m")
    marks = [height_of(station, catalogue, {}) for station in ends]
    for field, station, mark in zip(("from_station", "to_station"), ends, marks, strict=True):
        evaluation.depends_on(station, f"Station {station}")
        if centre := catalogue.find(Station, station.centre_id):
            evaluation.depends_on(centre, f"Station {centre}")
        if math.isnan(mark):
            place.gap("height", field, f"{station} has no height of the campaign's kind.")
    line = course_between(campaign, [ends])
    mapped = float(line.length[0])
    if not (length := sight.distance_m or mapped) > 0:
        place.gap("missing", "distance_m", "type its length, or give both stations coordinates.")
    elif abs(mapped / length - 1) > LENGTHS_AGREE:
        message = f"{length:g} m is typed, but the coordinates give {mapped:.0f} m."
        place.warn("distance", "distance_m", message)
    eye, target = (
        marks[0] + (sight.instrument_height_m or 0),
        marks[1] + (sight.target_height_m or 0),
    )
    k = REFRACTION if sight.refraction_coefficient is None else sight.refraction_coefficient
    place.show("eye", "Eye H₁", eye, "m", "mark + instrument height")
    place.show("target", "Target H₂", target, "m", "mark + target height")
    place.show("length", "Length D", length, "m", decimals=0)
    place.show("refraction", "Refraction coefficient k", k, "")
    return Ray(eye, target, length, k, earth_radius(campaign, line, place))


def _obstacles(sight: SightClearance, ray: Ray, evaluation: Evaluation) -> Iterator[Row]:
    for number, row in ((number, row) for number, row in enumerate(sight.obstacles) if row):
        place = evaluation.at(f"obstacles.{number}", f"Obstacle {number + 1}")
        if missing := [name for name in ("distance_m", "top_m") if name not in row]:
            place.gap("missing", missing[0], "give its distance and the height of its top.")
        elif row["distance_m"] >= ray.length:
            message = f"{row['distance_m']:g} m is not within the sight's {ray.length:.0f} m."
            place.gap("beyond", "distance_m", message)
        else:
            at, top = np.array(row["distance_m"]), row["top_m"]
            bulge, clearance = float(ray.bulge(at)), float(ray.height(at)) - top
            place.show("bulge", "Bulge", bulge, "m", "(1 − k)·x·(D − x)/(2·R)", decimals=3)
            formula = "H₁ + (H₂ − H₁)·x/D − bulge − top"
            place.show("clearance", "Clearance", clearance, "m", formula, decimals=3)
            yield (
                {"name": place.title}
                | row
                | {
                    "bulge_m": bulge,
                    "clearance_m": clearance,
                    "unrefracted_m": float(replace(ray, refraction=0).height(at)) - top,
                }
            )


@one_by_one
def evaluate(sight: SightClearance, catalogue: Catalogue) -> Evaluation:
    evaluation = Evaluation(values=dict.fromkeys(("verdict", "clearance_m", "raise_both_m")))
    ray, margin = _ray(sight, catalogue, evaluation), sight.margin_m or 0.0
    obstacles = list(_obstacles(sight, ray, evaluation))
    if not sight.obstacles:
        evaluation.report(Level.GAP, "empty", "obstacles", "The sight has no obstacle yet.")
    if not evaluation.complete:
        return evaluation
    distances, tops = (np.array([row[key] for row in obstacles]) for key in ("distance_m", "top_m"))
    needed, worst = raises(ray, distances, tops, margin), min(obstacles, key=_clearance)
    place = evaluation.at("", "To clear all obstacles")
    for key, label, value, formula in (
        ("both", "Raise both ends by", needed.both, "the largest Δ = wanted − clearance"),
        ("eye", "Or the instrument alone", needed.eye_alone, "the largest Δ·D/(D − x)"),
        ("target", "Or the target alone", needed.target_alone, "the largest Δ·D/x"),
    ):
        place.show(f"raise_{key}", label, value, "m", formula)
    if needed.both:
        message = (
            f"{worst['name']}: the ray passes {needed.both:.2f} m too low. "
            "Raise the ends as the signal heights say, or move a station."
        )
        evaluation.warn("clearance", "obstacles", message)
    eye, target = sight.instrument_height_m or 0.0, sight.target_height_m or 0.0
    ways = (
        ("Both ends", needed.both, needed.both),
        ("Instrument", needed.eye_alone, 0.0),
        ("Target", 0.0, needed.target_alone),
    )
    least = _clearance(worst)
    evaluation.values = dict(zip(RAY, astuple(ray), strict=True)) | {
        "verdict": "blocked" if least < 0 else "too low" if needed.both else "clear",
        "clearance_m": least,
        "raise_both_m": needed.both,
        "obstacles": obstacles,
        "signals": [
            {"way": way, "instrument_height_m": eye + up, "target_height_m": target + over}
            for way, up, over in ways
            if needed.both
        ],
    }
    return evaluation


def _clearance(obstacle: Row) -> float:
    return float(obstacle["clearance_m"])


def listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    if rows := values.get("signals"):
        yield listing(
            "Signal heights",
            "Above the marks. Each line by itself gives the wanted clearance.",
            rows,
            ("Raised", "way", None),
            *(("Instrument (m)", "instrument_height_m", 2), ("Target (m)", "target_height_m", 2)),
        )
    if rows := values.get("obstacles"):
        yield listing(
            "Clearances",
            "Refraction can vanish over warm ground at noon; the last column shows that case.",
            rows,
            *(("Obstacle", "name", None), ("At (m)", "distance_m", 0), ("Top (m)", "top_m", 2)),
            *(("Bulge (m)", "bulge_m", 2), ("Clearance (m)", "clearance_m", 2)),
            ("With k = 0 (m)", "unrefracted_m", 2),
        )
