"""Days that lack a height or control, hold a slip, or whose set-ups have no order."""

import math

import pytest

from benchmarks import make_survey
from campaigns.angles import from_survey
from campaigns.networks.evaluation import gathering
from reductions.networks import control as control_fit
from tests.campaigns.networks.days import IN_UTM, changed, pressed, proposed, side, total_station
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


def test_side_shots_take_no_part_in_the_search_for_wrong_control(office, crew, monkeypatch):
    shots = {f"D{n}": crew.points["K1"] + [20 + n, 30 - 2 * n, 1] for n in range(40)}
    crew.points |= shots
    line = make_survey.TRAVERSE
    for back, station, fore in zip(line, line[1:], line[2:], strict=False):
        crew.occupy(station, 1.5, (back, fore), list(shots) if station == "K1" else ())
    # A blunder in a row after the side shots, whose number has to be found again.
    crew.points["T3"][2] += 0.2
    crew.occupy("F1", 1.5, ("K1", "K2", "K3", "T3"), ())
    crew.points["K2"][0] += 0.1
    for code in ("K1", "K2", "K3", "K4"):
        control(office, crew, code)
    download(office, crew)
    sizes, adjust_on = [], control_fit.adjust_on

    def counted(earth, network, **settings):
        sizes.append(len(network.observations.kind))
        return adjust_on(earth, network, **settings)

    monkeypatch.setattr(control_fit, "adjust_on", counted)
    found = values(proposed(office))
    (misfit,), (outlier,) = found["control"], found["outliers"]
    assert (misfit["station"], misfit["shift_east_mm"]) == ("K2", pytest.approx(-100, abs=1))
    assert (outlier["kind"], outlier["from"], outlier["to"]) == ("zenith_angle", "F1", "T3")
    assert max(sizes) == found["observation_count"] - 3 * 39


def traverse(crew):
    line = make_survey.TRAVERSE
    for back, station, fore in zip(line, line[1:], line[2:], strict=False):
        crew.occupy(station, 1.5, (back, fore), ())


def test_releasing_one_of_two_control_points_leaves_a_result(office, crew):
    traverse(crew)
    true = math.dist(crew.points["K1"][:2], crew.points["K2"][:2])
    crew.points["K2"][0] += 0.1
    control(office, crew, "K1")
    control(office, crew, "K2")
    download(office, crew)
    network = pressed(office, proposed(office), "release")
    assert side(network, "K1", "K2") == pytest.approx(true, abs=5e-4)


def test_a_wrong_instrument_height_is_named_as_the_likely_cause(office, crew):
    traverse(crew)
    head = next(n for n, line in enumerate(crew.lines) if "T2 43" in line)
    crew.lines[head] = crew.lines[head].replace("1500 ", "1600 ")
    for code in ("K1", "K2", "K3", "K4"):
        control(office, crew, code)
    download(office, crew)
    network = proposed(office)
    assert "zenith angles that end at T2: check the heights of instrument" in warnings(network)
    assert "same place" not in warnings(network)


def test_a_set_up_too_long_for_one_protocol_keeps_its_orientation(office, crew, monkeypatch):
    monkeypatch.setattr(from_survey, "MOST_ROWS", 6)
    shots = {f"D{n}": crew.points["K1"] + [20 + n, 30 - 2 * n, 1] for n in range(10)}
    crew.points |= shots
    crew.occupy("K1", 1.5, ("K2",), list(shots))
    control(office, crew, "K1")
    control(office, crew, "K2")
    download(office, crew)
    assert office.viewer.get("direction-sets/", campaign=office.id)["count"] == 3
    found = points(proposed(office))
    for code, true in shots.items():
        assert math.dist((found[code]["east_m"], found[code]["north_m"]), true[:2]) < 3e-4


def test_adjust_leads_to_the_approved_network_while_it_is_current(office, crew):
    crew.occupy("K1", 1.5, ("K2", "T1"), ())
    download(office, crew)
    network = proposed(office, label="Signed")
    (set_up,) = office.viewer.get("set-ups/", campaign=office.id)["results"]
    office.reviewer.post(f"set-ups/{set_up['id']}/review/", {"action": "approve"})
    office.approve(changed(office, network), "networks")
    assert office.observer.post("networks/propose/", {"campaign": office.id})["id"] == network["id"]


def test_a_networks_history_names_stations_and_roles_in_words(office, crew):
    crew.occupy("K1", 1.5, ("K2", "T1"), ())
    start = control(office, crew, "K1")
    download(office, crew)
    network = proposed(office, datum=[{"station": start["id"], "position": "datum"}])
    history = office.viewer.page(f"{office.url}networks/{network['id']}/").text.split("History")[-1]
    assert "free datum" in history
    assert start["id"] not in history
