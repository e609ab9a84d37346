"""A table of text under its header, whichever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, pairwise

from campaigns.formats import FormatError, limits
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.lines import LineError

TITLE_ROWS = 30
# A row's number in the file, and its cells.
Line = tuple[int, list[str]]


class Exact(str):
    """A workbook's number. It has a decimal point, whatever mark the text beside it has."""


class Broken(str):
    """Stands for a workbook's cell that has no value, and says why."""


class Unreadable(list[str]):
    """The cells of a line that does not fit the table, as far as they can be told."""

    def __init__(self, cells: Iterable[str], why: str) -> None:
        super().__init__(cells)
        self.why = why


@dataclass
class Sheet:
    """`source` gives the file's rows that are not empty, from the top, each time it is called."""

    header: list[str]
    header_line: int
    source: Callable[[], Iterator[Line]]
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)
    ends_in_mid_line: bool = False
    dialogue: Dialogue = field(default_factory=Dialogue)

    def tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def _body(self) -> Iterator[Line]:
        for line, cells in self.source():
            if line > self.header_line:
                yield line, cells
            elif line < self.header_line:
                self.tell(
                    f"The header is on line {self.header_line}; what stands above is not read."
                )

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


def find_header(
    candidates: Iterable[tuple[str, Line]], is_column: Callable[[str], bool], guess: bool
) -> tuple[str, Line]:
    """Pick the row, and its separator, in which `is_column` knows the most cells.

    If it knows none, `guess` allows the first of the fullest rows.
    """

    def merit(candidate: tuple[str, Line]) -> tuple[int, int, int]:
        line, cells = candidate[1]
        filled = [cell for cell in cells[: limits.MOST_COLUMNS] if cell]
        return sum(map(is_column, filled)), len(filled), -line

    best = max(candidates, key=merit, default=("", (0, [])))
    known, filled, _ = merit(best)
    if not known and not (guess and filled > 1):
        raise FormatError("No row near the top names any column of this kind of table.")
    limits.refuse_many(len(best[1][1]), limits.MOST_COLUMNS, "columns")
    return best
