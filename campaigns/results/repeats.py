"""Comparing repeats of one quantity, and warning of those that differ from the others."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import TypeVar
from uuid import UUID

import numpy as np
from django.conf import settings
from django.db import transaction
from django.db.models import Count, QuerySet

from campaigns import jobs, registry
from campaigns.models import Campaign, Doubt, Job, JobState, Protocol, Queue
from campaigns.registry import Method
from reductions.statistics import strays_of_unlike

Name = TypeVar("Name")
# Among the values of a distance that joins instrument and target, and not the marks: by how much
# more the one end stands above its mark than the other, in the order of the key's stations.
TILT = "set_up_rise_m"
# Few where they would share the interpreter with the crew; many where each query may scan a table.
REPEATS_AT_ONCE = 100 if settings.EMBEDDED else 2500


def take_turn(campaign: UUID) -> None:
    """Let one transaction at a time compare in a campaign, so that each sees the others' work."""
    list(Campaign.objects.select_for_update(no_key=True).filter(pk=campaign).values_list("pk"))


def _counted(method: Method) -> QuerySet[Protocol]:
    return method.model.objects.filter(excluded=False).order_by()


def doubted(
    found: Mapping[Name, tuple[str, float, float]], tilts: Mapping[Name, float | None] | None = None
) -> Iterator[tuple[Name, str]]:
    """Of repeats with their key, value and uncertainty, return those that stray, with a message."""
    groups = defaultdict(list)
    for name, (key, value, uncertainty) in found.items():
        groups[key].append((name, value, uncertainty))
    for group in groups.values():
        names, values, uncertainties = zip(*group, strict=True)
        slack = np.array([(tilts or {}).get(name) or 0.0 for name in names])
        departures, far, counts = strays_of_unlike(np.array(values), np.array(uncertainties), slack)
        for row in np.flatnonzero(far):
            count = counts[row]
            others = "the only other repeat" if count == 2 else f"the median of {count} repeats"
            others += " with these heights" * int(count < len(names))
            off = f"{abs(departures[row]):.4f} m {'longer' if departures[row] > 0 else 'shorter'}"
            yield names[row], f"Distance: {values[row]:.4f} m is {off} than {others}."


def compare(method: Method, keys: Iterable[str]) -> None:
    """Renew the doubts about the repeats under these keys."""
    keys = set(keys) - {""}
    # A key's stations imply the campaign. Told of it, a database may read all of it for each key.
    rows = _counted(method).filter(result__latest__repeat_key__in=keys)
    fields = (f"result__latest__repeat_{name}" for name in ("key", "value_m", "uncertainty_m"))
    # A result that an earlier version approved has the tilt only in its confirmation.
    tilted = (f"result__{name}__values__{TILT}" for name in ("latest", "confirmation"))
    read = list(rows.values_list("pk", *fields, *tilted))
    found = {pk: (key, value, u) for pk, key, value, u, *_ in read}
    tilts = {pk: latest or confirmed for pk, *_, latest, confirmed in read}
    doubts = [
        Doubt(result_id=pk, repeat_key=found[pk][0], message=text)
        for pk, text in doubted(found, tilts)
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
    """Return the keys a few repeats at a time, as a crew's result waits while they are compared."""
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
