"""What a file lacks for all its rows, such as a logger's station. The answers hold for it alone."""

from collections.abc import Collection
from typing import Any

from django.db import models

from campaigns.filters import offered
from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.models import Instrument, Station, field_paths
from campaigns.models.base import target_of
from campaigns.tables import Column, Match, Table
from campaigns.tables.cells import Parsers

USUAL = ("date", "instrument")
# Of these a page shows the question only on request.
RARE = ("reflector",)


def is_possible(table: Table, path: str) -> bool:
    """Tell whether one answer can stand for a required column."""
    model = target_of(field_paths.field_at(table.model, path))
    return model in (Station, Instrument) and path != "to_station"


def _instruments(field: "models.Field[Any, Any]", parsers: Parsers, answer: str) -> dict[str, str]:
    ids = parsers.names.codes[Instrument]
    if parsers.campaign._state.adding:
        return {name: name for name in ids}
    fitting = {one.pk: one for one in offered(Instrument, field.get_limit_choices_to())}  # type: ignore[attr-defined]
    # An instrument that has namesakes goes by two names, and the later is the plain one.
    names = {pk: name for name, pk in ids.items() if pk in fitting and not fitting[pk].retired}
    names |= {ids[answer]: answer} if ids.get(answer) in fitting else {}
    return {
        name: f"{fitting[pk].name} ({name})" if fitting[pk].name else name
        for pk, name in names.items()
    }


def _ask(table: Table, column: Column, parsers: Parsers, dialogue: Dialogue) -> str:
    field, key = field_paths.field_at(table.model, column.target), f"all:{column.name}"
    label, is_rare = str(field.verbose_name), column.name in RARE
    default = None if column.target in table.required else ""
    options = {}
    if isinstance(field, models.BooleanField):
        text = f"Is it true of all rows that {label}?"
        options, default = {"no": "No", "yes": "Yes"}, "no"
    elif column.target == "date":
        text = "The file has no date. On which day were all its readings taken?"
    else:
        text = f"The file has no {label.replace('from station', 'From station')}. "
        text += "Which is it for all rows?"
        if default is None:
            text += " If a column holds it, say so for that column."
    if target_of(field) is Instrument:
        options = _instruments(field, parsers, dialogue.answers.get(key, ""))
        if not options and default == "" and not dialogue.answers.get(key):
            return ""
        options = {"": "Not stated"} | options if default == "" else options
    answer = dialogue.ask(key, text, options, default=default, rare=is_rare)
    if answer == "" and default is None:
        dialogue.reopen(key)
    return answer or ""


def ask(
    table: Table, filled: Collection[str], parsers: Parsers, dialogue: Dialogue
) -> dict[str, tuple[str, str, Any]]:
    """Return by their paths the values that the user gives: each with its label and its text."""
    found = {}
    for column in table.columns:
        path = column.target
        if column.grid or not column.written or path in filled:
            continue
        is_needed = path in table.required and is_possible(table, path)
        if not (is_needed or path in USUAL or table.for_all.get(path) in filled):
            continue
        if not (text := _ask(table, column, parsers, dialogue)):
            continue
        label = str(field_paths.field_at(table.model, path).verbose_name)
        try:
            value = values.date(text) if path == "date" else parsers.of(Match(column))(text)
        except ValueError as error:
            dialogue.insist()
            raise FormatError(f"The {label} of all rows: {error}") from None
        if value:
            found[path] = label, text, value
    return found
