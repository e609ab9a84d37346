"""Who changed what and when, field by field."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone
from django.utils.text import capfirst

from campaigns.formats.values import plain
from campaigns.models import Calibration, Campaign, MetReading, Protocol, Record, Station, bulk
from campaigns.models.base import target_of
from campaigns.models.bulk import batches
from campaigns.models.grids import GridField
from reductions.axes import Axes

# Fields that say nothing to a reader; a review's comment shows as its entry's reason.
BOOKKEEPING = {"id", "version", "created_at", "created_by", "campaign", "authors", "result"}
BOOKKEEPING |= {"protocol", "slot", "review_comment", "exclusion_reason", "keeper", "reduction"}
BOOKKEEPING |= {"upload", "adoptions", "bin_entry"}
TYPING = "Saved while typing"
LONGEST_PAUSE = dt.timedelta(minutes=30)


def save_as(user: User | None, row: models.Model, reason: str = "") -> None:
    """Save a row, with its history entry in this user's name."""
    vars(row).update(_history_user=user, _change_reason=reason)
    row.save()


def save_all_as(user: User | None, rows: Sequence[Record], reasons: Sequence[str]) -> None:
    """Do as `save_as` for many stored records of one kind, in two statements."""
    model = type(rows[0])
    fields = model._meta.concrete_fields
    bulk.insert(rows, or_update=[f'"{field.column}"' for field in fields if not field.primary_key])
    kept = {field.attname for field in model.history.model._meta.concrete_fields}
    names = [field.attname for field in fields if field.attname in kept]
    own, now = (
        ("history_date", "history_type", "history_change_reason", "history_user_id"),
        timezone.now(),
    )
    entries = [
        (*attrgetter(*names)(row), vars(row).get("_history_date", now), "~", why, user and user.pk)
        for row, why in zip(rows, reasons, strict=True)
    ]
    bulk.insert_values(model.history.model, (*names, *own), entries)


def forget_typing(user: User | None, record: Record) -> None:
    """Let a run of autosaves make one entry, by dropping the last if this one only adds to it.

    A value that is overtyped or cleared ends the run, so that the history keeps it.
    """
    last = type(record).history.filter(id=record.pk).order_by("-history_id").first()
    if last.history_change_reason != TYPING or last.history_user != user:
        return
    changes = Differ().changes(type(record), last, record)
    typed_on = all(c.old is None or _spelt(c.new).startswith(_spelt(c.old)) for c in changes)
    if typed_on and timezone.now() - last.history_date < LONGEST_PAUSE:
        last.delete()


def _spelt(value: object) -> str:
    return plain(value) if isinstance(value, float) else "" if value is None else str(value)


def note(user: User | None, rows: models.QuerySet[Any], reason: str, sign: str = "~") -> None:
    """Give stored records a history entry of their present state."""
    entry = {"history_date": timezone.now(), "history_type": sign, "history_change_reason": reason}
    bulk.copy(rows, rows.model.history.model, entry | {"history_user_id": user and user.pk})


def note_creation(
    user: User | None, model: type[Record], records: Sequence[Record], reason: str
) -> None:
    for some in batches([record.pk for record in records]):
        note(user, model._base_manager.filter(pk__in=some), reason, "+")


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    old: Any
    new: Any


@dataclass(frozen=True)
class Entry:
    at: dt.datetime
    user: str | None
    version: int
    subject: str
    created: bool
    reason: str
    changes: list[FieldChange]


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """Flatten JSON, so that one changed reading in a long protocol shows as one line."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _leaves(item, f"{path}.{key}")
    elif isinstance(value, list):
        for place, item in enumerate(value):
            yield from _leaves(item, f"{path}.{place}")
    elif value is not None and value is not False and value != "":
        yield path, value


class Differ:
    """Compares two states of a record, and words the values as a reader knows them."""

    def __init__(self, axes: Axes | None = None, *, words_cells: bool = False) -> None:
        # With these, a station's coordinates are given as its system writes them.
        self.axes = axes
        # Pages show the cells of a grid in words, and the API as they are stored.
        self.words_cells = words_cells
        self.names: dict[object, str] = {}

    def _word(self, field: "models.Field[Any, Any]", path: str, value: Any) -> Any:
        if value is None:
            return None
        refused = field.name == "refused_calibrations" and path.endswith(".calibration")
        cell = (
            field.grid.cell_at(path) if self.words_cells and isinstance(field, GridField) else None
        )
        if cell and cell.choices:
            return cell.choices.get(value, value)
        named = cell.model if cell and cell.target else target_of(field)
        if target := Calibration if refused else named:
            if value not in self.names:
                self.names[value] = str(target._base_manager.filter(pk=value).first())
            return self.names[value]
        if field.choices:
            return str(dict(field.flatchoices).get(value, value))
        return value.isoformat() if isinstance(value, dt.date) else value

    def changes(self, model: type[Record], old: object, new: object) -> list[FieldChange]:
        found = []
        before, after = (getattr(row, "keeper_id", None) for row in (old, new))
        if old and before != after:
            # Everybody sees an instrument's history, but only members a campaign's name.
            keeper = after and ("another campaign" if before else "a campaign")
            found.append(FieldChange("keeper", "Kept by", before and "a campaign", keeper))
        for field in model._meta.fields:
            # A campaign's being closed or removed shows as its entry's reason.
            if field.name in BOOKKEEPING or (model, field.name) == (Campaign, "state"):
                continue
            was, now = (dict(_leaves(getattr(row, field.attname, None))) for row in (old, new))
            for path in was | now:
                if was.get(path) != now.get(path):
                    # Readers count from one.
                    words = [str(int(w) + 1) if w.isdigit() else w for w in path.split(".")[1:]]
                    label = " › ".join([capfirst(str(field.verbose_name)), *words])
                    values = (self._word(field, path, state.get(path)) for state in (was, now))
                    found.append(FieldChange(field.name + path, label, *values))
        return list(map(self._as_written, found))

    def _as_written(self, change: FieldChange) -> FieldChange:
        if self.axes is None or change.field not in Station.AXES:
            return change
        axis = Station.AXES.index(change.field)
        old, new = (v and self.axes.typed(axis, v) for v in (change.old, change.new))
        return FieldChange(change.field, self.axes.title(axis), old, new)


def _axes(record: Record) -> Axes | None:
    return record.campaign.axes if isinstance(record, Station) else None


def _entries(model: type[Record], ids: Sequence[object], differ: Differ, part: bool) -> list[Entry]:
    rows = model.history.filter(id__in=ids).select_related("history_user").order_by("history_id")
    previous: dict[object, Any] = defaultdict(lambda: None)
    entries = []
    for row in rows:
        before, previous[row.id] = previous[row.id], row
        changes = differ.changes(model, before, row)
        subject = ""
        if part:
            slot = row.slot or before.slot
            subject = capfirst(slot.replace("_", " "))
            changes = [
                FieldChange(f"{slot}.{change.field}", change.label, change.old, change.new)
                for change in changes
                if change.field
                not in ("station", "date", "time", *(["excluded"] if row.slot else []))
            ]
        reason = "" if part else row.history_change_reason or ""
        user = row.history_user and row.history_user.get_username()
        if changes or reason:
            entry = Entry(row.history_date, user, row.version, subject, not before, reason, changes)
            entries.append(entry)
    return entries


def entries_of(record: Record, as_written: bool = False) -> list[Entry]:
    """Return a record's history, with that of the weather typed with it, the newest first."""
    differ = Differ(_axes(record) if as_written else None, words_cells=as_written)
    entries = _entries(type(record), [record.pk], differ, part=False)
    if isinstance(record, Protocol) and record.weather_slots:
        typed = MetReading.history.filter(protocol_id=record.pk).values_list("id", flat=True)
        entries += _entries(MetReading, list(typed), differ, part=True)
    return sorted(entries, key=lambda entry: entry.at, reverse=True)


def differences(stored: Record, typed: Record) -> list[FieldChange]:
    """List where a refused edit departs from what is stored."""
    differ = Differ(_axes(stored), words_cells=True)
    content = {field.name for field in stored.content_fields()}
    changes = differ.changes(type(stored), stored, typed)
    changes = [change for change in changes if change.field.split(".")[0] in content]
    if isinstance(stored, Protocol) and isinstance(typed, Protocol):
        for slot in stored.weather_slots:
            changes += [
                FieldChange(
                    f"{slot}.{c.field}", f"{c.label} ({slot.replace('_', ' ')})", c.old, c.new
                )
                for c in differ.changes(
                    MetReading, stored.weather.get(slot), typed.weather.get(slot)
                )
                if c.field in MetReading.TYPED
            ]
    return changes
