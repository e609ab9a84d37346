"""From the text of a cell to the value that its column holds."""

import re
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import Any

from django.db import models

from campaigns.formats import unit_words, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Exact
from campaigns.models import (
    Campaign,
    CampaignRecord,
    Instrument,
    Protocol,
    Record,
    Station,
    field_paths,
)
from campaigns.models.base import target_of
from campaigns.models.grids import Cell, Kind
from campaigns.tables import ANGLES, Match, Table, normalised
from campaigns.tables.rows import Names
from campaigns.tables.spelling import Spelling, is_numeric, words
from reductions.units import TEMPERATURE

Parser = Callable[[str], Any]
# What people write for no value, and what loggers do.
_DASHES, _NOT_READ = re.compile(r"[-–—]+(?:\.-+)?"), re.compile(r"(?i)nan|n/?a|\*+")
WEATHER = ("pressure", "dry", "wet", "psychrometer_dry", "humidity_percent", "vapour")
_WITH_POINT = re.compile(r"(\d+)[.,]0+")
AS_STORED = {"yes": "Yes, the stored ones", "no": "No, they are other stations"}


class Several(dict[str, Any]):
    """The values by path of a cell that fills more than its own: a date with its time."""


def _choice(choices: Iterable[tuple[Any, Any]]) -> Parser:
    """Take a choice by its key or its label in any letter case; the checks refuse the rest."""
    pairs = [(str(key), str(label)) for key, label in choices]
    loose = {normalised(label): key for key, label in pairs}
    loose |= {normalised(key): key for key, _ in pairs}
    # Signs are lost in normalising, so a word with one has to match as it is.
    exact = {label.lower(): key for key, label in pairs} | {key: key for key, _ in pairs}
    if len({normalised(key) for key, _ in pairs} - {""}) < len(pairs):
        loose = {}
    return lambda text: (
        exact.get(text) or exact.get(text.lower()) or loose.get(normalised(text) or "?", str(text))
    )


class Parsers:
    """Makes the parser of each column of one file."""

    def __init__(
        self, table: Table, campaign: Campaign, names: Names, spelling: Spelling, dialogue: Dialogue
    ) -> None:
        self.table, self.campaign, self.names, self.spelling = table, campaign, names, spelling
        self.labelled: dict[type[Record], dict[str, list[uuid.UUID]]] = {}
        self.dialogue, self.stored = dialogue, set(names.codes[Station])
        self._in_unit = cache(self._find_in_unit)

    def station_code(self, text: str) -> str:
        """Offer the stored 6 for a 6.0, which is what a spreadsheet or a script may make of it."""
        found = None if text in self.stored else _WITH_POINT.fullmatch(text)
        if not found or found[1] not in self.stored or self.dialogue.answers.get(f"station:{text}"):
            return str(text)
        if "whole_numbers" not in self.dialogue.asked:
            question = f"Do numbers such as “{text}” stand for stations such as “{found[1]}”?"
            if self.dialogue.ask("whole_numbers", question, AS_STORED, default="yes") == "yes":
                self.dialogue.tell(f"“{text}” is read as the station “{found[1]}”, and so on.")
        return found[1] if self.dialogue.asked["whole_numbers"].answer == "yes" else str(text)

    def _labels(self, model: type[Record]) -> dict[str, list[uuid.UUID]]:
        if model not in self.labelled:
            found = self.labelled[model] = defaultdict(list)
            if issubclass(model, CampaignRecord):
                key = "label" if issubclass(model, Protocol) else "code"
                for name, pk in model.objects.filter(campaign=self.campaign).values_list(key, "pk"):
                    found[name].append(pk)
        return self.labelled[model]

    def _reference(self, model: type[Record], text: str) -> uuid.UUID | None:
        if model in (Station, Instrument):
            return self.names.find(
                model, self.station_code(text) if model is Station else str(text)
            )
        kind = model._meta.verbose_name
        if self.campaign._state.adding:
            raise ValueError(f"a {kind} can be named only in a campaign.")
        with suppress(ValueError):
            return uuid.UUID(text)
        found = self._labels(model).get(text, [])
        if len(found) > 1:
            raise ValueError(f"more than one {kind} is called “{text}”. Give its uuid.")
        return found[0] if found else self.names.unknown(model, text)

    def _number(self, match: Match) -> Parser:
        mark, factor, angle = self.spelling.decimal_mark, match.factor, match.angle
        is_percent = match.column.name.endswith("percent")

        def read(text: str) -> float:
            its_mark = "." if isinstance(text, Exact) else mark
            if angle == "dms":
                value = values.degrees(values.packed_as_dms(text), None)
                if value and isinstance(values.number_or_text(values.packed_as_dms(text)), float):
                    raise ValueError(f"“{text}” is not an angle. Write it like -57-32-28.4.")
            elif angle == "deg":
                value = values.degrees(text, its_mark)
            elif angle == "gon":
                value = values.number(text.removesuffix("on").removesuffix("g"), its_mark)
            else:
                value = values.number(text.removesuffix("%") if is_percent else text, its_mark)
            return value if factor == 1 else float(f"{value * factor:.15g}")

        if angle or is_percent or factor != 1:
            return read
        return lambda text: values.number(text, "." if type(text) is Exact else mark)

    def _moment(self, path: str, text: str) -> Any:
        date, time = values.date_and_time(text)
        if path == "time" and not time:
            return values.clock_time(text)
        found = Several(date=self.spelling.date(date))
        if time and self.spelling.timed:
            found["time"] = values.clock_time(time)
        return found

    def _grid_cell(self, match: Match, cell: Cell) -> Parser:
        number = self._number(match)

        def angle(text: str) -> float | str:
            if match.unit == "dms":
                text = values.packed_as_dms(text)
            elif not isinstance(values.number_or_text(text), str):
                return float(number(text))
            values.seconds_of_arc(text)
            return str(text)

        def reference(text: str) -> str:
            return str(self._reference(cell.model, text) or "")

        parsers: dict[Kind, Parser] = {
            Kind.NUMBER: number,
            Kind.WHOLE: partial(_whole, number),
            Kind.NUMBERS: lambda text: [number(word) for word in words(text)],
            Kind.ANGLE: angle,
            Kind.FLAG: values.yes_or_no,
            Kind.REFERENCE: reference,
        }
        if cell.kind is Kind.CHOICE:
            return _choice(cell.choices.items())
        return parsers.get(cell.kind, str)

    def of(self, match: Match) -> Parser:
        column = match.column
        if column.grid:
            return self._grid_cell(match, column.cell) if column.cell else values.whole_number
        target = field_paths.field_at(self.table.model, column.target)
        if is_numeric(self.table, match):
            number = self._number(match)
            return partial(_whole, number) if isinstance(target, models.IntegerField) else number
        if column.target in ("date", "time"):
            return lru_cache(4096)(partial(self._moment, column.target))
        if model := target_of(target):
            return partial(self._reference, model)
        if self.table.model is Station and column.target == "code":
            return self.station_code
        return _word(target, match)

    def is_no_value(self, match: Match, text: str) -> bool:
        """Tell a dash in the place of a number, or a logger's mark for a sensor that has failed."""
        is_weather = match.column.target.rpartition(".")[2] in WEATHER
        marked = _DASHES.fullmatch(text) or (is_weather and _NOT_READ.fullmatch(text))
        return bool(marked) and is_numeric(self.table, match)

    def _find_in_unit(self, name: str) -> tuple[Match, Parser] | None:
        match = self.table.headers.get(name)
        return (match, self.of(match)) if match else None

    def with_own_unit(self, match: Match, text: str) -> tuple[Match, Any] | None:
        """Read a number with a unit beside it, as if that stood in the header."""
        number, unit = unit_words.parted(text)
        column = match.column
        if not unit or isinstance(text, Exact) or not is_numeric(self.table, match):
            return None
        feet = self.table.headers.get(f"{column.stem}_usft")
        # Under US survey feet nobody means another foot, and under °C no other degree.
        if (unit == "ft" and match is feet) or (unit == "deg" and column.units is TEMPERATURE):
            return match, self.of(match)(number)
        found = self._in_unit(f"{column.stem}_{unit}")
        if not found or found[0].column is not column:
            return None
        # A degree sign after gon or DDD.MMSS may be mere habit.
        angles = {m.angle or m.unit for m in (match, found[0])} & set(ANGLES)
        return None if len(angles) > 1 else (found[0], found[1](number))


def _whole(number: Parser, text: str) -> int:
    if (value := number(text)) % 1:
        raise ValueError(f"“{text}” is not a whole number.")
    return int(value)


def _word(target: "models.Field[Any, Any]", match: Match) -> Parser:
    if isinstance(target, models.BooleanField):
        return values.yes_or_no
    if target.choices:
        return _choice(target.flatchoices)
    if isinstance(target, models.JSONField) or target.name == "kind":
        return str.lower
    return (lambda text: values.packed_as_dms(str(text))) if match.angle == "dms" else str
