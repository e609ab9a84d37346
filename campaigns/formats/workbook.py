"""xlsx workbooks, in and out.

calamine gives the values. It takes an error for an empty cell, knows no percentages, and fills the
whole rectangle between the outermost cells, so each sheet's XML is looked through before.
"""

import datetime as dt
import io
import math
import posixpath
import re
import tempfile
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import cache, partial
from itertools import islice
from typing import IO, Any
from weakref import WeakKeyDictionary
from xml.parsers import expat

from python_calamine import CalamineError, CalamineWorkbook

from campaigns.formats import FormatError, heading, limits
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import TITLE_ROWS, Broken, Exact, Line, Sheet
from campaigns.formats.values import cleaned, plain

# What Excel allows.
COLUMN_WIDTH = 18
ROWS_A_SHEET, LONGEST_TEXT, FIRST_DAY = 1_048_576, 32_767, dt.date(1900, 3, 1)
DAMAGE = (zipfile.BadZipFile, zlib.error, expat.ExpatError, CalamineError, EOFError, OSError)
NONSENSE = (LookupError, ValueError, OverflowError, RuntimeError)
ERROR = Broken("the cell shows an error, such as #DIV/0! or #N/A.")
UNCOMPUTED = Broken("the cell's formula has no value. Open the workbook, and save it again.")
_ESCAPED = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")

Attributes = dict[str, str]


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a class that cannot be imported.
        if isinstance(error, DAMAGE + NONSENSE) or type(error).__name__ == "PanicException":
            raise FormatError("The workbook is damaged or cut short. Save it again.") from None
        raise


def _refuse_doctype(*_: object) -> None:
    raise FormatError("The workbook declares a document type, which no spreadsheet does.")


def _parse(archive: zipfile.ZipFile, part: str, **handlers: Any) -> None:
    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = _refuse_doctype
    for name, handler in handlers.items():
        setattr(parser, name, handler)
    with archive.open(part) as content:
        while chunk := content.read(limits.MEGABYTE):
            parser.Parse(chunk)
    parser.Parse(b"", True)


def _elements(archive: zipfile.ZipFile, part: str, *names: str) -> list[tuple[str, Attributes]]:
    found = []

    def start(tag: str, attributes: Attributes) -> None:
        if (name := tag.rpartition(":")[2]) in names:
            found.append((name, {k.rpartition(":")[2]: v for k, v in attributes.items()}))
            limits.refuse_many(len(found), 200_000, "styles or sheets")

    if part in archive.namelist():
        _parse(archive, part, StartElementHandler=start)
    return found


def _telling_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the styles that change what a number says: "%", or the zeros that show 7 as 007."""
    codes = {"9": "%", "10": "%"}
    styles: list[str] = []
    for name, attributes in _elements(archive, "xl/styles.xml", "numFmt", "cellXfs", "xf"):
        if name == "numFmt":
            code = re.sub(r'"[^"]*"|[\\_*].', "", attributes["formatCode"])
            zeros = code if re.fullmatch("0{2,20}", code) else ""
            codes[attributes["numFmtId"]] = "%" if "%" in code else zeros
        elif name == "cellXfs":
            styles = []
        else:
            styles.append(codes.get(attributes.get("numFmtId", ""), ""))
    return {str(place): code for place, code in enumerate(styles) if code}


@cache
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1]))


class _Outline:
    """How far a sheet's values reach, and which of its cells are not what calamine gives."""

    def __init__(self, formats: dict[str, str]) -> None:
        self.formats = formats
        self.row = self.column = self.height = self.width = self.filled = 0
        self.cell: Attributes = {}
        self.awaits_value = self.in_value = False
        self.special: dict[int, dict[int, str]] = defaultdict(dict)

    def start(self, tag: str, attributes: Attributes) -> None:
        name = tag.rpartition(":")[2]
        if name == "c":
            self.cell, self.awaits_value = attributes, False
            self.column += 1
            if place := attributes.get("r"):
                letters = place.rstrip("0123456789")
                self.column, self.row = _column_number(letters), int(place[len(letters) :])
        elif name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
            self.awaits_value = False
        elif name == "extLst":
            self.column = 0
        elif name in ("v", "is", "f") and self.column:
            self.filled += 1
            self.height, self.width = max(self.height, self.row), max(self.width, self.column)
            kind, self.in_value = self.cell.get("t"), name != "f"
            if kind == "e":
                self.special[self.row][self.column] = ERROR
            elif name == "f":
                self.special[self.row][self.column], self.awaits_value = UNCOMPUTED, True
            elif self.awaits_value:
                if kind in ("str", "inlineStr"):
                    self.text("")
            elif self.cell.get("s", "0") in self.formats:
                self._note_format()

    def _note_format(self) -> None:
        if code := self.formats.get(self.cell.get("s", "0")):
            self.special[self.row][self.column] = code

    def text(self, content: str) -> None:
        if self.awaits_value and self.in_value and not content.isspace():
            self.awaits_value = False
            del self.special[self.row][self.column]
            if not self.special[self.row]:
                del self.special[self.row]
            self._note_format()

    def refuse_vast(self) -> None:
        limits.refuse_many(self.height, limits.MOST_ROWS, "rows")
        limits.refuse_many(self.width, limits.MOST_COLUMNS, "columns")
        area = self.height * self.width
        limits.refuse_many(area, limits.MOST_WORKBOOK_CELLS, "cells, counting the empty ones")
        if area > max(2_000_000, 100 * self.filled):
            raise FormatError(
                f"The sheet reaches to row {self.height} and column {self.width}, but is nearly "
                "empty. Delete what stands far outside the table."
            )


def _outline(archive: zipfile.ZipFile, part: str, formats: dict[str, str]) -> _Outline:
    outline = _Outline(formats)
    _parse(archive, part, StartElementHandler=outline.start, CharacterDataHandler=outline.text)
    return outline


def _outlines(file: IO[bytes]) -> dict[str, _Outline]:
    """Look through a workbook; return the sheets that hold anything by their names."""
    with zipfile.ZipFile(file) as archive:
        parts = {name.lower().replace("\\", "/") for name in archive.namelist()}
        if "xl/workbook.xml" not in parts or parts & {"xl/workbook.bin", "content.xml"}:
            raise FormatError("This archive is not an xlsx workbook. Save it as xlsx or CSV.")
        unpacked = sum(part.file_size for part in archive.infolist())
        most = min(limits.LARGEST_UNPACKED, limits.MOST_PACKING * file.seek(0, 2) + 2**24)
        if unpacked > most:
            raise FormatError(
                f"The workbook unpacks to more than {most // limits.MEGABYTE} MB. Save it as CSV."
            )
        if len(parts) < len(archive.infolist()):
            raise ValueError
        for _, strings in _elements(archive, "xl/sharedStrings.xml", "sst"):
            if int(strings.get("uniqueCount", 0)) > unpacked:
                raise ValueError
        links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        targets = {link["Id"]: posixpath.join("/xl", link["Target"])[1:] for _, link in links}
        named = {s["name"]: s["id"] for _, s in _elements(archive, "xl/workbook.xml", "sheet")}
        outline = cache(partial(_outline, archive, formats=_telling_formats(archive)))
        found = {name: outline(targets[link]) for name, link in named.items()}
    return {name: outline for name, outline in found.items() if outline.filled}


# A file is opened once to tell its kind of table and once to read it, and the look takes time.
_looked_through: WeakKeyDictionary[IO[bytes], dict[str, _Outline]] = WeakKeyDictionary()


def _clock(seconds: float) -> str:
    minutes, rest = divmod(round(seconds * 1000), 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest / 1000:06.3f}".removesuffix(".000")


def _text(value: object) -> str:
    if isinstance(value, str):
        return cleaned(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return Exact(plain(value))
    if isinstance(value, dt.datetime):
        return f"{value.date()} {_text(value.time())}"
    if isinstance(value, dt.time):
        return _clock(
            value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6
        )
    return _clock(value.total_seconds()) if isinstance(value, dt.timedelta) else str(value)


def _as_shown(text: str, code: str) -> str:
    if isinstance(code, Broken):
        return code
    if not isinstance(text, Exact):
        return text
    return Exact(f"{float(text) * 100:.15g}%" if code == "%" else text.zfill(len(code)))


def _lines(values: Any, outline: _Outline) -> Iterator[Line]:
    # calamine's rows begin with the sheet's first row, but with the first column in use.
    margin = [""] * (values.start[1] if values.start else 0)
    with _refusing_damage():
        rows = values.iter_rows() if values.start else iter(())
        for line in range(1, outline.height + 1):
            cells = margin + [_text(value) for value in next(rows, ())]
            cells += [""] * (outline.width - len(cells))
            for column, code in outline.special.get(line, {}).items():
                cells[column - 1] = _as_shown(cells[column - 1], code)
            if any(cells):
                yield line, cells


def open_sheet(file: IO[bytes], is_column: Callable[[str], bool], dialogue: Dialogue) -> Sheet:
    """Open the sheet that holds data, and ask under "sheet" if several do."""
    with _refusing_damage():
        if file not in _looked_through:
            _looked_through[file] = _outlines(file)
        if not (outlines := _looked_through[file]):
            raise FormatError("The workbook is empty.")
        name = next(iter(outlines))
        if len(outlines) > 1:
            question = "Several sheets hold data. Which one is to be read?"
            name = dialogue.ask("sheet", question, {name: name for name in outlines}) or ""
            dialogue.insist()
        outlines[name].refuse_vast()
        file.seek(0)
        with CalamineWorkbook.from_filelike(file) as book:
            source = partial(_lines, book.get_sheet_by_name(name), outlines[name])
    dialogue.source = lambda: ((line, " | ".join(cells).rstrip(" |")) for line, cells in source())
    top = list(islice(source(), TITLE_ROWS + 3))
    line, header = heading.header_among(top, is_column, dialogue)
    return heading.settle(Sheet(header, line, source, dialogue=dialogue), top, is_column)


def _written(value: object, new_cell: Callable[[Any], Any]) -> object:
    if value is None or value == "":
        return None
    if isinstance(value, bool) or (isinstance(value, dt.date) and value >= FIRST_DAY):
        return value
    if isinstance(value, int | float) and math.isfinite(value):
        # openpyxl would round a float to 16 digits, where it needs 17.
        text, kind = plain(value), "n"
    else:
        text, kind = _ESCAPED.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value)), "s"
        if len(text) > LONGEST_TEXT:
            text, kind = "#VALUE!", "e"
    cell = new_cell(text)
    cell.data_type = kind
    return cell


def write_titled(
    title: str,
    facts: Sequence[tuple[str, str]],
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
) -> bytes:
    """Write one sheet to be read and printed: a title, labelled texts, and a table below them.

    A Decimal is a number that shows its own decimals.
    """
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book, file = Workbook(), io.BytesIO()
    sheet = book.worksheets[0]
    sheet.title = "List"

    def append(row: Sequence[object], wrapped: bool = False, bold: int = 0) -> None:
        cells: list[Any] = [
            _written(float(v) if isinstance(v, Decimal) else v, partial(WriteOnlyCell, sheet))
            for v in row
        ]
        for place, (cell, value) in enumerate(zip(cells, row, strict=True)):
            if isinstance(value, Decimal):
                cell.number_format = f"{0:.{-int(value.as_tuple().exponent)}f}"
            if cell and wrapped:
                cell.alignment = Alignment(wrap_text=True, vertical="top")
            if cell and place < bold:
                cell.font = Font(name="Calibri", size=11, bold=True)
        sheet.append(cells)

    append([title], bold=1)
    for line, (label, words) in enumerate(facts, 2):
        append([label, words[:LONGEST_TEXT]], wrapped=True, bold=1)
        sheet.merge_cells(f"B{line}:{get_column_letter(len(header))}{line}")
        # Merged cells do not grow with their text.
        lines = max(len(words) // (COLUMN_WIDTH * (len(header) - 1)), len(label) // COLUMN_WIDTH)
        sheet.row_dimensions[line].height = min(15 * (lines + 1), 400)
    sheet.append([])
    append(header, wrapped=True, bold=len(header))
    for row in rows:
        append(row)
    for place in range(1, len(header) + 1):
        sheet.column_dimensions[get_column_letter(place)].width = COLUMN_WIDTH
    sheet.print_title_rows = f"{len(facts) + 3}:{len(facts) + 3}"
    sheet.page_setup.fitToHeight, sheet.page_setup.fitToPage = 0, True
    book.save(file)
    return file.getvalue()


def write(rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """Write a header and its rows, on further sheets if one cannot hold them. No text computes."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book, remaining = Workbook(write_only=True), iter(rows)
    header = next(remaining)

    def append(sheet: Any, row: Sequence[object]) -> None:
        new_cell = partial(WriteOnlyCell, sheet)
        sheet.append([_written(value, new_cell) for value in row])

    def new_sheet() -> Any:
        sheet = book.create_sheet(f"Table {len(book.worksheets) + 1}")
        sheet.freeze_panes = "A2"
        for place, name in enumerate(header, 1):
            sheet.column_dimensions[get_column_letter(place)].width = max(12, len(str(name)) + 2)
        append(sheet, header)
        return sheet

    sheet = new_sheet()
    for count, row in enumerate(remaining):
        if count and not count % (ROWS_A_SHEET - 1):
            sheet = new_sheet()
        append(sheet, row)
    with tempfile.TemporaryFile() as file:
        book.save(file)
        file.seek(0)
        while chunk := file.read(limits.MEGABYTE):
            yield chunk
