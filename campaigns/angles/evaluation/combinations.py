"""From stored angles in all combinations to the core's input, and back to their values."""

from collections.abc import Iterator

from campaigns.angles import grids
from campaigns.angles.evaluation.centred import Marks, direction_values
from campaigns.angles.evaluation.common import begin, has_cells, stated
from campaigns.angles.models import AngleCombination
from campaigns.angles.readings import radians
from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.evaluation.weather import scaled
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.angles.directions import Angle, Setting, from_angles
from reductions.angles.notation import NOTATIONS
from reductions.steps import Level
from reductions.units import ARCSECOND


def _angles(stored: AngleCombination, evaluation: Evaluation) -> Iterator[Angle]:
    for number, row in filled(stored.angles, "measurements"):
        place = evaluation.at(f"angles.{number}", f"Angle {number + 1}")
        if has_cells(row, grids.ANGLES, place, "from_target", "to_target"):
            for repeat, measured in filled(row["measurements"], "angle"):
                value = radians(measured["angle"], stored.angle_unit)
                yield Angle(number, repeat, row["from_target"], row["to_target"], value)


@one_by_one
def evaluate(stored: AngleCombination, catalogue: Catalogue) -> Evaluation:
    evaluation = begin(stored)
    marks, angles = Marks(stored, catalogue, evaluation), list(_angles(stored, evaluation))
    accuracy = scaled(stated(stored, catalogue, evaluation, "accuracy_arcsec"), ARCSECOND)
    names = {pk: marks[pk].code for angle in angles for pk in (angle.left, angle.right)}
    found = from_angles(angles, names, Setting(NOTATIONS[stored.angle_unit], accuracy), evaluation)
    if evaluation.complete and not found:
        evaluation.report(Level.GAP, "empty", "angles", "No angle has a measurement yet.")
    evaluation.values |= direction_values(found, marks) | {
        "mean_angle_error_arcsec": found and optional(found.error_of_mean_angle / ARCSECOND)
    }
    return evaluation
