"""Jordan 1896, §§7 to 14 and 23, by the ordinary path. The figures are model-transcribed."""

import pytest

from reductions.units import PARIS_LINE
from tests.campaigns.bases import crew
from tests.campaigns.bases.test_wires import enter, values
from tests.campaigns.office import problems, warnings


def bar_base(office, **more):
    return enter(office, "bases", crew.base(office, apparatus="bars", **more))


def test_a_layer_down_to_sea_level_and_into_the_international_metre(office):
    steps = office.steps(enter(office, "bar-runs", crew.layer(office)))
    assert (steps["spans"] * 1000, -steps["tilt"], -steps["alignment"]) == pytest.approx(
        (15606.5796, 4.4568, 0.0029), abs=5e-4
    )
    office.observer.create("bar-runs", **crew.layer(office))
    earth = {"mean_height_m": 160, "radius_m": 6_380_000}
    legal, international = (
        bar_base(office, keep_legal_metres=True, **earth),
        bar_base(office, **earth),
    )
    assert (values(legal)["length_m"], values(legal)["metre"]) == (
        pytest.approx(15.6017286, abs=5e-7),
        "legal",
    )
    assert (
        values(international)["length_m"] / values(legal)["length_m"] - 1
    ) * 1e6 == pytest.approx(13.35, abs=0.05)
    assert office.steps(international)["metre"] == pytest.approx(15.602 * 13.355e-3, abs=1e-4)


@pytest.mark.parametrize(
    ("sections", "unit", "accuracy"),
    [
        pytest.param([(441.1852, 441.1839), (1381.1571, 1381.1632)], "m", 2.77, id="Königsberg"),
        pytest.param([(859.442734, 859.440943)], "m", 1.37, id="Speyer"),
        pytest.param([(2772.174020, 2772.180159)], "klafter", 3.59, id="Josephstadt"),
        pytest.param([(1305.33270, 1305.33186)], "klafter", 0.72, id="Dalmatia"),
        pytest.param([(6273, 6273 + 36 / 864)], "toise", 16.42, id="Yarouqui"),
    ],
)
def test_double_runs(office, sections, unit, accuracy):
    for first, lengths in enumerate(sections):
        for length in lengths:
            office.observer.create(
                "bar-runs", **crew.run(office, first, first + 1, length=length, length_unit=unit)
            )
    assert values(bar_base(office))["accuracy_mm_per_root_km"] == pytest.approx(accuracy, abs=0.005)


def test_benzenbergs_four_runs_in_prussian_feet(office):
    for inches, lines in ((1, 8.1), (1, 5.0), (3, 3.6), (2, 7.1)):
        feet = 24062 + inches / 12 + lines / 144
        office.observer.create(
            "bar-runs", **crew.run(office, length=feet, length_unit="prussian_foot")
        )
    found = values(bar_base(office, keep_legal_metres=True))
    assert found["length_m"] == pytest.approx(7552.0016, abs=1e-4)
    assert (found["uncertainty_m"] * 1000, found["accuracy_mm_per_root_km"]) == pytest.approx(
        (11.3, 8.2), abs=0.05
    )


@pytest.mark.parametrize(
    ("kilometres", "recomputed"), [(1, 1.414), (2, 2.449), (5, 5.477), (10, 10.488)]
)
def test_a_systematic_part_grows_with_the_length(office, kilometres, recomputed):
    # Two runs whose mean has an error of 1 mm per √km. Jordan's own table is wrong beyond 1 km.
    for sign in (1, -1):
        office.observer.create(
            "bar-runs", **crew.run(office, length=kilometres * 1000 + sign * kilometres**0.5 / 1000)
        )
    assert values(bar_base(office, systematic_ppm=1))["uncertainty_m"] * 1000 == pytest.approx(
        recomputed, abs=0.005
    )


def test_a_microscope_bar_with_a_reaumur_thermometer(office):
    bar = office.instrument("microscope_bar", "platinum")
    office.calibrate(
        bar, "1800-01-01", length_m=1, linear_ppm_per_k=8.5946, quadratic_ppm_per_k2=0.00126
    )
    placement = {"bar": bar["id"], "temperature": 16, "gap": [30, -10], "tilt_deg": 0}
    run = enter(
        office,
        "bar-runs",
        crew.run(office, placements=[placement], reading_unit="um", temperature_unit="r"),
    )
    assert (values(run)["length_m"], values(run)["metre"]) == (
        pytest.approx(1 + 192.396e-6, abs=5e-9),
        "international",
    )


def test_schreibers_terms_take_the_rate_from_the_bars_own_placements(office):
    bar, *_ = crew.bars(
        office, centre_line=1.4, curvature_per_line=0.02, lag_h=0.05, lag_squared_h2_per_line=0.3
    )
    rows = [
        {"bar": bar, "time": t, "wedge": k, "gap": 0, "tilt_deg": 0}
        for t, k in (("23:45", 1.5), ("00:15", 1.55))
    ]
    run = enter(office, "bar-runs", crew.run(office, placements=rows))
    lines = 1728.8152 - 0.1 * 0.54033 - 0.1**2 * 0.02 + 0.1 * 0.05 + 0.1**2 * 0.3
    assert office.steps(run)["placements.0.span"] == pytest.approx(lines * PARIS_LINE, abs=1e-10)
    del rows[1]["time"]
    assert "needs at least two placements" in problems(
        enter(office, "bar-runs", crew.run(office, placements=rows))
    )


def test_a_missing_gap_is_named(office):
    document = crew.layer(office)
    del document["placements"][1]["gap"]
    assert problems(enter(office, "bar-runs", document)).startswith("Bar 2: the gap is missing")


def test_a_comparison_recovers_the_bars_and_becomes_their_calibration(office):
    comparison = crew.approved(
        office, "bar-comparisons", crew.comparison(office) | {"publish": True}
    )
    steps = office.steps(comparison)
    assert steps["error"] == pytest.approx(0.0035, rel=0.3)
    for number, (x, m) in enumerate(crew.BARS, 1):
        assert abs(steps[f"bar{number}.offset"] - x) < 3 * steps[f"bar{number}.offset_error"] < 0.05
        assert abs(steps[f"bar{number}.slope"] - m) < 3 * steps[f"bar{number}.slope_error"] < 0.03
    run = enter(office, "bar-runs", crew.layer(office))
    assert office.steps(run)["spans"] == pytest.approx(15.60658, abs=1e-4)
    office.reviewer.post(f"bar-comparisons/{comparison['id']}/reopen/", {"comment": "Group 3"})
    assert "has no calibration" in problems(office.reduced(run, "bar-runs"))


def test_exact_readings_give_bessels_constants(office):
    steps = office.steps(enter(office, "bar-comparisons", crew.comparison(office, noise=0)))
    assert [steps[f"bar{n}.length"] for n in "1234"] == pytest.approx(
        [1728.8152, 1729.5153, 1729.0454, 1729.0909], abs=5e-5
    )


def test_one_group_determines_nothing_and_a_blunder_is_named(office):
    assert "4 readings do not determine 4 bars" in problems(
        enter(office, "bar-comparisons", crew.comparison(office, groups=1))
    )
    document = crew.comparison(office)
    document["readings"][5]["fill_line"] += 0.5
    assert "that of bar2 in group 2" in warnings(enter(office, "bar-comparisons", document))
