"""Changing the same fields in many records."""

import copy
from collections.abc import Collection, Mapping, Sequence
from typing import Any
from uuid import UUID

from django.db.models import Field
from django.utils.text import capfirst

from campaigns.errors import Invalid
from campaigns.models import BinEntry, MetReading, Record, Role, Station, field_paths
from campaigns.registry import Resource
from campaigns.removal import edits, keys
from campaigns.removal.act import Act, Order, refuse_many
from campaigns.removal.keys import Key
from campaigns.removal.outcome import Outcome
from campaigns.removal.removing import described

TYPED = "It was typed with a protocol. Change it in the list of those."
UNIT = "The numbers stay as they were typed, and then count in the new unit."


def may_share(resource: Resource, path: str) -> bool:
    """Return whether many records can have one value there. A name or a place is one's own."""
    model, path = resource.model, path.removesuffix("_id")
    own = (*model.natural_key, *model.fixed, resource.form.asks_first, "id", "version")
    grids = (field.name for field in model.grid_fields())
    slots = getattr(model, "weather_slots", ())
    return path not in (*own, *grids, *slots, *(Station.AXES if model is Station else ()))


def _field(record: Record, path: str) -> "Field[Any, Any]":
    return field_paths.field_at(type(record), path)


def _typed_units(record: Record, path: str) -> Mapping[str, tuple[str, tuple[str, ...]]]:
    owner = _field(record, path).model
    assert issubclass(owner, Record)
    return owner.typed_units


def units_of(records: Sequence[Any], path: str) -> list[str]:
    """Return the units in which a campaign's records count a value, if each names its own."""
    first, (prefix, dot, name) = records[0], path.rpartition(".")
    for unit, (setting, names) in _typed_units(first, path).items():
        if name in names:
            usual, unit = getattr(first.campaign, setting), prefix + dot + unit
            titles = dict(_field(first, unit).flatchoices)
            return sorted({str(titles[field_paths.read(r, unit) or usual]) for r in records})
    return []


def change(
    order: Order, campaign: UUID, chosen: Collection[Key], values: Mapping[str, Any]
) -> Outcome:
    """Write values, by their paths, into each record that is not approved."""
    order.actor.require(Role.OBSERVER, campaign)
    refuse_many(chosen, "Narrow the list down with its filters.")
    act = Act(order, campaign, BinEntry.Kind.CHANGE)
    act.name("Changed with others")

    def work() -> None:
        pairs = []
        for stored in keys.load(chosen):
            if stored.campaign_id != campaign or stored.bin_entry_id:
                continue
            if isinstance(stored, MetReading) and stored.protocol_id:
                act.outcome.keep(keys.key_of(stored), TYPED)
                continue
            pairs.append((stored, copy.deepcopy(stored)))
            for path, value in values.items():
                field_paths.write(pairs[-1][1], path, value)
        names = []
        for path, value in values.items() if pairs else ():
            first, units = pairs[0][0], units_of([record for _, record in pairs], path)
            names.append(str(capfirst(_field(first, path).verbose_name)))
            if len(units) > 1 and value is not None:
                cure = "Change those of each unit by themselves."
                raise Invalid.of(
                    path, f"{names[-1]}: these count it in {' or '.join(units)}. {cure}"
                )
            if path.rpartition(".")[2] in _typed_units(first, path):
                act.outcome.tell(UNIT)
        act.edit(pairs)
        if changed := list(map(edits.key_of, act.entry.edits)):
            act.entry.title = f"Changed “{', '.join(names)}” in {described(changed)}"[:300]

    return act.run(work)
