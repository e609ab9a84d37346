"""The core of calibration, against published examples and a simulated instrument."""

import numpy as np
import pytest

from reductions.calibration import baseline, budget, collinear, hypotheses
from reductions.calibration.fitting import Undetermined
from tests.campaigns.calibration.samples import ENDS, NAMES, TRUE, UNIT_LENGTH, shown
from tests.support import DATA, rows


def comparison(known, measured):
    known, measured = np.array(known, float), np.array(measured, float)
    return baseline.Comparison(known, measured, measured, np.ones(len(known)), UNIT_LENGTH)


def test_the_ngs_example():
    table = rows(DATA / "modern-edm" / "ngs10_example.csv")
    lines = comparison(*([row[key] for row in table] for key in ("known_m", "observed_m")))
    fit = baseline.fit_terms(lines, 0)
    assert fit.unknowns * (1000, 1) == pytest.approx([1.673296, 13.54482015], abs=1e-6)
    assert fit.deviations * (1000, 1) == pytest.approx([3.3827, 3.1946], abs=5e-5)
    assert fit.variance_factor == pytest.approx(4.3552e-5, abs=5e-10)


@pytest.mark.parametrize(
    ("test", "inside", "outside"),
    [
        (lambda s: hypotheses.within_stated(s, 1, 14), 1.30, 1.31),
        (lambda ratio: hypotheses.same_population(ratio**0.5, 1, 14, 14), 2.97, 2.99),
        (lambda ratio: hypotheses.same_population(1, ratio**0.5, 14, 14), 2.97, 2.99),
        (lambda ratio: hypotheses.same_population(ratio**0.5, 1, 5, 20), 3.28, 3.30),
        (lambda value: hypotheses.equals(value, 1, 1, 14), 3.14, 3.15),
        (lambda value: hypotheses.equals(value, 1, 1, 14), -1.14, -1.15),
        (lambda total: hypotheses.fits_weights(total / 14, 14), 26.11, 26.13),
        (lambda total: hypotheses.fits_weights(total / 14, 14), 5.63, 5.62),
    ],
)
def test_each_test_turns_at_its_tabulated_quantile(test, inside, outside):
    assert test(inside).kept
    assert not test(outside).kept


def test_the_effective_degrees_of_freedom_of_the_gum_example():
    """GUM G.4.1: 1.03 %, 19.0 and 2.09."""
    found = budget.Budget([budget.Source("", *s) for s in ((0.25, 9), (0.57, 4), (0.82, 14))])
    assert (found.combined, found.coverage_factor) == pytest.approx((1.03, 2.09), abs=0.005)
    assert found.freedom == pytest.approx(19.0, abs=0.05)


def test_the_intervals_cover_a_simulated_instrument_95_times_in_100():
    random, trials, hits = np.random.default_rng(7), 1500, np.zeros(4)
    conditions = budget.Conditions(0.5, 0, 0, 0, 0, 0, freedom=1000)
    asked = np.array([*np.eye(4)[:3], [1, 580e-6, 0, 1]])
    truth = asked @ [0.002, 5, 0.0015, 0]
    for _ in range(trials):
        # One error of the thermometer and one of the baseline are common to all lines.
        air, of_known = random.normal(0, (0.5 * 0.95, 0.0002))
        lines = comparison(
            TRUE + of_known, shown(TRUE, 2, 5 + air, 1.5) + random.normal(0, 4e-4, 21)
        )
        fit = baseline.fit_terms(lines, 1)
        reach = [
            budget.of_correction(fit, a, np.full(21, 2e-4), conditions).expanded for a in asked
        ]
        hits += np.abs(asked @ fit.unknowns - truth) <= reach
    # Three standard deviations of a share of 1500 trials.
    assert hits / trials == pytest.approx([0.95] * 4, abs=0.017)


def test_cyclic_terms_stay_only_if_they_are_there():
    noise = np.random.default_rng(1).normal(0, 1e-4, 21)
    with_wave = comparison(TRUE, shown(TRUE, 2, 5, 1.5) + noise)
    assert baseline.supported_order(with_wave) >= 1
    found = baseline.calibrate(with_wave, 2).unknowns * (1000, 1, 1000, 1000)
    # About three standard deviations of each.
    assert (np.abs(found - [2, 5, 1.5, 0]) < [0.15, 0.4, 0.1, 0.1]).all()
    assert len(baseline.calibrate(comparison(TRUE, shown(TRUE, 2, 5) + noise), 2).unknowns) == 2


@pytest.mark.parametrize("known", [TRUE[:11], np.tile(TRUE[:8], 3), np.arange(1, 30) * 20.01])
def test_few_lengths_or_one_phase_support_no_cyclic_terms(known):
    assert baseline.supported_order(comparison(known, known)) == 0


def test_the_full_test_needs_no_order_of_names_or_rows():
    order = np.random.default_rng(2).permutation(21)
    ends = [ENDS[k][:: 1 if k % 2 else -1] for k in order]
    assert collinear.full_test(ends, shown(TRUE, 3)[order]).zero_point == pytest.approx(0.003)


def test_a_blunder_is_the_only_outlier():
    distances = TRUE + np.random.default_rng(3).normal(0, 5e-4, 21)
    assert not collinear.full_test(ENDS, distances).fit.outliers.any()
    distances[8] += 0.008
    assert np.flatnonzero(collinear.full_test(ENDS, distances).fit.outliers).tolist() == [8]


@pytest.mark.parametrize(
    ("ends", "distances", "words"),
    [
        (ENDS[:7], TRUE[:7], "too few"),
        (ENDS[:6] * 2, np.tile(TRUE[:6], 2), "cannot separate"),
        ([("a", "b"), ("c", "d")] * 3, np.full(6, 50.0), "no lines join"),
        (ENDS, TRUE + np.eye(21)[4], "do not fit"),
    ],
)
def test_lines_that_cannot_give_a_zero_point(ends, distances, words):
    with pytest.raises(Undetermined, match=words):
        collinear.full_test(ends, distances)


def test_pillars_in_the_wrong_order_are_refused():
    with pytest.raises(Undetermined, match="order"):
        collinear.adjust([NAMES[1], NAMES[0], *NAMES[2:]], ENDS, TRUE, np.ones(21))


def test_a_slope_distance_against_coordinates_on_a_sphere():
    radius, angle = 6.371e6, 500 / 6.371e6
    far = (radius + 412) * np.array([np.sin(angle), np.cos(angle)])
    slope = np.linalg.norm([*(far - [0, radius + 400]), 0.3])
    found = baseline.on_pillar_line(slope, 0.3, 400, 412, 300, radius)
    assert found == pytest.approx((radius + 300) * angle, abs=1e-6)
