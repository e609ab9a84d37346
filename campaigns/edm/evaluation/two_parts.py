"""A line from two observations that meet at an intermediate point."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from campaigns.edm.models import EdmObservation, TwoPartLine, distances_key
from campaigns.evaluation import Evaluation
from campaigns.evaluation.citations import results_in_force, with_results_in_force
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.results.sides import side_key
from reductions.edm.centring import third_side, third_side_slopes
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.units import GON, MILLIGON


def _parts(
    line: TwoPartLine, stored: Mapping[UUID, EdmObservation], evaluation: Evaluation
) -> list[dict[str, Any]]:
    """Give the values of the parts, and report what keeps them from making this line."""
    place, found, middles = evaluation.at("", "Parts"), [], []
    for field, end in (("first", line.from_station_id), ("second", line.to_station_id)):
        part = stored[getattr(line, f"{field}_id")]
        _, values = next(results_in_force([part], evaluation), (None, {}))
        if end not in part.centres:
            place.gap("ends", field, f"{part} does not reach the centre at its end of the line.")
        elif values.get("ellipsoidal_distance_m") is None:
            place.gap("part", field, f"{part} has no reduced distance to use.")
        found.append(values)
        middles.append(part.centres - {end})
    if evaluation.complete and middles[0] != middles[1]:
        place.gap("ends", "second", "they do not meet at one station.")
    if evaluation.complete and found[0]["surface"] != found[1]["surface"]:
        place.gap("surface", "second", "one is at sea level and one on the ellipsoid.")
    return found


def _evaluate(
    line: TwoPartLine, stored: Mapping[UUID, EdmObservation], catalogue: Catalogue
) -> Evaluation:
    evaluation = Evaluation()
    evaluation.watch(distances_key(line.campaign_id))
    evaluation.check_clock(line)
    parts = _parts(line, stored, evaluation)
    evaluation.require(line, "angle_gon")
    ends = [catalogue.get(Station, pk) for pk in (line.from_station_id, line.to_station_id)]
    if line.angle_gon is None or not evaluation.complete:
        return evaluation
    place, angle = evaluation.at("", "Whole line"), line.angle_gon * GON
    one, other = (part["ellipsoidal_distance_m"] for part in parts)
    length = third_side(one, other, angle, ROUGH_RADIUS)
    *shares, lever = third_side_slopes(one, other, angle)
    if line.angle_uncertainty_mgon is None and abs(lever) * MILLIGON > 1e-4:
        message = f"the uncertainty leaves out the angle: {abs(lever) * MILLIGON:.4f} m a mgon."
        place.warn("accuracy", "angle_uncertainty_mgon", message)
    # The parts share instrument and air, so their uncertainties add up in full.
    of_parts = sum(abs(s) * part["uncertainty_m"] for s, part in zip(shares, parts, strict=True))
    uncertainty = math.hypot(of_parts, lever * (line.angle_uncertainty_mgon or 0) * MILLIGON)
    place.show("first", "First part a", one, "m", decimals=4)
    place.show("second", "Second part b", other, "m", decimals=4)
    place.show("bend", "For the bend", length - one - other, "m", "spherical cosine rule", "", 4)
    place.show("arc", "Reduced distance", length, "m", "sum of the above", "", 4)
    place.show("u", "Standard uncertainty", uncertainty, "mm", "√((u_a + u_b)² + u_angle²)", "GUM")
    surface = parts[0]["surface"]
    evaluation.values = {
        "ellipsoidal_distance_m": length,
        "uncertainty_m": uncertainty,
        "surface": surface,
    }
    evaluation.repeat = (side_key(ends[0], ends[1], "parts", surface), length, uncertainty)
    return evaluation


def evaluate(lines: Sequence[TwoPartLine], catalogue: Catalogue) -> list[Evaluation]:
    stored = with_results_in_force(
        EdmObservation.objects.all(), "from_station", "to_station"
    ).in_bulk({pk for line in lines for pk in (line.first_id, line.second_id)})
    return [_evaluate(line, stored, catalogue) for line in lines]


def observed(line: TwoPartLine, values: Mapping[str, Any]) -> Iterator[Observed]:
    yield Observed(
        Quantity.DISTANCE,
        line.from_station_id,
        line.to_station_id,
        values["ellipsoidal_distance_m"],
        values["uncertainty_m"],
        at_sea_level=values["surface"] == "sea_level",
        made_of=(line.first_id, line.second_id),
    )
