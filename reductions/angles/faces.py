"""From the readings in two faces to a direction and a zenith angle. In radians.

Collimation c and index error i are what face one reads too much.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.angles.notation import Notation
from reductions.circle import wrap
from reductions.statistics import strays
from reductions.steps import Place, Worksheet
from reductions.units import ARCSECOND, GON

# Faces that miss each other by more are not the two faces of one pointing.
UNRELATED = 10 * GON
# An instrument in adjustment stays within this of its calibration, or of zero.
LARGEST_AXIS_ERROR = 60 * ARCSECOND
# Judges the faces where no accuracy is stated.
USUAL_ERROR = 3 * ARCSECOND

Faces = tuple[float | None, float | None]


@dataclass(frozen=True)
class Pointing:
    """One row of a set. `heights` are those of instrument and target, in metres."""

    set: int
    row: int
    target: str
    name: str
    horizontal: Faces
    vertical: Faces = (None, None)
    heights: tuple[float, float] = (0.0, 0.0)
    has_heights: bool = True

    def place(self, sheet: Worksheet) -> Place:
        return sheet.at(f"sets.{self.set}.pointings.{self.row}", self.title)

    @property
    def title(self) -> str:
        return f"Set {self.set + 1}, target {self.name}"


@dataclass(frozen=True)
class Sighting:
    """A pointing's readings on one circle, both turned into face one.

    `lever` is what an error of the instrument is multiplied by: 1/sin z for the collimation.
    """

    pointing: Pointing
    one: float | None
    two: float | None
    lever: float = 1.0

    @property
    def error(self) -> float | None:
        if self.one is None or self.two is None:
            return None
        return float(wrap(self.one - self.two)) / 2 / self.lever

    @property
    def weight(self) -> float:
        return 0.5 if self.error is None else 1.0

    def value(self, assumed: float) -> float:
        """Return the mean of the faces, or the one face freed of the `assumed` error."""
        error = (assumed if self.error is None else self.error) * self.lever
        if self.one is not None:
            return (self.one - error) % math.tau
        assert self.two is not None
        return (self.two + error) % math.tau


@dataclass(frozen=True)
class Circle:
    """What sets the horizontal and the vertical circle apart in steps and messages."""

    key: str
    error_name: str
    formula: str
    fields: tuple[str, str]
    expected: str


HORIZONTAL = Circle(
    "collimation",
    "collimation error",
    "mean of ½·(I − II ± half circle)·sin z",
    ("face_one", "face_two"),
    "lie half a circle apart",
)
VERTICAL = Circle(
    "index",
    "index error",
    "mean of ½·(I + II − full circle)",
    ("zenith_one", "zenith_two"),
    "add up to the full circle",
)


def vertical(pointing: Pointing) -> Sighting:
    one, two = pointing.vertical
    return Sighting(pointing, one, None if two is None else math.tau - two)


def horizontal(pointing: Pointing) -> Sighting:
    """A sight without a zenith reading counts as level."""
    one, two = pointing.horizontal
    zenith = math.pi / 2 if pointing.vertical == (None, None) else vertical(pointing).value(0)
    lever = 1 / max(abs(math.sin(zenith)), 1e-3)
    return Sighting(pointing, one, None if two is None else two - math.pi, lever)


def related(
    sightings: Sequence[Sighting], circle: Circle, notation: Notation, sheet: Worksheet
) -> list[Sighting]:
    """Keep the sightings that have a reading, and whose faces can be averaged at all."""
    kept = []
    for sighting in (s for s in sightings if (s.one, s.two) != (None, None)):
        miss = abs(2 * (sighting.error or 0) * sighting.lever)
        if miss <= UNRELATED:
            kept.append(sighting)
            continue
        message = (
            f"the two faces should {circle.expected}, and miss that by {notation.spell(miss)}. "
            "Check the readings and the protocol's angle unit."
        )
        sighting.pointing.place(sheet).gap("faces", circle.fields[1], message)
    return kept


def _check(
    pairs: Sequence[Sighting], circle: Circle, stated: float | None, notation: Notation, at: Place
) -> list[float]:
    """Warn of faces that differ otherwise than the rest, and return the errors of the rest."""
    errors = np.array([sighting.error for sighting in pairs])
    departures, astray = strays(errors, np.full(len(pairs), stated or USUAL_ERROR))
    for row in np.flatnonzero(astray).tolist():
        message = (
            f"the faces give the {circle.error_name} as {notation.spell_small(errors[row])}, and "
            f"the other pointings as {notation.spell_small(errors[row] - departures[row])}. "
            "One face is misread, or was pointed at something else."
        )
        pairs[row].pointing.place(at.sheet).warn("face", circle.fields[1], message)
    return [float(error) for error in errors[~astray]]


def axis_error(
    sightings: Sequence[Sighting],
    circle: Circle,
    calibrated: float | None,
    stated: float | None,
    notation: Notation,
    place: Place,
    on_board: bool = False,
) -> tuple[float, float]:
    """Return the error that the two-face pointings show, or NaN, and that for single faces."""
    pairs = [sighting for sighting in sightings if sighting.error is not None]
    errors = _check(pairs, circle, stated, notation, place) if pairs else []
    found = float(np.mean(errors)) if errors else math.nan
    notation.show_small(place, circle.key, circle.error_name.capitalize(), found, circle.formula)
    if abs(found - (calibrated or 0)) > LARGEST_AXIS_ERROR:
        against = "" if calibrated is None else f" (calibrated: {notation.spell_small(calibrated)})"
        message = (
            f"the {circle.error_name} comes out as {notation.spell_small(found)}{against}. "
            "A face is misread, or the instrument needs adjusting."
        )
        place.warn(circle.key, "sets", message)
    single = [sighting.pointing for sighting in sightings if sighting.error is None]
    assumed = found if calibrated is None else calibrated
    if single and math.isnan(assumed) and on_board:
        formula = "none: the instrument corrects single faces itself"
        notation.show_small(place, f"{circle.key}_used", "Applied to single faces", 0.0, formula)
    elif single and math.isnan(assumed):
        message = (
            f"{len(single)} pointings, first in set {single[0].set + 1} to {single[0].name}, have "
            f"one face only, and no {circle.error_name} is known, so it stays in them. "
            "Read one target in both faces, or give the theodolite a calibration."
        )
        place.warn("one_face", "sets", message)
    elif single:
        source = "This protocol" if calibrated is None else "Calibration"
        formula = "taken from face one, added to face two"
        notation.show_small(
            place, f"{circle.key}_used", "Applied to single faces", assumed, formula, source
        )
    return found, 0.0 if math.isnan(assumed) else assumed
