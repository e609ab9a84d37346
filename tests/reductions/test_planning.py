"""Plans, base closures, clearances and screws against Jordan 1896 and independent formulas."""

import math
from dataclasses import replace

import numpy as np
import pytest

from reductions.angles import screws
from reductions.networks.adjustment import adjust
from reductions.networks.clearance import Ray, raises
from reductions.networks.connection import connect
from reductions.networks.model import Correlated, Kind, NetworkError
from reductions.networks.planning import as_if_measured, expect
from reductions.units import ARCSECOND, PPM
from tests.plans import CONNECTIONS, FIGURES, PPM_PER_ARCSECOND, Figure, strip
from tests.reductions.test_network_figures import between_all, build, changed, scattered, spoilt

BASE = 1000.0


def numbers(letters):
    return [ord(letter) - ord("A") for letter in letters]


def planned(figure, more=()):
    """Return the figure with angles of 1″ at unit weight, and distances of 2 mm, without values."""
    rows, weights = [], []
    for name in figure.triangles.split():
        a, b, c = numbers(name)
        rows += [(Kind.ANGLE, *corners) for corners in ((a, b, c), (b, c, a), (c, a, b))]
        weights += figure.weights.get(name, (1, 1, 1))
    for a, b in map(numbers, figure.sights.split()):
        rows += [(Kind.DIRECTION, a, b), (Kind.DIRECTION, b, a)]
        weights += [1, 1]
    places = BASE * np.array(figure.places)
    network = build(places, [*rows, *more], fixed=numbers(figure.fixed), noise=0)
    sigma = np.append(ARCSECOND / np.sqrt(weights), network.observations.sigma[len(rows) :])
    return changed(network, sigma=sigma, value=np.full(len(sigma), np.nan))


def relative_variance(figure):
    ((length, sigma),) = expect(planned(figure), [numbers(figure.side)]).sides
    return (sigma / length / ARCSECOND) ** 2


@pytest.mark.parametrize("figure", FIGURES.values(), ids=FIGURES)
def test_jordans_figures(figure):
    assert relative_variance(figure) == pytest.approx(figure.squared, abs=figure.tolerance)


def test_the_printed_errors_of_a_rhombus_and_a_chain():
    places, triangles = strip(9)
    five = Figure(places, "AK", 0, triangles, fixed="EG")
    found = [PPM_PER_ARCSECOND * relative_variance(f) ** 0.5 for f in (FIGURES["rhombus"], five)]
    assert found == pytest.approx([7.278, 4.336], abs=0.001)


def test_a_plan_expects_what_the_adjustment_then_gives():
    kinds = (Kind.DIRECTION, Kind.DISTANCE, Kind.ZENITH_ANGLE, Kind.AZIMUTH)
    measured = build(scattered(5), between_all(5, *kinds), datum=range(5), spatial=True)
    before, after = expect(measured, [(0, 3)]), adjust(measured, sides=[(0, 3)], a_priori=True)
    assert before.sum_of_squares < 1e-9 < after.sum_of_squares
    # The proposed places are 5 cm off, in sights of a few hundred metres.
    for name in ("sigmas", "redundancy", "smallest_blunder", "sides"):
        np.testing.assert_allclose(getattr(before, name), getattr(after, name), rtol=2e-3)


def test_a_plan_names_points_without_coordinates():
    with pytest.raises(NetworkError, match="rough coordinates for point 3"):
        expect(build(scattered(3), between_all(3, Kind.DISTANCE), fixed=(0, 1), given=()))


def between_bases(*more, beside=()):
    """Six equilateral triangles from the base 0–1 to the base 6–7, whose distances come last."""
    places, triangles = strip(6)
    rows = [*more, (Kind.DISTANCE, 0, 1), (Kind.DISTANCE, 7, 6)]
    return as_if_measured(planned(Figure([*places, *beside], "", 0, triangles), rows))


def closed(network):
    return connect(network, network.points.coordinates, (0, 1), (6, 7))


@pytest.mark.parametrize(("log7", "ppm"), CONNECTIONS.items())
def test_jordans_connections(log7, ppm):
    found = closed(spoilt(between_bases(), {-1: BASE * (10 ** (-log7 / 1e7) - 1)}))
    assert found.closure_log7 == pytest.approx(log7, abs=1e-6)
    assert found.closure / PPM == pytest.approx(ppm, abs=0.05)
    # The last side of n equilateral triangles has F² = 2n/3, and each base 2 ppm.
    assert found.expected / PPM == pytest.approx(math.hypot(2, 2 * PPM_PER_ARCSECOND, 2), abs=1e-4)
    assert not found.too_large


def test_other_distances_and_points_that_need_them_do_not_carry_a_base():
    polar = [(Kind.ANGLE, 3, 8, 2), (Kind.DISTANCE, 3, 8), (Kind.DISTANCE, 4, 5)]
    found = closed(spoilt(between_bases(*polar, beside=[(2, 3)]), {-3: 0.5, -2: 0.04}))
    assert (found.left_out, found.too_large) == ([8], True)
    assert found.closure == pytest.approx(40 * PPM, rel=1e-6)


def test_repeats_are_averaged_and_what_two_bases_share_cancels():
    repeated = closed(spoilt(between_bases((Kind.DISTANCE, 6, 7)), {-1: 0.004}))
    assert repeated.measured == pytest.approx(BASE + 0.002, abs=1e-9)
    assert repeated.second_error == pytest.approx(2**0.5 * PPM, rel=1e-5)
    shared = Correlated(np.array([18, 19]), 0.002**2 * np.array([[1, 0.75], [0.75, 1]]))
    found = closed(replace(between_bases(), correlated=[shared]))
    assert found.expected**2 - found.angles_error**2 == pytest.approx(2 * PPM**2, rel=1e-6, abs=0)


def test_a_closure_needs_two_bases_and_a_chain():
    network = between_bases()
    with pytest.raises(NetworkError, match="No horizontal distance joins 3, 4"):
        connect(network, network.points.coordinates, (0, 1), (2, 3))
    hinged = Figure(strip(6)[0], "", 0, "ABC BCD DEF EFG FGH")
    bases = [(Kind.DISTANCE, 0, 1), (Kind.DISTANCE, 6, 7)]
    with pytest.raises(NetworkError, match="unbroken chain"):
        closed(as_if_measured(planned(hinged, bases)))


RAY = Ray(80, 60, 35_000, 0.13, 6_380_000)


def test_a_ridge_in_a_sight_of_35_km():
    at = np.array([16_000.0])
    assert [*RAY.bulge(at), *RAY.height(at) - 55] == pytest.approx([20.727, -4.870], abs=0.001)


def test_each_raise_just_clears_the_obstacle_that_is_worst_for_it():
    at, tops = np.array([2000.0, 16_000, 33_000]), np.array([75.0, 55, 57])
    up = raises(RAY, at, tops, 2)
    for eye, target in ((up.both, up.both), (up.eye_alone, 0), (0, up.target_alone)):
        raised = replace(RAY, eye=80 + eye, target=60 + target)
        assert min(raised.height(at) - tops) == pytest.approx(2, abs=1e-9)
    assert raises(RAY, at, tops - 50).eye_alone == 0
    with pytest.raises(ValueError, match="between the ends"):
        raises(RAY, at + 2000, tops)


def test_jordans_screw_by_steps():
    mean, found = screws.step_corrections(np.array([0, 66.15, 134.90, 198.85, 262.60, 325.45]))
    assert [mean, *found] == pytest.approx([65.09, 0, -1.06, -4.72, -3.58, -2.24, 0], abs=0.005)


def test_jordans_screw_by_the_harmonic_method():
    found = screws.harmonic(np.array([0.6254, 0.6311, 0.6232, 0.6158]))
    parts = 1e4 * np.array([found.x, found.y, found.alpha, found.beta, found.amplitude])
    assert parts == pytest.approx([18.85, 74.955, -10.187, 40.507, 41.768], abs=0.01)
    assert math.degrees(found.phase) == pytest.approx(345.883, abs=0.01)
    assert 1e8 * found.squares == pytest.approx(71.9, abs=0.4)
    assert 1e4 * found.error == pytest.approx(8.5, abs=0.05)
    table = 1e4 * found.correction(np.array([0.25, 0.5, 0.75, 1]))
    assert table == pytest.approx([50.7, 20.4, -30.3, 0], abs=0.05)


@pytest.mark.parametrize(("count", "interval"), [(4, 0.5), (7, 0.3), (10, 1.4)])
def test_corrected_readings_give_the_same_interval_from_every_start(count, interval):
    def correction(reading):
        return 0.001 * np.sin(1 + math.tau * reading)

    ends = starts = np.arange(count) / count
    for _ in range(9):
        ends = starts + correction(starts) + interval - correction(ends)
    found = screws.harmonic(ends - starts)
    corrected = ends + found.correction(ends) - starts - found.correction(starts)
    # The method is of the first order: 2π·r² remain.
    assert corrected == pytest.approx(interval, abs=2e-5)
    assert (found.amplitude, found.phase) == pytest.approx((0.001, 1), rel=0.01)
