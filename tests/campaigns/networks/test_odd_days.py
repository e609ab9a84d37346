"""Days that lack a height somewhere, or whose set-ups have no order."""

import math

import pytest

from benchmarks import make_survey
from campaigns.networks.evaluation import gathering
from tests.campaigns.networks.days import IN_UTM, changed, proposed, side, total_station
from tests.campaigns.networks.samples import points, values
from tests.campaigns.office import warnings

pytestmark = pytest.mark.slow


@pytest.fixture
def crew(office):
    office.manager.edit("campaigns", office.campaign, **IN_UTM)
    total_station(office)
    return make_survey.Crew(seed=1, noise=0)


def download(office, crew):
    text = "\r\n".join([*crew.lines, ""])
    office.upload("", text, name="job.gsi", date="2025-05-14", instrument="ts")


def control(office, crew, code, *keys):
    known = dict(zip(("east_m", "north_m", "height_m"), crew.points[code], strict=True))
    return office.station(code, **{key: known[key] for key in keys or known})


def without_distances(crew, code):
    for number, (head, *words) in enumerate(line.split(" ") for line in crew.lines):
        if head.endswith(code):
            crew.lines[number] = " ".join([head, *(w for w in words if not w.startswith("31"))])


def test_the_height_of_a_point_that_is_set_aside_does_not_scale_the_rest(office, crew):
    control(office, crew, "K2", "height_m")
    crew.occupy("K1", 1.5, ("T1", "K3"), ())
    crew.occupy("K2", 1.5, ("F1",), ())
    download(office, crew)
    network = proposed(office)
    assert [row["station"] for row in values(network)["set_aside"]] == ["F1", "K2"]
    # The plane lies at the mean height of the three, which is 827 m.
    ends = (make_survey._in_space(crew.points[c] * [1, 1, 0] + [0, 0, 827]) for c in ("K1", "K3"))
    ground = math.dist(*(place for place, _ in ends))
    for one in (network, changed(office, network, dimension="2d")):
        assert side(one, "K1", "K3") == pytest.approx(ground, abs=0.001)
        assert "K1 is put at 844.54 m" in warnings(one)


def test_a_height_that_is_borrowed_from_the_backsight_is_named(office, crew):
    start = control(office, crew, "K1", "east_m", "north_m")
    control(office, crew, "K2")
    crew.occupy("K1", 1.5, ("K2", "K3"), ())
    without_distances(crew, "K2")
    download(office, crew)
    network = proposed(office, dimension="2d")
    assert "carries a known height to K1, so 845 m is taken there" in warnings(network)
    office.manager.edit("stations", start, height_m=crew.points["K1"][2])
    network = changed(office, network)
    assert "carries a known height" not in warnings(network)
    assert points(network)["K3"]["east_m"] == pytest.approx(crew.points["K3"][0], abs=5e-4)


def test_a_set_up_without_an_instrument_height_is_named(office, crew):
    crew.occupy("K1", 1.5, ("K2", "T1"), ())
    head = len(crew.lines)
    crew.occupy("T1", 1.5, ("K1", "T2"), ())
    crew.lines[head] = crew.lines[head].split("43....")[0]
    download(office, crew)
    network = proposed(office)
    for one in (network, changed(office, network, dimension="2d")):
        assert "Distances from T1 have a target height but no instrument height" in warnings(one)


@pytest.mark.parametrize("second_height", [1.5, 1.7])
def test_the_assumed_north_does_not_depend_on_ids(office, crew, monkeypatch, second_height):
    crew.occupy("K1", 1.5, ("K2", "T1"), ())
    crew.occupy("K1", second_height, ("K2", "T1", "S1"), ())
    download(office, crew)
    network, in_order = proposed(office), gathering.protocols_of
    monkeypatch.setattr(gathering, "protocols_of", lambda *asked: in_order(*asked).reverse())
    again = changed(office, network, label="Reversed")
    assert points(again)["K2"]["east_m"] == pytest.approx(points(network)["K2"]["east_m"], abs=1e-6)
