import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.edm import geometry
from reductions.ellipsoid import Ellipsoid
from reductions.projection import coordinate_system, course
from reductions.statistics import strays, summarise
from tests.support import rows


@pytest.mark.parametrize(
    ("latitude", "radii"), [(45, (6367, 6388, 6377)), (50, (6372, 6390, 6381))]
)
def test_bessel_radii_of_kneissl_and_sigl(latitude, radii):
    bessel, at = Ellipsoid.named("bessel"), np.radians(latitude)
    computed = np.array([*bessel.principal_radii(at), bessel.mean_radius(at)]) / 1000
    assert computed == pytest.approx(radii, abs=0.6)


def test_radius_in_the_azimuth_against_the_heerbrugg_rule():
    azimuth = np.radians(np.arange(0, 360, 15))
    radius = Ellipsoid.named("hayford").radius_in_azimuth(np.radians(47 + 1 / 3), azimuth)
    assert radius == pytest.approx(6_390_012 * (1 - 0.00311 * np.cos(azimuth) ** 2), abs=100)


@pytest.mark.parametrize("row", rows("munich-tellurometer/reduction_cases.csv"))
def test_series_and_closed_form(row):
    slope, radius, half = row["slope_distance_m"], row["radius_m"], row["height_difference_m"] / 2
    heights = row["mean_height_m"] - half, row["mean_height_m"] + half
    terms = geometry.series_terms(slope, *heights, radius)
    assert terms == pytest.approx([row[f"computed_k{n}_m"] for n in "123"], abs=1e-4)
    chord = geometry.chord_at_zero_height(slope, *heights, radius)
    arc = chord + geometry.arc_excess(chord, radius)
    assert arc == pytest.approx(row["computed_closed_m"], abs=1e-4)


@given(st.floats(100, 100_000), st.floats(-400, 4000), st.floats(-400, 4000))
def test_geometry_against_two_points_above_a_circle(arc, height_a, height_b):
    radius = 6_380_000.0
    slope = abs((radius + height_b) * np.exp(1j * arc / radius) - (radius + height_a))
    chord = geometry.chord_at_zero_height(slope, height_a, height_b, radius)
    assert chord + geometry.arc_excess(chord, radius) == pytest.approx(arc, abs=1e-4)
    assert geometry.slope_from_arc(arc, height_a, height_b, radius) == pytest.approx(
        slope, abs=1e-4
    )


@pytest.mark.parametrize(
    ("code", "east", "scale"), [("EPSG:25832", 5e5, 0.9996), ("EPSG:31467", 3.5e6, 1)]
)
def test_a_line_on_the_central_meridian_loses_the_projections_scale(code, east, scale):
    line = course(code, *(np.array([v]) for v in (east, 5_300_000.0, east, 5_301_000.0)))
    assert line.length == pytest.approx(1000 / scale, abs=1e-4)
    assert line.azimuth == pytest.approx(0, abs=1e-9)
    assert np.degrees(line.latitude) == pytest.approx(47.85, abs=0.02)


def test_a_datum_in_gon_gives_the_latitude_of_paris():
    line = course("EPSG:27572", *(np.array([v]) for v in (6e5, 2_428_000.0, 6e5, 2_429_000.0)))
    assert np.degrees(line.latitude) == pytest.approx(48.85, abs=0.03)


@pytest.mark.parametrize(
    "code", ["EPSG:4326", "EPSG:2314", "EPSG:3031", "EPSG:32600", "EPSG:1", "UTM", "+proj=utm"]
)
def test_unfit_coordinate_systems_are_refused(code):
    with pytest.raises(ValueError, match=r"is not a|Choose a"):
        coordinate_system(code)


def test_table_2_of_kneissl_and_sigl():
    measured = rows("munich-tellurometer/observations.csv")
    printed = [
        row for row in rows("munich-tellurometer/standard_errors.csv") if not row["suspect_fields"]
    ]
    assert len(printed) == 10
    for row in printed:
        side = summarise(
            np.array([m["slope_distance_m"] for m in measured if m["side"] == row["side"]])
        )
        expected = (row["single_cm"] / 100, row["mean_cm"] / 100)
        assert (side.scatter, side.error_of_mean) == pytest.approx(expected, abs=0.002)


@pytest.mark.parametrize(
    ("values", "flags"),
    [
        ([1.0], [False]),
        ([1.0, 1.005], [False, False]),
        ([1.0, 1.006], [True, True]),
        ([1.0, 1.001, 11.0], [False, False, True]),
        ([1.0, 1.02, 1.04, 1.06], [False] * 4),
    ],
)
def test_strays(values, flags):
    assert strays(np.array(values), np.full(len(values), 0.001))[1].tolist() == flags
