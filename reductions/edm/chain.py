"""The reduction of EDM lines, from the reading to the distance between the centres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, first_known, known
from reductions.atmosphere.checks import check_gradients
from reductions.conventions import Convention
from reductions.edm import checks
from reductions.edm.budget import uncertainties
from reductions.edm.ends import air_at
from reductions.edm.inputs import Lines
from reductions.edm.length import ppm_is_final, ray_length
from reductions.edm.ray import trace_ray
from reductions.edm.surface import radius_of, to_centres
from reductions.ellipsoid import Ellipsoid
from reductions.projection import probable_course
from reductions.steps import Trace


@dataclass(frozen=True)
class Reduced:
    """Results in metres and ppm. A line with an error or missing input has NaN distances."""

    refractivity: Array
    arc: Array
    slope: Array
    # The straight line from the instrument to the target.
    chord: Array
    uncertainty: Array
    slope_uncertainty: Array
    trace: Trace


# Missing and impossible values run through as NaN; the checks then say which and why.
@np.errstate(all="ignore")
def reduce_lines(
    lines: Lines,
    convention: Convention,
    ellipsoid: Ellipsoid,
    coordinate_system: str = "",
    stopped: Sequence[bool] | bool = False,
) -> Reduced:
    """Reduce a batch of independent lines. Those that are `stopped` are only checked."""
    trace = Trace(len(lines.transit_time))
    trace.stopped |= stopped
    a, b, meter = lines.a, lines.b, lines.meter
    checks.check_reading(lines, trace)

    final = ppm_is_final(lines)
    wanted = np.isnan(lines.given_refractivity) & ~final
    at_a = air_at(a, "from", meter, wanted, convention, trace)
    at_b = air_at(b, "to", meter, wanted, convention, trace)
    rise = np.where(trace.stopped, np.nan, lines.rise)
    check_gradients(at_a.air, at_b.air, rise, lines.rough_length, trace, "weather_to.")
    checks.check_meter(lines, wanted & (a.earlier.present | b.earlier.present), convention, trace)

    planned = probable_course(coordinate_system, a.east, a.north, b.east, b.north)
    latitude = first_known(planned.latitude, lines.latitude)
    azimuth = first_known(lines.azimuth, planned.azimuth)
    radius = radius_of(azimuth, latitude, ellipsoid, trace, mapped=known(planned.latitude))
    ray = trace_ray(lines, at_a.refractivity, at_b.refractivity, radius.value, convention, trace)
    checks.check_weather_use(lines, wanted, ray, trace)

    mean = np.where(final | trace.stopped, np.nan, ray.refractivity)
    length = ray_length(lines, mean, convention, trace)
    checks.check_heights(lines, length, trace)
    length = np.where(trace.stopped, np.nan, length)

    distances = to_centres(lines, length, ray.refraction, radius.value, convention, trace)
    projected = np.logical_not(planned.plane)
    checks.check_result(lines, distances, planned.length, projected, latitude, trace)
    budget = uncertainties(lines, (at_a, at_b), ray, radius, distances, convention, trace)
    checks.check_set_up(lines, distances, budget.total, trace)
    reduced = known(distances.slope)
    return Reduced(
        mean,
        distances.arc,
        distances.slope,
        distances.chord,
        np.where(reduced, budget.total, np.nan),
        np.where(reduced, budget.slope, np.nan),
        trace,
    )
