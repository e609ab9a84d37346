"""From a file with a table to unsaved records, batch by batch, with each row's errors."""

import datetime as dt
import hashlib
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from itertools import chain, islice
from typing import IO, Any

from campaigns.evaluation import digest
from campaigns.formats import tabular
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Broken, Line, Sheet, Unreadable
from campaigns.models import Campaign, CampaignRecord, MetReading, Record, field_paths
from campaigns.models.grids import Kind
from campaigns.tables import (
    ID_COLUMN,
    Match,
    Table,
    clocks,
    detecting,
    for_all,
    headers,
    long,
    normalised,
)
from campaigns.tables.cells import Parsers, Several
from campaigns.tables.footers import Footers
from campaigns.tables.grouping import Grouper
from campaigns.tables.rows import Names, Reading, Row
from campaigns.tables.spelling import Spelling

BATCH = 500


class Tally:
    """Counts how often each text has come, in twelve bytes for one that has come once."""

    def __init__(self) -> None:
        self.once: dict[bytes, bytearray] = defaultdict(bytearray)
        self.again: Counter[bytes] = Counter()

    def count(self, text: str) -> int:
        key = hashlib.blake2b(text.encode(), digest_size=12).digest()
        if key not in (bucket := self.once[key[:2]]):
            bucket += key
            return 1
        self.again[key] += 1
        return self.again[key] + 1


def _set(found: dict[str, Any], path: str, value: Any) -> None:
    if found.setdefault(path, value) != value:
        raise ValueError(
            f"another cell gives the {path.replace('_', ' ')} too, and differently. Keep one; "
            "or if this is another protocol, give it an id of its own."
        )


def _put(found: dict[str, Any], match: Match, value: Any) -> None:
    """Note a cell's value. Values that share a unit field all take the unit of the first."""
    column = match.column
    if column.units:
        kept = found.setdefault(column.unit_path, match.unit)
        if kept != match.unit:
            value = column.units[kept].from_core(column.units[match.unit].to_core(value))
    if isinstance(value, Several):
        for path, part in value.items():
            _set(found, path, part)
        return
    _set(found, column.target, value)
    for path, implied in column.implies.items():
        _set(found, path, implied)


def _writer(model: type[Record], path: str) -> Callable[[Any, Any], None]:
    """Do what `paths.write` does, with the looking-up done once for a million rows."""
    slot, _, rest = path.partition(".")
    name = field_paths.field_at(model, path).attname

    def write_weather(record: Any, value: Any) -> None:
        if slot not in record.weather:
            record.weather[slot] = MetReading()
        setattr(record.weather[slot], name, value)

    if not rest:
        return lambda record, value: setattr(record, name, value)
    if slot in getattr(model, "weather_slots", ()):
        return write_weather
    return lambda record, value: field_paths.write(record, path, value)


class Reader:
    """Turns the lines of one sheet into rows."""

    def __init__(
        self, table: Table, sheet: Sheet, matches: dict[int, Match], parsers: Parsers
    ) -> None:
        self.table, self.sheet, self.campaign = table, sheet, parsers.campaign
        self.names, self.cells, self.matches = parsers.names, parsers, matches
        self.codes = parsers.names.codes.setdefault(table.model, {})
        used = [
            (place, sheet.header[place], match, parsers.of(match))
            for place, match in matches.items()
            if place in parsers.spelling.filled
        ]
        self.head = [column for column in used if not column[2].column.grid]
        self.in_grids = [column for column in used if column[2].column.grid]
        self.grids = long.grids_of(table.model)
        self.paths = frozenset(match.column.target for match in matches.values())
        self.places = {match.column.target: place for place, _, match, _ in self.head}
        titles = [normalised(title) for title in sheet.header]
        self.id_place = titles.index(ID_COLUMN) if ID_COLUMN in titles else None
        keys = [self.id_place, *(self.places.get(name) for name in long.KEYS)]
        self.grouper = Grouper(
            [place for place in keys if place is not None],
            {place: match.column for place, _, match, _ in used},
            self.grids,
            sheet,
            self._is_readable,
        )
        self.parsers = {place: parse for place, _, _, parse in used}
        # The units that the user has named for the whole file, by unit field.
        self.units: dict[str, str | None] = {}
        # What the user has given for all rows, and the time zone from which times are converted.
        self.for_all: dict[str, tuple[str, str, Any]] = {}
        self.clock: clocks.Clock | None = None
        self.writer = cache(partial(_writer, table.model))
        self.contents, self.keys = Tally(), Tally()

    def _is_readable(self, place: int, text: str) -> bool:
        try:
            self.parsers[place](text)
        except ValueError as error:
            try:
                self._otherwise(place, text, error)
            except ValueError:
                return False
        return not isinstance(text, Broken)

    def _otherwise(self, place: int, text: str, error: ValueError) -> tuple[Match, Any]:
        """Read a cell that is no plain value: one with its unit, or a mark for none."""
        match = self.matches[place]
        if self.cells.is_no_value(match, text):
            self.cells.dialogue.tell(f"“{text[:10]}” is read as an empty cell.")
            return match, None
        found = self.cells.with_own_unit(match, text)
        # The plain numbers of a protocol have the unit that the user has named.
        named = not match.unit and self.units.get(match.column.unit_path)
        if not found or (named and named != found[0].unit):
            raise error
        return found

    def _put_unit(self, found: dict[str, Any], match: Match, value: Any) -> None:
        """Note the unit of a cell whose protocol has one field for it."""
        column, unit = match.column, match.unit
        is_angle = bool(column.cell and column.cell.kind is Kind.ANGLE)
        if is_angle and value == 0:
            return
        if is_angle and isinstance(value, str) and unit in ("", "deg"):
            unit = "dms"
        if unit:
            _set(found, column.unit_path, unit)
        elif column.unit_path not in found:
            if not (answered := self.units.get(column.unit_path)):
                raise ValueError(f"its unit is missing. Fill in {column.unit_path}.")
            found[column.unit_path] = answered

    def _read_line(
        self, row: Row, line: Line, found: dict[str, Any], grids: long.Gatherer | None
    ) -> None:
        number, cells = line
        if isinstance(cells, Unreadable):
            row.errors.append(cells.why)
            return
        first = number == row.line
        where = "" if first else f"Line {number}, "
        in_grids: long.GridLine = {}
        for place, title, match, parse in self.head + self.in_grids:
            if not (text := cells[place]):
                continue
            try:
                if isinstance(text, Broken):
                    raise ValueError(text)
                column, in_header = match.column, match
                try:
                    value = parse(text)
                except ValueError as error:
                    match, value = self._otherwise(place, text, error)
                    if value is None:
                        continue
                    if match != in_header and (in_header.unit or not column.protocol_units):
                        row.warnings.append(
                            f"{where}{title}: “{text}” is read in its own unit, not the column's."
                        )
                if not column.grid:
                    _put(found, match, value)
                elif column.cell:
                    in_grids.setdefault(column.grid, (None, {}))[1][column.cell.name] = value
                    if column.protocol_units:
                        self._put_unit(found, match, value)
                else:
                    in_grids[column.grid] = value, in_grids.get(column.grid, (None, {}))[1]
            except ValueError as error:
                row.errors.append(f"{where}{title}: {error}")
                continue
            if type(value) is Several:
                value = " ".join(map(str, value.values()))
            elif type(value) in (uuid.UUID, list) or match.factor != 1 or match is not in_header:
                value = text
            if first:
                row.understood.append(
                    (title, text if column.cell and column.cell.target else value)
                )
        try:
            # A number beside no cells, as in a table that was prepared and not filled, is no row.
            if grids and any(cells for _, cells in in_grids.values()):
                grids.add(in_grids)
        except ValueError as error:
            row.errors.append(f"{where}{error}")

    def _complete(self, row: Row, found: dict[str, Any]) -> None:
        for path, (label, text, value) in self.for_all.items():
            if path not in found:
                found[path] = value
                row.understood.append((label, text))
        if self.clock and "date" in found and "time" in found:
            with suppress(OverflowError):
                found["date"], found["time"] = self.clock.localised(found["date"], found["time"])
            row.understood.append(("local time", f"{found['date']} {found['time']}"))
        elif self.clock and "time" in found:
            row.errors.append("A time cannot be converted from its time zone without a date.")

    def first_day(self) -> dt.date | None:
        """Return a date from the top of the table."""
        for place in (self.places[path] for path in ("date", "time") if path in self.places):
            for text in self.sheet.samples[place][:3]:
                with suppress(ValueError):
                    if isinstance(value := self.parsers[place](text), Several):
                        day: dt.date = value["date"]
                        return day
        return self.for_all["date"][2] if "date" in self.for_all else None

    def _row(self, group: list[Line]) -> Row:
        line, cells = group[0]
        row = Row(line, self.table.model(), "" if self.id_place is None else cells[self.id_place])
        found: dict[str, Any] = {}
        grids = long.Gatherer(self.grids) if self.in_grids else None
        faulty = []
        for each in group:
            errors = len(row.errors)
            self._read_line(row, each, found, grids)
            faulty += [each[0]] * (len(row.errors) > errors)
        self.grouper.foretell(group, faulty[:20])
        row.columns = self.paths
        row.at_fault = faulty or [number for number, _ in group]
        del row.errors[20:]
        if grids:
            found |= grids.found
            if len(group) > 1:
                row.understood.insert(0, ("lines", f"{line} to {group[-1][0]}"))
            if (key := self.grouper.key(cells)) and self.keys.count(key) > 1:
                row.errors.append(
                    f"“{key}” stands further up too. Keep the lines of a protocol together, "
                    "and give each protocol an id of its own."
                )
        if self.for_all or self.clock:
            self._complete(row, found)
        for path, value in found.items():
            self.writer(path)(row.record, value)
        if isinstance(row.record, CampaignRecord):
            row.record.campaign_id = self.campaign.pk
        self.table.finish(row.record)
        if "code" in found:
            row.record.pk = self._id_of(found["code"])
        else:
            content = digest([self.table.title, found])
            row.record.pk = uuid.uuid5(
                self.campaign.pk, f"{content} {self.contents.count(content)}"
            )
        return row

    def _id_of(self, code: str) -> uuid.UUID:
        return self.codes.get(code) or self.names.new_id(self.campaign.pk, self.table.title, code)

    def _lines(self) -> Iterable[Line]:
        """Return the lines; those of stations that have a centre after all others."""
        lines = self.sheet.all_lines
        code, centre = self.places.get("code"), self.places.get("centre")
        if code is None or centre is None:
            return lines()
        centres = {cells[centre] for _, cells in lines()} - {""}
        sound = filter(self.sheet.is_sound, lines())
        listed = (str(cells[code]) for _, cells in sound if cells[code] in centres)
        self.codes |= {name: self._id_of(name) for name in listed}
        return chain(
            (line for line in lines() if not line[1][centre]),
            (line for line in lines() if line[1][centre]),
        )

    def batches(self) -> Iterator[list[Row]]:
        rows = map(self._row, self.grouper.groups(self._lines()))
        while batch := list(islice(rows, BATCH)):
            yield batch

    def size(self, lines: int) -> int:
        groups = self.grouper.groups(self.sheet.all_lines())
        return sum(1 for _ in groups) if self.in_grids else lines


def read_table(
    table: Table, file: IO[bytes], campaign: Campaign, names: Names, dialogue: Dialogue
) -> Reading:
    """Read a file, or raise FormatError. A row's id follows from its content, or from its code."""
    sheet = tabular.open_sheet(file, detecting.knower([table], dialogue), dialogue)
    sheet = table.with_header(sheet) or sheet
    matches, unused = headers.Mapper(table, sheet, campaign, dialogue).matches()
    codes = {code for known in names.codes.values() for code in known}
    sheet.is_no_row = Footers(table, sheet, matches, codes)
    spelling = Spelling.of(sheet, table, matches, dialogue)
    for notice in sheet.notices:
        dialogue.tell(notice)
    titles = [
        sheet.header[place] or f"column {place + 1}"
        for place in unused
        if sheet.header[place] or place in spelling.filled
    ]
    if titles:
        dialogue.tell(f"Columns not used: {', '.join(titles)}.")
    reader = Reader(table, sheet, matches, Parsers(table, campaign, names, spelling, dialogue))
    filled = {*reader.places, *["date"] * spelling.dated}
    reader.for_all = for_all.ask(table, filled, reader.cells, dialogue)
    reader.clock = clocks.clock_of(sheet, matches, campaign, reader.first_day(), dialogue)
    for path in sorted(spelling.unitless - reader.places.keys()):
        choices = {
            key: str(title) for key, title in field_paths.field_at(table.model, path).flatchoices
        }
        text = f"The table does not say its {path.replace('_', ' ')}. Which is it?"
        reader.units[path] = dialogue.ask(path, text, choices)
    dialogue.insist()
    return Reading(reader.batches(), reader.size(spelling.size))


def detect(file: IO[bytes], tables: Mapping[str, Table], dialogue: Dialogue) -> str:
    """Return the key of the table that a file holds; ask under "table" unless its header tells."""
    sheet = tabular.open_sheet(file, detecting.knower(tables.values(), dialogue), dialogue)
    options = {slug: table.title for slug, table in tables.items()}
    headless = (slug for slug, table in tables.items() if table.with_header(sheet))
    likeliest = next(headless, None) or detecting.likeliest(sheet.header, tables, dialogue)
    slug = dialogue.ask("table", "What does the table hold?", options, default=likeliest)
    dialogue.insist()
    assert slug
    return slug
