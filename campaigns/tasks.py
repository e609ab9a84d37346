"""The Celery task. It carries a job's id, and may be delivered any number of times."""

import logging
import time
import uuid
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import TypeVar

from celery import shared_task
from celery.worker.state import maybe_shutdown
from django.db import (
    InterfaceError,
    OperationalError,
    close_old_connections,
    connection,
    transaction,
)

from campaigns import jobs, registry
from campaigns.importing import running
from campaigns.jobs import analyze, broker, invalidation, priority
from campaigns.jobs.recovery import OUTAGE
from campaigns.models import Job, JobState, Queue
from campaigns.results import repeats, upgrades
from campaigns.results.store import reduce_batch
from campaigns.results.trials.compare import compare_batch

logger = logging.getLogger(__name__)
Outcome = TypeVar("Outcome")

HANDLERS: dict[str, Callable[[Job], None]] = {
    Job.Kind.REDUCE: reduce_batch,
    Job.Kind.COMPARE: repeats.compare_campaign,
    Job.Kind.TRIAL: compare_batch,
    Job.Kind.IMPORT: running.run_job,
    Job.Kind.RECHECK: upgrades.run_job,
}
# Errors of the database that are not the job's fault: a restart, a deadlock, a long-held lock.
PASSING = (OperationalError, InterfaceError)


def _insist(step: Callable[[], Outcome]) -> Outcome:
    """Take a step once the database allows it. Otherwise the job would lie until it is overdue."""
    told = False
    while True:
        try:
            return step()
        except PASSING as error:
            if not told:
                told = True
                logger.warning("The worker waits for the database: %s", error)
            connection.close()
            maybe_shutdown()
            time.sleep(0.5)


@transaction.atomic
def _contain(job: Job, message: str) -> None:
    """Halve a batch that hit a bug, until the bug holds up only the protocol that causes it."""
    ids = list(job.results.select_for_update(no_key=True).values_list("pk", flat=True))
    if len(ids) > 1:
        jobs.reduce_again(ids, batch=(len(ids) + 1) // 2)
        jobs.finish(job, message="Split after a program error.")
    else:
        # What uses the result must leave it out, as it may no longer fit its readings.
        job.results.update(complete=False)
        protocols = registry.methods[job.method].model.objects.filter(pk__in=ids) if ids else ()
        invalidation.touch((p, key) for p in protocols for key in p.published_keys())
        jobs.finish(job, JobState.ERRORED, message)


def _give_up(job: Job, message: str) -> None:
    if job.kind == Job.Kind.IMPORT:
        running.give_up(job, f"The program failed: {message}")
    elif job.kind == Job.Kind.RECHECK:
        upgrades.give_up(job, message)
    else:
        _contain(job, message)


def work(pk: int) -> None:
    """Do a job, unless another worker has it or has done it."""
    token = uuid.uuid4()
    if (job := _insist(lambda: jobs.claim(pk, token))) is None:
        return
    with suppress(jobs.Superseded):
        if job.attempts > jobs.MOST_ATTEMPTS:
            _give_up(job, f"No worker finished it in {jobs.MOST_ATTEMPTS} attempts.")
            return
        try:
            urgency = priority.urgent() if job.queue == Queue.INTERACTIVE else nullcontext()
            with urgency, jobs.kept(job):
                if job.queue == Queue.BULK:
                    analyze.refresh()
                HANDLERS[job.kind](job)
        except jobs.Superseded:
            raise
        except Exception as error:
            logger.exception("Job %s did not finish.", pk)
            close_old_connections()
            if isinstance(error, PASSING) and job.attempts < jobs.MOST_ATTEMPTS:
                _insist(lambda: jobs.give_back(job))
            else:
                cause = OUTAGE if isinstance(error, PASSING) else type(error).__name__
                _give_up(job, f"{cause}: {error}")


@shared_task(name=broker.TASK)  # type: ignore[untyped-decorator]
def run_job(pk: int) -> None:
    close_old_connections()
    work(pk)
