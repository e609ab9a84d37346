"""The lines of a file by their numbers, counted from 1: sets of them in words, and their texts."""

import re
from collections.abc import Collection, Iterable
from itertools import groupby

from campaigns.formats import FormatError, limits

LONGEST_QUOTE = 1000


class LineError(FormatError):
    """One line stops the reading of a file. The user may leave it out."""

    def __init__(self, line: int, message: str) -> None:
        super().__init__(message)
        self.line = line


def parsed(text: str) -> set[int]:
    """Read line numbers such as "3, 7-9"."""
    found: set[int] = set()
    for part in re.findall(r"[^\s,;]+", re.sub(r"\s*[-–]\s*", "-", text)):
        match = re.fullmatch(r"(\d{1,7})(?:-(\d{1,7}))?", part, re.ASCII)
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not 0 < first <= last or len(found) + last - first > limits.MOST_ROWS:
            raise FormatError(f"“{part[:40]}” names no lines to leave out. Write them like 3, 7-9.")
        found.update(range(first, last + 1))
    return found


def spelled(lines: Iterable[int]) -> str:
    """Write line numbers as `parsed` reads them."""
    runs = groupby(enumerate(sorted(set(lines))), lambda pair: pair[1] - pair[0])
    spans = ([line for _, line in run] for _, run in runs)
    return ", ".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def named(lines: Collection[int]) -> str:
    """Word line numbers for a sentence."""
    parts = spelled(lines).split(", ")
    return f"line{'s' * (len(lines) > 1)} {', '.join(parts[:20])}{' and more' * (len(parts) > 20)}"


def quoted(source: Iterable[tuple[int, str]], wanted: Collection[int]) -> dict[int, str]:
    """Return the texts of some lines, fit to be stored and shown."""
    found, last = {}, max(wanted, default=0)
    for line, text in source if wanted else ():
        if line > last:
            break
        if line in wanted:
            found[line] = re.sub(r"[\x00-\x08\x0a-\x1f]", " ", text[:LONGEST_QUOTE]).rstrip()
    return found
