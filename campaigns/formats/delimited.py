"""CSV and its kin, as spreadsheets save them, and CSV that is safe to open in one."""

import codecs
import csv
import datetime as dt
import io
import re
import unicodedata
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import IO

import charset_normalizer

from campaigns.formats import FormatError, heading, limits, spaced
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import (
    SAMPLE_ROWS,
    TITLE_ROWS,
    Line,
    NoHeader,
    Sheet,
    Unreadable,
    is_decoration,
    is_value,
    known_cells,
)
from campaigns.formats.values import INVISIBLE, plain

DELIMITERS = ",;\t|"
BLOCK = 2**18
# The first three can be told apart; the others have to be asked for.
CODE_PAGES = {
    "cp1252": "Western",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp850": "DOS, Western",
    "mac_roman": "Macintosh, Western",
}
GUESSED = list(CODE_PAGES)[:3]
MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet takes text that starts so for a formula. An apostrophe before it keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    """Read from the start, wherever others move in the file meanwhile."""
    place = 0
    while file.seek(place) == place and (block := file.read(BLOCK)):
        place += len(block)
        yield block


def _code_page(file: IO[bytes]) -> str:
    """Choose among the Windows code pages; the Western one unless another reads clearly better."""
    data = b"".join(islice((block for block in _blocks(file) if not block.isascii()), 4))
    words = b" ".join(w for w in re.findall(rb"[A-Za-z\x80-\xff]+", data) if not w.isascii())
    matches = charset_normalizer.from_bytes(words, cp_isolation=GUESSED, threshold=1.0)
    chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    return min(GUESSED, key=lambda name: chaos.get(name, 9) - (name == GUESSED[0]) * 0.05)


def _check_text(file: IO[bytes], encoding: str) -> None:
    feeds = returns = 0
    for text in codecs.iterdecode(_blocks(file), encoding):
        if "\x00" in text:
            raise FormatError("This is not a text file, or it is damaged: it holds zero bytes.")
        feeds, returns = feeds + text.count("\n"), returns + text.count("\r")
        limits.refuse_many(max(feeds, returns), limits.MOST_ROWS, "rows")


def _encoding(file: IO[bytes], dialogue: Dialogue) -> str:
    """Return the encoding in which the whole file is text."""
    head = next(_blocks(file), b"")[:200]
    if head.startswith(b"PK\x03\x04"):
        raise FormatError("This is a workbook or an archive, not text.")
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        raise FormatError("This workbook is an old xls, or has a password. Save it as xlsx or CSV.")
    encoding = next((name for mark, name in MARKS if head.startswith(mark)), None)
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        _check_text(file, encoding or "utf-8")
        return encoding or "utf-8"
    except UnicodeError:
        if encoding:
            raise FormatError(f"The file begins as {encoding} text, but is damaged.") from None
    question = "The file is not UTF-8. Which code page is it in?"
    options = {name: f"{title} ({name})" for name, title in CODE_PAGES.items()}
    encoding = dialogue.ask("code_page", question, options, default=_code_page(file))
    dialogue.insist()
    assert encoding
    try:
        _check_text(file, encoding)
    except UnicodeError:
        raise FormatError(f"The file is neither UTF-8 nor {encoding}. Save it as UTF-8.") from None
    dialogue.tell(
        f"The file is not UTF-8, and was read as {encoding}. If names look wrong, save it as UTF-8."
    )
    return encoding


def decode(data: bytes, notices: list[str]) -> str:
    text = data.decode(_encoding(io.BytesIO(data), Dialogue(notices=notices)))
    return unicodedata.normalize("NFC", text.removesuffix("\x1a"))


def _pieces(file: IO[bytes], encoding: str) -> Iterator[str]:
    """Return the text in pieces of whole lines."""
    rest = ""
    for text in codecs.iterdecode(_blocks(file), encoding):
        rest += text
        # A carriage return at the very end may be half of a line end.
        end = max(rest.rfind("\n"), rest.rfind("\r", 0, -1)) + 1
        if end:
            yield rest[:end]
        rest = rest[end:]
        limits.refuse_many(len(rest), limits.LONGEST_LINE, "characters in a line")
    yield rest.removesuffix("\x1a")


def _cell(text: str) -> str:
    """Undo what keeps text from a spreadsheet's guessing: '=A1, or ="007"."""
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _lines(pieces: Iterable[str]) -> Iterator[str]:
    texts = (unicodedata.normalize("NFC", piece) for piece in pieces)
    return (line for text in texts for line in io.StringIO(text, newline=""))


def _records(lines: Iterator[str], delimiter: str) -> Iterator[Line]:
    """An unclosed quote would swallow readings, so its line is refused and the next read anew."""
    again: deque[str] = deque()
    taken: list[str] = []

    def feed() -> Iterator[str]:
        while text := again.popleft() if again else next(lines, ""):
            taken.append(text)
            yield text

    line = 1
    while True:
        try:
            for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True, strict=True):
                yield line, row
                line += len(taken)
                taken.clear()
            return
        except csv.Error as error:
            why = f"Line {line} cannot be read: {error}. Check its quotes."
            yield line, Unreadable(taken[0].replace('"', "").split(delimiter), why)
            line += 1
            again.extendleft(reversed(taken[1:]))
            taken.clear()


def _rows(pieces: Iterable[str], delimiter: str) -> Iterator[Line]:
    # Blanks after a closing quote are harmless.
    blanks = re.compile(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)')
    for line, row in _records(_lines(blanks.sub('"', piece) for piece in pieces), delimiter):
        row[:] = [cell.strip().strip(INVISIBLE) for cell in row]
        if whole := "".join(row):
            if "'" in whole or "=" in whole:
                row[:] = map(_cell, row)
            yield line, row


def _is_aligned_by_tabs(header: Line, top: list[Line]) -> bool:
    """Tell tabs that only fill the way to the next column, so that lines have unequal numbers."""
    rows = [cells for line, cells in top if line > header[0] and any(map(is_value, cells))]
    titled = [bool(title) for title in header[1]]
    return any(len(cells) != len(titled) for cells in rows) and any(
        "" in (cells + header[1]) and sum(map(bool, cells)) == sum(titled)
        for cells in rows
        if any(cell and not any(titled[place : place + 1]) for place, cell in enumerate(cells))
    )


def _layout(
    text: str, is_column: Callable[[str], bool], dialogue: Dialogue, guess: bool
) -> tuple[str, Line, list[Line]]:
    """Return the separator, the header, and the first rows, from the top of a file.

    The right separator gives the most known titles, and then the most numbers.
    """
    tops = {delimiter: _rows([text], delimiter) for delimiter in DELIMITERS}
    if guess:
        tops[spaced.DELIMITER] = spaced.loosely(_lines([text]), is_column)
    found, merits = {}, {}
    for delimiter, rows in tops.items():
        top = list(islice((row for row in rows if not is_decoration(row[1])), TITLE_ROWS + 3))
        try:
            header = heading.header_among(top, is_column, dialogue, guess)
        except NoHeader:
            continue
        found[delimiter] = delimiter, header, top
        numbers = sum(is_value(cell) and " " not in cell for _, cells in top for cell in cells)
        merits[delimiter] = known_cells(header[1], is_column), numbers, sum(map(bool, header[1]))
    by_blanks = merits.pop(spaced.DELIMITER, (0, 0, 0))
    best = max(merits, key=merits.__getitem__, default="")
    if by_blanks[2] > 1:
        known, numbers, _ = merits.get(best, (0, -1, 0))
        is_better = by_blanks[0] >= known and by_blanks[1] > numbers
        titles = " ".join(found[spaced.DELIMITER][1][1]) if by_blanks[0] else ""
        # Blanks within cells prove nothing against a separator that parts most lines.
        parted = [len(cells) > 1 for _, cells in found[best][2]] if best not in ("", ",") else []
        is_better &= 2 * sum(parted) <= len(parted) and not re.search("[,;|]", titles)
        if is_better or (best == "\t" and known and _is_aligned_by_tabs(*found[best][1:])):
            best = spaced.DELIMITER
    if not best:
        raise NoHeader
    return found[best]


def open_sheet(
    file: IO[bytes], is_column: Callable[[str], bool], dialogue: Dialogue, guess: bool = True
) -> Sheet:
    """Open a table. Without `guess` it needs a separator, and a header that `is_column` knows."""
    pieces = partial(_pieces, file, _encoding(file, dialogue))
    dialogue.source = lambda: enumerate(_lines(pieces()), 1)
    text = last = ""
    for piece in pieces():
        text, last = text if len(text) > BLOCK else text + piece, piece or last
    if not text.strip():
        raise FormatError("The file is empty.")
    delimiter, (line, header), top = _layout(text, is_column, dialogue, guess)
    columns = None
    if delimiter == spaced.DELIMITER:
        has_none = heading.has_none(header, is_column, dialogue)
        first = list(islice(_lines([text]), line + SAMPLE_ROWS))
        columns = spaced.Columns(first, 0 if has_none else line, is_column)
        top = [row for row in columns.rows(first) if not is_decoration(row[1])][: len(top)]

    def source() -> Iterator[Line]:
        return columns.rows(_lines(pieces())) if columns else _rows(pieces(), delimiter)

    ended = last.endswith(("\n", "\r"))
    sheet = Sheet(header, line, source, delimiter, ends_in_mid_line=not ended, dialogue=dialogue)
    sheet = heading.settle(sheet, top, is_column) if guess else sheet
    while not sheet.header[-1]:
        sheet.header.pop()
    return sheet


def read(data: bytes, is_column: Callable[[str], bool], dialogue: Dialogue | None = None) -> Sheet:
    """Read a small table whole. Its header is the early row in which `is_column` knows the most."""
    dialogue = dialogue or Dialogue()
    sheet = open_sheet(io.BytesIO(data), is_column, dialogue, guess=False)
    sheet.notices += dialogue.notices
    sheet.rows = list(sheet.lines())
    return sheet


def _written(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return plain(value)
    if isinstance(value, Decimal):
        return f"{value:f}"
    if isinstance(value, dt.date):
        return value.isoformat()
    return f"'{value}" if _FORMULA.match(str(value)) else str(value)


def write(rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Write UTF-8 with the mark that Excel needs. Text stays text, and numbers stay numbers."""
    yield codecs.BOM_UTF8
    remaining = iter(rows)
    while some := list(islice(remaining, 500)):
        lines = io.StringIO()
        csv.writer(lines).writerows(map(_written, row) for row in some)
        yield lines.getvalue().encode()
