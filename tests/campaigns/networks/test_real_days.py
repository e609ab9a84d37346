"""Real downloads, from the upload to coordinates, with no answer but date and instrument."""

import math
import re

import pytest

from campaigns.formats import instruments
from campaigns.formats.dialogue import Dialogue
from campaigns.networks import plots
from tests.campaigns.networks.days import changed, download, proposed, side, total_station
from tests.campaigns.networks.samples import adjusted, points, values
from tests.campaigns.office import warnings
from tests.support import public

pytestmark = pytest.mark.slow
KEYS = ("east_m", "north_m", "height_m")


def day(office, name, *accuracy):
    """Return the proposed network, and the file as read."""
    total_station(office, *accuracy)
    download(office, path := public(f"instruments/{name}"))
    return proposed(office), instruments.read(path.read_bytes(), Dialogue({}))


def misses(network, survey):
    """Return by point how far it lies from the instrument's own first coordinates: in plan, up."""
    found, apart = points(network), {}
    for point in (p for p in survey.points if p.name in found and p.east):
        own = [length.metres for length in (point.east, point.north, point.height)]
        ours = [found[point.name][key] for key in KEYS]
        apart.setdefault(point.name, (math.dist(own[:2], ours[:2]), ours[2] and ours[2] - own[2]))
    return apart


def test_a_leica_network_without_any_coordinate(office):
    network, _ = day(office, "gsi/network.GSI", 0.5, 0.6, 1)
    for one in (network, adjusted(office), adjusted(office, dimension="3d")):
        assert 0.5 < values(one)["m0"] < 1.6
        assert (len(points(one)), values(one)["outliers"]) == (22, [])
        assert side(one, "BP04", "BP03") == pytest.approx(29.46, abs=0.005)
    warned = office.viewer.get("edm-observations/", campaign=office.id, open_warnings="true")
    assert warned["count"] <= 70


def test_a_trimble_job(office):
    network, survey = day(office, "jobxml/APT_0321_V3.jxl", 1, 1, 2)
    apart = misses(network, survey)
    assert len(apart) == 13
    # The instrument's are an open chain of polar shots, whose heights lack the earth's curvature.
    assert max(apart[code][0] for code in ("1", "2", "3", "99")) < 0.007
    assert max(plan for plan, _ in apart.values()) < 0.03
    assert max(abs(up) for _, up in apart.values()) < 0.04
    flat = changed(office, network, dimension="2d")
    assert max(plan for plan, _ in misses(flat, survey).values()) < 0.03
    assert values(flat)["m0"] < 1.3


def test_a_carlson_traverse_in_feet(office):
    network, survey = day(office, "rw5/Trav_19leg.rw5", 3, 2, 2)
    apart, found = misses(network, survey), points(network)
    assert "CK." not in found
    assert len(apart) >= 20
    assert max(plan for plan, _ in apart.values()) < 0.004
    assert found["104"]["height_m"] == pytest.approx(517.439 * 1200 / 3937, abs=0.01)
    # Point 1087 is 103 again, at the end of the loop of 4 km.
    assert side(network, "103", "1087") < 0.05
    ours = found["1087"]["height_m"] - found["103"]["height_m"]
    assert abs(ours) < abs(ours - apart["1087"][1])
    assert re.search(r"separate points: 103 = [\d =]*1087", warnings(network))
    # Only side shots are stamped with a date, and the rest of their set-up goes with them.
    set_ups = office.viewer.get("set-ups/", campaign=office.id)["results"]
    assert {one["date"] for one in set_ups} == {"1998-01-16", "1998-01-17", "1998-01-18"}
    assert len(set_ups) <= len({one.station for one in survey.setups}) + 3
    plan = plots.network(values(network)).svg
    assert all(f">{code}<" in plan for code in ("103", "104", "111"))
    assert ">1000<" not in plan


def polar(start, setup, shot):
    """Carry a shot as the instrument would, whose circle reads azimuths."""
    slope, (azimuth, zenith) = (
        shot.slope_distance.metres,
        (angle.gon * math.pi / 200 for angle in (shot.direction, shot.zenith)),
    )
    level, lift = (
        slope * math.sin(zenith),
        setup.instrument_height.metres - shot.target_height.metres,
    )
    steps = level * math.sin(azimuth), level * math.cos(azimuth), slope * math.cos(zenith) + lift
    return [own + step for own, step in zip(start, steps, strict=True)]


@pytest.mark.parametrize(
    ("name", "count", "within"), [("nikon_dtm.tops", 5, 0.002), ("group_1_obs.sdr", 69, 0.008)]
)
def test_a_nikon_file_gives_the_points_of_its_own_azimuths(office, name, count, within):
    """These instruments wrote no coordinates, but they did orient their circles."""
    network, survey = day(office, f"nikon/{name}", 5, 3, 2)
    found = points(changed(office, network, dimension="2d"))
    first = survey.setups[0].station
    carried = {first: [found[first]["east_m"], found[first]["north_m"], 0]}
    for setup in survey.setups:
        for shot in (s for s in setup.shots if s.slope_distance and not s.withdrawn):
            carried.setdefault(shot.target, polar(carried[setup.station], setup, shot))
    assert len(carried) == count + 1
    for code, place in carried.items():
        assert math.dist(place[:2], [found[code][key] for key in KEYS[:2]]) < within, code
