"""A table of text under its header, whichever kind of file it came from."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice, pairwise

from campaigns.formats import FormatError, limits
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.lines import LineError
from campaigns.formats.unit_words import unit_of

TITLE_ROWS, SAMPLE_ROWS = 30, 200
# A row's number in the file, and its cells.
Line = tuple[int, list[str]]
NUMBER = re.compile(r"[-+−]?\d+(?:[.,]\d*)?")
_VALUE = re.compile(r"[-+−]?\d(?:[-\d.,:/'’\s]|T\d|[eE][-+]\d)*(?:[AP]M)?")
_RULES = ("---", "===", "___", "***", "```")
_DECORATION = re.compile(r"[-=_*+:]{3,}|```\w*")


class NoHeader(FormatError):
    def __init__(self) -> None:
        super().__init__("No row near the top names any column of this kind of table.")


class Exact(str):
    """A workbook's number. It has a decimal point, whatever mark the text beside it has."""


class Broken(str):
    """Stands for a workbook's cell that has no value, and says why."""


class Unreadable(list[str]):
    """The cells of a line that does not fit the table, as far as they can be told."""

    def __init__(self, cells: Iterable[str], why: str) -> None:
        super().__init__(cells)
        self.why = why


def is_value(cell: str) -> bool:
    """Tell whether a cell looks like a number, a date or a time."""
    return bool(_VALUE.fullmatch(cell))


def excerpt(text: str, length: int = 40) -> str:
    """Return the start of a text, fit to be stored and shown."""
    return re.sub(r"[\x00-\x1f]", " ", text[:length])


def is_decoration(cells: list[str]) -> bool:
    """Tell a line of dashes, or the fence around text that was copied from a page."""
    return all(_DECORATION.fullmatch(cell) for cell in cells if cell)


@dataclass
class Sheet:
    """`source` gives the file's rows that are not empty, from the top, each time it is called.

    Without a header, `header_line` is 0 and `header` has made-up titles.
    """

    header: list[str]
    header_line: int
    source: Callable[[], Iterator[Line]]
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)
    ends_in_mid_line: bool = False
    dialogue: Dialogue = field(default_factory=Dialogue)
    # Where the rows begin, if that is not right under the header.
    first_line: int = 0
    # Tells a line that is none of the rows, such as one of totals.
    is_no_row: Callable[[int, list[str]], bool] = lambda line, cells: False

    def tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def _body(self) -> Iterator[Line]:
        first, is_no_row = max(self.first_line, self.header_line + 1), self.is_no_row
        for line, cells in self.source():
            if line >= first:
                is_rule = cells[0].startswith(_RULES) and is_decoration(cells)
                if not (is_rule or is_no_row(line, cells)):
                    yield line, cells
            elif not self.header_line:
                self.tell(f"The table begins on line {first}; what stands above is not read.")
            elif line < self.header_line:
                self.tell(
                    f"The header is on line {self.header_line}; what stands above is not read."
                )

    @cached_property
    def top(self) -> list[list[str]]:
        """The first rows that can be read."""
        lines, width = filter(self.is_sound, islice(self._body(), SAMPLE_ROWS)), len(self.header)
        return [(cells + [""] * width)[:width] for _, cells in lines]

    @cached_property
    def samples(self) -> list[list[str]]:
        """For each column, the filled cells of the first rows."""
        return [[row[p] for row in self.top if row[p]] for p in range(len(self.header))]

    def all_lines(self) -> Iterator[Line]:
        """Return the rows under the header, each with as many cells as it has.

        Among them are those that are `Unreadable`, and those that the user leaves out.
        """
        width, unwanted = len(self.header), self.dialogue.unwanted
        short: list[int] = []
        for (line, cells), following in pairwise(chain(self._body(), [(0, [])])):
            why = cells.why if isinstance(cells, Unreadable) else ""
            if len(cells) < width:
                if self.ends_in_mid_line and not (following[0] or short or why):
                    why = f"Line {line} breaks off. The file may have been cut short."
                short += [line] * (len(short) <= 5 and not why and line not in unwanted)
                cells += [""] * (width - len(cells))
            elif not why and any(cells[width:]):
                why = (
                    f"Line {line} has more cells than the header. "
                    "A decimal comma or a text with the separator in it may lack its quotes."
                )
            del cells[width:]
            if unwanted:
                self.dialogue.leaves_out(line, why)
            yield line, Unreadable(cells, why) if why else cells
        if short:
            listed = ", ".join(map(str, short[:5])) + (" and more" if len(short) > 5 else "")
            self.tell(f"Fewer cells than the header on line {listed}; the last are taken as empty.")

    def is_sound(self, line: Line) -> bool:
        return not (isinstance(line[1], Unreadable) or line[0] in self.dialogue.unwanted)

    def lines(self) -> Iterator[Line]:
        """Return the rows that are not left out, and raise LineError at one that is unreadable."""
        for line, cells in self.all_lines():
            if line not in self.dialogue.unwanted:
                if isinstance(cells, Unreadable):
                    raise LineError(line, cells.why)
                yield line, cells

    @cached_property
    def rows(self) -> list[Line]:
        return list(self.lines())


def is_labelled(cells: list[str]) -> bool:
    """Tell a title of labels and their values, such as “Name:;Müller”."""
    filled = [cell for cell in cells if cell]
    return bool(filled) and filled[0].endswith(":") and not all(c.endswith(":") for c in filled)


def known_cells(cells: list[str], is_column: Callable[[str], bool]) -> int:
    """Count the titles of columns in a row. A unit is none, nor a word among labels or values."""
    filled = [cell for cell in cells[: limits.MOST_COLUMNS] if cell]
    known = [is_column(cell) and not unit_of(cell) for cell in filled]
    has_neighbours = any(map(all, pairwise(known)))
    if is_labelled(filled) or (any(map(is_value, filled)) and not has_neighbours):
        return 0
    return sum(known)


def find_header(
    candidates: Iterable[tuple[str, Line]], is_column: Callable[[str], bool], guess: bool
) -> tuple[str, Line]:
    """Pick the row, and its separator, in which `is_column` knows the most cells.

    If it knows none, `guess` allows the first of the fullest rows.
    """

    def merit(candidate: tuple[str, Line]) -> tuple[int, int, int]:
        line, cells = candidate[1]
        filled = 0 if is_labelled(cells) else sum(map(bool, cells))
        return known_cells(cells, is_column), filled, -line

    best = max(candidates, key=merit, default=("", (0, [])))
    known, filled, _ = merit(best)
    if not known and not (guess and filled > 1):
        raise NoHeader
    limits.refuse_many(len(best[1][1]), limits.MOST_COLUMNS, "columns")
    return best
