"""The work of a job: reduce a batch of protocols and store what is new."""

import math
from collections.abc import Sequence
from dataclasses import asdict
from uuid import UUID

from django.db import transaction

from campaigns import jobs, outdating, registry, repeats
from campaigns.catalogue import Catalogue
from campaigns.evaluation import Evaluation, digest
from campaigns.models import (
    Campaign,
    Dependency,
    Job,
    JobState,
    Protocol,
    Queue,
    Recipe,
    Reduction,
    Result,
)
from reductions import __version__
from reductions.steps import Level, Step

Recipes = dict[tuple[Step, ...], Recipe]


def _record(
    protocol: Protocol, evaluation: Evaluation, campaign: Campaign, recipes: Recipes
) -> Reduction:
    evaluation.rests_on(campaign, f"Settings of {campaign}")
    convention = campaign.convention
    steps = tuple(step for step, _ in evaluation.steps)
    if (recipe := recipes.get(steps)) is None:
        wording = [asdict(step) for step in steps]
        recipe = recipes[steps] = Recipe(digest(wording), wording)
    key, value, uncertainty = evaluation.repeat or ("", None, None)
    return Reduction(
        result_id=protocol.pk,
        protocol_version=protocol.version,
        convention=convention,
        program_version=__version__,
        fingerprint=evaluation.fingerprint(convention),
        complete=evaluation.complete,
        values=evaluation.values,
        recipe_id=recipe.pk,
        step_values=[value for _, value in evaluation.steps],
        findings=[asdict(finding) for finding in evaluation.findings],
        warning_count=len(evaluation.messages(Level.WARNING)),
        sources=evaluation.sources,
        repeat_key=key,
        repeat_value_m=value,
        repeat_uncertainty_m=uncertainty,
    )


def _says_the_same(old: Reduction, new: Reduction) -> bool:
    """Equal inputs are not enough: a mended program may make something else of them."""
    return (
        old.fingerprint == new.fingerprint
        and [f["code"] for f in old.findings] == [f["code"] for f in new.findings]
        and old.problems == new.problems
        and len(old.step_values) == len(new.step_values)
        and all(
            math.isclose(a, b, rel_tol=1e-13, abs_tol=1e-9)
            for a, b in zip(old.step_values, new.step_values, strict=True)
        )
    )


def _store(records: Sequence[Reduction], results: dict[UUID, Result]) -> set[UUID]:
    """Make each record its result's latest, unless a stored one says the same; give the changed."""
    new: list[Reduction] = []
    moved: dict[UUID, Reduction] = {}
    changed: set[UUID] = set()
    for record in records:
        result = results[record.result_id]
        candidates = (old for old in (result.approved, result.latest) if old)
        latest = next((old for old in candidates if _says_the_same(old, record)), record)
        if latest is record:
            new.append(record)
        if latest != result.latest:
            changed.add(result.pk)
        if result.latest is None or result.latest.sources.keys() != latest.sources.keys():
            moved[result.pk] = latest
        result.latest, result.job = latest, None
    Reduction.objects.bulk_create(new)
    Dependency.objects.filter(result__in=moved).delete()
    Dependency.objects.bulk_create(
        Dependency(result_id=pk, key=key) for pk, latest in moved.items() for key in latest.sources
    )
    # An upsert, as bulk_update's CASE expressions are many times slower.
    Result.objects.bulk_create(
        results.values(),
        update_conflicts=True,
        update_fields=["latest", "job"],
        unique_fields=["id"],
    )
    return changed


def _failures(protocols: Sequence[Protocol], records: Sequence[Reduction]) -> str:
    names = {protocol.pk: protocol.label or protocol.pk for protocol in protocols}
    lines = [
        f"{names[record.result_id]}, {problem['field']}: {problem['message']}"
        for record in records
        for problem in record.problems[:1]
    ]
    return "\n".join(lines[:50])


def reduce_batch(job: Job) -> None:
    method = registry.methods[job.method]
    batch = method.model.objects.filter(result__job=job).order_by()
    if method.model.weather_slots:
        batch = batch.prefetch_related("result__readings")
    protocols = list(batch)
    catalogue = Catalogue(protocols)
    recipes: Recipes = {}
    records = [
        _record(protocol, evaluation, catalogue.campaign_of(protocol), recipes)
        for protocol, evaluation in zip(
            protocols, method.evaluate(protocols, catalogue) if protocols else [], strict=True
        )
    ]
    Recipe.objects.bulk_create(sorted(recipes.values(), key=lambda r: r.pk), ignore_conflicts=True)

    with transaction.atomic():
        if job.queue == Queue.INTERACTIVE:
            repeats.take_turn(job.campaign_id)
        still_mine = Result.objects.select_for_update(no_key=True).filter(job=job)
        results = {
            result.pk: result for result in still_mine.prefetch_related("latest", "approved")
        }
        records = [record for record in records if record.result_id in results]
        sides = {r.latest.repeat_key for r in results.values() if r.latest}
        changed = _store(records, results)
        if job.queue == Queue.INTERACTIVE:
            # At once, so that a crew sees the warning together with the result.
            repeats.compare(method, job.campaign_id, sides | {r.repeat_key for r in records})
        elif method.ends:
            repeats.compare_later(job)
        outdating.touch(
            (p, key) for p in protocols if p.pk in changed for key in p.published_keys()
        )
        failures = _failures(protocols, records)
        missed = jobs.finish(job, JobState.FAILED if failures else JobState.DONE, failures)
        jobs.reduce_again([r.result_id for r in records if not missed.isdisjoint(r.sources)])
