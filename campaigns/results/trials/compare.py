"""The work of a comparison's job: evaluate a batch under both conventions, and part by part."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.db import transaction

from campaigns import jobs, registry
from campaigns.evaluation import Evaluation, citations
from campaigns.evaluation.base import evaluate_as_made
from campaigns.models import Job, Protocol, TrialRow
from campaigns.models.convention import convention_named
from campaigns.models.prefetch import Catalogue
from campaigns.models.protocol import with_weather
from campaigns.registry import Method
from campaigns.results.figures import UNSEEN
from campaigns.results.trials.running import queue_next_wave
from reductions.conventions import Convention, Part
from reductions.parameters import Value
from reductions.steps import Level

# The names of the stand-ins under either convention; the others are named by their part.
OLD, NEW = "(old)", "(new)"


@dataclass(frozen=True)
class Watched(Convention):
    """A convention that notes which of its parts were asked for."""

    asked: set[str] = field(default_factory=set)

    def value(self, part: Part) -> Value:
        self.asked.add(part.name)
        return super().value(part)


def differences(old: Convention, new: Convention) -> dict[str, Value]:
    """Return the new value of each part that differs."""
    parts = registry.parts.values()
    return {part.name: new.value(part) for part in parts if old.value(part) != new.value(part)}


def _changed_steps(old: Evaluation, new: Evaluation) -> Iterator[list[Any]]:
    before, after = ({step.key: (step, value) for step, value in e.steps} for e in (old, new))
    for key in before | after:
        (one, was), (other, now) = (steps.get(key, (None, None)) for steps in (before, after))
        step = other or one
        assert step
        if was is None or now is None or abs(now - was) > UNSEEN * 10.0**-step.decimals:
            label = f"{step.section}: {step.label}"
            yield [label, step.unit, one and one.formula, was, other and other.formula, now]


def _figure(evaluation: Evaluation, key: str) -> float | None:
    value = evaluation.values.get(key)
    return value if evaluation.complete and isinstance(value, int | float) else None


def _fill(
    row: TrialRow,
    method: Method,
    pair: tuple[Evaluation, Evaluation],
    by_part: Mapping[str, Evaluation],
) -> None:
    old, new = pair
    numeric = (f for f in method.figures if any(_figure(e, f.key) is not None for e in pair))
    if figure := next(numeric, None):
        row.figure, row.unit = figure.title, figure.unit
        row.old, row.new = _figure(old, figure.key), _figure(new, figure.key)
        for name, evaluation in by_part.items():
            moved = _figure(evaluation, figure.key)
            if row.old is not None and moved is not None and moved != row.old:
                row.effects[name] = moved - row.old
    problems = [text for e in (new, old) for text in e.messages(Level.ERROR, Level.GAP)]
    row.problem = problems[0] if problems else ""
    if old.repeat and new.repeat and old.repeat[0] == new.repeat[0]:
        row.side = [old.repeat[0], old.repeat[1], new.repeat[1]]
    row.steps = list(_changed_steps(old, new)) if old.complete and new.complete else []
    row.done = True


def compare_batch(job: Job) -> None:
    method, rows = registry.methods[job.method], list(job.trial_rows.select_related("trial"))
    trial = rows[0].trial
    batch = method.model._base_manager.select_related(*method.related or ["campaign"])
    stored = batch.in_bulk([row.result_id for row in rows])
    protocols: Sequence[Protocol] = [stored[row.result_id] for row in rows]
    catalogue = Catalogue(with_weather(protocols))
    earlier: dict[UUID, Any] = dict(
        trial.rows.filter(wave__lt=rows[0].wave).values_list("result", "values")
    )

    def under(convention: Convention, which: str) -> list[Evaluation]:
        catalogue.convention_on_trial = convention
        with citations.standing_in(
            {pk: kept.get(which, kept[OLD]) for pk, kept in earlier.items()}
        ):
            return evaluate_as_made(method.evaluate, protocols, catalogue)

    old, new = convention_named(trial.old_convention), convention_named(trial.new_convention)
    asked = {name for kept in earlier.values() for name in kept}
    before = under(Watched(old.base, old.changes, asked), OLD)
    after = under(Watched(new.base, new.changes, asked), NEW)
    by_part = {
        name: under(Convention(old.base, {**old.changes, name: value}), name)
        for name, value in differences(old, new).items()
        if name in asked
    }
    more_to_come = trial.rows.filter(wave__gt=rows[0].wave).exists()
    for place, (row, protocol) in enumerate(zip(rows, protocols, strict=True)):
        pair = before[place], after[place]
        alone = {name: found[place] for name, found in by_part.items()}
        _fill(row, method, pair, alone)
        row.name = str(protocol)[:300]
        if more_to_come:
            every = alone | {OLD: pair[0], NEW: pair[1]}
            row.values = {name: citations.as_stand_in(found) for name, found in every.items()}
    written = [f.name for f in TrialRow._meta.concrete_fields if not f.primary_key]
    with transaction.atomic():
        TrialRow.objects.bulk_create(
            rows, update_conflicts=True, update_fields=written, unique_fields=["id"]
        )
        jobs.finish(job)
        queue_next_wave(trial)
