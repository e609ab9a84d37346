"""Height differences levelled forward and back. In metres; accuracies in metres per √km."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reductions.angles.precision import Scatter, adopt
from reductions.steps import Place, Worksheet
from reductions.units import MILLIMETRE

# A shorter line has the errors of one set-up all the same.
SHORTEST_LINE = 100.0
# Below this, a length was probably typed in kilometres.
LEAST_LIKELY_LENGTH = 5.0
FINEST_ACCURACY = 0.05 * MILLIMETRE
# Judges forward against back where no accuracy is stated.
USUAL_ACCURACY = 2 * MILLIMETRE
DISCREPANCY_LIMIT = 3.0
# Beyond this, a line of sight that is 10″ off level costs half a millimetre.
LARGEST_IMBALANCE = 10.0


@dataclass(frozen=True)
class Setup:
    """The staff readings of one set-up, and the lengths of both sights if they are known."""

    backsight: float
    foresight: float
    distances: tuple[float, float] | None = None


@dataclass(frozen=True)
class Line:
    """Each run's height difference is counted in its own direction of travel."""

    row: int
    name: str
    forward: float | None
    back: float | None
    length: float

    def place(self, sheet: Worksheet) -> Place:
        return sheet.at(f"lines.{self.row}", self.name)

    @property
    def rises(self) -> list[float]:
        runs = ((1, self.forward), (-1, self.back))
        return [sign * rise for sign, rise in runs if rise is not None]

    @property
    def mean(self) -> float:
        return sum(self.rises) / len(self.rises)

    @property
    def discrepancy(self) -> float:
        return self.rises[0] - self.rises[1] if len(self.rises) == 2 else math.nan

    @property
    def root_km(self) -> float:
        return math.sqrt(max(self.length, SHORTEST_LINE) / 1000)

    def uncertainty(self, accuracy: float) -> float:
        """`accuracy` is that of the mean of forward and back over 1 km, as makers state it."""
        return accuracy * self.root_km * math.sqrt(2 / len(self.rises))


def run(setups: Sequence[Setup], name: str, place: Place) -> tuple[float, float | None]:
    """Return a run's height difference, and its length if every sight has one."""
    rise = math.fsum(setup.backsight - setup.foresight for setup in setups)
    place.show(name, f"Run {name}", rise, "m", "Σ(backsight − foresight)", decimals=5)
    distances = [setup.distances for setup in setups if setup.distances]
    if len(distances) < len(setups):
        return rise, None
    if abs(imbalance := sum(rear - front for rear, front in distances)) > LARGEST_IMBALANCE:
        message = (
            f"in the run {name}, backsights and foresights differ in length by "
            f"{abs(imbalance):.0f} m, so the tilt of the line of sight does not cancel."
        )
        place.warn("imbalance", f"{name}_setups", message)
    return rise, sum(map(sum, distances))


def _check(line: Line, accuracy: float, place: Place) -> None:
    limit = DISCREPANCY_LIMIT * 2 * accuracy * line.root_km
    if line.length < max(abs(line.mean), LEAST_LIKELY_LENGTH):
        message = f"{line.length:g} m is very short for this line. Give its length in metres."
        place.warn("length", "length_m", message)
    if len(line.rises) == 1:
        place.warn("one_way", "", "it was levelled one way only, so nothing checks it.")
    elif abs(line.discrepancy) > limit and abs(2 * line.mean) < abs(line.discrepancy):
        message = (
            f"forward is {line.forward:.4f} m and back {line.back:.4f} m. Count the back run "
            "as it was walked, so that the two have opposite signs."
        )
        place.gap("sign", "back_m", message)
    elif abs(line.discrepancy) > limit:
        message = (
            f"forward and back disagree by {abs(line.discrepancy) / MILLIMETRE:.1f} mm, where "
            f"{line.length:.0f} m allow {limit / MILLIMETRE:.1f} mm. A staff is misread, or a "
            "turning point moved."
        )
        place.warn("discrepancy", "back_m", message)


def reduce_lines(
    lines: Sequence[Line], stated: float | None, sheet: Worksheet
) -> tuple[float, float]:
    """Return the accuracy that the double runs show, ½·√(Σ(d²/L)/n), and the one adopted."""
    halves = [line.discrepancy / 2 / line.root_km for line in lines if len(line.rises) == 2]
    scatter = Scatter(sum(half**2 for half in halves), len(halves))
    whole = sheet.at("", "Accuracy of 1 km, forward and back")
    accuracy = adopt(scatter, stated, FINEST_ACCURACY, "mm/√km", "accuracy_mm_per_root_km", whole)
    for line in lines:
        place = line.place(sheet)
        _check(line, stated or USUAL_ACCURACY, place)
        place.show("discrepancy", "Discrepancy d", line.discrepancy, "mm", "forward + back")
        formula = "½·(forward − back)" if len(line.rises) == 2 else "the one run"
        place.show("mean", "Height difference", line.mean, "m", formula, decimals=5)
        formula = f"m·√(L/km)·√(2/runs), with L at least {SHORTEST_LINE:g} m"
        place.show("uncertainty", "Its error", line.uncertainty(accuracy), "mm", formula)
    return scatter.error, accuracy
