"""A model's row as a JSON object, and back."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.db import models

from campaigns.archive.container import Row
from campaigns.archive.tables import LEFT_OUT, Kind, links
from campaigns.formats import FormatError
from campaigns.models.grids import GridField

# The first class that fits a field says which JSON values it takes; all others take text.
JSON_TYPES: dict[type, tuple[type, ...]] = {
    models.BooleanField: (bool,),
    models.FloatField: (float, int),
    models.IntegerField: (int,),
    models.JSONField: (dict, list, str, float, int, bool),
}
# The one field that holds users' ids and is no reference.
AUTHORS = "authors"


@cache
def fields_of(model: Kind) -> "dict[str, models.Field[Any, Any]]":
    """Return the fields that travel. Serial numbers do not: the rows' order stands for them."""
    return {
        field.name: field
        for field in model._meta.local_fields
        if not isinstance(field, models.AutoField) and field.related_model not in LEFT_OUT
    }


def encode(record: models.Model, names: Mapping[int, str]) -> Row:
    row = {}
    for name, field in fields_of(type(record)).items():
        value = getattr(record, field.attname)
        if field.related_model is User:
            value = names.get(value)
        elif name == AUTHORS:
            value = [names[pk] for pk in value if pk in names]
        elif isinstance(value, dt.date | dt.time):
            value = value.isoformat()
        elif isinstance(value, UUID | Decimal):
            value = str(value)
        row[name] = value
    return row


@cache
def _types(field: "models.Field[Any, Any]", model: Kind) -> tuple[type, ...]:
    if isinstance(field, models.JSONField) and field.default in (list, dict):
        return (field.default,)
    return next((types for kind, types in JSON_TYPES.items() if isinstance(field, kind)), (str,))


def _value(field: "models.Field[Any, Any]", value: Any, user: Callable[[object], int]) -> Any:
    if value is None:
        if not field.null:
            raise ValueError("this is needed")
        return None
    if field.related_model is User:
        return user(value)
    if type(value) not in _types(field, field.model):
        raise ValueError("this is the wrong type of value")
    if field.name == AUTHORS:
        return list(dict.fromkeys(map(user, value)))
    value = field.to_python(value)
    if isinstance(value, dt.datetime):
        if value.tzinfo is None:
            raise ValueError("this time has no zone")
        value = value.astimezone(dt.UTC)
    if field.choices and value != "" and value not in dict(field.flatchoices):
        raise ValueError(f"“{value}” is no choice that this Feldbuch knows")
    # Only what the databases ask: a limit that is narrowed later must not shut out old readings.
    if isinstance(field, models.CharField) and len(value) > (field.max_length or len(value)):
        raise ValueError(f"this is longer than {field.max_length} characters")
    return value


def decode(model: Kind, row: Row, where: str, user: Callable[[object], int]) -> Any:
    """Make an unsaved record. A field that the row lacks takes its default, if it has one."""
    fields, values = fields_of(model), {}
    if unknown := sorted(row.keys() - fields.keys()):
        raise FormatError(f"{where}: this Feldbuch knows no field “{unknown[0]}”. Update it.")
    for name, field in fields.items():
        try:
            if name in row:
                values[field.attname] = _value(field, row[name], user)
            elif name == "id" or not (field.has_default() or field.null or field.blank):
                raise ValueError("this is needed")
        except ValidationError as error:
            raise FormatError(f"{where}, {name}: {error.messages[0]}") from None
        except (ValueError, OverflowError) as error:
            raise FormatError(f"{where}, {name}: {error}.") from None
    return model(**values)


@cache
def grids_of(model: Kind) -> list[GridField]:
    return [field for field in model._meta.fields if isinstance(field, GridField)]


def in_grids(record: models.Model, subject: Kind) -> Iterator[tuple[Kind, UUID | None]]:
    """Return the records that are named in the grids of a record, or of its history."""
    for field in grids_of(subject):
        named = field.grid.references(getattr(record, field.name), field.name)
        yield from ((cell.model, pk) for _, cell, pk in named)


class References(defaultdict[Kind, set[Any]]):
    """The ids that rows name, by model."""

    def __init__(self) -> None:
        super().__init__(set)

    def note(self, record: models.Model, subject: Kind, targets: Mapping[Kind, object]) -> None:
        """Note all that the grids name, and those references that lead to one of `targets`."""
        for field, target in links(type(record)):
            if target in targets and (pk := getattr(record, field.attname)):
                self[target].add(pk)
        for target, pk in in_grids(record, subject):
            self[target].add(pk)
