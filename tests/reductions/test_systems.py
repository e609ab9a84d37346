"""Finding a coordinate system, and the axes in which it is written."""

import numpy as np
import pytest

from reductions.axes import axes_of
from reductions.projection import placed
from reductions.systems import code_of


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("UTM 32N", "25832"),
        ("ETRS89 UTM 32", "25832"),
        ("wgs84 utm32n", "32632"),
        ("LV95", "2056"),
        ("DHDN Gauß-Krüger Zone 4", "31468"),
        ("NAD83 New York Long Island ftUS", "2263"),
        ("epsg 25832 + EPSG:7837", "25832+7837"),
        (" 5555", "5555"),
    ],
)
def test_a_name_or_a_loosely_written_code_finds_its_system(text, code):
    assert code_of(text) == f"EPSG:{code}"


@pytest.mark.parametrize(
    ("text", "latitude", "listed"),
    [("UTM 32N", 9, "32632"), ("UTM 18N", None, "26918"), ("NAD83 Long Island", 41, "2263")],
)
def test_a_name_that_leaves_the_datum_or_the_unit_open_lists_candidates(text, latitude, listed):
    with pytest.raises(ValueError, match=f"EPSG:{listed}"):
        code_of(text, latitude)


def test_heights_follow_the_grid_unless_a_compound_system_has_their_unit():
    assert axes_of("EPSG:2263").units == ("usft", "usft", "usft")
    assert axes_of("EPSG:2263+5703").units == ("usft", "usft", "m")
    assert axes_of("EPSG:2263+6360").height_datum == "NAVD88"
    assert axes_of("", "ft").metres(0, 10) == pytest.approx(3.048)


@pytest.mark.parametrize(
    ("code", "east", "north", "cure"),
    [
        (
            "EPSG:2263",
            1e6,
            2e5,
            "feet were taken for metres: east 1000000.000 and north 200000.000",
        ),
        ("EPSG:5513", 743e3, 1044e3, "signs are wrong: Y west 743000.000 and X south 1044000.000"),
        ("EPSG:2053", -2877e3, -50e3, "swapped: Y west 50000.000 and X south 2877000.000"),
    ],
)
def test_a_slip_is_named_in_the_systems_own_terms(code, east, north, cure):
    assert cure in placed(code, np.array([east]), np.array([north])).fault(0, code)
