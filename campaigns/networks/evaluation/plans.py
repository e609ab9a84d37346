"""The evaluation of a plan: its sights go the way of a network's observations, without values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from uuid import UUID

import numpy as np

from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument, Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks import grids
from campaigns.networks.evaluation.assembling import Assembled, assemble
from campaigns.networks.evaluation.closures import closure_rows
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.evaluation.given import distance_accuracy, stated_accuracy
from campaigns.networks.evaluation.networks import fetch, show_counts
from campaigns.networks.evaluation.values import Describer, Row, values_of
from campaigns.networks.evaluation.weighting import weighted
from campaigns.networks.models import Network, NetworkPlan, planned_sights, stations_in
from campaigns.networks.sheets import PLAN_SHEETS
from reductions.networks import planning
from reductions.networks.model import Adjustment, Kind, NetworkError
from reductions.projection import course
from reductions.steps import Level
from reductions.units import ARCSECOND, MILLIMETRE

NO_RESULT = ("largest_ellipse_mm", "weakest_side_ppm", "degrees_of_freedom", "least_redundancy")
NO_ACCURACY = {
    "direction_accuracy_arcsec": "Give the accuracy of a direction, or a theodolite that has one.",
    "distance_accuracy_mm": "Give the accuracy of a distance, or a distance meter that has one.",
}


def _plane_length(start: UUID, end: UUID, catalogue: Catalogue) -> float:
    ends = (catalogue.get(Station, pk) for pk in (start, end))
    places = np.array([[axis or 0.0] for s in ends for axis in (s.east_m, s.north_m)])
    return float(course("", *places).length[0])


def _check_stations(plan: NetworkPlan, catalogue: Catalogue, evaluation: Evaluation) -> None:
    for name, grid in (("sights", grids.SIGHTS), ("triangles", grids.TRIANGLES)):
        named = grid.references(getattr(plan, name), name)
        for pk, path in {pk: path for path, _, pk in named if pk}.items():
            station = catalogue.get(Station, pk)
            if station.centre_id:
                message = f"{station} is an eccentric mark. Plan with its centre."
                evaluation.report(Level.GAP, "station", path, message)
            elif station.east_m is None:
                message = f"Give station {station} coordinates; those from a map will do."
                evaluation.report(Level.GAP, "station", path, message)


def _direction_accuracy(plan: NetworkPlan, catalogue: Catalogue) -> float | None:
    """Return that of the mean of all sets."""
    theodolite = catalogue.find(Instrument, plan.theodolite_id)
    data = theodolite.specification if theodolite else {}
    single = plan.direction_accuracy_arcsec or data.get("accuracy_arcsec")
    return planning.mean_of_sets(single * ARCSECOND, plan.sets or 1) if single else None


def _distance_accuracy(plan: NetworkPlan, catalogue: Catalogue, length: float) -> float | None:
    typed = plan.distance_accuracy_mm, plan.distance_accuracy_ppm
    if typed != (None, None):
        return distance_accuracy(*typed, length)
    return stated_accuracy(catalogue.find(Instrument, plan.distance_meter_id), length)


def _entry(kind: Kind, station: UUID, target: UUID, sigma: float | None, sighted: bool) -> Entry:
    return Entry(kind, station, target, math.nan, sigma or math.nan, "", "", sighted=sighted)


def _entries(plan: NetworkPlan, catalogue: Catalogue) -> Iterator[Entry]:
    """Return the planned observations, with NaN for a σ that the plan does not state."""
    direction = _direction_accuracy(plan, catalogue)
    for row in filter(None, plan.sights):
        for kind, start, end in planned_sights(row):
            if kind is Kind.DISTANCE:
                usual = _distance_accuracy(plan, catalogue, _plane_length(start, end, catalogue))
                own = row.get("uncertainty_mm", 0) * MILLIMETRE
            else:
                usual, own = direction, row.get("uncertainty_arcsec", 0) * ARCSECOND
            yield _entry(kind, start, end, own or usual, plan.by_set_ups and not own)
    stated = (plan.angle_accuracy_arcsec or 0) * ARCSECOND
    angle = stated or planning.angle_sigma(direction or 0)
    for row in filter(None, plan.triangles):
        corners = stations_in(row, grids.CORNERS)
        weights = [row.get(f"{corner}_weight", 1) for corner in grids.CORNERS]
        for at, left, right, sigma in planning.triangle_angles(corners, weights, angle):
            yield replace(
                _entry(Kind.ANGLE, at, right, sigma, plan.by_set_ups and not stated), backsight=left
            )


def _values(
    whole: Assembled, bare: Sequence[Entry], found: Adjustment, wanted: int, describe: Describer
) -> Row:
    """Keep of an adjustment's values those that do not depend on what is measured."""
    every = values_of(whole, found, np.zeros(len(whole.entries)), describe)
    kept = {"small_unit", *(column.key for column in PLAN_SHEETS["observations"].columns)}
    observations = [
        {key: value for key, value in row.items() if key in kept}
        | {"stations": [str(pk) for pk in entry.stations]}
        | ({"readings_sigma": describe(entry)["sigma"]} if entry.sighted else {})
        for row, entry in zip(every["observations"], bare, strict=True)
    ]
    sides = [
        {key: row[key] for key in ("from", "to", "plane_m", "sigma_mm")}
        | {"sigma_ppm": 1000 * row["sigma_mm"] / row["plane_m"]}
        | {"why": "wanted" if number < wanted else "sighted"}
        for number, row in enumerate(every["sides"])
        if row["plane_m"]
    ]
    counts = ("degrees_of_freedom", "observation_count", "unknowns", "defect")
    return {key: every[key] for key in counts} | {
        "points": [
            {key: value for key, value in row.items() if "height" not in key and "start" not in key}
            for row in every["points"]
        ],
        "sides": sides,
        "observations": observations,
        "largest_ellipse_mm": float(np.nanmax(found.ellipses[:, 0])) / MILLIMETRE,
        "weakest_side_ppm": max((side["sigma_ppm"] for side in sides), default=None),
        "least_redundancy": float(np.nanmin(found.redundancy)),
    }


def _report(whole: Assembled, found: Adjustment, evaluation: Evaluation) -> None:
    show_counts(found, evaluation.at("", "The planned adjustment"))
    for remark in found.remarks:
        evaluation.warn("remark", "", remark)
    planning.check_plan(whole.network, found, evaluation)


@one_by_one
def evaluate(plan: NetworkPlan, catalogue: Catalogue) -> Evaluation:
    campaign = catalogue.campaign_of(plan)
    evaluation = Evaluation(values=dict.fromkeys(NO_RESULT))
    # A projection's scale changes no error by more than a thousandth.
    network = Network(campaign=campaign, datum=plan.datum, sides=plan.sides, cartesian=True)
    network.centring_mm, network.lateral_arcsec_per_km = (
        plan.centring_mm,
        plan.lateral_arcsec_per_km,
    )
    entries = list(_entries(plan, catalogue))
    fetch(plan, entries, catalogue, evaluation)
    _check_stations(plan, catalogue, evaluation)
    if not entries:
        evaluation.report(Level.GAP, "empty", "sights", "The plan has no sight or triangle yet.")
    for entry in entries if evaluation.complete else ():
        if math.isnan(entry.sigma):
            field = "direction_accuracy_arcsec" if entry.kind.is_angle else "distance_accuracy_mm"
            evaluation.report(Level.GAP, "accuracy", field, NO_ACCURACY[field])
    if not evaluation.complete:
        return evaluation
    if (whole := assemble(network, entries, catalogue, evaluation)) is None:
        return evaluation
    wanted, bare = len(whole.sides), whole.entries
    whole = replace(whole, sides=planning.with_sighted_sides(whole.network, whole.sides))
    try:
        whole = replace(whole, network=planning.as_if_measured(whole.network))
        whole = weighted(network, whole, catalogue, evaluation)
        found = planning.expect(whole.network, whole.sides)
    except NetworkError as error:
        evaluation.report(Level.GAP, "network", "", str(error))
        return evaluation
    describe = Describer(catalogue, campaign.angle_unit == "gon")
    evaluation.values = _values(whole, bare, found, wanted, describe)
    _report(whole, found, evaluation)
    evaluation.values["closures"] = list(
        closure_rows(plan.closures, whole, found, None, evaluation)
    )
    return evaluation
