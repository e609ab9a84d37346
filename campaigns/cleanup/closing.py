"""Closing, reopening and removing a campaign, and retiring an instrument."""

import copy
from collections.abc import Iterable

from django.db import transaction

from campaigns import registry
from campaigns.errors import Conflict
from campaigns.models import (
    Campaign,
    CampaignState,
    CertifiedLength,
    ImportState,
    Instrument,
    Result,
    Role,
    Station,
    Upload,
)
from campaigns.records import locks
from campaigns.records.permissions import Actor
from campaigns.records.save import locked_rows, store
from campaigns.removal import keys, uses
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Some

WITH_CAMPAIGN = "Retired with its campaign"
DONE = {CampaignState.CLOSED: "Closed", CampaignState.REMOVED: "Removed"}


def _set_retired(actor: Actor, instrument: Instrument, retired: bool, reason: str) -> Instrument:
    stored = locked_rows(Instrument, [instrument.pk])[instrument.pk]
    if stored.retired != retired:
        before, stored.retired = copy.copy(stored), retired
        store(actor, [(before, stored)], reason)
    return stored


@transaction.atomic
def retire(actor: Actor, instrument: Instrument, retired: bool = True) -> Instrument:
    """Take an instrument off the pickers, or put it back. Its records and results stay."""
    actor.require_write(instrument, instrument)
    return _set_retired(actor, instrument, retired, "Retired" if retired else "In use again")


def _outside(campaign: Campaign, users: Iterable[Key]) -> list[Key]:
    return [
        (model, pk)
        for model, ids in keys.by_kind(users).items()
        for pk, own in keys.values(model, ids, "campaign")
        if own != campaign.pk
    ]


def hindrance(actor: Actor, campaign: Campaign) -> str:
    """Say what keeps a campaign from being removed, if anything does."""
    results = Result.objects.filter(campaign=campaign).exclude(approved=None)
    approved = [(registry.methods[m].model, pk) for pk, m in results.values_list("pk", "method")]
    if approved:
        named = Some.of(actor, approved)
        return f"It has approved results: {named}. Close it, or have a reviewer reopen those."
    lengths = CertifiedLength.objects.filter(result__campaign=campaign).values_list("pk", flat=True)
    citing = _outside(campaign, (key for key, _ in uses.naming(CertifiedLength, lengths, None)))
    adopting = Station.objects.filter(adoptions__icontains=str(campaign.pk)).exclude(
        campaign__state=CampaignState.REMOVED
    )
    citing += [(Station, station.pk) for station in adopting.exclude(campaign=campaign).only("pk")]
    if citing:
        named = Some.of(actor, citing)
        return f"Its lengths or coordinates are cited by: {named}. Close it instead."
    return ""


def _retire_kept(actor: Actor, campaign: Campaign) -> None:
    for instrument in Instrument.objects.filter(keeper=campaign):
        users = (key for key, _ in uses.naming(Instrument, [instrument.pk], None))
        if not _outside(campaign, users):
            _set_retired(actor, instrument, True, WITH_CAMPAIGN)


def _reinstate_kept(actor: Actor, campaign: Campaign) -> None:
    for instrument in Instrument.objects.filter(keeper=campaign, retired=True):
        last = Instrument.history.filter(id=instrument.pk).order_by("-history_id").first()
        if last.history_change_reason == WITH_CAMPAIGN:
            _set_retired(actor, instrument, False, "Restored with its campaign")


@transaction.atomic
def set_state(
    actor: Actor, campaign: Campaign, state: CampaignState, comment: str = ""
) -> Campaign:
    actor.require_held(Role.MANAGER, campaign.pk)
    locks.while_removing(campaign.pk)
    stored = locked_rows(Campaign, [campaign.pk])[campaign.pk]
    if stored.state == state:
        return stored
    if upload := Upload.objects.filter(campaign=stored, state=ImportState.STORING).first():
        raise Conflict(f"The file {upload} is being stored. Try again when it is.")
    if state == CampaignState.REMOVED:
        if why := hindrance(actor, stored):
            raise Conflict(why)
        _retire_kept(actor, stored)
    done = DONE.get(state, "Reopened")
    if stored.state == CampaignState.REMOVED:
        _reinstate_kept(actor, stored)
        done = "Restored"
    before, stored.state = copy.copy(stored), state
    store(actor, [(before, stored)], f"{done}: {comment}" if comment else done)
    return stored
