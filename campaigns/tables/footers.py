"""Lines among a table's rows that hold no record: totals, remarks, and a logger's events."""

import re
from collections.abc import Collection, Mapping

from campaigns.formats.sheets import Sheet, is_value
from campaigns.models import MetReading, Station, field_paths
from campaigns.models.base import target_of
from campaigns.tables import ID_COLUMN, Match, Table, normalised
from campaigns.tables.spelling import is_numeric

_SUMMARY = re.compile(
    r"(?:(?:grand |sub-?)?totals?|sum|(?:gesamt|zwischen|end)?summe|gesamt(?:ergebnis)?|insgesamt"
    r"|ergebnis|σ|∑|ø|mean|average|avg|mittelwert|durchschnitt|count|anzahl|minimum|maximum"
    r"|(?P<name>min|max|mittel))\.?(?:\s*[:=(].*| (?:\d+ \w+|points|punkte|rows|length|länge).*)?",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"#\D|//|.*:(?: |$)|end of |ende der |(?:page|seite) \d|\d+ (?:points|punkte|rows|zeilen)$",
    re.IGNORECASE,
)
EVENTS = {"Logged", "Protokolliert"}
SURE, DOUBTFUL = "summary_lines", "doubtful_lines"
OPTIONS = {"skip": "Leave them out", "read": "Read them as rows"}
MOST_TOLD = 5


class Footers:
    """Tells such lines for `Sheet.is_no_row`, and records those that are left out.

    `codes` are the campaign's stations and instruments, which may have any name.
    """

    def __init__(
        self, table: Table, sheet: Sheet, matches: Mapping[int, Match], codes: Collection[str]
    ) -> None:
        self.dialogue, self.codes, self.header = sheet.dialogue, codes, sheet.header
        self.numbers = [place for place, match in matches.items() if is_numeric(table, match)]
        # A line that names a station, or has a download's id, is a row whatever it is called.
        self.proofs = [
            place
            for place, column in ((place, match.column) for place, match in matches.items())
            if (column.cell and column.cell.target)
            or (not column.grid and target_of(field_paths.field_at(table.model, column.target)))
        ] + [place for place, title in enumerate(sheet.header) if normalised(title) == ID_COLUMN]
        self.is_list = bool(table.model.natural_key)
        self.has_places = table.model is Station and len(self.numbers) > 1
        self.has_events = table.model is MetReading and len(matches) < len(sheet.header)
        # Most lines begin with a cell that is known to be harmless.
        self.plain = set(codes) - {sheet.header[0]}
        self.told: set[int] = set()

    def _has(self, places: list[int], cells: list[str]) -> bool:
        return any(cells[place] for place in places if place < len(cells))

    def _names_something(self, cells: list[str], but: int) -> bool:
        """A lone unknown number is no name, as a spreadsheet adds up station numbers too."""
        names = [cells[p] for p in self.proofs if p < len(cells) and p != but and cells[p]]
        return len(names) > 1 or any(name in self.codes or not is_value(name) for name in names)

    def _leaves_out(self, line: int, first: str, what: str, sure: bool = True) -> bool:
        key = SURE if sure else DOUBTFUL
        if key not in self.dialogue.asked:
            text = f"Line {line}, “{first[:40]}”, {what}. What is to be done with such lines?"
            self.dialogue.ask(key, text, OPTIONS, default="skip" if sure else "read")
        if skips := self.dialogue.asked[key].answer == "skip":
            self.dialogue.left_out[line] = f"It {what}."
        elif not sure and len(self.told) < MOST_TOLD and key not in self.dialogue.answers:
            self.told.add(line)
            self.dialogue.tell(f"Line {line}, “{first[:40]}”, {what}, and is read as a row.")
        return skips

    def __call__(self, line: int, cells: list[str]) -> bool:
        first = cells[0] or next(filter(None, cells), "")
        if first in self.plain and not self.has_events:
            return False
        if summary := _SUMMARY.fullmatch(first):
            if first in self.codes or self._names_something(cells, cells.index(first)):
                return False
            if self.is_list and summary["name"] and ":" not in first:
                return self._leaves_out(line, first, "may be a summary", sure=False)
            return self._leaves_out(line, first, "looks like a total or a summary")
        if first == self.header[0] and self.numbers and cells[: len(self.header)] == self.header:
            return self._leaves_out(line, first, "repeats the header")
        if self.has_events and not EVENTS.isdisjoint(cells) and not self._has(self.numbers, cells):
            return self._leaves_out(line, first, "is an event of the logger, with no reading")
        is_odd = len(cells) == 1 or " " in first or ":" in first or first[:1] in "#/"
        if is_odd and len(self.header) > 2:
            is_alone = sum(map(bool, cells)) == 1 and first not in self.codes
            is_label = first.endswith(":") and not self._has(self.numbers[1:], cells)
            if (is_alone or is_label) and _REMARK.match(first):
                return self._leaves_out(line, first, "looks like a remark")
            if is_alone and self.has_places:
                return self._leaves_out(line, first, "may be a remark", sure=False)
        return False
