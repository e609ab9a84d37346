"""What the campaign has measured of a plan.

It is no part of the plan's result, so that an approved plan is not outdated by every protocol.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from uuid import UUID

from campaigns.errors import Conflict
from campaigns.evaluation.citations import values_in_force, with_results_in_force
from campaigns.models import Protocol
from campaigns.networks.evaluation.gathering import Entry, entries_of, feeding_methods
from campaigns.networks.evaluation.values import SIZES, Row, kind_of
from campaigns.networks.models import COORDINATES, DISTANCES, NetworkPlan
from reductions.networks.model import Kind

STATES = UNMEASURED, WEAK, MEASURED, APPROVED = ("unmeasured", "weak", "measured", "approved")
# An observation is weak while its σ is more than this many times the planned one.
WEAK_ABOVE = 1.25

# A kind, and the station, target and backsight in an order that does not depend on the way round.
Sight = tuple[Kind, tuple[UUID, ...]]


@dataclass(frozen=True)
class Measurement:
    protocol: Protocol
    sigma: float


def _sight(kind: Kind, stations: Sequence[UUID]) -> Sight:
    if kind in DISTANCES:
        return Kind.DISTANCE, tuple(sorted(stations))
    return kind, (stations[0], *sorted(stations[1:]))


def _offered(campaign: UUID) -> list[tuple[Protocol, Entry]]:
    """Give what the results in force offer, less what a combined line or a side's mean holds."""
    offered = []
    for method in feeding_methods():
        rows = method.model.objects.filter(campaign=campaign, excluded=False)
        for protocol in with_results_in_force(rows, *method.related):
            if (values := values_in_force(protocol)) is not None:
                offered += [(protocol, entry) for entry in entries_of(protocol, values, "2d")]
    parts = {pk for _, entry in offered for pk in entry.made_of}
    means = {entry.side for _, entry in offered if entry.side_mean}
    return [
        (protocol, entry)
        for protocol, entry in offered
        if protocol.pk not in parts
        and (entry.side_mean or entry.kind not in DISTANCES or entry.side not in means)
    ]


class Measured:
    """The campaign's horizontal observations, by their sights."""

    def __init__(self, campaign: UUID) -> None:
        self.single: dict[Sight, list[Measurement]] = defaultdict(list)
        # By station, set and target.
        self.circles: dict[UUID, dict[str, dict[UUID, list[Measurement]]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(list))
        )
        for protocol, entry in _offered(campaign):
            ends = entry.stations
            measurement = Measurement(protocol, entry.sigma or math.inf)
            if entry.kind is Kind.DIRECTION:
                self.circles[ends[0]][entry.set][ends[1]].append(measurement)
            else:
                self.single[_sight(entry.kind, ends)].append(measurement)

    def of(self, kind: Kind, stations: Sequence[UUID]) -> Iterator[Measurement]:
        yield from self.single[_sight(kind, stations)]
        at, *targets = stations
        for circle in self.circles[at].values() if kind in (Kind.DIRECTION, Kind.ANGLE) else ():
            # A direction that stands alone on its circle says nothing.
            if len(circle) > 1 and circle.keys() >= set(targets):
                sigma = math.hypot(*(_together(circle[target]) for target in targets))
                yield Measurement(circle[targets[0]][-1].protocol, sigma)


def _together(measurements: Sequence[Measurement]) -> float:
    weight = sum(measurement.sigma**-2 for measurement in measurements)
    return 1 / math.sqrt(weight) if weight else math.inf


def _row(planned: Row, measurements: Sequence[Measurement]) -> Row:
    size = SIZES[planned["small_unit"]]
    enough, reached = WEAK_ABOVE * planned["sigma"] * size, _together(measurements)
    if _together([m for m in measurements if m.protocol.locked]) <= enough:
        state = APPROVED
    else:
        state = MEASURED if reached <= enough else WEAK if measurements else UNMEASURED
    protocols = {measurement.protocol for measurement in measurements}
    latest = max(protocols, key=lambda protocol: protocol.created_at, default=None)
    kept = ("kind", "from", "backsight", "to", "sigma", "small_unit")
    return {key: planned[key] for key in kept} | {
        "state": state,
        "reached_sigma": reached / size if math.isfinite(reached) else None,
        "protocols": len(protocols),
        "source": latest and str(latest),
        "link": latest and latest.get_absolute_url(),
    }


def progress_of(plan: NetworkPlan) -> list[Row]:
    """Give the observations of the plan in force with their states, the unmeasured first."""
    if (reduction := plan.result.shown) is None or not reduction.complete:
        raise Conflict("The plan has no complete result yet, so nothing can be compared.", plan)
    measured = Measured(plan.campaign_id)
    rows = [
        _row(row, list(measured.of(kind_of(row), [UUID(pk) for pk in row["stations"]])))
        for row in reduction.values["observations"]
        if kind_of(row) not in COORDINATES
    ]
    return sorted(rows, key=lambda row: (STATES.index(row["state"]), row["from"], row["to"]))


def counts_of(rows: Sequence[Row]) -> dict[str, int]:
    counted = Counter(row["state"] for row in rows)
    return {state: counted[state] for state in STATES}
