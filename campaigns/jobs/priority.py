"""Letting a crew's reading go before bulk work.

The embedded server and its workers share one interpreter and SQLite's one write lock, so separate
queues alone would leave the crew a fraction of both.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from campaigns.models import Job, Queue

# Long enough for a job to get from the broker to its worker.
HANDOVER_SECONDS = 0.1
# However busy the crews are, bulk work goes on after this.
LONGEST_WAIT_SECONDS = 1.0

_urgent: set[int] = set()
_expected_until = [0.0]


def expect() -> None:
    """Say that urgent work is about to start."""
    _expected_until[0] = time.monotonic() + HANDOVER_SECONDS


@contextmanager
def urgent() -> Iterator[None]:
    _urgent.add(threading.get_ident())
    try:
        yield
    finally:
        _urgent.discard(threading.get_ident())


def wait() -> None:
    """Pause while urgent work goes on in another thread. Never call this in a transaction."""
    deadline = time.monotonic() + LONGEST_WAIT_SECONDS
    while settings.EMBEDDED and (now := time.monotonic()) < deadline:
        if not _urgent - {threading.get_ident()} and now > _expected_until[0]:
            return
        time.sleep(0.005)


def give_way(job: Job) -> None:
    """Within one process, bulk work pauses while a crew's reading is on its way."""
    if job.queue == Queue.BULK:
        wait()
