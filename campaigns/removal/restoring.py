"""Bringing records back from the bin, with all that they name."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from campaigns.errors import Conflict
from campaigns.models import BinEntry, ImportState, Instrument, Measurement, Upload
from campaigns.removal import edits, generations, hiding, keys, uses
from campaigns.removal.act import Act
from campaigns.removal.keys import Key
from campaigns.removal.outcome import listed

TWICE = "Its readings have been imported again. Undo that import first."


def _read_again(upload: Upload) -> bool:
    twins = Upload.objects.filter(
        campaign=upload.campaign_id, state=ImportState.STORED, file__sha256=upload.file.sha256
    )
    sheet = upload.answers.get("sheet")
    return any(twin.answers.get("sheet") == sheet for twin in twins.defer("report", "edits"))


def _keep_doubles(act: Act, wanted: Collection[Key]) -> None:
    undone = Upload.objects.filter(campaign=act.campaign, state=ImportState.UNDONE)
    twice = [upload.pk for upload in undone.defer("report", "edits") if _read_again(upload)]
    for model, ids in keys.by_kind(wanted).items():
        if issubclass(model, Measurement):
            for pk, twin in generations.imported_again(model, ids):
                act.outcome.keep((model, pk), TWICE, (model, twin))
            for (pk,) in keys.values(model, ids, upload__in=twice):
                act.outcome.keep((model, pk), TWICE)


def successor_of(record: Any) -> Any:
    """Return the station into which one was merged, however many merges have followed."""
    while record.bin_entry and record.bin_entry.kind == BinEntry.Kind.MERGE:
        into = record.bin_entry.successors.get(str(record.pk))
        record = type(record)._base_manager.get(pk=into, campaign=record.campaign_id)
    return record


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
            f"{outcome.kept[keys.key_of(record)][0]} Take that merge back first."
        )
    if plan.namesakes and plan.coming:
        codes = listed([record.code for record in keys.load(plan.namesakes)])
        outcome.tell(f"These codes were given again, and today's records stand for them: {codes}.")
    elif plan.namesakes:
        for key, owner in plan.namesakes.items():
            outcome.keep(key, "Another record has its code now. Rename or remove that.", owner)
