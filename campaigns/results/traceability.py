"""Traceability: back from a result to all that it depends on, and forward from a calibration."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.db.models import F

from campaigns import registry
from campaigns.evaluation.citations import RESULT
from campaigns.jobs import invalidation
from campaigns.models import (
    Calibration,
    CertifiedLength,
    Instrument,
    MetReading,
    Reduction,
    Result,
    Role,
    Station,
)
from campaigns.models.bulk import batches
from campaigns.records.permissions import Actor

# In the order in which they are listed: the chain of standards first.
TRACED = (Calibration, CertifiedLength, Result, Instrument, Station, MetReading)
MOST_UNDER_ONE = 200


@dataclass(frozen=True)
class Link:
    """One line of a trace. `depth` counts the steps from where the trace starts."""

    depth: int
    title: str
    url: str = ""
    remark: str = ""


def _fetch(keys: Sequence[str]) -> Iterator[tuple[str, Any]]:
    ids = defaultdict(list)
    for kind, _, pk in (key.partition(":") for key in keys):
        ids[kind].append(pk)
    for model in TRACED:
        kind = str(model._meta.model_name)
        for some in batches(ids[kind]):
            yield from (
                (f"{kind}:{row.pk}", row) for row in model._base_manager.filter(pk__in=some)
            )


def _behind(source: Any) -> Reduction | None:
    """Return the reduction from which a source comes, if it comes from one."""
    if isinstance(source, Result):
        return source.in_force
    if isinstance(source, CertifiedLength):
        return source.reduction
    return source.result.approved if isinstance(source, Calibration) and source.result else None


def _back(actor: Actor, reduction: Reduction, depth: int, seen: set[UUID]) -> Iterator[Link]:
    named = {key: source for key, source in reduction.sources.items() if source}
    order = {model: place for place, model in enumerate(TRACED)}
    found = sorted(_fetch(list(named)), key=lambda pair: (order[type(pair[1])], named[pair[0]]))
    for key, source in found[:MOST_UNDER_ONE]:
        (title, version), behind = named[key], _behind(source)
        is_result = isinstance(source, Result)
        now = behind.protocol_version if behind and is_result else getattr(source, "version", None)
        remarks = (
            [] if now == version else ["It has changed since; this leads to its present state."]
        )
        if getattr(source, "bin_entry_id", None) or getattr(source, "removed", False):
            remarks.append("It is in the bin.")
        if behind and not actor.has(Role.VIEWER, behind.result.campaign_id):
            behind = None
            remarks.append("It comes from a campaign of which you are not a member.")
        elif behind and behind.pk in seen:
            behind = None
            remarks.append("See above.")
        elif isinstance(source, Calibration) and not source.result_id:
            remarks.append(f"Typed in, from {source.certificate or 'no named certificate'}.")
        yield Link(depth, title, source.get_absolute_url(), " ".join(remarks))
        if behind:
            seen.add(behind.pk)
            if not is_result:
                yield Link(depth + 1, f"Result of the {_name(behind)}", behind.get_absolute_url())
            yield from _back(actor, behind, depth + 1 + (not is_result), seen)
    if more := len(found[MOST_UNDER_ONE:]):
        yield Link(depth, f"and {more} more, which its reduction lists in the API")


def _name(reduction: Reduction) -> str:
    method = registry.methods[reduction.result.method]
    return f"{method.name} {method.model._base_manager.get(pk=reduction.result_id)}"


def trace(actor: Actor, reduction: Reduction) -> list[Link]:
    """List what a reduction depends on, each source followed by what that depends on in turn."""
    return list(_back(actor, reduction, 0, {reduction.pk}))


def older_in_force() -> Iterator[tuple[UUID, dict[str, Any]]]:
    """Return with their sources the approved results whose dependencies are a newer one's."""
    superseded = Result.objects.exclude(approved=None).exclude(
        approved=F("latest"), confirmation=None
    )
    return superseded.values_list("pk", "approved__sources").iterator()


def _users(keys: list[str]) -> set[UUID]:
    """Find the results whose latest reduction, or an older one in force, depends on these keys."""
    wanted = set(keys)
    older = {pk for pk, used in older_in_force() if not wanted.isdisjoint(used)}
    return invalidation.dependents(keys) | older


def uses(actor: Actor, source: Calibration | CertifiedLength) -> list[tuple[UUID, int]]:
    """Return the user's results that depend on a source, and their steps from it, nearest first."""
    depths: dict[UUID, int] = {}
    visible: list[tuple[UUID, int]] = []
    keys, depth = [source.key], 1
    while fresh := sorted(_users(keys) - depths.keys()):
        depths |= dict.fromkeys(fresh, depth)
        keys = [f"{RESULT}{pk}" for pk in fresh]
        for some in batches(fresh):
            own = actor.visible(Result.objects.filter(pk__in=some))
            visible += [(pk, depth) for pk in own.values_list("pk", flat=True)]
            for model in (Calibration, CertifiedLength):
                keys += [record.key for record in model.objects.filter(result__in=some)]
        depth += 1
    return visible


def described(found: Sequence[tuple[UUID, int]]) -> list[dict[str, Any]]:
    """Word one page of `uses`."""
    results = Result.objects.select_related("campaign", "latest", "job").in_bulk(dict(found))
    protocols: dict[UUID, Any] = {}
    for method in (registry.methods[slug] for slug in {r.method for r in results.values()}):
        protocols |= method.model.objects.select_related(*method.related or ["campaign"]).in_bulk(
            results
        )
    return [
        {
            "protocol": pk,
            "method": results[pk].method,
            "name": str(protocols[pk]),
            "campaign": results[pk].campaign.name,
            "campaign_id": results[pk].campaign_id,
            "url": results[pk].get_absolute_url(),
            "state": protocols[pk].state,
            "status": results[pk].status.value,
            "steps_away": depth,
        }
        for pk, depth in found
    ]
