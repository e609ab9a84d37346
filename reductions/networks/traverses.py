"""Traverse sheets, from a network's observations as reduced to the plane. Metres and radians.

A position is the complex number north + i·east, so that its argument is a bearing.
"""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from reductions.networks.horizontal import LIMIT, by_zenith
from reductions.networks.loci import turn
from reductions.networks.model import Kind, Network, NetworkError
from reductions.networks.sight_errors import mean_of_repeats
from reductions.networks.sightings import each

# A value and its σ.
Measured = tuple[float, float]
Places = Mapping[int, complex]
MOST_FOUND = 50


class Legs:
    """The horizontal lengths between points, and the angles at them."""

    def __init__(self, network: Network) -> None:
        seen, self.names = network.observations, network.points.names
        sigma, rises = seen.sigma.tolist(), (seen.target_height - seen.instrument_height).tolist()
        zeniths = {}
        for row, a, b, value in each(network, Kind.ZENITH_ANGLE):
            zeniths[a, b] = (value, sigma[row]), rises[row]
            zeniths.setdefault((b, a), ((math.pi - value, sigma[row]), -rises[row]))
        repeats: dict[frozenset[int], list[Measured]] = defaultdict(list)
        for row, a, b, value in each(network, Kind.DISTANCE):
            repeats[frozenset((a, b))].append((value, sigma[row]))
        for row, a, b, value in each(network, Kind.SLOPE_DISTANCE):
            if (a, b) in zeniths and value > abs(offset := rises[row] - zeniths[a, b][1]):
                level = by_zenith((value, sigma[row]), zeniths[a, b][0], None, (offset, 0.0))
                repeats[frozenset((a, b))].append((level.length, level.length_sigma))
        means = {
            side: mean_of_repeats([length for length, _ in some], [error for _, error in some])
            for side, some in repeats.items()
        }
        self.lengths = {side: (mean.value, mean.sigma) for side, mean in means.items()}
        self.circles: dict[int, dict[int, dict[int, Measured]]] = defaultdict(dict)
        for row, a, b, value in each(network, Kind.DIRECTION):
            self.circles[a].setdefault(int(seen.orientation[row]), {})[b] = value, sigma[row]
        for row, a, b, value in each(network, Kind.ANGLE):
            self.circles[a][-1 - row] = {int(seen.backsight[row]): (0, 0), b: (value, sigma[row])}

    def targets(self, at: int) -> list[int]:
        return list(
            dict.fromkeys(t for circle in self.circles.get(at, {}).values() for t in circle)
        )

    def length(self, start: int, end: int) -> Measured | None:
        return self.lengths.get(frozenset((start, end)))

    def angle(self, back: int, at: int, fore: int) -> Measured | None:
        """Return the angle from the backsight clockwise, as the mean of the sets that have it."""
        found = [
            (circle[fore][0] - circle[back][0], math.hypot(circle[fore][1], circle[back][1]))
            for circle in self.circles.get(at, {}).values()
            if back != fore and back in circle and fore in circle
        ]
        if not found:
            return None
        mean = mean_of_repeats([turn(v - found[0][0]) for v, _ in found], [s for _, s in found])
        return (found[0][0] + mean.value) % math.tau, mean.sigma


@dataclass(frozen=True)
class Traverse:
    """A traverse sheet. Misclosures are carried less known, each with its expected size.

    `points` run from start to end, with the angle at each, or None. Bearings and places have the
    angular misclosure spread evenly, and not the linear one. What cannot be formed is None.
    """

    points: Sequence[int]
    angles: Sequence[float | None]
    bearings: Sequence[float]
    lengths: Sequence[float]
    places: Sequence[complex]
    angular: Measured | None
    linear: Measured
    along: Measured | None
    across: Measured | None

    @property
    def ratio(self) -> float:
        """Return the n of 1 : n."""
        return sum(self.lengths) / self.linear[0] if self.linear[0] else math.inf

    @property
    def angle_fails(self) -> bool:
        return self.angular is not None and abs(self.angular[0]) > LIMIT * self.angular[1]

    @property
    def line_fails(self) -> bool:
        parts = [part for part in (self.along, self.across) if part] or [self.linear]
        return any(abs(value) > LIMIT * expected for value, expected in parts)


def _orientations(line: list[int], legs: Legs, known: Places) -> tuple[int | None, int | None]:
    """Take off the ends of a line those known points that only give a bearing."""
    ends: list[int | None] = []
    for _ in range(2):
        oriented = len(line) > 3 and line[0] in known and line[1] in known and legs.angle(*line[:3])
        ends.append(line.pop(0) if oriented else None)
        line.reverse()
    return ends[0], ends[1]


def _needed(found: Measured | None, what: str) -> Measured:
    if found is None:
        raise NetworkError(f"the network has no {what}.")
    return found


def _expected(
    towards: complex,
    places: Sequence[complex],
    turns: Mapping[int, float],
    legs: Sequence[Measured],
) -> float:
    """Return the σ of the end along a unit vector, from those of the angles and the legs."""
    arms = {n: (1j * (places[-1] - places[n]) / towards).real for n in turns}
    # A closing angle has no arm, and shows that the misclosure was spread.
    spread = sum(arms.values()) / len(arms) if len(places) - 1 in turns else 0.0
    steps = ((b - a) / towards for a, b in pairwise(places))
    return math.hypot(
        *((arms[n] - spread) * sigma for n, sigma in turns.items()),
        *(step.real / length * sigma for step, (length, sigma) in zip(steps, legs, strict=True)),
    )


def compute(stations: Sequence[int], legs: Legs, known: Places, rough: Places) -> Traverse:
    """Carry a traverse through its stations, or raise a `NetworkError` that says what it lacks.

    It is a ring, or runs between `known` points. A further known point at an end gives the bearing
    there. A ring without one takes its place and bearing from the `rough` positions.
    """
    line, name = list(stations), legs.names
    back, fore = _orientations(line, legs, known)
    if back is None and fore is not None:
        line, back, fore = line[::-1], fore, None
    ring = line[0] == line[-1]
    if len(line) < 3 + ring or not (ring or {line[0], line[-1]} <= known.keys()):
        raise NetworkError("it has to run between two known stations, or to end where it starts.")
    lengths = [
        _needed(legs.length(a, b), f"horizontal distance from {name[a]} to {name[b]}")
        for a, b in pairwise(line)
    ]
    angles = {
        n: _needed(legs.angle(a, b, c), f"angle at {name[b]} from {name[a]} to {name[c]}")
        for n, (a, b, c) in enumerate(zip([back, *line], line, [*line[1:], fore], strict=False))
        if a is not None and c is not None
    }
    start, last = known.get(line[0], rough.get(line[0], 0j)), len(line) - 1
    if back is not None:
        bearing = cmath.phase(start - known[back])
    else:
        bearing = cmath.phase(rough.get(line[1], start) - start)
    closing = None if fore is None else cmath.phase(known[fore] - known[line[-1]])
    if ring and back is None and (around := legs.angle(line[-2], *line[:2])):
        angles[last], closing = around, bearing
    angular, correction = None, 0.0
    if closing is not None:
        miss = turn(bearing + sum(angle - math.pi for angle, _ in angles.values()) - closing)
        angular, correction = (
            (miss, math.hypot(*(s for _, s in angles.values()))),
            -miss / len(angles),
        )
    turns = (angles[n][0] + correction - math.pi if n in angles else 0.0 for n in range(last))
    bearings = list(accumulate(turns, initial=bearing))[1:]
    steps = [cmath.rect(d, t) for (d, _), t in zip(lengths, bearings, strict=True)]
    chord = 0j if ring else known[line[-1]] - start
    if chord and back is None:
        swing = cmath.phase(chord) - cmath.phase(sum(steps))
        bearings, steps = [t + swing for t in bearings], [s * cmath.rect(1, swing) for s in steps]
    places, miss_by = list(accumulate(steps, initial=start)), sum(steps) - chord
    unit, sigmas = chord / abs(chord) if chord else 1, {n: s for n, (_, s) in angles.items()}
    along = (miss_by / unit).real, _expected(unit, places, sigmas, lengths)
    across = (miss_by / unit).imag, _expected(1j * unit, places, sigmas, lengths)
    turned = bool(chord) and back is None
    return Traverse(
        line,
        [angles[n][0] if n in angles else None for n in range(len(line))],
        [bearing % math.tau for bearing in bearings],
        [length for length, _ in lengths],
        places,
        angular,
        (abs(miss_by), along[1] if turned else math.hypot(along[1], across[1])),
        along if chord else None,
        across if chord and not turned else None,
    )


def _onward(path: Sequence[int], legs: Legs, known: Places) -> list[int] | None:
    """Continue a path by the fewest legs to a known point, or round to its own start."""
    queue, met = deque([list(path)]), set(path[1:])
    while queue:
        *_, back, at = line = queue.popleft()
        if at in known or at == line[0]:
            return line
        for fore in legs.targets(at):
            if fore not in met and legs.length(at, fore) and legs.angle(back, at, fore):
                met.add(fore)
                queue.append([*line, fore])
    return None


def _oriented(line: list[int], legs: Legs, known: Places) -> list[int]:
    """Add at either end the farthest known point that was sighted from it."""
    for _ in range(2):
        *_, back, at = line = line[::-1]
        seen = [t for t in legs.targets(at) if t in known and legs.angle(back, at, t)]
        if at in known and seen:
            line = [*line, max(seen, key=lambda target: abs(known[target] - known[at]))]
    return line


def find(legs: Legs, known: Places) -> Iterator[list[int]]:
    """Return the traverses through the set-ups that have one backsight and one foresight."""
    covered, count = set(known), 0
    for at in list(legs.circles):
        tied = [t for t in legs.targets(at) if t in known or t in legs.circles]
        if at in covered or len(tied) != 2 or not all(legs.length(at, end) for end in tied):
            continue
        back, fore = tied
        line = _onward([at, fore], legs, known) if legs.angle(back, at, fore) else None
        if line and line[-1] != at:
            # The far end stays open to be met again, by a loop from one known point.
            line = _onward([*line[::-1], back], legs, known) if back not in line[:-1] else None
            line = line and line[::-1]
        if line is None:
            continue
        covered.update(line)
        # A station between two known points that give it no bearing is a free station.
        if len(line := _oriented(line, legs, known)) > 3:
            yield line
            if (count := count + 1) == MOST_FOUND:
                return
