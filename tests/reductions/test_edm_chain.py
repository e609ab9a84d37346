import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.arrays import from_rows
from reductions.conventions import SHIPPED, Convention
from reductions.edm.chain import reduce_lines
from reductions.edm.inputs import Lines
from reductions.edm.ray import mean_along_ray
from reductions.ellipsoid import Ellipsoid
from reductions.steps import Level
from tests.support import rows

METER = {"light": True, "wavelength": 658e-9, "reference_refractivity": 286.338, "sigma_a": 0.001}
AIR = {"pressure": 96_000, "dry": 20, "humidity": 50}
MAKER = Convention(changes={"light_formula": "maker"})


def end(height=None, air=AIR, **more):
    return {
        "name": "P",
        "centre_height": height,
        "earlier": air and air | {"height": height},
    } | more


def line(**changes):
    usual = {"displayed_distance": 1000.0, "latitude": 0.8, "meter": METER, "a": end(), "b": end()}
    return usual | changes


def reduce(*lines, convention=None):
    return reduce_lines(
        from_rows(Lines, lines), convention or Convention(), Ellipsoid.named("grs80")
    )


def slope(convention=None, **changes):
    return reduce(line(**changes), convention=convention).slope[0]


def steps(reduced):
    return {step.key: value for step, value in reduced.trace.steps_by_row()[0]}


def test_a_total_station_line_worked_out_by_hand():
    e = 0.5 * (1.0007 + 3.46e-6 * 960) * 6.1121 * np.exp(17.502 * 20 / 260.97)
    n = (80.6752 * 960 - 11.27 * e) / 293.15
    reduced = reduce(line())
    assert reduced.refractivity == pytest.approx(n, abs=0.001)
    assert reduced.slope == pytest.approx(1000 * (1 + 286.338e-6) / (1 + n * 1e-6), abs=1e-6)
    assert np.isnan(reduced.arc[0])
    assert reduced.trace.findings == [[]]


@pytest.mark.parametrize("row", rows("modern-edm/first_velocity.csv"))
def test_the_makers_formula(row):
    meter = {"light": True, "reference_refractivity": row["c_term"], "maker_d": row["d_term"]}
    at = end(air={"pressure": row["p_hpa"] * 100, "dry": row["t_c"], "humidity": row["rh_percent"]})
    straight = Convention(changes={**MAKER.changes, "ray_model": "straight"})
    reduced = reduce(
        line(displayed_distance=row["distance_m"] or 1, meter=meter, a=at, b=at),
        convention=straight,
    )
    found = reduced.slope if row["distance_m"] else row["c_term"] - reduced.refractivity
    assert found == pytest.approx(row["expected"], abs=row["tolerance"])


def test_a_maker_without_a_humidity_term_ignores_the_hygrometer():
    meter = METER | {"maker_d": 80.0, "maker_humidity": 0}
    reduced = reduce(line(meter=meter), convention=MAKER)
    assert steps(reduced)["refractivity_from"] == pytest.approx(80 * 960 / 293.15)


def test_the_built_in_refractivity_can_come_from_the_unit_length():
    meter = METER | {
        "reference_refractivity": None,
        "unit_length": 5,
        "modulation_frequency": 29.97e6,
    }
    assert steps(reduce(line(meter=meter)))["reference"] == pytest.approx(308.50, abs=0.005)


def test_the_munich_distances_from_time_and_refractivity():
    valid = [
        r
        for r in rows("munich-tellurometer/observations.csv")
        if "transit_time_ns" not in (r["suspect_fields"] or "")
    ]
    assert len(valid) == 75
    lines = [
        {"transit_time": r["transit_time_ns"] * 1e-9, "given_refractivity": r["n_ppm"]}
        for r in valid
    ]
    reduced = reduce(*lines, convention=Convention("munich-1958"))
    assert reduced.slope == pytest.approx([r["slope_distance_m"] for r in valid], abs=0.003)


def test_the_mean_along_the_ray_against_a_numerical_integral():
    radius, length, k, decay, rise = 6.38e6, 40_000, 0.25, 1.36e-4, 1400
    x = np.linspace(0, 1, 20_001)
    height = rise * x - (1 - k) * length**2 * x * (1 - x) / (2 * radius)
    integral = np.trapezoid(320 * np.exp(-decay * height), x)
    # Eq. 3.8 applies the sag to N_A, not to the mean, which is worth 0.06 ppm here.
    closed = mean_along_ray(320, 320 * np.exp(-decay * rise), decay, k, length, radius)
    assert closed == pytest.approx(integral, abs=0.07)


class TestNothingIsAppliedTwice:
    def test_an_on_board_ppm_of_known_size_is_replaced(self):
        replaced = slope(displayed_distance=1000.035, ppm_applied=True, applied_ppm=35)
        assert replaced == pytest.approx(slope(), abs=1e-9)

    @pytest.mark.parametrize(
        "changes", [{}, {"applied_ppm": 35, "a": end(air=None), "b": end(air=None)}]
    )
    def test_an_on_board_ppm_stands_if_it_cannot_be_replaced(self, changes):
        assert slope(ppm_applied=True, **changes) == pytest.approx(1000, abs=1e-7)

    @pytest.mark.parametrize(
        ("changes", "added"),
        [
            ({}, -0.030),
            ({"reflector_constant": 0}, 0),
            ({"prism_applied": True}, 0),
            ({"prism_applied": True, "reflector_constant": 0.01}, 0),
            ({"prism_applied": True, "applied_prism_constant": -0.034}, 0.004),
            ({"prism_applied": True, "applied_prism_constant": -0.034, "meter": METER}, 0),
        ],
    )
    def test_the_reflector_constant(self, changes, added):
        found = slope(**{"meter": METER | {"reflector_constant": -0.030}} | changes)
        assert found - slope() == pytest.approx(added, abs=1e-6)

    def test_a_typed_constant_takes_the_place_of_the_calibrations(self):
        meter = METER | {"zero_point": 0.002, "scale": 3}
        assert slope(meter=meter) - slope() == pytest.approx(0.005, abs=1e-6)
        assert slope(meter=meter, instrument_constant=0.01) - slope() == pytest.approx(
            0.013, abs=1e-6
        )


@pytest.mark.parametrize("name", SHIPPED)
def test_a_line_is_as_long_from_either_end(name):
    low, high = end(450), end(900, {"pressure": 91_000, "dry": 17, "humidity": 60})
    lines = (line(displayed_distance=9000, a=a, b=b) for a, b in ((low, high), (high, low)))
    reduced = reduce(*lines, convention=Convention(name))
    assert reduced.arc[0] == pytest.approx(reduced.arc[1], abs=2e-5)


def test_the_budget_follows_the_sensitivities_and_adds_up():
    reduced = reduce(
        line(a=end(400, height_uncertainty=0.01), b=end(500, height_uncertainty=0.01), azimuth=0)
    )
    u, steepness = steps(reduced), 1000 / np.sqrt(1000**2 - 100**2)
    assert u["u_temperature"] == pytest.approx(0.5 * 263.75 / 293.15 * steepness, rel=0.005)
    assert u["u_pressure"] == pytest.approx(0.5 * 80.675 / 293.15 * steepness, rel=0.005)
    assert u["u_humidity"] == pytest.approx(0.03 * 23.47 * 11.27 / 293.15 * steepness, rel=0.005)
    assert u["u_heights"] == pytest.approx(np.sqrt(2) * 10 * 100 / 995, rel=0.005)
    parts = [value for key, value in u.items() if key.startswith("u_") and key != "u_combined"]
    assert reduced.uncertainty * 1000 == pytest.approx(np.linalg.norm(parts))
    assert reduced.slope_uncertainty < reduced.uncertainty


def test_the_uncertainty_is_the_scatter_of_a_simulation():
    normal = np.random.default_rng(1).normal

    def trial(noise):
        air = {"pressure": 96_000 + noise(50), "dry": 20 + noise(0.5), "humidity": 50 + noise(3)}
        a, b = (end(h + noise(0.02), air, height_uncertainty=0.02) for h in (400, 550))
        return line(displayed_distance=3000 + noise(np.hypot(0.001, 0.00028)), a=a, b=b, azimuth=0)

    simulated = reduce(*(trial(lambda sigma: normal(0, sigma)) for _ in range(3000))).arc
    assert reduce(trial(lambda sigma: 0)).uncertainty == pytest.approx(simulated.std(), rel=0.05)


def with_air(**changes):
    return {"a": end(450, AIR | changes), "b": end(450)}


PLACED = {"north": 0, "position_uncertainty": 3}
ERROR, GAP, WARNING = Level


@pytest.mark.parametrize(
    ("changes", "level", "field", "words"),
    [
        (with_air(humidity=500), ERROR, "weather_from.humidity_percent", "500 %"),
        (with_air(wet=15), ERROR, "weather_from.humidity_percent", "only one"),
        (with_air(humidity=None, wet=2), ERROR, "weather_from.wet", "perfectly dry"),
        (
            with_air(pressure=960, pressure_unit="pa"),
            ERROR,
            "weather_from.pressure",
            "As hPa it would fit",
        ),
        (with_air(dry=200), ERROR, "weather_from.dry", "200 °C"),
        ({"a": end(0), "b": end(1200)}, ERROR, "displayed_distance", "shorter than the height"),
        ({"displayed_distance": 0}, ERROR, "displayed_distance", "0.000 m"),
        ({"transit_time": 1e-5}, ERROR, "displayed_distance", "not both"),
        ({"time_correction": 1e-9}, ERROR, "frequency_correction_ns", "transit time"),
        ({"eccentricity": -1001}, ERROR, "eccentricity_m", "whole distance"),
        ({"displayed_distance": None}, GAP, "displayed_distance", "missing"),
        (with_air(dry=None), GAP, "weather_from.dry", "Dry bulb is missing"),
        (
            with_air(humidity=None) | {"meter": METER | {"light": False, "microwave": True}},
            GAP,
            "weather_from.wet",
            "microwaves",
        ),
        (
            {"a": end(air=None), "b": end(air=None)},
            GAP,
            "weather_from.pressure",
            "weather is missing",
        ),
        ({"meter": METER | {"wavelength": None}}, GAP, "instrument", "wavelength"),
        ({"meter": METER | {"reference_refractivity": None}}, GAP, "instrument", "maker's C"),
        (with_air(pressure=72_000), WARNING, "weather_from.pressure", "As mmHg it would fit"),
        (with_air(pressure=101_500), WARNING, "weather_from.pressure", "sea level"),
        (with_air(pressure=97_000), WARNING, "weather_to.pressure", "disagree by 10.0 hPa"),
        (with_air(dry=-2), WARNING, "weather_to.dry", "22.0 K warmer"),
        (with_air(humidity=None, wet=21), WARNING, "weather_from.wet", "above the dry"),
        (with_air(humidity=0.5), WARNING, "weather_from.humidity_percent", "type 50"),
        (with_air(humidity=None, vapour=5000), WARNING, "weather_from.vapour", "more than air"),
        (
            {"a": end(450, east=0, **PLACED), "b": end(450, east=980, **PLACED)},
            WARNING,
            "displayed_distance",
            "longer than",
        ),
        ({"a": end(450), "b": end(600, None)}, WARNING, "weather_to.pressure", "whole line"),
        ({"a": end(450)}, WARNING, "to_station", "no height"),
        (
            {"a": end(450, instrument_height=1.5), "b": end(450)},
            WARNING,
            "instrument_height_to",
            "zero",
        ),
        ({"a": end(instrument_height=155)}, WARNING, "instrument_height_from", "cm or mm"),
        (
            {"ppm_applied": True, "applied_ppm": 0, "a": end(air=None), "b": end(air=None)},
            GAP,
            "weather_from.pressure",
            "weather is missing",
        ),
        ({"eccentricity": 0.2}, WARNING, "eccentricity_m", "level"),
        ({"given_refractivity": 280}, WARNING, "mean_refractivity_ppm", "not used"),
        ({"ppm_applied": True}, WARNING, "applied_ppm", "not used"),
        (with_air() | {"latitude": None}, WARNING, "", "45°"),
        (with_air() | {"at_sea_level": True}, WARNING, "", "geoid"),
        ({"meter": METER | {"sigma_a": None}}, WARNING, "instrument", "leaves it out"),
    ],
)
def test_findings_name_the_field_and_spare_the_other_lines(changes, level, field, words):
    reduced = reduce(line(**changes), line())
    found, others = reduced.trace.findings
    assert any((f.level, f.field) == (level, field) and words in f.message for f in found), found
    assert np.isnan(reduced.slope[0]) == (level is not WARNING)
    assert (others, reduced.slope[1]) == ([], pytest.approx(slope(), abs=1e-9))


def test_the_series_says_where_it_fails():
    steep = line(displayed_distance=8308.754, a=end(415, None), b=end(1645, None), ppm_applied=True)
    steep["a"]["instrument_height"] = steep["b"]["instrument_height"] = 0
    (finding,) = reduce(steep, convention=Convention("munich-1958")).trace.findings[0]
    assert "0.504 m" in finding.message


def maybe(low, high):
    return st.none() | st.floats(low, high)


readings = st.fixed_dictionaries(
    {
        "pressure": maybe(0, 2e5),
        "dry": maybe(-300, 100),
        "wet": maybe(-300, 100),
        "humidity": maybe(-5, 105),
    }
)
ends = st.fixed_dictionaries(
    {"centre_height": maybe(-400, 9000), "earlier": st.just(AIR) | readings}
)


@given(maybe(0, 1e5), maybe(-50, 50), ends, ends, st.booleans(), st.sampled_from(list(SHIPPED)))
def test_every_line_has_a_result_or_a_reason(distance, eccentricity, a, b, applied, name):
    tried = line(
        displayed_distance=distance, eccentricity=eccentricity, a=a, b=b, ppm_applied=applied
    )
    reduced = reduce(tried, convention=Convention(name))
    has_reason = any(finding.level is not WARNING for finding in reduced.trace.findings[0])
    assert np.isfinite(reduced.slope[0] + reduced.uncertainty[0]) != has_reason
