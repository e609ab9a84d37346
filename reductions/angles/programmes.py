"""Arranging the angle measurements of a station before they are made."""

from itertools import combinations

import numpy as np

from reductions.arrays import Array


def circle_settings(sets: int, drum: float = 0.0) -> Array:
    """Return the reading to the first target with which each set starts, in radians.

    j·(180° + D)/N for j = 0 … N−1, where `drum` is D, one turn of the micrometer. This spreads
    the errors of the graduation and of the screw together. Jordan 1896, §§5 and 6.
    """
    return np.arange(sets) * (np.pi + drum) / sets


def all_combinations(targets: int) -> list[tuple[int, int]]:
    """Return Schreiber's n(n−1)/2 angles as pairs of places in the list of targets."""
    return list(combinations(range(targets), 2))


def adjusted_angle_weight(targets: int, repeats: int) -> float:
    """Return n·p/2, the weight of an adjusted angle if one measurement has weight 1."""
    return targets * repeats / 2
