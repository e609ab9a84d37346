"""Traverses, free stations, control points, and what a network does when it cannot go on."""

import math
import re

import pytest

from tests.campaigns.networks.days import (
    changed,
    errors,
    pressed,
    proposed,
    side,
    simulated,
    station,
)
from tests.campaigns.networks.samples import adjusted, fixed, given, points, values
from tests.campaigns.networks.test_campaign_to_network import enter, length, quadrilateral
from tests.campaigns.office import problems, warnings


def moved(office, code, **shifts):
    stored = station(office, code)
    office.manager.edit("stations", stored, **{k: stored[k] + v for k, v in shifts.items()})


def turned(office, at, target, gon):
    """Spoil all readings of one target in a set-up."""
    sets = office.viewer.get("direction-sets/", campaign=office.id)["results"]
    (own,) = (one for one in sets if one["station"] == station(office, at)["id"])
    for row in (row for block in own["sets"] for row in block["pointings"]):
        if row["target"] == station(office, target)["id"]:
            row |= {face: (row[face] + gon) % 400 for face in ("face_one", "face_two")}
    office.observer.edit("direction-sets", own, sets=own["sets"])


@pytest.mark.slow
def test_the_traverse_is_found_and_closes_by_what_was_spoilt(office, tmp_path):
    truth = simulated(office, tmp_path, noise=0)
    network = proposed(office)
    (traverse,) = values(network)["traverses"]
    assert traverse["traverse"] == "K2 – K1 – T1 – T2 – T3 – T4 – K3 – K4"
    assert (abs(traverse["misclosure"]), traverse["linear_mm"]) < (0.3, 0.3)
    assert traverse["verdict"] == "as expected"
    for leg in values(network)["traverse_legs"]:
        assert math.dist((leg["east_m"], leg["north_m"]), truth[leg["station"]][:2]) < 3e-4
    turned(office, "T3", "T4", 0.02)
    network = changed(office, network, dimension="2d")
    assert values(network)["traverses"][0]["misclosure"] == pytest.approx(200, abs=0.3)
    assert "its angular misclosure is" in warnings(network)
    # The blunder is the observation's, and no control point is blamed for it.
    assert (values(network)["outliers"][0]["from"], values(network)["control"]) == ("T3", [])

    def named(*codes):
        listed = [{"station": station(office, code)["id"]} for code in codes]
        return changed(office, network, traverses=[{"name": "Mine", "stations": listed}])

    (short,) = values(named("K1", "F1", "K3"))["traverses"]
    assert (short["misclosure"], short["across_mm"], abs(short["along_mm"]) < 0.3) == (
        None,
        None,
        True,
    )
    assert "no horizontal distance from T1 to T3" in warnings(named("K1", "T1", "T3", "K3"))


@pytest.mark.slow
@pytest.mark.parametrize("dimension", ["2d", "3d"])
def test_a_wrong_control_point_is_named_and_no_observation_is_blamed(office, tmp_path, dimension):
    truth = simulated(office, tmp_path)
    moved(office, "K2", east_m=0.03, north_m=-0.02)
    network = proposed(office, dimension=dimension)
    (misfit,) = values(network)["control"]
    assert (misfit["station"], misfit["part"], values(network)["outliers"]) == (
        "K2",
        "position",
        [],
    )
    assert (misfit["shift_east_mm"], misfit["shift_north_mm"]) == pytest.approx((-30, 20), abs=6)
    assert "The position of control point K2 does not fit" in warnings(network)
    worst = max(values(network)["free_stations"], key=lambda row: abs(row["along_mm"]))
    assert (worst["station"], worst["to"]) == ("F1", "K2")
    network = pressed(office, network, "release")
    assert values(network)["control"] == []
    assert all(abs(miss) < 3.5 * sigma for miss, sigma in errors(network, truth).values())


@pytest.mark.slow
def test_gross_faults_of_the_control_are_named_too(office, tmp_path):
    simulated(office, tmp_path)
    network = proposed(office)
    moved(office, "K3", height_m=0.1)
    moved(office, "K1", north_m=1000)
    found = changed(office, network)["result"]["values"]["control"]
    assert {(row["station"], row["part"]) for row in found} == {
        ("K3", "height"),
        ("K1", "position"),
    }
    moved(office, "K1", north_m=-1000)
    (in_free_datum,) = values(changed(office, network, holds_known=False))["control"]
    assert in_free_datum["shift_height_mm"] == pytest.approx(-100, abs=10)


@pytest.mark.slow
def test_a_forgotten_geoid_shows_as_the_scale_of_the_control(office, tmp_path):
    simulated(office, tmp_path, noise=0, height_kind="ellipsoidal", geoid_height_m=None)
    network = proposed(office)
    assert (values(network)["control"], values(network)["outliers"]) == ([], [])
    assert re.search("7.5 ppm too long for them. A geoid height of about 48 m", warnings(network))


def test_points_that_cannot_be_determined_are_set_aside_with_one_click(office):
    _, lines = quadrilateral(office)
    loose, far, farther = (office.station(code) for code in ("Loose", "Far", "Farther"))
    enter(office, *lines, length(office, office.a, loose, 403), length(office, far, farther, 50))
    network = adjusted(office, datum=fixed(office.a, office.b))
    assert "Or set aside what cannot be determined" in problems(network)
    network = pressed(office, network, "set_aside")
    assert {row["station"]: row["reason"] for row in values(network)["set_aside"]} == {
        "Loose": "It has only: distance from A to Loose.",
        **dict.fromkeys(("Far", "Farther"), "It is not connected in position to the rest."),
    }
    assert points(network)["C"]["east_m"] == pytest.approx(900)
    assert "set aside: Far, Farther, Loose." in warnings(network)


def test_a_failed_iteration_shows_the_misclosures_to_work_from(office):
    new = office.station("P", east_m=300, north_m=400.5)
    enter(office, length(office, office.a, new, 400), length(office, office.b, new, 500))
    enter(office, given(office, length_m=1000, uncertainty_mm=2))
    network = adjusted(office, datum=fixed(office.a, office.b))
    assert "does not converge" in problems(network)
    worst = network["result"]["values"]["misclosures"][0]
    assert (worst["from"], worst["to"], worst["miss"]) == ("A", "P", pytest.approx(100.4, abs=0.01))
    page = office.observer.page(f"{office.url}networks/{network['id']}/").text
    assert "Misclosures to work from" in page
    assert f'value="{worst["key"]}"' in page


def test_there_is_nothing_to_adjust_in_an_empty_campaign(office):
    assert ">Adjust<" not in office.observer.page(office.url).text
    refusal = office.observer.post("networks/propose/", {"campaign": office.id}, 400)
    assert "nothing to adjust" in refusal["campaign"][0]
    office.measure()
    assert ">Adjust<" in office.observer.page(office.url).text
    assert proposed(office)["dimension"] == "2d"


@pytest.mark.slow
def test_provisional_positions_that_cannot_be_right_are_not_used(office, tmp_path):
    truth = simulated(office, tmp_path, control=False)
    for code in ("T1", "T2", "T3"):
        own = {"east_m": 690_000, "north_m": 5_265_000, "provisional": True}
        office.manager.edit("stations", station(office, code), **own)
    network = proposed(office)
    assert "The provisional positions do not fit" in warnings(network)
    assert side(network, "T1", "T2") == pytest.approx(
        math.dist(truth["T1"][:2], truth["T2"][:2]), abs=0.01
    )


@pytest.mark.slow
def test_a_second_network_does_not_hold_what_the_same_observations_gave(office, tmp_path):
    simulated(office, tmp_path)
    first = proposed(office)
    office.observer.post(f"networks/{first['id']}/adopt-coordinates/", {})
    assert station(office, "T1")["east_m"]
    second = adjusted(office, dimension="3d", holds_known=True)
    for key in ("position_role", "east_m", "sigma_east_mm"):
        assert points(second)["T1"][key] == pytest.approx(points(first)["T1"][key], abs=1e-5)
