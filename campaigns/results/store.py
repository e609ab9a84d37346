"""The work of a job: reduce a batch of protocols and store what is new."""

from collections.abc import Collection, Sequence
from uuid import UUID

from django.db import transaction

from campaigns import jobs, registry
from campaigns.evaluation.fingerprint import is_comparable
from campaigns.jobs import invalidation
from campaigns.models import (
    Dependency,
    Job,
    JobState,
    Queue,
    Recipe,
    Reduction,
    Result,
    bulk,
)
from campaigns.registry import Method
from campaigns.results import repeats
from campaigns.results.computing import Computed, compute
from campaigns.results.figures import same_figures, says_the_same


def _same_inputs(fingerprint: str, version: int, new: Computed) -> bool:
    """If the fingerprint is of another version, check only that the protocol was not edited."""
    if is_comparable(fingerprint):
        return fingerprint == new.reduction.fingerprint
    return new.protocol.locked or version == new.protocol.version


class _Stored:
    """The stored reductions of some results, as far as new ones have to be compared with them."""

    def __init__(
        self, method: Method, results: Collection[Result], computed: Sequence[Computed]
    ) -> None:
        self.method = method
        approved = {result.approved_id for result in results}
        held = {pk for r in results for pk in (r.approved_id, r.latest_id, r.confirmation_id) if pk}
        rows = Reduction.objects.filter(bulk.among("pk", held)).order_by()
        fields = ("id", "result", "sources", "repeat_key", "fingerprint", "protocol_version")
        self.heads = {head.id: head for head in rows.values_list(*fields, named=True)}
        new = {one.protocol.pk: one for one in computed}
        self.whole = rows.prefetch_related("recipe").in_bulk(
            pk
            for pk, head in self.heads.items()
            if head.result in new
            and (
                pk in approved
                or _same_inputs(head.fingerprint, head.protocol_version, new[head.result])
            )
        )

    def choose(self, result: Result, new: Computed) -> tuple[Reduction, Reduction]:
        """Return what is to be the result's latest reduction, and its newest.

        The two differ if the approved one is confirmed. A stored one serves if it says the same.
        """
        approved = self.whole.get(result.approved_id)
        if approved and (
            new.uses_unapproved or not same_figures(self.method, approved, new.reduction)
        ):
            approved = None
        if approved:
            usable = [approved.pk, result.confirmation_id]
        else:
            usable = [] if result.latest_id == result.approved_id else [result.latest_id]
        # Equal inputs are not enough: a corrected program may compute something else from them.
        alike = (
            old
            for old in map(self.whole.get, usable)
            if old
            and _same_inputs(old.fingerprint, old.protocol_version, new)
            and says_the_same(self.method, old, new.reduction)
        )
        newest = next(alike, new.reduction)
        return approved or newest, newest


def _store_recipes(recipes: dict[str, Recipe]) -> None:
    stored = Recipe.objects.filter(pk__in=recipes).values_list("pk", flat=True)
    new = [recipes[pk] for pk in sorted(recipes.keys() - set(stored))]
    Recipe.objects.bulk_create(new, ignore_conflicts=True)


def _store(
    method: Method, computed: Sequence[Computed], results: dict[UUID, Result]
) -> tuple[set[UUID], set[str]]:
    """Bring the results up to date, and store those of the reductions that say something new.

    Returns the results that have changed, and the keys of the repeats among which they were.
    """
    stored = _Stored(method, results.values(), computed)
    new: list[Reduction] = []
    moved: dict[UUID, Reduction] = {}
    changed: set[UUID] = set()
    for one in computed:
        result = results[one.protocol.pk]
        latest, newest = stored.choose(result, one)
        if newest is one.reduction:
            new.append(newest)
        if (latest.pk, newest.complete) != (result.latest_id, result.complete):
            changed.add(result.pk)
        before = stored.heads[result.newest_id].sources if result.newest_id else {}
        if before.keys() != newest.sources.keys():
            moved[result.pk] = newest
        result.latest_id, result.job_id = latest.pk, None
        if latest.pk == result.approved_id:
            result.confirmation_id = None if newest is latest else newest.pk
        result.complete, result.warned = newest.complete, newest.warning_count > 0
    bulk.insert(new)
    Dependency.objects.filter(bulk.among("result", moved)).delete()
    keys = [(pk, key) for pk, newest in moved.items() for key in newest.sources]
    bulk.insert_values(Dependency, ("result_id", "key"), keys)
    written = ("latest_id", "confirmation_id", "job_id", "complete", "warned")
    bulk.insert(list(results.values()), or_update=written)
    return changed, {head.repeat_key for head in stored.heads.values()}


def _failures(computed: Sequence[Computed]) -> str:
    lines = [
        f"{one.protocol.label or one.protocol.pk}, {problem['field']}: {problem['message']}"
        for one in computed
        for problem in one.reduction.problems[:1]
    ]
    return "\n".join(lines[:50])


def reduce_batch(job: Job) -> None:
    method = registry.methods[job.method]
    # In two queries: for a join, PostgreSQL would read all the protocols for every batch.
    computed = compute(job, list(job.results.order_by().values_list("pk", flat=True)))
    _store_recipes({one.reduction.recipe_id: one.reduction.recipe for one in computed})
    jobs.give_way(job)

    with transaction.atomic():
        if job.queue == Queue.INTERACTIVE:
            repeats.take_turn(job.campaign_id)
        still_mine = Result.objects.select_for_update(no_key=True).filter(job=job)
        results = {result.pk: result for result in still_mine.defer("unsettled")}
        computed = [one for one in computed if one.protocol.pk in results]
        changed, sides = _store(method, computed, results)
        protocols, records = [c.protocol for c in computed], [c.reduction for c in computed]
        if job.queue == Queue.INTERACTIVE:
            # At once, so that a crew sees the warning together with the result.
            repeats.compare(method, sides | {r.repeat_key for r in records})
        elif method.ends:
            repeats.compare_later(job)
        invalidation.touch(
            (p, key) for p in protocols if p.pk in changed for key in p.published_keys()
        )
        failures = _failures(computed)
        missed = jobs.finish(job, JobState.FAILED if failures else JobState.DONE, failures)
        jobs.reduce_again([r.result_id for r in records if not missed.isdisjoint(r.sources)])
