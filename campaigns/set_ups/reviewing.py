"""A step of the review for a set-up, all or nothing, and for a file, set-up by set-up."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.db import transaction

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.models import State, Upload
from campaigns.records import review
from campaigns.records.permissions import Actor
from campaigns.records.review import ADOPT, APPROVE, EXCLUDE, INCLUDE, SUBMIT, Action
from campaigns.set_ups import finding
from campaigns.set_ups.finding import Member, Whole

# An exclusion starts so, to be told from that of a single shot when the whole is included again.
WITH_SET_UP, WITH_FILE = "With its set-up: ", "With its file: "
# A request ends after so many seconds, and says how many set-ups are left.
LONGEST_S = 20.0
# The protocols of a file that is still reviewed as one.
LARGEST_FILE = 20_000


def _concerned(action: Action, whole: Whole, scope: str) -> list[Member]:
    """Return the protocols that the step has yet to reach. Some of them may refuse it."""
    kept = [member for member in whole.members if not member.excluded]
    if action is INCLUDE:
        excluded = [member for member in whole.members if member.excluded]
        together = [m for m in excluded if m.exclusion_reason.startswith((scope, WITH_FILE))]
        return together or (excluded if scope == WITH_SET_UP and not kept else [])
    if action is EXCLUDE:
        return kept
    if action is APPROVE:
        return [member for member in kept if member.state != State.APPROVED]
    return [m for m in kept if m.state in action.states and (action is not ADOPT or m.outdated)]


def available(actor: Actor, wholes: Sequence[Whole], scope: str = WITH_SET_UP) -> list[Action]:
    def applies(action: Action, whole: Whole) -> bool:
        hindering = {APPROVE: {State.RETURNED}, EXCLUDE: {State.APPROVED}}.get(action, set())
        members = _concerned(action, whole, scope)
        return bool(members) and not any(member.state in hindering for member in members)

    offered = [
        action
        for action in review.ACTIONS.values()
        if wholes
        and actor.has(action.role, wholes[0].campaign_id)
        and any(applies(action, whole) for whole in wholes)
    ]
    return sorted(offered, key=lambda action: action is not APPROVE)


def check_seen(whole: Whole, seen: str | None, results_too: bool = False) -> None:
    """Refuse if the protocols, or also their results, are not those that the user saw."""
    if not seen:
        return
    if seen.partition(".")[0] != whole.seen.partition(".")[0]:
        raise Conflict("It has changed since you saw it. Look at it again.")
    if results_too and seen != whole.seen:
        raise Conflict("Its results have changed since you saw them. Look at the new ones.")


class Refused(Conflict):
    """One protocol has refused the step, so none of its set-up takes it."""

    def __init__(self, protocol: object, reason: object, count: int) -> None:
        more = f" and {count - 1} more" * (count > 1)
        super().__init__(f"{protocol}{more}: {reason}")
        self.reason = str(reason)


def _step(actor: Actor, action: Action, members: Sequence[Member], comment: str) -> list[Member]:
    """Return the members in their new versions."""
    versions: dict[UUID, int] = {}
    for slug in dict.fromkeys(member.method for member in members):
        seen = [review.Seen(m.id, m.version, m.reduction) for m in members if m.method == slug]
        outcome = review.review_all(actor, action, registry.methods[slug].model, seen, comment)
        if outcome.refused:
            raise Refused(*outcome.refused[0], len(outcome.refused))
        versions |= {record.pk: record.version for record in outcome.done}
    return [member._replace(version=versions[member.id]) for member in members]


@transaction.atomic
def _take(actor: Actor, action: Action, members: list[Member], comment: str, scope: str) -> None:
    if action is APPROVE:
        drafts = [member for member in members if member.state == State.DRAFT]
        others = [member for member in members if member.state != State.DRAFT]
        if returned := [member for member in others if member.state == State.RETURNED]:
            raise Refused("A protocol", "It was returned. Submit it again first.", len(returned))
        members = _step(actor, SUBMIT, drafts, "") + others
    _step(actor, action, members, scope + comment if action is EXCLUDE else comment)


def _check(action: Action, whole: Whole, comment: str, seen: str | None) -> None:
    if action.needs_comment and not comment.strip():
        raise Invalid.of("comment", f"To {action.name}, say why.")
    check_seen(whole, seen, results_too=action in (APPROVE, ADOPT))


def review_set_up(
    actor: Actor, action: Action, found: finding.Found, comment: str = "", seen: str | None = None
) -> int:
    """Take a step for all of a set-up's protocols that await it, and return their number.

    To approve also submits the drafts.
    """
    actor.require(action.role, found.campaign_id)
    _check(action, found, comment, seen)
    if not (members := _concerned(action, found, WITH_SET_UP)):
        raise Conflict(f"It has nothing to {action.name}.")
    _take(actor, action, members, comment, WITH_SET_UP)
    return len(members)


@dataclass
class FileOutcome:
    """The set-ups, or single protocols, that took the step, that refused, and that still wait."""

    done: list[Whole] = field(default_factory=list)
    refused: list[tuple[Whole, Refused]] = field(default_factory=list)
    left: list[Whole] = field(default_factory=list)


def is_reviewable(upload: Upload) -> bool:
    new = upload.report.get("new", {})
    return sum(new.get(slug, 0) for slug in registry.methods) <= LARGEST_FILE


def wholes_of(actor: Actor, upload: Upload) -> tuple[Whole, list[Whole]]:
    """Return all the protocols of a file, and the same in the wholes that are reviewed."""
    if not is_reviewable(upload):
        raise Conflict(f"It has over {LARGEST_FILE} protocols. Review them in their lists.")
    wholes = finding.of_file(actor, upload)
    return Whole(str(upload), [member for whole in wholes for member in whole.members]), wholes


def review_file(
    actor: Actor, action: Action, upload: Upload, comment: str = "", seen: str | None = None
) -> FileOutcome:
    """Each set-up has a transaction of its own, so one that refuses holds up no other."""
    actor.require(action.role, upload.campaign_id)
    file, wholes = wholes_of(actor, upload)
    _check(action, file, comment, seen)
    outcome, end = FileOutcome(), time.monotonic() + LONGEST_S
    for whole in wholes:
        if not (members := _concerned(action, whole, WITH_FILE)):
            continue
        if outcome.done and time.monotonic() > end:
            outcome.left.append(whole)
            continue
        try:
            _take(actor, action, members, comment, WITH_FILE)
        except Refused as refusal:
            outcome.refused.append((whole, refusal))
        else:
            outcome.done.append(whole)
    return outcome
