"""From the campaign's directions in force to the closures of its triangles."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from campaigns.angles import grids
from campaigns.angles.evaluation.common import has_cells, station_named
from campaigns.angles.models import (
    AngleCombination,
    AtStation,
    DirectionSet,
    TriangleClosure,
    directions_key,
)
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import results_in_force, with_results_in_force
from campaigns.evaluation.earth import course_between, earth_radius
from campaigns.models import Campaign, Station
from campaigns.models.prefetch import Catalogue
from reductions.angles import closures
from reductions.angles.closures import Side, Triangle
from reductions.angles.notation import JORDAN, NOTATIONS, Notation
from reductions.angles.station import Reading
from reductions.steps import Level
from reductions.units import ARCSECOND, DEGREE, MILLIGON

SOURCE = f"{JORDAN}, §§20–22"
# Closures are always in seconds of arc, so that the campaign's unit outdates no result.
SECONDS = NOTATIONS["dms"]


def _read_circles(protocol: AtStation, values: Mapping[str, Any]) -> tuple[str, list[Reading]]:
    return values["station"], [
        Reading(row["circle"], row["target"], row["direction_rad"], row["uncertainty_rad"] ** -2)
        for row in values["circles"]
    ]


def _readings(protocols: Sequence[AtStation], evaluation: Evaluation) -> dict[str, list[Reading]]:
    readings: dict[str, list[Reading]] = defaultdict(list)
    circles: dict[tuple[int, int], int] = {}
    with_directions = (
        p
        for p in protocols
        if not (held := p.result.in_force) or not held.complete or held.values["circles"]
    )
    results = results_in_force(with_directions, evaluation, _read_circles)
    for number, (station, own) in enumerate(results):
        for reading in own:
            circle = circles.setdefault((number, reading.circle), len(circles))
            readings[station].append(replace(reading, circle=circle))
    return readings


def _scale(
    stored: TriangleClosure,
    net: Sequence[Triangle],
    stations: Mapping[str, Station],
    campaign: Campaign,
    evaluation: Evaluation,
) -> tuple[dict[Side, float], float]:
    """Return the lengths of the sides as far as they are known, and the earth's radius."""
    sides = list(dict.fromkeys(side for triangle in net for side in triangle.sides))
    lines = course_between(campaign, [(stations[min(side)], stations[max(side)]) for side in sides])
    given = {
        side: float(length) for side, length in zip(sides, lines.length, strict=True) if length > 0
    }
    for number, row in enumerate(stored.sides):
        place = evaluation.at(f"sides.{number}", f"Side {number + 1}")
        if row and has_cells(row, grids.SIDES, place, "from_station", "to_station", "length_m"):
            side = frozenset(str(UUID(row[cell.name])) for cell in grids.ENDS)
            given[side] = row["length_m"]
            if side not in sides:
                place.warn("unused", "to_station", "it belongs to no triangle, and is not used.")
    radius = earth_radius(campaign, lines, evaluation.at("", "The earth"))
    return closures.carry_lengths(net, given), radius


def _close(
    triangle: Triangle, name: str, excess: float, notation: Notation, evaluation: Evaluation
) -> dict[str, Any]:
    place, closure = evaluation.at("", f"Triangle {name}"), triangle.closure(excess)
    SECONDS.show_small(place, f"excess_{name}", "Spherical excess ε", excess, "area/R²")
    formula = "angle sum − half circle − ε"
    SECONDS.show_small(place, f"closure_{name}", "Closure w", closure, formula, SOURCE)
    too_large = abs(closure) > closures.LIMIT * triangle.error
    if too_large:
        message = (
            f"it closes with {SECONDS.spell_small(closure)}, where the errors of its angles allow "
            f"{SECONDS.spell_small(closures.LIMIT * triangle.error)}. Check the targets and the "
            "centrings at its three stations."
        )
        place.warn("closure", "", message)
    return {
        "stations": list(triangle.corners),
        "name": name,
        "angles_deg": [angle / DEGREE for angle in triangle.interior],
        "angles_text": [notation.spell(angle) for angle in triangle.interior],
        "excess_arcsec": optional(excess / ARCSECOND),
        "closure_arcsec": optional(closure / ARCSECOND),
        "closure_mgon": optional(closure / MILLIGON),
        "uncertainty_arcsec": triangle.error / ARCSECOND,
        "too_large": too_large,
    }


def _evaluate(
    stored: TriangleClosure, protocols: Sequence[AtStation], catalogue: Catalogue
) -> Evaluation:
    evaluation, campaign = Evaluation(), catalogue.campaign_of(stored)
    evaluation.watch(directions_key(campaign.pk))
    evaluation.values = dict.fromkeys(("angle_error_arcsec", "angle_error_mgon"))
    readings = _readings(protocols, evaluation)
    stations = {pk: station_named(pk, catalogue, evaluation) for pk in readings}
    net = list(
        closures.triangles(
            {pk: readings[pk] for pk in sorted(stations, key=lambda pk: stations[pk].code)}
        )
    )
    evaluation.values |= {"count": len(net), "triangles": []}
    if not net:
        message = "No triangle has directions at all three of its stations yet."
        evaluation.report(Level.GAP, "empty", "", message)
        return evaluation
    lengths, radius = _scale(stored, net, stations, campaign, evaluation)
    notation, found, unscaled = NOTATIONS[campaign.angle_unit], [], []
    for triangle in net:
        name = " – ".join(stations[pk].code for pk in triangle.corners)
        excess = triangle.excess(lengths, radius)
        evaluation.values["triangles"].append(_close(triangle, name, excess, notation, evaluation))
        found.append(triangle.closure(excess))
        if not lengths.keys() >= set(triangle.sides):
            unscaled.append(name)
        elif triangle.excess_doubt(lengths, radius) > triangle.error:
            message = (
                "its sides do not fit its angles, so the excess is in doubt. Check the typed "
                "sides and the coordinates."
            )
            evaluation.at("", f"Triangle {name}").warn("scale", "sides", message)
    if unscaled:
        message = (
            f"The spherical excess needs the size of {len(unscaled)} triangles, such as "
            f"{unscaled[0]}. Give two of the stations coordinates, or type one side."
        )
        evaluation.report(Level.GAP, "scale", "sides", message)
    error, place = closures.ferrero(found), evaluation.at("", "All triangles")
    SECONDS.show_small(
        place, "ferrero", "Ferrero's error of an angle", error, "√(Σw²/(3n))", SOURCE
    )
    expected = closures.ferrero([triangle.error for triangle in net])
    formula = "the same with each closure's error for w"
    SECONDS.show_small(place, "expected", "Expected from the stations", expected, formula)
    evaluation.values |= {
        "angle_error_arcsec": optional(error / ARCSECOND),
        "angle_error_mgon": optional(error / MILLIGON),
        "expected_error_arcsec": expected / ARCSECOND,
    }
    return evaluation


def evaluate(stored: Sequence[TriangleClosure], catalogue: Catalogue) -> list[Evaluation]:
    campaign = stored[0].campaign_id
    protocols: list[AtStation] = [
        *with_results_in_force(DirectionSet.objects.filter(campaign=campaign), "station"),
        *with_results_in_force(AngleCombination.objects.filter(campaign=campaign), "station"),
    ]
    # A result that is about to be recomputed may still name a station that was merged.
    catalogue.add(Station._base_manager.filter(campaign=campaign))
    return [_evaluate(closure, protocols, catalogue) for closure in stored]
