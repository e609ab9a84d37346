"""A first pass over a table, for what no single cell tells: 1,234 and 03/04/2025."""

import datetime as dt
import re
import string
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import compress, islice

from django.db import models
from django.utils import timezone

from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Exact, Sheet
from campaigns.models import field_paths
from campaigns.models.grids import Kind
from campaigns.tables import Match, Table

MARKS = {".": "The point: 1.234 is a little over one", ",": "The comma: 1,234 is a little over one"}
ORDERS = {"day": "day/month/year", "month": "month/day/year"}
# Of a date with a year of two digits: the places of year, month and day in each order.
PLACES = {"day": (2, 1, 0), "month": (2, 0, 1), "year": (0, 1, 2)}
_SHORT_DATE = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d\d)", re.ASCII)
_UNIT_SIGNS = f"{string.ascii_letters}%°ºµ℃℉ \xa0\u202f"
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


def _in_full(date: str, order: str, century: int = 2000) -> dt.date | None:
    """Read a date whose year has two digits, if it is one in this order."""
    found = _SHORT_DATE.fullmatch(date)
    assert found
    places = PLACES["day" if found[2] == "." else order]
    year, month, day = (found.group(1, 3, 4)[place] for place in places)
    with suppress(ValueError):
        return dt.date(century + int(year), int(month), int(day)) if len(year) == 2 else None
    return None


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
    # Whether a date comes with a time, also in the column of the times.
    dated: bool = False
    # The dates that lack their century, as they are to be read.
    in_full: dict[str, dt.date | None] = field(default_factory=dict)
    _marks: set[str] = field(default_factory=set)
    # For each mark, a number in which it may be either.
    _doubtful: dict[str, str] = field(default_factory=dict)
    _dates: set[str] = field(default_factory=set)

    def _see_numbers(self, cells: Iterable[str]) -> None:
        texts = [cell.rstrip(_UNIT_SIGNS) for cell in cells if not isinstance(cell, Exact)]
        for mark in MARKS:
            if mark not in self._marks or mark not in self._doubtful:
                marked = [text for text in texts if mark in text]
                if mark not in self._marks:
                    self._marks |= values.decimal_marks(marked)
                for text in marked:
                    if text[-4:-3] == mark and values.reads_either_way(text):
                        self._doubtful.setdefault(mark, text)
                        break

    def _see_dates(self, cells: Iterable[str], is_date: bool) -> None:
        for cell in set(cells):
            with suppress(ValueError):
                date, time = values.date_and_time(cell)
                self.timed |= bool(time.strip("0:."))
                self.dated |= bool(time)
                if len(date) < 11 and _SHORT_DATE.fullmatch(date) and (time or is_date):
                    self.in_full[date] = None
                elif ("/" in date or "-" in date) and not date[:4].isdigit():
                    self._dates.add(date)

    def _see(self, table: Table, match: Match, cells: list[str]) -> None:
        column = match.column
        if column.target in ("date", "time"):
            self._see_dates(cells, column.target == "date")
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

    def _settle_short_dates(self, dialogue: Dialogue) -> None:
        dates = sorted(self.in_full)
        read = {order: [_in_full(date, order) for date in dates] for order in PLACES}
        most = max(sum(map(bool, days)) for days in read.values())
        orders = [order for order, days in read.items() if sum(map(bool, days)) == most]
        order: str | None = orders[0]
        if self.day_first is not None and "date_order" in dialogue.asked:
            order = "day" if self.day_first else "month"
        elif any(read[other] != read[orders[0]] for other in orders):
            options = {key: {**ORDERS, "year": "year/month/day"}[key] for key in orders}
            order = dialogue.ask("date_order", f"In which order is “{dates[0]}” written?", options)
        if not order or not (years := [day.year for day in read[order] if day]):
            return
        now = timezone.now().year
        likely = "2000" if max(years) <= now else "1900" if min(years) > now else None
        options = {str(start): str(start + years[0] % 100) for start in (2000, 1900, 1800)}
        text = f"“{dates[0]}” does not say its century. Which year is it?"
        if century := dialogue.ask("century", text, options, default=likely):
            self.in_full = {date: _in_full(date, order, int(century)) for date in dates}
            dialogue.tell(f"“{dates[0]}” is read as {self.in_full[dates[0]] or 'no date'}.")

    def date(self, text: str) -> dt.date:
        return self.in_full.get(text) or values.date(text, self.day_first)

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
        if found.in_full:
            found._settle_short_dates(dialogue)
        return found
