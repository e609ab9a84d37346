"""What may go to the bin: nothing approved, and nothing that is still needed."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from uuid import UUID

from campaigns.models import BinEntry, Instrument, Measurement, MetReading, Protocol, Role, State
from campaigns.removal import hiding, keys, uses
from campaigns.removal.act import Act, Order
from campaigns.removal.keys import Key, Kind
from campaigns.removal.outcome import APPROVED, Outcome, counted

DEPENDED_ON = "Approved results depend on it. A reviewer can reopen them."
IN_USE = "Other records name it. Change or remove those first."
INSTRUMENT_IN_USE = "Records name it, so it can only be retired."
TYPED = "It was typed with a protocol. Take it off by editing that."
JUDGED = "A reviewer has excluded it, so only a reviewer can take it away."
NOT_KEPT = "Only those who keep an instrument remove it."


def _allowed(act: Act, model: Kind, ids: Collection[UUID]) -> Iterable[UUID]:
    """Return those of the campaign's records that their own state lets go."""
    keep, own = act.outcome.keep, {} if model is Instrument else {"campaign": act.campaign}
    found = {pk for (pk,) in keys.values(model, ids, bin_entry=None, **own)}
    if issubclass(model, Protocol):
        for (pk,) in keys.values(model, found, state=State.APPROVED):
            keep((model, pk), APPROVED)
    elif model is MetReading:
        for (pk,) in keys.values(model, found, protocol__isnull=False):
            keep((model, pk), TYPED)
    elif model is Instrument:
        for instrument in keys.load((model, pk) for pk in found):
            if not act.actor.keeps(instrument):
                keep(keys.key_of(instrument), NOT_KEPT)
    if issubclass(model, Measurement) and not act.actor.has(Role.REVIEWER, act.campaign):
        for record in keys.load((model, pk) for (pk,) in keys.values(model, found, excluded=True)):
            if not act.actor.may_overrule([record.made_so_by("excluded")], record.campaign_id):
                keep(keys.key_of(record), JUDGED)
    return (pk for pk in ids if pk in found and (model, pk) not in act.outcome.kept)


def sift(act: Act, wanted: Iterable[Key]) -> list[Key]:
    """Return the records that may go together. The outcome says why each of the others stays."""
    going = dict.fromkeys(
        (model, pk)
        for model, ids in keys.by_kind(wanted).items()
        for pk in _allowed(act, model, ids)
    )
    for key, approved in uses.approved_dependents(going):
        act.outcome.keep(key, DEPENDED_ON, approved)
    names: dict[Key, list[Key]] = defaultdict(list)
    for model, ids in keys.by_kind(going).items():
        for user, pk in uses.naming(model, ids, None if model is Instrument else act.campaign):
            names[user].append((model, pk))
    going = {key: None for key in going if key not in act.outcome.kept}
    staying = [user for user in names if user not in going]
    # Whatever stays keeps what it names, and that keeps what it names in turn.
    for user in staying:
        for key in names.get(user, ()):
            act.outcome.keep(key, INSTRUMENT_IN_USE if key[0] is Instrument else IN_USE, user)
            if key in going:
                del going[key]
                staying.append(key)
    return list(going)


def put_in_bin(act: Act, going: Collection[Key]) -> None:
    for model, ids in keys.by_kind(going).items():
        if issubclass(model, Protocol) and any(keys.values(model, ids, state=State.SUBMITTED)):
            act.outcome.tell("What is submitted leaves the reviewer's queue.")
    hiding.hide(act, going)
    act.outcome.count("removed", going)


def described(chosen: Collection[Key]) -> str:
    """Name one record, and count several."""
    if len(chosen) == 1:
        (record,) = keys.load(chosen)
        return f"the {record._meta.verbose_name} “{record}”"
    return counted(Counter(model for model, _ in chosen))


def remove(order: Order, campaign: UUID | None, wanted: Collection[Key]) -> Outcome:
    """Put in the bin those of a campaign's records, or of the instruments, that may go."""
    if any(model is not Instrument for model, _ in wanted):
        order.actor.require(Role.OBSERVER, campaign)
    act = Act(order, campaign, BinEntry.Kind.REMOVAL)

    def work() -> None:
        if going := sift(act, wanted):
            act.name("Removed")
            act.entry.title = f"Removed {described(going)}"[:300]
            put_in_bin(act, going)

    return act.run(work)
