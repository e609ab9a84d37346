"""Sigl and Herzog 1960 for wires, and Jordan 1896 for bars. The figures are model-transcribed."""

import math

import numpy as np
import pytest

from reductions.bases import bars, catenary, line, traverse
from reductions.conventions import Convention
from reductions.units import GON, OLD_LENGTH, PARIS_LINE, TEMPERATURE, from_log7
from tests.support import rows

WIRE = catenary.Wire(24, 10.033, 579, 15400 * 2.138, 3.23e-6)
RADIUS = 6_380_000


@pytest.mark.parametrize(
    ("formula", "column"),
    [
        ("exact", "exact_catenary_um"),
        ("gigas", "gigas_um"),
        ("tarczy-hornoch", "tarczy_hornoch_um"),
    ],
)
def test_the_three_span_formulas(formula, column):
    for row in rows("munich-base/computed_spans.csv"):
        span = np.array(row["h_m"]), np.array(row["sigma_mm"] / 1000), row["lambda_mm"] / 1000
        found = catenary.span_correction(WIRE, *span, Convention(changes={"span_formula": formula}))
        assert found * 1e6 == pytest.approx(row[column], abs=0.002, rel=0), row


def test_the_constants_of_the_munich_wires():
    assert catenary.catenary_from_sag(24, 0.12440) == pytest.approx(578.7989, abs=1e-4)
    assert (WIRE.sag_per_weight * 1000, WIRE.stretch_per_weight * 1000) == pytest.approx(
        (0.3425, 0.7289), abs=1e-4
    )
    assert traverse.adjusted_angle_error(15, 9) == pytest.approx(4.714, abs=1e-3)
    assert traverse.Triangle(42.64 * GON, 108 * GON).ratio * 119.795 == pytest.approx(
        74.969, abs=0.008
    )


def test_old_units():
    assert OLD_LENGTH["line"].to_core(0.2) == pytest.approx(0.0004511658, abs=1e-10)
    assert OLD_LENGTH["rod"].to_core(87.05) == pytest.approx(327.85, abs=0.005)
    assert (TEMPERATURE["r"].to_core(13), TEMPERATURE["f"].to_core(62)) == pytest.approx(
        (16.25, 16.67), abs=0.005
    )
    per_km = [lines * PARIS_LINE / 1822.3 * 1e6 for lines in (16.346, 7.406, 11.876)]
    assert per_km == pytest.approx([20, 9, 15], abs=0.5)


def test_bessels_toise_and_the_international_metre():
    toise = bars.PlainBar(863.835384, 0.0126014 / 1.25 / 863.835384)
    assert toise.length_at(TEMPERATURE["r"].to_core(13)) == pytest.approx(863.99920, abs=5e-6)
    assert from_log7(58) * 1e6 == pytest.approx(13.4, abs=0.05)
    # The toise's new length alone gives 59.04, not Helmert's printed 57.7.
    assert (
        pytest.approx(from_log7(59.04), abs=from_log7(0.05))
        == 1.949061 / (863.9992 * PARIS_LINE) - 1
    )


def test_the_expansion_of_the_platinum_iridium_bar():
    assert (bars.PlainBar(1, 8.5946e-6, 1.26e-9).length_at(20) - 1) * 1e6 == pytest.approx(
        172.396, abs=0.005
    )


def test_bessels_first_comparator_group_with_its_two_repairs():
    readings = [3.9693, 3.3600, 3.4875, 3.4506], [1.8960, 1.9957, 1.3387, 1.3377]
    constants = [-0.3015, 0.3986, -0.0713, -0.0258], [0.54033, 0.55976, 0.57575, 0.58103]
    found = bars.comparator_constants(*map(np.array, (*readings, *constants)))
    assert found == pytest.approx([2.64333, 2.64149, 2.64544, 2.64756], abs=1e-4)


def test_the_mean_bar_as_a_thermometer():
    bar, scale = bars.BesselBar(1729.1167, 0.56422), bars.WedgeScale(2.1249, 0.045489)
    assert bar.length_at(1.4) == pytest.approx(1728.3268, abs=5e-5)
    assert [scale.temperature(k) for k in (0, 1.3, 1.4, 1.5)] == pytest.approx(
        [46.712, 18.13, 15.94, 13.74], abs=0.005
    )
    printed = (2.125, 1.897, 1.670, 1.443, 1.215, 0.760)
    assert [scale.temperature(k) for k in printed] == pytest.approx(
        [0, 5, 10, 15, 20, 30], abs=0.0006 / 0.045489
    )
    length, iron, zinc = scale.metals(bar)
    assert (length, iron * 1e6, zinc * 1e6) == pytest.approx(
        (1727.9178, 14.854, 41.180), abs=0.0006
    )


def test_lag_and_comstocks_daily_correction():
    lagging = bars.BesselBar(0, 0, lag=0.05 * bars.HOUR)
    assert lagging.length_at(0, 0.10 * PARIS_LINE / bars.HOUR) * 1000 == pytest.approx(
        0.011, abs=0.0005
    )
    found = [bars.BesselBar(0, 0.6522).length_at(-delta) for delta in (-5.9, 4.7, 14.5, -1.6)]
    assert found == pytest.approx([-3.8, 3.1, 9.4, -1.0], abs=0.06)


def test_alignment_plumbing_and_wedges():
    assert line.alignment(np.arange(1316) % 2 * 0.002, np.full(1315, 3.95)) * 1000 == pytest.approx(
        -0.66, abs=0.01
    )
    assert line.plumbing_error(
        np.array([3.90 * math.radians(1.51 / 3600)])
    ) * 1000 == pytest.approx(0.014, abs=0.0005)
    assert bars.wedge_error(1) * 1000 == pytest.approx(0.0056, abs=0.00005)
    assert bars.wedge_error(250) * 1000 == pytest.approx(0.09, abs=0.005)


def test_sea_level():
    assert line.to_sea_level(1000, 100, RADIUS) == pytest.approx(-0.0157, abs=0.00005)
    logs = [
        -1e7 * math.log10(1 + line.to_sea_level(1, h, RADIUS)) for h in (100, 200, 500, 600, 1000)
    ]
    assert logs == pytest.approx([68.1, 136.1, 340.3, 408.4, 680.6], abs=0.1)


def test_aarberg_and_the_wooden_rods():
    # Aarberg's sections are lost; these runs are constructed to have its Σv² of 2.22 mm².
    v = math.sqrt(2.22 / 12) / 1000
    aarberg = line.accuracy([[400 - v, 400, 400 + v]] * 6)
    found = aarberg.of(400), aarberg.per_root_km, aarberg.of(2400, runs=3)
    assert [error * 1000 for error in found] == pytest.approx([0.430, 0.68, 0.61], abs=0.005)
    assert line.accuracy([[1 - 0.28e-3, 1, 1 + 0.28e-3]]).per_root_km * 1000 == pytest.approx(
        8.9, abs=0.05
    )
