"""Made-up networks for the other tests, from equations written apart from the core's."""

import math
import random
from dataclasses import replace
from itertools import permutations

import numpy as np

from reductions.networks.adjustment import adjust
from reductions.networks.model import NONE, Kind, Network, Observations, Points, Role

HEIGHTS = (1.5, 1.3)


def reading(places, kind, station, target=NONE, backsight=NONE):
    """Return what an observation reads without error; a direction as if its zero were north."""
    if kind >= Kind.EAST:
        return places[station][kind - Kind.EAST]
    east, north, up = line = places[target] - places[station]
    level, rise = math.hypot(east, north), up + HEIGHTS[1] - HEIGHTS[0]
    if kind == Kind.ANGLE:
        return math.atan2(east, north) - reading(places, Kind.AZIMUTH, station, backsight)
    bearing = math.atan2(east, north)
    spatial = [math.hypot(level, rise), math.pi / 2 - math.atan(rise / (level or 1e-99))]
    return [bearing, None, bearing, level, *spatial, up, *line][kind]


def scattered(count, seed=1):
    return np.random.default_rng(seed).uniform(0, [1000, 1000, 150], (count, 3))


def between_all(count, *kinds):
    return [(kind, a, b) for a, b in permutations(range(count), 2) for kind in kinds]


def build(places, rows, fixed=(), datum=(), given=None, noise=1.0, spatial=False, seed=2):
    """Observe `rows` of (kind, station, target, backsight); only `given` points get coordinates."""
    rng, places = np.random.default_rng(seed), np.array(places, float)
    places = np.pad(places, ((0, 0), (0, 3 - places.shape[1])))
    kind, station, target, backsight = np.array([[*row, NONE, NONE][:4] for row in rows]).T
    sigma = np.array([1e-5 if Kind(each).is_angle else 0.002 for each in kind])
    value = np.array([reading(places, *row) for row in rows]) + noise * rng.normal(0, sigma)
    value -= np.where(kind == Kind.DIRECTION, 1.7 * station, 0)
    role = np.full(len(places), Role.ADJUSTED)
    role[list(datum)], role[list(fixed)] = Role.DATUM, Role.FIXED
    start = places + noise * rng.normal(0, 0.05, places.shape) * (role != Role.FIXED)[:, None]
    if given is not None:
        start[~np.isin(np.arange(len(places)), [*given, *fixed])] = np.nan
    ones = np.ones(len(rows))
    return Network(
        Points([str(i + 1) for i in range(len(places))], start, role, role * spatial),
        Observations(
            *(kind, station, target, backsight, value, sigma, HEIGHTS[0] * ones, HEIGHTS[1] * ones),
            orientation=np.where(kind == Kind.DIRECTION, station, NONE),
            group=kind,
            instrument=np.full(len(rows), NONE),
        ),
    )


def changed(network, **columns):
    return replace(network, observations=replace(network.observations, **columns))


def spoilt(network, errors):
    value = network.observations.value.copy()
    value[list(errors)] += list(errors.values())
    return changed(network, value=value)


def grid(count, *kinds, neighbours=6):
    """Return the places and rows of a jittered grid whose stations observe their nearest."""
    rng, width = random.Random(1), math.isqrt(count)
    places = 300 * np.array(
        [[part + rng.uniform(-0.3, 0.3) for part in divmod(i, width)] for i in range(count)]
    )
    nearest = np.argsort(np.linalg.norm(places[:, None] - places, axis=2))[:, 1 : neighbours + 1]
    return places, [(kind, a, b) for a in range(count) for kind in kinds for b in nearest[a]]


def test_readings_without_noise_give_back_the_places():
    places = scattered(5)
    rows = between_all(5, Kind.DIRECTION, Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)
    result = adjust(build(places, rows, fixed=(0, 1), given=(), noise=0, spatial=True))
    np.testing.assert_allclose(result.coordinates, places, rtol=0, atol=1e-8)
    assert not result.outliers
