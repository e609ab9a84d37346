"""What a file may have at most. docs/tables.md states the same."""

import os
from typing import IO

from campaigns.formats import FormatError

MEGABYTE = 2**20
LARGEST_FILE = 500 * MEGABYTE
MOST_ROWS, MOST_COLUMNS, LONGEST_LINE = 5_000_000, 1000, MEGABYTE
MOST_LINES_A_PROTOCOL = 100_000
# A workbook: its unpacked size, how many times its packed size that may be, and a sheet's area.
LARGEST_UNPACKED, MOST_PACKING, MOST_WORKBOOK_CELLS = 2000 * MEGABYTE, 200, 40_000_000


def refuse_large(file: IO[bytes], most: int = LARGEST_FILE, what: str = "file") -> None:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if size > most:
        raise FormatError(f"The {what} is larger than {most // MEGABYTE} MB. Split it.")


def refuse_many(count: int, most: int, what: str) -> None:
    if count > most:
        raise FormatError(f"The table has more than {most:,} {what}. Split it.")
