"""CSV and its kin, as spreadsheets save them, and CSV that is safe to open in one."""

import codecs
import csv
import datetime as dt
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

import charset_normalizer

from campaigns.formats import FormatError
from campaigns.formats.values import plain

DELIMITERS = ",;\t|"
TITLE_ROWS = 30
CODE_PAGES = ["cp1252", "cp1250", "cp1251"]
MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet takes text that starts so for a formula. An apostrophe before it keeps it text.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


@dataclass
class Sheet:
    """A table of text. Each row has its line number, and as many cells as the header."""

    header: list[str]
    rows: list[tuple[int, list[str]]]
    delimiter: str = ","
    notices: list[str] = field(default_factory=list)


def _code_page(data: bytes) -> str:
    """Choose among the Windows code pages; the Western one unless another reads clearly better."""
    lines = b"\n".join(line for line in data[: 2**20].splitlines() if not line.isascii())
    words = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", lines))
    matches = charset_normalizer.from_bytes(words, cp_isolation=CODE_PAGES, threshold=1.0)
    chaos = {name: match.chaos for match in matches for name in match.could_be_from_charset}
    return min(CODE_PAGES, key=lambda name: chaos.get(name, 9) - (name == CODE_PAGES[0]) * 0.05)


def decode(data: bytes, notices: list[str]) -> str:
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise FormatError("This is a workbook or an archive, not text. Save the table as CSV.")
    encoding = next((name for mark, name in MARKS if data.startswith(mark)), None)
    head = data[:200]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        try:
            encoding = encoding or _code_page(data)
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise FormatError(
                f"Byte {error.start + 1} is not {encoding} text. Save the file as UTF-8."
            ) from None
        notices.append(
            f"The file is not UTF-8, and was read as {encoding}. "
            "If names look wrong, save it as UTF-8."
        )
    if "\x00" in text:
        raise FormatError("This is not a text file, or it is damaged: it holds zero bytes.")
    return unicodedata.normalize("NFC", text.removesuffix("\x1a"))


def _cell(text: str) -> str:
    text = text.strip().strip("\ufeff\u200b")
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def _rows(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for row in reader:
            if any(cells := [_cell(cell) for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise FormatError(f"Line {line} cannot be read: {error}. Check its quotes.") from None


def read(data: bytes, is_column: Callable[[str], bool]) -> Sheet:
    """Read a table whose header is the early row in which `is_column` knows the most cells."""
    notices: list[str] = []
    text = decode(data, notices)
    if not text.strip():
        raise FormatError("The file is empty.")
    score, negative_line, delimiter = max(
        (
            (sum(map(is_column, cells)), -line, delimiter)
            for delimiter in DELIMITERS
            for line, cells in islice(_rows(text[: 2**18], delimiter, strict=False), TITLE_ROWS)
        ),
        key=lambda candidate: candidate[:2],
        default=(0, 0, ","),
    )
    if not score:
        raise FormatError("No row near the top names any column of this kind of table.")
    # Blanks after a closing quote are harmless; an unclosed quote would swallow readings.
    text = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', text)
    every = list(_rows(text, delimiter, strict=True))
    above = [line for line, _ in every if line < -negative_line]
    if above:
        notices.append(f"The header is on line {-negative_line}; what stands above is not read.")
    (_, header), *rows = every[len(above) :]
    width = max(place for place, name in enumerate(header) if name) + 1
    short = [line for line, cells in rows if len(cells) < width]
    if short and short[-1] == rows[-1][0] and len(short) == 1 and not text.endswith(("\n", "\r")):
        raise FormatError(f"Line {short[-1]} breaks off. The file may have been cut short.")
    if short:
        listed = ", ".join(map(str, short[:5])) + (" and more" if len(short) > 5 else "")
        notices.append(
            f"Fewer cells than the header on line {listed}; the last are taken as empty."
        )
    for line, cells in rows:
        if any(cells[width:]):
            raise FormatError(
                f"Line {line} has more cells than the header. "
                "A decimal comma or a text with the separator in it may lack its quotes."
            )
    padded = [(line, (cells + [""] * width)[:width]) for line, cells in rows]
    return Sheet(header[:width], padded, delimiter, notices)


def _written(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return plain(value)
    if isinstance(value, dt.date):
        return value.isoformat()
    return f"'{value}" if _FORMULA.match(str(value)) else str(value)


def write(rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Write UTF-8 with the mark that Excel needs. Text stays text, and numbers stay numbers."""
    yield codecs.BOM_UTF8
    for row in rows:
        line = io.StringIO()
        csv.writer(line).writerow(map(_written, row))
        yield line.getvalue().encode()
