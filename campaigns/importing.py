"""Importing a table: a preview of what it would store, and then all of it or nothing."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from campaigns import jobs, saving
from campaigns.access import Actor
from campaigns.catalogue import Catalogue
from campaigns.formats import FormatError
from campaigns.models import (
    Campaign,
    CampaignRecord,
    Instrument,
    Protocol,
    Record,
    Role,
    Station,
    Upload,
)
from campaigns.shared_tables import all_tables
from campaigns.table_reading import Names, Row, read_table
from campaigns.tables import Table
from campaigns.validation import check
from reductions.steps import Level

LARGEST_FILE = 20 * 2**20
PREVIEW_LASTS = timedelta(days=7)


@dataclass
class Plan:
    """What an import would do. It can be carried out if no row has an error."""

    rows: list[Row]
    notices: list[str]

    @property
    def refused(self) -> list[Row]:
        return [row for row in self.rows if row.errors]

    @property
    def new(self) -> list[Row]:
        return [row for row in self.rows if not row.errors and not row.known]

    @property
    def known(self) -> list[Row]:
        return [row for row in self.rows if row.known]

    @property
    def warned(self) -> list[Row]:
        return [row for row in self.rows if row.warnings and not row.errors]


def refuse_twins(rows: list[Row]) -> None:
    lines: dict[UUID, int] = {}
    for row in rows:
        if (first := lines.setdefault(row.record.pk, row.line)) != row.line:
            row.errors.append(f"The same code or uuid stands on line {first}.")


def _stored_twins(table: Table, campaign: Campaign, rows: list[Row]) -> dict[UUID, Record]:
    """Find the stored records that rows stand for, by a download's id or by the row's own."""
    candidates: QuerySet[Any] = table.model.objects.all()
    if issubclass(table.model, CampaignRecord):
        candidates = candidates.filter(campaign=campaign)
    if issubclass(table.model, Protocol):
        candidates = candidates.prefetch_related("result__readings")
    claims = {}
    for row in rows:
        with suppress(ValueError):
            claims[row.line] = UUID(row.claimed_id)
    stored: dict[UUID, Record] = {}
    for some in jobs.batches([*claims.values(), *(row.record.pk for row in rows)]):
        stored |= candidates.in_bulk(some)
    for row in rows:
        if not table.model.natural_key and claims.get(row.line) in stored:
            row.record.pk, row.claimed = claims[row.line], True
    return stored


def _meet_stored(row: Row, twin: Record) -> None:
    if isinstance(row.record, Instrument) and isinstance(twin, Instrument):
        row.record.keeper_id = twin.keeper_id
    content = row.record.content()
    stored = twin.content()
    differing = sorted(name for name in content | stored if content.get(name) != stored.get(name))
    if differing and (twin.natural_key or row.claimed):
        row.errors.append(
            f"This is stored with other values ({', '.join(differing)}). An import never "
            "changes a record: edit it, or take the row out."
        )
        return
    row.known = True
    if differing:
        row.warnings.append("This row was imported before, and has been edited since. That stays.")
    elif not (row.claimed or row.name or getattr(twin, "time", "")):
        row.warnings.append(
            "An equal row was imported before, so this one is not. If it is a further repeat, "
            "give it an id or a time."
        )


def _warn_of_reused_labels(table: Table, campaign: Campaign, rows: list[Row]) -> None:
    if issubclass(table.model, Protocol):
        stored = table.model.objects.filter(campaign=campaign).values_list("label", flat=True)
        uses = Counter([*stored, *(row.name for row in rows)])
        for row in (row for row in rows if row.name and uses[row.name] > 1):
            row.warnings.append(f"Another protocol has the id “{row.name}”; this one is added too.")


def preview(actor: Actor, campaign: Campaign, table: Table, data: bytes) -> Plan:
    """Read and check a file as the save path would, and store nothing."""
    actor.require(Role.OBSERVER, campaign.pk)
    if len(data) > LARGEST_FILE:
        raise FormatError(f"The file is larger than {LARGEST_FILE // 2**20} MB. Split it.")
    names = Names(Station.objects.filter(campaign=campaign), Instrument.objects.all())
    reading = read_table(table, data, campaign, names)
    stored = _stored_twins(table, campaign, reading.rows)
    refuse_twins(reading.rows)
    catalogue = Catalogue([campaign, *(row.record for row in reading.rows)])
    for row in (row for row in reading.rows if not row.errors):
        if isinstance(row.record, Instrument):
            row.record.keeper_id = campaign.pk
        row.record.tidy(catalogue)
        if twin := stored.get(row.record.pk):
            _meet_stored(row, twin)
    plan = Plan(reading.rows, reading.notices)
    new = plan.new
    for row, checked in zip(new, check([row.record for row in new], catalogue), strict=True):
        row.errors += checked.evaluation.messages(Level.ERROR)
        row.warnings += checked.evaluation.messages(Level.GAP, Level.WARNING)
    _warn_of_reused_labels(table, campaign, new)
    return plan


def import_table(actor: Actor, campaign: Campaign, slug: str, name: str, data: bytes) -> Plan:
    """Store the new rows as drafts, and keep the file, unless any row is refused."""
    plan = preview(actor, campaign, all_tables()[slug], data)
    if plan.new and not plan.refused:
        with transaction.atomic():
            saving.save_all(actor, [row.record for row in plan.new], reason=f"Imported from {name}")
            keep(actor, campaign, slug, name, data, imported=True)
    return plan


def keep(
    actor: Actor, campaign: Campaign, slug: str, name: str, data: bytes, imported: bool = False
) -> Upload:
    """Keep a file, and forget those whose preview nobody has come back to."""
    Upload.objects.filter(imported=False, created_at__lt=timezone.now() - PREVIEW_LASTS).delete()
    return Upload.objects.create(
        campaign=campaign,
        table=slug,
        name=name[:255],
        data=data,
        created_by=actor.user,
        imported=imported,
    )
