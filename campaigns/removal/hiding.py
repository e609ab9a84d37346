"""The writes that put records in the bin and bring them back. Their figures are not touched."""

from collections.abc import Collection
from typing import Any
from uuid import UUID

from campaigns import jobs, registry
from campaigns.jobs import invalidation
from campaigns.models import BinEntry, Doubt, Job, MetReading, Protocol, Queue, Result
from campaigns.records import history
from campaigns.removal import keys
from campaigns.removal.act import Act
from campaigns.removal.keys import Key, Kind
from campaigns.removal.uses import typed_with
from campaigns.results import repeats


def _touch(model: Kind, ids: Collection[UUID]) -> None:
    """Have the results reduced again that gather such records, as a network or a log does."""
    alike = issubclass(model, Protocol) and (model.touches, model.published_keys) == (
        Protocol.touches,
        Protocol.published_keys,
    )
    for some in keys.rows(model, ids):
        records: Any = some[:1] if alike else some.iterator()
        invalidation.touch(
            (record, key)
            for record in records
            for key in (*record.touches(None), *getattr(record, "published_keys", tuple)())
        )


def _mark(act: Act, chosen: Collection[Key], entry: BinEntry | None) -> None:
    typed = typed_with(chosen)
    groups: list[tuple[Kind, Collection[UUID]]] = [*keys.by_kind(chosen).items()]
    groups.append((MetReading, typed))
    for model, ids in groups:
        for some in keys.rows(model, ids):
            some.update(bin_entry=entry)
            if not act.preview and ids is not typed:
                history.note(act.actor.user, some, act.reason)
        if not act.preview:
            _touch(model, ids)
            for some in keys.rows(Result, ids if issubclass(model, Protocol) else ()):
                some.update(removed=entry is not None, job=None)


def _compare_the_rest(campaign: UUID, model: type[Protocol], ids: Collection[UUID]) -> None:
    method = registry.method_of(model)
    for some in keys.rows(Doubt, ids):
        some.delete()
    if len(ids) <= jobs.INTERACTIVE_LIMIT:
        repeats.compare(method, (k for _, k in keys.values(Result, ids, "latest__repeat_key") if k))
    elif method.ends:
        jobs.add(Job.Kind.COMPARE, campaign, method.slug, Queue.BULK)


def hide(act: Act, chosen: Collection[Key]) -> None:
    if not chosen:
        return
    act.entry.save()
    _mark(act, chosen, act.entry)
    for model, ids in keys.by_kind(chosen).items():
        if issubclass(model, Protocol) and act.campaign and not act.preview:
            _compare_the_rest(act.campaign, model, ids)


def show(act: Act, chosen: Collection[Key]) -> None:
    _mark(act, chosen, None)
    if not act.preview:
        jobs.reduce_again([pk for model, pk in chosen if issubclass(model, Protocol)])
