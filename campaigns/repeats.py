"""Holding repeats of one quantity against each other, and summing them up side by side."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar
from uuid import UUID

import numpy as np
from django.conf import settings
from django.db import transaction
from django.db.models import Count, F, QuerySet
from django.db.models.functions import Coalesce

from campaigns import jobs, registry
from campaigns.evaluation import optional
from campaigns.models import Campaign, Doubt, Job, JobState, Protocol, Queue, Station
from campaigns.registry import Method
from reductions.statistics import Repeats, strays, summarise

Name = TypeVar("Name")
# Few where they would share the interpreter with the crew; many where each query may scan a table.
REPEATS_AT_ONCE = 100 if settings.EMBEDDED else 2500

# What the distances of a side are; only like is compared with like.
QUANTITIES = {
    "ellipsoid": "on the ellipsoid",
    "sea_level": "at sea level",
    "slope": "slope distance",
}


def side_key(one: Station, other: Station, method: str, quantity: str) -> str:
    return "_".join([*sorted([one.pk.hex, other.pk.hex]), method, quantity])


def take_turn(campaign: UUID) -> None:
    """Let one transaction at a time compare in a campaign, so that each sees the others' work."""
    list(Campaign.objects.select_for_update(no_key=True).filter(pk=campaign).values_list("pk"))


def _counted(method: Method) -> QuerySet[Protocol]:
    return method.model.objects.filter(excluded=False).order_by()


def doubted(found: Mapping[Name, tuple[str, float, float]]) -> Iterator[tuple[Name, str]]:
    """Of repeats with their key, value and uncertainty, give those that stray, with a message."""
    groups = defaultdict(list)
    for name, (key, value, uncertainty) in found.items():
        groups[key].append((name, value, uncertainty))
    for group in groups.values():
        names, values, uncertainties = zip(*group, strict=True)
        departures, far = strays(np.array(values), np.array(uncertainties))
        others = (
            "the only other repeat" if len(names) == 2 else f"the median of {len(names)} repeats"
        )
        for row in np.flatnonzero(far):
            off = f"{abs(departures[row]):.4f} m {'longer' if departures[row] > 0 else 'shorter'}"
            yield names[row], f"Distance: {values[row]:.4f} m is {off} than {others}."


def compare(method: Method, keys: Iterable[str]) -> None:
    """Renew the doubts about the repeats under these keys."""
    keys = set(keys) - {""}
    # A key's stations imply the campaign. Told of it, a database may read all of it for each key.
    rows = _counted(method).filter(result__latest__repeat_key__in=keys)
    fields = (f"result__latest__repeat_{name}" for name in ("key", "value_m", "uncertainty_m"))
    found = {pk: (key, value, u) for pk, key, value, u in rows.values_list("pk", *fields)}
    doubts = [
        Doubt(result_id=pk, repeat_key=found[pk][0], message=text) for pk, text in doubted(found)
    ]
    Doubt.objects.filter(repeat_key__in=keys).delete()
    Doubt.objects.bulk_create(
        doubts,
        update_conflicts=True,
        update_fields=["repeat_key", "message"],
        unique_fields=["result"],
    )


def compare_later(job: Job) -> None:
    """After bulk work, compare the campaign once at the end, not after every batch."""
    waiting = Job.objects.filter(
        kind=Job.Kind.COMPARE, campaign=job.campaign_id, method=job.method, state=JobState.QUEUED
    )
    # The lock keeps a waiting job from starting before this batch can be seen.
    if not waiting.select_for_update(no_key=True).first():
        jobs.add(Job.Kind.COMPARE, job.campaign_id, job.method, Queue.BULK)


def _portions(counts: Mapping[str, int]) -> Iterator[list[str]]:
    """Give the keys a few repeats at a time, as a crew's result waits while these are compared."""
    portion, size = [], 0
    for key in filter(None, counts):
        portion.append(key)
        if (size := size + counts[key]) >= REPEATS_AT_ONCE:
            yield portion
            portion, size = [], 0
    if portion:
        yield portion


def compare_campaign(job: Job) -> None:
    method = registry.methods[job.method]
    rows = _counted(method).filter(campaign=job.campaign_id)
    counts = dict(rows.values_list("result__latest__repeat_key").annotate(Count("pk")))
    earlier = Doubt.objects.filter(result__campaign=job.campaign_id, result__method=job.method)
    for some in _portions(dict.fromkeys(earlier.values_list("repeat_key", flat=True), 1) | counts):
        jobs.give_way(job)
        with transaction.atomic():
            jobs.renew(job)
            take_turn(job.campaign_id)
            compare(method, some)
    with transaction.atomic():
        jobs.finish(job)


def in_force(method: Method, campaign: UUID) -> QuerySet[Any]:
    """Give protocols with the `side` and `distance_m` of their reduction in force."""
    return method.model.objects.filter(campaign=campaign).annotate(
        side=Coalesce(F("result__approved__repeat_key"), F("result__latest__repeat_key")),
        distance_m=Coalesce(
            F("result__approved__repeat_value_m"), F("result__latest__repeat_value_m")
        ),
    )


@dataclass(frozen=True)
class Side:
    """The plain mean of a side's results in force, without the excluded ones."""

    key: str
    method: str
    from_station: Station
    to_station: Station
    quantity: str
    count: int
    mean_m: float
    scatter_m: float | None
    error_of_mean_m: float | None

    def __str__(self) -> str:
        return f"{self.from_station} – {self.to_station}"

    @property
    def method_title(self) -> str:
        method = registry.methods[self.method]
        return method.side_title or method.group

    @property
    def quantity_title(self) -> str:
        return QUANTITIES[self.quantity]


def daily_means(protocols: Iterable[Any]) -> dict[dt.date | None, Repeats]:
    """Sum up by day the protocols that `in_force` gives for one side."""
    days = defaultdict(list)
    for protocol in (protocol for protocol in protocols if not protocol.excluded):
        days[protocol.date].append(protocol.distance_m)
    return {day: summarise(np.array(distances)) for day, distances in days.items()}


def sides_of(campaign: UUID, only: str | None = None) -> list[Side]:
    stations = Station.objects.filter(campaign=campaign).in_bulk()
    sides = []
    for method in (method for method in registry.methods.values() if method.ends):
        rows = in_force(method, campaign).filter(excluded=False).order_by()
        distances = defaultdict(list)
        for key, distance in (rows.filter(side=only) if only else rows).values_list(
            "side", "distance_m"
        ):
            if key:
                distances[key].append(distance)
        for key, values in distances.items():
            *ids, _, quantity = key.split("_", 3)
            one, other = sorted((stations[UUID(pk)] for pk in ids), key=lambda s: s.code)
            found = summarise(np.array(values))
            errors = optional(found.scatter), optional(found.error_of_mean)
            side = Side(key, method.slug, one, other, quantity, found.count, found.mean, *errors)
            sides.append(side)
    return sorted(sides, key=lambda side: (side.from_station.code, side.to_station.code, side.key))
