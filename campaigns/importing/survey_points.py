"""An instrument file's coordinates: which are control, and which the instrument only derived."""

from collections.abc import Sequence
from dataclasses import replace

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Length, Point, Setup, Survey
from campaigns.importing.points import (
    SAME_DERIVED_M,
    SAME_KEYED_M,
    are_placeholders,
    differences,
    lie_apart,
    take,
)
from campaigns.importing.report import Report
from campaigns.importing.survey_context import Surveyed
from campaigns.models import Campaign, Station
from campaigns.models.station import PARTS, POSITION
from campaigns.tables.rows import Row
from reductions.units import LENGTH

COORDINATES = {
    "given": "Those of set-ups and keyed-in points",
    "all": "Also those that the instrument computed",
    "none": "None",
}
FEET = {"ft": "International feet", "usft": "US survey feet"}


def _in_own_feet(points: list[Point], campaign: Campaign, dialogue: Dialogue) -> list[Point]:
    """The two feet differ by 2 ppm, which is 0.6 m in a grid coordinate of a million feet."""
    own = campaign.axes.units[0]
    others = {p.east.unit for p in points if p.east} & FEET.keys() - {own}
    if not (campaign.coordinate_system and own in FEET and others):
        return points
    text = f"The file counts in another foot than {campaign.coordinate_system}. Its coordinates are"
    unit = dialogue.ask("coordinate_foot", text, FEET, default=own) or own
    dialogue.tell(f"The coordinates are read in {LENGTH[unit].symbol}.")

    def relabelled(length: Length | None) -> Length | None:
        return replace(length, unit=unit) if length and length.unit in FEET else length

    return [replace(p, east=relabelled(p.east), north=relabelled(p.north)) for p in points]


def wanted_points(
    survey: Survey, setups: Sequence[Setup], campaign: Campaign, dialogue: Dialogue
) -> list[Point]:
    """Return the keyed-in points, and then as `computed` those that the instrument derived."""
    points = [p for p in survey.points if p.name and (p.east or p.north or p.height)]
    if not points:
        return []
    text = "Which of the file's coordinates are the stations to take?"
    wanted = dialogue.ask("coordinates", text, COORDINATES, default="given" if setups else "all")
    occupied = {setup.station for setup in setups}
    points = [
        p
        for p in points
        if wanted == "all" or (wanted == "given" and (not p.computed or p.name in occupied))
    ]
    # The table of a baseline gives heights alone, and counts them from its first pillar.
    keyed = ((p.name, p.height.value) for p in points if p.height and p.east and not p.computed)
    if are_placeholders(keyed, dialogue):
        points = [
            replace(p, height=None) if p.east and p.height and not p.height.value else p
            for p in points
        ]
    return sorted(_in_own_feet(points, campaign, dialogue), key=lambda point: point.computed)


def _as_station(point: Point, campaign: Campaign) -> Station:
    """The file has its own unit, and the directions of the system's axes."""
    lengths = (point.east, point.north, point.height, point.height_sigma)
    names, signs = (*Station.AXES, "height_accuracy_m"), (*campaign.axes.signs, 1)
    place = {
        name: round(sign * length.metres, 7) + 0.0
        for name, sign, length in zip(names, signs, lengths, strict=True)
        if length
    }
    return Station(provisional=point.computed, note=point.code, **place)


def _add(row: Row, given: Station, line: int, campaign: Campaign) -> str:
    """Give a row the parts that it lacks, unless they are provisional beside control."""
    station, axes = row.record, campaign.axes
    assert isinstance(station, Station)
    if apart := [part for part in PARTS if lie_apart(station, given, part, SAME_DERIVED_M)]:
        words = differences(
            station, given, campaign, [n for p in apart for n in p if n in Station.AXES]
        )
        text = f"Station {station.code} has other coordinates on line {row.line}. Those stay."
        return f"{text} This line less that: {words}."
    if not station.is_placed:
        row.line, station.provisional = line, given.provisional
        row.understood += [("provisional", True)] * given.provisional
    for part in PARTS:
        if given.has(part) and not station.has(part) and station.provisional == given.provisional:
            take(station, given, part)
            row.understood += [
                (axes.names[axis], axes.text(axis, getattr(given, name)))
                for axis, name in enumerate(Station.AXES)
                if name in part
            ]
    station.note = station.note or given.note
    return ""


def _is_carried_over(given: Station, stored: Station | None, at_set_up: bool) -> bool:
    """Tell coordinates that the instrument derived on an earlier day, and now sets up on."""
    if stored is None or (stored.is_placed and not stored.provisional):
        return False
    same = stored.has(POSITION) and not lie_apart(stored, given, POSITION, SAME_KEYED_M)
    return at_set_up or (same and given.has(POSITION))


def station_rows(
    points: Sequence[Point], surveyed: Surveyed, new: Sequence[Row], report: Report
) -> list[Row]:
    """Return the new stations, and the stored ones that the file places, with its first values."""
    campaign, rows = surveyed.campaign, {row.record.pk: row for row in new}
    stored = Station.objects.filter(campaign=campaign).in_bulk() if points else {}
    set_ups = {(setup.station, setup.line) for setup in surveyed.survey.setups}
    for point in points:
        pk, given = surveyed.stations[point.name], _as_station(point, campaign)
        if pk not in rows:
            station = Station(pk=pk, campaign=campaign, code=stored[pk].code)
            rows[pk] = Row(0, station, understood=[("station", station.code)])
        if not rows[pk].line:
            at_set_up = (point.name, point.line) in set_ups
            given.provisional |= _is_carried_over(given, stored.get(pk), at_set_up)
        if (given.east_m is None) != (given.north_m is None):
            text = f"Station {point.name} has only one of its two coordinates."
            report.add_remark(point.line, text, error=True)
        elif remark := _add(rows[pk], given, point.line, campaign):
            report.add_remark(point.line, remark, error=False)
    if count := sum(getattr(row.record, "provisional", False) for row in rows.values()):
        surveyed.dialogue.tell(
            f"The instrument itself derived the coordinates of {count} of the stations. They count "
            "as provisional: a network starts from them, and does not hold them fixed."
        )
    return list(rows.values())
