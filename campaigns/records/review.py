"""The review of protocols: submit, approve, return, reopen, adopt, exclude and include."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from uuid import UUID

from django.db import transaction

from campaigns import jobs, registry
from campaigns.errors import Conflict, Forbidden, Invalid
from campaigns.evaluation import Evaluation, citations, evaluate
from campaigns.jobs import invalidation
from campaigns.models import Measurement, MetReading, Protocol, Result, Role, State
from campaigns.models.prefetch import Catalogue
from campaigns.records import publication
from campaigns.records.permissions import OVERRULING, Actor
from campaigns.records.save import locked_rows, store
from reductions.steps import Level

OPEN = (State.DRAFT, State.SUBMITTED, State.RETURNED)


@dataclass(frozen=True)
class Action:
    """A step of the review: who may take it, from which states, and where it leads."""

    name: str
    title: str
    done: str
    role: Role
    states: tuple[State, ...]
    leads_to: State | None = None
    needs_comment: bool = False

    @property
    def consequence(self) -> str:
        """What a page says when it asks first, as it does before any step that signs."""
        return SIGNING.get(self, "")


SUBMIT = Action(
    "submit", "Submit", "Submitted", Role.OBSERVER, (State.DRAFT, State.RETURNED), State.SUBMITTED
)
APPROVE = Action(
    "approve", "Approve", "Approved", Role.REVIEWER, (State.SUBMITTED,), State.APPROVED
)
RETURN = Action(
    "return", "Return", "Returned", Role.REVIEWER, (State.SUBMITTED,), State.RETURNED, True
)
ADOPT = Action(
    "adopt", "Adopt the new result", "Adopted the new result", Role.REVIEWER, (State.APPROVED,)
)
REOPEN = Action("reopen", "Reopen", "Reopened", Role.REVIEWER, (State.APPROVED,), State.DRAFT, True)
EXCLUDE = Action("exclude", "Exclude", "Excluded", Role.OBSERVER, OPEN, needs_comment=True)
INCLUDE = Action("include", "Include again", "Included again", Role.OBSERVER, OPEN)
SIGNING = {
    APPROVE: "The result is signed in your name, and the readings are locked.",
    ADOPT: "The new result is signed in your name, and takes the place of the approved one.",
    REOPEN: "The approval is withdrawn, and results that depend on it become outdated.",
}
ACTIONS = {a.name: a for a in (SUBMIT, APPROVE, RETURN, ADOPT, REOPEN, EXCLUDE, INCLUDE)}


@dataclass(frozen=True)
class Seen:
    """A measurement, with the version and reduction that the user had before them, if known."""

    id: UUID
    version: int | None = None
    reduction: UUID | None = None


@dataclass
class Outcome:
    done: list[Measurement]
    refused: list[tuple[Measurement, Exception]]


def actions_of(model: type[Measurement]) -> list[Action]:
    """Met readings are not reviewed, but can be excluded."""
    return list(ACTIONS.values()) if issubclass(model, Protocol) else [EXCLUDE, INCLUDE]


def _hindrance(action: Action, record: Measurement) -> str | None:
    """Say why the action does not apply to a measurement in its present state."""
    if isinstance(record, MetReading) and record.protocol_id:
        return "It was typed with a protocol. Edit or exclude that."
    if isinstance(record, Protocol) and record.state not in action.states:
        allowed = " or ".join(action.states)
        return f"Its state is “{record.state}”, and this takes {allowed}."
    if record.excluded != (action is INCLUDE):
        return "It is excluded." if record.excluded else "It is not excluded."
    if action is ADOPT and isinstance(record, Protocol) and not record.result.successor:
        return "No newer result is waiting."
    return None


def _overrules(actor: Actor, action: Action, record: Measurement) -> bool:
    """Return whether an observer would undo an exclusion that is not an observer's."""
    return action is INCLUDE and not actor.may_overrule(
        [record.made_so_by("excluded")], record.campaign_id
    )


def _is_futile(action: Action, record: Measurement) -> bool:
    """Return whether a successor is known to be refused."""
    if action is not ADOPT or not isinstance(record, Protocol) or not record.result.successor:
        return False
    successor = record.result.successor
    return not successor.complete or bool(citations.unapproved_results(successor))


def available(actor: Actor, record: Measurement) -> list[Action]:
    return [
        action
        for action in actions_of(type(record))
        if actor.has(action.role, record.campaign_id)
        and not _hindrance(action, record)
        and not _overrules(actor, action, record)
        and not _is_futile(action, record)
    ]


def _had_a_hand(actor: Actor, protocol: Protocol) -> bool:
    """Return whether the user entered or changed the protocol, or a log entry that it uses."""
    if actor.user is None:
        return False
    keys = (key.partition(":") for key in getattr(protocol.result.latest, "sources", ()))
    used = [pk for kind, _, pk in keys if kind == MetReading._meta.model_name]
    logged = MetReading.history.filter(id__in=used, history_user=actor.user, protocol_id=None)
    return actor.user.pk in protocol.authors or logged.exists()


def _check_signing(
    actor: Actor, protocol: Protocol, seen: Seen, catalogue: Catalogue, rechecking: bool
) -> None:
    """Refuse to put a result in force unless it is whole, current and the one that was seen."""
    result = protocol.result
    if catalogue.campaign_of(protocol).independent_review and _had_a_hand(actor, protocol):
        raise Forbidden("In this campaign nobody approves what they entered or changed themselves.")
    if result.waiting or result.latest is None:
        raise Conflict("Its result is not ready yet. Try again when it is reduced.", protocol)
    if rechecking:
        message = "Results are being checked after an upgrade or an import. Try again shortly."
        raise Conflict(message, protocol)
    if seen.reduction and seen.reduction != result.latest_id:
        raise Conflict("Its result has changed since you saw it. Look at the new one.", protocol)
    if not result.latest.complete:
        raise Conflict(f"It is incomplete: {result.latest.problems[0]['message']}", protocol)
    if waiting := citations.unapproved_results(result.latest):
        more = f", and {len(waiting) - 1} more" if len(waiting) > 1 else ""
        raise Conflict(
            f"Approve or exclude first what it depends on: {waiting[0][0]}{more}. "
            "Where that is outdated, adopt its new result.",
            protocol,
        )
    publication.check(actor, protocol, result.latest)


def _check(action: Action, record: Measurement, seen: Seen, evaluation: Evaluation | None) -> None:
    if seen.version is not None and seen.version != record.version:
        raise Conflict("It has changed since you saw it.", record)
    if hindrance := _hindrance(action, record):
        raise Conflict(hindrance, record)
    if evaluation and isinstance(record, Protocol) and registry.method_of(type(record)).heavy:
        for problem in record.result.shown.problems if record.result.shown else ():
            evaluation.report(Level.GAP, problem["code"], problem["field"], problem["message"])
    if evaluation and not evaluation.complete:
        missing: dict[str, list[str]] = {}
        for finding in evaluation.findings:
            if finding.level is not Level.WARNING:
                missing.setdefault(finding.field, []).append(finding.message)
        raise Invalid({0: missing})


def _apply(action: Action, record: Measurement, comment: str) -> str:
    """Change the record, and return the wording for its history."""
    reason = action.done
    if action in (EXCLUDE, INCLUDE):
        record.excluded = action is EXCLUDE
        record.exclusion_reason = comment if record.excluded else ""
    elif isinstance(record, Protocol):
        record.state, record.review_comment = action.leads_to or record.state, comment
        if action in SIGNING:
            result = record.result
            result.latest_id, result.confirmation = result.newest_id, None
            result.approved = None if action is REOPEN else result.latest
            result.save(update_fields=["approved", "latest", "confirmation"])
        if action in (APPROVE, ADOPT):
            reason += f" (reduction {record.result.latest_id})"
    return f"{reason}: {comment}" if comment else reason


@transaction.atomic
def review_all(
    actor: Actor, action: Action, model: type[Measurement], seen: Sequence[Seen], comment: str = ""
) -> Outcome:
    """Take one step for many measurements. Those that refuse it do not hold up the others."""
    comment = comment.strip()
    if action not in actions_of(model):
        raise Invalid.of("action", f"A {model._meta.verbose_name} is not reviewed.")
    if action.needs_comment and not comment:
        raise Invalid.of("comment", f"To {action.name}, say why.")
    if "\x00" in comment:
        raise Invalid.of("comment", "The comment is not plain text.")
    found = locked_rows(model, [item.id for item in seen])
    stored = {pk: record for pk, record in found.items() if actor.may_see(record)}
    chosen = {item.id: item for item in seen if item.id in stored}
    records = [stored[pk] for pk in chosen]
    for record in records:
        actor.require(action.role, record.campaign_id)
    results = Result.objects.select_for_update(no_key=True).prefetch_related("latest")
    for pk, result in results.in_bulk(chosen).items():
        protocol = stored[pk]
        assert isinstance(protocol, Protocol)
        protocol.weather, protocol.result = protocol.weather, result
    catalogue = Catalogue(records)
    evaluations = evaluate(records, catalogue) if action is SUBMIT else [None] * len(records)

    samples = {
        r.campaign_id: r.result for r in records if action in SIGNING and isinstance(r, Protocol)
    }
    rechecking = {campaign for campaign, result in samples.items() if jobs.is_rechecking(result)}

    outcome = Outcome([], [])
    logged: list[MetReading] = []
    pairs: list[tuple[Measurement, Measurement]] = []
    weather: list[tuple[MetReading, MetReading]] = []
    reasons: dict[object, str] = {}
    for record, evaluation in zip(records, evaluations, strict=True):
        try:
            _check(action, record, chosen[record.pk], evaluation)
            if _overrules(actor, action, record):
                raise Forbidden(OVERRULING)
            if action in (APPROVE, ADOPT) and isinstance(record, Protocol):
                _check_signing(
                    actor, record, chosen[record.pk], catalogue, record.campaign_id in rechecking
                )
        except (Conflict, Forbidden, Invalid) as refusal:
            outcome.refused.append((record, refusal))
            continue
        pairs.append((copy.copy(record), record))
        was_returned = isinstance(record, Protocol) and record.state == State.RETURNED
        reasons[record.pk] = _apply(action, record, comment)
        if (
            action in SIGNING
            and isinstance(record, Protocol)
            and registry.method_of(model).certifies
        ):
            publication.publish(actor, record, action.done)
        if action in (EXCLUDE, INCLUDE) and isinstance(record, Protocol):
            for reading in record.weather.values():
                weather.append((copy.copy(reading), reading))
                reasons[reading.pk] = _apply(action, reading, comment)
        if isinstance(record, Protocol) and (action is RETURN or was_returned):
            # Its weather leaves the stations' logs while it is returned.
            logged += record.weather.values()
        outcome.done.append(record)
    for changed in (pairs, weather):
        store(actor, changed, action.done, reasons)
    invalidation.touch((reading, key) for reading in logged for key in reading.touches(None))
    protocols = [record for record in outcome.done if isinstance(record, Protocol)]
    if action in (EXCLUDE, INCLUDE):
        jobs.reduce_again([protocol.pk for protocol in protocols])
    if action not in (SUBMIT, RETURN):
        invalidation.touch((p, key) for p in protocols for key in p.published_keys())
    return outcome


def review(
    actor: Actor, action: Action, model: type[Measurement], seen: Seen, comment: str = ""
) -> Measurement:
    """Take one step for one measurement, or raise its refusal."""
    outcome = review_all(actor, action, model, [seen], comment)
    if outcome.refused:
        raise outcome.refused[0][1]
    if not outcome.done:
        raise model.DoesNotExist
    return outcome.done[0]
