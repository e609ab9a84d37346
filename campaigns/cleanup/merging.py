"""Merging two stations that are one mark."""

import copy

from campaigns.errors import Conflict, Invalid
from campaigns.importing.points import differences, meet
from campaigns.models import BinEntry, Role, Station
from campaigns.removal import edits, removing, uses
from campaigns.removal.act import Act, Order
from campaigns.removal.outcome import Outcome

CURE = (
    "Nothing is merged while any record must stay. Correct or remove a sight between the two. If "
    "only this one has approved protocols, merge the other way round."
)


def _joined(act: Act, station: Station, into: Station) -> Station:
    """Return the station that stays, with what it takes over, and say what differs."""
    given = copy.copy(station)
    given.centre_id = None if station.centre_id == into.pk else station.centre_id
    found = meet(into, given, into.campaign, replace=False)
    joined, campaign = found.station, into.campaign
    # Of two provisional places, that of the station that stays is as good as the other.
    if into.provisional and into.is_placed and station.provisional:
        vars(joined).update({name: getattr(into, name) for name in Station.AXES})
    if into.centre_id == station.pk:
        joined.centre_id = None
    before, after = into.content(), joined.content()
    if taken := [name for name in after if after[name] != before[name]]:
        words = differences(into, joined, campaign, taken)
        act.outcome.tell(f"{into.code} takes over from {station.code}: {words}.")
    both = [n for n in Station.AXES if None not in (getattr(station, n), getattr(joined, n))]
    apart = [name for name in both if getattr(station, name) != getattr(joined, name)]
    if disputed := list(dict.fromkeys([*apart, *found.disputed])):
        words = differences(joined, station, campaign, disputed)
        act.outcome.tell(f"{into.code} keeps its own values. {station.code} differs: {words}.")
    return joined


def merge(order: Order, station: Station, into: Station) -> Outcome:
    """Let all that names `station` name `into`, and put it in the bin. All or nothing."""
    order.actor.require(Role.OBSERVER, station.campaign_id)
    if station.pk == into.pk or station.campaign_id != into.campaign_id:
        raise Invalid.of("into", "Choose another station of this campaign.")
    act = Act(order, station.campaign_id, BinEntry.Kind.MERGE)

    def work() -> None:
        stored = Station.objects.in_bulk([station.pk, into.pk])
        if len(stored) < 2:
            raise Conflict("One of the two stations has been removed meanwhile.")
        old, new, key = stored[station.pk], stored[into.pk], (Station, station.pk)
        act.name(f"Merged station {old.code} into {new.code}")
        act.entry.successors = {str(old.pk): str(new.pk)}
        act.edit([(new, _joined(act, old, new))])
        naming = (user for user, _ in uses.naming(Station, [old.pk], old.campaign_id))
        act.edit(edits.repointed(naming, {old.pk: new.pk}))
        if not act.outcome.kept:
            removing.put_in_bin(act, removing.sift(act, [key]))
        if act.outcome.kept:
            act.outcome.counts.clear()
            act.outcome.notes = [CURE]

    return act.run(work)
