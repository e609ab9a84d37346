"""Checking stored results after an upgrade, as a corrected formula has to replace them.

The check takes no result over, so each stays current until it is found to differ. Only then is it
reduced again in the ordinary way. Until the check has ended, nothing is approved.
"""

import logging
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet

from campaigns import jobs, registry
from campaigns.models import Job, JobState, Program, Queue, Reduction, Result, bulk
from campaigns.results.computing import compute
from campaigns.results.figures import says_the_same
from campaigns.results.program import program_digest

logger = logging.getLogger(__name__)


def recheck(results: QuerySet[Result]) -> None:
    """Queue a check for each campaign and method among these results."""
    reduced = results.exclude(latest=None).order_by()
    for campaign, method in reduced.values_list("campaign", "method").distinct():
        jobs.add(Job.Kind.RECHECK, campaign, method, Queue.BULK)


@transaction.atomic
def recheck_if_upgraded() -> None:
    """At a worker's start, have all results checked if another program may have computed any."""
    own, is_new = Program.objects.get_or_create(pk=program_digest())
    others, _ = Program.objects.exclude(pk=own.pk).delete()
    if (is_new or others) and Result.objects.exclude(latest=None).exists():
        logger.warning("The program has changed, so the workers check all stored results.")
        recheck(Result.objects.all())


def checked_by(campaign: UUID) -> str | None:
    """Return the digest of the one program that has computed or checked a campaign's results."""
    checks = Job.objects.filter(campaign=campaign, kind=Job.Kind.RECHECK)
    unfinished = checks.exclude(state=JobState.DONE).exists()
    programs = list(Program.objects.values_list("pk", flat=True))
    return programs[0] if len(programs) == 1 and not unfinished else None


def _divide(job: Job) -> None:
    results = Result.objects.filter(campaign=job.campaign_id, method=job.method).order_by()
    ids = list(results.exclude(latest=None).values_list("pk", flat=True))
    portions = list(jobs.job_batches(job.method, ids))
    with transaction.atomic():
        for some in portions:
            jobs.add(Job.Kind.RECHECK, job.campaign_id, job.method, Queue.BULK, protocols=some)
        jobs.finish(job)


def _check(job: Job) -> None:
    method = registry.methods[job.method]
    fresh = {one.protocol.pk: one.reduction for one in compute(job, list(map(UUID, job.protocols)))}
    # One that a job has taken over is being reduced anyway.
    results = Result.objects.filter(bulk.among("pk", fresh), job=None).order_by()
    newest = [result.newest_id for result in results if result.newest_id]
    stored = Reduction.objects.filter(bulk.among("pk", newest)).order_by()
    differing = [
        old.result_id
        for old in stored.prefetch_related("recipe")
        if not says_the_same(method, old, fresh[old.result_id])
    ]
    with transaction.atomic():
        jobs.reduce_again(differing)
        jobs.finish(job)


def run_job(job: Job) -> None:
    """Check a batch. A job that names no protocols divides those of its method into batches."""
    (_check if job.protocols else _divide)(job)


@transaction.atomic
def give_up(job: Job, message: str) -> None:
    """Leave a batch that hit a bug to ordinary jobs, which find the protocol at fault."""
    jobs.reduce_again(list(map(UUID, job.protocols)))
    jobs.finish(job, JobState.DONE if job.protocols else JobState.ERRORED, message)
