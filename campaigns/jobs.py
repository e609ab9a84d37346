"""Queueing, claiming and ending jobs, and the sweep that recovers dropped ones."""

import datetime as dt
import threading
import uuid
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from operator import attrgetter
from typing import TypeVar

from django.conf import settings
from django.db import DatabaseError, connection, transaction
from django.db.models import F, Q
from django.utils import timezone

from campaigns import broker, precedence, registry, staging
from campaigns.bulk import among
from campaigns.models import Heartbeat, Job, JobState, Queue, Result

Item = TypeVar("Item")

BATCH = 500
IDS_AT_ONCE = 10_000
# Up to this many results at once are somebody's live work; more are bulk.
INTERACTIVE_LIMIT = 25
LEASE = dt.timedelta(minutes=2)
RENEW_SECONDS = LEASE.total_seconds() / 3
RESEND_AFTER = dt.timedelta(seconds=30)
HEARTBEAT_LASTS = dt.timedelta(seconds=30)
KEPT_FOR = dt.timedelta(days=7)
MOST_ATTEMPTS = 5
OPEN = (JobState.QUEUED, JobState.RUNNING)

# Set while this process runs the embedded worker, the only one that its memory broker reaches.
embedded_worker = threading.Event()


class Superseded(Exception):
    """The job was given to another worker meanwhile."""


def batches(items: Sequence[Item], size: int = BATCH) -> Iterator[Sequence[Item]]:
    for start in range(0, len(items), size):
        yield items[start : start + size]


def add(
    kind: str,
    campaign: uuid.UUID,
    method: str,
    queue: str,
    later: bool = False,
    upload: uuid.UUID | None = None,
) -> Job:
    """Store a job, and send it once the transaction is committed, or leave it to the sweep."""
    staged = staging.current.get()
    job = Job.objects.create(
        kind=kind,
        campaign_id=campaign,
        method=method,
        queue=queue,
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
        transaction.on_commit(sweep, robust=True)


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
            rows = Result.objects.select_for_update(no_key=True).filter(among("pk", some))
            for pk, campaign, method, owner in rows.values_list("pk", "campaign", "method", "job"):
                groups[campaign, method].append(pk)
                former |= {owner} if owner else set()
        for (campaign, method), members in groups.items():
            heavy = registry.methods[method].heavy
            for some in batches(_by_time(method, members, batch), 1 if heavy else batch):
                job = add(Job.Kind.REDUCE, campaign, method, Queue.BULK if heavy else queue, later)
                Result.objects.filter(among("pk", some)).update(job=job)
        if former:
            idle = Job.objects.filter(pk__in=former, results=None).exclude(state=JobState.RUNNING)
            idle.update(state=JobState.DONE, message="Superseded.", finished_at=timezone.now())


def send(job: Job) -> bool:
    """Tell the workers of a job. If the broker is down, the sweep will."""
    if settings.EMBEDDED and not embedded_worker.is_set():
        return False
    if job.queue == Queue.INTERACTIVE:
        precedence.expect()
    if not broker.publish(job.pk, job.queue):
        return False
    # If a worker has taken it and given it back meanwhile, this message is spent.
    untouched = Job.objects.filter(pk=job.pk, state=JobState.QUEUED, attempts=job.attempts)
    untouched.update(sent_at=timezone.now())
    return True


def claim(pk: int, token: uuid.UUID | None = None) -> Job | None:
    """Take a queued job. Of any number of workers that try, one succeeds.

    A worker that never heard the outcome tries again under the same `token`.
    """
    token = token or uuid.uuid4()
    Job.objects.filter(pk=pk, state=JobState.QUEUED).update(
        state=JobState.RUNNING,
        claim=token,
        attempts=F("attempts") + 1,
        started_at=timezone.now(),
        missed=[],
    )
    return Job.objects.filter(pk=pk, claim=token).first()


def renew(job: Job) -> None:
    """Extend the lease of a long job. In a transaction, this also keeps it until the commit."""
    mine = Job.objects.filter(pk=job.pk, claim=job.claim, state=JobState.RUNNING)
    if not mine.update(started_at=timezone.now()):
        raise Superseded


@contextmanager
def kept(job: Job) -> Iterator[None]:
    """Keep renewing the lease during work that may outlast it, such as a network's."""
    done = threading.Event()

    def keep() -> None:
        with suppress(Superseded):
            while not done.wait(RENEW_SECONDS):
                with suppress(DatabaseError), closing(connection):
                    renew(job)

    threading.Thread(target=keep, name="lease", daemon=True).start()
    try:
        yield
    finally:
        done.set()


def give_way(job: Job) -> None:
    """Within one process, bulk work pauses while a crew's reading is on its way."""
    if job.queue == Queue.BULK:
        precedence.wait()


def finish(job: Job, state: str = JobState.DONE, message: str = "") -> set[str]:
    """End a claimed job within its last transaction; give the keys that changed as it ran."""
    mine = Job.objects.filter(pk=job.pk, claim=job.claim, state=JobState.RUNNING)
    if (current := mine.select_for_update(no_key=True).first()) is None:
        raise Superseded
    mine.update(state=state, message=message, finished_at=timezone.now(), missed=[])
    return set(current.missed)


def _requeue(condition: Q) -> None:
    Job.objects.filter(condition).update(state=JobState.QUEUED, claim=None, sent_at=None)


def give_back(job: Job) -> None:
    _requeue(Q(pk=job.pk, claim=job.claim, state=JobState.RUNNING))


def resume(alone: bool) -> None:
    """At a worker's start, try errored jobs again, as the program may have been mended.

    A worker that is `alone` also knows that no job is running, and that its broker is empty.
    """
    errored = Job.objects.filter(state=JobState.ERRORED)
    errored.update(state=JobState.QUEUED, claim=None, sent_at=None, attempts=0)
    if alone:
        _requeue(Q(state__in=OPEN))


def sweep() -> None:
    """Take jobs back from dead workers, and send those again that the broker may have lost."""
    now = timezone.now()
    broker.try_again()
    overrun = Q(state=JobState.RUNNING, started_at__lt=now - LEASE)
    if Job.objects.filter(overrun).exists():
        _requeue(overrun)
    for queue in Queue.values:
        waiting = Job.objects.filter(state=JobState.QUEUED, queue=queue).order_by("pk")
        # A long queue is not a lost one: only its head is sent twice, which does no harm.
        stale = [job for job in waiting[:20] if job.sent_at and job.sent_at < now - RESEND_AFTER]
        for job in [*stale, *waiting.filter(sent_at=None)]:
            if not send(job):
                return


def beat(host: str, queue: str) -> None:
    """Show that a worker of this queue lives, and take the occasion to forget old jobs."""
    now, name = timezone.now(), f"{queue}@{host}"
    if not Heartbeat.objects.filter(host=name, seen_at__gt=now - HEARTBEAT_LASTS / 3).exists():
        Heartbeat.objects.update_or_create(host=name, defaults={"seen_at": now})
        ended = Job.objects.filter(state__in=(JobState.DONE, JobState.FAILED), results=None)
        ended.filter(finished_at__lt=now - KEPT_FOR).delete()


def served_queues(host: str | None = None) -> set[str]:
    """Give the queues that have a living worker, on this host or on any."""
    recent = Heartbeat.objects.filter(seen_at__gt=timezone.now() - HEARTBEAT_LASTS)
    names = (name.partition("@") for name in recent.values_list("host", flat=True))
    return {queue for queue, _, where in names if host in (None, where)}


def held_up(queues: Collection[str] = Queue.values) -> bool:
    """Tell whether jobs of these queues wait for a worker or the broker to come back."""
    return not (served_queues().issuperset(queues) and broker.is_up())
