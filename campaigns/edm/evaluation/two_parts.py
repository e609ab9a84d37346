"""A line from two observations that meet at an intermediate point."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from campaigns.edm.models import EdmObservation, TwoPartLine, distances_key
from campaigns.evaluation import Evaluation
from campaigns.evaluation.citations import result_in_force, with_results_in_force
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.evaluation.weather import scaled
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.results.sides import side_key
from reductions.edm.two_parts import Arc, join
from reductions.units import GON, MILLIGON


def _read_arc(part: EdmObservation, values: Mapping[str, Any]) -> Arc | None:
    length = values["ellipsoidal_distance_m"]
    return None if length is None else Arc(length, values["uncertainty_m"], values["surface"])


def _parts(
    line: TwoPartLine, stored: Mapping[UUID, EdmObservation], evaluation: Evaluation
) -> list[Arc]:
    """Return the parts, and report what keeps them from making this line."""
    place, found, middles = evaluation.at("", "Parts"), [], []
    for field, end in (("first", line.from_station_id), ("second", line.to_station_id)):
        part = stored[getattr(line, f"{field}_id")]
        arc = result_in_force(part, evaluation, _read_arc)
        if end not in part.centres:
            place.gap("ends", field, f"{part} does not reach the centre at its end of the line.")
        elif arc is None:
            place.gap("part", field, f"{part} has no reduced distance to use.")
        else:
            found.append(arc)
        middles.append(part.centres - {end})
    if evaluation.complete and middles[0] != middles[1]:
        place.gap("ends", "second", "they do not meet at one station.")
    if evaluation.complete and found[0].surface != found[1].surface:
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
    error, place = scaled(line.angle_uncertainty_mgon, MILLIGON), evaluation.at("", "Whole line")
    whole = join(parts[0], parts[1], line.angle_gon * GON, error, place)
    evaluation.values = {
        "ellipsoidal_distance_m": whole.length,
        "uncertainty_m": whole.uncertainty,
        "surface": whole.surface,
    }
    key = side_key(ends[0], ends[1], "parts", whole.surface)
    evaluation.repeat = (key, whole.length, whole.uncertainty)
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
