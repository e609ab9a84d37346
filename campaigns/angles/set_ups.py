"""The part of direction sets in a set-up."""

from collections.abc import Iterator, Sequence
from typing import Any
from uuid import UUID

from campaigns.angles.evaluation.centred import Marks
from campaigns.angles.evaluation.direction_sets import READINGS, pointings_of, settings_of
from campaigns.angles.models import SET_UP_ERRORS, DirectionSet
from campaigns.documents.numbers import fixed
from campaigns.evaluation import Evaluation, optional
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import rounded_height
from campaigns.set_ups.parts import HEIGHT, TARGET, Mean, SetUpPart, Sight, changes_for
from reductions.angles import targets
from reductions.angles.notation import NOTATIONS, Notation
from reductions.units import ARCSECOND, GON

ZENITHS = ("zenith_one", "zenith_two")
DECIMALS = {"gon": 5, "deg": 6, "dms": 0}


def _rows(stored: DirectionSet) -> Iterator[tuple[int, dict[str, Any], float | None]]:
    """Return each pointing with its set, and the height that its target has there."""
    heights: dict[str, float] = {}
    for number, block in enumerate(stored.sets):
        for row in (row for row in block.get("pointings", []) if TARGET in row):
            if HEIGHT in row:
                heights[row[TARGET]] = row[HEIGHT]
            yield number, row, heights.get(row[TARGET])


def _figures(mean: targets.TargetMean, notation: Notation) -> dict[str, Any]:
    scatter = optional(mean.scatter)
    return {
        "target": UUID(mean.first.target),
        "value": mean.value / GON,
        "scatter": scatter and scatter / ARCSECOND,
        "count": mean.count,
        "text": notation.spell(mean.value),
        "scatter_text": "" if scatter is None else notation.spell_small(scatter),
    }


def means(protocols: Sequence[DirectionSet], catalogue: Catalogue) -> Iterator[Mean]:
    level, steep = [], []
    for stored in protocols:
        for _, row, height in _rows(stored):
            sloped = not row.keys().isdisjoint(ZENITHS)
            yield Mean("zenith" if sloped else "direction", UUID(row[TARGET]), height)
        if not stored.excluded:
            sheet = Evaluation()
            pointings = list(pointings_of(stored, Marks(stored, catalogue, sheet), sheet))
            horizontal, vertical = settings_of(stored, catalogue, sheet)
            level.append((pointings, horizontal))
            steep.append((pointings, vertical))
    notation, usual = NOTATIONS[protocols[0].angle_unit], protocols[0].set_up.instrument_height
    for mean in targets.directions(level):
        yield Mean("direction", circle=mean.bundle, **_figures(mean, notation))
    for mean in targets.zeniths(steep):
        near, far = mean.first.heights
        yield Mean(
            "zenith",
            target_height=far if mean.first.has_heights else None,
            instrument_height=None if rounded_height(near) == (usual or 0) else near,
            **_figures(mean, notation),
        )


def shots(stored: DirectionSet, catalogue: Catalogue) -> Iterator[list[str]]:
    def shown(reading: float | str | None) -> str:
        return reading if isinstance(reading, str) else fixed(reading, DECIMALS[stored.angle_unit])

    for number, row, height in _rows(stored):
        target = catalogue.get(Station, UUID(row[TARGET])).code
        yield [target, str(number + 1), *(shown(row.get(n)) for n in READINGS), fixed(height, 3)]


def correct(stored: DirectionSet, sights: Sequence[Sight], station: UUID) -> None:
    renamed = {str(stored.station_id): str(station)}
    heights: dict[str, float | None] = {}
    for _, row, height in list(_rows(stored)):
        changes = changes_for(sights, UUID(row[TARGET]), height)
        renamed[row[TARGET]] = str(changes.get(TARGET, row[TARGET]))
        row[TARGET] = renamed[row[TARGET]]
        height = changes.get(HEIGHT, height)
        # A row without a height keeps its target's last, which may now be another.
        inherits = heights.get(row[TARGET]) == height or row.keys().isdisjoint(ZENITHS)
        if HEIGHT in row or not inherits:
            row[HEIGHT] = heights[row[TARGET]] = height
    for row in (*stored.centrings, *stored.distances):
        row |= {
            n: renamed.get(row[n], row[n]) for n in row.keys() & {"mark", "from_target", TARGET}
        }


PART = SetUpPart(
    station="station",
    height="instrument_height_m",
    instrument_kind="theodolite",
    settings=SET_UP_ERRORS,
    means=means,
    title="Angles",
    columns=("Target", "Set", "Face I", "Face II", "Zenith I", "Zenith II", "Target height (m)"),
    shots=shots,
    correct=correct,
)
