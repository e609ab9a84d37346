"""The one save path: permission, checks, the lock on approved data, history and queueing.

Forms, API, imports and examples all hand their records to `save` or `save_all`. A record that
was fetched from the database is an edit of the `version` it carries; any other is new.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.db import IntegrityError, transaction
from django.utils import timezone

from campaigns import jobs, registry
from campaigns.errors import Conflict, Invalid, Problems
from campaigns.evaluation import Evaluation
from campaigns.jobs import invalidation
from campaigns.models import (
    Calibration,
    Campaign,
    CampaignRecord,
    Importable,
    Member,
    MetReading,
    Protocol,
    Record,
    Result,
    Role,
    State,
    bulk,
    staging,
)
from campaigns.models.prefetch import Catalogue
from campaigns.models.protocol import with_weather
from campaigns.records import history, locks
from campaigns.records.permissions import Actor
from campaigns.records.validation import check

Kind = TypeVar("Kind", bound=Record)


@dataclass
class Saved(Generic[Kind]):
    """The record as stored. It is not `changed` if the same had been sent before."""

    record: Kind
    created: bool
    changed: bool
    evaluation: Evaluation


def save(actor: Actor, record: Kind, *, reason: str = "") -> Saved[Kind]:
    """Store one record, or raise Forbidden, Invalid or Conflict and store nothing."""
    if isinstance(record, MetReading) and record.protocol_id:
        return _save_typed_reading(actor, record, reason)  # type: ignore[return-value]
    return save_all(actor, [record], reason=reason)[0]


def save_all(
    actor: Actor,
    records: Sequence[Kind],
    *,
    reason: str = "",
    guard: Callable[[], None] = lambda: None,
) -> list[Saved[Kind]]:
    """Store records of one kind, all or none. `guard` runs in the transaction, and may raise."""
    if not records:
        return []
    new = [record._state.adding for record in records]
    try:
        return _save_all(actor, records, new, reason, guard)
    except IntegrityError:
        # Somebody stored the same id or name at the same moment. Now the checks will see it.
        try:
            return _save_all(actor, records, new, reason, guard)
        except IntegrityError as error:
            raise Conflict(_taken(actor, records)) from error


def _taken(actor: Actor, records: Sequence[Record]) -> str:
    with staging.with_bin():
        twins = type(records[0]).objects.in_bulk([record.pk for record in records]).values()
    for twin in twins:
        if isinstance(twin, Importable) and twin.bin_entry and actor.may_see(twin):
            return f"{twin} is in the bin ({twin.bin_entry}). Restore it there, and try again."
    return "This id or name is taken. Nothing was stored."


def _require_campaign(record: Record, catalogue: Catalogue, place: int) -> None:
    if isinstance(record, CampaignRecord) and not catalogue.find(Campaign, record.campaign_id):
        raise Invalid({place: {"campaign": ["There is no such campaign."]}})


def try_out(actor: Actor, record: Record) -> Evaluation:
    """Check and evaluate a record as saving it would, and store nothing."""
    actor.require_write(record, None)
    catalogue = Catalogue([record])
    _require_campaign(record, catalogue, 0)
    record.tidy(catalogue)
    (checked,) = check([record], catalogue)
    if checked.problems:
        raise Invalid({0: checked.problems})
    return checked.evaluation


def locked_rows(model: type[Kind], ids: Sequence[object]) -> dict[object, Kind]:
    """Fetch stored records, and keep others from changing them until the transaction ends."""
    rows = model.objects.select_for_update(no_key=True).order_by("pk").in_bulk(ids)
    with_weather(rows.values())
    return rows


@transaction.atomic
def _save_all(
    actor: Actor,
    records: Sequence[Kind],
    new: Sequence[bool],
    reason: str,
    guard: Callable[[], None],
) -> list[Saved[Kind]]:
    guard()
    if isinstance(records[0], CampaignRecord):
        locks.while_saving(records[0].campaign_id)
    stored = locked_rows(type(records[0]), [record.pk for record in records])
    catalogue = Catalogue(records)
    pending: dict[int, Kind] = {}
    problems: dict[int, Problems] = {}
    seen: dict[object, Kind] = {}
    for place, (record, is_new) in enumerate(zip(records, new, strict=True)):
        before = stored.get(record.pk)
        if before and not actor.may_see(before):
            raise Conflict(f"The id {record.pk} is taken.")
        actor.require_write(record, before)
        _require_campaign(record, catalogue, place)
        record.tidy(catalogue)
        twin = seen.setdefault(record.pk, record)
        if twin is not record:
            if twin.content() != record.content():
                problems[place] = {"id": ["An earlier row has this id and other content."]}
        elif before is None or before.content() != record.content():
            if before and (fixed := _may_replace(before, record, is_new)):
                problems[place] = fixed
            pending[place] = record

    checked = dict(zip(pending, check(list(pending.values()), catalogue), strict=True))
    problems = {place: c.problems for place, c in checked.items() if c.problems} | problems
    if problems:
        raise Invalid(dict(sorted(problems.items())))
    _write(actor, [(stored.get(record.pk), record) for record in pending.values()], reason)
    return [
        Saved(record, record.pk not in stored, True, checked[place].evaluation)
        if place in pending
        else Saved(stored.get(record.pk) or seen[record.pk], False, False, Evaluation())
        for place, record in enumerate(records)
    ]


def _may_replace(before: Record, record: Record, is_new: bool) -> Problems:
    """Raise Conflict unless `record` may take the place of `before`; name any fixed field."""
    if is_new:
        raise Conflict(f"The id {record.pk} is stored with other content.", before)
    if isinstance(before, Protocol) and before.locked:
        raise Conflict("It is approved and locked. A reviewer can reopen it.", before)
    if isinstance(before, Calibration) and before.result_id:
        raise Conflict("It comes from an approved protocol. A reviewer can reopen that.", before)
    if record.version != before.version:
        message = f"This edits version {record.version}, but version {before.version} is stored."
        raise Conflict(message, before)
    return {
        name: ["This cannot be changed once it is stored."]
        for name in record.fixed
        if record.serializable_value(name) != before.serializable_value(name)
    }


def _write(actor: Actor, pairs: Sequence[tuple[Record | None, Record]], reason: str) -> None:
    protocols = [(before, record) for before, record in pairs if isinstance(record, Protocol)]
    for before, protocol in protocols:
        if actor.user and actor.user.pk not in protocol.authors:
            protocol.authors = [*protocol.authors, actor.user.pk]
        # What a reviewer is asked to approve must be what was submitted.
        if before and protocol.state == State.SUBMITTED:
            protocol.state = State.DRAFT
    results = [
        Result(pk=p.pk, campaign_id=p.campaign_id, method=registry.method_of(type(p)).slug)
        for before, p in protocols
        if before is None
    ]
    bulk.insert(results)
    store(actor, pairs, reason)
    store(actor, [pair for before, p in protocols for pair in _weather_changes(before, p)], reason)
    jobs.reduce_again([protocol.pk for _, protocol in protocols], later=reason == history.TYPING)
    for before, record in pairs:
        if before is None and isinstance(record, Campaign) and actor.user:
            member = Member(campaign=record, user=actor.user, role=Role.MANAGER)
            history.save_as(actor.user, member)
            actor.roles[record.pk] = Role.MANAGER


def _weather_changes(
    before: Record | None, protocol: Protocol
) -> list[tuple[MetReading | None, MetReading]]:
    """Pair each typed reading with the stored one in its slot. One taken off is kept, excluded."""
    stored = before.weather if isinstance(before, Protocol) else {}
    changes: list[tuple[MetReading | None, MetReading]] = []
    for slot, reading in protocol.weather.items():
        if (old := stored.get(slot)) is None:
            changes.append((None, reading))
        elif old.content() != reading.content():
            reading.pk, reading.created_at = old.pk, old.created_at
            reading.created_by_id, reading.upload_id = old.created_by_id, old.upload_id
            changes.append((old, reading))
    for slot in stored.keys() - protocol.weather.keys():
        removed = MetReading.objects.get(pk=stored[slot].pk)
        removed.protocol, removed.slot = None, ""
        removed.excluded, removed.exclusion_reason = True, f"Taken off {protocol}."
        changes.append((stored[slot], removed))
    return changes


def store(
    actor: Actor,
    pairs: Sequence[tuple[Record | None, Record]],
    reason: str,
    reasons: Mapping[object, str] | None = None,
) -> None:
    """Write checked (before, after) pairs of one kind with their history, and note the change.

    `reasons` has, by their ids, those of the edits whose reason is their own.
    """
    if not pairs:
        return
    model = type(pairs[0][1])
    created = [record for before, record in pairs if before is None]
    now = timezone.now()
    for record in created:
        if not record.is_moved:
            record.version, record.created_by, record.created_at = 1, actor.user, now
        if isinstance(record, Importable):
            record.upload_id = staging.current.get() or record.upload_id
    bulk.insert(created)
    history.note_creation(actor.user, model, created, reason)
    edited = []
    for before, record in pairs:
        if before is not None:
            record.version, record._state.adding = before.version + 1, False
            if reason == history.TYPING:
                history.forget_typing(actor.user, record)
            edited.append(record)
    worded = [(reasons or {}).get(record.pk, reason) for record in edited]
    if len(edited) > 1 and issubclass(model, CampaignRecord):
        history.save_all_as(actor.user, edited, worded)
    else:
        for record, why in zip(edited, worded, strict=True):
            history.save_as(actor.user, record, why)
    invalidation.touch((record, key) for before, record in pairs for key in record.touches(before))


@transaction.atomic
def _save_typed_reading(actor: Actor, reading: MetReading, reason: str) -> Saved[MetReading]:
    """Change weather that was typed with a protocol, as an edit of that protocol."""
    assert reading.protocol is not None
    actor.require_write(reading, None)
    model = registry.methods[reading.protocol.method].model
    protocol = locked_rows(model, [reading.protocol_id])[reading.protocol_id]
    before = MetReading.objects.get(pk=reading.pk)
    reading.tidy(Catalogue([before]))
    if before.content() == reading.content():
        return Saved(before, False, False, Evaluation())
    message = f"This follows {protocol}. Change it there."
    problems = _may_replace(before, reading, is_new=False) | {
        name: [message]
        for name in ("station", "date", "time")
        if reading.serializable_value(name) != before.serializable_value(name)
    }
    if problems or reading.is_empty:
        raise Invalid({0: problems or {"pressure": [f"To take it off {protocol}, edit that."]}})
    protocol.weather[reading.slot] = reading
    try:
        saved = save(actor, protocol, reason=reason)
    except Conflict as conflict:
        raise Conflict(f"It was typed with {protocol}. {conflict}", before) from None
    except Invalid as invalid:
        prefix = f"{reading.slot}."
        own = {name.removeprefix(prefix): texts for name, texts in invalid.problems.items()}
        raise Invalid({0: own}) from None
    return Saved(reading, False, True, saved.evaluation)
