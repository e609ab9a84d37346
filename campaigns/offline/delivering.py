"""Storing what a form sends, once, however often and in whatever order it arrives.

Each state of a form has a random token. A device that got no answer cannot know whether its state
was stored, so it names those tokens as `earlier` when it sends a later one. Their receipts tell
the crew's own edits from those of somebody else.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max

from campaigns.errors import Conflict, Invalid
from campaigns.evaluation import Evaluation
from campaigns.forms.base import RecordForm
from campaigns.forms.grids import BoundGrid
from campaigns.models import Campaign, CampaignRecord, Protocol, Receipt, Role
from campaigns.records import history, review
from campaigns.records.permissions import Actor
from campaigns.records.save import save, try_out
from campaigns.registry import Resource

CHECK, DRAFT, SAVE, SUBMIT = STEPS = ("check", "draft", "save", "submit")


@dataclass(frozen=True)
class Parcel:
    """One state of a form. `version` is the one that it was opened on, and 0 for a new record."""

    id: UUID
    version: int
    texts: Mapping[str, str]
    step: str
    token: UUID
    earlier: Sequence[UUID] = ()
    # The name of whoever typed it, if it came to the sender in a file.
    typist: str = ""


@dataclass
class Delivered:
    record: CampaignRecord
    version: int | None
    # Only if it was checked just now.
    evaluation: Evaluation | None = None
    hindrances: list[str] = field(default_factory=list)


class Clash(Exception):
    """Somebody else has changed the record, or it is locked."""

    def __init__(self, stored: CampaignRecord, typed: CampaignRecord) -> None:
        self.locked = isinstance(stored, Protocol) and stored.locked
        super().__init__(
            "It is approved and locked. A reviewer can reopen it."
            if self.locked
            else "It was changed elsewhere meanwhile."
        )
        self.stored, self.differences = stored, history.differences(stored, typed)


def _cells(grids: Iterable[BoundGrid]) -> Iterator[str]:
    for row in (row for grid in grids for row in grid.rows):
        yield from (cell.path for cell in row.cells)
        yield from _cells(row.grids)


def _unplaced(form: RecordForm, texts: Mapping[str, str]) -> list[str]:
    """Name what was typed into a form of another version, and would be dropped by this one."""
    known = {*form.fields, *_cells(form.grids.values())}
    return [
        f"“{text}” was typed as {name}, which this form no longer has. "
        "Enter it where it now belongs, and save again."
        for name, text in texts.items()
        if text.strip() and name not in known
    ]


def _typed(
    actor: Actor, resource: Resource, campaign: Campaign, parcel: Parcel, version: int
) -> CampaignRecord:
    stored = resource.model.objects.filter(campaign=campaign, pk=parcel.id).first()
    record = stored or resource.model(campaign=campaign)
    names = {"id": str(parcel.id), "version": str(version)}
    form = resource.form(actor, record, {**parcel.texts, **names})
    if unplaced := _unplaced(form, parcel.texts):
        raise Invalid({0: {"": unplaced}})
    if not form.is_valid():
        raise Invalid({0: form.problems})
    form.typed_record()
    return record


def preview(actor: Actor, resource: Resource, campaign: Campaign, parcel: Parcel) -> Delivered:
    """Run the checks and the core, and store nothing."""
    actor.require(Role.OBSERVER, campaign.pk)
    record = _typed(actor, resource, campaign, parcel, parcel.version)
    return Delivered(record, None, try_out(actor, record))


def _save(actor: Actor, record: CampaignRecord, parcel: Parcel) -> Delivered:
    reason = history.TYPING if parcel.step == DRAFT else ""
    if parcel.typist:
        reason = f"From the outbox file of {parcel.typist}"
        typist = User.objects.filter(username=parcel.typist).first()
        if typist and isinstance(record, Protocol) and typist.pk not in record.authors:
            record.authors = [*record.authors, typist.pk]
    try:
        saved = save(actor, record, reason=reason)
    except Conflict as conflict:
        stored = conflict.stored
        if isinstance(stored, type(record)) and stored.campaign_id == record.campaign_id:
            raise Clash(stored, record) from None
        raise Invalid.of("", str(conflict)) from None
    return Delivered(
        saved.record, saved.record.version, saved.evaluation if saved.changed else None
    )


def _submit(actor: Actor, delivered: Delivered) -> None:
    """A protocol that cannot be submitted yet is stored all the same."""
    record = delivered.record
    if isinstance(record, Protocol) and review.SUBMIT in review.available(actor, record):
        outcome = review.review_all(actor, review.SUBMIT, type(record), [review.Seen(record.pk)])
        delivered.hindrances = [f"Could not submit {record}. {why}" for _, why in outcome.refused]
        delivered.version = (outcome.done or [record])[0].version


@transaction.atomic
def deliver(actor: Actor, resource: Resource, campaign: Campaign, parcel: Parcel) -> Delivered:
    """Store a parcel, or raise Forbidden, Invalid or Clash and store nothing."""
    actor.require(Role.OBSERVER, campaign.pk)
    about: dict[str, Any] = {"campaign": campaign, "record": parcel.id}
    # This waits for an earlier state that is being stored just now, and voids any still on its way.
    earlier = [token for token in parcel.earlier if token != parcel.token]
    Receipt.objects.bulk_create([Receipt(token=t, **about) for t in earlier], ignore_conflicts=True)
    receipt, is_new = Receipt.objects.get_or_create(token=parcel.token, **about)
    stored = resource.model.objects.filter(campaign=campaign, pk=parcel.id)
    if not is_new and (record := stored.first()):
        return Delivered(record, receipt.version)
    own = Receipt.objects.filter(token__in=earlier, **about).aggregate(last=Max("version"))["last"]
    typed = _typed(actor, resource, campaign, parcel, max(own or 0, parcel.version))
    delivered = _save(actor, typed, parcel)
    if parcel.step == SUBMIT:
        _submit(actor, delivered)
    receipt.version = delivered.version
    receipt.save(update_fields=["version"])
    return delivered
