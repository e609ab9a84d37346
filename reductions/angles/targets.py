"""Each target's mean over faces, sets and protocols, with its own scatter. In radians."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from reductions.angles import faces, station
from reductions.angles.directions import Setting
from reductions.angles.faces import Circle, Pointing, Sighting
from reductions.angles.station import Reading
from reductions.steps import Worksheet

# The pointings of each protocol, and what is known of its instrument on one circle.
Protocols = Sequence[tuple[Sequence[Pointing], Setting]]


@dataclass(frozen=True)
class TargetMean:
    """`scatter` is that of one pointing in both faces, and NaN without a repeat."""

    first: Pointing
    value: float
    scatter: float
    count: int
    # Directions with the same number are tied together, and count from the first of them.
    bundle: int = 0


def _freed(
    protocols: Protocols, read: Callable[[Pointing], Sighting], circle: Circle
) -> Iterator[tuple[int, Sighting, float]]:
    """Return each usable sighting with its protocol's number, and its value free of the axis."""
    for number, (pointings, setting) in enumerate(protocols):
        place = Worksheet().at("", "")
        usable = faces.related([*map(read, pointings)], circle, setting.notation, place.sheet)
        _, assumed = faces.axis_error(
            usable, circle, setting.calibrated, setting.stated, setting.notation, place
        )
        yield from ((number, sighting, sighting.value(assumed)) for sighting in usable)


def directions(protocols: Protocols) -> Iterator[TargetMean]:
    """Adjust the sets of all protocols together, each with an orientation of its own."""
    sets: dict[tuple[int, int], list[tuple[Sighting, float]]] = defaultdict(list)
    firsts: dict[str, Pointing] = {}
    for number, sighting, value in _freed(protocols, faces.horizontal, faces.HORIZONTAL):
        sets[number, sighting.pointing.set].append((sighting, value))
        firsts.setdefault(sighting.pointing.target, sighting.pointing)
    readings = [
        Reading(circle, sighting.pointing.target, value, sighting.weight)
        for circle, own in enumerate(sets.values())
        if len({sighting.pointing.target for sighting, _ in own}) > 1
        for sighting, value in own
    ]
    for bundle, tied in enumerate(station.bundles(readings)):
        adjusted, rows = station.adjust(tied), defaultdict(list)
        for row, reading in enumerate(tied):
            rows[reading.target].append(row)
        for target, value in adjusted.directions.items():
            own = rows[target]
            scatter = adjusted.explained_by(own).error if len(own) > 1 else math.nan
            yield TargetMean(firsts[target], value, scatter, len(own), bundle)


def zeniths(protocols: Protocols) -> Iterator[TargetMean]:
    """Only pointings with the same heights repeat each other."""
    sights: dict[object, list[tuple[Sighting, float]]] = defaultdict(list)
    for _, sighting, value in _freed(protocols, faces.vertical, faces.VERTICAL):
        first = sighting.pointing
        sights[first.target, first.heights, first.has_heights].append((sighting, value))
    for own in sights.values():
        readings = [Reading(0, "", value, sighting.weight) for sighting, value in own]
        (mean,) = station.means(readings)
        scatter = station.adjust(readings).scatter.error
        yield TargetMean(own[0][0].pointing, mean.value, scatter, len(own))
