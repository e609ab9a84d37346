"""Horizontal distances from slope distances and zenith angles, and the heights that they carry.

Metres and radians. A height that is off by δ costs S·δ/R here, and (Δh/S)·δ in a reduction by two
station heights. So a measured zenith angle comes first.
"""

import math
from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from reductions.ellipsoid import ROUGH_RADIUS

Key = TypeVar("Key", bound=Hashable)
# In σ: what chance exceeds once in a thousand times.
LIMIT = 3.29


@dataclass(frozen=True)
class Levelled:
    """A sight's length at the height of its instrument, and the rise from there to its target."""

    length: float
    length_sigma: float
    rise: float
    rise_sigma: float

    def between_marks(self, instrument: float, target: float, error: float) -> tuple[float, float]:
        """Return the rise from mark to mark and its σ, given two heights with this error each."""
        return self.rise + instrument - target, math.hypot(self.rise_sigma, error, error)


def by_zenith(
    slope: tuple[float, float],
    zenith: tuple[float, float],
    refraction: float | None,
    offset: tuple[float, float] = (0.0, 0.0),
    refraction_error: float = 0.0,
) -> Levelled:
    """Reduce a slope distance; each pair is a value and its σ. No `refraction` is a flat earth.

    `offset` is how much more the distance rises than the zenith angle's sight, for their other
    heights above the marks. Raises ValueError if the distance is too short for that.
    """
    (length, of_length), (angle, of_angle), (lift, of_lift) = slope, zenith, offset
    bend = length / (2 * ROUGH_RADIUS)
    angle += (refraction or 0.0) * bend
    of_angle = math.hypot(of_angle, refraction_error * bend)
    sine, cosine = math.sin(angle), math.cos(angle)
    if length <= abs(lift):
        raise ValueError("The distance is shorter than the difference of the heights.")
    length = math.sqrt(length**2 - (lift * sine) ** 2) - lift * cosine
    across, up = length * sine, length * cosine
    if refraction is not None:
        centre = math.atan2(across, ROUGH_RADIUS + up)
        across, up = ROUGH_RADIUS * centre, math.hypot(across, ROUGH_RADIUS + up) - ROUGH_RADIUS
    return Levelled(
        across,
        math.hypot(of_length * sine, length * cosine * of_angle, of_lift * cosine),
        up,
        math.hypot(of_length * cosine, length * sine * of_angle),
    )


def by_rise(slope: tuple[float, float], rise: tuple[float, float], curved: bool) -> Levelled:
    """Reduce a slope distance by the height of its target over its instrument."""
    (length, of_length), (up, of_up) = slope, rise
    if length <= abs(up):
        raise ValueError("The distance is shorter than the difference of the heights.")
    across = math.sqrt(length**2 - up**2)
    if curved:
        chord = across / math.sqrt(1 + up / ROUGH_RADIUS)
        across = 2 * ROUGH_RADIUS * math.asin(chord / (2 * ROUGH_RADIUS))
    return Levelled(across, math.hypot(of_length * length, of_up * up) / across, up, of_up)


@dataclass(frozen=True)
class Carried(Generic[Key]):
    """Heights with the σ of carrying them from the first point of their `part`.

    `misses` are the given heights, less the carried ones, that are beyond their errors.
    """

    heights: dict[Key, float]
    sigmas: dict[Key, float]
    part: dict[Key, Key]
    misses: dict[Key, float]

    def rise(self, start: Key, end: Key, lift: float, error: float) -> tuple[float, float] | None:
        """Return the rise from above one mark to above another, and its σ, if they are connected.

        `lift` is the second height above its mark less the first, and `error` that of each.
        """
        if start not in self.part or self.part[start] != self.part.get(end):
            return None
        sigma = math.hypot(self.sigmas[start], self.sigmas[end], error, error)
        return self.heights[end] - self.heights[start] + lift, sigma


def carry_heights(
    rises: Iterable[tuple[Key, Key, float, float]],
    given: Mapping[Key, tuple[float, float]],
    assumed: float,
) -> Carried[Key]:
    """Carry heights along rises (from, to, value, σ), and lay each part on its given heights.

    Their median counts, so that one wrong height moves nothing. A part that has none starts at
    the `assumed` height.
    """
    links: dict[Key, list[tuple[Key, float, float]]] = defaultdict(list)
    for start, end, rise, sigma in rises:
        links[start].append((end, rise, sigma))
        links[end].append((start, -rise, sigma))
    found = Carried[Key]({}, {}, {}, {})
    for first in (point for point in list(links) if point not in found.part):
        heights, queue = {first: 0.0}, deque([first])
        found.sigmas[first] = 0.0
        while queue:
            here = queue.popleft()
            for there, rise, sigma in sorted(links[here], key=lambda link: link[2]):
                if there not in heights:
                    heights[there] = heights[here] + rise
                    found.sigmas[there] = math.hypot(found.sigmas[here], sigma)
                    queue.append(there)
        lifts = {p: given[p][0] - height for p, height in heights.items() if p in given}
        ranked = sorted(lifts, key=lifts.__getitem__)
        lift = lifts[middle := ranked[len(ranked) // 2]] if ranked else assumed
        for point in ranked:
            errors = (e for p in (point, middle) for e in (given[p][1], found.sigmas[p]))
            if abs(lifts[point] - lift) > LIMIT * math.hypot(*errors):
                found.misses[point] = lifts[point] - lift
        found.heights.update({point: height + lift for point, height in heights.items()})
        found.part.update(dict.fromkeys(heights, first))
    return found
