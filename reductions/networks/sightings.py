"""A network's observations, boiled down to what approximate coordinates need."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from statistics import median_low

import numpy as np

from reductions.arrays import Array
from reductions.networks.loci import turn
from reductions.networks.model import Kind, Network

Pair = tuple[int, int]


@dataclass
class Sightings:
    """Horizontal lengths and azimuths by [from][to], both ways, and each station's bundles.

    A bundle gives the circle readings of targets that share one orientation.
    """

    lengths: dict[int, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    azimuths: dict[int, dict[int, float]] = field(default_factory=lambda: defaultdict(dict))
    bundles: dict[int, list[dict[int, float]]] = field(default_factory=lambda: defaultdict(list))
    neighbours: dict[int, set[int]] = field(default_factory=lambda: defaultdict(set))
    length_sigma: float = 0.0


def central(angles: Sequence[float]) -> float:
    """Return the angle that lies nearest to the others: a median on the circle."""
    if len(angles) < 3:
        return angles[0]
    return min(angles[:25], key=lambda angle: sum(abs(turn(angle - other)) for other in angles))


def each(network: Network, *kinds: Kind) -> Iterator[tuple[int, int, int, float]]:
    """Return index, station, target and value of the observations of these kinds."""
    seen = network.observations
    rows = np.flatnonzero(np.isin(seen.kind, kinds))
    columns = (rows, seen.station[rows], seen.target[rows], seen.value[rows])
    return zip(*(column.tolist() for column in columns), strict=True)


def medians(network: Network, kind: Kind) -> dict[Pair, float]:
    """Return the median of the repeats from each station to each target."""
    repeats = defaultdict(list)
    for _, station, target, value in each(network, kind):
        repeats[station, target].append(abs(turn(value)) if kind == Kind.ZENITH_ANGLE else value)
    return {pair: median_low(values) for pair, values in repeats.items()}


def _merged(sets: list[dict[int, float]]) -> list[dict[int, float]]:
    """Join the sets and angles of one station wherever they have a target in common."""
    bundles = []
    while sets:
        readings = {target: [value] for target, value in sets.pop(0).items()}
        while linked := next((other for other in sets if readings.keys() & other.keys()), None):
            sets.remove(linked)
            offset = central([readings[t][0] - v for t, v in linked.items() if t in readings])
            for target, value in linked.items():
                readings.setdefault(target, []).append(value + offset)
        bundles.append({target: central(values) for target, values in readings.items()})
    return bundles


def _levelled(network: Network, heights: Array) -> Iterator[tuple[int, int, float]]:
    """Return horizontal lengths from slope distances: by zenith angle or heights, or unchanged."""
    seen, zeniths = network.observations, medians(network, Kind.ZENITH_ANGLE)
    for row, station, target, slope in each(network, Kind.SLOPE_DISTANCE):
        if (zenith := zeniths.get((station, target), zeniths.get((target, station)))) is not None:
            yield station, target, slope * math.sin(zenith)
            continue
        marks = heights[target] - heights[station]
        rise = float(marks + seen.target_height[row] - seen.instrument_height[row])
        yield station, target, math.sqrt(slope**2 - rise**2) if abs(rise) < slope else slope


def gather(network: Network, heights: Array) -> Sightings:
    seen, found = network.observations, Sightings()
    lengths = [(a, b, value) for _, a, b, value in each(network, Kind.DISTANCE)]
    lengths += _levelled(network, heights)
    azimuths = [(a, b, value) for _, a, b, value in each(network, Kind.AZIMUTH)]
    easts = medians(network, Kind.VECTOR_EAST)
    for pair, north in medians(network, Kind.VECTOR_NORTH).items():
        if pair in easts:
            length, azimuth = cmath.polar(complex(north, easts[pair]))
            lengths.append((*pair, length))
            azimuths.append((*pair, azimuth))
    for entries, table, back, middle in (
        ([entry for entry in lengths if entry[2] > 0], found.lengths, 0.0, median_low),
        (azimuths, found.azimuths, math.pi, central),
    ):
        repeats = defaultdict(list)
        for station, target, value in entries:
            repeats[station, target].append(value)
            repeats[target, station].append(value + back)
        for (station, target), values in repeats.items():
            table[station][target] = middle(values)
            found.neighbours[station].add(target)
    sets: dict[int, dict[int, dict[int, float]]] = defaultdict(dict)
    for row, station, target, value in each(network, Kind.DIRECTION):
        sets[station].setdefault(int(seen.orientation[row]), {}).setdefault(target, value)
    for row, station, target, value in each(network, Kind.ANGLE):
        sets[station][-1 - row] = {int(seen.backsight[row]): 0.0, target: value}
    for station, readings in sets.items():
        found.bundles[station] = _merged(list(readings.values()))
        for target in set().union(*found.bundles[station]):
            found.neighbours[station].add(target)
            found.neighbours[target].add(station)
    if len(sigmas := seen.sigma[np.isin(seen.kind, (Kind.DISTANCE, Kind.SLOPE_DISTANCE))]):
        found.length_sigma = float(np.median(sigmas))
    return found
