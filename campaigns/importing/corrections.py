"""Rows that differ from stored records: what the user is asked, and what then becomes of each."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from functools import partial
from uuid import UUID

from campaigns.errors import Forbidden
from campaigns.evaluation import digest
from campaigns.formats import FormatError
from campaigns.formats.dialogue import Dialogue
from campaigns.importing import comparing, earlier_values
from campaigns.importing.comparing import Comparison
from campaigns.importing.differences import Wording
from campaigns.importing.earlier_values import Past
from campaigns.importing.matching import Finder
from campaigns.importing.overlay import Overlay
from campaigns.importing.pairing import Pairing
from campaigns.importing.typed_weather import TypedWeather
from campaigns.models import (
    Campaign,
    Instrument,
    Measurement,
    Protocol,
    Record,
    State,
    Upload,
    field_paths,
)
from campaigns.models.bulk import batches
from campaigns.models.prefetch import Catalogue
from campaigns.records.permissions import Actor
from campaigns.tables.rows import Row
from campaigns.tables.shared import all_tables

REPLACE, ADD, KEEP = "replace", "add", "keep"
OPTIONS = {
    REPLACE: "Replace the stored values",
    ADD: "Add them as further readings",
    KEEP: "Keep what is stored",
}
CORRECTED, EDITED, SIMILAR = "corrected_rows", "edited_rows", "similar_rows"
QUESTIONS = {
    CORRECTED: "Some rows correct stored ones, as shown below. What is to be done?",
    EDITED: "Some rows would take back a later change of the stored ones. What is to be done?",
    SIMILAR: "Some rows are like stored ones, but may be other readings. What is to be done?",
}
DEFAULTS = {CORRECTED: REPLACE, EDITED: KEEP, SIMILAR: ADD}
# So many rows may wait for the end of a file.
MOST_WAITING = 10_000

OUTDATED = "The stored one has been edited since it had these values."
BY_HAND = "The stored one has been edited by hand since it was entered."
KEPT = "What is stored stays, and this row is not imported."
OTHER_ANSWERS = (
    "This row was imported before, under other answers. That stays, unless you replace or undo "
    "that import."
)
UNSEEN = (
    "This is stored with other values, and nothing is replaced without a preview. Choose to "
    f"replace or to keep them; in the API, answer {CORRECTED} with {REPLACE} or {KEEP}."
)
APPROVED = (
    "The stored protocol is approved, and is not changed. Have a reviewer reopen it and check "
    "again, or leave out this row."
)
SUBMITTED = "The stored protocol is submitted. It becomes a draft, and leaves the reviewer's queue."
EXCLUDED = "The stored one is excluded, and stays so until it is included again on its page."
BY_DOWNLOAD = "To correct a stored row, edit it on its page or in a download. Leave out this one."
CHANGED_MEANWHILE = (
    "What the file would replace is not what the last preview showed, so nothing is stored. "
    "Check it again, and look at the differences."
)
TOO_MANY = (
    f"More than {MOST_WAITING} rows differ from stored ones. Undo the earlier import and send "
    "this file again, or send it in parts."
)


def _answers(upload: Upload) -> dict[str, str]:
    """Return the answers, given or not, under which a file was last read."""
    asked = upload.report.get("questions", ())
    return {q["key"]: q["answer"] for q in asked if q["key"] in QUESTIONS and q["answer"]}


class Corrections:
    """For one import. `catalogue` fetches what rows name, and `named` has the ids of all rows."""

    def __init__(
        self,
        actor: Actor,
        campaign: Campaign,
        dialogue: Dialogue,
        catalogue: Callable[[list[Row]], Catalogue],
        named: Container[int],
    ) -> None:
        self.actor, self.campaign, self.dialogue = actor, campaign, dialogue
        self.catalogue, self.named = catalogue, named
        self.defaults = dict(DEFAULTS)
        # By question, a sum over all that is replaced: in this run, and in the last preview.
        self.sums: dict[str, int] = defaultdict(int)
        self.previewed: dict[str, str | None] = {}
        self.overlays: dict[type[Record], Overlay] = {}
        self.pairing: Pairing | None = None
        self.weather = TypedWeather()

    def follow(self, upload: Upload, storing: bool) -> None:
        """Go on from the last preview. Without one, a run that stores replaces nothing unasked.

        A file that replaces its first reading corrects what that did. Its preview cannot show the
        same, as those edits are taken back only when it is stored.
        """
        shown, first = _answers(upload), upload.replaces
        self.defaults |= {CORRECTED: ADD} if storing else {}
        self.defaults |= (_answers(first) if first else {}) | shown
        if storing and not (first and first.edits):
            sums = upload.report.get("replacements", {})
            self.previewed = {key: sums.get(key) for key in shown if shown[key] == REPLACE}

    @property
    def fingerprints(self) -> dict[str, str]:
        return {key: f"{total:x}" for key, total in self.sums.items()}

    def require_previewed(self) -> None:
        if any(self.previewed.get(key, own) != own for key, own in self.fingerprints.items()):
            raise FormatError(CHANGED_MEANWHILE)

    def _overlay(self, row: Row) -> Overlay:
        if (model := type(row.record)) not in self.overlays:
            table = next(t for t in all_tables().values() if t.model is model)
            self.overlays[model] = Overlay(table, row.columns)
        return self.overlays[model]

    def _comparer(self, rows: list[Row]) -> Callable[..., Comparison]:
        catalogue = self.catalogue(rows)
        for row in rows:
            row.record.tidy(catalogue)
        return partial(comparing.compare, cover=self._overlay(rows[0]), catalogue=catalogue)

    def meet(self, pairs: Sequence[tuple[Row, Record]], stored: Container[UUID]) -> None:
        """Settle rows that name their records. `stored` has the ids that are taken."""
        if not pairs:
            return
        compare = self._comparer([row for row, _ in pairs])
        compared = [compare(row, twin) for row, twin in pairs]
        for found in compared:
            # It was added as a further reading by an earlier file, and would be again.
            is_added = found.row.own_id in stored and self.dialogue.answers.get(CORRECTED) == ADD
            found.row.known = is_added or not found.differences
        self._settle([found for found in compared if not found.row.known])

    def without_waiting(self, rows: list[Row]) -> list[Row]:
        """Return the rows but for the new ones that may correct stored records."""
        new = [row for row in rows if not (row.errors or row.known or row.differences)]
        if not new or not isinstance(new[0].record, Measurement):
            return rows
        if self.pairing is None:
            finder = Finder(self._overlay(new[0]).table, self.campaign.pk)
            self.pairing = Pairing(finder, self.named)
        lines = self.pairing.take(new, self._comparer)
        return [row for row in rows if row.line not in lines]

    @property
    def is_full(self) -> bool:
        """Whether those that wait have to be settled now, as they can be if they are all added."""
        if self.pairing is None or len(self.pairing.waiting) <= MOST_WAITING:
            return False
        answers = [self.dialogue.answers.get(key, usual) for key, usual in self.defaults.items()]
        if REPLACE in answers:
            raise FormatError(TOO_MANY)
        return True

    def waited(self) -> Iterator[list[Row]]:
        """Settle the rows that have waited, and return them in batches."""
        rows, pairs = self.pairing.conclude() if self.pairing else ([], [])
        by_line = {found.row.line: found for found in pairs}
        for some in batches(rows):
            self._settle([by_line[row.line] for row in some if row.line in by_line])
            yield list(some)

    def _without_later_entries(
        self, found: Comparison, past: Past, catalogue: Catalogue
    ) -> Comparison:
        """An empty cell of a crew's sheet does not take away what was filled in afterwards."""
        spared = {
            path
            for path, (_, now) in found.differences.items()
            if now is None and past.began_empty(path)
        }
        for name in (field.name for field in found.stored.grid_fields()):
            cells = {path for path in found.differences if path.startswith(f"{name}.")}
            spared |= {name} if cells <= spared and not getattr(found.row.record, name) else set()
        if found.row.claimed or spared.isdisjoint(found.differences):
            return found
        again = comparing.compare(
            found.row, found.stored, self._overlay(found.row), catalogue, spared
        )
        found.edited, found.differences = again.edited, again.differences
        return found

    def _question(self, found: Comparison, past: Past) -> tuple[str, str]:
        """Return the key of the question that decides, and why it is not a plain correction."""
        if found.doubt:
            return SIMILAR, found.doubt
        if any(past.held(path, now) for path, (_, now) in found.differences.items()):
            return EDITED, OUTDATED
        # A download may well have been made after the edit.
        if not found.row.claimed and any(map(past.is_by_hand, found.differences)):
            return EDITED, BY_HAND
        return CORRECTED, ""

    def _is_first_reading(self, found: Comparison) -> bool:
        """Return whether the stored record was made of this very row."""
        return found.link is None and not (found.row.claimed or found.stored.natural_key)

    def _settle(self, compared: Sequence[Comparison]) -> None:
        if not compared:
            return
        catalogue = self.catalogue([found.row for found in compared])
        catalogue.add(found.stored for found in compared)
        table = self._overlay(compared[0].row).table
        pasts = earlier_values.pasts(table.model, (found.stored for found in compared))
        self.weather.fetch(found.stored for found in compared)
        wording = Wording(table, catalogue)
        for found in compared:
            row, past = found.row, pasts[found.stored.pk]
            if not self._without_later_entries(found, past, catalogue).differences:
                row.known = True
                continue
            key, why = self._question(found, past)
            if key == CORRECTED and self._is_first_reading(found):
                row.known = True
                row.warnings.append(OTHER_ANSWERS)
                continue
            answer = self.dialogue.ask(key, QUESTIONS[key], OPTIONS, default=self.defaults[key])
            row.stored_id = found.stored.pk
            row.differences = wording.of(found.stored, found.edited, found.differences)
            if answer == REPLACE:
                self._replace(found, key)
            elif answer == ADD and not self._is_first_reading(found):
                self._add(found, key, why)
            else:
                row.known = True
                row.warnings.append(f"{why} {KEPT}".strip())

    def _add(self, found: Comparison, key: str, why: str) -> None:
        row, stored = found.row, found.stored
        if found.link is None and key not in self.dialogue.answers:
            row.errors.append(UNSEEN)
        elif stored.natural_key:
            row.errors.append("This code is stored already. To add another, give it its own code.")
        else:
            row.record.pk = row.own_id or row.record.pk
            told = f"A stored row has {found.shared}. {why}".strip()
            row.warnings.append(f"{told} The file's is added as a further reading.")

    def _obstacle(self, found: Comparison) -> str:
        stored = found.stored
        owner = self.weather.protocol_of(stored) or stored
        if found.obstacle:
            return f"{found.obstacle} {BY_DOWNLOAD}"
        if isinstance(owner, Protocol) and owner.locked:
            return APPROVED
        for name in (name for name in stored.fixed if name in found.differences):
            label = field_paths.field_at(type(found.edited), name).verbose_name
            return f"The {label} cannot be changed once it is stored. Put it back in the file."
        if isinstance(stored, Instrument):
            if stored.keeper_id not in (None, self.campaign.pk) and not found.row.claimed:
                return (
                    f"Another campaign keeps {stored}. Edit it on its page, or enter your own "
                    "under Instruments; and leave out this row."
                )
            try:
                self.actor.require_write(found.edited, stored)
            except Forbidden as forbidden:
                return f"{forbidden} Ask one of them, and leave out this row."
        return self.weather.obstacle(stored, found.differences)

    def _replace(self, found: Comparison, key: str) -> None:
        row, stored = found.row, found.stored
        if obstacle := self._obstacle(found):
            row.errors.append(obstacle)
            return
        if found.link is not None:
            comparing.warn_of_exclusion(row, stored)
        row.record, row.changes = found.edited, True
        owner = self.weather.protocol_of(stored) or stored
        state = getattr(owner, "state", "")
        row.warnings += [SUBMITTED] * (state == State.SUBMITTED)
        if getattr(stored, "excluded", False):
            row.warnings.append(f"{EXCLUDED} The reason: {stored.exclusion_reason}")
        self.sums[key] += int(digest([stored.pk, state, found.differences]), 16)
