"""Importing an archive: all of it in one transaction, or nothing."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import DataError, IntegrityError, transaction

from campaigns import jobs, registry
from campaigns.archive import checks, rows, tables
from campaigns.archive.container import Reader
from campaigns.archive.merging import Merger
from campaigns.archive.packing import FILES, PENDING
from campaigns.archive.people import StandIns
from campaigns.archive.tables import SHARED, Table
from campaigns.errors import Conflict, Forbidden
from campaigns.formats import FormatError
from campaigns.formats.limits import MEGABYTE
from campaigns.models import (
    Calibration,
    Campaign,
    CampaignState,
    DerivedConvention,
    File,
    FilePart,
    Instrument,
    Job,
    Member,
    Queue,
    Record,
    Result,
    Role,
    Trial,
    staging,
)
from campaigns.models.bulk import batches
from campaigns.models.files import PART_BYTES
from campaigns.records import history
from campaigns.records.permissions import Actor
from campaigns.results import upgrades
from campaigns.results.program import program_digest
from campaigns.results.trials.running import queue_next_wave
from reductions.conventions import SHIPPED

BATCH_BYTES = 2 * MEGABYTE


@dataclass(frozen=True)
class Imported:
    campaign: Campaign
    # Where the installation's own records made a difference.
    notices: list[str]


def _uuid(text: object, where: str) -> UUID:
    try:
        return UUID(str(text))
    except ValueError:
        raise FormatError(f"{where}: “{text}” is no id.") from None


class Unpacker:
    def __init__(self, reader: Reader, manager: User | None) -> None:
        self.reader, self.manager = reader, manager
        self.id = _uuid(reader.manifest.get("campaign"), "The manifest's campaign")
        self.people = StandIns()
        self.cited = rows.References()
        self.merger = Merger(self.id, manager)

    def _batches(self, table: Table) -> Iterator[list[Any]]:
        batch, size = [], 0
        for where, length, row in self.reader.rows(table.entry):
            record = rows.decode(table.model, row, where, self.people)
            if not table.is_history:
                for problem in checks.row_problems(record):
                    raise FormatError(f"{where}: {problem}")
                self.cited.note(record, table.subject, SHARED)
            batch.append(record)
            if (size := size + length) > BATCH_BYTES:
                yield batch
                batch, size = [], 0
        yield batch

    def _store_owned(self) -> None:
        counts = {
            table: sum(
                len(table.model._base_manager.bulk_create(batch)) for batch in self._batches(table)
            )
            for table in tables.owned()
        }
        if not Campaign.objects.filter(pk=self.id).exists():
            raise FormatError("The archive lacks the campaign that its manifest names.")
        for table, count in counts.items():
            if count:
                checks.require_closed(table, self.id, count)

    def _store_shared(self) -> None:
        brought = {t: [r for batch in self._batches(t) for r in batch] for t in tables.shared()}
        for table, records in brought.items():
            if any(tables.foreign_links(record, self.id) for record in records):
                raise FormatError(f"{table.entry}: a row refers to another campaign.")
        current = {t.model: records for t, records in brought.items() if not t.is_history}
        ids = {model: {record.pk for record in records} for model, records in current.items()}
        self._require_cited(ids, {convention.name for convention in current[DerivedConvention]})
        added = {model: self.merger.merge(model, current[model]) for model in reversed(SHARED)}
        for table, records in brought.items():
            if table.is_history:
                new = [record for record in records if record.id in added[table.subject]]
                table.model._base_manager.bulk_create(new)
        for model in reversed(SHARED):
            if issubclass(model, Record):
                checks.require_valid(r for r in current[model] if r.pk in added[model])
        self.merger.finish(ids[Instrument], ids[Calibration])

    def _require_cited(self, brought: dict[tables.Kind, set[Any]], conventions: set[str]) -> None:
        """A local record must not stand in for one with which it could not be compared."""
        for model, ids in self.cited.items():
            if model in tables.owners():
                brought[model] = set(tables.rows_of(model, self.id).values_list("pk", flat=True))
            if missing := ids - brought[model]:
                kind = model._meta.verbose_name
                raise FormatError(f"The archive lacks the {kind} {missing.pop()}, which it cites.")
        if (name := Campaign.objects.get(pk=self.id).convention) not in {*SHIPPED, *conventions}:
            raise FormatError(f"The archive lacks its convention “{name}”.")

    def _store_files(self) -> None:
        entries = {n.split("/")[1]: n for n in self.reader.checksums if n.startswith(FILES)}
        for file in File.objects.filter(campaign=self.id):
            name = entries.pop(str(file.pk), None)
            stated = (file.sha256, file.size_bytes)
            if not name or stated != (self.reader.checksums[name], self.reader.size_of(name)):
                raise FormatError(f"The file “{file}” is missing, or is not the one that was kept.")
            for place, data in enumerate(self.reader.content(name, PART_BYTES)):
                FilePart.objects.create(file=file, place=place, data=data)
        if entries:
            raise FormatError(f"{min(entries.values())} belongs to none of the campaign's files.")

    def _queue(self) -> None:
        results = Result.objects.filter(campaign=self.id)
        owed = self.merger.unsettled | set(results.filter(latest=None).values_list("pk", flat=True))
        for where, _, row in self.reader.rows(PENDING):
            if (method := str(row.get("compare"))) in registry.methods:
                jobs.add(Job.Kind.COMPARE, self.id, method, Queue.BULK)
            else:
                owed.add(_uuid(row.get("reduce"), where))
        if any(results.filter(pk__in=s).count() < len(s) for s in batches(list(owed))):
            raise FormatError(f"{PENDING} names a result that is not in the archive's campaign.")
        jobs.reduce_again(owed)
        if self.reader.manifest.get("program_digest") != program_digest():
            upgrades.recheck(results)
        for trial in Trial.objects.filter(campaign=self.id):
            queue_next_wave(trial)

    def store(self) -> Imported:
        known = {PENDING, *(table.entry for table in [*tables.owned(), *tables.shared()])}
        for name in self.reader.checksums:
            if name not in known and not name.startswith(FILES):
                raise FormatError(f"This Feldbuch does not know the archive's {name}. Update it.")
        if there := Campaign.objects.filter(pk=self.id).first():
            message = f"The campaign “{there}” is already here, and is never overwritten."
            cure = " Restore it in the list of campaigns." * (there.state == CampaignState.REMOVED)
            raise Conflict(message + cure)
        self._store_owned()
        self._store_shared()
        campaign = Campaign.objects.get(pk=self.id)
        checks.require_valid([campaign])
        checks.require_whole_results(self.id)
        self._store_files()
        self._queue()
        if self.manager:
            member = Member(campaign=campaign, user=self.manager, role=Role.MANAGER)
            history.save_as(self.manager, member, "Imported its archive")
        return Imported(campaign, self.merger.notices)


def require_administrator(actor: Actor) -> None:
    if not actor.unrestricted:
        raise Forbidden(
            "An archive brings approvals and calibrations with it, so only an administrator "
            "may import one."
        )


def unpack(actor: Actor, file: IO[bytes], manager: User | None = None) -> Imported:
    """Store an archive's campaign, with `manager` or else the actor as its only member."""
    require_administrator(actor)
    unpacker = Unpacker(Reader(file), manager or actor.user)
    try:
        with transaction.atomic(), staging.with_bin():
            return unpacker.store()
    except (IntegrityError, DataError, OverflowError) as error:
        cause = " ".join(str(error).split())[:300]
        raise FormatError(
            f"The archive's rows contradict each other, or what is stored here ({cause})."
        ) from None
