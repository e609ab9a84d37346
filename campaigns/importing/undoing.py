"""Undoing an import: what it made goes to the bin, and what it changed is put back."""

from collections.abc import Collection

from campaigns.errors import Conflict
from campaigns.models import (
    BinEntry,
    Calibration,
    Importable,
    ImportState,
    Instrument,
    Measurement,
    Role,
    Upload,
)
from campaigns.models.files import CARRIED_OUT
from campaigns.removal import edits, keys, removing, uses
from campaigns.removal.act import EDITED, Act, Order
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome

# How the titles in the bin start, and so the reasons in the history.
UNDID, REPLACED = "Undid the import of", "Replaced the import of"


def made_by(upload: Upload) -> list[Key]:
    """Return what it has brought and is outside the bin."""
    return keys.where(upload.campaign_id, upload=upload, bin_entry=None)


def naming_it(upload: Upload) -> set[Key]:
    return {key for key, _ in uses.naming(Upload, [upload.pk], upload.campaign_id)}


def _keep_reworked(act: Act, made: Collection[Key]) -> None:
    """A station or an instrument that has gained from other work is not the import's alone."""
    for model, ids in keys.by_kind(made).items():
        if issubclass(model, Measurement):
            continue
        for record in keys.load((model, pk) for (pk,) in keys.values(model, ids, version__gt=1)):
            if has_gained(record):
                act.outcome.keep(keys.key_of(record), f"{EDITED} Remove it in its list.")
        for some in keys.rows(Calibration, ids if model is Instrument else (), "instrument"):
            for pk in some.values_list("instrument", flat=True):
                act.outcome.keep((model, pk), "It has been calibrated since.")


def _keep_corrected(act: Act, upload: Upload, made: Collection[Key]) -> None:
    """A reading that a later file has corrected is that file's too."""
    later = Upload.objects.filter(campaign=upload.campaign_id, created_at__gt=upload.created_at)
    own = {key for key in made if issubclass(key[0], Measurement)}
    for other in later.filter(state=ImportState.STORED).defer("report"):
        for key in own.intersection(map(edits.key_of, other.edits)):
            act.outcome.keep(key, f"The import of {other} has corrected it. Undo that first.")


def has_gained(record: Importable) -> bool:
    """Return whether it is other than it was made."""
    if record.version == 1:
        return False
    first = type(record).history.filter(id=record.pk).order_by("history_id").first()
    names = (field.attname for field in record.content_fields())
    return any(getattr(first, name) != getattr(record, name) for name in names) or any(
        reading.version > 1 for reading in getattr(record, "weather", {}).values()
    )


def take_out(act: Act, upload: Upload) -> None:
    """Undo it as far as may be. A network of nothing but this file goes with it."""
    made, own_edits = made_by(upload), upload.edits * (upload.state == ImportState.STORED)
    edited = {edits.key_of(edit) for edit in own_edits}
    for key, approved in uses.approved_dependents(edited):
        act.outcome.keep(key, removing.DEPENDED_ON, approved)
    naming = keys.load(naming_it(upload))
    made += [keys.key_of(record) for record in naming if record.is_only_about(upload.pk)]
    # First the edits, as a corrected row may have come to name a station of this file.
    act.revert([edit for edit in own_edits if edits.key_of(edit) not in act.outcome.kept])
    _keep_reworked(act, made)
    _keep_corrected(act, upload, made)
    act.entry.upload = upload
    removing.put_in_bin(act, removing.sift(act, made))
    if not any(issubclass(model, Measurement) for model, _ in made_by(upload)):
        upload.state = ImportState.UNDONE
        upload.save(update_fields=["state"])


def undo(order: Order, upload: Upload) -> Outcome:
    order.actor.require(Role.OBSERVER, upload.campaign_id)
    act = Act(order, upload.campaign_id, BinEntry.Kind.IMPORT)
    act.name(f"{UNDID} {upload}")

    def work() -> None:
        stored = Upload.objects.get(pk=upload.pk)
        if stored.state not in CARRIED_OUT:
            raise Conflict("Nothing of this file is stored.")
        take_out(act, stored)

    return act.run(work)
