"""The CSV of a baseline calibration, and that of its pillar heights, as Medjil defines them."""

import re
from collections.abc import Mapping

from campaigns.formats import FormatError, delimited, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments.reader import CUT, MAYBE_CUT, remark
from campaigns.formats.instruments.survey import Air, Angle, Length, Point, Setup, Shot, Survey
from campaigns.formats.sheets import TITLE_ROWS

SHOTS, HEIGHTS = "Baseline CSV", "Baseline levelling CSV"
REQUIRED = {
    SHOTS: {"from_pillar", "to_pillar", "slope_distance"},
    HEIGHTS: {"pillar_name", "pillar_rl"},
}
WEATHER = {"temperature": {"c", "degc"}, "pressure": {"hpa", "mbar"}, "humidity": {"%"}}
# Each column, with the units that its header may name.
COLUMNS: dict[str, set[str]] = {
    **{name: set() for name in ("from_pillar", "to_pillar", "pillar_name")},
    **{name: {"m"} for name in ("height_of_instrument", "height_of_target", "slope_distance")},
    **{name: {"m"} for name in ("pillar_rl", "rl_standard_deviation")},
    **{name + suffix: units for name, units in WEATHER.items() for suffix in ("", "2")},
    "horizontal_direction": {"dd", "deg", ""},
}
Row = Mapping[str, str]


def _column(header: str) -> str:
    name = re.split(r"[(\[]", header.lower())[0].strip("\"' \ufeff")
    return re.sub(r"[\s_-]+", "_", name).replace("_2", "2")


def detect(text: str) -> str | None:
    for line in text.split("\n")[:TITLE_ROWS]:
        names = set(map(_column, re.split("[,;\t|]", line)))
        for name, required in REQUIRED.items():
            if required <= names:
                return name
    return None


def _number(row: Row, column: str) -> float | None:
    if not (text := row.get(column)):
        return None
    try:
        if abs(number := values.number(text)) > 1e12:
            raise ValueError(f"“{text}” is out of range.")
    except ValueError as error:
        raise ValueError(f"{column}: {error}") from None
    return number


def _length(row: Row, column: str) -> Length | None:
    return None if (number := _number(row, column)) is None else Length(number)


def _air(row: Row, suffix: str) -> Air | None:
    temperature, pressure, humidity = (_number(row, name + suffix) for name in WEATHER)
    air = Air(temperature=temperature, pressure=pressure, humidity_percent=humidity)
    return None if air == Air() else air


def _add_shot(survey: Survey, line: int, row: Row) -> None:
    direction, distance = _number(row, "horizontal_direction"), _length(row, "slope_distance")
    if not distance or distance.value <= 0:
        raise ValueError("slope_distance must be more than 0.")
    if direction and abs(direction) > 360:
        raise ValueError(f"The direction {direction}° is more than a full circle.")
    shot = Shot(
        line,
        row["to_pillar"],
        direction=None if direction is None else Angle(direction % 360 % 360, "deg"),
        slope_distance=distance,
        instrument_height=_length(row, "height_of_instrument"),
        target_height=_length(row, "height_of_target"),
        air=_air(row, ""),
        air_at_target=_air(row, "2"),
    )
    if not survey.setups or survey.setups[-1].station != row["from_pillar"]:
        survey.setups.append(Setup(line, row["from_pillar"], shot.instrument_height))
    survey.setups[-1].shots.append(shot)


def _add_height(survey: Survey, line: int, row: Row) -> None:
    height, sigma = _length(row, "pillar_rl"), _length(row, "rl_standard_deviation")
    survey.points.append(Point(line, row["pillar_name"], height=height, height_sigma=sigma))


def _check_header(header: list[str], dialogue: Dialogue) -> None:
    names = [_column(text) for text in header]
    for text, name in zip(header, names, strict=True):
        unit = re.search(r"[(\[](.*)[)\]]", text.lower())
        if name not in COLUMNS:
            dialogue.tell(f"The column “{text}” is not read.")
        elif names.count(name) > 1:
            raise FormatError(f"The column {name} comes twice.")
        elif unit and unit[1].strip("° ") not in COLUMNS[name]:
            raise FormatError(
                f"The column “{text}” has another unit than this format's m, °C, hPa, % and "
                "decimal degrees."
            )


def read(data: bytes, dialogue: Dialogue) -> Survey:
    sheet = delimited.read(data, lambda header: _column(header) in COLUMNS, dialogue)
    for notice in sheet.notices:
        dialogue.tell(notice)
    _check_header(sheet.header, dialogue)
    names = [_column(text) for text in sheet.header]
    kind = next((kind for kind, needed in REQUIRED.items() if needed <= set(names)), None)
    if kind is None:
        raise FormatError("The header lacks from_pillar, to_pillar or slope_distance.")
    survey, rows = Survey(kind), list(sheet.rows)
    if rows and not data.rstrip(b"\x00\x1a").endswith((b"\n", b"\r")):
        line, last = rows[-1]
        if len(last[-1]) < min((len(cells[-1]) for _, cells in rows[:-1]), default=0):
            remark(survey, rows.pop()[0], CUT)
        else:
            remark(survey, line, MAYBE_CUT, error=False)
    numeric = [place for place, name in enumerate(names) if COLUMNS.get(name)]
    marks = values.decimal_marks(cells[place] for _, cells in rows for place in numeric)
    for line, cells in rows:
        row = dict(zip(names, cells, strict=True))
        try:
            if empty := [name for name in sorted(REQUIRED[kind]) if not row[name]]:
                raise ValueError(f"{empty[0]} is empty.")
            for text in (cells[place] for place in numeric):
                if values.reads_either_way(text) and marks - {text[-4]}:
                    raise ValueError(f"“{text}” has another decimal mark than the file.")
            (_add_shot if kind == SHOTS else _add_height)(survey, line, row)
        except ValueError as error:
            remark(survey, line, str(error))
    survey.remarks.sort(key=lambda found: found.line)
    return survey
