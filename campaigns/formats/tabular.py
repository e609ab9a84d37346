"""Tables in either kind of file: delimited text, or a workbook."""

from collections.abc import Callable
from typing import IO

from campaigns.formats import delimited, limits, workbook
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Sheet

# By a file name's ending: the writer, and the content type.
WRITERS = {
    "csv": (delimited.write, "text/csv; charset=utf-8"),
    "xlsx": (workbook.write, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
}


def open_sheet(file: IO[bytes], is_column: Callable[[str], bool], dialogue: Dialogue) -> Sheet:
    """Find the header of a file's table. Its rows are read when they are asked for."""
    limits.refuse_large(file)
    reader = workbook if file.read(4) == b"PK\x03\x04" else delimited
    sheet: Sheet = reader.open_sheet(file, is_column, dialogue)
    return sheet
