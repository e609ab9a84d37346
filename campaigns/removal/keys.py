"""Naming records of several kinds at once, without loading them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from campaigns import registry
from campaigns.jobs.queue import IDS_AT_ONCE
from campaigns.models import BinEntry, Importable, Instrument, MetReading, staging
from campaigns.models.bulk import among, batches
from campaigns.models.protocol import with_weather

Kind = type[Importable]
Key = tuple[Kind, UUID]
INSTRUMENTS = "instruments"


def kinds() -> dict[str, Kind]:
    """Return by their routes the kinds of record that can be in the bin."""
    return {slug: r.model for slug, r in registry.resources.items()} | {INSTRUMENTS: Instrument}


def slug_of(model: Kind) -> str:
    return next(slug for slug, kind in kinds().items() if kind is model)


def key_of(record: Importable) -> Key:
    return type(record), record.pk


def by_kind(keys: Iterable[Key]) -> dict[Kind, list[UUID]]:
    found = defaultdict(list)
    for model, pk in keys:
        found[model].append(pk)
    return {model: found[model] for model in kinds().values() if model in found}


def rows(model: Any, ids: Collection[UUID], name: str = "pk") -> Iterator[QuerySet[Any]]:
    """Select by many ids, a portion at a time, and whether or not the rows are hidden."""
    for some in batches(list(ids), IDS_AT_ONCE):
        yield model._base_manager.filter(among(name, some)).order_by()


def values(model: Any, ids: Collection[UUID], *names: str, **wanted: Any) -> Iterator[Any]:
    """Return the id and these fields of the rows that are also as `wanted`."""
    for some in rows(model, ids):
        yield from some.filter(**wanted).values_list("pk", *names)


def load(keys: Iterable[Key]) -> list[Any]:
    found: list[Any] = []
    for model, ids in by_kind(keys).items():
        for some in rows(model, ids):
            with staging.with_bin():
                found += with_weather(list(some.order_by(*model._meta.ordering or ())))
    return found


def where(campaign: UUID | None, models: Iterable[Kind] | None = None, **wanted: Any) -> list[Key]:
    """Return a campaign's records, and the instruments, that are as `wanted`.

    The weather that was typed with a protocol is part of that.
    """
    found: list[Key] = []
    for model in kinds().values() if models is None else models:
        own = {} if model is Instrument else {"campaign": campaign}
        own |= {"protocol": None} if model is MetReading else {}
        selected = model._base_manager.filter(**own, **wanted)
        found += [(model, pk) for pk in selected.values_list("pk", flat=True)]
    return found


def held_by(entry: BinEntry) -> list[Key]:
    return where(entry.campaign_id, bin_entry=entry)
