"""The stations' met logs: finding the readings that stand for a moment."""

import datetime as dt
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from operator import attrgetter
from typing import Any
from uuid import UUID
from zoneinfo import ZoneInfo

from django.db.models import Q

from campaigns import registry
from campaigns.evaluation import Evaluation
from campaigns.evaluation.base import ORIGIN, or_nan
from campaigns.evaluation.weather import reading_row
from campaigns.models import Campaign, MetReading, State, Station
from campaigns.models.base import local_moment
from campaigns.models.bulk import among, batches
from campaigns.models.prefetch import Catalogue
from campaigns.models.weather import log_key
from reductions.atmosphere.checks import usual_change
from reductions.steps import Step
from reductions.units import HECTOPASCAL

# Readings further apart are not interpolated; past WIDE_GAP they are, with a warning.
WIDEST_GAP = dt.timedelta(hours=3)
WIDE_GAP = dt.timedelta(hours=1)
# A little more than the widest gap, for 24:00 and for a change of the clocks.
REACH = WIDEST_GAP + dt.timedelta(minutes=61)
# A reading on one side only may stand in up to NEAREST; past NEAR, with a warning.
NEAREST = dt.timedelta(minutes=30)
NEAR = dt.timedelta(minutes=10)
SYMBOLS = {"pressure": "p", "dry": "t", "humidity": "e"}
# For each quantity, the readings by which entries are compared, with their labels and units.
COMPARED = {
    "pressure": [("pressure", "pressure", "hPa", HECTOPASCAL)],
    "dry": [("dry", "dry bulb", "°C", 1.0)],
    "humidity": [
        ("wet", "wet bulb", "°C", 1.0),
        ("humidity", "relative humidity", "%", 1.0),
        ("vapour", "vapour pressure", "hPa", HECTOPASCAL),
    ],
}
# The centre's log serves an eccentric mark without a warning up to this height difference.
SAME_AIR_M = 10.0
SECONDS = attrgetter("seconds")


def _days_around(moment: dt.datetime) -> set[dt.date]:
    return {(moment - REACH).date(), (moment + REACH).date()}


def _minutes(seconds: float) -> str:
    return f"{seconds / 60:.0f} minutes"


@dataclass(eq=False)
class Entry:
    seconds: float
    reading: MetReading
    _row: dict[str, Any] | None = None

    def row(self, catalogue: Catalogue) -> dict[str, Any]:
        """Return the reading in the core's units, for a comparison that depends on nothing."""
        self._row = self._row or reading_row(self.reading, catalogue, Evaluation())
        return self._row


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


def _typed_with(readings: Iterable[MetReading]) -> dict[UUID, tuple[str, str]]:
    """Return the review state and the label of the protocols with which readings were typed."""
    ids = list({reading.protocol_id for reading in readings if reading.protocol_id})
    return {
        pk: (state, label)
        for method in registry.methods.values()
        if method.model.weather_slots
        for some in batches(ids)
        for pk, state, label in method.model.objects.filter(among("pk", some))
        .order_by()
        .values_list("pk", "state", "label")
    }


@cache
def _origin(prefix: str, quantities: tuple[str, ...], when: str, source: str) -> Step:
    """The wording holds no name or time, so that many reductions share it."""
    side = prefix.removeprefix("weather_").rstrip(".")
    key = f"{ORIGIN}{side}_{quantities[0]}_{when}"
    label = f"{', '.join(SYMBOLS[name] for name in quantities)}: read {when} by"
    return Step(f"Weather from the log at the “{side}” end", key, label, "min", "", source, 0)


class Logs:
    """The met logs of some stations around some moments.

    Typed readings count as entries too, unless a reviewer has returned their protocol.
    """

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
        usable = [r for r in readings.values() if (r.station_id, r.date) in days and not r.excluded]
        self.protocols = _typed_with(usable) if catalogue.stored else {}
        returned = {pk for pk, (state, _) in self.protocols.items() if state == State.RETURNED}
        timed = [Entry(at.timestamp(), r) for r in usable if (at := r.moment(self.zone))]
        entries = [entry for entry in timed if entry.reading.protocol_id not in returned]
        self.returned = [entry for entry in timed if entry.reading.protocol_id in returned]
        self.series: dict[tuple[UUID, str], list[Entry]] = defaultdict(list)
        for entry in sorted(entries, key=attrgetter("seconds", "reading.created_at", "reading.pk")):
            for quantity in entry.reading.logged:
                self.series[entry.reading.station_id, quantity].append(entry)
        catalogue.add(entry.reading for entry in entries)

    def _chosen(
        self, stations: Sequence[Station], moment: dt.datetime, evaluation: Evaluation
    ) -> dict[str, tuple[Entry, ...]]:
        """Return for each quantity its entries, from the first station whose log has any."""
        found: dict[str, tuple[Entry, ...]] = {}
        for station in stations:
            for day in _days_around(moment):
                evaluation.watch(log_key(station.pk, day))
            for quantity in SYMBOLS.keys() - found.keys():
                if entries := _serving(self.series[station.pk, quantity], moment.timestamp()):
                    found[quantity] = tuple(entries)
            if len(found) == len(SYMBOLS):
                break
        return found

    def _name(self, reading: MetReading) -> str:
        if reading.protocol_id is None:
            return reading.when
        _, label = self.protocols.get(reading.protocol_id, ("", ""))
        return (
            f"{reading.when} (typed with {f'observation {label}' if label else 'an observation'})"
        )

    def _disagreements(self, entry: Entry, quantity: str, now: float) -> Iterator[str]:
        """Compare an entry with those of its time, and with the one before and the one after."""
        series = self.series[entry.reading.station_id, quantity]
        start, end = (f(series, entry.seconds, key=SECONDS) for f in (bisect_left, bisect_right))
        for other in series[max(start - 1, 0) : end + 1]:
            # Entries further away are at hand only by chance, for another line of the batch.
            if other is entry or abs(other.seconds - now) > WIDEST_GAP.total_seconds():
                continue
            first, second = sorted((entry, other), key=attrgetter("seconds", "reading.created_at"))
            for name, label, unit, size in COMPARED[quantity]:
                one, two = (e.row(self.catalogue)[name] for e in (first, second))
                limit = usual_change(name, second.seconds - first.seconds)
                if None not in (one, two) and abs(one - two) > limit:
                    names = dict.fromkeys(self._name(e.reading) for e in (first, second))
                    yield (
                        f"two entries of {' and '.join(names)} disagree: {label} {one / size:.1f} "
                        f"and {two / size:.1f} {unit}. Correct or exclude the wrong one."
                    )

    def _doubts(
        self, chosen: Sequence[Entry], quantities: Sequence[str], moment: dt.datetime
    ) -> Iterator[str]:
        now, what = moment.timestamp(), ""
        if "dry" not in quantities:
            what = f" of the {' and '.join(quantities)}"
        if moment.utcoffset() != moment.replace(fold=1).utcoffset():
            yield "the clocks changed at this hour, so the order of its entries is in doubt."
        for entry, quantity in product(chosen, quantities):
            yield from self._disagreements(entry, quantity, now)
        away, gap = abs(now - chosen[0].seconds), chosen[-1].seconds - chosen[0].seconds
        if gap > WIDE_GAP.total_seconds():
            yield f"the two readings{what} around this time lie {_minutes(gap)} apart."
        if not gap and away > NEAR.total_seconds():
            yield f"the nearest reading{what} is {_minutes(away)} away, and is used as it is."

    def _span(
        self,
        chosen: Sequence[Entry],
        quantities: tuple[str, ...],
        now: float,
        evaluation: Evaluation,
        prefix: str,
    ) -> dict[str, Any]:
        """Return `earlier`, `later` and `fraction`, and show where the readings come from."""
        rows = []
        for entry in chosen:
            reading = entry.reading
            rows.append(reading_row(reading, self.catalogue, evaluation, prefix))
            station = self.catalogue.get(Station, reading.station_id)
            evaluation.depends_on(reading, f"Weather at {station}, {self._name(reading)}")
            source = "Typed with another observation" if reading.protocol_id else "Met log"
            when = "later" if entry.seconds > now else "earlier"
            evaluation.record(
                _origin(prefix, quantities, when, source), abs(entry.seconds - now) / 60
            )
        if len(chosen) == 1:
            return {"earlier": rows[0]}
        fraction = (now - chosen[0].seconds) / (chosen[1].seconds - chosen[0].seconds)
        return {"earlier": rows[0], "later": rows[1], "fraction": fraction}

    def _warn_of_returned(
        self, stations: Sequence[UUID], moment: dt.datetime, evaluation: Evaluation, prefix: str
    ) -> None:
        own = (entry for entry in self.returned if entry.reading.station_id in stations)
        for entry in _serving(sorted(own, key=SECONDS), moment.timestamp()):
            message = (
                f"The weather of {self._name(entry.reading)} is left out, as that is returned. "
                "It counts again once that is corrected and submitted."
            )
            evaluation.warn("log", f"{prefix}pressure", message)

    def weather(
        self,
        mark: Station,
        centre: Station,
        moment: dt.datetime,
        evaluation: Evaluation,
        prefix: str,
        humidity_matters: bool = True,
    ) -> dict[str, Any]:
        """Return the weather of an `End` from the mark's log, or else from its centre's.

        Each quantity takes the nearest entries that have it. Without p and t there is no weather.
        """
        found = self._chosen(list(dict.fromkeys((mark, centre))), moment, evaluation)
        if not found.keys() >= {"pressure", "dry"}:
            self._warn_of_returned((mark.pk, centre.pk), moment, evaluation, prefix)
            return {}
        served: dict[tuple[Entry, ...], tuple[str, ...]] = defaultdict(tuple)
        for quantity in (quantity for quantity in SYMBOLS if quantity in found):
            served[found[quantity]] += (quantity,)
        row: dict[str, Any] = {}
        for chosen, quantities in served.items():
            span = self._span(chosen, quantities, moment.timestamp(), evaluation, prefix)
            row |= span if "dry" in quantities else dict.fromkeys(quantities, span)
            station = self.catalogue.get(Station, chosen[0].reading.station_id)
            weighty = [name for name in quantities if humidity_matters or name != "humidity"]
            doubts = list(self._doubts(chosen, weighty, moment)) if weighty else []
            if abs(or_nan(station.height_m) - or_nan(mark.height_m)) > SAME_AIR_M:
                doubts.insert(0, f"it stands in for {mark.title}, which lies at another height.")
            for text in doubts:
                evaluation.warn("log", f"{prefix}pressure", f"Met log of {station.title}: {text}")
        return row
