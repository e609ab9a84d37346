"""The geodesy of a coordinate list: scale factors, confidence, and which points are checked."""

import math

import pyproj
import pytest

from reductions import scale_factor
from reductions.confidence import coverage_factor
from reductions.ellipsoid import Ellipsoid
from reductions.networks.checked import Measured, checked_heights, checked_positions
from reductions.networks.model import Kind

GRS80 = Ellipsoid.named("grs80")


@pytest.mark.parametrize("east", [500_000, 690_000])
def test_the_projections_factor_is_that_of_proj(east):
    found = scale_factor.of_projection("EPSG:25832", GRS80, east, 5_265_000, 638)
    projection = pyproj.Proj("EPSG:25832")
    wanted = projection.get_factors(*projection(east, 5_265_000, inverse=True)).meridional_scale
    assert found.projection == pytest.approx(wanted, abs=1e-9)
    assert found.combined == pytest.approx(wanted * (1 - 100e-6), abs=2e-8)


def test_a_local_plane_has_the_scale_of_the_ground_at_its_own_height():
    assert scale_factor.of_plane(GRS80, 0.8, 450, 450).combined == pytest.approx(1, abs=1e-15)
    below = scale_factor.of_plane(GRS80, math.nan, 0, 638)
    assert (below.projection, below.combined) == (1, pytest.approx(1 - 100e-6, abs=1e-7))


@pytest.mark.parametrize(
    ("dimensions", "freedom", "tabled"),
    [(1, None, 1.960), (2, None, 2.448), (1, 10, 2.228), (2, 10, math.sqrt(2 * 4.103))],
)
def test_coverage_factors(dimensions, freedom, tabled):
    assert coverage_factor(dimensions, freedom) == pytest.approx(tabled, abs=1e-3)


def shot(station, target, turning=0.3, distance=0.3, zenith=0.3):
    return [
        Measured(Kind.DIRECTION, station, target, turning, orientation=ord(station)),
        Measured(Kind.SLOPE_DISTANCE, station, target, distance),
        Measured(Kind.ZENITH_ANGLE, station, target, zenith),
    ]


TRAVERSE = shot("A", "B") + shot("A", "T") + shot("T", "A") + shot("T", "B")


def test_a_side_shot_is_unchecked_and_its_station_is_not():
    observations = TRAVERSE + shot("T", "S", 0, 0, 0)
    assert checked_positions(observations, "AB") == checked_heights(observations, "A") == set("ABT")
    assert checked_positions(observations, "") == set("ABT")


def test_a_repeated_distance_does_not_check_a_direction():
    assert "S" not in checked_positions(TRAVERSE + shot("T", "S", 0, 0.5) * 2, "AB")
    repeated = [Measured(Kind.DISTANCE, "A", "S", 0.5)] * 2
    assert "S" not in checked_positions(TRAVERSE + shot("T", "S", 0, 0) + repeated, "AB")


def test_a_loop_on_an_open_traverse_is_checked_only_in_height():
    link = shot("T", "U", 0) + shot("U", "T", 0)
    loop = [o for ends in ("UV", "UW", "VU", "VW") for o in shot(*ends)]
    assert checked_positions(TRAVERSE + link + loop, "AB") == set("ABT")
    assert checked_heights(TRAVERSE + link + loop, "AB") == set("ABTUVW")


def test_a_direction_that_is_alone_in_its_set_spoils_nothing():
    alone = [Measured(Kind.DIRECTION, "B", end, 0, orientation=n) for n, end in enumerate("AT")]
    assert checked_positions(TRAVERSE + alone, "A") == set("ABT")
