"""Placing points one after another in a frame, the best determined first."""

import cmath
import heapq
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count

from reductions.networks.loci import CLEARLY, Arc, Circle, Fix, Locus, Ray, best_place, turn
from reductions.networks.sightings import Sightings, central

# How far a choice between mirror images is followed up: further choices, and points after each.
TRIAL_DEPTH = 5
TRIAL_POINTS = 12
MOST_TRIALS = 20
# Estimates of an orientation agree within this, in radians.
AGREEMENT = 0.01


@dataclass
class Frame:
    """Points placed so far, as north + i·east, and the orientations of bundles.

    A frame of its own does not know north, and may not know the scale or its handedness: it then
    does without azimuths, lengths or angles.
    """

    sightings: Sightings
    knows_north: bool = True
    knows_scale: bool = True
    knows_hand: bool = True
    places: dict[int, complex] = field(default_factory=dict)
    orientations: dict[tuple[int, int], float] = field(default_factory=dict)
    # Points that fit in two places, and the sum of the costs of those placed.
    twins: dict[int, Fix] = field(default_factory=dict)
    cost: float = 0.0

    def _bundles(self, station: int) -> list[dict[int, float]]:
        return self.sightings.bundles[station] if self.knows_hand else []

    def _bearing(self, station: int, target: int) -> float | None:
        """Return the bearing that an azimuth or an oriented bundle has observed."""
        if self.knows_north and target in self.sightings.azimuths[station]:
            return self.sightings.azimuths[station][target]
        for number, bundle in enumerate(self._bundles(station)):
            if target in bundle and (station, number) in self.orientations:
                return bundle[target] + self.orientations[station, number]
        return None

    def _orientation(self, station: int, bundle: dict[int, float]) -> float | None:
        """Prefer sights back, as orienting by coordinates lets errors grow from point to point."""
        carried, computed = [], []
        for target, reading in bundle.items():
            if (back := self._bearing(target, station)) is not None:
                carried.append(back + math.pi - reading)
            if station in self.places and target in self.places:
                computed.append(cmath.phase(self.places[target] - self.places[station]) - reading)
        if not carried and not computed:
            return None
        middle = central(computed + carried)
        near = [turn(angle - middle) for angle in carried if abs(turn(angle - middle)) < AGREEMENT]
        return middle + (sum(near) / len(near) if near else 0.0)

    def _loci(self, point: int) -> list[Locus]:
        sightings, places = self.sightings, self.places
        loci: list[Locus] = []
        sighted = set()
        for other in sorted(sightings.neighbours[point] & places.keys()):
            if (bearing := self._bearing(other, point)) is not None:
                loci.append(Ray(places[other], bearing))
                sighted.add(other)
            if self.knows_scale and (length := sightings.lengths[point].get(other)):
                loci.append(Circle(places[other], length, sightings.length_sigma))
        for bundle in self._bundles(point):
            targets = [target for target in bundle if target in places]
            if (
                not sighted & bundle.keys()
                and (zero := self._orientation(point, bundle)) is not None
            ):
                loci += [Ray(places[t], bundle[t] + zero + math.pi) for t in targets]
                continue
            ring = targets[1:] + targets[: len(targets) > 3]
            loci += [
                Arc(places[back], places[fore], bundle[fore] - bundle[back])
                for back, fore in zip(targets, ring, strict=False)
                if places[back] != places[fore]
            ]
        return loci

    def put(self, places: dict[int, complex]) -> set[int]:
        """Place points, orient what that allows, and return the points that may now be found."""
        self.places.update(places)
        neighbours = self.sightings.neighbours
        near = set().union(*(neighbours[point] for point in places))
        for station in [*places, *sorted(near & self.places.keys() - places.keys())]:
            self.twins.pop(station, None)
            for number, bundle in enumerate(self._bundles(station)):
                new = (station, number) not in self.orientations
                if (new or len(bundle) <= 20) and (
                    zero := self._orientation(station, bundle)
                ) is not None:
                    self.orientations[station, number] = zero
                    near |= bundle.keys() if new else set()
        return {point for point in near if point not in self.places}

    def grow(self, candidates: Iterable[int], most: float = math.inf) -> None:
        """Place all that can be placed. A point whose observations disagree waits for more."""
        queue: list[tuple[bool, int, int, int]] = []
        tickets, latest = count(), {}

        def offer(point: int, doubtful: bool = False) -> None:
            support = sum(other in self.places for other in self.sightings.neighbours[point])
            latest[point] = next(tickets)
            heapq.heappush(queue, (doubtful, -min(support, 3), latest[point], point))

        for point in sorted(candidates):
            offer(point)
        while queue and most > 0:
            waited, _, ticket, point = heapq.heappop(queue)
            if ticket != latest[point] or point in self.places:
                continue
            if (fix := best_place(self._loci(point))) is None:
                continue
            if fix.twin is not None:
                self.twins[point] = fix
            elif fix.cost > CLEARLY and not waited:
                offer(point, doubtful=True)
            else:
                self.cost, most = self.cost + fix.cost, most - 1
                for other in sorted(self.put({point: fix.place})):
                    offer(other)

    def _trial(self, point: int, place: complex, depth: int) -> float:
        """Return the least cost of the points that follow if `point` lies at `place`."""
        trial = replace(
            self, places=dict(self.places), orientations=dict(self.orientations), twins={}, cost=0.0
        )
        trial.grow(trial.put({point: place}), TRIAL_POINTS)
        if not depth or not trial.twins or trial.cost > 3 * CLEARLY:
            return trial.cost
        following = min(trial.twins)
        fix = trial.twins[following]
        options = [option for option in (fix.place, fix.twin) if option is not None]
        return trial.cost + min(trial._trial(following, option, depth - 1) for option in options)

    def _settle(self) -> dict[int, complex]:
        """Find a point of which only one image lets the points after it fit."""
        for depth in (0, 2, TRIAL_DEPTH):
            for point, fix in list(self.twins.items())[:MOST_TRIALS]:
                options = [option for option in (fix.place, fix.twin) if option is not None]
                first, second = (self._trial(point, option, depth) for option in options)
                if min(first, second) < CLEARLY < abs(first - second):
                    return {point: options[second < first]}
        return {}

    def extend(self, places: dict[int, complex]) -> None:
        """Place these points and all that follow from them."""
        while places:
            self.grow(self.put(places))
            places = self._settle()
