"""From a station's adjusted directions to those between the centres, and to their values."""

import math
from collections.abc import Iterator, Mapping
from typing import Any
from uuid import UUID

from campaigns.angles import grids
from campaigns.angles.evaluation.common import (
    Values,
    has_cells,
    instrument_of,
    station_named,
)
from campaigns.angles.models import AtStation
from campaigns.angles.readings import radians
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.earth import course_between
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.models import Station
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from campaigns.models.station import UNSTATED_ACCURACY_M
from reductions.angles import centred, centring
from reductions.angles.centring import Eccentricity, Sight
from reductions.angles.directions import Directions
from reductions.angles.notation import NOTATIONS
from reductions.units import ARCSECOND, DEGREE, GON, MILLIGON, MILLIMETRE

MARK_ERROR_MM = 1.0


class Marks:
    """The stations that a protocol names, by their ids, with their centres."""

    def __init__(self, protocol: AtStation, catalogue: Catalogue, evaluation: Evaluation) -> None:
        self.protocol, self.catalogue, self.evaluation = protocol, catalogue, evaluation
        self.here = str(protocol.station_id)
        evaluation.values["station"] = str(self.centre(self.here).pk)

    def __getitem__(self, pk: str) -> Station:
        return station_named(pk, self.catalogue, self.evaluation)

    def centre(self, pk: str) -> Station:
        centre_id = self[pk].centre_id
        return self[str(centre_id or pk)]

    def is_eccentric(self, pk: str) -> bool:
        typed = any(
            row.get("mark") == pk and row.get("offset_m") for row in self.protocol.centrings
        )
        return typed or self.centre(pk) != self[pk]


def _eccentricities(
    marks: Marks, targets: Mapping[str, float]
) -> tuple[dict[str, Eccentricity], str]:
    """Return the centrings by mark, and the target from which the station's angle counts."""
    found, towards, protocol = {}, "", marks.protocol
    for number, row in enumerate(protocol.centrings):
        place = marks.evaluation.at(f"centrings.{number}", f"Centring {number + 1}")
        if not row or not has_cells(
            row, grids.CENTRINGS, place, "mark", "offset_m", "angle", "measured_at"
        ):
            continue
        if row["mark"] == marks.here:
            if (towards := row.get("from_target", "")) not in targets:
                message = (
                    "name the target, among those with a direction, from which the angle counts."
                )
                place.gap("centring", "from_target", message)
                continue
        elif row["mark"] not in targets:
            message = f"{marks[row['mark']]} is neither the station nor a target with a direction."
            place.gap("centring", "mark", message)
            continue
        elif "from_target" in row:
            message = "a target's angle counts from the station, so leave “From target” empty."
            place.gap("centring", "from_target", message)
        found[row["mark"]] = Eccentricity(
            row["offset_m"],
            radians(row["angle"], protocol.angle_unit),
            row["measured_at"] == "centre",
            row.get("error_mm", MARK_ERROR_MM) * MILLIMETRE,
        )
    for pk in (marks.here, *targets):
        if marks[pk].centre_id and not any(row.get("mark") == pk for row in protocol.centrings):
            message = f"{marks[pk]} is an eccentric mark of {marks.centre(pk)}. Give its centring."
            marks.evaluation.at("", "Centring").gap("centring", "centrings", message)
    return found, towards


def _distance(marks: Marks, target: str) -> tuple[float, float]:
    """Return the distance between the centres and its error; NaN if it is not known."""
    ends = marks.centre(marks.here), marks.centre(target)
    errors = [
        UNSTATED_ACCURACY_M if e.position_accuracy_m is None else e.position_accuracy_m
        for e in ends
    ]
    length = course_between(marks.catalogue.campaign_of(marks.protocol), [ends]).length[0]
    typed = (
        (number, row["distance_m"])
        for number, row in filled(marks.protocol.distances, "distance_m")
        if "target" in row and marks.centre(row["target"]) == ends[1]
    )
    number, distance = next(typed, (0, None))
    place = marks.evaluation.at(f"distances.{number}", f"Distance to {ends[1].code}")
    return centred.distance_to_target(float(length), errors, distance, place)


def _corrections(marks: Marks, directions: Mapping[str, float]) -> dict[str, tuple[float, float]]:
    eccentric, towards = _eccentricities(marks, directions)
    instrument, place, sights = eccentric.get(marks.here), marks.evaluation.at("", "Centring"), {}
    for number, row in enumerate(marks.protocol.distances):
        if row:
            at = marks.evaluation.at(f"distances.{number}", f"Distance {number + 1}")
            has_cells(row, grids.DISTANCES, at, "target", "distance_m")
    for target in (target for target in directions if instrument or target in eccentric):
        distance, error = _distance(marks, target)
        offsets = sum(end.offset for end in (instrument, eccentric.get(target)) if end)
        if math.isnan(distance):
            message = f"type the distance to {marks[target]}, or give both centres coordinates."
            place.gap("centring", "distances", message)
        elif offsets >= centring.LARGEST_SHARE * distance:
            message = (
                f"an offset of {offsets:g} m is half or more of the {distance:.1f} m to "
                f"{marks[target]}. Check both."
            )
            place.gap("centring", "centrings", message)
        else:
            source = "Coordinates" if error else "Protocol"
            place.show(
                f"distance_{marks[target].code}",
                f"Distance S to {marks[target].code}",
                distance,
                "m",
                "",
                source,
                3,
            )
            sights[target] = Sight(directions[target], distance, error, eccentric.get(target))
    if instrument and towards not in sights:
        return {}
    return centring.centre(sights, instrument, towards)


def angle_values(name: str, angle: float, uncertainty: float, unit: str) -> dict[str, Any]:
    """Return an angle and its uncertainty as a result lists them."""
    return {
        f"{name}_gon": angle / GON,
        f"{name}_deg": angle / DEGREE,
        "uncertainty_arcsec": optional(uncertainty / ARCSECOND),
        "text": NOTATIONS[unit].spell(angle),
        "uncertainty_text": NOTATIONS[unit].spell_small(uncertainty)
        if optional(uncertainty)
        else "",
    }


def direction_values(found: Directions | None, marks: Marks) -> dict[str, Any]:
    """Centre the directions, show them, and return the values of the result."""
    error = found.error if found else math.nan
    values: dict[str, Any] = {
        "direction_error_arcsec": optional(error / ARCSECOND),
        "direction_error_mgon": optional(error / MILLIGON),
        "scatter_arcsec": found and optional(found.adjusted.scatter.error / ARCSECOND),
        "redundancy": found and found.adjusted.scatter.redundancy,
        "directions": [],
        "circles": [],
    }
    if found is None:
        return values
    unit, directions = marks.protocol.angle_unit, found.adjusted.directions
    corrections, codes = _corrections(marks, directions), {t: marks[t].code for t in directions}
    values["directions"] = [
        {
            "target": str(marks.centre(one.target).pk),
            "name": marks.centre(one.target).code,
            "centring_arcsec": one.correction / ARCSECOND,
        }
        | angle_values("direction", one.direction, one.uncertainty, unit)
        for one in centred.mean_directions(
            found, corrections, codes, NOTATIONS[unit], marks.evaluation
        )
    ]
    values["circles"] = [
        {
            "circle": one.circle,
            "target": str(marks.centre(one.target).pk),
            "direction_rad": one.direction,
            "uncertainty_rad": optional(one.uncertainty),
        }
        for one in centred.circle_directions(found, corrections)
    ]
    return values


def observed_directions(protocol: AtStation, values: Values) -> Iterator[Observed]:
    for row in values["circles"]:
        yield Observed(
            Quantity.DIRECTION,
            UUID(values["station"]),
            UUID(row["target"]),
            row["direction_rad"],
            row["uncertainty_rad"],
            row["circle"],
            instrument_of(values),
            set_up=protocol.set_up,
            set_up_errors=protocol.set_up_errors,
        )
