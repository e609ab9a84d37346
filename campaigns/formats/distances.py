"""The table of a full test: a row for each distance between two points of a line."""

import re
from dataclasses import dataclass

from campaigns.formats import FormatError, delimited, values

COLUMNS = {
    "from_point": ("from_point", "from_pillar", "from_mark", "from_station", "from"),
    "to_point": ("to_point", "to_pillar", "to_mark", "to_station", "to"),
    "distance_m": ("distance_m",),
}


@dataclass(frozen=True)
class Distances:
    ends: list[tuple[str, str]]
    metres: list[float]
    notices: list[str]


def _column(title: str) -> str | None:
    name = re.sub(r"\W+", "_", title.lower()).strip("_")
    return next((column for column, names in COLUMNS.items() if name in names), None)


def read(data: bytes) -> Distances:
    """Read every row, or refuse the file: a line left out would change the result."""
    sheet = delimited.read(data, lambda title: _column(title) is not None)
    found = [_column(title) for title in sheet.header]
    for column in COLUMNS:
        if found.count(column) != 1:
            raise FormatError(f"The table needs one column {column}, not {found.count(column)}.")
    rows = [(line, [cells[found.index(c)] for c in COLUMNS]) for line, cells in sheet.rows]
    table = Distances([], [], sheet.notices)
    for line, (start, end, text) in rows:
        if not start or not end or start == end:
            raise FormatError(f"Line {line} needs two different points.")
        try:
            # A lone mark is decimal: nobody tests an instrument to whole metres.
            metres = values.number(text)
        except ValueError as error:
            raise FormatError(f"Line {line}, distance_m: {error}") from None
        if not 0 < metres <= 100_000:
            raise FormatError(f"Line {line}, distance_m: {text} is outside 0 to 100 km.")
        table.ends.append((start, end))
        table.metres.append(metres)
    return table
