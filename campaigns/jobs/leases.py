"""A worker's hold on a job: claiming it, keeping it, and ending it or giving it back."""

import datetime as dt
import threading
import uuid
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from django.db import DatabaseError, connection
from django.db.models import F, Q
from django.utils import timezone

from campaigns.models import Job, JobState

LEASE = dt.timedelta(minutes=2)
RENEW_SECONDS = LEASE.total_seconds() / 3
MOST_ATTEMPTS = 5


class Superseded(Exception):
    """The job was given to another worker meanwhile."""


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


def finish(job: Job, state: str = JobState.DONE, message: str = "") -> set[str]:
    """End a claimed job within its last transaction; return the keys that changed as it ran."""
    mine = Job.objects.filter(pk=job.pk, claim=job.claim, state=JobState.RUNNING)
    if (current := mine.select_for_update(no_key=True).first()) is None:
        raise Superseded
    mine.update(state=state, message=message, finished_at=timezone.now(), missed=[])
    return set(current.missed)


def requeue(condition: Q) -> None:
    Job.objects.filter(condition).update(state=JobState.QUEUED, claim=None, sent_at=None)


def give_back(job: Job) -> None:
    requeue(Q(pk=job.pk, claim=job.claim, state=JobState.RUNNING))
