"""Finding the stored measurements that a row without a uuid may stand for."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple
from uuid import UUID

from django.db.models import FloatField, Q, QuerySet

from campaigns.models import Measurement, MetReading, Protocol, staging
from campaigns.models.bulk import among, batches
from campaigns.models.protocol import with_weather
from campaigns.tables import Table

# More stored repeats than this, of one time or of one day, are not compared one by one.
MOST_REPEATS, MOST_UNTIMED = 50, 10
# An id that more days have is a mere count, and says nothing of a row of yet another day.
MOST_DAYS = 3


class Link(IntEnum):
    """What a row has in common with a stored one, the most telling first."""

    ID_AND_TIME = 0
    ID = 1
    TIME = 2
    # The same id, but another station or time.
    ID_ALONE = 3
    OTHER_DAY = 4
    # The same stations without an id, and with only a date, only a time, or as a long table.
    DAY = 5


# By the place of a row, the ids of the stored records that are linked to it in each way.
Links = dict[int, list[tuple[Link, list[UUID]]]]


class Heading(NamedTuple):
    """What tells one measurement from another."""

    pk: UUID
    label: str
    date: dt.date | None
    time: str
    place: tuple[Any, ...]


def _clash(one: object, other: object) -> bool:
    return bool(one and other and one != other)


def _by_id(row: Heading, stored: Heading) -> Link | None:
    other_day = _clash(row.date, stored.date)
    clashes = other_day + _clash(row.time, stored.time) + (row.place != stored.place)
    if clashes:
        return None if clashes > 1 else Link.OTHER_DAY if other_day else Link.ID_ALONE
    return Link.ID_AND_TIME if row.time and row.time == stored.time else Link.ID


class Finder:
    """For one import. It asks the database only for ids, and for days that are stored already."""

    def __init__(self, table: Table, campaign: UUID) -> None:
        assert issubclass(table.model, Measurement)
        self.model, self.campaign = table.model, campaign
        self.labelled = issubclass(self.model, Protocol)
        self.place = table.place

    def _stored(self) -> QuerySet[Any]:
        rows: QuerySet[Any] = self.model.objects.filter(campaign=self.campaign).order_by()
        # Weather that was typed with a protocol is no line of a log.
        rows = rows.filter(protocol=None) if self.model is MetReading else rows
        return rows.exclude(upload=own) if (own := staging.current.get()) else rows

    @cached_property
    def days(self) -> set[dt.date | None]:
        return set(self._stored().values_list("date", flat=True).distinct())

    def _heading(self, record: Any) -> Heading:
        place = tuple(getattr(record, field.attname) for field in self.place)
        return Heading(record.pk, getattr(record, "label", ""), record.date, record.time, place)

    def _headings(self, wanted: Q) -> Iterator[Heading]:
        names = ["pk", "date", "time", "label" if self.labelled else "slot"]
        rows = self._stored().filter(wanted).values_list(*names, *(f.attname for f in self.place))
        return (Heading(pk, label, date, time, (*place,)) for pk, date, time, label, *place in rows)

    def _with_ids(self, rows: dict[int, Heading]) -> Iterator[tuple[int, Link, list[UUID]]]:
        stored = defaultdict(list)
        for heading in self._headings(Q(label__in={row.label for row in rows.values()})):
            stored[heading.label].append(heading)
        for number, row in rows.items():
            linked = defaultdict(list)
            for heading in stored[row.label]:
                linked[_by_id(row, heading)].append(heading.pk)
            for link, ids in linked.items():
                if link is not None and (link is not Link.OTHER_DAY or len(ids) <= MOST_DAYS):
                    yield number, link, ids

    def _at_moments(self, rows: dict[int, Heading]) -> Iterator[tuple[int, Link, list[UUID]]]:
        days = {row.date for row in rows.values()}
        wanted = Q(date__in=days - {None}) | Q(date=None) if None in days else Q(date__in=days)
        wanted &= Q(time__in={row.time for row in rows.values()})
        # Two ids are two measurements.
        wanted &= Q(label="") if all(row.label for row in rows.values()) else Q()
        stored = defaultdict(list)
        for heading in self._headings(wanted):
            stored[heading[2:], bool(heading.label)].append(heading.pk)
        for number, row in rows.items():
            link = Link.TIME if row.date and row.time else Link.DAY
            for has_id in (False,) if row.label else (False, True):
                ids = stored.get((row[2:], has_id), [])
                if ids and (link is Link.TIME or len(ids) <= MOST_UNTIMED):
                    yield number, link, ids

    def _drop_other_days(self, records: Sequence[Any], found: Links) -> None:
        """Each day's sheet may count from 1. Spare comparing those whose numbers are others."""
        others = [(n, ids) for n in found for link, ids in found[n] if link is Link.OTHER_DAY]
        floats = (f.name for f in self.model.content_fields() if isinstance(f, FloatField))
        names = [name for name in floats if any(getattr(records[n], name) for n, _ in others)]
        wanted = among("pk", {pk for _, ids in others for pk in ids})
        rows = self.model.objects.filter(wanted).order_by().values_list("pk", *names)
        stored = {pk: numbers for pk, *numbers in rows}
        for number, ids in others:
            given = [getattr(records[number], name) for name in names]
            ids[:] = [pk for pk in ids if pk in stored and not any(map(_clash, given, stored[pk]))]

    def links(self, records: Sequence[Any]) -> Links:
        """Return, by the places of tidied records, the stored ones that each may stand for."""
        found: Links = defaultdict(list)
        rows = dict(enumerate(map(self._heading, records))) if self.days else {}
        named = {number: row for number, row in rows.items() if row.label}
        timed = {
            number: row
            for number, row in rows.items()
            if row.date in self.days and (row.date or row.time or is_long(records[number]))
        }
        for some, find in ((named, self._with_ids), (timed, self._at_moments)):
            for number, link, ids in find(some) if some else ():
                found[number].append((link, ids))
        self._drop_other_days(records, found)
        return found

    def load(self, ids: Iterable[UUID]) -> dict[UUID, Any]:
        found: dict[UUID, Any] = {}
        for some in batches(list(set(ids))):
            records = list(self.model.objects.filter(among("pk", some)).order_by())
            found |= {record.pk: record for record in with_weather(records)}
        return found


def is_long(record: Measurement) -> bool:
    return any(getattr(record, field.name) for field in record.grid_fields())
