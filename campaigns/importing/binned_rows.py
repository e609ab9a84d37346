"""Rows whose records were imported before, and lie in the bin."""

from contextlib import suppress
from uuid import UUID

from campaigns.formats.dialogue import Dialogue
from campaigns.models import BinEntry
from campaigns.models.bin import later
from campaigns.removal import keys
from campaigns.tables.rows import Row

OPTIONS = {"no": "Leave them out", "yes": "Import them again"}
QUESTION = "Some rows were imported before, and then removed or moved. What is to be done?"


def _leave_out(row: Row, kind: str, dialogue: Dialogue) -> bool:
    if dialogue.ask("removed_rows", QUESTION, OPTIONS, default="no") != "yes":
        how = "moved to another campaign" if kind == BinEntry.Kind.MOVE else "removed"
        row.warnings.append(f"This row was imported before, and {how}. It is left out.")
        row.known = True
    return row.known


def _meet_downloaded(rows: list[Row], dialogue: Dialogue) -> None:
    """A download may be older than the removal of one of its records."""
    model = type(rows[0].record)
    claims: dict[UUID, Row] = {}
    for row in rows:
        with suppress(ValueError):
            claims |= {UUID(row.claimed_id): row} if row.claimed_id else {}
    own = {"campaign": getattr(rows[0].record, "campaign_id", None), "bin_entry__isnull": False}
    for pk, kind in keys.values(model, claims, "bin_entry__kind", **own):
        if kind != BinEntry.Kind.IMPORT:
            _leave_out(claims[pk], kind, dialogue)


def meet_bin(rows: list[Row], dialogue: Dialogue) -> None:
    """Those of an undone import get new ids. What somebody took away stays away, unless asked."""
    model = type(rows[0].record)
    if model.natural_key:
        return
    _meet_downloaded(rows, dialogue)
    waiting = {row.record.pk: row for row in rows if not row.known}
    while waiting:
        binned = keys.values(model, waiting, "bin_entry__kind", bin_entry__isnull=False)
        met = [(waiting[pk], kind) for pk, kind in binned]
        stored = {pk for (pk,) in keys.values(model, [later(r.record.pk) for r, _ in met])}
        waiting = {}
        for row, kind in met:
            pk = later(row.record.pk)
            if kind == BinEntry.Kind.IMPORT or pk in stored or not _leave_out(row, kind, dialogue):
                row.record.pk, waiting[pk] = pk, row
