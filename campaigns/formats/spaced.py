"""Lists whose cells are parted by blanks, whether or not they stand in columns.

Nothing marks an empty cell there, and a name may have a blank in it. So a cell is placed by where
it stands if the columns are aligned, else by counting, and a line that leaves doubt is refused.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from campaigns.formats import unit_words
from campaigns.formats.sheets import NUMBER, Line, Unreadable, is_decoration, is_value
from campaigns.formats.values import INVISIBLE

DELIMITER, LONGEST_LINE = " ", 2000
_WORD = re.compile(
    rf'"[^"]*"|\d+[-./]\d+[-./]\d+ +\d\d?:\d\d\S*(?: [AP]M\b)?|[^\s{INVISIBLE}]+', re.IGNORECASE
)
_DECIMAL = re.compile(r"[-+−]?\d*[.,]\d+")
Span = tuple[int, int]


class Piece(NamedTuple):
    start: int
    end: int
    text: str


def _joined(left: Piece, right: Piece) -> Piece:
    return Piece(left.start, right.end, f"{left.text} {right.text}")


def _is_decimal(text: str) -> bool:
    return bool(_DECIMAL.fullmatch(text))


def _pieces(line: str, is_column: Callable[[str], bool] | None = None) -> list[Piece]:
    """Part a line into cells. With `is_column` it may be a header, whose titles have words."""
    if len(line) > LONGEST_LINE:
        return [Piece(0, len(line), line.strip())]
    line = line.strip("\r\n").replace("\t", " \t").expandtabs()
    words = [Piece(*word.span(), word[0].strip('"')) for word in _WORD.finditer(line)]
    has_gaps = "  " in line.strip()
    titled = is_column if is_column and not any(is_value(word.text) for word in words) else None
    found: list[Piece] = []
    for word in words[bool(titled and words[1:] and words[0].text == "#") :]:
        if not found or word.start - found[-1].end > 1 or line[word.start] == '"':
            belongs = False
        elif titled:
            last = found[-1].text
            belongs = word.text[0] in "([" or titled(f"{last} {word.text}")
            belongs |= has_gaps and not (titled(last) and titled(word.text))
        else:
            pair = (found[-1].text, word.text)
            belongs = has_gaps and not any(map(_is_decimal, pair)) and not is_value(pair[0])
            belongs |= len(found) > 1 and is_value(pair[0]) and _is_unit(word.text)
        found.append(_joined(found.pop(), word) if belongs else word)
    return found


def _is_unit(text: str) -> bool:
    """A word in capitals, such as CM or F, is rather a point's code."""
    return (text[:1] == "°" or not text.isupper()) and bool(unit_words.unit_of(text))


def loosely(lines: Iterable[str], is_column: Callable[[str], bool]) -> Iterator[Line]:
    """Return each line's cells as far as the line alone tells them."""
    for number, line in enumerate(lines, 1):
        cells = [piece.text for piece in _pieces(line, is_column)]
        if any(cells) and not is_decoration(cells):
            yield number, cells


def _spans(rows: Sequence[list[Piece]]) -> list[Span]:
    """Return where each column begins and ends, unless the rows are not aligned."""
    spans = [
        (min(piece.start for piece in column), max(piece.end for piece in column))
        for column in zip(*rows, strict=False)
    ]
    apart = all(left[1] < right[0] for left, right in pairwise(spans))
    return spans if apart else []


def _width_of(rows: Sequence[list[Piece]]) -> int:
    """Without a header, the columns are those up to the last with decimals, and a description."""

    def numbers_end(row: list[Piece]) -> int:
        numbers = [place for place, piece in enumerate(row) if _is_decimal(piece.text)]
        numbers = numbers or [place for place, piece in enumerate(row[:4]) if is_value(piece.text)]
        return max(numbers, default=0) + 1

    ends = Counter(map(numbers_end, rows))
    width = max((end for end, count in ends.items() if 5 * count >= len(rows)), default=2)
    # Whole numbers behind them, such as a height of 0 or a code, are columns too.
    while 2 * sum(bool(r[width:] and NUMBER.fullmatch(r[width].text)) for r in rows) > len(rows):
        width += 1
    return width + any(len(row) > width for row in rows)


class Columns:
    """The columns of one list, as its first lines show them. `header_line` is 0 for none."""

    def __init__(
        self, top: Sequence[str], header_line: int, is_column: Callable[[str], bool]
    ) -> None:
        self.header_line, self.is_column = header_line, is_column
        rows = [_pieces(line) for line in top[header_line:]]
        rows = [row for row in rows if any(is_value(piece.text) for piece in row[1:])]
        header = _pieces(top[header_line - 1], is_column) if header_line else []
        self.width = len(header) or _width_of(rows)
        full = [row[: self.width] for row in rows if len(row) >= self.width]
        self.decimal = [
            2 * sum(_is_decimal(piece.text) for piece in column) > len(full)
            for column in zip(*full, strict=True)
        ] or [False] * self.width
        self.is_described = 2 * sum(is_value(row[-1].text) for row in full) <= len(full)
        self.spans = _spans([*full, header] if header else full) or _spans(full)
        # With single blanks, cells stand under each other only by chance.
        if not any(b.start - a.end > 1 for row in rows for a, b in pairwise(row)):
            self.spans = []

    def _by_place(self, pieces: list[Piece]) -> list[str] | None:
        cells = [""] * self.width
        for start, end, text in pieces:
            places = [p for p, span in enumerate(self.spans) if start < span[1] and end > span[0]]
            places = places or [self.width - 1] * (start >= self.spans[-1][1])
            if len(places) != 1 or (cells[places[0]] and _is_decimal(text)):
                return None
            if cells[places[0]] and is_value(cells[places[0]]) and is_value(text):
                return None
            cells[places[0]] = f"{cells[places[0]]} {text}".strip()
        return cells

    def _by_count(self, number: int, cells: list[str]) -> list[str]:
        """Only a description may be missing or have blanks; a point may also lack its height."""
        last = self.width - 1
        if len(cells) < self.width:
            is_point = len(cells) == 3 and all(NUMBER.fullmatch(cell) for cell in cells[1:])
            is_point &= self.width <= 5 and ":" not in cells[0]
            is_alike = list(map(_is_decimal, cells)) == self.decimal[:last]
            sure = is_point or (
                len(cells) == last and not self.decimal[last] and (is_alike or self.is_described)
            )
        else:
            sure = len(cells) == self.width or not is_value(cells[last])
        # A name with a blank pushes a coordinate into the description.
        if sure and not (cells[last:] and _is_decimal(cells[last]) and not self.decimal[last]):
            return [*(cells + [""] * last)[:last], " ".join(cells[last:])]
        if len(cells) == self.width and all(map(_is_decimal, cells[1:])):
            return cells
        return Unreadable(
            cells,
            f"Line {number} does not fit the {self.width} columns, and blanks do not show which "
            "cell is which. Put a name with a blank in quotes, and write - for an empty cell.",
        )

    def rows(self, lines: Iterable[str]) -> Iterator[Line]:
        for number, line in enumerate(lines, 1):
            is_heading = number <= self.header_line
            pieces = _pieces(line, self.is_column if is_heading else None)
            cells = [piece.text for piece in pieces]
            if is_heading and any(cells):
                yield number, cells
            elif any(cells):
                placed = self._by_place(pieces) if self.spans else None
                yield number, placed or self._by_count(number, cells)
