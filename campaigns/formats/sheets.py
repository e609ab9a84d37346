"""A table of text under its header, whichever kind of file it came from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from campaigns.formats import FormatError, limits

TITLE_ROWS = 30
# A row's number in the file, and its cells.
Line = tuple[int, list[str]]


class Exact(str):
    """A workbook's number. It has a decimal point, whatever mark the text beside it has."""


class Broken(str):
    """Stands for a workbook's cell that has no value, and says why."""


@dataclass
class Sheet:
    """`source` gives the file's rows that are not empty, from the top, each time it is called."""

    header: list[str]
    header_line: int
    source: Callable[[], Iterator[Line]]
    delimiter: str = ""
    notices: list[str] = field(default_factory=list)
    ends_in_mid_line: bool = False

    def tell(self, notice: str) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def lines(self) -> Iterator[Line]:
        """Return the rows under the header, each with as many cells as it has."""
        width, line = len(self.header), 0
        short: list[int] = []
        for line, cells in self.source():
            if line <= self.header_line:
                if line < self.header_line:
                    self.tell(
                        f"The header is on line {self.header_line}; what stands above is not read."
                    )
                continue
            if len(cells) < width:
                short += [line] * (len(short) <= 5)
                cells += [""] * (width - len(cells))
            elif any(cells[width:]):
                raise FormatError(
                    f"Line {line} has more cells than the header. "
                    "A decimal comma or a text with the separator in it may lack its quotes."
                )
            del cells[width:]
            yield line, cells
        if short == [line] and self.ends_in_mid_line:
            raise FormatError(f"Line {line} breaks off. The file may have been cut short.")
        if short:
            listed = ", ".join(map(str, short[:5])) + (" and more" if len(short) > 5 else "")
            self.tell(f"Fewer cells than the header on line {listed}; the last are taken as empty.")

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
