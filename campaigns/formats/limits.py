"""What a file may have at most. docs/files.md states the same."""

import os
from typing import IO

from campaigns.formats import FormatError

MEGABYTE = 2**20
LARGEST_FILE = 500 * MEGABYTE


def refuse_large(file: IO[bytes], most: int = LARGEST_FILE, what: str = "file") -> None:
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if size > most:
        raise FormatError(f"The {what} is larger than {most // MEGABYTE} MB. Split it.")
