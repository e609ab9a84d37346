"""The table of a full test: a row for each distance between two points of a line."""

import re
from dataclasses import dataclass
from typing import IO

from campaigns.formats import FormatError, tabular, unit_words, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.lines import LineError
from campaigns.formats.sheets import Broken

COLUMNS = {
    "from_point": ("from_point", "from_pillar", "from_mark", "from_station", "from", "von"),
    "to_point": ("to_point", "to_pillar", "to_mark", "to_station", "to", "nach"),
    "distance_m": ("distance_m",),
}


@dataclass(frozen=True)
class Distances:
    ends: list[tuple[str, str]]
    metres: list[float]


def _column(title: str) -> str | None:
    name = re.sub(r"\W+", "_", title.lower()).strip("_")
    return next((column for column, names in COLUMNS.items() if name in names), None)


def _place(column: str, header: list[str], dialogue: Dialogue) -> int:
    found = [_column(title) for title in header]
    if found.count(column) == 1:
        return found.index(column)
    need = f"The table needs one column {column}, not {found.count(column)}."
    others = {title: title for title in header if title and not _column(title)}
    if column in found or not others:
        raise FormatError(need)
    title = dialogue.ask(f"missing:{column}", f"{need} Which one is it?", others)
    return header.index(title) if title else -1


def read(file: IO[bytes], dialogue: Dialogue) -> Distances:
    """Read every row, or refuse the file: only the user may leave out a line."""
    sheet = tabular.open_sheet(file, lambda title: _column(title) is not None, dialogue)
    places = [_place(column, sheet.header, dialogue) for column in COLUMNS]
    dialogue.insist()
    if unit_words.stated_in(title := sheet.header[places[-1]]) in ("mm", "cm", "km", "ft", "usft"):
        raise FormatError(f"Column “{title}” is not in metres. Convert its distances.")
    rows = [(line, [cells[place] for place in places]) for line, cells in sheet.lines()]
    if not rows:
        raise FormatError("The table has a header but no rows.")
    dialogue.notices += sheet.notices
    table = Distances([], [])
    for line, (start, end, text) in rows:
        if broken := next((c for c in (start, end, text) if isinstance(c, Broken)), None):
            raise LineError(line, f"Line {line}: {broken}")
        if not start or not end or start == end:
            raise LineError(line, f"Line {line} needs two different points.")
        try:
            # A lone mark is decimal: nobody tests an instrument to whole metres.
            number, unit = unit_words.parted(text)
            metres = values.number(number if unit == "m" else text)
        except ValueError as error:
            raise LineError(line, f"Line {line}, distance_m: {error}") from None
        if not 0 < metres <= 100_000:
            raise LineError(line, f"Line {line}, distance_m: {text} is outside 0 to 100 km.")
        table.ends.append((start, end))
        table.metres.append(metres)
    return table
