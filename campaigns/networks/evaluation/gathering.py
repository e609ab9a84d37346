"""The observations that a campaign's results in force offer to a network."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from campaigns import registry
from campaigns.evaluation import Evaluation, digest
from campaigns.evaluation.citations import note_use, values_in_force, with_results_in_force
from campaigns.evaluation.network_input import (
    UNSTATED,
    Observed,
    Quantity,
    SetUpErrors,
    observed_key,
)
from campaigns.models import Protocol
from campaigns.models.prefetch import Catalogue
from campaigns.models.protocol import State
from campaigns.models.set_up import SetUp
from campaigns.networks.evaluation.choosing import Choice
from campaigns.networks.models import KINDS, GivenObservation, Network
from reductions.networks.kinds import COORDINATES, DISTANCES, IN_PLAN, LEVELLED, SLOPED
from reductions.networks.model import Kind
from reductions.steps import Level
from reductions.units import GON

NO_SIDE = "is left out: it gives no distance from centre to centre in today's metres."
# A 2D network that reduces slope distances by zenith angles, and so takes those too.
BY_ZENITH = "2d by zenith"
TAKEN = {"1d": LEVELLED, "2d": IN_PLAN, BY_ZENITH: IN_PLAN + SLOPED, "3d": tuple(Kind)}
# Of these warnings, which name a protocol each, one stands for many.
MANY = {
    "outdated": "So have {} more. The network takes their approved values.",
    "left_out": "So are {} more.",
    "idle": "So are {} more.",
}


@dataclass(frozen=True)
class Entry:
    """An observation in metres or radians, with the protocol or the side that it comes from."""

    kind: Kind
    station: UUID
    target: UUID | None
    value: float
    sigma: float
    source: str
    link: str
    # Stays the same from one adjustment to the next, so that an exclusion can name it.
    key: str = ""
    backsight: UUID | None = None
    # Directions from one station with the same `set` share their zero.
    set: str = ""
    instrument: UUID | None = None
    instrument_height: float = 0.0
    target_height: float = 0.0
    date: dt.date | None = None
    time: str = ""
    # When its protocol was first stored.
    entered: dt.datetime | None = None
    month: str = ""
    side_mean: bool = False
    protocol: UUID | None = None
    made_of: tuple[UUID, ...] = ()
    # Whether `sigma` is a protocol's whole budget, for which a correlation model takes a + b·S.
    from_budget: bool = False
    at_sea_level: bool = False
    place_in_set: int | None = None
    correlations: Sequence[float] = ()
    # Whether it was sighted over two marks, whose errors its `sigma` does not hold yet.
    sighted: bool = False
    # These five are as in `Observed`.
    set_up: SetUp | None = None
    set_up_errors: SetUpErrors = UNSTATED
    of_shot: float | None = None
    shared: float = 0.0
    reading: float | None = None
    # Of a horizontal distance: the height, of the campaign's kind, at which it holds.
    level: float | None = None

    @property
    def stations(self) -> list[UUID]:
        return [pk for pk in (self.station, self.target, self.backsight) if pk]

    @property
    def side(self) -> frozenset[UUID]:
        return frozenset(self.stations)


def key_of(*parts: object) -> str:
    # The letter keeps a spreadsheet from reading it as a number.
    return f"k{digest(parts)[:12]}"


def _given(given: GivenObservation, values: Mapping[str, Any]) -> Entry:
    kind = KINDS[values["kind"]]
    value, sigma = (
        (values["angle_gon"] * GON, values["uncertainty_gon"] * GON)
        if kind.is_angle
        else (values["length_m"], values["uncertainty_m"])
    )
    return Entry(
        kind,
        given.from_station_id,
        None if kind in COORDINATES else given.to_station_id,
        value,
        sigma,
        str(given),
        given.get_absolute_url(),
        backsight=given.backsight_id,
        set=given.set_name,
        instrument=given.instrument_id,
        instrument_height=given.instrument_height_m or 0.0,
        target_height=given.target_height_m or 0.0,
        date=given.date,
        entered=given.created_at,
        month=given.month,
        side_mean=given.side_mean,
        place_in_set=given.place_in_set,
        correlations=given.coefficients,
    )


def _observed(protocol: Protocol, offered: Sequence[Observed], dimension: str) -> Iterator[Entry]:
    """Of a distance that is offered both ways, a spatial network takes the slope."""
    quantities = {observed.quantity for observed in offered}
    both = {Quantity.DISTANCE, Quantity.SLOPE_DISTANCE} <= quantities and dimension != BY_ZENITH
    passed_over = Quantity.DISTANCE if dimension == "3d" else Quantity.SLOPE_DISTANCE
    source, link = str(protocol), protocol.get_absolute_url()
    for observed in (o for o in offered if not (both and o.quantity is passed_over)):
        yield Entry(
            KINDS[observed.quantity],
            observed.station,
            observed.target,
            observed.value,
            observed.uncertainty,
            source,
            link,
            set=f"{protocol.pk} {observed.circle}",
            instrument=observed.instrument,
            instrument_height=observed.instrument_height,
            target_height=observed.target_height,
            date=protocol.date,
            time=protocol.time,
            entered=protocol.created_at,
            from_budget=True,
            protocol=protocol.pk,
            made_of=observed.made_of,
            at_sea_level=observed.at_sea_level,
            set_up=observed.set_up,
            set_up_errors=observed.set_up_errors,
            of_shot=observed.of_shot,
            shared=observed.shared,
            reading=observed.reading,
        )


def _keyed(protocol: Protocol, entries: Sequence[Entry]) -> Iterator[Entry]:
    seen: Counter[tuple[object, ...]] = Counter()
    names = [(entry.kind.name, entry.station, entry.target) for entry in entries]
    totals = Counter(names)
    for entry, what in zip(entries, names, strict=True):
        seen[what] += 1
        # With the total in it, no key passes to a neighbour when a line is taken out.
        yield replace(entry, key=key_of(protocol.pk, *what, seen[what], totals[what]))


def entries_of(protocol: Protocol, values: Mapping[str, Any], dimension: str) -> list[Entry]:
    if isinstance(protocol, GivenObservation):
        return [_given(protocol, values)] if values["kind"] == protocol.kind else []
    offer = registry.method_of(type(protocol)).observed
    assert offer
    return list(_observed(protocol, list(offer(protocol, values)), dimension))


def feeding_methods() -> list[registry.Method]:
    return [m for m in registry.methods.values() if m.observed or m.model is GivenObservation]


def protocols_of(method: registry.Method, campaign: UUID) -> QuerySet[Protocol]:
    """Return those that are not excluded, with all that their entries need."""
    rows = method.model.objects.filter(campaign=campaign, excluded=False)
    recipes = ("result__latest__recipe", "result__approved__recipe")
    return with_results_in_force(rows, *method.related).prefetch_related(*recipes)


def _join_warnings(evaluation: Evaluation) -> None:
    for code, more in MANY.items():
        if len(alike := [f for f in evaluation.findings if f.code == code]) > 3:
            evaluation.findings = [f for f in evaluation.findings if f.code != code]
            evaluation.warn(code, "", f"{alike[0].message} {more.format(len(alike) - 1)}")


def gather(
    network: Network, catalogue: Catalogue, evaluation: Evaluation
) -> tuple[list[Entry], list[Entry]]:
    """Return the entries that the network takes, and depend only on their protocols.

    The second list has the slope distances and zenith angles that a 2D network passes over.
    """
    evaluation.watch(observed_key(network.campaign_id))
    dimension = BY_ZENITH if network.dimension == "2d" and network.by_set_ups else network.dimension
    entries, sloped, choice = list[Entry](), list[Entry](), Choice(network, catalogue)
    unlevelled = False
    for method in feeding_methods():
        rows = protocols_of(method, network.campaign_id)
        for protocol in rows.filter(state=State.APPROVED) if network.takes == "approved" else rows:
            values, own = values_in_force(protocol), []
            if not choice.takes(protocol, None):
                continue
            if values is not None:
                offered = list(_keyed(protocol, entries_of(protocol, values, dimension)))
                if not offered and method.ends and dimension != "1d":
                    evaluation.warn("idle", "", f"The {method.name} {protocol} {NO_SIDE}")
                offered = [entry for entry in offered if choice.takes(protocol, entry.stations)]
                own = [entry for entry in offered if entry.kind in TAKEN[dimension]]
                own = [e for e in own if not e.side_mean or network.published_means != "ignore"]
                if dimension == "2d":
                    unlevelled |= any(entry.kind is Kind.SLOPE_DISTANCE for entry in offered)
                    sloped += (e for e in entries_of(protocol, values, "3d") if e.kind in SLOPED)
            if (own or values is None) and note_use(protocol, evaluation) is not None:
                entries += own
            if not all(entry.sigma and entry.sigma > 0 for entry in own):
                message = f"The {method.name} {protocol} has no uncertainty, and so no weight."
                evaluation.report(Level.GAP, "weight", "", f"{message} Give one, or exclude it.")
    _join_warnings(evaluation)
    choice.report(evaluation)
    if unlevelled:
        message = "Slope distances are left out. Give their stations heights, or adjust in 3D."
        evaluation.warn("slope_distances", "dimension", message)
    return entries, sloped


def without_duplicates(entries: Sequence[Entry]) -> list[Entry]:
    """Leave out what another entry already holds: a line's parts, and a side mean's distances."""
    parts = {pk for entry in entries for pk in entry.made_of}
    kept = [entry for entry in entries if entry.protocol not in parts]
    means = {entry.side for entry in kept if entry.side_mean}
    return [e for e in kept if e.side_mean or e.kind not in DISTANCES or e.side not in means]
