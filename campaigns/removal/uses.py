"""Which records name which, and on which of them approved results depend."""

from collections.abc import Collection, Iterator
from functools import cache
from typing import Any
from uuid import UUID

from django.db.models import Model, Q

from campaigns import registry
from campaigns.evaluation.citations import RESULT
from campaigns.models import CertifiedLength, Dependency, MetReading, Protocol, Record, Result
from campaigns.models.base import target_of
from campaigns.models.bulk import BATCH, among, batches
from campaigns.models.grids import Grid, GridField
from campaigns.removal import keys
from campaigns.removal.keys import Key, Kind
from campaigns.results.traceability import older_in_force

# So many ids are looked for by the database in the text of grids. For more, all grids are read.
SEARCHED_IN_GRIDS = 20


def _targets(grid: Grid) -> set[type[Model]]:
    own = {cell.model for cell in grid.cells if cell.target}
    return own.union(*map(_targets, grid.grids.values()))


@cache
def _grids_naming(model: Kind, target: type[Model]) -> list[GridField]:
    return [field for field in model.grid_fields() if target in _targets(field.grid)]


def _in_grid(field: GridField, rows: Any) -> set[tuple[Any, UUID]]:
    return {(cell.model, pk) for _, cell, pk in field.grid.references(rows, "") if pk}


def naming(
    target: type[Model], ids: Collection[UUID], campaign: UUID | None
) -> Iterator[tuple[Key, UUID]]:
    """Return the records outside the bin that name any of these, each with the id that it names.

    Without a `campaign`, those of all are looked at. Typed weather counts as its protocol.
    """
    wanted = set(ids)
    for model in (resource.model for resource in registry.resources.values() if wanted):
        every = model._base_manager.filter(bin_entry=None).order_by()
        own = every.filter(campaign=campaign) if campaign else every
        owner = ("protocol", "protocol__method") if model is MetReading else ()
        for name in (f.name for f in model.content_fields() if f.related_model is target):
            found = every.filter(among(name, wanted)) if len(wanted) <= BATCH else own
            for pk, named, *typed in found.values_list("pk", name, *owner):
                if named in wanted and typed and typed[0]:
                    yield (registry.methods[typed[1]].model, typed[0]), named
                elif named in wanted:
                    yield (model, pk), named
        for field in _grids_naming(model, target):
            texts = ((f"{field.name}__icontains", pk.hex[:8]) for pk in wanted)
            found = (
                own if len(wanted) > SEARCHED_IN_GRIDS else own.filter(Q(*texts, _connector=Q.OR))
            )
            for pk, rows in found.values_list("pk", field.name).iterator(100):
                named_here = (named for kind, named in _in_grid(field, rows) if kind is target)
                yield from (((model, pk), named) for named in named_here if named in wanted)


def typed_with(chosen: Collection[Key]) -> dict[UUID, Key]:
    """Return by its id the protocol of each met reading that was typed with one of these."""
    return {
        pk: (model, protocol)
        for model, ids in keys.by_kind(chosen).items()
        if issubclass(model, Protocol) and model.weather_slots
        for some in keys.rows(MetReading, ids, "protocol")
        for pk, protocol in some.values_list("pk", "protocol")
    }


def named_by(chosen: Collection[Key]) -> Iterator[tuple[Key, Key]]:
    """Return each of these records with each that it names, as far as that can be in the bin."""
    typed, possible = typed_with(chosen), set(keys.kinds().values())
    for model, ids in keys.by_kind([*chosen, *((MetReading, pk) for pk in typed)]).items():
        links = {f.name: target for f in model.content_fields() if (target := target_of(f))}
        grids = [field for field in model.grid_fields() if _targets(field.grid)]
        for pk, *cells in keys.values(model, ids, *links, *(field.name for field in grids)):
            found: set[tuple[Any, UUID]] = set(zip(links.values(), cells, strict=False))
            found.update(*map(_in_grid, grids, cells[len(links) :]))
            key = typed.get(pk, (model, pk)) if model is MetReading else (model, pk)
            yield from ((key, named) for named in found if named[1] and named[0] in possible)


def _source_key(model: type[Record], pk: UUID) -> str:
    return f"{model._meta.model_name}:{pk}"


def approved_dependents(chosen: Collection[Key]) -> Iterator[tuple[Key, Key]]:
    """Return those of these records on which an approved result depends, each with that."""
    if not chosen or not Result.objects.exclude(approved=None).exists():
        return
    sources = {_source_key(MetReading, pk): key for pk, key in typed_with(chosen).items()}
    for model, ids in keys.by_kind(chosen).items():
        sources |= {_source_key(model, pk): (model, pk) for pk in ids}
        if issubclass(model, Protocol):
            sources |= {f"{RESULT}{pk}": (model, pk) for pk in ids}
            certifies = registry.method_of(model).certifies
            for some in keys.rows(CertifiedLength, ids if certifies else (), "result"):
                sources |= {length.key: (model, length.result_id) for length in some}
    pairs = [(pk, key) for pk, used in older_in_force() for key in used if key in sources]
    approved = Dependency.objects.filter(result__approved__isnull=False).order_by()
    for some_keys in batches(list(sources)):
        pairs += approved.filter(key__in=some_keys).values_list("result", "key")
    methods = dict(keys.values(Result, {pk for pk, _ in pairs}, "method"))
    for pk, key in pairs:
        yield sources[key], (registry.methods[methods[pk]].model, pk)
