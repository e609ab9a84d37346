"""Correcting a set-up or a file once for all its shots, and taking that back. All or nothing."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.db import transaction
from django.utils import timezone

from campaigns.errors import Conflict, Invalid
from campaigns.models import Instrument, Protocol, Role
from campaigns.models.bulk import among
from campaigns.models.set_up import rounded_height
from campaigns.records.permissions import Actor
from campaigns.records.save import locked_rows, save_all
from campaigns.set_ups import finding
from campaigns.set_ups.finding import Whole
from campaigns.set_ups.parts import HEIGHT, PRISM, REFLECTOR, TARGET, SetUpPart, Sight
from campaigns.set_ups.reviewing import check_seen
from campaigns.set_ups.stations import Codes
from reductions.units import LENGTH

# The history of each protocol that a correction changes has an entry that starts so.
CORRECTED = "Corrected with its set-up"
# The protocols that one transaction changes.
MOST_AT_ONCE = 5000
WORDS = {
    "instrument_height_m": "instrument height",
    "code": "a target's name",
    HEIGHT: "a target's height",
    **dict.fromkeys(PRISM, "the prism"),
}
MERGES = (
    "This gives two set-ups the same station, date and height, so they become one. If that is "
    "meant, allow the merge."
)

# For each method, its protocols as they are stored, each with the copy that is changed.
Pairs = list[tuple[SetUpPart, list[tuple[Any, Any]]]]


@dataclass
class Corrected:
    changed: list[Protocol]
    new_stations: list[str] = field(default_factory=list)


def _locked(actor: Actor, found: Whole, seen: str | None) -> Pairs:
    actor.require(Role.OBSERVER, found.campaign_id)
    if len(found.members) > MOST_AT_ONCE:
        raise Conflict(f"It has over {MOST_AT_ONCE} protocols. Correct its set-ups one by one.")
    check_seen(found, seen)
    pairs: Pairs = []
    for method, part in finding.parts():
        stored = locked_rows(method.model, found.ids(method.slug)).values()
        pairs.append((part, [(protocol, copy.deepcopy(protocol)) for protocol in stored]))
    now = {old.pk: old.version for _, own in pairs for old, _ in own}
    if now != {member.id: member.version for member in found.members}:
        raise Conflict("Somebody is changing it just now. Look at it again.")
    return pairs


def _save(actor: Actor, pairs: Pairs, reason: str) -> list[Protocol]:
    """Store what has changed, with one moment in all its history entries, and return that."""
    changed = [[new for old, new in own if old.content() != new.content()] for _, own in pairs]
    every = [protocol for own in changed for protocol in own]
    if approved := sum(protocol.locked for protocol in every):
        raise Conflict(f"{approved} of its protocols are approved. A reviewer can reopen it.")
    now = timezone.now()
    for protocol in every:
        vars(protocol)["_history_date"] = now
    for own in changed:
        try:
            save_all(actor, own, reason=reason)
        except Invalid as invalid:
            refused = own[next(iter(invalid.rows))]
            raise Invalid.of("", f"{refused}: {invalid}") from None
    return every


def _instrument(pk: Any, field: str, *kinds: str) -> Instrument | None:
    instrument = Instrument.objects.filter(pk=pk).first() if pk else None
    if pk and not (instrument and instrument.serves_as(*kinds)):
        raise Invalid.of(
            field, f"There is no such instrument of the kind “{'” or “'.join(kinds)}”."
        )
    return instrument


def _sights(changes: Mapping[str, Any], pairs: Pairs, codes: Codes) -> Iterator[Sight]:
    sighted = {pk for _, own in pairs for old, _ in own for _, pk in old.references()}
    for place, given in [(None, changes), *enumerate(changes.get("targets", ()))]:
        path = "" if place is None else f"targets.{place}."
        own = {name: given[name] for name in (HEIGHT, *PRISM) if name in given}
        _instrument(own.get(REFLECTOR), path + REFLECTOR, "reflector")
        if place is not None and given[TARGET] not in sighted:
            raise Invalid.of(path + TARGET, "The set-up has no such target.")
        if "code" in given:
            own[TARGET] = codes.find(given["code"], f"{path}code")
        at_height = (given["at_height_m"],) if "at_height_m" in given else None
        if own:
            yield Sight(own, given.get(TARGET), at_height)


def _set_height(protocol: Any, part: SetUpPart, metres: float | None) -> None:
    if rounded_height(metres) != protocol.set_up.instrument_height:
        unit = LENGTH[getattr(protocol, part.height_unit) if part.height_unit else "m"]
        setattr(protocol, part.height, None if metres is None else round(unit.from_core(metres), 9))


def _worded(changes: Mapping[str, Any], comment: str) -> str:
    settings = {name for _, part in finding.parts() for name in part.settings}
    names = [name for given in (changes, *changes.get("targets", ())) for name in given]
    words = (
        "the errors of setting up" if name in settings else WORDS.get(name, name)
        for name in names
        if name not in ("targets", TARGET, "at_height_m")
    )
    return f"{CORRECTED}: {', '.join(dict.fromkeys(words))}{f'. {comment}' * bool(comment)}"


@transaction.atomic
def correct(
    actor: Actor,
    found: Whole,
    changes: Mapping[str, Any],
    *,
    comment: str = "",
    merge: bool = False,
    seen: str | None = None,
) -> Corrected:
    """Set what `changes` names, by the keys of the API, and leave all else as it is."""
    pairs, codes = _locked(actor, found, seen), Codes(actor, found.campaign_id)
    present = [part for part, own in pairs if own]
    kinds = [part.instrument_kind for part in present]
    instrument = _instrument(changes.get("instrument"), "instrument", *kinds)
    absent = (name for part, own in pairs if not own for name in part.settings)
    for name in (name for name in absent if changes.get(name) is not None):
        raise Invalid.of(name, "It is kept with the angles, and this set-up has none.")
    moved = codes.find(changes["station"], "station") if "station" in changes else None
    sights = list(_sights(changes, pairs, codes))
    for part, own in pairs:
        for _, protocol in own:
            station = moved or protocol.set_up.station
            part.correct(protocol, sights, station)
            setattr(protocol, f"{part.station}_id", station)
            if "instrument_height_m" in changes:
                _set_height(protocol, part, changes["instrument_height_m"])
            if "instrument" in changes and (
                not instrument or instrument.serves_as(part.instrument_kind)
            ):
                protocol.instrument = instrument
            for name in changes.keys() & {"date", *part.settings}:
                setattr(protocol, name, changes[name])
    changed = _save(actor, pairs, _worded(changes, comment))
    before, after = ({pair[side].set_up for _, own in pairs for pair in own} for side in (0, 1))
    members = sum(len(one.members) for one in finding.described(after))
    if (len(after) < len(before) or members > len(found.members)) and not merge:
        raise Invalid.of("merge", MERGES)
    return Corrected(changed, codes.added)


def last_correction(found: Whole) -> Any:
    """Return a history entry of the latest correction, or None."""
    entries = (
        method.model.history.filter(among("id", found.ids(method.slug)))
        .filter(history_change_reason__startswith=CORRECTED)
        .order_by("-history_date")
        .first()
        for method, _ in finding.parts()
    )
    return max(filter(None, entries), key=lambda entry: entry.history_date, default=None)


def _restore(protocols: Sequence[Any], last: Any) -> None:
    """Restore what the correction changed, unless one of those values was edited since."""
    model, by_id = type(protocols[0]), {protocol.pk: protocol for protocol in protocols}
    entries = model.history.filter(among("id", by_id)).order_by("history_id")
    before: dict[Any, Any] = {}
    for entry in entries.filter(history_date__lte=last.history_date):
        protocol = by_id[entry.id]
        for one in model.content_fields() if entry.history_date == last.history_date else ():
            old, new = (getattr(state, one.attname) for state in (before[entry.id], entry))
            if old != new:
                if getattr(protocol, one.attname) != new:
                    raise Conflict(f"{protocol} has been edited since. Correct the set-up instead.")
                setattr(protocol, one.attname, old)
        before[entry.id] = entry


@transaction.atomic
def take_back(actor: Actor, found: Whole, seen: str | None = None) -> Corrected:
    """Undo the latest correction, also one that joined set-ups or targets. This too is one."""
    pairs = _locked(actor, found, seen)
    if (last := last_correction(found)) is None:
        raise Conflict("It has not been corrected.")
    for _, own in pairs:
        if own:
            _restore([protocol for _, protocol in own], last)
    return Corrected(_save(actor, pairs, f"{CORRECTED}: the last correction taken back"))
