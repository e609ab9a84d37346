"""Where a point can lie, given one observation, and the place that fits several best.

A position is the complex number north + i·east, so that its argument is an azimuth.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, islice

# What approximate coordinates may miss by, as a share of the sight.
TOLERANCE = 0.002
# One place is clearly better than another if its cost is lower by this: a miss of 2.5 tolerances.
CLEARLY = 2.0
MOST_PAIRS = 45


def turn(angle: float) -> float:
    """Take an angle the short way round."""
    return math.remainder(angle, math.tau)


@dataclass(frozen=True)
class Ray:
    origin: complex
    bearing: float

    def miss(self, place: complex) -> tuple[float, complex]:
        """Return the miss in tolerances, and its gradient."""
        if not (line := place - self.origin):
            return 1 / TOLERANCE, 0j
        return turn(cmath.phase(line) - self.bearing) / TOLERANCE, 1j / line.conjugate() / TOLERANCE


@dataclass(frozen=True)
class Circle:
    origin: complex
    radius: float
    sigma: float = 0.0

    def miss(self, place: complex) -> tuple[float, complex]:
        line, tolerance = place - self.origin, TOLERANCE * self.radius + 3 * self.sigma
        return (abs(line) - self.radius) / tolerance, line / (abs(line) or 1.0) / tolerance


@dataclass(frozen=True)
class Arc:
    """The places from which `other` is seen `angle` clockwise of `origin`."""

    origin: complex
    other: complex
    angle: float

    def miss(self, place: complex) -> tuple[float, complex]:
        back, fore = self.origin - place, self.other - place
        if min(abs(back), abs(fore)) <= 1e-6 * abs(fore - back):
            return 1 / TOLERANCE, 0j
        gradient = 1j / back.conjugate() - 1j / fore.conjugate()
        return turn(cmath.phase(fore / back) - self.angle) / TOLERANCE, gradient / TOLERANCE


Locus = Ray | Circle | Arc


@dataclass(frozen=True)
class Fix:
    """The best place. `twin` is its mirror image, if the observations fit that as well."""

    place: complex
    cost: float
    twin: complex | None


def _shape(locus: Locus) -> Ray | Circle:
    if not isinstance(locus, Arc):
        return locus
    chord = locus.other - locus.origin
    if abs(math.sin(locus.angle)) < 1e-6:
        return Ray(locus.origin, cmath.phase(chord))
    centre = locus.origin + chord / 2 * (1 + 1j / math.tan(locus.angle))
    return Circle(centre, abs(centre - locus.origin))


def _crossings(first: Ray | Circle, second: Ray | Circle) -> list[complex]:
    """Cut two lines or circles; where they just fail to meet, return the nearest place."""
    if isinstance(first, Circle) and isinstance(second, Ray):
        first, second = second, first
    base = second.origin - first.origin
    if isinstance(first, Ray):
        unit = cmath.rect(1, first.bearing)
        if isinstance(second, Ray):
            if abs(sine := math.sin(first.bearing - second.bearing)) < TOLERANCE or not base:
                return []
            return [first.origin + unit * (base / cmath.rect(1, second.bearing)).imag / sine]
        foot = base / unit
        half = math.sqrt(max(second.radius**2 - foot.imag**2, 0.0))
        return [first.origin + unit * (foot.real + side * half) for side in (1, -1)]
    if not isinstance(second, Circle) or (length := abs(base)) < 1e-9 * first.radius:
        return []
    along = (first.radius**2 - second.radius**2 + length**2) / (2 * length)
    across = math.sqrt(max(first.radius**2 - along**2, 0.0))
    return [first.origin + base / length * complex(along, side * across) for side in (1, -1)]


def cost(loci: Sequence[Locus], place: complex) -> float:
    """Sum the misses by Cauchy's loss, under which a blunder counts for little."""
    return sum(math.log1p(locus.miss(place)[0] ** 2) for locus in loci)


def _refined(loci: Sequence[Locus], place: complex) -> complex:
    """Take one reweighted least-squares step, lest errors build up from point to point."""
    trace, skew, right = 0.0, 0j, 0j
    for locus in loci:
        miss, gradient = locus.miss(place)
        weight = 1 / (1 + miss**2)
        trace += weight * abs(gradient) ** 2
        skew += weight * gradient**2
        right -= weight * miss * gradient
    if (determinant := trace**2 - abs(skew) ** 2) <= 1e-6 * trace**2:
        return place
    better = place + 2 * (trace * right - skew * right.conjugate()) / determinant
    return better if cost(loci, better) < cost(loci, place) else place


def best_place(loci: Sequence[Locus]) -> Fix | None:
    """Cut the loci in pairs, and take the crossing that fits them all best."""
    shapes = [_shape(locus) for locus in loci]
    # Loci about one point cut squarely: a polar point.
    pairs = sorted(
        islice(combinations(range(len(loci)), 2), 20 * MOST_PAIRS),
        key=lambda pair: shapes[pair[0]].origin != shapes[pair[1]].origin,
    )
    best = None
    for first, second in pairs[:MOST_PAIRS]:
        angular = [locus for locus in (loci[first], loci[second]) if not isinstance(locus, Circle)]
        options = [
            (cost(loci, place), place)
            for place in _crossings(shapes[first], shapes[second])
            if all(abs(locus.miss(place)[0]) * TOLERANCE < 0.5 for locus in angular)
        ]
        if not options:
            continue
        options.sort(key=lambda option: option[0])
        (least, place), (most, other) = options[0], options[-1]
        if best is None or least < best.cost:
            twinned = place != other and most < least + CLEARLY
            best = Fix(place, least, other if twinned else None)
        if best.cost < 0.1 and best.twin is None:
            break
    return best and Fix(_refined(loci, best.place), best.cost, best.twin)
