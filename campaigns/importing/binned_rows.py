"""Rows whose records were imported before, and lie in the bin."""

from campaigns.formats.dialogue import Dialogue
from campaigns.models import BinEntry
from campaigns.models.bin import later
from campaigns.removal import keys
from campaigns.tables.rows import Row

OPTIONS = {"no": "Leave them out", "yes": "Import them anew"}
QUESTION = "Some rows were imported before, and then removed or moved. What is to be done?"


def meet_bin(rows: list[Row], dialogue: Dialogue) -> None:
    """Those of an undone import get new ids. What somebody took away stays away, unless asked."""
    model = type(rows[0].record)
    waiting = {} if model.natural_key else {row.record.pk: row for row in rows}
    while waiting:
        binned = keys.values(model, waiting, "bin_entry__kind", bin_entry__isnull=False)
        met = [(waiting[pk], kind) for pk, kind in binned]
        stored = {pk for (pk,) in keys.values(model, [later(r.record.pk) for r, _ in met])}
        waiting = {}
        for row, kind in met:
            pk = later(row.record.pk)
            if (
                kind == BinEntry.Kind.IMPORT
                or pk in stored
                or dialogue.ask("removed_rows", QUESTION, OPTIONS, default="no") == "yes"
            ):
                row.record.pk, waiting[pk] = pk, row
            else:
                how = "moved to another campaign" if kind == BinEntry.Kind.MOVE else "removed"
                row.warnings.append(f"This row was imported before, and {how}. It is left out.")
                row.known = True
