"""From a changed record to the results that depend on it.

A change is noted in the editor's transaction and settled after its commit, or by the sweep.
A reduction that is running just then has read the old record, but has not yet said that it
depends on it. So settling first tells the running jobs, and only then looks for dependents:
a job either learns of the change before it ends, or has ended and is found.
Until a change is settled, `Result.unsettled` keeps its dependents from passing for current.
"""

import time
from collections import defaultdict
from collections.abc import Iterable
from uuid import UUID

from django.db import transaction

from campaigns import jobs
from campaigns.jobs.downstream import affected_keys
from campaigns.models import Campaign, Change, Dependency, Job, JobState, Protocol, Record, staging
from campaigns.models.bulk import batches


def touch(changes: Iterable[tuple[Record, str]]) -> None:
    """Note that what depends on these keys has to be reduced again; each comes with its record."""
    keys: dict[UUID | None, set[str]] = defaultdict(set)
    for record, key in changes:
        scope = record.pk if isinstance(record, Campaign) else getattr(record, "campaign_id", None)
        # What a protocol publishes may be cited in any campaign.
        keys[None if isinstance(record, Protocol) else scope].add(key)
    if keys:
        upload = staging.current.get()
        Change.objects.bulk_create(
            Change(
                campaign_id=c,
                keys=sorted(k),
                affects=sorted(affected_keys(k) - k),
                upload_id=upload,
            )
            for c, k in keys.items()
        )
        if not upload:
            transaction.on_commit(settle, robust=True)


def dependents(keys: list[str]) -> set[UUID]:
    found: set[UUID] = set()
    for some in batches(keys):
        found.update(Dependency.objects.filter(key__in=some).values_list("result", flat=True))
    return found


def _tell_running_jobs(change: Change) -> None:
    running = Job.objects.filter(state=JobState.RUNNING, kind=Job.Kind.REDUCE)
    if change.campaign_id:
        running = running.filter(campaign=change.campaign_id)
    for pk in running.values_list("pk", flat=True):
        with transaction.atomic():
            if job := running.select_for_update(no_key=True).filter(pk=pk).first():
                job.missed = sorted({*job.missed, *change.keys})
                job.save(update_fields=["missed"])


def settle() -> None:
    """Queue the results that the noted changes concern. Safe to run twice, or side by side."""
    for change in Change.objects.all():
        _tell_running_jobs(change)
        with transaction.atomic():
            if Change.objects.filter(pk=change.pk).delete()[0]:
                jobs.reduce_again(dependents(change.keys))


def wait_until_idle(seconds: float) -> None:
    """Wait until the workers have nothing left to do, or raise TimeoutError."""
    deadline = time.monotonic() + seconds
    open_jobs = Job.objects.filter(state__in=jobs.OPEN).order_by().values("pk")
    # One statement, as a job can end by noting a change, and a change by queueing a job.
    while open_jobs.union(Change.objects.order_by().values("pk")).exists():
        if time.monotonic() > deadline:
            raise TimeoutError(f"The workers were still busy after {seconds:g} seconds.")
        time.sleep(0.02)
