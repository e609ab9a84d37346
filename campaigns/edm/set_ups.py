"""The part of distances in a set-up."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.documents.numbers import as_typed, fixed
from campaigns.edm.models import EdmObservation
from campaigns.errors import Invalid
from campaigns.evaluation import optional
from campaigns.evaluation.weather import in_core, scaled
from campaigns.models import Calibration
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import rounded_height
from campaigns.set_ups.parts import (
    CONSTANT,
    HEIGHT,
    ON_BOARD,
    PRISM,
    REFLECTOR,
    TARGET,
    Mean,
    SetUpPart,
    Sight,
    changes_for,
)
from campaigns.set_ups.summary import common
from reductions.statistics import summarise
from reductions.units import LENGTH, MILLIMETRE

CONSTANTS = {CONSTANT: "reflector_constant_m", ON_BOARD: "applied_prism_constant_m"}


def _height(line: EdmObservation) -> float | None:
    return in_core(line.instrument_height_to, LENGTH[line.height_unit])


def _chord(line: EdmObservation) -> float | None:
    return line.result.shown.values.get("chord_m") if line.result.shown else None


def _prism(line: EdmObservation) -> dict[str, Any]:
    metres = {key: getattr(line, name) for key, name in CONSTANTS.items()}
    constants = {key: value and round(value / MILLIMETRE, 4) for key, value in metres.items()}
    return {REFLECTOR: line.reflector_id, **constants}


def means(lines: Sequence[EdmObservation], catalogue: Catalogue) -> Iterator[Mean]:
    sights = defaultdict(list)
    for line in lines:
        sights[line.to_station_id, rounded_height(_height(line))].append(line)
    for (target, _), own in sights.items():
        prism = {key: common([_prism(line)[key] for line in own]) for key in PRISM}
        figures: dict[str, Any] = {}
        if chords := [chord for line in own if not line.excluded and (chord := _chord(line))]:
            found = summarise(np.array(chords))
            scatter = optional(found.scatter / MILLIMETRE)
            figures = {"value": found.mean, "scatter": scatter, "count": found.count}
            figures["text"] = f"{fixed(found.mean, 4)} m"
            figures["scatter_text"] = "" if scatter is None else f"{fixed(scatter, 1)} mm"
        yield Mean("distance", target, _height(own[0]), prism=prism, **figures)


def shots(line: EdmObservation, catalogue: Catalogue) -> Iterator[list[str]]:
    yield [
        line.to_station.code,
        line.time,
        as_typed(line.displayed_distance, LENGTH, line.distance_unit),
        fixed(_chord(line), 4),
        fixed(_height(line), 3),
        fixed(_prism(line)[ON_BOARD], 1),
    ]


def _change_prism(line: EdmObservation, changes: Mapping[str, Any]) -> None:
    """Refuse a change that the reduction would pass over, as it would look as if it were made."""
    before = _prism(line)
    if changes.get(REFLECTOR, line.reflector_id) != line.reflector_id:
        # A typed constant would go on overruling the new reflector's.
        line.reflector_id, line.reflector_constant_m = changes[REFLECTOR], None
    for key in changes.keys() & CONSTANTS.keys():
        setattr(line, CONSTANTS[key], scaled(changes[key], MILLIMETRE))
    line.prism_constant_applied |= line.applied_prism_constant_m is not None
    if _prism(line) == before or (line.reflector_id, line.reflector_constant_m) == (None, None):
        return
    if line.prism_constant_applied and line.applied_prism_constant_m is None:
        message = (
            f"The distance to {line.to_station.code} holds a prism constant of unknown size. "
            "Give the constant that was set on the instrument too, so that it is taken out."
        )
        raise Invalid.of(ON_BOARD, message)
    in_force = Calibration.objects.filter(instrument=line.reflector_id, withdrawn=False)
    if line.reflector_constant_m is None and not in_force.exists():
        message = "This reflector has no constant. Type it here, or give it a calibration."
        raise Invalid.of(CONSTANT, message)


def correct(line: EdmObservation, sights: Sequence[Sight], station: UUID) -> None:
    changes = changes_for(sights, line.to_station_id, _height(line))
    _change_prism(line, changes)
    if HEIGHT in changes and rounded_height(new := changes[HEIGHT]) != rounded_height(
        _height(line)
    ):
        unit = LENGTH[line.height_unit]
        line.instrument_height_to = None if new is None else round(unit.from_core(new), 9)
    if changes.get(TARGET, line.to_station_id) == station:
        raise Invalid.of("", "A shot would aim at its own station. Check the names.")
    line.to_station_id = changes.get(TARGET, line.to_station_id)


PART = SetUpPart(
    station="from_station",
    height="instrument_height_from",
    height_unit="height_unit",
    instrument_kind="edm",
    means=means,
    title="Distances",
    columns=("Target", "Time", "As read", "Corrected (m)", "Target height (m)", "Prism set (mm)"),
    shots=shots,
    correct=correct,
)
