"""The angles of an instrument file as direction sets, one protocol a set-up."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, islice
from typing import Any
from uuid import UUID

from campaigns.angles.models import DirectionSet
from campaigns.formats.instruments.survey import Angle, Length, Setup, Shot
from campaigns.importing.survey_context import Surveyed
from campaigns.models.grids import MOST_ROWS, Rows
from campaigns.tables.rows import Row

# A target that reads this much otherwise than before shows that the circle was set again.
CIRCLE_MOVED_GON = 0.5
COLUMNS = (("face_one", "zenith_one"), ("face_two", "zenith_two"))

CURES = {
    "uncertainty": "No accuracy is known, and the sets have too few repeats to show one. Choose "
    "the total station, or enter it with the accuracy of its angles."
}

Pointing = dict[int, Shot]


def _apart(one: float, other: float) -> float:
    return abs((one - other + 200) % 400 - 200)


def _metres(length: Length | None) -> float | None:
    return round(length.metres, 7) if length else None


def _face(shot: Shot, bearings: dict[str, float]) -> int:
    """Tell the face from the zenith angle, or else from the target's earlier reading."""
    if shot.zenith:
        return int(shot.zenith.gon > 200)
    assert shot.direction
    earlier = bearings.get(shot.target)
    return int(earlier is not None and _apart(shot.direction.gon, earlier + 200) < CIRCLE_MOVED_GON)


def _circles(shots: Sequence[Shot]) -> Iterator[list[tuple[int, Shot]]]:
    """Split shots where the circle has moved, and return each its face."""
    run: list[tuple[int, Shot]] = []
    bearings: dict[str, float] = {}
    for shot in shots:
        face = _face(shot, bearings)
        bearing = shot.direction.gon - 200 * face if shot.direction else None
        moved = bearing is not None and (
            _apart(bearing, bearings.get(shot.target, bearing)) > CIRCLE_MOVED_GON
        )
        if moved:
            yield run
            run, bearings = [], {}
        if bearing is not None:
            bearings.setdefault(shot.target, bearing)
        run.append((face, shot))
    yield run


def _sets(shots: Sequence[Shot]) -> Iterator[list[Pointing]]:
    """With one setting of the circle, a target's n-th reading in a face belongs to the n-th set."""
    for run in _circles(shots):
        sets: list[dict[str, Pointing]] = []
        for face, shot in run:
            for targets in sets:
                pointing = targets.get(shot.target, {})
                heights = {other.target_height for other in pointing.values()}
                if face not in pointing and heights <= {shot.target_height}:
                    break
            else:
                sets.append(targets := {})
            targets.setdefault(shot.target, {})[face] = shot
        yield from (list(targets.values()) for targets in sets)


def _cells(pointing: Pointing, stations: dict[str, UUID], unit: str) -> dict[str, Any]:
    def reading(angle: Angle | None) -> float | str | None:
        if angle is None:
            return None
        return angle.value if angle.unit == unit else round(angle.gon, 9)

    first = next(iter(pointing.values()))
    cells = {"target": str(stations[first.target]), "target_height_m": _metres(first.target_height)}
    for face, shot in pointing.items():
        horizontal, vertical = COLUMNS[face]
        cells |= {horizontal: reading(shot.direction), vertical: reading(shot.zenith)}
    return cells


def _first_pointing(sets: Rows) -> list[object]:
    """Pass over a bare backsight reading, which version 0.1 did not import."""
    rows = (sets[0].get("pointings") if sets else None) or [{}]
    cells = next((row for row in rows if row.get("zenith_one") is not None), rows[0])
    return [cells.get(name) for name in ("target", *COLUMNS[0])]


def _warn_of_a_beginning(protocol: DirectionSet, row: Row) -> None:
    """A job that is downloaded again may have grown, or have been edited at the instrument."""
    stored = DirectionSet.objects.filter(station=protocol.station_id, excluded=False)
    if not stored.filter(pk=protocol.pk).exists():
        for other in stored.filter(upload__state="stored"):
            if _first_pointing(other.sets) == _first_pointing(protocol.sets):
                row.warnings.append(
                    f"“{other}” begins with the same readings. If this continues it, exclude "
                    "that one, or they count twice."
                )


def _row(surveyed: Surveyed, setup: Setup, shots: Sequence[Shot], given: dict[str, Any]) -> Row:
    units = {angle.unit for shot in shots for angle in (shot.direction, shot.zenith) if angle}
    unit = units.pop() if len(units) == 1 else "gon"
    sets = [
        {"pointings": [_cells(pointing, surveyed.stations, unit) for pointing in pointings]}
        for pointings in _sets(shots)
    ]
    protocol = DirectionSet(
        station_id=surveyed.station_of(setup),
        date=shots[0].date,
        time=shots[0].time,
        angle_unit=unit,
        instrument_height_m=_metres(shots[0].instrument_height),
        by_total_station=True,
        sets=sets,
        **given,
    )
    readings = [[s.target, *(a and a.value for a in (s.direction, s.zenith))] for s in shots]
    row = surveyed.row(setup.line, protocol, [setup.station, readings])
    # Leaving out the station's line would not cure a fault in the readings.
    row.at_fault = [shot.line for shot in shots]
    targets = list(dict.fromkeys(shot.target for shot in shots))
    row.understood = [
        ("directions at", setup.station),
        ("to", " ".join(targets)),
        ("sets", len(sets)),
        ("readings", len(shots)),
        ("in", unit),
    ]
    _warn_of_a_beginning(protocol, row)
    return row


def _parts(shots: Sequence[Shot]) -> Iterator[list[Shot]]:
    """Each height of the instrument is a set-up of its own, as it is for the distances."""
    kept = (shot for shot in shots if not shot.withdrawn)
    for _, alike in groupby(kept, lambda shot: _metres(shot.instrument_height)):
        tie: list[Shot] = []
        while part := list(islice(alike, MOST_ROWS - len(tie))):
            yield [*tie, *part]
            # What does not fit one protocol keeps its orientation by one repeated reading.
            upright = (s for s in reversed(part) if s.direction and not _face(s, {}))
            tie = [replace(shot, zenith=None) for shot in islice(upright, 1)]


def _says_nothing(shots: Sequence[Shot]) -> bool:
    return len({shot.target for shot in shots}) == 1 and not any(shot.zenith for shot in shots)


def direction_sets(surveyed: Surveyed) -> Iterator[Row]:
    sighted = [
        (setup, [s for s in setup.shots if s.direction or s.zenith]) for setup in surveyed.setups
    ]
    every = (shot for _, shots in sighted for shot in shots)
    if lines := [str(shot.line) for shot in every if shot.withdrawn and not shot.eccentric]:
        surveyed.dialogue.tell(
            f"The file marks {len(lines)} shots as deleted or replaced, from line {lines[0]} on. "
            "Their angles stay in the file alone, and their distances are stored as excluded."
        )
    parts = [(setup, part) for setup, shots in sighted for part in _parts(shots)]
    if lines := [str(shots[0].line) for _, shots in parts if _says_nothing(shots)]:
        surveyed.dialogue.tell(
            "A direction to a single target gives no angle, and stays in the file alone: "
            f"line {', '.join(lines[:10])}{' and others' * (len(lines) > 10)}."
        )
    parts = [(setup, shots) for setup, shots in parts if not _says_nothing(shots)]
    if not parts:
        return iter(())
    instrument = surveyed.instrument("theodolite", "Which theodolite was used?", "theodolite")
    given: dict[str, Any] = {"instrument": instrument}
    stated = instrument and "accuracy_arcsec" in instrument.data
    if not stated or surveyed.dialogue.answers.get("direction_accuracy"):
        text = "Accuracy of a direction in both faces (″), in place of the instrument's"
        given["accuracy_arcsec"] = surveyed.number("direction_accuracy", text)
    return (_row(surveyed, setup, shots, given) for setup, shots in parts)
