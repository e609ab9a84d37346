"""What stands above a table's rows: titles, the header or none, and a row of units."""

import re
from collections.abc import Callable, Sequence
from itertools import islice, zip_longest
from statistics import median_low

from campaigns.formats import limits, unit_words, values
from campaigns.formats.dialogue import Dialogue, Question
from campaigns.formats.sheets import (
    TITLE_ROWS,
    Line,
    Sheet,
    Unreadable,
    excerpt,
    find_header,
    is_labelled,
    is_value,
    known_cells,
)

HEADER_LINE, NO_HEADER = "header_line", "none"
# So many rows tell how many columns a table without a header has.
WIDTH_ROWS = 10_000
_DATE_PATTERN = re.compile(r"(?i)[(\[]?(yy|jj|dd|tt|hh|mm)\w*[-./:]\w\w")
_DASH = re.compile(r"[(\[]?[-–—]+[)\]]?")
# Under the units, a Campbell logger's file says how each value was formed.
_PROCESSING = {"", "Smp", "Avg", "Min", "Max", "Std", "Tot", "TMn", "TMx", "WVc", "SMM", "Med"}


def _width(cells: list[str]) -> int:
    return sum(map(bool, cells))


def header_among(
    top: Sequence[Line], is_column: Callable[[str], bool], dialogue: Dialogue, guess: bool = True
) -> Line:
    """Return the row that the user has named as the header, or else the likeliest."""
    for line in top:
        if str(line[0]) == dialogue.answers.get(HEADER_LINE):
            limits.refuse_many(len(line[1]), limits.MOST_COLUMNS, "columns")
            return line
    # A lone word above a wide table is its title, also if a column could be called so.
    wide = top and median_low(_width(cells) for _, cells in top) > 2
    rows = (("", line) for line in top[:TITLE_ROWS] if not wide or _width(line[1]) > 1)
    return find_header(rows, is_column, guess)[1]


def has_none(header: list[str], is_column: Callable[[str], bool], dialogue: Dialogue) -> bool:
    """Tell whether the table has no header: the user says so, or the likeliest is a mere row."""
    if answer := dialogue.answers.get(HEADER_LINE):
        return answer == NO_HEADER
    return any(map(is_value, header)) and not known_cells(header, is_column)


def _is_number(cell: str) -> bool:
    return isinstance(values.number_or_text(unit_words.parted(cell)[0]), float)


def _without_header(sheet: Sheet, top: Sequence[Line]) -> None:
    """Number the columns. The table begins with the first line that has numbers and is no title."""
    least = min(median_low(_width(cells) for _, cells in top) // 2 + 1, 3)
    rows = (
        line
        for line, cells in top
        if any(map(_is_number, cells[1:])) and _width(cells) >= least and not is_labelled(cells)
    )
    first = next(rows, top[0][0])
    lines = (line for line in islice(sheet.source(), WIDTH_ROWS) if line[0] >= first)
    width = max((len(cells) for _, cells in lines if not isinstance(cells, Unreadable)), default=1)
    limits.refuse_many(width, limits.MOST_COLUMNS, "columns")
    sheet.header = [f"Column {place + 1}" for place in range(width)]
    sheet.header_line, sheet.first_line = 0, first


def _are_units(cells: list[str], below: Sequence[Line]) -> bool:
    """Tell by a unit above numbers, with no value beside it. A lone capital may be a name."""
    if isinstance(cells, Unreadable) or any(map(is_value, cells)):
        return False
    if all(_DASH.fullmatch(cell) for cell in cells if cell):
        return True
    return any(
        (unit_words.unit_of(cell) or _DATE_PATTERN.match(cell))
        and not (len(cell) == 1 and cell.isupper())
        and (place or not cell.isalnum())
        and any(is_value(row[place]) for _, row in below if place < len(row))
        for place, cell in enumerate(cells)
    )


def _with_unit(title: str, cell: str) -> str:
    """Write the unit behind its title. If the title names another, both show, and it is asked."""
    if not title:
        return cell
    stated, unit = unit_words.stated_in(title), unit_words.unit_of(cell)
    needless = (
        not cell or cell in ("TS", "RN") or _DASH.fullmatch(cell) or _DATE_PATTERN.match(cell)
    )
    if needless or (stated and unit in ("", stated)):
        return title
    return f"{title} ({cell.strip('()[] ')})"


def _take_units(sheet: Sheet, below: Sequence[Line]) -> None:
    if not (below and _are_units(below[0][1], below[1:])):
        return
    line, cells = below[0]
    limits.refuse_many(len(cells), limits.MOST_COLUMNS, "columns")
    sheet.header = [_with_unit(*pair) for pair in zip_longest(sheet.header, cells, fillvalue="")]
    sheet.tell(f"Line {line} is read as the units of the columns.")
    processing = below[1:] and set(below[1][1]) <= _PROCESSING
    sheet.first_line = (below[1][0] if processing else line) + 1


def settle(sheet: Sheet, top: Sequence[Line], is_column: Callable[[str], bool]) -> Sheet:
    """Ask whether the sheet's header is the right one, and find where its rows begin."""
    options = {
        str(line): f"Line {line}: {excerpt(' | '.join(filter(None, cells)), 70)}"
        for line, cells in top
    }
    options[NO_HEADER], dialogue = "None: the table has no header", sheet.dialogue
    likely = NO_HEADER if has_none(sheet.header, is_column, dialogue) else str(sheet.header_line)
    answer = dialogue.answers.get(HEADER_LINE) or likely
    text, valid = "Which line is the header?", answer if answer in options else None
    dialogue.asked[HEADER_LINE] = Question(HEADER_LINE, text, options, valid, remembered=False)
    if valid is None:
        dialogue.insist()
    if answer == NO_HEADER:
        _without_header(sheet, top)
    else:
        _take_units(sheet, [row for row in top if row[0] > sheet.header_line])
    return sheet
