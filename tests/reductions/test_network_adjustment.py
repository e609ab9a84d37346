"""The adjustment's numbers, against a dense computation with numerical derivatives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, stats

from reductions.networks.adjustment import adjust
from reductions.networks.model import NONE, Correlated, Kind, Role
from tests.reductions.test_network_figures import (
    between_all,
    build,
    changed,
    grid,
    reading,
    scattered,
    spoilt,
)

D, S = Kind.DIRECTION, Kind.DISTANCE
VECTOR = (Kind.VECTOR_EAST, Kind.VECTOR_NORTH, Kind.VECTOR_UP)
PLANE, SPACE = between_all(6, D, S), between_all(6, D, Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)
OBSERVED = [(kind, point) for point in (0, 3) for kind in (Kind.EAST, Kind.NORTH, Kind.HEIGHT)]
MIXED = [*SPACE, (Kind.ANGLE, 0, 1, 2), (Kind.ANGLE, 3, 5, 4), (Kind.HEIGHT_DIFFERENCE, 1, 4)]
ALL = range(6)
CASES = {
    "fixed": (PLANE, {"fixed": (0, 1)}, 0),
    "free": (PLANE, {"datum": ALL}, 3),
    "free on three": (PLANE, {"datum": (1, 2, 4)}, 3),
    "one fixed": (PLANE, {"fixed": (0,), "datum": (2, 3)}, 1),
    "directions": (between_all(6, D), {"datum": ALL}, 4),
    "directions, one fixed": (between_all(6, D), {"fixed": (0,), "datum": ALL}, 2),
    "azimuth": ([*PLANE, (Kind.AZIMUTH, 0, 1)], {"datum": ALL}, 2),
    "vectors": (between_all(6, *VECTOR), {"datum": ALL, "spatial": True}, 3),
    "space": (MIXED, {"datum": (0, 1, 2), "spatial": True}, 4),
    "weighted": (MIXED + OBSERVED, {"spatial": True}, 0),
}


def correlated(network):
    rng, sigma = np.random.default_rng(5), network.observations.sigma
    groups = []
    for members in np.split(rng.permutation(len(sigma))[:15], [2, 8]):
        correlation = np.corrcoef(rng.normal(size=(len(members), 12)))
        groups.append(Correlated(members, correlation * np.outer(sigma[members], sigma[members])))
    return replace(network, correlated=groups)


@pytest.mark.parametrize("case", CASES)
def test_all_statistics_are_those_of_the_bordered_dense_system(case):
    rows, options, defect = CASES[case]
    network = correlated(build(scattered(6), rows, **options))
    result, seen, role = adjust(network, sides=[(2, 5)]), network.observations, network.points
    places = np.nan_to_num(result.coordinates)
    roles = np.column_stack([role.position_role, role.position_role, role.height_role])
    free = roles >= Role.ADJUSTED

    def readings(places):
        return np.array([reading(places, *row) for row in [*rows, (S, 2, 5)]])

    steps = 1e-2 * np.eye(18)[free.ravel()].reshape(-1, 6, 3)
    slopes = (
        np.array([readings(places + step) - readings(places - step) for step in steps]).T / 2e-2
    )
    sets = -1.0 * (seen.orientation[:, None] == np.unique(seen.orientation[seen.kind == D]))
    design, count = np.hstack([slopes[:-1], sets]), free.sum()
    covariance = np.diag(seen.sigma**2)
    for group in network.correlated:
        covariance[np.ix_(group.members, group.members)] = group.covariance
    weight = np.linalg.inv(covariance)
    border = linalg.null_space(design, rcond=1e-9)
    border *= np.pad(roles[free] == Role.DATUM, (0, sets.shape[1]))[:, None] * 1e6
    normal = np.block(
        [[design.T @ weight @ design, border], [border.T, np.zeros((defect, defect))]]
    )
    cofactors = np.linalg.inv(normal)[: design.shape[1], : design.shape[1]]
    of_adjusted, v = design @ cofactors @ design.T, result.residuals
    control = np.diag(weight @ (covariance - of_adjusted) @ weight)
    freedom = len(rows) - design.shape[1] + defect
    m0, checked = np.sqrt(v @ weight @ v / freedom), control > 1e-6 * np.diag(weight)
    assert (result.defect, result.freedom) == (defect, freedom)
    assert np.abs(cofactors @ design.T @ weight @ v).max() < 1e-7
    assert np.all(np.abs(border[:count].T @ (places - role.coordinates)[free]) / 1e6 < 1e-7)
    assert np.isnan(result.studentised[~checked]).all()
    where = np.cumsum(free).reshape(6, 3)[4, :2] - 1
    values, vectors = np.linalg.eigh(cofactors[np.ix_(where, where)])
    redundancy = np.diag((covariance - of_adjusted) @ weight)
    group = seen.group == result.variance_components[0].group
    for found, expected in (
        (v[seen.kind == S], (readings(places)[:-1] - seen.value)[seen.kind == S]),
        (result.m0, m0),
        (result.sigmas[free], m0 * np.sqrt(np.diag(cofactors)[:count])),
        (result.ellipses[4, :2], m0 * np.sqrt(values[::-1])),
        (result.adjusted_sigmas, m0 * np.sqrt(np.diag(of_adjusted))),
        (result.redundancy + 1, redundancy + 1),
        (result.studentised[checked], (weight @ v)[checked] / np.sqrt(control[checked]) / m0),
        (result.smallest_blunder[checked], 4.132148 * m0 / np.sqrt(control[checked])),
        (result.sides[0, 0], readings(places)[-1]),
        (result.sides[0, 1], m0 * np.sqrt(slopes[-1] @ cofactors[:count, :count] @ slopes[-1])),
        (result.global_test.upper, np.sqrt(stats.chi2.ppf(0.975, freedom) / freedom)),
        (
            result.variance_components[0].factor ** 2,
            (v * (weight @ v))[group].sum() / redundancy[group].sum(),
        ),
    ):
        np.testing.assert_allclose(found, expected, rtol=2e-5, atol=1e-10)
    if values[1] > 1.01 * values[0]:
        assert abs(np.sin(result.ellipses[4, 2] - np.arctan2(*vectors[:, 1]))) < 1e-4


def miscalibrated(**options):
    network = build(scattered(6), PLANE, noise=0, **options)
    seen = network.observations
    value = np.where(seen.kind == S, (seen.value - 0.03) / (1 + 20e-6), seen.value)
    network = changed(network, value=value, instrument=np.where(seen.kind == S, 0, NONE))
    return replace(network, instruments=["A", "B"], estimate_scale=True, estimate_constant=True)


@pytest.mark.parametrize(("options", "defect"), [({"fixed": (0, 1)}, 0), ({"datum": ALL}, 4)])
def test_scale_and_constant_are_recovered(options, defect):
    result = adjust(miscalibrated(**options), a_priori=True)
    np.testing.assert_allclose(result.instrument_values, [[20e-6, 0.03], [np.nan] * 2], atol=1e-9)
    assert result.defect == defect
    assert any("known scale" in remark for remark in result.remarks) == bool(defect)


def test_a_zenith_angle_may_be_read_in_face_two():
    network = build(scattered(6), SPACE, fixed=(0, 1), spatial=True)
    seen = network.observations
    value = np.where(seen.kind == Kind.ZENITH_ANGLE, 2 * np.pi - seen.value, seen.value)
    turned = adjust(changed(network, value=value))
    np.testing.assert_allclose(turned.coordinates, adjust(network).coordinates, rtol=0, atol=1e-8)


def test_without_redundancy_the_a_priori_sigmas_are_used():
    places = [(0, 0), (100, 0), (0, 100)]
    result = adjust(build(places, [(S, 0, 2), (S, 1, 2)], fixed=(0, 1), noise=0))
    assert (result.freedom, result.m0_used, result.global_test) == (0, 1.0, None)
    assert result.sigmas[2, 1] == pytest.approx(0.002)


def test_observations_between_fixed_points_are_only_tested():
    result = adjust(build(scattered(3), between_all(3, S), fixed=range(3)), sides=[(0, 1)])
    assert (result.unknowns, result.freedom, result.sides[0, 1]) == (0, 6, 0)


@pytest.mark.parametrize("size", [15, 300, 10_000])
def test_blunders_are_listed_without_their_neighbours_and_stay_in(size):
    network = build(*grid(100, D, S), fixed=(0, 99))
    errors = {row: size * network.observations.sigma[row] for row in (400, 406, 415, 777, 1001)}
    result = adjust(spoilt(network, errors))
    assert {outlier.observation for outlier in result.outliers} == errors.keys()
    for outlier in result.outliers:
        sigma = network.observations.sigma[outlier.observation]
        assert outlier.blunder == pytest.approx(errors[outlier.observation], abs=5 * sigma)
    assert result.observation_count == 1200
    assert not result.global_test.passed


@pytest.mark.parametrize("noise", [1, 3])
@pytest.mark.parametrize("seed", range(4))
def test_a_clean_network_lists_none_even_if_its_sigmas_are_too_small(seed, noise):
    assert not adjust(build(*grid(100, D, S), fixed=(0, 99), seed=seed, noise=noise)).outliers
