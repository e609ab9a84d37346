"""One act of tidying up: a transaction with its entry in the bin. A preview is one rolled back."""

import uuid
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from django.db import transaction

from campaigns.errors import Conflict, Invalid
from campaigns.models import BinEntry, Campaign, ImportState, Protocol, State, Upload
from campaigns.models.bulk import batches
from campaigns.records import locks
from campaigns.records.permissions import Actor
from campaigns.records.save import save_all
from campaigns.removal import edits, keys
from campaigns.removal.edits import Edit, Pair
from campaigns.removal.outcome import APPROVED, Outcome
from campaigns.results.repeats import take_turn

EDITED = "It has been edited since."
UNSUBMITTED = "What is submitted becomes a draft again, and leaves the reviewer's queue."
# Each record that is moved or changed is checked, while the campaign waits.
MOST_SAVED = 5000


@dataclass(frozen=True)
class Order:
    """Who asks for an act, and how."""

    actor: Actor
    preview: bool = False
    comment: str = ""
    # That of its entry in the bin. Sent twice, the act is carried out once.
    id: uuid.UUID | None = None


class Done(Conflict):
    """The act with this id has been carried out."""


def refuse_many(chosen: Collection[keys.Key], cure: str) -> None:
    if len(chosen) > MOST_SAVED:
        words = f"These are {len(chosen)} records, and one step takes {MOST_SAVED}."
        raise Invalid.of("", f"{words} {cure}")


class Act:
    def __init__(self, order: Order, campaign: uuid.UUID | None, kind: str) -> None:
        self.actor, self.preview, self.campaign = order.actor, order.preview, campaign
        self.outcome = Outcome()
        self.entry = BinEntry(
            id=order.id or uuid.uuid4(),
            campaign_id=campaign,
            kind=kind,
            comment=order.comment.strip(),
            created_by=self.actor.user,
        )
        # What the history of each record says of it.
        self.reason = ""

    def name(self, title: str) -> None:
        self.entry.title = title[:300]
        self.reason = f"{title}: {self.entry.comment}" if self.entry.comment else title

    def begin(self, but: Upload | None = None) -> None:
        """Wait for the saves that are under way. `but` is an import that may be being stored."""
        locks.while_removing(self.campaign)
        if self.campaign:
            take_turn(self.campaign)
        if BinEntry.objects.filter(pk=self.entry.pk).exists():
            raise Done("That is done already.")
        storing = Upload.objects.filter(campaign=self.campaign, state=ImportState.STORING)
        if other := next((upload for upload in storing if upload != but), None):
            raise Conflict(f"The file {other} is being stored. Try again when it is.")

    def within(self, campaign: Campaign, kind: str) -> "Act":
        """Begin the part of this act that lies in another campaign."""
        other = Act(Order(self.actor, self.preview, self.entry.comment), campaign.pk, kind)
        other.outcome = self.outcome
        other.begin()
        return other

    def _save(self, pairs: list[Pair]) -> list[Pair]:
        """Return the pairs that were saved. The others are kept, with the check's message."""
        try:
            saved = save_all(self.actor, [record for _, record in pairs], reason=self.reason)
        except Invalid as invalid:
            for place, problems in invalid.rows.items():
                why = next(iter(problems.values()))[0]
                self.outcome.keep(keys.key_of(pairs[place][0]), f"It would be refused. {why}")
            return self._save([pair for n, pair in enumerate(pairs) if n not in invalid.rows])
        return [pair for pair, item in zip(pairs, saved, strict=True) if item.changed]

    def edit(self, pairs: Iterable[Pair]) -> None:
        """Save the changed copies of stored records, and note what has changed."""
        groups = defaultdict(list)
        for stored, record in pairs:
            if isinstance(stored, Protocol) and stored.locked:
                if stored.content() != record.content():
                    self.outcome.keep(keys.key_of(stored), APPROVED)
            else:
                groups[type(stored)].append((stored, record))
        for some in (some for group in groups.values() for some in batches(group)):
            saved = self._save(list(some))
            self.entry.edits += edits.noted(saved)
            self.outcome.count("changed", (keys.key_of(stored) for stored, _ in saved))
            if any(getattr(stored, "state", "") == State.SUBMITTED for stored, _ in saved):
                self.outcome.tell(UNSUBMITTED)

    def revert(self, noted: Collection[Edit]) -> None:
        """Take edits back, unless those values were edited since."""
        by_key = defaultdict(list)
        for edit in reversed(list(noted)):
            by_key[edits.key_of(edit)].append(edit)
        pairs = []
        for stored in keys.load(by_key):
            key, record = keys.key_of(stored), stored
            if getattr(stored, "campaign_id", self.campaign) != self.campaign:
                continue
            for edit in by_key[key]:
                record = record and edits.reverted(record, edit)
            if stored.bin_entry_id:
                self.outcome.keep(key, "It is in the bin. Restore it, and take this back again.")
            elif record is None:
                self.outcome.keep(key, EDITED)
            else:
                pairs.append((stored, record))
        self.edit(pairs)

    def run(self, work: Callable[[], object], but: Upload | None = None) -> Outcome:
        """Do the work, and keep it unless it is a preview or has done nothing."""
        with transaction.atomic():
            self.begin(but)
            work()
            if self.preview or not self.outcome.lines:
                transaction.set_rollback(True)
                self.outcome.entry = None
            elif self.outcome.entry is None:
                self.entry.save()
                self.outcome.entry = self.entry
        return self.outcome
