"""The eccentricity of an observation, from the chain of its centrings."""

import math
from typing import Any

from campaigns.edm.grids import COORDINATES
from campaigns.edm.models import EdmObservation
from campaigns.evaluation import Evaluation
from campaigns.models.grids import filled
from reductions.edm.centring import ByAngle, ByCoordinates
from reductions.units import GON


def _by_angle(move: dict[str, Any], row: dict[str, Any]) -> ByAngle:
    return ByAngle(
        move["offset_m"],
        move["angle_gon"] * GON,
        bool(move.get("at_eccentric")),
        move.get("level_m"),
        row["a" if move["end"] == "from" else "b"]["mark_height"] or 0.0,
    )


def _by_coordinates(move: dict[str, Any]) -> ByCoordinates:
    numbers = [move[name] for name in COORDINATES]
    return ByCoordinates(*zip(numbers[::2], numbers[1::2], strict=True))


def eccentricity(
    line: EdmObservation, measured: float, row: dict[str, Any], evaluation: Evaluation
) -> float:
    """Move the ends of the `measured` arc one after the other; NaN if a move is invalid."""
    length = measured
    for number, move in filled(line.centrings, "end"):
        place = evaluation.at(f"centrings.{number}", f"Centring {number + 1}")
        plane = not move.keys().isdisjoint(COORDINATES)
        needed = COORDINATES if plane else ("offset_m", "angle_gon")
        if missing := [name for name in needed if name not in move]:
            place.gap("missing", missing[0], "give offset and angle, or all six coordinates.")
            return math.nan
        length += (_by_coordinates(move) if plane else _by_angle(move, row)).amount(length, place)
        if math.isnan(length):
            break
    return length - measured
