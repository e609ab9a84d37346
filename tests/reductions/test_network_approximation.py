"""Approximate coordinates: the adjustment must end where it does from good ones."""

import numpy as np
import pytest

from reductions.networks.adjustment import adjust
from reductions.networks.model import Kind, NetworkError
from tests.reductions.test_network_figures import between_all, build, grid, scattered, spoilt

D, S, A = Kind.DIRECTION, Kind.DISTANCE, Kind.ANGLE
TRAVERSE = [(S, i, i + 1) for i in range(5)] + [(A, i, i + 1, i - 1) for i in range(1, 5)]
HANSEN = [(D, a, b) for a in (2, 3) for b in range(4) if a != b]
FIGURES = {
    "polar": (3, [(D, 0, 1), (D, 0, 2), (S, 0, 2)], (0, 1)),
    "intersection": (3, [(A, 0, 2, 1), (A, 1, 0, 2)], (0, 1)),
    "lateral intersection": (3, [(A, 0, 2, 1), (A, 2, 0, 1)], (0, 1)),
    "resection": (4, [(D, 3, 0), (D, 3, 1), (D, 3, 2)], (0, 1, 2)),
    "free station": (3, [(D, 2, 0), (D, 2, 1), (S, 2, 0), (S, 2, 1)], (0, 1)),
    "Hansen": (4, HANSEN, (0, 1)),
    "three distances": (4, [(S, 3, 0), (S, 3, 1), (S, 3, 2)], (0, 1, 2)),
    "mirrors settled later": (
        5,
        [(S, 3, 0), (S, 3, 1), (S, 4, 1), (S, 4, 2), (S, 3, 4)],
        (0, 1, 2),
    ),
    "traverse without orientation": (6, TRAVERSE, (0, 5)),
    "traverse with an azimuth": (6, [*TRAVERSE, (Kind.AZIMUTH, 3, 4)], (0,)),
    "distances and one angle": (5, [*between_all(5, S), (A, 2, 3, 4)], (0, 1)),
}


def same(places, rows, errors=None, **options):
    found, expected = (
        adjust(spoilt(network, errors) if errors else network).coordinates
        for network in (build(places, rows, given=given, **options) for given in ((), None))
    )
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-5)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("figure", FIGURES)
def test_classical_figures(figure, seed):
    count, rows, fixed = FIGURES[figure]
    same(scattered(count, seed), rows, fixed=fixed)


@pytest.mark.parametrize("kinds", [(D, S), (D,), (S,)])
def test_a_wide_network_with_known_points_far_apart(kinds):
    same(*grid(225, *kinds, neighbours=8), fixed=(0, 14, 224))


@pytest.mark.parametrize("row", range(100, 112))
def test_a_gross_blunder_does_not_lead_astray(row):
    places, rows = grid(25, D, S)
    same(places, rows, {row: 0.3 if rows[row][0] == D else 100.0}, fixed=(0, 24))


@pytest.mark.parametrize("kinds", [(D, S), (S,)])
def test_no_coordinates_at_all(kinds):
    places, rows = grid(25, *kinds)
    found, expected = (
        adjust(build(places, rows, datum=range(25), given=given), sides=[(0, 24)])
        for given in ((), None)
    )
    np.testing.assert_allclose(found.sides, expected.sides, rtol=1e-6)
    assert any("mirror" in remark for remark in found.remarks) == (D not in kinds)


def test_four_slope_distances_place_a_point_in_space():
    rows = [(Kind.SLOPE_DISTANCE, 4, target) for target in range(4)]
    same(scattered(5) * [1, 1, 6], rows, fixed=range(4), spatial=True)


@pytest.mark.parametrize("count", [3, 5])
def test_an_open_mirror_image_is_refused(count):
    with pytest.raises(NetworkError, match="mirror") as caught:
        adjust(build(scattered(count), between_all(count, S), fixed=(0, 1), given=()))
    assert caught.value.points == list(range(2, count))


def test_an_azimuth_to_an_ambiguous_point_does_not_turn_the_network_at_random():
    rows = [*between_all(4, D, S), (S, 4, 1), (S, 4, 2), (Kind.AZIMUTH, 4, 3)]
    with pytest.raises(NetworkError, match="No approximate coordinates"):
        adjust(build(scattered(5), rows, fixed=(0,), given=()))
