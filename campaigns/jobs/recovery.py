"""Recovering the jobs that a worker or the broker has dropped."""

import datetime as dt

from django.db.models import Q, QuerySet
from django.utils import timezone

from campaigns.jobs.leases import LEASE, requeue
from campaigns.jobs.queue import OPEN, send_waiting
from campaigns.models import Job, JobState

# A job that a full disk or a failing database has stopped is tried again after this pause.
AFTER_AN_OUTAGE = dt.timedelta(minutes=2)
OUTAGE = "The database failed"


def _try_again(jobs: QuerySet[Job]) -> None:
    if (errored := jobs.filter(state=JobState.ERRORED)).exists():
        errored.update(state=JobState.QUEUED, claim=None, sent_at=None, attempts=0)


def resume(alone: bool) -> None:
    """At a worker's start, try errored jobs again, as the program may have been corrected.

    A worker that is `alone` also knows that no job is running, and that its broker is empty.
    """
    _try_again(Job.objects.all())
    if alone:
        requeue(Q(state__in=OPEN))


def sweep() -> None:
    """Take jobs back from dead workers, and send those again that the broker may have lost."""
    overrun = Q(state=JobState.RUNNING, started_at__lt=timezone.now() - LEASE)
    if Job.objects.filter(overrun).exists():
        requeue(overrun)
    long_ago = timezone.now() - AFTER_AN_OUTAGE
    _try_again(Job.objects.filter(message__startswith=OUTAGE, finished_at__lt=long_ago))
    send_waiting()
