"""Where a campaign's lines lie: their course from coordinates, and the earth's radius there."""

import math
from collections.abc import Sequence

import numpy as np

from campaigns.evaluation import Evaluation
from campaigns.evaluation.twins import twins_of
from campaigns.models import Campaign, Station
from campaigns.models.prefetch import Catalogue
from reductions.ellipsoid import Ellipsoid, line_radius
from reductions.projection import Course, placed, probable_course
from reductions.steps import Place


def course_between(campaign: Campaign, pairs: Sequence[Sequence[Station]]) -> Course:
    """Return the lines between pairs of stations; NaN where one has no coordinates."""
    ends = [(a.east_m, a.north_m, b.east_m, b.north_m) for a, b in pairs]
    return probable_course(
        campaign.coordinate_system, *np.array(ends, dtype=float).reshape(-1, 4).T
    )


def misplaced(
    campaign: Campaign, places: Sequence[tuple[float | None, float | None]]
) -> dict[int, str]:
    """Return by their index the faults of coordinates outside the area of the campaign's system."""
    if not (code := campaign.coordinate_system):
        return {}
    found = placed(code, *np.array(places, dtype=float).reshape(-1, 2).T)
    return {row: found.fault(row, code) for row in np.flatnonzero(found.outside).tolist()}


def evaluate_stations(stations: Sequence[Station], catalogue: Catalogue) -> list[Evaluation]:
    """Check stations of one campaign, each by itself and beside the others."""
    evaluations = [Evaluation() for _ in stations]
    places = [(station.east_m, station.north_m) for station in stations]
    for row, fault in misplaced(catalogue.campaign_of(stations[0]), places).items():
        evaluations[row].warn("outside_area", "east_m", f"Station {stations[row]}: {fault}")
    for evaluation, twins in zip(evaluations, twins_of(stations, catalogue.stored), strict=True):
        for twin in twins:
            evaluation.warn(twin.code, twin.field, twin.message)
    return evaluations


def earth_radius(
    campaign: Campaign,
    lines: Course | None,
    place: Place,
    azimuth: float = math.nan,
    *,
    field: str = "",
    may_assume: bool = False,
) -> float:
    """Return the radius at the mean latitude of the lines or, failing that, at the campaign's."""
    latitude = lines.mean_latitude if lines else math.nan
    if math.isnan(latitude) and campaign.latitude is not None:
        latitude = campaign.latitude
    ellipsoid = Ellipsoid.named(campaign.ellipsoid)
    return line_radius(ellipsoid, latitude, azimuth, place, field=field, may_assume=may_assume)
