"""Triangle closures, w = angle sum − half circle − spherical excess (Jordan 1896, §§20, 21).

In metres and radians.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from reductions.angles import station
from reductions.circle import wrap

# A valid closure goes beyond this many of its errors once in a thousand times.
LIMIT = 3.29
# A side that faces a flatter angle gives no scale by the sine rule.
FLATTEST_SINE = 1e-3

Side = frozenset[str]


@dataclass(frozen=True)
class Triangle:
    """Each angle runs clockwise from the next corner to the one after; `error` is their sum's."""

    corners: tuple[str, str, str]
    angles: tuple[float, ...]
    error: float

    @property
    def sides(self) -> list[Side]:
        """The side that faces each corner."""
        return [frozenset(self.corners) - {corner} for corner in self.corners]

    @property
    def sense(self) -> float:
        return math.copysign(1, sum(map(math.sin, self.angles)))

    @property
    def interior(self) -> list[float]:
        return [abs(angle) for angle in self.angles]

    def excess(self, lengths: Mapping[Side, float], radius: float) -> float:
        """Return area/R², with the area by Heron's formula; NaN if a side is unknown."""
        sides = [lengths.get(side, math.nan) for side in self.sides]
        half = sum(sides) / 2
        return math.sqrt(max(half * math.prod(half - side for side in sides), 0)) / radius**2

    def excess_doubt(self, lengths: Mapping[Side, float], radius: float) -> float:
        """Return how far the excess differs if each side in turn sets the triangle's size."""
        sines = [math.sin(angle) for angle in self.interior]
        areas = [
            (lengths[side] / sine) ** 2 * math.prod(sines) / 2
            for side, sine in zip(self.sides, sines, strict=True)
            if side in lengths and sine > FLATTEST_SINE
        ]
        return (max(areas) - min(areas)) / radius**2 if areas else 0.0

    def closure(self, excess: float) -> float:
        return float(wrap(self.sense * sum(self.angles) - math.pi - excess))


def triangles(readings: Mapping[str, Sequence[station.Reading]]) -> Iterator[Triangle]:
    """Find the triangles with an angle at each corner, from every station's directions.

    Weights are 1/error². All circles of a station are adjusted together first, so that an angle
    may come from several protocols.
    """
    bundles = {
        at: {
            target: adjusted
            for adjusted in map(station.adjust, station.bundles(own))
            for target in adjusted.directions
        }
        for at, own in readings.items()
    }
    rank = {at: number for number, at in enumerate(bundles)}
    for a, seen in bundles.items():
        later = sorted((t for t in seen if rank.get(t, -1) > rank[a]), key=rank.__getitem__)
        for b, c in combinations(later, 2):
            found = [
                adjusted.angle(left, right)
                for at, left, right in ((a, b, c), (b, c, a), (c, a, b))
                if (adjusted := bundles[at].get(left)) and right in adjusted.directions
            ]
            if len(found) == 3:
                angles, variances = zip(*found, strict=True)
                yield Triangle((a, b, c), angles, math.sqrt(sum(variances)))


def carry_lengths(net: Sequence[Triangle], given: Mapping[Side, float]) -> dict[Side, float]:
    """Add the sides that follow from the given ones by the sine rule, triangle by triangle."""
    lengths, known = dict(given), 0
    while known < (known := len(lengths)):
        for triangle in net:
            sines = dict(zip(triangle.sides, map(math.sin, triangle.interior), strict=True))
            base = max(
                (side for side in sines if side in lengths), key=sines.__getitem__, default=None
            )
            if base and sines[base] > FLATTEST_SINE:
                for side, sine in sines.items():
                    lengths.setdefault(side, lengths[base] * sine / sines[base])
    return lengths


def ferrero(closures: Sequence[float]) -> float:
    """Return the error of an angle, √(Σw²/(3n))."""
    return math.sqrt(sum(closure**2 for closure in closures) / (3 * len(closures)))
