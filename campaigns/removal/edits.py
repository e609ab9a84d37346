"""Edits of many records, noted field by field so that they can be taken back."""

import copy
import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import FieldDoesNotExist, ValidationError

from campaigns.models import Importable, MetReading, Protocol, Station, field_paths
from campaigns.models.base import target_of
from campaigns.removal import keys

# {"kind": the route, "id": …, "before": values by path, "after": the same}
Edit = dict[str, Any]
# A stored record, and the copy of it that is changed.
Pair = tuple[Any, Any]


def _state(record: Importable) -> dict[str, Any]:
    state = {field.name: getattr(record, field.attname) for field in record.content_fields()}
    if isinstance(record, Station):
        state["adoptions"] = record.adoptions
    if isinstance(record, Protocol):
        for slot in record.weather_slots:
            reading = record.weather.get(slot) or MetReading()
            state |= {f"{slot}.{n}": field_paths.read(reading, n) for n in MetReading.TYPED}
    return dict(json.loads(json.dumps(state, default=str)))


def noted(pairs: Iterable[Pair]) -> Iterator[Edit]:
    for stored, edited in pairs:
        before, after = _state(stored), _state(edited)
        if paths := [path for path in after if before[path] != after[path]]:
            yield {
                "kind": keys.slug_of(type(stored)),
                "id": str(stored.pk),
                "before": {path: before[path] for path in paths},
                "after": {path: after[path] for path in paths},
            }


def key_of(edit: Edit) -> keys.Key:
    return keys.kinds()[edit["kind"]], UUID(edit["id"])


def _earlier(edit: Edit) -> dict[str, Any]:
    model, _ = key_of(edit)
    return {p: field_paths.field_at(model, p).to_python(v) for p, v in edit["before"].items()}


def is_valid(edit: Any) -> bool:
    """Check an edit from an archive."""
    try:
        known = _state(key_of(edit)[0]())
        return bool(_earlier(edit).keys() == edit["after"].keys() <= known.keys())
    except (TypeError, ValueError, KeyError, AttributeError, FieldDoesNotExist, ValidationError):
        return False


def reverted(stored: Importable, edit: Edit) -> Importable | None:
    """Return a copy with the values from before an edit, or None if they were edited since."""
    now, record = _state(stored), copy.deepcopy(stored)
    if all(now[path] == value for path, value in edit["before"].items()):
        return record
    if any(now[path] != value for path, value in edit["after"].items()):
        return None
    for path, value in _earlier(edit).items():
        field_paths.write(record, path, value)
    return record


def repoint(record: Any, successors: Mapping[UUID, UUID], model: Any = None) -> None:
    """Make a record name other records. With its `model`, it may be an entry of the history."""
    model = model or type(record)
    for name in (field.attname for field in model.content_fields() if target_of(field)):
        setattr(record, name, successors.get(getattr(record, name), getattr(record, name)))
    for field in model.grid_fields():
        rows = getattr(record, field.name)
        if single := field.grid.one_row_for:
            named = {UUID(row[single]) for row in rows if single in row}
            doubles = {str(pk) for pk in named if successors.get(pk) in named}
            rows[:] = [row for row in rows if row.get(single) not in doubles]
        for grid, _, row in field.grid.walk(rows, ""):
            for name in (cell.name for cell in grid.cells if cell.target and cell.name in row):
                row[name] = str(successors.get(UUID(row[name]), row[name]))
    for reading in record.weather.values() if isinstance(record, Protocol) else ():
        repoint(reading, successors)


def repointed(chosen: Iterable[keys.Key], successors: Mapping[UUID, UUID]) -> list[Pair]:
    pairs = [(stored, copy.deepcopy(stored)) for stored in keys.load(set(chosen))]
    for _, record in pairs:
        repoint(record, successors)
    return pairs
