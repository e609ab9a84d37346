"""Results that depend on the results of other protocols."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import F, QuerySet

from campaigns.evaluation import Evaluation
from campaigns.models import CertifiedLength, Protocol, Reduction, Result
from reductions.steps import Level

Cited = TypeVar("Cited", bound=Protocol)
Typed = TypeVar("Typed")
# Turns the stored values of a result, which are in the units of the API, into a core record.
Reader = Callable[[Cited, Mapping[str, Any]], Typed]
RESULT, STEPS = "result:", "steps_on_trial"
# A complete result's values, or None for an incomplete one.
Values = dict[str, Any] | None

_stand_ins: ContextVar[Mapping[UUID, Values]] = ContextVar("stand_ins")


@contextmanager
def standing_in(values: Mapping[UUID, Values]) -> Iterator[None]:
    """Let these values pass for those in force, while a campaign is recomputed."""
    token = _stand_ins.set(values)
    try:
        yield
    finally:
        _stand_ins.reset(token)


def values_in_force(protocol: Protocol) -> Values:
    result = protocol.result
    # After a program error the result is marked incomplete: its last reduction is out of date.
    valid = result.approved_id is not None or result.complete
    stored = result.in_force.values if result.in_force and valid else None
    return _stand_ins.get({}).get(protocol.pk, stored)


def steps_in_force(protocol: Protocol) -> Mapping[str, float]:
    """Return by key the steps of a result that `results_in_force` has given."""
    if stand_in := _stand_ins.get({}).get(protocol.pk):
        return dict(stand_in[STEPS])
    assert protocol.result.in_force
    return {step["key"]: step["value"] for step in protocol.result.in_force.steps}


def as_stand_in(evaluation: Evaluation) -> Values:
    steps = {step.key: value for step, value in evaluation.steps}
    return evaluation.values | {STEPS: steps} if evaluation.complete else None


def note_use(protocol: Protocol, evaluation: Evaluation) -> Values:
    """Note that a protocol's result in force is used, and return its values if it counts.

    `evaluation` must also watch the keys that the protocol publishes, to learn of changes.
    """
    result, name = protocol.result, f"{protocol._meta.verbose_name} {protocol}"
    # One that was never reduced publishes its key as soon as it is.
    if protocol.excluded or result.in_force is None:
        return None
    if (values := values_in_force(protocol)) is None:
        evaluation.warn("left_out", "", f"The {name} is incomplete, and is left out.")
        return None
    if result.in_force != result.latest:
        evaluation.warn("outdated", "", f"The {name} has a newer result that waits to be adopted.")
    key = f"{RESULT}{protocol.pk}"
    evaluation.uses_unapproved |= result.approved_id != result.latest_id
    evaluation.inputs[key] = result.in_force.fingerprint
    evaluation.sources[key] = (f"Result of the {name}", result.in_force.protocol_version)
    return values


def results_in_force(
    protocols: Iterable[Cited], evaluation: Evaluation, read: Reader[Cited, Typed]
) -> list[Typed]:
    """Return the results of those protocols that count, as `read` makes core records of them."""
    used = ((protocol, note_use(protocol, evaluation)) for protocol in protocols)
    return [read(protocol, values) for protocol, values in used if values is not None]


def result_in_force(
    protocol: Cited, evaluation: Evaluation, read: Reader[Cited, Typed]
) -> Typed | None:
    return next(iter(results_in_force([protocol], evaluation, read)), None)


def with_results_in_force(rows: QuerySet[Cited], *related: str) -> QuerySet[Cited]:
    """Fetch what `results_in_force` needs, in the order of measuring."""
    ordered = rows.order_by(F("date").asc(nulls_last=True), "time", "created_at", "id")
    joined = ordered.select_related("result__latest", "result__approved", *related)
    return joined.defer("result__unsettled")


def unapproved_results(reduction: Reduction) -> list[tuple[str, Result]]:
    """Return with their names the results that it uses, and whose newest is not approved."""
    ids = [key.removeprefix(RESULT) for key in reduction.sources if key.startswith(RESULT)]
    if not ids:
        return []
    waiting = Result.objects.filter(pk__in=ids).exclude(approved=F("latest"))
    named = (
        (reduction.sources[f"{RESULT}{r.pk}"][0], r) for r in waiting.only("method", "campaign")
    )
    return sorted(named, key=lambda pair: pair[0])


def cite(length: CertifiedLength, evaluation: Evaluation, field: str) -> None:
    """Note that a result depends on a certified length, so that it follows its changes."""
    evaluation.depends_on(length, f"Certified length of {length}")
    if length.withdrawn:
        evaluation.report(
            Level.GAP, "withdrawn", field, f"The certified length of {length} is withdrawn."
        )
