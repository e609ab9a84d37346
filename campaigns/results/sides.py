"""A campaign's sides, each with the mean of its repeats."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any
from uuid import UUID

import numpy as np
from django.db.models import BooleanField, ExpressionWrapper, F, QuerySet
from django.db.models.functions import Coalesce

from campaigns import registry
from campaigns.evaluation import optional
from campaigns.filters import STATUSES
from campaigns.models import Station, Status
from campaigns.registry import Method
from reductions.statistics import Repeats, summarise, uncertainty_of_mean

# What the distances of a side are; only like is compared with like.
QUANTITIES = {
    "ellipsoid": "on the ellipsoid",
    "sea_level": "at sea level",
    "slope": "slope distance",
}


def side_key(one: Station, other: Station, method: str, quantity: str) -> str:
    return "_".join([*sorted([one.pk.hex, other.pk.hex]), method, quantity])


def in_force(method: Method, campaign: UUID) -> QuerySet[Any]:
    """Return protocols with the `side` and `distance_m` of their reduction in force."""
    return method.model.objects.filter(campaign=campaign).annotate(
        side=Coalesce(F("result__approved__repeat_key"), F("result__latest__repeat_key")),
        distance_m=Coalesce(
            F("result__approved__repeat_value_m"), F("result__latest__repeat_value_m")
        ),
    )


@dataclass(frozen=True)
class Side:
    """The plain mean of a side's results in force, without the excluded ones."""

    key: str
    method: str
    from_station: Station
    to_station: Station
    quantity: str
    count: int
    mean_m: float
    scatter_m: float | None
    error_of_mean_m: float | None
    uncertainty_m: float | None
    # How many of the repeats are outdated or being reduced, so that the mean may yet change.
    not_current: int

    def __str__(self) -> str:
        return f"{self.from_station} – {self.to_station}"

    @property
    def method_title(self) -> str:
        method = registry.methods[self.method]
        return method.side_title or method.group

    @property
    def quantity_title(self) -> str:
        return QUANTITIES[self.quantity]


def daily_means(protocols: Iterable[Any]) -> dict[dt.date | None, Repeats]:
    """Sum up by day the protocols that `in_force` gives for one side."""
    days = defaultdict(list)
    for protocol in (protocol for protocol in protocols if not protocol.excluded):
        days[protocol.date].append(protocol.distance_m)
    return {day: summarise(np.array(distances)) for day, distances in days.items()}


def sides_of(campaign: UUID, only: str | None = None) -> list[Side]:
    stations = Station.objects.filter(campaign=campaign).in_bulk()
    sides = []
    for method in (method for method in registry.methods.values() if method.ends):
        rows = in_force(method, campaign).filter(excluded=False).order_by()
        # Not that by which repeats are compared, which leaves out what they share.
        stated = [f"result__{name}__values__uncertainty_m" for name in ("approved", "latest")]
        is_current = ExpressionWrapper(STATUSES[Status.CURRENT], BooleanField())
        repeats = defaultdict(list)
        for key, distance, approved, latest, current in (
            rows.filter(side=only) if only else rows
        ).values_list("side", "distance_m", *stated, is_current):
            if key:
                repeats[key].append((distance, approved or latest, current))
        for key, own in repeats.items():
            values, uncertainties, are_current = np.array(own, dtype=float).T
            *ids, _, quantity = key.split("_", 3)
            one, other = sorted((stations[UUID(pk)] for pk in ids), key=lambda s: s.code)
            found = summarise(values)
            side = Side(
                *(key, method.slug, one, other, quantity, found.count, found.mean),
                scatter_m=optional(found.scatter),
                error_of_mean_m=optional(found.error_of_mean),
                uncertainty_m=optional(uncertainty_of_mean(values, uncertainties)),
                not_current=int(np.sum(are_current != 1)),
            )
            sides.append(side)
    return sorted(sides, key=lambda side: (side.from_station.code, side.to_station.code, side.key))


def side_rows(sides: Iterable[Side]) -> Iterator[Sequence[object]]:
    """Return the header and the lines of the download."""
    figures = ("mean_m", "uncertainty_m", "scatter_m", "error_of_mean_m", "count", "not_current")
    yield ["from_station", "to_station", *figures, "quantity", "method"]
    for side in sides:
        ends = side.from_station.code, side.to_station.code
        numbers = (getattr(side, name) for name in figures)
        yield [*ends, *numbers, side.quantity_title, side.method_title]
