"""Celery workers, as threads of the server or as a process of their own, and the sweep."""

import logging
import socket
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from celery.worker import WorkController
from celery.worker import state as worker_state
from django.db import close_old_connections, connection

from campaigns import jobs, outdating
from campaigns.models import Queue
from geodesy_site.celery import make_app

logger = logging.getLogger(__name__)
SWEEP_SECONDS = 2.0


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


def _sweep_until(stop: threading.Event, working: Callable[[], bool]) -> None:
    while not stop.is_set():
        try:
            close_old_connections()
            if working():
                jobs.beat(socket.gethostname())
            outdating.settle()
            jobs.sweep()
        except Exception:
            logger.exception("The sweep failed, and will be tried again.")
        stop.wait(SWEEP_SECONDS)
    connection.close()


@contextmanager
def sweeping(working: Callable[[], bool] = lambda: True) -> Iterator[None]:
    """Keep sending out what a dead worker or broker dropped, and show that a worker lives."""
    stop = threading.Event()
    thread = threading.Thread(target=_sweep_until, args=(stop, working), name="sweep", daemon=True)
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
    threads = [
        threading.Thread(target=controller([queue]).start, name=f"worker-{queue}", daemon=True)
        for queue in Queue.values
    ]
    for thread in threads:
        thread.start()
    jobs.embedded_worker.set()
    try:
        with sweeping(lambda: all(thread.is_alive() for thread in threads)):
            yield
    finally:
        jobs.embedded_worker.clear()
        worker_state.should_stop = 0
        # A job that does not end in time is rolled back, and taken up at the next start.
        for thread in threads:
            thread.join(1)
