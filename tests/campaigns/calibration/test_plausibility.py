"""Results that fit their lines, and are wrong or too good all the same."""

import math

import numpy as np
import pytest

from tests.campaigns.calibration.samples import NAMES, TRUE, lines
from tests.campaigns.calibration.test_procedures import enter, values
from tests.campaigns.office import problems, warnings


def test_a_forgotten_prism_constant_is_named_until_it_is_stated(office):
    typed = lines(noise_mm=0.55, zero_point_mm=-34.8)
    protocol = enter(office, lines=typed)
    assert f"zero point of {values(protocol)['zero_point_mm']:.1f} mm" in warnings(protocol)
    assert "prism constant" in warnings(protocol)
    assert warnings(enter(office, lines=typed, stated_zero_point_mm=-35)) == ""


def test_an_unlikely_scale_is_named_unless_the_earlier_calibration_had_it(office):
    assert "scale of -149.0 ppm" in warnings(enter(office, lines=lines(noise_mm=0, scale_ppm=-149)))
    earlier = {"contains": "earlier", "applied_zero_point_mm": -34, "applied_scale_ppm": -149}
    assert warnings(enter(office, lines=lines(noise_mm=0.55), **earlier)) == ""


@pytest.mark.slow
def test_pillars_and_tripods_with_a_forgotten_prism_constant(office):
    office.calibrate(office.meter, "2025-01-01", scale_ppm=0, scale_uncertainty_ppm=0.3)
    typed = lines(False, 0, zero_point_mm=-34.4)
    pillars = {"pillars": [{"name": name} for name in NAMES], "reference_height_m": 0}
    assert "-34.4 mm" in warnings(enter(office, procedure="pillars", lines=typed, **pillars))
    test = {"procedure": "simplified", "tolerance_mm": 3}
    assert "-34.4 mm" in warnings(
        enter(office, **test, lines=lines()[:4] + [typed[k] for k in (0, 1, 6)])
    )


def test_a_simplified_test_takes_four_different_lines(office):
    test, one = {"procedure": "simplified", "tolerance_mm": 3}, lines()[0]
    for typed in ([one] * 4, [one | {"to_mark": name} for name in "WXYZ"]):
        protocol = enter(office, **test, lines=typed)
        assert "outcome" not in values(protocol)
        assert "differ in their ends and their lengths, not 1" in problems(protocol)


def test_a_mean_within_the_tolerance_does_not_hide_its_readings(office):
    typed = lines(noise_mm=0)[:4]
    typed[0]["readings_m"] = [TRUE[0] + off for off in (-0.004, 0, 0.004)]
    protocol = enter(office, procedure="simplified", tolerance_mm=1, lines=typed)
    assert "Line 1: its readings differ by 8.0 mm" in warnings(protocol)


@pytest.mark.slow
def test_copied_lines_add_nothing(office):
    assert "Add lines of other lengths" in problems(enter(office, lines=lines()[:2] * 2))
    assert "line 4 repeats line 1" in warnings(enter(office, lines=lines()[:3] * 2))


def test_lines_that_agree_by_chance_keep_their_stated_errors(office):
    typed = [row | {"known_uncertainty_mm": 0} for row in lines(noise_mm=0)[:6]]
    found = values(enter(office, lines=typed, equal_weights=True, u_centring_mm=0.5))
    # The intercept of a straight line through points with the error of two centrings.
    each, known = math.hypot(0.5 * math.sqrt(2), 0.1 / math.sqrt(12)), TRUE[:6]
    expected = each * math.sqrt(np.mean(known**2) / (6 * np.var(known)))
    assert found["zero_point_uncertainty_mm"] == pytest.approx(expected)
    full = enter(office, procedure="full", lines=lines(False, 0), stated_sigma_mm=2)
    assert values(full)["zero_point_uncertainty_mm"] == pytest.approx(2 / math.sqrt(5))
