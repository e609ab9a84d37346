"""Where a campaign's lines lie: their course from coordinates, and the earth's radius there."""

import math
from collections.abc import Sequence

import numpy as np

from campaigns.models import Campaign, Station
from reductions.ellipsoid import Ellipsoid, line_radius
from reductions.projection import Course, course
from reductions.steps import Place


def course_between(campaign: Campaign, pairs: Sequence[Sequence[Station]]) -> Course:
    """Return the lines between pairs of stations; NaN where one has no coordinates."""
    ends = [(a.east_m, a.north_m, b.east_m, b.north_m) for a, b in pairs]
    return course(campaign.coordinate_system, *np.array(ends, dtype=float).reshape(-1, 4).T)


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
