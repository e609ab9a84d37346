"""Bringing records back from the bin, with all that they name."""

from collections.abc import Collection, Iterator
from typing import Any
from uuid import UUID

from django.utils import timezone

from campaigns.errors import Conflict
from campaigns.models import BinEntry, ImportState, Instrument, Measurement, Station, Upload
from campaigns.models.bin import later
from campaigns.models.files import CARRIED_OUT
from campaigns.removal import edits, hiding, keys, uses
from campaigns.removal.act import Act
from campaigns.removal.keys import Key, Kind
from campaigns.removal.outcome import listed

TWICE = "Its readings have been imported again. Undo that import first."


def _imported_again(model: Kind, ids: Collection[UUID]) -> Iterator[tuple[UUID, UUID]]:
    """Return those whose readings are stored outside the bin, each with the id that they have."""
    imported = [pk for (pk,) in keys.values(model, ids, upload__isnull=False)]
    for step in (1, -1):
        origins = {pk: pk for pk in imported}
        while origins:
            beside, origins = {later(pk, step): own for pk, own in origins.items()}, {}
            for pk, entry in keys.values(model, beside, "bin_entry", upload__isnull=False):
                if entry:
                    origins[pk] = beside[pk]
                else:
                    yield beside[pk], pk


def _stored_versions(campaign: UUID | None) -> set[UUID]:
    """Return the stored imports, and all that are tied to one by replacing each other."""
    uploads = Upload.objects.filter(campaign=campaign, state__in=CARRIED_OUT)
    found = set(uploads.filter(state=ImportState.STORED).values_list("pk", flat=True))
    ties = [set(pair) for pair in uploads.exclude(replaces=None).values_list("pk", "replaces")]
    while more := {pk for tie in ties if tie & found for pk in tie} - found:
        found |= more
    return found


def _keep_doubles(act: Act, wanted: Collection[Key]) -> None:
    undone = Upload.objects.filter(campaign=act.campaign, state=ImportState.UNDONE)
    versions = _stored_versions(act.campaign)
    twice = [u.pk for u in undone.defer("report", "edits") if u.pk in versions or u.stored_twins()]
    for model, ids in keys.by_kind(wanted).items():
        if issubclass(model, Measurement):
            for pk, twin in _imported_again(model, ids):
                act.outcome.keep((model, pk), TWICE, (model, twin))
            for (pk,) in keys.values(model, ids, upload__in=twice):
                act.outcome.keep((model, pk), TWICE)


def successor_of(record: Any) -> Any:
    """Return the station into which one was merged, however many merges have followed."""
    while record.bin_entry and record.bin_entry.kind == BinEntry.Kind.MERGE:
        into = record.bin_entry.successors.get(str(record.pk))
        record = type(record)._base_manager.get(pk=into, campaign=record.campaign_id)
    return record


def merged_codes(campaign: UUID) -> dict[str, str]:
    """Return by the code of each merged station that of the one which stands for it."""
    merged = Station._base_manager.filter(campaign=campaign, bin_entry__kind=BinEntry.Kind.MERGE)
    found = {old.code: successor_of(old) for old in merged.order_by("bin_entry__created_at")}
    for code in Station.objects.filter(campaign=campaign, code__in=found).values_list(
        "code", flat=True
    ):
        del found[code]
    return {code: new.code for code, new in found.items() if not new.bin_entry_id}


class _Return:
    """Gathers what has to come back, and what stands for those that cannot."""

    def __init__(self, act: Act) -> None:
        self.act = act
        self.coming: dict[Key, None] = {}
        self.successors: dict[UUID, UUID] = {}
        self.namesakes: dict[Key, Key] = {}
        self._names: dict[Any, dict[tuple[Any, ...], UUID]] = {}

    def _owner_of_name(self, record: Any) -> UUID:
        model = type(record)
        if model not in self._names:
            own = {} if model is Instrument else {"campaign": record.campaign_id}
            rows = model._base_manager.filter(bin_entry=None, **own)
            self._names[model] = {r[1:]: r[0] for r in rows.values_list("pk", *model.natural_key)}
        name = tuple(map(record.serializable_value, model.natural_key))
        return self._names[model].setdefault(name, record.pk)

    def add(self, wanted: Collection[Key], asked_for: bool) -> list[Key]:
        """Take in records that are in the bin, and return those of them that come back."""
        fresh = [key for key in wanted if not key[0].natural_key]
        for record in keys.load(key for key in wanted if key[0].natural_key):
            final = record if asked_for else successor_of(record)
            owner = self._owner_of_name(final) if final.bin_entry_id else final.pk
            if owner != record.pk:
                self.successors[record.pk] = owner
            if owner != final.pk:
                self.namesakes[keys.key_of(record)] = type(record), owner
            elif final.bin_entry_id:
                fresh.append(keys.key_of(final))
        fresh = [key for key in fresh if key not in self.coming]
        self.coming |= dict.fromkeys(fresh)
        return fresh

    def binned(self, named: Collection[Key]) -> list[Key]:
        found = []
        for model, ids in keys.by_kind(named).items():
            for pk, kind in keys.values(model, ids, "bin_entry__kind", bin_entry__isnull=False):
                if (model, pk) in self.coming or pk in self.successors:
                    continue
                if kind == BinEntry.Kind.MOVE or (model, pk) in self.act.outcome.kept:
                    (record,) = keys.load([(model, pk)])
                    raise Conflict(f"It needs {record}. First take back: {record.bin_entry}.")
                found.append((model, pk))
        return found


def bring_back(act: Act, wanted: Collection[Key]) -> None:
    """Where a station's or an instrument's code was given away, its new owner stands for it."""
    _keep_doubles(act, wanted)
    outcome, plan = act.outcome, _Return(act)
    fresh = plan.add([key for key in wanted if key not in outcome.kept], asked_for=True)
    links: list[tuple[Key, Key]] = []
    while fresh:
        links += (found := list(uses.named_by(fresh)))
        fresh = plan.add(plan.binned({named for _, named in found}), asked_for=False)
    hiding.show(act, plan.coming)
    outcome.count("restored", plan.coming)
    renaming = {key for key, (_, pk) in links if pk in plan.successors}
    act.edit(edits.repointed(renaming, plan.successors))
    for record in keys.load(renaming & outcome.kept.keys()):
        raise Conflict(
            f"{record} names a record that was merged or replaced since. "
            f"{outcome.kept[keys.key_of(record)][0]} Take that merge back first, or "
            "tick the other rows and restore those."
        )
    if plan.namesakes and plan.coming:
        codes = listed([record.code for record in keys.load(plan.namesakes)])
        outcome.tell(f"These codes were given again, and today's records stand for them: {codes}.")
    elif plan.namesakes:
        for key, owner in plan.namesakes.items():
            outcome.keep(key, "Another record has its code now. Rename or remove that.", owner)


def take_back(act: Act, entry: BinEntry, only: Collection[Key] = ()) -> None:
    """Restore an entry's records, or `only` those, and give edited ones what they had before."""
    act.outcome.entry, held = entry, keys.held_by(entry)
    bring_back(act, only or held)
    if act.outcome.kept and entry.kind == BinEntry.Kind.MERGE:
        return
    if not only:
        act.revert(entry.edits)
    if not act.outcome.kept and (not only or not (entry.edits or keys.held_by(entry))):
        entry.taken_back_at, entry.taken_back_by = timezone.now(), act.actor.user
        entry.save(update_fields=["taken_back_at", "taken_back_by"])
    if entry.upload and (entry.taken_back_at or (act.outcome.counts.get("restored") and not only)):
        Upload.objects.filter(pk=entry.upload.pk).update(state=ImportState.STORED)
