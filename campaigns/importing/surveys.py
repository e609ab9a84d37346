"""From an instrument file to stations, and to the protocols that the methods make of its shots."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, groupby, islice

from campaigns import registry
from campaigns.formats import FormatError, lines, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.asking import FEET
from campaigns.formats.instruments.survey import Length, Setup, Shot, Survey
from campaigns.importing.naming import AskingNames
from campaigns.importing.report import Report
from campaigns.importing.survey_context import Surveyed
from campaigns.importing.survey_points import station_rows, wanted_points
from campaigns.models import Campaign, Station
from campaigns.models.bulk import BATCH
from campaigns.tables.rows import Reading, Row
from reductions.polar import centred_shot
from reductions.units import GON, LENGTH


def _named_setups(survey: Survey, dialogue: Dialogue, report: Report) -> Iterator[Setup]:
    for setup in (setup for setup in survey.setups if setup.shots):
        text = f"The shots from line {setup.line} on name no station. Which was it?"
        station = setup.station or dialogue.ask(f"setup:{setup.line}", text) or None
        if station is None and dialogue.asked[f"setup:{setup.line}"].answer is not None:
            raise FormatError(text)
        for shot in (shot for shot in setup.shots if shot.target in ("", station)):
            fault = "aims at its own station" if shot.target else "names no target"
            text = f"The shot on line {shot.line} {fault}. Name its target, or leave it out with -"
            # An instrument that counts up its points may reach the station's number.
            dialogue.ask(f"target:{shot.line}", text, default="-" if shot.target else None)
        shots = []
        for shot in setup.shots:
            asked = dialogue.asked.get(f"target:{shot.line}")
            if asked and asked.answer in ("-", ""):
                fault = "aims at its own station" if shot.target else "has no target"
                report.add_remark(shot.line, f"This shot is left out, as it {fault}.", False)
            else:
                shots.append(replace(shot, target=asked.answer or "") if asked else shot)
        yield replace(setup, station=station, shots=shots)


def _centred(shot: Shot) -> Shot:
    """An eccentric shot must not pass for one to its target. Centre it, or else withdraw it."""
    if not shot.eccentric or shot.withdrawn:
        return shot
    slope, direction, zenith = shot.slope_distance, shot.direction, shot.zenith
    if not (shot.offset_m and slope and direction and zenith):
        return replace(shot, withdrawn=True)
    metres, across, down = centred_shot(
        slope.metres, direction.gon * GON, zenith.gon * GON, *shot.offset_m
    )
    unit = LENGTH[slope.unit]
    read = f"{slope.value} {unit.symbol}, direction {direction.value}, zenith angle {zenith.value}"
    return replace(
        shot,
        slope_distance=Length(round(unit.from_core(metres), 5), slope.unit),
        horizontal_distance=None,
        direction=direction.with_gon(across / GON),
        zenith=zenith.with_gon(down / GON),
        remark=f"{shot.remark} It is centred here, and was read as {read}.",
    )


def on_their_targets(setups: Iterable[Setup], dialogue: Dialogue) -> list[Setup]:
    setups = [replace(setup, shots=list(map(_centred, setup.shots))) for setup in setups]
    eccentric = [shot for setup in setups for shot in setup.shots if shot.eccentric]
    if centred := {shot.line for shot in eccentric if not shot.withdrawn}:
        dialogue.tell(f"The eccentric shots are centred on their points: {lines.named(centred)}.")
    if others := {shot.line for shot in eccentric if shot.withdrawn}:
        dialogue.tell(
            f"Eccentric shots that cannot be centred are not used: {lines.named(others)}. Their "
            "angles stay in the file alone, and their distances are stored as excluded."
        )
    return setups


def _dated(setups: list[Setup], dialogue: Dialogue) -> list[Setup]:
    """Calibrations and met logs are found by the date, which many files leave out."""
    text = "The file has shots without a date. On which day were they taken?"
    undated = any(shot.date is None for setup in setups for shot in setup.shots)
    if not (undated and (answer := dialogue.ask("date", text, default=""))):
        return setups
    try:
        day = values.date(answer)
    except ValueError as error:
        raise FormatError(f"The day of the shots: {error}") from None
    return [
        replace(setup, shots=[replace(shot, date=shot.date or day) for shot in setup.shots])
        for setup in setups
    ]


def _tell_unit(setups: list[Setup], campaign: Campaign, dialogue: Dialogue) -> None:
    lengths = (shot.slope_distance for setup in setups for shot in setup.shots)
    unit, shown = next((length.unit for length in lengths if length), ""), campaign.axes.units[0]
    if unit in FEET and shown == "m" and not campaign.coordinate_system:
        dialogue.tell(
            f"The file is in {FEET[unit]}, and this campaign shows coordinates in metres. To get "
            "them in feet, change the unit of length in its settings."
        )


def _in_batches(rows: Iterable[Row]) -> Iterator[list[Row]]:
    for _, alike in groupby(rows, lambda row: type(row.record)):
        while batch := list(islice(alike, BATCH)):
            yield batch


def read_survey(
    survey: Survey, campaign: Campaign, names: AskingNames, dialogue: Dialogue, report: Report
) -> Reading:
    for remark in survey.remarks:
        report.add_remark(remark.line, remark.message, remark.error)
    setups = _dated(on_their_targets(_named_setups(survey, dialogue, report), dialogue), dialogue)
    points = wanted_points(survey, setups, campaign, dialogue)
    if survey.staff_readings:
        raise FormatError(
            "The file holds a level's staff readings, which are not imported. `feldbuch convert` "
            "lists them, and a levelling can be imported as a table."
        )
    if not setups and not survey.points:
        raise FormatError("The file holds no shots of a total station, and no coordinates.")
    if not setups:
        dialogue.tell("The file holds no shots, only coordinates.")
    _tell_unit(setups, campaign, dialogue)
    dialogue.insist()

    names.adds_unasked = True
    named = chain(
        (setup.station or "" for setup in setups),
        (shot.target for setup in setups for shot in setup.shots),
        (point.name for point in points),
    )
    ids = {name: pk for name in dict.fromkeys(named) if (pk := names.find(Station, name))}
    surveyed = Surveyed(campaign, survey, setups, ids, dialogue)
    stations, names.added = station_rows(points, surveyed, names.added, report), []
    made = [m.from_survey(surveyed) for m in registry.methods.values() if m.from_survey]
    # Each method asks its questions at once, and makes its rows only as they are wanted.
    dialogue.insist()
    batches = _in_batches(chain(stations, *made))
    return Reading(batches, len(stations) + sum(1 + len(setup.shots) for setup in setups))
