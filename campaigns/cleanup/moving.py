"""Moving protocols and met readings to another campaign.

They arrive there under new ids, with their history, photos and file. The originals go to the bin
with their reductions, which name this campaign's stations and settings.
"""

import copy
import uuid
from collections import Counter
from collections.abc import Collection, Iterable
from typing import Any
from uuid import UUID

from campaigns import registry
from campaigns.errors import Conflict, Invalid
from campaigns.evaluation import Evaluation
from campaigns.importing.points import SAME_DERIVED_M, lie_apart
from campaigns.models import (
    BinEntry,
    Campaign,
    CampaignRecord,
    ImportState,
    Measurement,
    MetReading,
    Photo,
    Protocol,
    Result,
    Role,
    State,
    Station,
    Upload,
)
from campaigns.models.base import target_of
from campaigns.models.bulk import among, batches
from campaigns.models.station import POSITION
from campaigns.records.save import save_all
from campaigns.removal import edits, hiding, keys, removing, uses
from campaigns.removal.act import UNSUBMITTED, Act, Order, refuse_many
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome, listed

NEEDS = "It names a protocol that has to stay."


def _with_named(chosen: Iterable[Key]) -> set[Key]:
    found = fresh = set(chosen)
    while fresh := {k for _, k in uses.named_by(fresh) if issubclass(k[0], Protocol)} - found:
        found = found | fresh
    return found


def _going(act: Act, chosen: Collection[Key]) -> list[Key]:
    """A protocol takes along those that it names, such as its sounding, or stays with them."""
    going = removing.sift(act, _with_named(chosen))
    while bound := [
        (key, named)
        for key, named in uses.named_by(going)
        if issubclass(named[0], Protocol) and named in act.outcome.kept
    ]:
        for key, named in bound:
            act.outcome.keep(key, NEEDS, named)
        going = removing.sift(act, going)
    return going


class _Move:
    def __init__(self, act: Act, source: Campaign, target: Campaign) -> None:
        self.act, self.source, self.target = act, source, target
        self.reason = f"Moved from the campaign “{source}”"
        # By each id here, that which stands for it there.
        self.ids: dict[UUID, UUID] = {source.pk: target.pk}
        self.copies: dict[UUID, Any] = {}

    def _copy(self, record: Any) -> Any:
        twin = copy.deepcopy(record)
        twin.pk = self.ids[record.pk] = uuid.uuid4()
        twin._state.adding, twin._state.fields_cache = True, {}
        twin.upload_id = self.ids.get(record.upload_id)
        return twin

    def _place(self, station: Station) -> None:
        """Coordinates hold only in their system, and two local systems need not be the same."""
        source, target = self.source, self.target
        station.adoptions = []
        if station.height_m is not None and source.height_kind != target.height_kind:
            station.height_kind = station.height_kind or source.height_kind
        if source.coordinate_system != target.coordinate_system and station.has(POSITION):
            vars(station).update(dict.fromkeys(POSITION))
            self.act.outcome.tell(
                "The coordinate systems differ, so positions are not taken along."
            )
        elif not target.coordinate_system and self.has_places and station.has(POSITION):
            station.provisional = True
            self.act.outcome.tell("Local coordinates are taken along as provisional.")

    def find_stations(self, going: Collection[Key]) -> None:
        """Find by their codes the stations, and the like, that the records name, or copy them."""
        there = Station.objects.filter(campaign=self.target)
        self.has_places = there.exclude(east_m=None).exists()
        added, apart, fresh = [], [], going
        while named := {
            key
            for _, key in uses.named_by(fresh)
            if "campaign" in key[0].natural_key and key[1] not in self.ids
        }:
            fresh = []
            for record in keys.load(named):
                twin = type(record).objects.filter(campaign=self.target, code=record.code).first()
                if twin is None:
                    twin = self.copies[record.pk] = self._copy(record)
                    twin.upload_id = None
                    fresh.append(keys.key_of(record))
                    added.append(record.code)
                    if isinstance(twin, Station):
                        self._place(twin)
                    self._cut_loose(twin)
                elif not isinstance(record, Station):
                    self._require_alike(record, twin)
                elif self.source.coordinate_system == self.target.coordinate_system:
                    apart += [record.code] * lie_apart(record, twin, Station.AXES, SAME_DERIVED_M)
                self.ids[record.pk] = twin.pk
        if added:
            self.act.outcome.tell(f"“{self.target}” lacks these, and gets a copy: {listed(added)}.")
        if apart:
            self.act.outcome.tell(
                f"These stations have other coordinates there: {listed(apart)}. If they are other "
                "points, rename them first."
            )

    @staticmethod
    def _links(record: CampaignRecord) -> list[Any]:
        targets = ((field, target_of(field)) for field in record.content_fields())
        return [field for field, target in targets if target and issubclass(target, Protocol)]

    def _cut_loose(self, record: CampaignRecord) -> None:
        for field in self._links(record):
            setattr(record, field.attname, None)

    def _require_alike(self, record: Any, twin: CampaignRecord) -> None:
        ours, theirs = record.content(), twin.content()
        free = {"campaign", "note", *(field.name for field in self._links(record))}
        if any(ours[name] != theirs.get(name) for name in ours.keys() - free):
            name = f"{record._meta.verbose_name} “{record.code}”"
            raise Conflict(f"“{self.target}” has another {name}. Rename one of the two first.")

    def copy_imports(self, records: Collection[Any]) -> None:
        named = {pk for record in records for model, pk in record.references() if model is Upload}
        for upload in Upload.objects.filter(pk__in={r.upload_id for r in records} - {None} | named):
            self.ids[upload.pk] = pk = uuid.uuid5(self.target.pk, str(upload.pk))
            twin = Upload.objects.filter(pk=pk).first() or Upload(
                pk=pk,
                campaign=self.target,
                file=upload.file.copy_for(self.target.pk),
                user_id=upload.user_id,
                answers=upload.answers,
                created_at=upload.created_at,
                progress_percent=100,
            )
            own = (keys.slug_of(type(r)) for r in records if r.upload_id == upload.pk)
            held = (
                keys.slug_of(model)
                for model, _ in keys.where(twin.campaign_id, upload=pk, bin_entry=None)
            )
            counts = dict.fromkeys(("changed", "known", "refused", "warned"), 0)
            twin.report = upload.report | counts | {"rows": [], "notices": [f"{self.reason}."]}
            twin.report |= {"new": dict(Counter([*own, *held])), "moved": True}
            twin.state = ImportState.STORED
            twin.save()
            for other in twin.stored_twins():
                self.act.outcome.tell(
                    f"“{self.target}” has imported the same file, as {other}. Its readings may "
                    "then be there twice: if so, remove them here, and do not move them."
                )

    def copy_measurements(self, records: Collection[Measurement]) -> None:
        for record in records:
            twin = self.copies[record.pk] = self._copy(record)
            if isinstance(record, Protocol):
                twin.weather = {slot: self._copy(typed) for slot, typed in record.weather.items()}
                if record.state == State.SUBMITTED:
                    self.act.outcome.tell(UNSUBMITTED)
                    twin.state = State.DRAFT
            for part in (twin, *getattr(twin, "weather", {}).values()):
                part.is_moved, part.version = True, part.version + 1

    def copy_history(self, model: Any, ids: Collection[UUID]) -> None:
        """A station that only an earlier state has named is left out of that."""
        own = (f for f in model._meta.fields if f.related_model in (Result, Campaign))
        records = (f for f in model.content_fields() if hasattr(f.related_model, "campaign"))
        names = ["id", *(field.attname for field in (*own, *records))]
        for some in batches(list(ids)):
            entries = list(model.history.filter(among("id", some)).order_by("history_id"))
            for entry in entries:
                mapped = {name: self.ids.get(getattr(entry, name)) for name in names}
                edits.repoint(entry, self.ids, model)
                vars(entry).update(mapped, history_id=None)
            model.history.model.objects.bulk_create(entries)

    def store(self) -> dict[UUID, Evaluation]:
        """Save each copy after those that it names, and return its evaluation by its old id."""
        waiting, found = {twin.pk: (pk, twin) for pk, twin in self.copies.items()}, {}
        for _, twin in waiting.values():
            edits.repoint(twin, self.ids)
        while waiting:
            ready = [
                pair
                for pair in waiting.values()
                if not any(pk in waiting for _, pk in pair[1].references())
            ]
            for some in batches([pair for pair in ready if type(pair[1]) is type(ready[0][1])]):
                try:
                    saved = save_all(self.act.actor, [t for _, t in some], reason=self.reason)
                except Invalid as invalid:
                    twin = some[next(iter(invalid.rows))][1]
                    old = type(twin).objects.get(pk=some[next(iter(invalid.rows))][0])
                    raise Conflict(f"“{self.target}” would refuse {old}. {invalid}") from None
                for (pk, twin), item in zip(some, saved, strict=True):
                    found[pk] = item.evaluation
                    del waiting[twin.pk]
        return found

    def copy_photos(self, ids: Collection[UUID]) -> None:
        for photo in (photo for some in keys.rows(Photo, ids, "protocol") for photo in some):
            Photo.objects.create(
                campaign=self.target,
                protocol_id=self.ids[photo.protocol_id],
                file=photo.file.copy_for(self.target.pk),
                media_type=photo.media_type,
            )


def _tell_of_results(act: Act, records: Iterable[Any], found: dict[UUID, Evaluation]) -> None:
    protocols = {r.pk: r for r in records if isinstance(r, Protocol) and found[r.pk].steps}
    other = []
    for pk, values in keys.values(Result, protocols, "latest__values", latest__isnull=False):
        figures = registry.method_of(type(protocols[pk])).figures
        if any(values.get(figure.key) != found[pk].values.get(figure.key) for figure in figures):
            other.append(str(protocols[pk]))
    if other:
        act.outcome.tell(
            "These get another result there, from that campaign's settings, stations and met log: "
            f"{listed(other)}. The met log moves from its own list."
        )


def move(order: Order, source: Campaign, chosen: Collection[Key], target: Campaign) -> Outcome:
    for campaign in (source, target):
        order.actor.require(Role.OBSERVER, campaign.pk)
    if source.pk == target.pk:
        raise Invalid.of("to", "Choose another campaign.")
    refuse_many(chosen, "Move them in parts, or undo their import and send the file there.")
    act = Act(order, source.pk, BinEntry.Kind.MOVE)
    act.name(f"Moved to the campaign “{target}”")

    def work() -> None:
        if not (going := _going(act, [key for key in chosen if issubclass(key[0], Measurement)])):
            return
        records, moving = keys.load(going), _Move(act, source, target)
        moving.find_stations(going)
        moving.copy_imports(records)
        moving.copy_measurements(records)
        for model, ids in (*keys.by_kind(going).items(), (MetReading, uses.typed_with(going))):
            moving.copy_history(model, ids)
        _tell_of_results(act, records, moving.store())
        moving.copy_photos([pk for _, pk in going])
        if source.time_zone != target.time_zone:
            act.outcome.tell(f"Times stay as typed, and then count in {target.time_zone}.")
        act.entry.title = f"Moved {removing.described(going)} to “{target}”"[:300]
        act.entry.moved_to = target.pk
        act.entry.successors = {str(pk): str(twin.pk) for pk, twin in moving.copies.items()}
        hiding.hide(act, going)
        act.outcome.count("moved", going)

    return act.run(work)
