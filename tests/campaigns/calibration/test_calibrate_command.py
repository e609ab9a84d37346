import json

import pytest
from django.core.management import CommandError, call_command

from tests.support import DATA

EXAMPLE = DATA / "modern-edm" / "iso17123_4_example.csv"


@pytest.fixture
def calibrate(capsys):
    def run(*arguments):
        call_command("calibrate", *map(str, arguments), "--format", "json")
        return json.loads(capsys.readouterr().out)

    return run


def test_the_example_of_the_standard(calibrate):
    found = calibrate(EXAMPLE)
    figures = [found[key] for key in ("zero_point_mm", "s_mm", "s_zero_point_mm")]
    assert figures == pytest.approx([1.3, 3.2, 1.4], abs=0.05)


@pytest.mark.parametrize(("values", "kept"), [((3, 4, 0), True), ((2, 1.5, 5), False)])
def test_the_three_tests_pass_and_fail(calibrate, values, kept):
    options = zip(("--sigma", "--other-s", "--zero-point"), values, strict=True)
    found = calibrate(EXAMPLE, *(f"{name}={value}" for name, value in options))
    assert {test["key"]: test["kept"] for test in found["tests"]} == dict.fromkeys("abc", kept)


def test_semicolons_and_decimal_commas(calibrate, tmp_path):
    file = tmp_path / "german.csv"
    file.write_text(EXAMPLE.read_text().replace(",", ";").replace(".", ","), "utf-16")
    assert calibrate(file) == calibrate(EXAMPLE)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("from_point,to_point,distance_m\n", "no rows"),
        ("from_point,to_point,distance_m\n1,2,\n", "Line 2, distance_m"),
        ("from_point,to_point,distance_m\n1,2,-5\n", "outside"),
        ("from_point,to_point,distance_m\n1,1,5\n", "two different"),
        ("from_point,to_point,distance_ft\n1,2,5\n", "one column distance_m"),
    ],
)
def test_a_bad_table_gets_a_message(calibrate, tmp_path, text, words):
    (file := tmp_path / "bad.csv").write_text(text)
    with pytest.raises(CommandError, match=words):
        calibrate(file)
