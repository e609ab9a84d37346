"""Changing the same field in many records."""

import copy
from collections.abc import Callable, Collection
from typing import Any
from uuid import UUID

from campaigns.models import BinEntry, MetReading, Role
from campaigns.removal import edits, keys
from campaigns.removal.act import Act, Order
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome
from campaigns.removal.removing import described

TYPED = "It was typed with a protocol. Change it in the list of those."


def change(
    order: Order, campaign: UUID, chosen: Collection[Key], write: Callable[[Any], object], what: str
) -> Outcome:
    """Have `write` change each record that is not approved. `what` names the field."""
    order.actor.require(Role.OBSERVER, campaign)
    act = Act(order, campaign, BinEntry.Kind.CHANGE)
    act.name("Changed with others")

    def work() -> None:
        pairs = []
        for stored in keys.load(chosen):
            if stored.campaign_id != campaign or stored.bin_entry_id:
                continue
            if isinstance(stored, MetReading) and stored.protocol_id:
                act.outcome.keep(keys.key_of(stored), TYPED)
            else:
                pairs.append((stored, copy.deepcopy(stored)))
                write(pairs[-1][1])
        act.edit(pairs)
        if changed := list(map(edits.key_of, act.entry.edits)):
            act.entry.title = f"Changed “{what}” in {described(changed)}"[:300]

    return act.run(work)
