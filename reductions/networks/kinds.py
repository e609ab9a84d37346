"""What each kind of observation depends on. Tables are indexed by `Kind`."""

import numpy as np

from reductions.arrays import Mask
from reductions.networks.model import Kind


def _table(*kinds: Kind) -> Mask:
    return np.array([kind in kinds for kind in Kind])


ANGULAR = np.array([kind.is_angle for kind in Kind])
LENGTH = _table(Kind.DISTANCE, Kind.SLOPE_DISTANCE)
SPATIAL = _table(Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)
COORDINATE = _table(Kind.EAST, Kind.NORTH, Kind.HEIGHT)
# Observed along a line of sight, and so not linear in the coordinates.
SIGHT = ANGULAR | LENGTH
NEEDS_HEIGHT = SPATIAL | _table(Kind.HEIGHT_DIFFERENCE, Kind.VECTOR_UP, Kind.HEIGHT)
NEEDS_POSITION = SPATIAL | ~NEEDS_HEIGHT


# The same as lists of kinds.
LEVELLED = (Kind.HEIGHT_DIFFERENCE, Kind.VECTOR_UP, Kind.HEIGHT)
SLOPED = (Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)
IN_PLAN = tuple(kind for kind in Kind if kind not in LEVELLED + SLOPED)
COORDINATES = (Kind.EAST, Kind.NORTH, Kind.HEIGHT)
DISTANCES = (Kind.DISTANCE, Kind.SLOPE_DISTANCE)
