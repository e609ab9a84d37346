"""Celery workers, as threads of the server or as a process of their own, and the sweep."""

import logging
import socket
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from celery.worker import WorkController
from celery.worker import state as worker_state
from django.db import close_old_connections, connection

from campaigns import jobs, tasks
from campaigns.jobs import broker, invalidation
from campaigns.models import Queue
from campaigns.results import upgrades
from geodesy_site.celery import make_app

logger = logging.getLogger(__name__)
SWEEP_SECONDS = 2.0
STOP_SECONDS = 2.0
# The id of no job: its message only makes a worker look up.
NUDGE = 0


def controller(queues: Sequence[str]) -> WorkController:
    """Make a worker that takes one job at a time, from the first of its queues that has one."""
    # Celery keeps the choice of queues on the app, so each worker needs an app of its own.
    return WorkController(
        app=make_app(),
        queues=list(queues),
        pool_cls="solo",
        concurrency=1,
        use_eventloop=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )


def _contained(step: Callable[[], None]) -> None:
    """Keep a bug in one step of the sweep from holding up the others."""
    try:
        step()
    except tasks.PASSING:
        raise
    except Exception:
        logger.exception("A step of the sweep failed, and will be tried again.")


def _sweep_until(stop: threading.Event, served: Callable[[], Sequence[str]]) -> None:
    def beat() -> None:
        for queue in served():
            jobs.beat(socket.gethostname(), queue)

    while not stop.is_set():
        try:
            for step in (close_old_connections, beat, invalidation.settle, jobs.sweep):
                _contained(step)
        except tasks.PASSING as error:
            logger.warning("The sweep cannot use the database just now: %s", error)
        stop.wait(SWEEP_SECONDS)
    connection.close()


@contextmanager
def sweeping(served: Callable[[], Sequence[str]] = tuple) -> Iterator[None]:
    """Keep sending out what a dead worker or broker dropped, and show which queues are `served`."""
    stop = threading.Event()
    thread = threading.Thread(target=_sweep_until, args=(stop, served), name="sweep", daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join(2)


@contextmanager
def embedded_workers() -> Iterator[None]:
    """Run one worker thread for each queue, so that bulk work never holds up a crew."""
    worker_state.should_stop = None
    jobs.resume(alone=True)
    upgrades.recheck_if_upgraded()
    threads = {
        queue: threading.Thread(target=controller([queue]).start, name=queue, daemon=True)
        for queue in Queue.values
    }

    def alive() -> list[str]:
        return [queue for queue, thread in threads.items() if thread.is_alive()]

    for queue, thread in threads.items():
        # The memory broker makes a queue at its first use, without a lock. If two threads did
        # so at once, one would replace the other's queue and its message.
        broker.publish(NUDGE, queue)
        thread.start()
    jobs.embedded_worker.set()
    try:
        with sweeping(alive):
            yield
    finally:
        jobs.embedded_worker.clear()
        worker_state.should_stop = 0
        # Left alone, an idle worker listens for 4 s more, and would take its successor's messages.
        # A job that does not end in time is rolled back, and taken up at the next start.
        deadline = time.monotonic() + STOP_SECONDS
        while (queues := alive()) and time.monotonic() < deadline:
            for queue in queues:
                broker.publish(NUDGE, queue)
                threads[queue].join(0.05)
