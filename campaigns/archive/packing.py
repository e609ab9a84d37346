"""Writing a campaign's archive."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any
from uuid import UUID

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import Q
from django.http import FileResponse
from django.utils import timezone
from django.utils.text import slugify

from campaigns import jobs
from campaigns.archive import container, rows, tables
from campaigns.archive.container import Row
from campaigns.archive.tables import SHARED, Kind, Table
from campaigns.models import (
    Calibration,
    Campaign,
    CertifiedLength,
    DerivedConvention,
    File,
    Instrument,
    Job,
    Result,
    staging,
)
from campaigns.results import upgrades
from reductions import __version__

PENDING, FILES = "pending.json", "files/"
CONVENTION_FIELDS = ("convention", "old_convention", "new_convention")


@contextmanager
def snapshot() -> Iterator[None]:
    """Read the database as it is at one moment, and hold up no writer."""
    if connection.vendor == "postgresql":
        with transaction.atomic(durable=True), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
        return
    # Django's own transactions take SQLite's write lock.
    with connection.cursor() as cursor:
        cursor.execute("BEGIN DEFERRED")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


class Packer:
    """Gives the rows of one table after another, and gathers on the way what they cite."""

    def __init__(self, campaign: UUID) -> None:
        self.campaign = campaign
        self.names = dict(User.objects.values_list("pk", "username"))
        self.cited = rows.References()
        self.conventions: set[str] = set()

    def _row(self, table: Table, record: Any) -> Row:
        self.cited.note(record, table.subject, SHARED)
        row = rows.encode(record, self.names)
        self.conventions.update(row[name] for name in CONVENTION_FIELDS if name in row)
        return row

    def owned(self, table: Table) -> Iterator[Row]:
        for record in tables.contents(table, self.campaign).order_by("pk").iterator(100):
            yield self._row(table, record)

    def _wanted(self, model: Kind) -> list[Any]:
        """Return the ids of what is cited, and of what the campaign keeps or has published."""
        published = Q(result__campaign=self.campaign)
        further: dict[Kind, Q] = {
            CertifiedLength: published,
            Calibration: published | Q(instrument__in=self.cited[Instrument] | self._kept()),
            Instrument: Q(keeper=self.campaign),
            DerivedConvention: Q(name__in=self.conventions),
        }
        found = model._default_manager.filter(further.get(model, Q()) | Q(pk__in=self.cited[model]))
        return list(found.order_by("pk").values_list("pk", flat=True))

    def _kept(self) -> set[UUID]:
        return set(Instrument.objects.filter(keeper=self.campaign).values_list("pk", flat=True))

    def shared(self, table: Table) -> Iterator[Row]:
        """Return a frozen copy, cut loose from other campaigns."""
        key = "id__in" if table.is_history else "pk__in"
        records = table.model._default_manager.filter(**{key: self._wanted(table.subject)})
        for record in records.order_by("pk"):
            for field in tables.foreign_links(record, self.campaign):
                setattr(record, field.attname, None)
            yield self._row(table, record)

    def pending(self) -> Iterator[Row]:
        """Return the results that are owed a reduction, and the methods owed a comparison."""
        results = tables.rows_of(Result, self.campaign).filter(removed=False).order_by("pk")
        owed = results.filter(Q(job__isnull=False) | Q(unsettled=True)).values_list("pk", flat=True)
        yield from ({"reduce": str(pk)} for pk in owed.iterator())
        waiting = Job.objects.filter(
            campaign=self.campaign, kind=Job.Kind.COMPARE, state__in=jobs.OPEN
        )
        yield from ({"compare": job.method} for job in waiting)


def _entry_of(file: File) -> str:
    name = re.sub(r"[^\w.-]", "_", file.name, flags=re.ASCII)[-80:].strip(".")
    return f"{FILES}{file.pk}/{name or 'file'}"


def pack(campaign: UUID, target: IO[bytes]) -> None:
    with snapshot(), staging.with_bin():
        facts = {
            "program_version": __version__,
            "program_digest": upgrades.checked_by(campaign),
            "created_at": timezone.now().isoformat(),
            "campaign": str(campaign),
            "name": Campaign.objects.get(pk=campaign).name,
        }
        packer = Packer(campaign)
        with container.writing(target, facts) as writer:
            for group, read in ((tables.owned(), packer.owned), (tables.shared(), packer.shared)):
                for table in group:
                    writer.add_rows(table.entry, read(table))
            writer.add_rows(PENDING, packer.pending())
            for file in tables.rows_of(File, campaign).order_by("pk"):
                writer.add(_entry_of(file), file.content())


def download(campaign: Campaign) -> FileResponse:
    """Pack into a temporary file first, so that a slow reader holds no snapshot open."""
    file = tempfile.TemporaryFile()  # noqa: SIM115 - the response closes it
    try:
        pack(campaign.pk, file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    name = f"{slugify(campaign.name)[:80] or 'campaign'}-{timezone.now():%Y-%m-%d}.zip"
    return FileResponse(file, as_attachment=True, filename=name, content_type="application/zip")
