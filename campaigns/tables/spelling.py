"""A first pass over a table, for what no single cell tells: 1,234 and 03/04/2025."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, islice

from django.db import models

from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Exact, Sheet
from campaigns.models import field_paths
from campaigns.models.grids import Kind
from campaigns.tables import Match, Table

MARKS = {".": "The point: 1.234 is a little over one", ",": "The comma: 1,234 is a little over one"}
ORDERS = {"day": "day/month/year", "month": "month/day/year"}
NUMERIC = (Kind.NUMBER, Kind.WHOLE, Kind.NUMBERS, Kind.ANGLE)


def words(text: str) -> list[str]:
    """Part a cell that holds several numbers."""
    return [text] if isinstance(text, Exact) else text.replace(";", " ").replace(", ", " ").split()


def is_numeric(table: Table, match: Match) -> bool:
    column = match.column
    if column.grid:
        return bool(column.cell and column.cell.kind in NUMERIC)
    target = field_paths.field_at(table.model, column.target)
    return column.numeric or isinstance(target, models.FloatField | models.IntegerField)


@dataclass
class Spelling:
    """How a file writes its numbers and dates, and what else the first pass has seen."""

    size: int = 0
    filled: set[int] = field(default_factory=set)
    decimal_mark: str | None = None
    day_first: bool | None = None
    # Whether dates come with times, so that 00:00 is midnight and not a spreadsheet's padding.
    timed: bool = False
    # The unit fields on which a plain number depends whose header names no unit.
    unitless: set[str] = field(default_factory=set)
    _marks: set[str] = field(default_factory=set)
    # For each mark, a number in which it may be either.
    _doubtful: dict[str, str] = field(default_factory=dict)
    _dates: set[str] = field(default_factory=set)

    def _see_numbers(self, cells: Iterable[str]) -> None:
        texts = [cell.rstrip("%°ºgon ") for cell in cells if not isinstance(cell, Exact)]
        for mark in MARKS:
            if mark not in self._marks or mark not in self._doubtful:
                marked = [text for text in texts if mark in text]
                if mark not in self._marks:
                    self._marks |= values.decimal_marks(marked)
                for text in marked:
                    if text[-4:-3] == mark and values.reads_either_way(text):
                        self._doubtful.setdefault(mark, text)
                        break

    def _see_dates(self, cells: Iterable[str]) -> None:
        for cell in set(cells):
            with suppress(ValueError):
                date, time = values.date_and_time(cell)
                self.timed |= bool(time.strip("0:."))
                if ("/" in date or "-" in date) and not date[:4].isdigit():
                    self._dates.add(date)

    def _see(self, table: Table, match: Match, cells: list[str]) -> None:
        column = match.column
        if column.target in ("date", "time"):
            self._see_dates(cells)
        elif column.cell and column.cell.kind is Kind.NUMBERS:
            self._see_numbers(word for cell in cells for word in words(cell))
        elif is_numeric(table, match) and "dms" not in (match.angle, match.unit):
            self._see_numbers(cells)
        if column.protocol_units and not match.unit:
            is_angle = column.cell and column.cell.kind is Kind.ANGLE
            read = (values.number_or_text(cell) for cell in cells)
            if not is_angle or any(value and isinstance(value, float) for value in read):
                self.unitless.add(column.unit_path)

    def _settle_mark(self, delimiter: str, dialogue: Dialogue) -> None:
        if len(self._marks) == 1:
            (self.decimal_mark,) = self._marks
        elif not self._doubtful:
            self.decimal_mark = "."
        elif not self._marks and (delimiter, *self._doubtful) in ((",", "."), (";", ",")):
            (self.decimal_mark,) = self._doubtful
        else:
            example = next(iter(self._doubtful.values()))
            text = f"“{example}” may have a decimal mark or a thousands separator."
            usual = not self._marks and "," not in self._doubtful and delimiter != ";"
            self.decimal_mark = dialogue.ask(
                "decimal_mark",
                f"{text} Which is the decimal mark?",
                MARKS,
                default="." if usual else None,
            )
            if usual and "decimal_mark" not in dialogue.answers:
                dialogue.tell(f"The point in “{example}” is taken as a decimal mark.")
        for mark, example in self._doubtful.items():
            if self.decimal_mark not in (None, mark):
                dialogue.tell(
                    f"“{example}” is read as {values.number(example, self.decimal_mark):g}, "
                    f"as the file's decimal mark is “{self.decimal_mark}”."
                )

    def _settle_order(self, dialogue: Dialogue) -> None:
        self.day_first = values.day_comes_first(self._dates)
        example = min(filter(values.may_swap, self._dates), default=None)
        if example and self.day_first is None:
            text = f"“{example}” may be day/month or month/day. Which is it?"
            self.day_first = dialogue.ask("date_order", text, ORDERS) == "day"

    @classmethod
    def of(
        cls, sheet: Sheet, table: Table, matches: Mapping[int, Match], dialogue: Dialogue
    ) -> "Spelling":
        found, lines = cls(), sheet.all_lines()
        while some := list(islice(lines, 1000)):
            found.size += len(some)
            # A faulty line says nothing of how the others are spelled.
            sound = [sheet.is_sound(line) for line in some]
            for place, column in enumerate(zip(*(cells for _, cells in some), strict=True)):
                if any(column):
                    found.filled.add(place)
                    if place in matches:
                        cells = list(filter(None, compress(column, sound)))
                        found._see(table, matches[place], cells)
        if not found.size:
            raise FormatError("The table has a header but no rows.")
        found._settle_mark(sheet.delimiter, dialogue)
        found._settle_order(dialogue)
        return found
