"""Which of a file's two coordinates is north, as far as its own shots show."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.survey import Survey
from reductions.polar import handedness
from reductions.units import GON

# Rounded coordinates give no azimuth on a shorter line.
SHORTEST_M = 1.0
MAJORITY = 0.8


def _votes(survey: Survey) -> Iterator[int]:
    places = {
        point.name: (point.east.metres, point.north.metres)
        for point in reversed(survey.points)
        if point.name and point.east and point.north
    }
    for setup in (setup for setup in survey.setups if setup.station in places):
        origin, sights = places[setup.station or ""], []
        for shot in setup.shots:
            if shot.direction and shot.target in places and not shot.withdrawn:
                east, north = (b - a for a, b in zip(origin, places[shot.target], strict=True))
                turned = 200 * bool(shot.zenith and shot.zenith.gon > 200)
                if max(abs(east), abs(north)) > SHORTEST_M:
                    sights.append(((shot.direction.gon - turned) * GON, east, north))
        yield from handedness(sights)


def settle(
    survey: Survey,
    dialogue: Dialogue,
    key: str,
    text: str,
    options: Mapping[str, str],
    *,
    usual: bool = False,
    certain: bool = False,
) -> None:
    """Ask for the order of coordinates that were read as the first of two `options` has it.

    The default is what the shots show. If they show nothing, it is the first option where that
    is `usual` in the format. Where the format is `certain` of it, only the other is reported.
    """
    if all(point.east == point.north for point in survey.points):
        return
    as_read, exchanged = options
    votes = list(_votes(survey))
    if votes and abs(sum(votes)) >= MAJORITY * len(votes):
        default, why = as_read if sum(votes) > 0 else exchanged, "as the file's shots show"
    else:
        default, why = as_read if usual or certain else "", "as is usual in this format"
    expected = certain and default == as_read
    if default and key not in dialogue.answers and not expected:
        answer = f" ({key}={default})" * dialogue.names_keys
        dialogue.tell(f"{text} Taken as {options[default]}{answer}, {why}.")
    if dialogue.ask(key, text, options, default=default or None, rare=expected) == exchanged:
        survey.points = [replace(p, east=p.north, north=p.east) for p in survey.points]
