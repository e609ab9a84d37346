"""The simulated job, whose truth is known: weights, defaults, local systems and the choice."""

import math

import pytest

from benchmarks import make_survey
from tests.campaigns.networks.days import (
    IN_UTM,
    changed,
    download,
    errors,
    pressed,
    proposed,
    side,
    simulated,
    station,
    total_station,
)
from tests.campaigns.networks.samples import adjusted, fixed, points, values
from tests.campaigns.office import problems, warnings
from tests.support import EXAMPLES

pytestmark = pytest.mark.slow
CC = math.pi / 2e6


def observation(network, kind, start, end):
    rows = values(network)["observations"]
    (row,) = (r for r in rows if (r["kind"], r["from"], r["to"]) == (kind, start, end))
    return row


def test_the_example_is_what_the_simulation_writes(tmp_path):
    make_survey.write(tmp_path)
    for name in ("job.gsi", "control.csv", "truth.csv"):
        shipped = (EXAMPLES / "simulated-job" / name).read_text()
        assert (tmp_path / name).read_text() == shipped


@pytest.mark.parametrize("seed", [1, 2])
def test_all_new_points_lie_within_their_errors(office, tmp_path, seed):
    truth = simulated(office, tmp_path, seed)
    spatial = proposed(office)
    assert (spatial["dimension"], spatial["takes"]) == ("3d", "all")
    control = fixed(*(station(office, f"K{n}") for n in range(1, 5)))
    # The last two know only the routes and fields of version 0.1.
    others = adjusted(office, datum=control), adjusted(office, dimension="3d")
    for network, count in zip((spatial, *others), (27, 18, 39), strict=True):
        found = errors(network, truth)
        assert len(found) == count
        assert all(abs(miss) < 3.5 * sigma for miss, sigma in found.values()), found
        # Large errors would cover anything. The free network also moves the far control points.
        assert all(3.5 * sigma < 12 for (code, _), (_, sigma) in found.items() if code[0] != "K")
        assert 0.5 < values(network)["m0"] < 1.4
        assert values(network)["outliers"] == values(network)["control"] == []


def test_without_noise_the_points_are_within_0_3_mm(office, tmp_path):
    truth = simulated(office, tmp_path, noise=0)
    network = proposed(office)
    for found in (errors(network, truth), errors(changed(office, network, dimension="2d"), truth)):
        assert max(abs(miss) for miss, _ in found.values()) < 0.3
        # A tiny m₀ does not make the errors smaller than what was stated.
        assert min(sigma for _, sigma in found.values()) > 0.4


def test_the_control_list_may_come_first_or_after_the_network(office, tmp_path):
    truth = make_survey.write(tmp_path)
    office.manager.edit("campaigns", office.campaign, **IN_UTM)
    total_station(office)
    *lines, last = (tmp_path / "control.csv").read_text().splitlines()
    office.upload("", "\n".join(lines[:2]), name="first.csv")
    download(office, tmp_path / "job.gsi")
    network = proposed(office)
    assert "No bearing is known, so north is the zero of the circle at K1" in warnings(network)
    assert points(network)["K1"]["east_m"] == truth["K1"][0]
    assert side(network, "K1", "K3") == pytest.approx(
        math.dist(truth["K1"][:2], truth["K3"][:2]), abs=0.005
    )
    office.upload("", "\n".join([*lines, last]), name="control.csv")
    network = changed(office, network)
    assert "bearing" not in warnings(network)
    assert all(abs(miss) < 3.5 * sigma for miss, sigma in errors(network, truth).values())
    again = office.observer.post("networks/propose/", {"campaign": office.id})
    assert again["id"] == network["id"]


def test_with_no_coordinate_and_no_height_the_system_is_local_and_stated(office, tmp_path):
    truth = simulated(office, tmp_path, noise=0, control=False)
    network = proposed(office)
    assert values(network)["assumed"] == [
        "No station has coordinates, so these are local ones, not EPSG:25832.",
        "F1 is put at east 1000 m and north 5000 m.",
        "No bearing is known, so north is the zero of the circle at F1.",
        "No height is known, so F1 is put at 100 m.",
    ]
    found = points(network)
    assert [found["F1"][key] for key in ("east_m", "north_m", "height_m")] == [1000, 5000, 100]
    assert found["K4"]["height_m"] - 100 == pytest.approx(truth["K4"][2] - truth["F1"][2], abs=5e-4)
    reading = (tmp_path / "job.gsi").read_text().split("F1 43")[1].split("K2 21.322+")[1][:16]
    east, north = found["K2"]["east_m"] - 1000, found["K2"]["north_m"] - 5000
    assert math.atan2(east, north) % math.tau / CC == pytest.approx(int(reading) / 10, abs=0.3)
    # On the ground, a line is as long as the instrument saw it.
    ends = (
        make_survey._in_space(truth[code] * [1, 1, 0] + [0, 0, 840])[0] for code in ("K1", "K3")
    )
    ground = math.dist(*ends)
    for one in (network, changed(office, network, dimension="2d")):
        assert side(one, "K1", "K3") == pytest.approx(ground, abs=0.001)


def test_a_sights_sigma_has_the_errors_of_both_ends(office, tmp_path):
    simulated(office, tmp_path, noise=0)
    network = proposed(office)
    slope = observation(network, "slope_distance", "T2", "T1")["observed"]
    zenith = observation(network, "zenith_angle", "T2", "T1")["observed"] * math.pi / 200
    sine, cosine, mean = math.sin(zenith), math.cos(zenith), 1 / 3240 / math.sqrt(2) * 1e4

    def expected(centrings, heights, lateral=0.0):
        c, e = (sum(value**2 for value in ends) for ends in (centrings, heights))
        shots = math.hypot((1 + 1.5e-3 * slope) / 2, 1e-3 * slope)
        bent = 0.05 * slope / (2 * 6.38e6) / CC
        return [
            math.hypot(mean, math.sqrt(c) / 1000 / (slope * sine) / CC, lateral),
            math.hypot(mean, math.sqrt(e * sine**2 + c * cosine**2) / 1000 / slope / CC, bent),
            math.sqrt(shots**2 + c * sine**2 + e * cosine**2),
        ]

    def found(network):
        kinds = ("direction", "zenith_angle", "slope_distance")
        return pytest.approx([observation(network, k, "T2", "T1")["sigma"] for k in kinds], 2e-3)

    assert expected((0.5, 0.5), (1, 1)) == found(network)
    network = changed(office, network, centring_mm=0.2, height_error_mm=2, lateral_arcsec_per_km=50)
    lateral = 50 * slope * sine / 1000 / 0.324
    assert expected((0.2, 0.2), (2, 2), lateral) == found(network)
    office.manager.edit("stations", station(office, "T1"), centring_mm=0, height_error_mm=0.3)
    assert expected((0.2, 0), (2, 0.3), lateral) == found(changed(office, network))
    sets = office.viewer.get("direction-sets/", campaign=office.id)["results"]
    (own,) = (one for one in sets if one["station"] == station(office, "T2")["id"])
    office.observer.edit("direction-sets", own, centring_mm=3, target_centring_mm=5)
    assert expected((3, 0), (2, 0.3), lateral) == found(changed(office, network))


def test_variance_components_are_applied_on_request_and_taken_back(office, tmp_path):
    simulated(office, tmp_path)
    first = proposed(office, height_error_mm=10)
    estimated = {group["group"]: group["factor"] for group in values(first)["groups"]}
    assert estimated["zenith angle, ts"] < 0.4
    network = pressed(office, first, "factors")
    before, after = (observation(n, "zenith_angle", "T2", "T1")["sigma"] for n in (first, network))
    assert after / before == pytest.approx(estimated["zenith angle, ts"], 0.005)
    assert values(network)["m0"] == pytest.approx(1, abs=0.2)
    assert values(pressed(office, network, "no_factors"))["m0"] == pytest.approx(
        values(first)["m0"]
    )


def test_weights_as_stated_stay_and_their_page_says_what_they_lack(office, tmp_path):
    simulated(office, tmp_path)
    network = proposed(office, weights="stated")
    document = {"campaign": office.id, "label": "Renamed", "dimension": "3d", "takes": "all"}
    route, version = f"networks/{network['id']}/", {"version": network["version"]}
    assert office.observer.call("put", route, document | version)["weights"] == "stated"
    assert values(network)["observation_count"] > 100
    changed(office, network)
    assert "It lacks the errors of centring" in office.viewer.page(f"{office.url}{route}").text
    assert values(pressed(office, network, "weights"))["observation_count"] == 60


def test_rough_heights_do_not_move_a_2d_network_and_are_named(office, tmp_path):
    truth = simulated(office, tmp_path, noise=0)
    for code in ("T1", "T2", "T3", "T4", "F1"):
        office.manager.edit("stations", station(office, code), height_m=round(truth[code][2]))
    network = proposed(office, dimension="2d")
    assert max(abs(miss) for miss, _ in errors(network, truth).values()) < 0.3
    assert "heights contradict the zenith angles" in warnings(network)
    stated = changed(office, network, weights="stated")
    assert max(abs(miss) for miss, _ in errors(stated, truth).values()) > 3
    assert "its distances may be off" in warnings(stated)


def test_observations_are_chosen_by_date_file_set_up_instrument_and_station(office, tmp_path):
    simulated(office, tmp_path)
    make_survey.write(tmp_path / "again", seed=1, noise=0)
    office.instrument("total_station", "other", specification=office.shelf["ts"]["specification"])
    download(office, tmp_path / "again" / "job.gsi", date="2025-05-15", instrument="other")
    network = proposed(office)
    sets = office.viewer.get("direction-sets/", campaign=office.id)["results"]
    free = next(one["id"] for one in sets if one["station"] == station(office, "F1")["id"])

    def count(*rows, **dates):
        dates = {"from_date": None, "to_date": None} | dates
        return values(changed(office, network, choice=rows, **dates))["observation_count"]

    second, other = {"file": office.imported["id"]}, {"instrument": office.shelf["other"]["id"]}
    assert (count(), count(from_date="2025-05-15"), count(to_date="2025-05-14")) == (120, 60, 60)
    assert count({"use": "only"} | second) == count({"use": "without"} | other) == 60
    assert count({"use": "without", "set_up": free}) == 120 - 18
    side_shot = {"use": "without", "station": station(office, "S1")["id"]}
    assert (count(side_shot), count(side_shot | other)) == (114, 117)
    assert "Check its choice" in problems(changed(office, network, from_date="2026-01-01"))
    alone = office.observer.post("networks/propose/", {"campaign": office.id} | second, 201)
    assert values(changed(office, alone))["observation_count"] == 60
    theirs = office.stranger.create("campaigns", name="Elsewhere", latitude_deg=1)
    foreign = {"campaign": theirs["id"], "label": "N", "choice": [{"use": "only"} | second]}
    assert "no such import" in str(office.stranger.post("networks/", foreign, 400))


def test_ticks_survive_a_refusal_and_an_exclusion_is_taken_back(office, tmp_path):
    simulated(office, tmp_path)
    network = proposed(office, dimension="2d")
    key = observation(network, "distance", "T2", "T1")["key"]
    url, ticked = f"{office.url}networks/{network['id']}/", {"key": key, "table": "observations"}
    view = "?observations_sort=kind&observations_page=2"
    text = office.observer.browser.post(f"{url}exclude/{view}", ticked, follow=True).text
    assert f'value="{key}" checked' in text
    assert "and say why" in text
    office.observer.browser.post(f"{url}exclude/", ticked | {"reason": "Branch in the way"})
    assert values(changed(office, network))["observation_count"] == 39
    assert "Distance from T2 to T1 (Set-up at T2, 2025-05-14)" in office.viewer.page(url).text
    assert values(pressed(office, network, "include", key=key))["observation_count"] == 40
