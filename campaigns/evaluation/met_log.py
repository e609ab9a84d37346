"""The stations' met logs: finding the readings that stand for a moment."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.db.models import Q

from campaigns.evaluation import Evaluation
from campaigns.evaluation.weather import reading_row
from campaigns.models import Campaign, MetReading, Station
from campaigns.models.base import local_moment
from campaigns.models.bulk import batches
from campaigns.models.prefetch import Catalogue
from campaigns.models.weather import log_key
from reductions.units import HECTOPASCAL

# Readings further apart are not interpolated; past WIDE_GAP they are, with a warning.
WIDEST_GAP = dt.timedelta(hours=3)
WIDE_GAP = dt.timedelta(hours=1)
# A little more than the widest gap, for 24:00 and for a change of the clocks.
REACH = WIDEST_GAP + dt.timedelta(minutes=61)
# A reading on one side only may stand in up to NEAREST; past NEAR, with a warning.
NEAREST = dt.timedelta(minutes=30)
NEAR = dt.timedelta(minutes=10)
# Two entries of one time may differ by this much, in the core's units.
AGREEMENT = {"pressure": HECTOPASCAL, "dry": 1.0, "wet": 1.0, "humidity": 10.0}
# The centre's log serves an eccentric mark without a warning up to this height difference.
SAME_AIR_M = 10.0
SECONDS = attrgetter("seconds")


def _days_around(moment: dt.datetime) -> set[dt.date]:
    return {(moment - REACH).date(), (moment + REACH).date()}


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes"


@dataclass(frozen=True)
class Entry:
    seconds: float
    reading: MetReading


def _serving(entries: Sequence[Entry], now: float) -> Sequence[Entry]:
    """Return the two entries to interpolate between, the one that stands in, or none."""
    place = bisect_left(entries, now, key=SECONDS)
    around = entries[max(place - 1, 0) : place + 1]
    if not around:
        return []
    nearest = min(around, key=lambda entry: abs(entry.seconds - now))
    away, gap = abs(nearest.seconds - now), around[-1].seconds - around[0].seconds
    if away and 0 < gap <= WIDEST_GAP.total_seconds():
        return around
    return [nearest] if away <= NEAREST.total_seconds() else []


def _stored_near(
    wanted: Sequence[tuple[UUID, dt.datetime]], days: set[tuple[UUID, dt.date]], zone: ZoneInfo
) -> set[UUID]:
    """Return the ids of the readings that lie near enough to a wanted moment to serve it."""
    stations: dict[dt.date, set[UUID]] = defaultdict(set)
    for station, day in days:
        stations[day].add(station)
    seconds: dict[UUID, list[float]] = defaultdict(list)
    for station, at in sorted((station, moment.timestamp()) for station, moment in wanted):
        seconds[station].append(at)
    clocks = [moment for _, moment in wanted]
    found, reach = set(), WIDEST_GAP.total_seconds()
    for some in batches(list(stations), 100):
        logged = Q(*(Q(date=day, station__in=stations[day]) for day in some), _connector=Q.OR)
        first, last = min(clocks) - REACH, max(clocks) + REACH
        early = Q(date=first.date(), time__lt=f"{first:%H}")
        late = Q(date=last.date(), time__gte=f"{last.hour + 1:02}")
        rows = MetReading.objects.filter(logged).exclude(Q(time="") | early | late).order_by()
        for pk, station, date, time in rows.values_list("pk", "station", "date", "time"):
            assert date
            at, times = local_moment(date, time, zone).timestamp(), seconds[station]
            if bisect_left(times, at - reach) < bisect_right(times, at + reach):
                found.add(pk)
    return found


class Logs:
    """The met logs of some stations around some moments. Typed readings count as entries too."""

    def __init__(
        self,
        campaign: Campaign,
        wanted: Iterable[tuple[UUID, dt.datetime]],
        typed: Iterable[MetReading],
        catalogue: Catalogue,
    ) -> None:
        self.catalogue, self.zone = catalogue, campaign.zone
        wanted, typed = list(wanted), list(typed)
        days = {(station, day) for station, moment in wanted for day in _days_around(moment)}
        near = _stored_near(wanted, days, self.zone) if catalogue.stored else set()
        readings = MetReading.objects.order_by().in_bulk(near - {reading.pk for reading in typed})
        readings.update({reading.pk: reading for reading in typed})
        self.entries: dict[UUID, list[Entry]] = defaultdict(list)
        for reading in sorted(readings.values(), key=lambda r: (r.created_at, r.pk)):
            wanted_here = (
                (reading.station_id, reading.date) in days
                and reading.can_serve_the_log
                and not reading.excluded
            )
            if wanted_here and (moment := reading.moment(campaign.zone)):
                self.entries[reading.station_id].append(Entry(moment.timestamp(), reading))
        for entries in self.entries.values():
            entries.sort(key=SECONDS)
        self.with_humidity = {
            station: [entry for entry in entries if entry.reading.has_humidity]
            for station, entries in self.entries.items()
        }
        catalogue.add(entry.reading for entries in self.entries.values() for entry in entries)

    def _chosen(
        self, station: Station, moment: dt.datetime, evaluation: Evaluation
    ) -> Sequence[Entry]:
        for day in _days_around(moment):
            evaluation.watch(log_key(station.pk, day))
        now = moment.timestamp()
        return _serving(self.with_humidity.get(station.pk, []), now) or _serving(
            self.entries[station.pk], now
        )

    def _is_contradicted(self, entry: Entry, row: dict[str, Any]) -> bool:
        entries = self.entries[entry.reading.station_id]
        start, end = (
            find(entries, entry.seconds, key=SECONDS) for find in (bisect_left, bisect_right)
        )
        twins = (other.reading for other in entries[start:end] if other is not entry)
        return any(
            None not in (row[name], twin[name]) and abs(row[name] - twin[name]) > limit
            for twin in (reading_row(reading, self.catalogue, Evaluation()) for reading in twins)
            for name, limit in AGREEMENT.items()
        )

    def weather(
        self,
        mark: Station,
        centre: Station,
        moment: dt.datetime,
        evaluation: Evaluation,
        prefix: str,
    ) -> dict[str, Any]:
        """Return `earlier`, `later` and `fraction` from the mark's log, or else its centre's."""
        chosen = self._chosen(mark, moment, evaluation)
        if not chosen and centre != mark:
            chosen = self._chosen(centre, moment, evaluation)
        if not chosen:
            return {}
        station = self.catalogue.get(Station, chosen[0].reading.station_id)
        rows = [reading_row(entry.reading, self.catalogue, evaluation, prefix) for entry in chosen]

        def warn(text: str) -> None:
            evaluation.warn("log", f"{prefix}pressure", f"Met log of {station.title}: {text}")

        if abs((station.height_m or 0) - (mark.height_m or 0)) > SAME_AIR_M:
            warn(f"it stands in for {mark.title}, which lies at another height.")
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            warn("the clocks changed at this hour, so the order of its entries is in doubt.")
        for entry, row in zip(chosen, rows, strict=True):
            if self._is_contradicted(entry, row):
                warn(
                    f"two entries of {entry.reading.when} disagree. "
                    "Correct or exclude the wrong one."
                )
        since, gap = moment.timestamp() - chosen[0].seconds, chosen[-1].seconds - chosen[0].seconds
        if gap > WIDE_GAP.total_seconds():
            warn(f"the two readings around this time lie {_minutes(gap)} apart.")
        if gap:
            return {"earlier": rows[0], "later": rows[1], "fraction": since / gap}
        if abs(since) > NEAR.total_seconds():
            warn(f"the nearest reading is {_minutes(abs(since))} away, and is used as it is.")
        return {"earlier": rows[0]}
