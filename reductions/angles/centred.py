"""A station's adjusted directions, brought to the centres, with their errors. Metres, radians."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from reductions.angles.directions import Directions
from reductions.angles.notation import LEAST_SQUARES, Notation
from reductions.statistics import STRAY_LIMIT
from reductions.steps import Place, Worksheet

# By target, what `centring.centre` adds to its direction, and the error of that.
Corrections = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Centred:
    """A direction from centre to centre, on one `circle` or as the mean of all."""

    target: str
    direction: float
    uncertainty: float
    correction: float
    circle: int = 0


def distance_to_target(
    planned: float, position_errors: Sequence[float], typed: float | None, place: Place
) -> tuple[float, float]:
    """Return the typed distance, or else that `planned` from coordinates, and its error."""
    error = math.hypot(*position_errors)
    if typed is None:
        return planned, error
    if abs(typed - planned) > STRAY_LIMIT * error + planned / 100:
        message = f"{typed:g} m is typed, but the coordinates give {planned:.1f} m."
        place.warn("distance", "distance_m", message)
    return typed, 0.0


def mean_directions(
    found: Directions,
    corrections: Corrections,
    names: Mapping[str, str],
    notation: Notation,
    sheet: Worksheet,
) -> Iterator[Centred]:
    """Show and return each target's direction; `names` are those that the steps call them by."""
    adjusted = zip(found.adjusted.directions.items(), found.cofactors, strict=True)
    for (target, direction), cofactor in adjusted:
        name = names[target]
        place = sheet.at("", f"Direction to {name}")
        correction, doubt = corrections.get(target, (0.0, 0.0))
        own, centred = found.error * math.sqrt(cofactor), (direction + correction) % math.tau
        formula = "reading = direction + orientation of its set"
        notation.show(place, f"direction_{name}", "Adjusted", direction, formula, LEAST_SQUARES)
        notation.show_small(place, f"u_direction_{name}", "Its error", own, "m·√q", LEAST_SQUARES)
        if target in corrections:
            formula, source = "sin δ = offset across the sight/S", "Sine rule"
            notation.show_small(
                place, f"centring_{name}", "Centring δ", correction, formula, source
            )
            formula = "√(mark's error² + (tan δ·error of S)²)/S"
            notation.show_small(place, f"u_centring_{name}", "Error of δ", doubt, formula)
            label = "From centre to centre"
            notation.show(place, f"centred_{name}", label, centred, "adjusted + δ")
            if doubt > 2 * max(own, found.error):
                message = (
                    f"its centring is uncertain by {notation.spell_small(doubt)}, far more than "
                    "the pointing. Type the distance, or measure the offset more closely."
                )
                place.warn("centring", "centrings", message)
        yield Centred(target, centred, math.hypot(own, doubt), correction)


def circle_directions(found: Directions, corrections: Corrections) -> Iterator[Centred]:
    """Return the uncorrelated readings, as a network takes them."""
    counts = Counter(reading.target for reading in found.circles)
    for reading in found.circles:
        correction, doubt = corrections.get(reading.target, (0.0, 0.0))
        # All circles share the error of a centring, so their mean must not make it smaller.
        variance = found.error**2 / reading.weight + counts[reading.target] * doubt**2
        direction = (reading.value + correction) % math.tau
        yield Centred(reading.target, direction, math.sqrt(variance), correction, reading.circle)
