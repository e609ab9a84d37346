"""A record's values by dotted path, as forms, tables and messages name them.

A path is a field ("dry"), a field of typed weather ("weather_to.dry"), or a key of a JSON
field ("specification.carrier"). A reference reads and writes as the other record's id.
"""

from functools import cache
from typing import Any

from django.db import models

from campaigns.models import MetReading, Protocol, Record


@cache
def field_at(model: type[Record], path: str) -> "models.Field[Any, Any]":
    """Return the model field that holds a path's value."""
    head, _, rest = path.partition(".")
    if issubclass(model, Protocol) and head in model.weather_slots:
        return field_at(MetReading, rest)
    field = model._meta.get_field(head)
    assert isinstance(field, models.Field)
    return field


def read(record: Record, path: str) -> Any:
    head, _, rest = path.partition(".")
    if isinstance(record, Protocol) and head in record.weather_slots:
        return read(record.weather[head], rest) if head in record.weather else None
    value = getattr(record, field_at(type(record), head).attname)
    return value.get(rest) if rest else value


def write(record: Record, path: str, value: Any) -> None:
    head, _, rest = path.partition(".")
    if isinstance(record, Protocol) and head in record.weather_slots:
        if not rest:
            record.weather.pop(head, None)
            return
        if head not in record.weather:
            record.weather[head] = MetReading()
        write(record.weather[head], rest, value)
        return
    field = field_at(type(record), head)
    if rest:
        others = {key: old for key, old in getattr(record, head).items() if key != rest}
        value = others if value in (None, "") else others | {rest: value}
    elif value is None and isinstance(field, models.CharField | models.TextField):
        value = ""
    setattr(record, field.attname, value)
