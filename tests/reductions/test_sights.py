"""The errors of sights, horizontal distances and traverses, against independent geometry."""

import cmath
import math

import numpy as np
import pytest

from reductions.networks import traverses
from reductions.networks.assembly import Observation, Point, build_network
from reductions.networks.horizontal import by_rise, by_zenith, carry_heights
from reductions.networks.model import Kind
from reductions.networks.sight_errors import SightErrors, mean_of_shots, sigmas_of_sights

RADIUS = 6_380_000.0


def seen(arc, rise, k=0.13):
    """Return slope distance and zenith angle to a point, from the triangle with the centre."""
    far = (RADIUS + rise) * cmath.rect(1, arc / RADIUS) - RADIUS
    return abs(far), cmath.phase(far) - k * abs(far) / (2 * RADIUS)


@pytest.mark.parametrize(("arc", "rise"), [(30, -20), (800, 95), (5000, 1200)])
def test_a_slope_distance_becomes_the_arc_at_the_instrument(arc, rise):
    slope, zenith = seen(arc, rise)
    for found in (by_zenith((slope, 0), (zenith, 0), 0.13), by_rise((slope, 0), (rise, 0), True)):
        assert (found.length, found.rise) == pytest.approx((arc, rise), abs=1e-6)
    higher = by_zenith((seen(arc, rise + 0.4)[0], 0), (zenith, 0), 0.13, (0.4, 0))
    assert higher.length == pytest.approx(arc, abs=4e-4 * arc / 5000 + 1e-5)


def test_one_wrong_height_is_named_and_moves_no_other():
    rises = [("A", "B", 10.0, 0.002), ("B", "C", 5.0, 0.002), ("X", "Y", 1.0, 0.002)]
    found = carry_heights(rises, {"A": (0.0, 0.05), "B": (510.0, 0.05), "C": (515.0, 0.05)}, 100)
    assert found.heights == {"A": 500, "B": 510, "C": 515, "X": 100, "Y": 101}
    assert found.misses == {"A": -500}


def test_repeats_never_claim_less_than_half_a_shot_or_their_scatter():
    assert mean_of_shots([10.0] * 14, [0.002] * 14, 0).sigma == 0.001
    assert mean_of_shots([10.0] * 2, [0.002] * 2, 0.001).sigma == pytest.approx(math.sqrt(3e-6))
    wide = mean_of_shots([10.0, 10.1], [0.002] * 2, 0)
    assert (wide.sigma, wide.strays) == (pytest.approx(0.05), True)


@pytest.mark.parametrize("angle", [0.2, math.pi / 2, math.pi])
def test_an_angles_centring_agrees_with_shaking_its_three_marks(angle):
    places = np.array([0, 40, cmath.rect(90, angle)])
    points = [Point(name, p.imag, p.real) for name, p in zip("ABC", places, strict=True)]
    network = build_network(points, [Observation(Kind.ANGLE, "A", "C", angle, 1e-9, "B")])
    errors = SightErrors(np.array([[0.002, 0.001]]), np.zeros((1, 2)), np.zeros(1), np.zeros(1))
    shakes = np.random.default_rng(1).normal(size=(20_000, 3, 2)) @ [1, 1j] * [0.002, 0.001, 0.001]
    at, back, fore = (places + shakes).T
    scatter = np.angle((fore - at) / (back - at) / cmath.rect(1, angle)).std()
    assert sigmas_of_sights(network, errors)[0] == pytest.approx(scatter, 0.02)


PLACES = [-300j, 0j, 100 + 150j, 80 + 400j, 300 + 520j, 350 + 800j, 900 + 900j]


def measured(line, random):
    """Return the legs of a line through `PLACES`, with errors of 10⁻⁵ and 2 mm."""
    found = []
    for back, at, fore in zip(line, line[1:], line[2:], strict=False):
        for target in (back, fore):
            length, bearing = cmath.polar(PLACES[target] - PLACES[at])
            for kind, value, sigma in (
                (Kind.DIRECTION, bearing + at, 1e-5),
                (Kind.DISTANCE, length, 2e-3),
            ):
                value += random.normal(0, sigma)
                found.append(Observation(kind, str(at), str(target), value, sigma))
    return traverses.Legs(build_network([Point(str(n)) for n in range(7)], found))


@pytest.mark.parametrize(
    ("line", "known", "expected", "parts"),
    [
        (range(7), (0, 1, 5, 6), [0, 1, 2, 3, 4, 5, 6], ("angular", "along", "across")),
        (range(6), (0, 1, 5), [0, 1, 2, 3, 4, 5], ("along", "across")),
        (range(1, 6), (1, 5), [1, 2, 3, 4, 5], ("along",)),
        ([4, 1, 2, 3, 4, 1], (1,), [1, 2, 3, 4, 1], ("angular", "linear")),
        ([4, 1, 2, 3, 4, 1], (), [1, 2, 3, 4, 1], ("angular", "linear")),
    ],
)
def test_a_traverse_is_found_and_misses_by_what_it_expects(line, known, expected, parts):
    random, known = np.random.default_rng(2), {n: PLACES[n] for n in known}
    assert list(traverses.find(measured(list(line), random), known)) in (
        [expected],
        [expected[::-1]],
    )
    sheets = [
        traverses.compute(expected, measured(list(line), random), known, {}) for _ in range(150)
    ]
    for part in parts:
        ratios = [miss / sigma for miss, sigma in (getattr(sheet, part) for sheet in sheets)]
        assert math.sqrt(np.mean(np.square(ratios))) == pytest.approx(1, abs=0.17), part
