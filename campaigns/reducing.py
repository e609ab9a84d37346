"""The work of a job: reduce a batch of protocols and store what is new."""

import math
from collections.abc import Sequence
from uuid import UUID

from django.db import transaction

from campaigns import bulk, jobs, outdating, registry, repeats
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
from campaigns.models.protocol import with_weather
from reductions import __version__
from reductions.steps import Level

# By the identities of the steps, which a batch shares: hashing their wording would be slow.
Recipes = dict[tuple[int, ...], Recipe]


def _record(
    protocol: Protocol, evaluation: Evaluation, campaign: Campaign, recipes: Recipes
) -> Reduction:
    evaluation.rests_on(campaign, f"Settings of {campaign}")
    convention = campaign.convention
    steps = tuple(id(step) for step, _ in evaluation.steps)
    if (recipe := recipes.get(steps)) is None:
        wording = [vars(step) for step, _ in evaluation.steps]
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
        findings=[vars(finding) for finding in evaluation.findings],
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


def _store_recipes(recipes: dict[str, Recipe]) -> None:
    stored = Recipe.objects.filter(pk__in=recipes).values_list("pk", flat=True)
    new = [recipes[pk] for pk in sorted(recipes.keys() - set(stored))]
    Recipe.objects.bulk_create(new, ignore_conflicts=True)


def _store(records: Sequence[Reduction], results: dict[UUID, Result]) -> tuple[set[UUID], set[str]]:
    """Make each record its result's latest, unless a stored one says the same.

    Gives the results that have changed, and the keys of the repeats among which they were.
    """
    held = {
        pk for result in results.values() for pk in (result.approved_id, result.latest_id) if pk
    }
    olds = Reduction.objects.filter(bulk.among("pk", held)).order_by()
    heads = {
        old.id: old
        for old in olds.values_list("id", "sources", "repeat_key", "fingerprint", named=True)
    }
    fingerprints = {record.fingerprint for record in records}
    alike = olds.in_bulk([pk for pk, old in heads.items() if old.fingerprint in fingerprints])
    new: list[Reduction] = []
    moved: dict[UUID, Reduction] = {}
    changed: set[UUID] = set()
    for record in records:
        result = results[record.result_id]
        candidates = (alike[pk] for pk in (result.approved_id, result.latest_id) if pk in alike)
        latest = next((old for old in candidates if _says_the_same(old, record)), record)
        if latest is record:
            new.append(record)
        if latest.pk != result.latest_id:
            changed.add(result.pk)
        if (
            result.latest_id is None
            or heads[result.latest_id].sources.keys() != latest.sources.keys()
        ):
            moved[result.pk] = latest
        result.latest_id, result.job_id = latest.pk, None
        result.complete, result.warned = latest.complete, latest.warning_count > 0
    bulk.insert(new)
    Dependency.objects.filter(bulk.among("result", moved)).delete()
    rests = [(pk, key) for pk, latest in moved.items() for key in latest.sources]
    bulk.insert_values(Dependency, ("result_id", "key"), rests)
    bulk.insert(list(results.values()), or_update=("latest_id", "job_id", "complete", "warned"))
    return changed, {old.repeat_key for old in heads.values()}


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
    # In two queries: for a join, PostgreSQL would read all the protocols for every batch.
    ids = job.results.order_by().values_list("pk", flat=True)
    protocols = list(method.model.objects.filter(bulk.among("pk", ids)).order_by())
    catalogue = Catalogue(with_weather(protocols))
    jobs.give_way(job)
    evaluations = method.evaluate(protocols, catalogue) if protocols else []
    jobs.give_way(job)
    recipes: Recipes = {}
    records = [
        _record(protocol, evaluation, catalogue.campaign_of(protocol), recipes)
        for protocol, evaluation in zip(protocols, evaluations, strict=True)
    ]
    _store_recipes({recipe.pk: recipe for recipe in recipes.values()})
    jobs.give_way(job)

    with transaction.atomic():
        if job.queue == Queue.INTERACTIVE:
            repeats.take_turn(job.campaign_id)
        still_mine = Result.objects.select_for_update(no_key=True).filter(job=job)
        results = {result.pk: result for result in still_mine}
        records = [record for record in records if record.result_id in results]
        changed, sides = _store(records, results)
        if job.queue == Queue.INTERACTIVE:
            # At once, so that a crew sees the warning together with the result.
            repeats.compare(method, sides | {r.repeat_key for r in records})
        elif method.ends:
            repeats.compare_later(job)
        outdating.touch(
            (p, key) for p in protocols if p.pk in changed for key in p.published_keys()
        )
        failures = _failures(protocols, records)
        missed = jobs.finish(job, JobState.FAILED if failures else JobState.DONE, failures)
        jobs.reduce_again([r.result_id for r in records if not missed.isdisjoint(r.sources)])
