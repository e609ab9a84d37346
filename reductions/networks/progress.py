"""How much of a plan is measured: the σ reached on each planned sight. Metres and radians."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from reductions.networks.kinds import DISTANCES
from reductions.networks.model import Kind

Source = TypeVar("Source")

# An observation is weak while its σ is more than this many times the planned one.
WEAK_ABOVE = 1.25

# A kind, and the station, target and backsight in an order that does not depend on the way round.
Sight = tuple[Kind, tuple[str, ...]]


@dataclass(frozen=True)
class Measurement(Generic[Source]):
    source: Source
    sigma: float


def _sight(kind: Kind, stations: Sequence[str]) -> Sight:
    if kind in DISTANCES:
        return Kind.DISTANCE, tuple(sorted(stations))
    return kind, (stations[0], *sorted(stations[1:]))


def together(measurements: Sequence[Measurement[Source]]) -> float:
    """Return the σ of their weighted mean, which is infinite if there are none."""
    weight = sum(measurement.sigma**-2 for measurement in measurements)
    return 1 / math.sqrt(weight) if weight else math.inf


def suffice(measurements: Sequence[Measurement[Source]], planned: float) -> bool:
    return together(measurements) <= WEAK_ABOVE * planned


class Measured(Generic[Source]):
    """Horizontal observations by their sights. Stations come as station, target and backsight."""

    def __init__(self) -> None:
        self.single: dict[Sight, list[Measurement[Source]]] = defaultdict(list)
        # By station, set and target.
        self.circles: dict[str, dict[str, dict[str, list[Measurement[Source]]]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(list))
        )

    def add(
        self, kind: Kind, stations: Sequence[str], circle: str, measurement: Measurement[Source]
    ) -> None:
        if kind is Kind.DIRECTION:
            self.circles[stations[0]][circle][stations[1]].append(measurement)
        else:
            self.single[_sight(kind, stations)].append(measurement)

    def of(self, kind: Kind, stations: Sequence[str]) -> Iterator[Measurement[Source]]:
        """Return what measures a planned observation. Two directions of a set measure an angle."""
        yield from self.single[_sight(kind, stations)]
        at, *targets = stations
        for circle in self.circles[at].values() if kind in (Kind.DIRECTION, Kind.ANGLE) else ():
            # A direction that stands alone on its circle says nothing.
            if len(circle) > 1 and circle.keys() >= set(targets):
                sigma = math.hypot(*(together(circle[target]) for target in targets))
                yield Measurement(circle[targets[0]][-1].source, sigma)
