"""Which queues have a living worker."""

import datetime as dt
from collections.abc import Collection

from django.utils import timezone

from campaigns.jobs import broker
from campaigns.models import Heartbeat, Job, JobState, Queue

HEARTBEAT_LASTS = dt.timedelta(seconds=30)
KEPT_FOR = dt.timedelta(days=7)


def beat(host: str, queue: str) -> None:
    """Show that a worker of this queue lives, and take the occasion to forget old jobs."""
    now, name = timezone.now(), f"{queue}@{host}"
    if not Heartbeat.objects.filter(host=name, seen_at__gt=now - HEARTBEAT_LASTS / 3).exists():
        Heartbeat.objects.update_or_create(host=name, defaults={"seen_at": now})
        ended = Job.objects.filter(state__in=(JobState.DONE, JobState.FAILED), results=None)
        ended.filter(finished_at__lt=now - KEPT_FOR).delete()


def served_queues(host: str | None = None) -> set[str]:
    """Return the queues that have a living worker, on this host or on any."""
    recent = Heartbeat.objects.filter(seen_at__gt=timezone.now() - HEARTBEAT_LASTS)
    names = (name.partition("@") for name in recent.values_list("host", flat=True))
    return {queue for queue, _, where in names if host in (None, where)}


def held_up(queues: Collection[str] = Queue.values) -> bool:
    """Return whether jobs of these queues wait for a worker or the broker to come back."""
    return not (served_queues().issuperset(queues) and broker.is_up())
