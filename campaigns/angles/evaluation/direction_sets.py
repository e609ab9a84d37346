"""From stored direction sets to the core's input, and back to their values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any
from uuid import UUID

from campaigns.angles import grids
from campaigns.angles.evaluation.centred import (
    Marks,
    angle_values,
    direction_values,
    observed_directions,
)
from campaigns.angles.evaluation.common import Values, begin, has_cells, instrument_of, stated
from campaigns.angles.models import DirectionSet
from campaigns.angles.readings import radians
from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.evaluation.weather import scaled
from campaigns.models import Instrument
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import SetUp
from reductions.angles import directions, zeniths
from reductions.angles.faces import HORIZONTAL, VERTICAL, Pointing
from reductions.angles.notation import NOTATIONS
from reductions.steps import Level
from reductions.units import ARCSECOND, GON

READINGS = (*HORIZONTAL.fields, *VERTICAL.fields)


def pointings_of(stored: DirectionSet, marks: Marks, evaluation: Evaluation) -> Iterator[Pointing]:
    target_heights: dict[str, float] = {}
    for number, block in enumerate(stored.sets):
        instrument_height = block.get("instrument_height_m", stored.instrument_height_m)
        for line, row in filled(block.get("pointings", []), *READINGS, "target_height_m"):
            path = f"sets.{number}.pointings.{line}"
            place = evaluation.at(path, f"Set {number + 1}, pointing {line + 1}")
            if not has_cells(row, grids.SETS.grids["pointings"], place, "target"):
                continue
            target = row["target"]
            if "target_height_m" in row:
                target_heights[target] = row["target_height_m"]
            one, two, up, over = (
                radians(row[name], stored.angle_unit) if name in row else None for name in READINGS
            )
            heights = (instrument_height or 0.0, target_heights.get(target, 0.0))
            pointing = Pointing(
                number, line, target, marks[target].code, (one, two), (up, over), heights
            )
            if (up, over) != (None, None):
                if instrument_height is None:
                    evaluation.require(stored, "instrument_height_m")
                if target not in target_heights and stored.by_total_station:
                    message = "without the target's height its zenith angle is not used."
                    pointing.place(evaluation).warn("target_height", "target_height_m", message)
                    pointing = replace(pointing, has_heights=False)
                elif target not in target_heights:
                    message = "a zenith angle needs the target's height, even if that is 0."
                    pointing.place(evaluation).gap("missing", "target_height_m", message)
                    target_heights[target] = 0.0
            yield pointing


def _zenith_values(found: Sequence[zeniths.Zenith], marks: Marks) -> Iterator[dict[str, Any]]:
    for zenith in found:
        target = zenith.first.target
        eccentric = marks.is_eccentric(marks.here) or marks.is_eccentric(target)
        if eccentric:
            message = (
                f"the sight to {zenith.first.name} is eccentric. Zenith angles are not centred, "
                "so this one goes into no network."
            )
            marks.evaluation.at("", "Zenith angles").warn("eccentric", "centrings", message)
        yield {
            "target": target,
            "name": zenith.first.name,
            "instrument_height_m": zenith.first.heights[0],
            "target_height_m": zenith.first.heights[1],
            "eccentric": eccentric,
        } | angle_values("zenith", zenith.value, zenith.uncertainty, marks.protocol.angle_unit)


def settings_of(
    stored: DirectionSet, catalogue: Catalogue, evaluation: Evaluation
) -> Iterator[directions.Setting]:
    """Return what is known of the horizontal circle, and then of the vertical one."""
    instrument = catalogue.find(Instrument, stored.instrument_id)
    calibration: Values = {}
    if instrument and instrument.serves_as("theodolite"):
        calibration = evaluation.calibration(
            catalogue, instrument.pk, stored.date, "instrument", "theodolite"
        )
    return (
        directions.Setting(
            NOTATIONS[stored.angle_unit],
            scaled(stated(stored, catalogue, evaluation, name, "accuracy_arcsec"), ARCSECOND),
            scaled(calibration.get(f"{circle.key}_arcsec"), ARCSECOND),
            stored.by_total_station or bool(instrument and instrument.has_parts),
        )
        for name, circle in (("accuracy_arcsec", HORIZONTAL), ("zenith_accuracy_arcsec", VERTICAL))
    )


@one_by_one
def evaluate(stored: DirectionSet, catalogue: Catalogue) -> Evaluation:
    evaluation = begin(stored)
    marks = Marks(stored, catalogue, evaluation)
    horizontal, vertical = settings_of(stored, catalogue, evaluation)
    pointings = list(pointings_of(stored, marks, evaluation))
    found = directions.from_sets(pointings, horizontal, evaluation)
    evaluation.values |= direction_values(found, marks)
    steep, index = zeniths.from_sets([p for p in pointings if p.has_heights], vertical, evaluation)
    if evaluation.complete and not found and not steep:
        message = "No set has readings to two targets, or a zenith reading, yet."
        evaluation.report(Level.GAP, "empty", "sets", message)
    evaluation.values |= {
        "collimation_arcsec": optional((found.collimation if found else math.nan) / ARCSECOND),
        "index_arcsec": optional(index / ARCSECOND),
        "zenith_angles": list(_zenith_values(steep, marks)),
    }
    return evaluation


def observed(protocol: DirectionSet, values: Values) -> Iterator[Observed]:
    rows = filled(protocol.sets[0].get("pointings", []), "face_one")
    first = {row.get("target"): row["face_one"] for _, row in reversed(list(rows))}
    for direction in observed_directions(protocol, values):
        typed = first.get(str(direction.target))
        yield replace(direction, reading=typed and radians(typed, protocol.angle_unit))
    for row in (row for row in values["zenith_angles"] if not row["eccentric"]):
        yield Observed(
            Quantity.ZENITH_ANGLE,
            UUID(values["station"]),
            UUID(row["target"]),
            row["zenith_gon"] * GON,
            row["uncertainty_arcsec"] * ARCSECOND,
            instrument=instrument_of(values),
            instrument_height=row["instrument_height_m"],
            target_height=row["target_height_m"],
            set_up=SetUp.of(protocol, protocol.station_id, row["instrument_height_m"]),
            set_up_errors=protocol.set_up_errors,
        )
