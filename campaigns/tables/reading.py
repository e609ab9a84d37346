"""From the bytes of a table to unsaved records, with each row's errors."""

import uuid
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import IO, Any

from django.db import models

from campaigns import paths
from campaigns.evaluation import digest
from campaigns.formats import FormatError, delimited, values
from campaigns.formats.dialogue import Dialogue
from campaigns.models import Campaign, CampaignRecord
from campaigns.models.base import target_of
from campaigns.rows import Names, Reading, Row
from campaigns.tables import Match, Table, normalised

# The column under which a download carries each record's id.
ID_COLUMN, BEYOND_COLUMN = "uuid", "not_in_this_table"


def _choice(text: str, choices: Iterable[tuple[Any, Any]]) -> str:
    """Take a choice by its key or its label in any letter case; the checks refuse the rest."""
    wanted = normalised(text)
    return next((k for k, label in choices if wanted in (normalised(k), normalised(label))), text)


def _parser(
    table: Table, match: Match, cells: list[str], mark: str | None, names: Names
) -> Callable[[str], Any]:
    target = paths.field_at(table.model, match.column.target)
    if isinstance(target, models.FloatField) or match.column.numeric:
        if match.factor == 1:
            return lambda text: values.number(text, mark)
        return lambda text: float(f"{values.number(text, mark) * match.factor:.15g}")
    if isinstance(target, models.DateField):
        day_first = values.day_comes_first(cells)
        return lambda text: values.date(text, day_first)
    if isinstance(target, models.BooleanField):
        return values.yes_or_no
    if model := target_of(target):
        return partial(names.find, model)
    if isinstance(target, models.JSONField) or target.name == "kind":
        return str.lower
    return lambda text: _choice(text, target.flatchoices) if target.choices else text


def _numbers(table: Table, sheet: delimited.Sheet, matches: dict[int, Match]) -> list[str]:
    numeric = [
        place
        for place, match in matches.items()
        if match.column.numeric
        or isinstance(paths.field_at(table.model, match.column.target), models.FloatField)
    ]
    return [row[place] for _, row in sheet.rows for place in numeric]


def _decimal_mark(cells: list[str], delimiter: str) -> str | None:
    """Say what settles a number like 1,234: the file's other numbers, or else its separator."""
    marks = values.decimal_marks(cells)
    if marks:
        return marks.pop() if len(marks) == 1 else None
    if not any("," in cell for cell in cells):
        return "."
    return "," if delimiter == ";" and not any("." in cell for cell in cells) else None


def _put(found: dict[str, Any], match: Match, value: Any) -> None:
    """Note a cell's value. Values that share a unit field all take the unit of the first."""
    column = match.column
    if column.units:
        kept = found.setdefault(column.unit_path, match.unit)
        if kept != match.unit:
            value = column.units[kept].from_core(column.units[match.unit].to_core(value))
    for path, new in {column.target: value, **column.implies}.items():
        if found.setdefault(path, new) != new:
            raise ValueError("another column gives this value too, and differently. Keep one.")


def read_table(
    table: Table, file: IO[bytes], campaign: Campaign, names: Names, dialogue: Dialogue
) -> Reading:
    """Read a file, or raise FormatError. A row's id follows from its content, or from its code."""
    sheet = delimited.read(file.read(), table.knows)
    matches = table.match(sheet.header)
    if not sheet.rows:
        raise FormatError("The table has a header but no rows.")
    places = {normalised(name): place for place, name in enumerate(sheet.header)}
    id_place, beyond = places.get(ID_COLUMN), places.get(BEYOND_COLUMN)
    unused = [
        name or f"column {place + 1}"
        for place, name in enumerate(sheet.header)
        if place not in (*matches, id_place, beyond)
        and (name or any(row[place] for _, row in sheet.rows))
    ]
    notices = sheet.notices + ([f"Columns not used: {', '.join(unused)}."] if unused else [])

    # Rows may name each other, in any order: an eccentric mark its centre.
    for place in (place for place, match in matches.items() if match.column.target == "code"):
        for _, cells in sheet.rows:
            new_id = uuid.uuid5(campaign.pk, f"{table.title} {cells[place]}")
            names.codes[table.model].setdefault(cells[place], new_id)

    numbers = _numbers(table, sheet, matches)
    mark = _decimal_mark(numbers, sheet.delimiter)
    if example := next((cell for cell in numbers if values.loses_a_mark(cell, mark)), None):
        read = values.number(example, mark)
        notices.append(f"“{example}” is read as {read:g}, as the file's decimal mark is “{mark}”.")
    parsers = {
        place: _parser(table, match, [row[place] for _, row in sheet.rows], mark, names)
        for place, match in matches.items()
    }
    occurrences: Counter[str] = Counter()
    rows = []
    for line, cells in sheet.rows:
        row = Row(line, table.model(), "" if id_place is None else cells[id_place])
        if beyond is not None and cells[beyond]:
            row.errors.append(f"The table lacks its {cells[beyond]}. Copy it through the API.")
        found: dict[str, Any] = {}
        for place, match in matches.items():
            try:
                if cells[place]:
                    value = parsers[place](cells[place])
                    _put(found, match, value)
                    as_written = isinstance(value, uuid.UUID) or match.factor != 1
                    row.understood.append(
                        (sheet.header[place], cells[place] if as_written else value)
                    )
            except ValueError as error:
                row.errors.append(f"{sheet.header[place]}: {error}")
        for path, value in found.items():
            paths.write(row.record, path, value)
        if isinstance(row.record, CampaignRecord):
            row.record.campaign_id = campaign.pk
        table.finish(row.record)
        content = digest([table.title, found])
        occurrences[content] += 1
        if "code" in found:
            row.record.pk = names.codes[table.model][found["code"]]
        else:
            row.record.pk = uuid.uuid5(campaign.pk, f"{content} {occurrences[content]}")
        rows.append(row)
    dialogue.notices += notices
    return Reading([rows], len(rows))


def detect(file: IO[bytes], tables: Mapping[str, Table], dialogue: Dialogue) -> str:
    """Give the key of the table that a file holds; ask under "table" unless its header tells."""
    options = {slug: table.title for slug, table in tables.items()}
    slug = dialogue.ask("table", "What does the table hold?", options)
    dialogue.insist()
    assert slug
    return slug
