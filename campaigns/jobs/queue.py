"""Storing jobs, and sending their ids to the workers."""

import datetime as dt
import threading
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from operator import attrgetter

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from campaigns import registry
from campaigns.jobs import broker, priority
from campaigns.jobs.downstream import affected_keys, published_by
from campaigns.models import Job, JobState, Queue, Result, staging
from campaigns.models.bulk import BATCH, among, batches

IDS_AT_ONCE = 10_000
# Up to this many results at once are somebody's live work; more are bulk.
INTERACTIVE_LIMIT = 25
RESEND_AFTER = dt.timedelta(seconds=30)
OPEN = (JobState.QUEUED, JobState.RUNNING)

# Set while this process runs the embedded worker, the only one that its memory broker reaches.
embedded_worker = threading.Event()


def add(
    kind: str,
    campaign: uuid.UUID,
    method: str,
    queue: str,
    later: bool = False,
    upload: uuid.UUID | None = None,
    protocols: Sequence[uuid.UUID] = (),
    affects: Collection[str] = (),
) -> Job:
    """Store a job, and send it once the transaction is committed, or leave it to the sweep."""
    staged = staging.current.get()
    job = Job.objects.create(
        kind=kind,
        campaign_id=campaign,
        method=method,
        queue=queue,
        protocols=[str(pk) for pk in protocols],
        affects=sorted(affects),
        upload_id=upload or staged,
        state=JobState.HELD if staged else JobState.QUEUED,
    )
    if later:
        Job.objects.filter(pk=job.pk).update(sent_at=timezone.now())
    elif not staged:
        # Not a `partial`: Django fails on its lack of a name when it logs an error of the call.
        transaction.on_commit(lambda: send(job), robust=True)
    return job


def release(upload: uuid.UUID) -> None:
    """Queue the jobs that an import has made."""
    if Job.objects.filter(upload=upload, state=JobState.HELD).update(state=JobState.QUEUED):
        transaction.on_commit(send_waiting, robust=True)


def _by_time(method: str, ids: Sequence[uuid.UUID], batch: int) -> Sequence[uuid.UUID]:
    """Put protocols of one time together, so that a batch needs only a short part of the logs."""
    if len(ids) <= batch:
        return ids
    rows = registry.methods[method].model.objects.order_by()
    order = {
        pk: (day or dt.date.min, time)
        for some in batches(ids, IDS_AT_ONCE)
        for day, time, pk in rows.filter(among("pk", some)).values_list("date", "time", "pk")
    }
    return sorted(ids, key=lambda pk: order.get(pk, (dt.date.min, "")))


def job_batches(
    method: str, ids: Sequence[uuid.UUID], batch: int = BATCH
) -> Iterator[Sequence[uuid.UUID]]:
    """Divide a method's protocols among jobs."""
    return batches(_by_time(method, ids, batch), 1 if registry.methods[method].heavy else batch)


def is_rechecking(result: Result) -> bool:
    """Return whether this program has yet to check the results of its campaign and method."""
    own = Job.objects.filter(campaign=result.campaign_id, method=result.method)
    return own.filter(kind=Job.Kind.RECHECK, state__in=OPEN).exists()


def reduce_again(ids: Collection[uuid.UUID], batch: int = BATCH, later: bool = False) -> None:
    """Hand results to new jobs. Any job that has them now loses the right to write them.

    `later` waits for a pause in somebody's typing, so that not every keystroke leaves a record.
    """
    queue = Queue.INTERACTIVE if len(ids) <= INTERACTIVE_LIMIT else Queue.BULK
    groups: dict[tuple[uuid.UUID, str], list[uuid.UUID]] = defaultdict(list)
    former: set[int] = set()
    with transaction.atomic(savepoint=False):
        # Rows are always locked in the order of their ids, so that no two writers deadlock.
        for some in batches(sorted(ids, key=attrgetter("int")), IDS_AT_ONCE):
            shown = Result.objects.filter(among("pk", some), removed=False)
            rows = shown.select_for_update(no_key=True)
            for pk, campaign, method, owner in rows.values_list("pk", "campaign", "method", "job"):
                groups[campaign, method].append(pk)
                former |= {owner} if owner else set()
        for (campaign, method), members in groups.items():
            lane = Queue.BULK if registry.methods[method].heavy else queue
            chosen = (among("pk", some) for some in batches(members))
            affects = affected_keys(published_by(method, campaign, chosen))
            for some in job_batches(method, members, batch):
                job = add(Job.Kind.REDUCE, campaign, method, lane, later, affects=affects)
                Result.objects.filter(among("pk", some)).update(job=job)
        if former:
            idle = Job.objects.filter(pk__in=former, results=None).exclude(state=JobState.RUNNING)
            idle.update(state=JobState.DONE, message="Superseded.", finished_at=timezone.now())


def send(job: Job) -> bool:
    """Tell the workers of a job. If the broker is down, the sweep will."""
    if settings.EMBEDDED and not embedded_worker.is_set():
        return False
    if job.queue == Queue.INTERACTIVE:
        priority.expect()
    if not broker.publish(job.pk, job.queue):
        return False
    # If a worker has taken it and given it back meanwhile, this message is spent.
    untouched = Job.objects.filter(pk=job.pk, state=JobState.QUEUED, attempts=job.attempts)
    untouched.update(sent_at=timezone.now())
    return True


def hurry(campaign: uuid.UUID) -> None:
    """Send the jobs that wait for a pause in the typing, as somebody waits for their results."""
    waiting = Job.objects.filter(campaign=campaign, state=JobState.QUEUED, queue=Queue.INTERACTIVE)
    typed = [slug for slug, method in registry.methods.items() if method.form.autosaves]
    for job in waiting.filter(method__in=typed)[:INTERACTIVE_LIMIT]:
        send(job)


def send_waiting() -> None:
    """Send the jobs that were never sent, and those that have waited too long."""
    now = timezone.now()
    broker.try_again()
    for queue in Queue.values:
        waiting = Job.objects.filter(state=JobState.QUEUED, queue=queue).order_by("pk")
        # A long queue is not a lost one: only its head is sent twice, which does no harm.
        stale = [job for job in waiting[:20] if job.sent_at and job.sent_at < now - RESEND_AFTER]
        for job in [*stale, *waiting.filter(sent_at=None)]:
            if not send(job):
                return
