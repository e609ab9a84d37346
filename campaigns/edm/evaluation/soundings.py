"""From a sounding to its profile, and from that to the mean refractivity of a line."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from campaigns.edm.instruments import meter_row
from campaigns.edm.models import EdmObservation, Sounding
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.evaluation.citations import results_in_force
from campaigns.evaluation.heights import common_surface
from campaigns.evaluation.weather import in_core
from campaigns.models import Instrument, Station
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.arrays import Array, first_known, from_rows
from reductions.atmosphere.checks import check_readings
from reductions.atmosphere.readings import Readings, air_from
from reductions.conventions import Convention
from reductions.edm.ends import refractivity_of
from reductions.edm.inputs import Meter
from reductions.edm.profile import Profile
from reductions.edm.tellurometer import METRES_PER_NS
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Step, Trace
from reductions.units import NANOSECOND, PPM, PRESSURE

SOURCE = "Deichl and Fischer, eq. 3.7 and 3.12"
COEFFICIENTS = {"a_ppm": "ppm", "b_ppm_per_km": "ppm/km", "c_ppm_per_km2": "ppm/km²"}
CARRIER = ("light", "microwave", "wavelength", "standard_refractivity", "maker_d", "maker_humidity")
LIKELY_RESIDUAL_PPM = 5.0
# How far a line may reach beyond the sounded heights, in metres: a parabola soon runs wild there.
LIKELY_BEYOND, POSSIBLE_BEYOND = 20.0, 100.0
LIKELY_WAIT = dt.timedelta(hours=3)


@np.errstate(all="ignore")
def _refractivities(
    sounding: Sounding, meter: dict[str, Any], convention: Convention, evaluation: Evaluation
) -> Array:
    """Give N for each row of the grid; NaN where its readings do not suffice."""
    unit, levels = sounding.pressure_unit, sounding.levels
    rows = [
        {name: in_core(level.get(name), PRESSURE[unit]) for name in ("pressure", "vapour")}
        | {name: level.get(name) for name in ("dry", "wet")}
        | {"humidity": level.get("humidity_percent"), "height": level.get("height_m")}
        | {"place": f"level {number}", "pressure_unit": unit, "vapour_unit": unit}
        for number, level in enumerate(levels, 1)
    ]
    readings, trace = from_rows(Readings, rows), Trace(len(rows))
    air = air_from(readings, convention)
    check_readings(readings, air, convention, trace)
    for number, findings in enumerate(trace.findings):
        for f in findings:
            evaluation.report(f.level, f.code, f"levels.{number}.{f.field}", f.message)
    computed = refractivity_of(air, from_rows(Meter, [meter] * len(rows)), convention)
    given = np.array([level.get("refractivity_ppm", np.nan) for level in levels], float)
    return first_known(given, computed)


@one_by_one
def evaluate(sounding: Sounding, catalogue: Catalogue) -> Evaluation:
    evaluation, instrument = Evaluation(), catalogue.get(Instrument, sounding.instrument_id)
    evaluation.depends_on(instrument, f"{instrument.kind_title} {instrument}")
    evaluation.check_clock(sounding)
    meter = meter_row(instrument.specification, {}, {})
    carrier = {name: meter[name] for name in CARRIER}
    convention = catalogue.convention(catalogue.campaign_of(sounding))
    found = _refractivities(sounding, meter, convention, evaluation).tolist()
    place, used = evaluation.at("levels", "Levels"), {}
    for number, level in filled(sounding.levels, "height_m"):
        label = f"N at {level['height_m']:g} m"
        place.show(f"{number}.n", label, found[number] * PPM, "ppm", "for the instrument's carrier")
        if math.isfinite(found[number]):
            used[number] = (level["height_m"], found[number])
        else:
            message = (
                f"level {number + 1} is left out. N takes pressure, dry bulb and humidity, and "
                "for light the instrument's wavelength."
            )
            place.warn("left_out", f"{number}.pressure", message)
    if len({height for height, _ in used.values()}) < 3:
        place.gap("missing", "", "a parabola takes N at three different heights.")
    if not evaluation.complete:
        return evaluation
    profile = Profile.fitted(*np.array(list(used.values()), float).T)
    residuals = {number: n - profile.at(height) for number, (height, n) in used.items()}
    for number, residual in residuals.items():
        if abs(residual) > LIKELY_RESIDUAL_PPM:
            message = f"level {number + 1} lies {residual:+.1f} ppm off the parabola."
            place.warn("residual", f"{number}.height_m", message)
    spare = len(used) - 3
    scatter = math.hypot(*residuals.values()) / math.sqrt(spare) if spare else None
    evaluation.values = dict(zip(COEFFICIENTS, astuple(profile), strict=True)) | {
        "scatter_ppm": scatter,
        "points": [{"height_m": h, "refractivity_ppm": n} for h, n in used.values()],
        "carrier": carrier,
    }
    for key, unit in COEFFICIENTS.items():
        step = Step("Profile", key, key[0].upper(), unit, "N = A + B·h + C·h²", SOURCE, 2)
        evaluation.record(step, evaluation.values[key])
    return evaluation


def profile_of(values: Mapping[str, Any]) -> Profile:
    return Profile(*(values[key] for key in COEFFICIENTS))


def _ray_heights(
    line: EdmObservation, row: dict[str, Any], launch: Station, catalogue: Catalogue
) -> list[float]:
    """Give the heights of the ray's ends as the sounding counts them; none if that is unknown."""
    marks = (catalogue.get(Station, pk) for pk in (line.from_station_id, line.to_station_id))
    surface = common_surface([(0.0, station) for station in (launch, *marks)], catalogue)
    ends = [row["a"], row["b"]]
    unlike = surface.mixed or surface.at_sea_level != row["at_sea_level"]
    if unlike or any(end["mark_height"] is None for end in ends):
        return []
    zero = surface.above(0.0, launch) or 0.0
    return [end["mark_height"] + (end["instrument_height"] or 0) - zero for end in ends]


def take_profile(
    line: EdmObservation,
    sounding: Sounding,
    row: dict[str, Any],
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> None:
    """Put the mean refractivity by the cited sounding into the core's row."""
    place, launch = evaluation.at("sounding", "Sounding"), sounding.station
    evaluation.watch(sounding.key)
    evaluation.depends_on(launch, f"Station {launch}")
    _, values = next(results_in_force([sounding], evaluation), (None, None))
    heights = _ray_heights(line, row, launch, catalogue)
    if values is None:
        return place.gap("sounding", "", f"{sounding} has no result to use.")
    if values["carrier"] != {name: row["meter"][name] for name in CARRIER}:
        return place.gap("sounding", "", f"{sounding} is worked out for another carrier.")
    if not heights:
        message = f"both ends need heights, of the kind that {launch} has or with a geoid height."
        return place.gap("heights", "", message)
    sounded = [point["height_m"] for point in values["points"]]
    beyond = max(min(sounded) - min(heights), max(heights) - max(sounded))
    if beyond > LIKELY_BEYOND:
        report = place.gap if beyond > POSSIBLE_BEYOND else place.warn
        report("beyond", "", f"the line reaches {beyond:.0f} m beyond the sounded heights.")
    zone = catalogue.campaign_of(line).zone
    measured, launched = line.moment(zone), sounding.moment(zone)
    if not (measured and launched) or abs(measured - launched) > LIKELY_WAIT:
        place.warn("wait", "", f"its time, {sounding.when}, is not within 3 h of the line's.")
    slope = row["displayed_distance"] or (row["transit_time"] or 0) / NANOSECOND * METRES_PER_NS
    length = math.sqrt(max(slope**2 - (heights[1] - heights[0]) ** 2, 0))
    profile = profile_of(values)
    row["given_refractivity"] = profile.mean_along(heights[0], heights[1], length, ROUGH_RADIUS)
    for side, height in zip(("from", "to"), heights, strict=True):
        label, formula = f"N at the “{side}” end", f"the profile at {height:.1f} m"
        place.show(side, label, profile.at(height) * PPM, "ppm", formula, str(sounding))
    formula = "(N_A + N_B)/2 − C·Δh²/6 − (B + C·(h_A + h_B))·(1 − k)·S²/(12·R)"
    return place.show(
        "mean", "Mean along the ray", row["given_refractivity"] * PPM, "ppm", formula, SOURCE
    )
