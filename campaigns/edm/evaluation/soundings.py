"""From a sounding to its profile, and from that to the mean refractivity of a line."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import astuple
from typing import Any

import numpy as np

from campaigns.edm.instruments import meter_row
from campaigns.edm.models import EdmObservation, Sounding
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.evaluation.citations import result_in_force
from campaigns.evaluation.heights import common_surface
from campaigns.evaluation.weather import in_core
from campaigns.models import Instrument, Station
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.arrays import Array, from_rows
from reductions.atmosphere.readings import Readings
from reductions.conventions import Convention
from reductions.edm import sounding as core
from reductions.edm.inputs import Meter
from reductions.edm.profile import Profile
from reductions.edm.sounding import COEFFICIENTS, Sounded
from reductions.edm.tellurometer import METRES_PER_NS
from reductions.units import NANOSECOND, PRESSURE

CARRIER = ("light", "microwave", "wavelength", "standard_refractivity", "maker_d", "maker_humidity")
LIKELY_WAIT = dt.timedelta(hours=3)


def _refractivities(
    sounding: Sounding, meter: dict[str, Any], convention: Convention, evaluation: Evaluation
) -> Array:
    """Return N for each row of the grid; NaN where its readings do not suffice."""
    unit, levels = sounding.pressure_unit, sounding.levels
    rows = [
        {name: in_core(level.get(name), PRESSURE[unit]) for name in ("pressure", "vapour")}
        | {name: level.get(name) for name in ("dry", "wet")}
        | {"humidity": level.get("humidity_percent"), "height": level.get("height_m")}
        | {"place": f"level {number}", "pressure_unit": unit, "vapour_unit": unit}
        for number, level in enumerate(levels, 1)
    ]
    given = np.array([level.get("refractivity_ppm", np.nan) for level in levels], float)
    meters = from_rows(Meter, [meter] * len(rows))
    return core.refractivities(from_rows(Readings, rows), given, meters, convention, evaluation)


@one_by_one
def evaluate(sounding: Sounding, catalogue: Catalogue) -> Evaluation:
    evaluation, instrument = Evaluation(), catalogue.get(Instrument, sounding.instrument_id)
    evaluation.depends_on(instrument, f"{instrument.kind_title} {instrument}")
    evaluation.check_clock(sounding)
    meter = meter_row(instrument.data, {}, {})
    carrier = {name: meter[name] for name in CARRIER}
    convention = catalogue.convention(catalogue.campaign_of(sounding))
    found = _refractivities(sounding, meter, convention, evaluation).tolist()
    levels = {n: (level["height_m"], found[n]) for n, level in filled(sounding.levels, "height_m")}
    if sounded := core.fit_profile(levels, evaluation.at("levels", "Levels")):
        evaluation.values = dict(zip(COEFFICIENTS, astuple(sounded.profile), strict=True)) | {
            "scatter_ppm": sounded.scatter,
            "points": [{"height_m": h, "refractivity_ppm": n} for h, n in sounded.points],
            "carrier": carrier,
        }
    return evaluation


def profile_of(values: Mapping[str, Any]) -> Profile:
    return Profile(*(values[key] for key in COEFFICIENTS))


def _read_result(sounding: Sounding, values: Mapping[str, Any]) -> tuple[Sounded, Any]:
    """Return the profile, and the data of the carrier for which it holds."""
    points = [(point["height_m"], point["refractivity_ppm"]) for point in values["points"]]
    return Sounded(profile_of(values), points, values["scatter_ppm"]), values["carrier"]


def _ray_heights(
    line: EdmObservation, row: dict[str, Any], launch: Station, catalogue: Catalogue
) -> list[float]:
    """Return the heights of the ray's ends as the sounding counts them; none if that is unknown."""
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
    result = result_in_force(sounding, evaluation, _read_result)
    heights = _ray_heights(line, row, launch, catalogue)
    if result is None:
        return place.gap("sounding", "", f"{sounding} has no result to use.")
    sounded, carrier = result
    if carrier != {name: row["meter"][name] for name in CARRIER}:
        return place.gap("sounding", "", f"{sounding} is worked out for another carrier.")
    if not heights:
        message = f"both ends need heights, of the kind that {launch} has or with a geoid height."
        return place.gap("heights", "", message)
    slope = row["displayed_distance"] or (row["transit_time"] or 0) / NANOSECOND * METRES_PER_NS
    row["given_refractivity"] = core.mean_refractivity(
        sounded, heights, slope, str(sounding), place
    )
    zone = catalogue.campaign_of(line).zone
    measured, launched = line.moment(zone), sounding.moment(zone)
    if not (measured and launched) or abs(measured - launched) > LIKELY_WAIT:
        place.warn("wait", "", f"its time, {sounding.when}, is not within 3 h of the line's.")
    return None
