"""The eccentricity of an observation, from the chain of its centrings."""

import math
from typing import Any

from campaigns.edm.grids import COORDINATES
from campaigns.edm.models import EdmObservation
from campaigns.evaluation import Evaluation
from campaigns.models.grids import filled
from reductions.edm.centring import centred_length, third_side
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place
from reductions.units import GON, MILLIMETRE

SOURCE = "Deichl and Fischer, 5.14 and 5.442"
# Coordinates may miss the measured length by a projection's scale and a rough target.
POSSIBLE_SCALE, POSSIBLE_MISS = 0.002, 10.0


def _by_angle(move: dict[str, Any], length: float, height: float, place: Place) -> float:
    offset = move["offset_m"] / (1 + move.get("level_m", 0) / ROUGH_RADIUS)
    if offset >= length:
        place.gap("centring", "offset_m", f"the offset exceeds the line's {length:.1f} m.")
        return math.nan
    if "level_m" in move:
        place.show("offset", "Offset e, brought down", offset, "m", "offset·R/(R + h)", "", 4)
    elif (at_stake := abs(offset * height / ROUGH_RADIUS)) > MILLIMETRE:
        message = (
            f"the offset is taken as reduced. If it was measured at {height:.0f} m, give that "
            f"height: it is worth {at_stake / MILLIMETRE:.0f} mm. Otherwise give 0."
        )
        place.warn("level", "level_m", message)
    angle = move["angle_gon"] * GON
    if move.get("at_eccentric"):
        centred, formula = (
            third_side(length, offset, angle, ROUGH_RADIUS),
            "√(L² + e² − 2·L·e·cos α) − L",
        )
    else:
        centred, formula = centred_length(length, offset, angle), "S − √(S² + e² − 2·S·e·cos α)"
    place.show("amount", "To add", centred - length, "m", formula, SOURCE, 4)
    return centred - length


def _by_coordinates(move: dict[str, Any], length: float, place: Place) -> float:
    numbers = [move[name] for name in COORDINATES]
    before, after = math.dist(numbers[:2], numbers[4:]), math.dist(numbers[2:4], numbers[4:])
    miss, text = abs(before - length), f"the coordinates give {before:.2f} m for {length:.2f} m"
    if miss > POSSIBLE_MISS + POSSIBLE_SCALE * length:
        place.gap("centring", "target_east_m", f"{text} as measured. Check the three points.")
        return math.nan
    if (at_stake := abs(after - before) * miss / length) > 2 * MILLIMETRE:
        message = f"{text}. If that is their scale, this is {at_stake / MILLIMETRE:.0f} mm off."
        place.warn("scale", "target_east_m", message)
    place.show("amount", "To add", after - before, "m", "difference of plane lengths", SOURCE, 4)
    return after - before


def eccentricity(
    line: EdmObservation, measured: float, row: dict[str, Any], evaluation: Evaluation
) -> float:
    """Move the ends of the `measured` arc one after the other; NaN if a move is unsound."""
    length = measured
    for number, move in filled(line.centrings, "end"):
        place = evaluation.at(f"centrings.{number}", f"Centring {number + 1}")
        plane = not move.keys().isdisjoint(COORDINATES)
        needed = COORDINATES if plane else ("offset_m", "angle_gon")
        if missing := [name for name in needed if name not in move]:
            place.gap("missing", missing[0], "give offset and angle, or all six coordinates.")
            return math.nan
        height = row["a" if move["end"] == "from" else "b"]["mark_height"] or 0.0
        length += (
            _by_coordinates(move, length, place)
            if plane
            else _by_angle(move, length, height, place)
        )
        if math.isnan(length):
            break
    return length - measured
