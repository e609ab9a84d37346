"""The core as a library: its list of names, and the manual's examples without Django."""

import math
import subprocess
import sys

import pytest

import reductions
from reductions import Kind, NetworkError, Observation, Point, Role, build_network, reduce_distance
from tests.support import ROOT

DOCTEST = """
import doctest, sys
sys.modules["django"] = sys.modules["campaigns"] = None
failed, tried = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
sys.exit(failed or tried < 10)
"""
LINE = {
    "pressure": 96_000,
    "temperature": 20,
    "humidity": 50,
    "wavelength": 658e-9,
    "reference_refractivity": 286.338,
    "accuracy": (0.001, 1),
    "mark_heights": (450, 470),
    "instrument_heights": (1.62, 2.15),
    "latitude": math.radians(48),
}


def test_the_examples_of_the_manual_run_without_django():
    command = [sys.executable, "-X", "utf8", "-c", DOCTEST]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr


def test_every_listed_name_is_there():
    assert [getattr(reductions, name).__name__ for name in reductions.__all__] == reductions.__all__
    assert not hasattr(reductions, "nothing")


def test_one_distance_agrees_with_a_computation_by_hand():
    """The IAG's closed formula with e = 11.74 hPa, and a mean radius of 6380.3 km; to 0.05 mm."""
    standard = 287.6155 + 4.8866 / 0.658**2 + 0.068 / 0.658**4
    air = 273.15 / 1013.25 * standard * 960 / 293.15 - 11.27 * 11.74 / 293.15
    slope = 1000.25 * (1 + (286.338 - air) * 1e-6)
    arc = math.sqrt(slope**2 - 20.53**2) / (1 + 461.885 / 6_380_300)
    assert reduce_distance(1000.25, **LINE).arc == pytest.approx(arc, abs=5e-5)


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        ({"pressure": 960}, "Pressure"),
        ({"wavelength": 0.658}, "wavelength cannot be 0.658. It is in metres"),
        ({"reference_refractivity": 1.000286}, "It is in ppm"),
        ({"accuracy": (1, 1.5)}, "It is in metres"),
        ({"reflector_constant": -34.4}, "It is in metres"),
        ({"latitude": 47}, "It is in radians"),
        ({"azimuth": 120}, "It is in radians"),
        ({"convention": "ciddor"}, "is none of iag-1999, ciddor-1999"),
        ({"ellipsoid": "GRS 80"}, "is none of grs80"),
    ],
)
def test_a_value_in_another_unit_is_refused(slip, message):
    with pytest.raises(ValueError, match=message):
        reduce_distance(1000.25, **LINE | slip)


def test_another_convention_is_chosen_by_its_name():
    arcs = [reduce_distance(1000.25, **LINE, convention=c).arc for c in ("iag-1999", "ciddor-1999")]
    assert 0 < abs(arcs[0] - arcs[1]) < 0.0001


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Point("A", 0, 0, Role.FIXED), "position_role=Role.FIXED"),
        (lambda: Point("A", 0, 0, position_role="fixed"), "position_role=Role.FIXED"),
        (lambda: Observation("distance", "A", "B", 10, 0.01), "Kind.DISTANCE"),
        (lambda: Observation(Kind.DIRECTION, "A", "B", 36.87, 1e-5), "in radians"),
        (lambda: Observation(Kind.ANGLE, "A", "B", 1, 1e-5), "needs a backsight"),
    ],
)
def test_a_slip_in_a_point_or_an_observation_is_refused(make, message):
    with pytest.raises(NetworkError, match=message):
        make()


@pytest.mark.parametrize(
    ("names", "target", "message"),
    [("AA", "A", "Two points are named A"), ("AB", "C", "names C"), ("AB", None, "needs a target")],
)
def test_a_network_with_wrong_names_is_refused(names, target, message):
    with pytest.raises(NetworkError, match=message):
        build_network(list(map(Point, names)), [Observation(Kind.DISTANCE, "A", target, 10, 0.01)])
