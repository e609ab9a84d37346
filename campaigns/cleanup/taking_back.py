"""Taking back what an entry of the bin has done, or restoring single records of it."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from campaigns.errors import Conflict, Forbidden
from campaigns.importing import replacing
from campaigns.importing.undoing import has_gained
from campaigns.models import BinEntry, Campaign, ImportState, MetReading, Role, Upload, field_paths
from campaigns.removal import hiding, keys, removing, restoring
from campaigns.removal.act import Act, Order
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome

# These hold their records apart from one another, so that single ones can come back.
DIVISIBLE = (BinEntry.Kind.REMOVAL, BinEntry.Kind.IMPORT)


def _typed_weather(record: Any) -> dict[str, list[Any]]:
    typed = getattr(record, "weather", {}).items()
    return {slot: [field_paths.read(r, name) for name in MetReading.TYPED] for slot, r in typed}


def _is_edited(twin: Any, original: Any, move: BinEntry) -> bool:
    history = type(twin).history.filter(id=twin.pk).order_by("-history_id")
    arrived = history.filter(history_date__gte=move.created_at).last() or twin
    fields = (field.attname for field in twin.content_fields())
    return _typed_weather(twin) != _typed_weather(original) or any(
        getattr(arrived, name) != getattr(twin, name) for name in fields
    )


def _remove_copies(there: Act, move: BinEntry) -> None:
    """Remove the stations, and the like, that a move has copied, unless they serve there now."""
    ids = list(map(UUID, move.successors.values()))
    named = (model for model in keys.kinds().values() if "campaign" in model.natural_key)
    copies = keys.load(keys.where(there.campaign, named, pk__in=ids))
    there.outcome = Outcome()
    if going := removing.sift(there, (keys.key_of(c) for c in copies if not has_gained(c))):
        there.name(f"Removed {removing.described(going)}, after a move was taken back")
        hiding.hide(there, going)


def _fetch_back(act: Act, entry: BinEntry, held: Collection[Key]) -> None:
    """Put in the other campaign's bin what a move has brought there, if that is here at all."""
    assert entry.moved_to
    if (target := Campaign.objects.filter(pk=entry.moved_to).first()) is None:
        return
    if not act.actor.has(Role.OBSERVER, target.pk):
        raise Forbidden(
            "This takes the role of observer in the other campaign, which must be open."
        )
    there, versions = act.within(target, BinEntry.Kind.MOVE), {}
    for record in keys.load(held):
        versions[type(record), UUID(entry.successors[str(record.pk)])] = record
    twins = [twin for twin in keys.load(versions) if twin.campaign_id == target.pk]
    for twin in twins:
        # Restored there later, it would be in both campaigns.
        if twin.bin_entry_id:
            raise Conflict(f"{twin} has left “{target}”. First take back there: {twin.bin_entry}.")
        if _is_edited(twin, versions[keys.key_of(twin)], entry):
            raise Conflict(f"{twin} has been edited there. Move it back from “{target}”.")
    going = removing.sift(there, map(keys.key_of, twins))
    if act.outcome.kept:
        raise Conflict(f"It cannot leave “{target}”. {act.outcome.why_left(act.actor)}")
    there.name(f"Moved back to the campaign “{entry.campaign}”")
    there.entry.moved_to = entry.campaign_id
    there.entry.successors = {str(pk): str(record.pk) for (_, pk), record in versions.items()}
    hiding.hide(there, going)
    _remove_copies(act.within(target, BinEntry.Kind.REMOVAL), entry)
    for upload in Upload.objects.filter(pk__in={twin.upload_id for twin in twins}):
        if upload.report.get("moved") and not keys.where(target.pk, upload=upload, bin_entry=None):
            Upload.objects.filter(pk=upload.pk).update(state=ImportState.UNDONE)
    act.outcome.tell(f"It leaves the campaign “{target}”.")


def _require_rights(order: Order, entry: BinEntry, held: Collection[Key]) -> None:
    if entry.campaign_id is None:
        for instrument in keys.load(held):
            order.actor.require_write(instrument, instrument)
    else:
        order.actor.require(Role.OBSERVER, entry.campaign_id)


def take_back(order: Order, entry: BinEntry, only: Collection[Key] = ()) -> Outcome:
    """Restore its records, or `only` those, and give edited ones what they had before."""
    act = Act(order, entry.campaign_id, entry.kind)
    act.name("Restored" if only or entry.kind == BinEntry.Kind.REMOVAL else f"Taken back: {entry}")

    def work() -> None:
        stored = BinEntry.objects.get(pk=entry.pk)
        held = keys.held_by(stored)
        chosen = list(set(held) & set(only))
        _require_rights(order, stored, chosen or held)
        if only and stored.kind not in DIVISIBLE:
            raise Conflict("A merge or a move is taken back as a whole.")
        if (only and not chosen) or (stored.taken_back_at and not only):
            raise Conflict("That has been taken back already.")
        if stored.kind == BinEntry.Kind.MOVE:
            _fetch_back(act, stored, held)
        if stored.upload and not only:
            replacing.make_way(act, stored.upload)
        restoring.take_back(act, stored, chosen)
        if stored.kind == BinEntry.Kind.MOVE and act.outcome.kept:
            raise Conflict(f"Not all of it can come back. {act.outcome.why_left(act.actor)}")

    return act.run(work)
