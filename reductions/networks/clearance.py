"""The clearance of a sight over obstacles, on a curved earth with refraction. In metres.

The ray is a parabola over the level surface.
"""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array


@dataclass(frozen=True)
class Ray:
    """`eye` and `target` are heights above the same level surface as the obstacles' tops."""

    eye: float
    target: float
    length: float
    refraction: float
    radius: float

    def bulge(self, distance: Array) -> Array:
        """Return (1 − k)·x·(D − x)/(2R): how far the earth rises into the sight, x from the eye."""
        return (1 - self.refraction) * distance * (self.length - distance) / (2 * self.radius)

    def height(self, distance: Array) -> Array:
        straight = self.eye + (self.target - self.eye) * distance / self.length
        return straight - self.bulge(distance)


@dataclass(frozen=True)
class Raises:
    """Three ways to clear all obstacles, each enough by itself; 0 if the sight is clear."""

    both: float
    eye_alone: float
    target_alone: float


def raises(ray: Ray, distances: Array, tops: Array, margin: float = 0.0) -> Raises:
    """Return how far the ends have to go up to pass `margin` above obstacles between them."""
    if np.any((distances <= 0) | (distances >= ray.length)):
        raise ValueError("An obstacle has to stand between the ends of the sight.")
    lacking, share = tops + margin - ray.height(distances), distances / ray.length
    ways = (lacking, lacking / (1 - share), lacking / share)
    return Raises(*(float(way.max(initial=0.0)) for way in ways))
