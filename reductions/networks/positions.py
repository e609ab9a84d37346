"""Approximate positions: from the known points outwards, and by figures fitted onto them."""

import cmath
import math
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from reductions.networks.frames import Frame
from reductions.networks.loci import TOLERANCE, turn
from reductions.networks.sightings import Sightings, central

Places = dict[int, complex]
# The length in metres of the first side of a figure that has no distance.
NOMINAL_SIDE = 1000.0
MIRRORED = "Distances alone do not tell the network from its mirror image; one of them was chosen."


def _seeds(sightings: Sightings, known: Places) -> Iterator[tuple[int, int]]:
    """Return sides to start a figure from: measured ones first, and those in many triangles."""
    near = sightings.neighbours
    sides = [(a, b) for a in list(near) if a not in known for b in sorted(near[a])]
    yield from sorted(
        sides, key=lambda s: (s[1] not in sightings.lengths[s[0]], -len(near[s[0]] & near[s[1]]))
    )


def _figure(sightings: Sightings, first: int, second: int) -> Frame:
    """Build all that hangs on one side, in a frame of its own."""
    length = sightings.lengths[first].get(second)
    side = {first: 0j, second: complex(length or NOMINAL_SIDE)}
    frame = Frame(sightings, knows_north=False, knows_scale=length is not None)
    frame.extend(side)
    if len(frame.places) > 2 or not frame.twins:
        return frame
    frame = Frame(sightings, knows_north=False, knows_hand=False)
    frame.grow(frame.put(side))
    if frame.twins:
        apex = max(frame.twins, key=lambda point: abs(frame.twins[point].place.imag))
        frame.extend({apex: frame.twins[apex].place})
    return frame


def _rotations(sightings: Sightings, places: Places) -> list[float]:
    """Return the turn that each azimuth within a figure asks for."""
    return [
        azimuth - cmath.phase(places[target] - place)
        for station, place in places.items()
        for target, azimuth in sightings.azimuths[station].items()
        if target in places
    ]


def _fitted(sightings: Sightings, figure: Places, known: Places, scaled: bool) -> Places:
    """Move a figure onto the known points by a similarity; empty if they do not hold it.

    What nothing in the network determines, such as the rotation about a single known point, is
    left as it is.
    """
    common = [point for point in figure if point in known]
    if not common and known:
        return {}
    if len(common) > 1:
        centre = sum(figure[point] for point in common) / len(common)
        goal = sum(known[point] for point in common) / len(common)
        spread = sum(abs(figure[point] - centre) ** 2 for point in common)
        moment = sum((known[p] - goal) * (figure[p] - centre).conjugate() for p in common)
        if not spread or not moment:
            return {}
        return {p: goal + (place - centre) * moment / spread for p, place in figure.items()}
    rotations = _rotations(sightings, figure)
    scales = [
        length / abs(figure[target] - place)
        for station, place in figure.items()
        for target, length in sightings.lengths[station].items()
        if figure.get(target, place) != place
    ]
    if not rotations and (len(known) > 1 or any(sightings.azimuths.values())):
        return {}
    if not (scaled or scales) and (len(known) > 1 or any(sightings.lengths.values())):
        return {}
    factor = cmath.rect(
        median(scales) if scales and not scaled else 1.0, central(rotations) if rotations else 0.0
    )
    centre, goal = (figure[common[0]], known[common[0]]) if common else (0j, 0j)
    return {point: goal + (place - centre) * factor for point, place in figure.items()}


def _discord(sightings: Sightings, places: Places, known: Places) -> float:
    """Sum, in radians, how far a fitted figure misses angles, azimuths and known points."""
    extent = max(abs(place - next(iter(places.values()))) for place in places.values())
    total = sum(abs(place - known[p]) for p, place in places.items() if p in known) / extent
    total += sum(abs(turn(rotation)) for rotation in _rotations(sightings, places))
    everywhere = known | places
    for station, place in everywhere.items():
        for bundle in sightings.bundles[station]:
            zeros = [
                cmath.phase(everywhere[target] - place) - reading
                for target, reading in bundle.items()
                if target in everywhere
            ]
            total += sum(abs(turn(second - first)) for first, second in pairwise(zeros))
    return total


def _attached(figure: Frame, known: Places, remarks: list[str]) -> Places:
    """Fit a figure on. One of distances alone must show which of its two images is meant."""
    sightings = figure.sightings
    fitted = _fitted(sightings, figure.places, known, figure.knows_scale)
    if figure.knows_hand or not fitted:
        return fitted
    mirrored = {point: place.conjugate() for point, place in figure.places.items()}
    if not (image := _fitted(sightings, mirrored, known, figure.knows_scale)):
        return {}
    first, second = _discord(sightings, fitted, known), _discord(sightings, image, known)
    if abs(first - second) > 5 * TOLERANCE:
        return fitted if first < second else image
    if not known and not any(sightings.bundles.values()):
        remarks.append(MIRRORED)
        return fitted
    return {}


def find_positions(sightings: Sightings, known: Places) -> tuple[Places, list[int], list[str]]:
    """Return the positions found, the points that fit in two places, and remarks."""
    frame, remarks = Frame(sightings), list[str]()
    frame.extend(known)
    before = -math.inf
    while before < len(frame.places):
        before = len(frame.places)
        tried: dict[int, set[int]] = {}
        for number, (first, second) in enumerate(_seeds(sightings, frame.places)):
            # A side within a figure that could not be attached would only give that figure again.
            if first in frame.places or tried.get(first, set()) & tried.get(second, set()):
                continue
            figure = _figure(sightings, first, second)
            if places := _attached(figure, frame.places, remarks):
                frame.extend({p: place for p, place in places.items() if p not in frame.places})
            for point in figure.places:
                tried.setdefault(point, set()).add(number)
    return frame.places, sorted(frame.twins), remarks
