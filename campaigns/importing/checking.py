"""Checking a file's rows against what is stored, and handing the new ones to the save path."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain
from uuid import UUID

from campaigns.errors import Invalid
from campaigns.evaluation import Evaluation
from campaigns.formats.dialogue import Dialogue
from campaigns.importing.binned_rows import meet_bin
from campaigns.importing.comparing import warn_of_exclusion
from campaigns.importing.corrections import OTHER_ANSWERS, Corrections
from campaigns.importing.pairing import EQUAL
from campaigns.importing.points import meet_row
from campaigns.importing.undoing import has_gained
from campaigns.importing.whole_file import WholeFile
from campaigns.models import (
    Campaign,
    Importable,
    Instrument,
    Protocol,
    Record,
    Station,
)
from campaigns.models.prefetch import Catalogue
from campaigns.models.protocol import with_weather
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all
from campaigns.records.validation import check
from campaigns.tables.rows import Row, refuse_twins
from reductions.steps import Level

EDITED = "This row was imported before, and has been edited since. That stays."


def _meet_stored(row: Row, twin: Record, from_table: bool) -> None:
    """Say what is to be said of a row that has been imported, and is no correction."""
    content, stored = row.record.content(), twin.content()
    differing = (name for name in content | stored if content.get(name) != stored.get(name))
    row.known = True
    # An instrument file may be read more fully now than it was then.
    if any(from_table or stored.get(name) for name in differing):
        edited = isinstance(twin, Importable) and has_gained(twin)
        row.warnings.append(EDITED if edited else OTHER_ANSWERS)
    elif from_table and not (row.name or getattr(twin, "time", "")):
        row.warnings.append(EQUAL)


class Checker:
    """Takes a file's batches in turn. With a `reason` it stores them, until a row is refused."""

    def __init__(
        self,
        actor: Actor,
        campaign: Campaign,
        reason: str,
        hold: Callable[[], None],
        dialogue: Dialogue,
    ) -> None:
        self.dialogue = dialogue
        self.actor, self.campaign, self.reason = actor, campaign, reason
        # Raises if another worker has taken over.
        self.hold = hold
        # A shot is told from its repeats by its angles; a table's row has only its id and time.
        self.from_table = True
        self.replaced: UUID | None = None
        self.whole_file = WholeFile()
        self.storing = bool(reason)
        self.lines: dict[int, int] = {}
        # Stations and instruments that were only checked, and that later rows may name.
        self.planned: dict[UUID, Record] = {}
        # An edit cannot be hidden, so those of stored records wait for the import's end.
        self._edits: dict[UUID, Record] = {}
        self.corrections = Corrections(actor, campaign, dialogue, self._catalogue, self.lines)

    @property
    def edits(self) -> list[Record]:
        return list(self._edits.values())

    def _is_reread(self, stored: Station) -> bool:
        """Return whether all its values are from the reading of the file that is being replaced."""
        return bool(self.replaced) and stored.upload_id == self.replaced and not has_gained(stored)

    def _note(self, row: Row, evaluation: Evaluation) -> None:
        row.errors += evaluation.messages(Level.ERROR)
        own = evaluation if self.from_table else self.whole_file.take(row.record, evaluation)
        row.warnings += own.messages(Level.GAP, Level.WARNING)

    def _stored_twins(self, rows: list[Row]) -> dict[UUID, Record]:
        """Find the stored records that rows stand for, by a download's id or by the row's own."""
        model = type(rows[0].record)
        claims = {}
        for place, row in enumerate(rows):
            with suppress(ValueError):
                claims[place] = UUID(row.claimed_id)
        # By the ids alone: a database that takes the campaign for small would read all of it.
        found = model.objects.order_by().in_bulk([*claims.values(), *(r.record.pk for r in rows)])
        own = self.campaign.pk
        stored = {pk: r for pk, r in found.items() if getattr(r, "campaign_id", own) == own}
        with_weather(stored.values())
        for place, claim in claims.items():
            row = rows[place]
            # Under another code it is another record; but two campaigns may each keep a “TS16”.
            if claim in stored and getattr(stored[claim], "code", row.name) == row.name:
                row.own_id = None if model.natural_key else row.record.pk
                row.record.pk, row.claimed = claim, True
        return stored

    def _catalogue(self, rows: list[Row]) -> Catalogue:
        named = {pk for row in rows for _, pk in row.record.references()} if self.planned else ()
        planned = [self.planned[pk] for pk in named if pk in self.planned]
        centres = (self.planned.get(pk) for record in planned for _, pk in record.references())
        records = (row.record for row in rows)
        return Catalogue([self.campaign, *planned, *filter(None, centres), *records])

    def _warn_of_reused_labels(self, rows: list[Row]) -> None:
        model = type(rows[0].record)
        if issubclass(model, Protocol) and (labels := [row.name for row in rows if row.name]):
            stored = model.objects.filter(campaign=self.campaign, label__in=labels).order_by()
            uses = Counter([*stored.values_list("label", flat=True), *labels])
            for row in (row for row in rows if uses[row.name] > 1 and not row.differences):
                text = f"Another protocol has the id “{row.name}”; this one is added too."
                row.warnings.append(text)

    def _store(self, rows: list[Row]) -> bool:
        try:
            records = [row.record for row in rows]
            saved = save_all(self.actor, records, reason=self.reason, guard=self.hold)
        except Invalid:
            return False
        for row, item in zip(rows, saved, strict=True):
            self._note(row, item.evaluation)
        return True

    def _check(self, rows: list[Row], catalogue: Catalogue) -> None:
        records = [row.record for row in rows]
        for record in records:
            record.tidy(catalogue)
        for row, checked in zip(rows, check(records, catalogue), strict=True):
            self._note(row, checked.evaluation)

    def _meet(self, rows: list[Row], stored: dict[UUID, Record]) -> None:
        """Compare rows with the stored records whose ids they have."""
        catalogue, differing = self._catalogue(rows), []
        for row in rows:
            row.record.tidy(catalogue)
            twin = stored[row.record.pk]
            warn_of_exclusion(row, twin)
            is_named = row.claimed or bool(twin.natural_key)
            if isinstance(twin, Station):
                reread = self._is_reread(twin)
                meet_row(row, twin, self.campaign, self.dialogue, self.from_table, reread)
            elif not (is_named or (self.from_table and twin.version > 1)):
                _meet_stored(row, twin, self.from_table)
            elif row.record.content() != twin.content():
                differing.append((row, twin))
            elif is_named:
                row.known = True
            else:
                _meet_stored(row, twin, self.from_table)
        self.corrections.meet(differing, stored)

    def _note_edits(self, rows: list[Row]) -> None:
        """Check each edit. That of typed weather is one of its protocol, which is checked too."""
        self._check(rows, self._catalogue(rows))
        edits = [self.corrections.weather.edit_of(row.record) for row in rows]
        self._edits |= {edit.pk: edit for edit in edits}
        owners = [Row(r.line, e) for r, e in zip(rows, edits, strict=True) if e is not r.record]
        for model in {type(owner.record) for owner in owners}:
            some = [owner for owner in owners if type(owner.record) is model]
            self._check(some, self._catalogue(some))
        errors = {owner.line: owner.errors for owner in owners}
        for row in rows:
            row.errors = row.errors or errors.get(row.line, [])

    def _take_settled(self, rows: list[Row]) -> list[Row]:
        if edits := [row for row in rows if row.changes]:
            self._note_edits(edits)
        self.storing &= not any(row.errors for row in rows)
        if new := [row for row in rows if not (row.errors or row.known or row.changes)]:
            self._warn_of_reused_labels(new)
            self.storing = self.storing and self._store(new)
            if not self.storing:
                self._check(new, self._catalogue(rows))
        return rows

    def take(self, rows: list[Row]) -> list[Row]:
        """Give each row its errors and warnings, and say whether it is stored already.

        Return the rows, but for those that may be corrections. `waited` returns these.
        """
        meet_bin(rows, self.dialogue)
        stored = self._stored_twins(rows)
        refuse_twins(rows, self.lines)
        for row in rows:
            if isinstance(row.record, Instrument):
                row.record.keeper_id = self.campaign.pk
        if met := [row for row in rows if not row.errors and row.record.pk in stored]:
            self._meet(met, stored)
        settled = self.corrections.without_waiting(rows) if self.from_table else rows
        self._take_settled(settled)
        if not self.storing and isinstance(rows[0].record, Station | Instrument):
            self.planned |= {row.record.pk: row.record for row in rows if not row.known}
        return [*settled, *chain(*self.waited())] if self.corrections.is_full else settled

    def waited(self) -> Iterator[list[Row]]:
        """Return in batches the rows that could not be settled before the file's end."""
        return map(self._take_settled, self.corrections.waited())
