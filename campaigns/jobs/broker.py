"""Carrying the ids of jobs to the workers, over a broker that may be down or silent."""

import logging
import threading

from celery import current_app
from kombu.exceptions import OperationalError

logger = logging.getLogger(__name__)

TASK = "campaigns.run_job"

# Set from a failure until the sweep reaches the broker again. Each try at a silent broker takes
# seconds, which no crew should wait for.
_down = threading.Event()


def _note_failure(error: Exception) -> None:
    if not _down.is_set():
        _down.set()
        logger.warning("The broker is down, so jobs wait until it is back: %s", error)


def _answers() -> bool:
    try:
        with current_app.connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except (OperationalError, OSError) as error:
        _note_failure(error)
        return False
    return True


def is_up() -> bool:
    return not _down.is_set() and _answers()


def try_again() -> None:
    if _down.is_set() and _answers():
        _down.clear()


def publish(job: int, queue: str) -> bool:
    """Hand a job's id to the broker, and return whether it took it."""
    if _down.is_set():
        return False
    try:
        current_app.send_task(TASK, [job], queue=queue, retry=False)
    except OperationalError as error:
        _note_failure(error)
        return False
    return True
