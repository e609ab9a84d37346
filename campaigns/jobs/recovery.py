"""Recovering the jobs that a worker or the broker has dropped."""

from django.db.models import Q
from django.utils import timezone

from campaigns.jobs.leases import LEASE, requeue
from campaigns.jobs.queue import OPEN, send_waiting
from campaigns.models import Job, JobState


def resume(alone: bool) -> None:
    """At a worker's start, try errored jobs again, as the program may have been corrected.

    A worker that is `alone` also knows that no job is running, and that its broker is empty.
    """
    errored = Job.objects.filter(state=JobState.ERRORED)
    errored.update(state=JobState.QUEUED, claim=None, sent_at=None, attempts=0)
    if alone:
        requeue(Q(state__in=OPEN))


def sweep() -> None:
    """Take jobs back from dead workers, and send those again that the broker may have lost."""
    overrun = Q(state=JobState.RUNNING, started_at__lt=timezone.now() - LEASE)
    if Job.objects.filter(overrun).exists():
        requeue(overrun)
    send_waiting()
