"""Finding set-ups among the protocols, with no more of each than its state."""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from uuid import UUID

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import BooleanField, ExpressionWrapper, Min, Q, QuerySet
from django.urls import reverse

from campaigns import registry
from campaigns.errors import Conflict
from campaigns.evaluation import digest
from campaigns.filters import OPEN_WARNINGS, STATUSES
from campaigns.models import State, Station, Status, Upload
from campaigns.models.set_up import SetUp, rounded_height
from campaigns.records.permissions import Actor
from campaigns.registry import Method
from campaigns.set_ups.parts import SetUpPart
from reductions.units import LENGTH

# What is counted of the protocols that are not excluded.
MARKS = {
    "warned": OPEN_WARNINGS,
    "incomplete": STATUSES[Status.INCOMPLETE] | STATUSES[Status.ERRORED],
    "outdated": STATUSES[Status.OUTDATED],
    "pending": STATUSES[Status.PENDING],
}


def parts() -> list[tuple[Method, SetUpPart]]:
    found = [(m, m.in_set_ups) for m in registry.methods.values() if m.in_set_ups]
    return sorted(found, key=lambda pair: pair[0].slug)


class Member(NamedTuple):
    """Where a protocol stands."""

    method: str
    id: UUID
    campaign: UUID
    version: int
    state: str
    excluded: bool
    exclusion_reason: str
    reduction: UUID | None
    time: str
    created_at: dt.datetime
    warned: bool
    incomplete: bool
    outdated: bool
    pending: bool


def members_of(method: Method, rows: QuerySet[Any], *more: str) -> Iterator[tuple[Member, Any]]:
    """Return each protocol's standing, and its values of any further fields."""
    own = ("pk", "campaign", "version", "state", "excluded", "exclusion_reason", "result__latest")
    marks = [ExpressionWrapper(condition, BooleanField()) for condition in MARKS.values()]
    size = len(Member._fields) - 1
    for row in rows.order_by().values_list(*own, "time", "created_at", *marks, *more):
        yield Member(method.slug, *row[:size]), row[size:]


@dataclass
class Whole:
    """Protocols that are reviewed together."""

    title: str
    members: list[Member]

    def __str__(self) -> str:
        return self.title

    @cached_property
    def counts(self) -> dict[str, int]:
        """How many protocols are in each state, are excluded, and have each of the marks."""
        kept = [member for member in self.members if not member.excluded]
        states = Counter(member.state for member in kept)
        return (
            {state: states[state] for state in State.values}
            | {"excluded": len(self.members) - len(kept)}
            | {mark: sum(bool(getattr(member, mark)) for member in kept) for mark in MARKS}
        )

    @property
    def states(self) -> list[tuple[str, int]]:
        """Those that occur, each with its count unless it is the only one."""
        found = [(s, n) for s in (*State.values, "excluded") if (n := self.counts[s])]
        return found if len(found) > 1 else [(state, 0) for state, _ in found]

    @property
    def seen(self) -> str:
        """Names what a user has before them: the protocols' versions, and then their results."""
        members = sorted(self.members, key=lambda member: member.id)
        versions = [(member.id, member.version) for member in members]
        results = [(m.reduction, bool(m.pending), bool(m.outdated)) for m in members]
        return f"{digest(versions)[:16]}.{digest(results)[:16]}"

    @property
    def campaign_id(self) -> UUID:
        return self.members[0].campaign

    def ids(self, method: str) -> list[UUID]:
        return [member.id for member in self.members if member.method == method]

    def get_absolute_url(self) -> str:
        first = self.members[0]
        return reverse(first.method, args=[first.campaign, first.id])


@dataclass
class Found(Whole):
    """A set-up. Any of its protocols' ids names it, so that its address outlasts a correction."""

    key: SetUp
    station: Station
    upload: Upload | None

    @property
    def id(self) -> UUID:
        return self.members[0].id

    @property
    def time(self) -> str:
        return min((member.time for member in self.members if member.time), default="")

    def get_absolute_url(self) -> str:
        return reverse("set-up", args=[self.campaign_id, self.id])


def _key_fields(part: SetUpPart) -> list[str]:
    return [part.station, "date", "upload", part.height, *filter(None, [part.height_unit])]


def _key(values: Sequence[Any]) -> SetUp:
    station, date, upload, height, *unit = values
    if height is not None and unit:
        height = LENGTH[unit[0]].to_core(height)
    return SetUp(station, date, upload, rounded_height(height))


def _filtered(method: Method, part: SetUpPart, filters: Mapping[str, Any]) -> QuerySet[Any]:
    own = {part.station if name == "station" else name: value for name, value in filters.items()}
    return method.model.objects.filter(**own).order_by()


def keys(actor: Actor, **filters: Any) -> list[SetUp]:
    """Return the set-ups that fit: the latest day first, and within it by time and station."""
    times: dict[SetUp, list[str]] = defaultdict(list)
    codes = {}
    for method, part in parts():
        rows = actor.visible(_filtered(method, part, filters))
        grouped = rows.values_list(f"{part.station}__code", *_key_fields(part))
        for code, *values, time in grouped.annotate(begun=Min("time", filter=~Q(time=""))):
            times[key := _key(values)] += [time] if time else []
            codes[key] = code

    def place(key: SetUp) -> tuple[Any, ...]:
        day = -(key.date or dt.date.min).toordinal()
        return day, min(times[key], default=""), codes[key], str(key)

    return sorted(times, key=place)


def _among(field: str, values: set[Any]) -> Q:
    given = Q((f"{field}__in", values - {None}))
    return given | Q((field, None)) if None in values else given


def described(wanted: Iterable[SetUp]) -> list[Found]:
    """Fetch set-ups in a fixed number of queries. One that is gone meanwhile is left out."""
    members: dict[SetUp, list[Member]] = {key: [] for key in wanted}
    stations, dates, uploads = ({key[place] for key in members} for place in range(3))
    for method, part in parts():
        near = _among(part.station, stations) & _among("date", dates) & _among("upload", uploads)
        rows = method.model.objects.filter(near)
        own = members_of(method, rows, *_key_fields(part))
        for member, values in sorted(own, key=lambda pair: (pair[0].created_at, pair[0].id)):
            members.get(_key(values), []).append(member)
    marks = Station.objects.in_bulk(stations)
    files = Upload.objects.select_related("file").defer("report").in_bulk(uploads - {None})
    return [
        Found(
            f"Set-up at {marks[key.station].code}, {key.date or 'no date'}",
            own,
            key,
            marks[key.station],
            files[key.upload] if key.upload else None,
        )
        for key, own in members.items()
        if own
    ]


def of_protocol(actor: Actor, pk: UUID | str, **filters: Any) -> Found:
    """Return the set-up that a protocol belongs to."""
    for method, part in parts():
        rows = actor.visible(method.model.objects.filter(pk=pk, **filters))
        if values := rows.values_list(*_key_fields(part)).first():
            for found in described([_key(values)]):
                return found
    raise ObjectDoesNotExist


def of_file(actor: Actor, upload: Upload) -> list[Whole]:
    """Return a file's set-ups, and then each of its other protocols by itself."""
    wholes: list[Whole] = [*described(keys(actor, campaign=upload.campaign_id, upload=upload.pk))]
    for slug, method in registry.methods.items():
        if slug in upload.report.get("new", {}) and not method.in_set_ups:
            rows = method.model.objects.filter(campaign=upload.campaign_id, upload=upload)
            wholes += [
                Whole(label or f"{method.name} of {date or 'no date'}", [member])
                for member, (label, date) in members_of(method, rows, "label", "date")
            ]
    return wholes


def set_ups_of(actor: Actor, upload: Upload) -> Whole:
    """Return the protocols of all a file's set-ups as one whole."""
    found = described(keys(actor, campaign=upload.campaign_id, upload=upload.pk))
    if not found:
        raise Conflict("The file has no set-ups.")
    return Whole(str(upload), [member for one in found for member in one.members])
