"""The residuals of free stations, as lengths at their targets. Metres."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from reductions.arrays import Mask
from reductions.networks.model import Adjustment, Kind, Network
from reductions.networks.reliability import UNCHECKED
from reductions.networks.sightings import each

KINDS = (Kind.DIRECTION, Kind.DISTANCE, Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)


@dataclass(frozen=True)
class Tie:
    """Adjusted less observed: along the sight, to its right, and up; NaN where not measured."""

    station: int
    target: int
    length: float
    along: float
    across: float
    up: float


def ties(network: Network, found: Adjustment, known: Mask) -> Iterator[Tie]:
    """Return the checked sights of the new points that were set up on, and never sighted."""
    sighted = set(network.observations.target.tolist())
    residuals: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for row, station, target, _ in each(network, *KINDS):
        if station not in sighted and not known[station] and found.redundancy[row] > UNCHECKED:
            own, kind = residuals[station, target], int(network.observations.kind[row])
            own[kind] = max(own.get(kind, 0.0), float(found.residuals[row]), key=abs)
    for (station, target), own in residuals.items():
        east, north, rise = (found.coordinates[target] - found.coordinates[station]).tolist()
        length = math.hypot(east, north)
        turn, level, slope, tilt = (own.get(kind, math.nan) for kind in KINDS)
        spatial = math.hypot(length, rise)
        along = slope * length / spatial + own.get(Kind.ZENITH_ANGLE, 0.0) * rise
        up = own.get(Kind.SLOPE_DISTANCE, 0.0) * rise / spatial - tilt * length
        yield Tie(station, target, length, along if math.isnan(level) else level, turn * length, up)
