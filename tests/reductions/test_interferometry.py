import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reductions.interferometry.compensator import Compensator, Glass, pair_angle
from reductions.interferometry.pillars import is_whole_multiple
from reductions.interferometry.refraction import weights
from tests.support import rows


def test_table_5_of_compensator_paths():
    crown, flint = Glass(10.032e-3, 1.52288, 1.51485), Glass(5.020e-3, 1.62562, 1.60911)
    table = rows("munich-baseline/printed_compensator_table.csv")
    angles = np.radians([row["angle_deg"] for row in table])
    paths = Compensator(crown, flint, 0.4861e-6, 0.6563e-6).half_path(angles) * 1e6
    assert paths == pytest.approx([row["half_path_um"] for row in table], abs=0.01)


def test_table_3_of_thermometer_weights():
    table = rows("munich-baseline/printed_thermometer_weights.csv")
    for part in {(row["far_mirror_m"], row["part"]) for row in table}:
        own = [row for row in table if (row["far_mirror_m"], row["part"]) == part]
        found = weights(np.array([row["position_m"] for row in own]))
        assert found == pytest.approx([row["weight"] for row in own], abs=0.001)


@given(st.floats(0.01, 45), st.floats(-1.5, 1.5), st.booleans(), st.booleans())
def test_a_pairs_angle_is_free_of_the_circles_zero_and_of_the_order(angle, zero, plus, swapped):
    readings = [math.radians((zero + 180 * plus + side * angle) % 360) for side in (-1, 1)]
    found = pair_angle(*(readings[::-1] if swapped else readings))
    assert math.degrees(found) == pytest.approx(angle if plus else -angle)


def test_two_readings_on_one_side_of_the_zero_are_no_pair():
    assert math.isnan(pair_angle(math.radians(1.75), math.radians(2.25)))


def test_readings_on_different_plates_are_no_pair():
    assert math.isnan(pair_angle(math.radians(178), math.radians(1)))


@pytest.mark.parametrize(
    ("far", "middle", "whole"),
    [(600, 300, True), (0.3, 0.1, True), (60, 25, False), (6, 6, False), (6, 0, False)],
)
def test_whole_multiples(far, middle, whole):
    assert is_whole_multiple(far, middle) == whole
