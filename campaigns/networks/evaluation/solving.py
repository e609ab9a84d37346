"""Adjusting a network's entries, if need be without the points that they do not determine."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID

from campaigns.evaluation import Evaluation
from campaigns.models import Station
from campaigns.models.prefetch import Catalogue
from campaigns.networks.evaluation.assembling import Assembled, assemble
from campaigns.networks.evaluation.gathering import Entry
from campaigns.networks.evaluation.horizontal import Sights
from campaigns.networks.evaluation.weighting import weighted
from campaigns.networks.models import Network
from reductions.arrays import Array
from reductions.networks.earth import adjust_on
from reductions.networks.kinds import NEEDS_HEIGHT
from reductions.networks.model import Adjustment, NetworkError, Undetermined

CONFIDENCE_PERCENT = 95.0
# Setting points aside may leave others undetermined, but not for ever.
MOST_ROUNDS = 20


@dataclass
class Solved:
    """`found` and the observations' `reductions` to the plane, or else the `error`."""

    whole: Assembled | None = None
    found: Adjustment | None = None
    reductions: Array | None = None
    error: NetworkError | None = None
    aside: dict[UUID, Undetermined] = field(default_factory=dict)

    @property
    def undetermined(self) -> dict[UUID, Undetermined]:
        if self.error is None or self.whole is None:
            return {}
        return {self.whole.stations[p].pk: why for p, why in self.error.undetermined.items()}


def confidence_of(network: Network) -> float:
    return network.confidence_percent or CONFIDENCE_PERCENT


def _without(entries: Sequence[Entry], aside: dict[UUID, Undetermined]) -> list[Entry]:
    def is_lost(entry: Entry) -> bool:
        reasons = (aside[pk] for pk in entry.stations if pk in aside)
        return any(not why.only_height or NEEDS_HEIGHT[entry.kind] for why in reasons)

    return [entry for entry in entries if not is_lost(entry)]


def _attempt(network: Network, whole: Assembled) -> Solved:
    try:
        found, reductions = adjust_on(
            whole.earth,
            whole.network,
            sides=whole.sides,
            a_priori=network.a_priori,
            confidence=confidence_of(network) / 100,
            at_least_stated=whole.is_sighted,
        )
    except NetworkError as error:
        return Solved(whole, error=error)
    return Solved(whole, found, reductions)


def _misled_by(network: Network, solved: Solved) -> list[Station]:
    """Return the stations whose provisional positions may have made the adjustment fail."""
    if solved.whole is None or solved.error is None or solved.undetermined:
        return []
    listed = {row["station"] for row in network.datum if row}
    placed = (station for station in solved.whole.stations if station.east_m is not None)
    return [station for station in placed if station.provisional and str(station.pk) not in listed]


def solve(
    network: Network,
    entries: Sequence[Entry],
    sights: Sights,
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> Solved:
    aside, doubted = dict[UUID, Undetermined](), set[UUID]()
    for _ in range(MOST_ROUNDS):
        # Only the findings of the last round hold.
        trial, carried = Evaluation(), (sights.heights, sights.carried.part)
        whole = assemble(network, entries, catalogue, trial, *carried, doubted)
        solved = (
            _attempt(network, weighted(network, whole, catalogue, trial)) if whole else Solved()
        )
        solved.aside, rest = dict(aside), _without(entries, solved.undetermined)
        if not doubted and (misleading := _misled_by(network, solved)):
            doubted = {station.pk for station in misleading}
        elif network.sets_aside and 0 < len(rest) < len(entries):
            entries, aside = rest, aside | solved.undetermined
        else:
            break
    evaluation.findings += trial.findings
    if doubted and solved.found:
        message = "The provisional positions do not fit the observations, and are not used."
        evaluation.warn("provisional", "datum", message)
    return solved
