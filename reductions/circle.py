"""Angles on a circle, in radians."""

import math

import numpy as np

from reductions.arrays import Array


def wrap(angle: Array | float) -> Array:
    """Take an angle the short way round: between −π and π."""
    return np.asarray((angle + math.pi) % math.tau - math.pi)


def mean_direction(angles: Array) -> float:
    """Average angles that lie close together, on whichever side of zero; between −π and π."""
    return float(wrap(angles[0] + np.mean(wrap(angles - angles[0]))))
