import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from campaigns.formats import values


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("726,4", 726.4),
        ("1,234", 1.234),
        ("−0,165", -0.165),
        ("+.5", 0.5),
        ("43 747,734", 43747.734),
        ("43'747.734", 43747.734),
        ("43,747.734", 43747.734),
        ("43.747,734", 43747.734),
        ("863.980 740", 863.98074),
        ("2,9E-3", 0.0029),
        ("0", 0),
    ],
)
def test_numbers_as_people_type_them(text, expected):
    assert values.number(text) == expected


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1e999", "12 5", "1,2,3", "1.2.3", "1_000", "5 m", "-"]
)
def test_what_is_no_number(text):
    with pytest.raises(ValueError, match="not a number"):
        values.number(text)


def test_the_file_settles_an_ambiguous_number():
    assert (values.number("1,234", "."), values.number("1.234", ",")) == (1234, 1234)
    with pytest.raises(ValueError, match="thousands separator"):
        values.number("1,234", None)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_numbers_read_back(number):
    assert values.number(values.plain(number)) == number


@pytest.mark.parametrize(
    "text",
    [
        "1960-06-23",
        "1960/6/23",
        "19600623",
        "23.6.1960",
        "23/06/1960",
        "6/23/1960",
        "23 June 1960",
        "1960-06-23 00:00:00",
    ],
)
def test_dates(text):
    assert values.date(text) == dt.date(1960, 6, 23)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("03/04/2025", "day/month"),
        ("23.06.60", "century"),
        ("1960-02-30", "not a date"),
        ("June 1960", "not a date"),
    ],
)
def test_doubtful_dates_are_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        values.date(text)


@pytest.mark.parametrize(
    ("text", "spelt"),
    [
        ("9:05", "09:05"),
        ("0905", "09:05"),
        ("24.00", "24:00"),
        ("12:10 AM", "00:10"),
        ("1:02:30 pm", "13:02:30"),
        ("10:00:00", "10:00"),
    ],
)
def test_times(text, spelt):
    assert values.clock_time(text) == spelt


@pytest.mark.parametrize("text", ["24:01", "9:5", "12:60", "13:00 pm", "noon"])
def test_what_is_no_time(text):
    with pytest.raises(ValueError, match="not a time"):
        values.clock_time(text)
