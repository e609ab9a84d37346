"""Approximate coordinates and heights for the points that have none."""

import math
from collections import defaultdict, deque
from collections.abc import Iterator
from statistics import median_low

import numpy as np

from reductions.arrays import Array, Mask
from reductions.networks.loci import turn
from reductions.networks.model import Kind, Network
from reductions.networks.positions import find_positions
from reductions.networks.sightings import each, gather, medians
from reductions.networks.wording import points_named


def _rises(network: Network, coordinates: Array) -> Iterator[tuple[int, int, float]]:
    """Return the height differences from mark to mark that can be had so far."""
    seen, slopes = network.observations, medians(network, Kind.SLOPE_DISTANCE)
    for _, station, target, rise in each(network, Kind.HEIGHT_DIFFERENCE, Kind.VECTOR_UP):
        yield station, target, rise
    for row, station, target, reading in each(network, Kind.ZENITH_ANGLE):
        zenith = abs(turn(reading))
        if slope := slopes.get((station, target), slopes.get((target, station))):
            rise = slope * math.cos(zenith)
        else:
            level = math.dist(coordinates[station, :2], coordinates[target, :2])
            rise = level / (math.tan(zenith) or math.nan)
        if math.isfinite(rise):
            yield station, target, rise + seen.instrument_height[row] - seen.target_height[row]


def _carry_heights(network: Network, coordinates: Array) -> None:
    """Return each point the median of the heights that its neighbours hand on."""
    heights, links = coordinates[:, 2], defaultdict(list)
    for station, target, rise in _rises(network, coordinates):
        links[target].append((station, rise))
        links[station].append((target, -rise))
    if links and np.isnan(heights).all():
        heights[min(links)] = 0.0
    queue = deque(point for point in links if not math.isnan(heights[point]))
    while queue:
        for point, _ in links[queue.popleft()]:
            if math.isnan(heights[point]):
                offers = [heights[other] + rise for other, rise in links[point]]
                heights[point] = median_low(offer for offer in offers if not math.isnan(offer))
                queue.append(point)


def _cut_spheres(network: Network, coordinates: Array) -> None:
    """Place points without a height by four or more slope distances from points not in a plane."""
    seen, spheres = network.observations, defaultdict(list)
    for row, station, target, slope in each(network, Kind.SLOPE_DISTANCE):
        lift = np.array([0.0, 0.0, seen.target_height[row] - seen.instrument_height[row]])
        for point, other, sign in ((station, target, 1), (target, station, -1)):
            if math.isnan(coordinates[point, 2]) and not np.isnan(coordinates[other]).any():
                spheres[point].append([*(coordinates[other] + sign * lift), slope])
    for point, rows in spheres.items():
        centres, radii = np.array(rows)[:, :3], np.array(rows)[:, 3]
        arms = centres - centres.mean(axis=0)
        right = ((arms**2).sum(axis=1) - radii**2) / 2
        place, _, rank, _ = np.linalg.lstsq(arms, right - right.mean(), rcond=1e-3)
        if rank == 3:
            lacking = np.isnan(coordinates[point])
            coordinates[point, lacking] = (centres.mean(axis=0) + place)[lacking]


def approximate(network: Network, used: Mask) -> tuple[Array, list[str]]:
    """Fill in those of the `used` coordinates that are missing; NaN stays where that fails."""
    coordinates = np.where(used, network.points.coordinates, np.nan)
    for axis, kind in enumerate((Kind.EAST, Kind.NORTH, Kind.HEIGHT)):
        for (point, _), value in medians(network, kind).items():
            if math.isnan(coordinates[point, axis]):
                coordinates[point, axis] = value
    remarks, twins, before = list[str](), list[int](), math.inf
    while 0 < (missing := int(np.sum(used & np.isnan(coordinates)))) < before:
        before = missing
        _carry_heights(network, coordinates)
        _cut_spheres(network, coordinates)
        placed = ~np.isnan(coordinates[:, :2]).any(axis=1)
        if np.any(used[:, 0] & ~placed):
            known = {p: complex(*coordinates[p, 1::-1]) for p in np.flatnonzero(placed).tolist()}
            places, twins, said = find_positions(gather(network, coordinates[:, 2]), known)
            remarks += said
            for point, place in places.items():
                coordinates[point, :2] = place.imag, place.real
    if twins := [point for point in twins if math.isnan(coordinates[point, 0])]:
        remarks.append(
            f"The observations fit {points_named(network, twins)} in two places, as mirror "
            "images, and none tells which is meant."
        )
    return coordinates, remarks
