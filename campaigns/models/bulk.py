"""Finding and inserting many rows. Django spends most of its time there on each single value."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar
from uuid import UUID

from django.db import connections, models

Item = TypeVar("Item")

PLAIN: dict[type, Callable[[Any], Any]] = {
    models.FloatField: float,
    models.BooleanField: bool,
    models.IntegerField: int,
    models.CharField: str,
    models.TextField: str,
    models.JSONField: json.dumps,
    # Both databases take the bare digits.
    models.UUIDField: attrgetter("hex"),
}
ROWS_AT_ONCE = 1000
# The protocols of one job, and the ids in one query.
BATCH = 500


class _InArray(models.Func):
    template = "%(expressions)s::uuid[])"
    arg_joiner = " = ANY("
    output_field = models.BooleanField()


def among(name: str, ids: Collection[UUID]) -> models.Q:
    """Do as `name__in`; PostgreSQL gets the ids as one value."""
    # For an empty `__in`, Django does not ask the database at all.
    if not ids or connections["default"].vendor == "sqlite":
        return models.Q((f"{name}__in", list(ids)))
    return models.Q(_InArray(name, models.Value("{" + ",".join([pk.hex for pk in ids]) + "}")))


def _converter(field: "models.Field[Any, Any]") -> Callable[[Any], Any]:
    held = field
    while isinstance(held, models.ForeignKey):
        held = held.target_field
    general = partial(field.get_db_prep_save, connection=connections["default"])
    return next((convert for kind, convert in PLAIN.items() if isinstance(held, kind)), general)


def _names(columns: Iterable[str | None]) -> str:
    return ", ".join(connections["default"].ops.quote_name(str(column)) for column in columns)


def insert_values(
    model: type[models.Model],
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    or_update: Sequence[str] = (),
) -> None:
    """Insert rows that are given as the values of the fields named.

    Where a row's id is stored already, the columns in `or_update` are written instead.
    """
    if not rows:
        return
    by_name = {field.attname: field for field in model._meta.concrete_fields}
    fields = [by_name[name] for name in names]
    columns = [
        [None if value is None else convert(value) for value in column]
        for convert, column in zip(map(_converter, fields), zip(*rows, strict=True), strict=True)
    ]
    stored = list(zip(*columns, strict=True))
    head = f"INSERT INTO {_names([model._meta.db_table])} ({_names(f.column for f in fields)})"
    marks = f"({', '.join(['%s'] * len(fields))})"
    changes = ", ".join(f"{column} = excluded.{column}" for column in or_update)
    tail = f"ON CONFLICT (id) DO UPDATE SET {changes}" if changes else ""
    with connections["default"].cursor() as cursor:
        if connections["default"].vendor == "sqlite":
            cursor.executemany(f"{head} VALUES {marks} {tail}", stored)
            return
        for start in range(0, len(stored), ROWS_AT_ONCE):
            some = stored[start : start + ROWS_AT_ONCE]
            flat = [value for row in some for value in row]
            cursor.execute(f"{head} VALUES {', '.join([marks] * len(some))} {tail}", flat)


def insert(rows: Sequence[models.Model], or_update: Sequence[str] = ()) -> None:
    """Insert rows of one model, which have their ids already."""
    if rows:
        names = [field.attname for field in rows[0]._meta.local_concrete_fields]
        insert_values(type(rows[0]), names, list(map(attrgetter(*names), rows)), or_update)
    for row in rows:
        row._state.adding, row._state.db = False, "default"


def copy(rows: models.QuerySet[Any], target: type[models.Model], more: Mapping[str, Any]) -> None:
    """Copy, within the database, the columns that two tables share; `more` fills the others."""
    own = {field.attname: field for field in target._meta.concrete_fields}
    shared = [f.attname for f in rows.model._meta.concrete_fields if f.attname in own]
    values = [models.Value(value, own[name]) for name, value in more.items()]
    select, parameters = rows.order_by().values_list(*shared, *values).query.sql_with_params()
    columns = _names(own[name].column for name in (*shared, *more))
    with connections["default"].cursor() as cursor:
        cursor.execute(
            f"INSERT INTO {_names([target._meta.db_table])} ({columns}) {select}", parameters
        )


def batches(items: Sequence[Item], size: int = BATCH) -> Iterator[Sequence[Item]]:
    for start in range(0, len(items), size):
        yield items[start : start + size]
