"""Bad networks give a message that names the points, and never numbers."""

from dataclasses import replace

import numpy as np
import pytest

from reductions.networks.adjustment import adjust
from reductions.networks.model import Kind, NetworkError
from tests.reductions.test_network_figures import (
    between_all,
    build,
    changed,
    grid,
    scattered,
    spoilt,
)

D, S = Kind.DIRECTION, Kind.DISTANCE


def refusal(network):
    with pytest.raises(NetworkError) as caught:
        adjust(network)
    return str(caught.value), caught.value.points


@pytest.mark.parametrize("seed", range(5))
def test_a_hinge_and_an_unobserved_point_are_both_named(seed):
    sides = ("12", "15", "25", "45", "46", "47", "56", "57", "67")
    rows = [(S, int(a) - 1, int(b) - 1) for a, b in sides]
    text, points = refusal(build(scattered(7, seed) * 40, rows, datum=range(7)))
    assert "No observation reaches point 3" in text
    assert "The part 1, 2 can turn about 5" in text
    assert points == [0, 1, 2]


@pytest.mark.parametrize("given", [None, ()])
@pytest.mark.parametrize("datum", [{"fixed": (0, 99)}, {"datum": range(101)}])
def test_a_point_on_one_distance(datum, given):
    places, rows = grid(100, D, S)
    text, points = refusal(build([*places, (-200, 50)], [*rows, (S, 0, 100)], given=given, **datum))
    assert "Point 101 can turn about 1" in text
    assert points == [100]


@pytest.mark.parametrize("datum", [{"fixed": (0, 1)}, {"datum": range(7)}])
def test_a_disconnected_part(datum):
    rows = [*between_all(4, S), (S, 4, 5), (S, 5, 6), (S, 4, 6)]
    text, points = refusal(build(scattered(7), rows, **datum))
    assert "The part 5, 6, 7 is not connected" in text
    assert points == [4, 5, 6]


@pytest.mark.parametrize(
    ("kind", "fixed", "lacking"),
    [(S, (), "position, rotation."), (S, (0,), "'s rotation."), (D, (0,), "'s rotation, scale.")],
)
def test_an_incomplete_datum(kind, fixed, lacking):
    assert lacking in refusal(build(scattered(4), between_all(4, kind), fixed=fixed))[0]


@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize("seed", range(6))
def test_the_danger_circle(seed, noise):
    places = [(500 * np.sin(angle), 500 * np.cos(angle)) for angle in (0.0, 1.0, 2.2, 4.0)]
    rows = [(D, 3, target) for target in range(3)]
    assert 3 in refusal(build(places, rows, fixed=range(3), noise=noise, seed=seed))[1]


@pytest.mark.parametrize("turn", [0, 0.7])
def test_a_point_in_line_with_its_two_distances(turn):
    places = np.outer([0, 200, 80], [np.cos(turn), np.sin(turn)])
    assert refusal(build(places, [(S, 0, 2), (S, 1, 2)], fixed=(0, 1), noise=0))[1] == [2]


def test_divergence_names_the_worst_observation():
    network = build([(0, 0), (200, 0), (80, 90)], [(S, 0, 2), (S, 1, 2)], fixed=(0, 1))
    with pytest.raises(
        NetworkError, match=r"does not converge.*worst: distance from 2 to 3"
    ) as error:
        adjust(spoilt(network, {1: -100}))
    assert error.value.observations[0] == 1


def test_a_constant_that_nothing_determines():
    network = build(scattered(3), [(S, 0, 2), (S, 1, 2)], fixed=(0, 1))
    network = changed(network, instrument=np.zeros(2, int))
    text, _ = refusal(replace(network, instruments=["DI 10"], estimate_constant=True))
    assert "the addition constant of DI 10" in text


@pytest.mark.parametrize(("column", "value"), [("sigma", 0), ("sigma", np.nan), ("value", np.inf)])
def test_impossible_values(column, value):
    network = build(scattered(3), [(S, 0, 2), (S, 1, 2)], fixed=(0, 1))
    assert "distance from 1 to 3" in refusal(changed(network, **{column: np.array([value, 1])}))[0]


def test_a_set_with_one_target_is_left_out_with_a_remark():
    result = adjust(build(scattered(4), [(D, 0, 1), *between_all(4, S)], fixed=(0, 1)))
    assert (result.observation_count, np.isnan(result.residuals[0])) == (12, True)
    assert "direction from 1 to 2" in result.remarks[0]
