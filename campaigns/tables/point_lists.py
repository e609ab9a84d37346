"""The headers of surveyors' point lists, which name no units: Point, Easting, Northing, Code."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from campaigns.formats import values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Sheet
from campaigns.models import Campaign
from campaigns.tables import LENGTHS, SYMBOLS, Table, normalised
from reductions.axes import Axes
from reductions.projection import in_area

# By what a column holds, its usual titles, in lower case and without spaces or signs.
_TITLES = {
    "station": "point pt pnt pid ptid ptno ptnum ptname pointid pointno pointnr pointnumber "
    "pointname stn stationid stationname punkt pkt pnr pktnr punktnr punktnummer punktname "
    "punktkennung",
    "number": "id no nr number nummer p",
    "name": "name",
    "east": "e east easting eastings rechts rechtswert rw ost ostwert",
    "west": "west westing ywest",
    "north": "n north northing northings hoch hochwert hw nord nordwert",
    "south": "south southing xsouth",
    "x": "x firstcoordinate",
    "y": "y secondcoordinate",
    "height": "h z height elevation elev el elv rl level höhe hoehe hohe",
    "note": "code description desc descr d featurecode pointcode remark remarks comment punktart "
    "punktcode art beschreibung bemerkung vermarkung",
}
WORDS = {title: meaning for meaning, titles in _TITLES.items() for title in titles.split()}
_TITLE = re.compile(
    r"(.+?)(?:_(?:in_)?([mck]?m|met(?:er|re)s?|ft|feet|us_?(?:survey_)?f(?:ee)?t|ft_?us))?"
)
# Words beside a title that name its letter, its system or its datum.
_SYSTEM = re.compile(
    r"(?:[xy]_)?((?:rechts|hoch|ost|nord)(?:wert)?|(?:east|north)ing)"
    r"(?:_(?:[xy]|utm_?\d*|gk|lv_?\d\d|etrs_?89))*"
)
_SEA_LEVEL = re.compile(
    r"(?<=[emt])_(?:ü_|über_)?(?:nn|nhn|dhhn_?\d*|a?msl|a_?s_?l)(?![^_])|^ortho(?:metric)?_"
)
AXES = {"east": 0, "west": 0, "north": 1, "south": 1, "height": 2}
# The starts of the columns that hold each axis, as it grows east or north and the other way.
STEMS = ({1: "east", -1: "west"}, {1: "north", -1: "south"}, {1: "height"})
LEFT_OUT = ("none", "unused")
_NUMBER = re.compile(r"[-+−]?\d[\d.,'’ ]*|[-–]")
_DECIMAL = re.compile(r"[-+−]?\d[\d.,'’ ]*[.,]\d+")
_MOMENT = re.compile(r"\d+([-./])\d+\1\d{4}.*|\d{4}-\d\d-\d\d.*|.*\d:\d\d.*")
LETTERS = {"east": "PENZD: east before north", "north": "PNEZD: north before east"}
ORDERS = {"east": "{0} is the east-west coordinate", "north": "{0} is the north-south coordinate"}


def _parsed(title: str) -> tuple[str, str]:
    """Return what a title stands for and the unit that it names; either may be empty."""
    found = _TITLE.fullmatch(_SEA_LEVEL.sub("", _SYSTEM.sub(r"\1", normalised(title))))
    word, unit = found.groups("") if found else ("", "")
    unit = "usft" if "us" in unit else "ft" if "f" in unit else unit[:2].removesuffix("e")
    return WORDS.get(word.replace("_", ""), ""), unit


def is_usual(title: str) -> bool:
    return bool(_parsed(title)[0])


def is_height(title: str) -> bool:
    return _parsed(title)[0] == "height"


def is_outdated(key: str, answer: str) -> bool:
    """Tell an earlier answer that must not settle a point list, as its unit is the campaign's."""
    kind, _, title = key.partition(":")
    unsafe = answer in LEFT_OUT or answer.rpartition("_")[2] in LENGTHS
    return kind == "column" and is_usual(title) and unsafe


def column_of(axes: Axes, axis: int, unit: str = "") -> str:
    """Name the column that holds a coordinate as the system writes it."""
    return f"{STEMS[axis][axes.signs[axis]]}_{unit or axes.units[axis]}"


def written_as(campaign: Campaign) -> dict[str, str]:
    return {f"{STEMS[axis][1]}_m": column_of(campaign.axes, axis) for axis in range(3)}


def _mostly(cells: list[str], pattern: re.Pattern[str]) -> bool:
    return 2 * sum(bool(pattern.fullmatch(cell)) for cell in cells) >= len(cells) > 0


def with_header(sheet: Sheet) -> Sheet | None:
    """Give titles to a list that has none and starts with a point, as PNEZD and PENZD files do."""
    if sheet.header_line:
        return None
    places = [place for place, cells in enumerate(sheet.samples) if cells]
    numeric = [_mostly(sheet.samples[place], _NUMBER) for place in places]
    decimal = [_mostly(sheet.samples[place], _DECIMAL) for place in places]
    titles = ["Point", "First coordinate", "Second coordinate", "Elevation", "Description"]
    # A code may stand between the point and its coordinates.
    if decimal[2:4] == [True, True] and not decimal[1] and (not numeric[1] or any(decimal[4:5])):
        titles.insert(1, titles.pop())
    if any(title == "Elevation" and not n for title, n in zip(titles, numeric, strict=False)):
        titles.remove("Elevation")
    first = titles.index("First coordinate")
    if numeric[first : first + 2] != [True, True] or (decimal[0] and not any(decimal[3:4])):
        return None
    # A logger's rows begin with their time.
    if _mostly(sheet.samples[places[0]], _MOMENT) or _mostly(sheet.samples[places[1]], _MOMENT):
        return None
    # The first rows may all lack a description.
    later = (
        range(places[-1] + 1, len(sheet.header)) if titles[len(places) :] == [titles[-1]] else ()
    )
    named = dict(zip([*places, *later], titles, strict=False))
    header = [named.get(place, "") for place in range(len(sheet.header))]
    notice = f"The list has no header, and is read as: {', '.join(named.values())}."
    return replace(sheet, header=header, notices=[*sheet.notices, notice])


def _first_pairs(sheet: Sheet, places: list[int]) -> Iterator[list[float]]:
    for cells in sheet.top[:20]:
        with suppress(ValueError):
            yield [values.number(cells[place].replace(",", "."), ".") for place in places]


def _likely_order(sheet: Sheet, places: list[int], campaign: Campaign) -> str | None:
    """Return the first column's axis, if only so do the points lie in the system's area."""
    code, axes, pairs = campaign.coordinate_system, campaign.axes, list(_first_pairs(sheet, places))
    fitting = []
    for first, step in (("east", 1), ("north", -1)) if code and pairs else ():
        metres = [[axes.metres(*each) for each in enumerate(pair[::step])] for pair in pairs]
        fitting += [first] if in_area(code, *np.array(metres).T).any() else []
    return fitting[0] if len(fitting) == 1 else None


def _settle_x_and_y(
    meanings: dict[int, str], sheet: Sheet, campaign: Campaign, dialogue: Dialogue
) -> None:
    """X points east in a CAD program, and north or south in many national systems."""
    places = [place for word in "xy" for place, meaning in meanings.items() if meaning == word]
    keys = [f"column:{normalised(sheet.header[place])}" for place in places]
    answered = dialogue.answers.keys() - dialogue.earlier >= {*keys}
    if [meanings.pop(place) for place in places] != ["x", "y"] or answered:
        return
    options = {key: text.format(f"“{sheet.header[places[0]]}”") for key, text in ORDERS.items()}
    options, likely = (
        options if sheet.header_line else LETTERS,
        _likely_order(sheet, places, campaign),
    )
    first = dialogue.ask("coordinate_order", "Which coordinate is which?", options, default=likely)
    meanings.update(zip(places[:: -1 if first == "north" else 1], ("east", "north"), strict=True))


def _settle_names(meanings: dict[int, str], titles: list[str]) -> None:
    """Choose the column of the stations' codes. Beside it, one called "code" describes them."""

    def place_of(meaning: str) -> int | None:
        return next((place for place, found in meanings.items() if found == meaning), None)

    code = titles.index("code") if "code" in titles else None
    name, number = place_of("name"), place_of("number")
    coordinates = [place for place, meaning in meanings.items() if meaning in AXES]
    if "station" in titles:
        chosen: int | None = titles.index("station")
    elif (chosen := place_of("station")) is None:
        # Point lists put a feature's code behind the coordinates, and a station's before them.
        leads = code is not None and code < max(coordinates, default=len(titles))
        chosen = next(
            (p for p in (code if leads else None, name, number, code) if p is not None), None
        )
    for place in [p for p, meaning in meanings.items() if meaning in ("station", "number")]:
        del meanings[place]
    if chosen is not None:
        meanings[chosen] = "station"
    notes = [place for place, meaning in meanings.items() if meaning == "note"]
    meanings.update(dict.fromkeys(notes["note" not in titles :], "none"))


def _coordinate(meaning: str, unit: str, title: str, axes: Axes) -> str:
    axis = AXES[meaning]
    # Where the system counts in US survey feet, nobody means another foot.
    unit = axes.units[axis] if not unit or (unit, axes.units[axis]) == ("ft", "usft") else unit
    literal = meaning in ("west", "south") or title.startswith(("east_", "north_"))
    return f"{meaning}_{unit}" if literal else column_of(axes, axis, unit)


def interpret(table: Table, sheet: Sheet, campaign: Campaign, dialogue: Dialogue) -> dict[int, str]:
    """Return by their places the columns that usual titles stand for. Each can be overruled."""
    titles, axes = [normalised(title) for title in sheet.header], campaign.axes
    parsed = dict(enumerate(map(_parsed, sheet.header)))
    meanings = {place: meaning for place, (meaning, _) in parsed.items() if meaning}
    _settle_x_and_y(meanings, sheet, campaign, dialogue)
    _settle_names(meanings, titles)
    own = {table.headers[title].column.target for title in titles if title in table.headers}
    found, said = {}, []
    for place, meaning in sorted(meanings.items()):
        title, unit, key = titles[place], parsed[place][1], f"column:{titles[place]}"
        likely = _coordinate(meaning, unit, title, axes) if meaning in AXES else meaning
        if meaning == "height" and _SEA_LEVEL.search(title):
            likely = f"sea_level_{likely}"
        target, known = table.headers.get(likely), table.headers.get(title)
        if (
            known
            and target
            and (known.column.target, known.factor) == (target.column.target, target.factor)
        ):
            continue
        if not known and target and target.column.target in own - {"code"}:
            continue
        found[place] = likely
        if meaning in AXES and dialogue.answers.get(key, likely) == likely:
            stem, _, unit = likely.rpartition("_")
            axis = AXES[meaning]
            name = (
                axes.names[axis]
                if stem == STEMS[axis][axes.signs[axis]]
                else stem.capitalize().replace("_", " ")
            )
            said.append(f"“{sheet.header[place]}” is {name} in {SYMBOLS[unit]}")
    order = dialogue.asked.get("coordinate_order")
    if said and (order is None or order.answer):
        system = campaign.coordinate_system or "the campaign's local system"
        kind = f" Heights are {campaign.get_height_kind_display()}." * (
            "height" in meanings.values() and not any(map(_SEA_LEVEL.search, titles))
        )
        dialogue.tell(f"The coordinates are read as those of {system}: {', '.join(said)}.{kind}")
    return found
