"""Adjusted coordinates as the stations' own, in their campaign and in another."""

import math

import pytest

from campaigns.models import Campaign, Member, Reduction, Station
from tests.campaigns.archive import archiving
from tests.campaigns.networks.samples import adjusted, fixed, given, points, values
from tests.campaigns.networks.test_campaign_to_network import enter, length
from tests.campaigns.office import distance, problems

pytestmark = pytest.mark.slow
EAST, NORTH = 500_000, 5_300_000


def station(office, code, campaign=None):
    (found,) = office.manager.get("stations/", campaign=campaign or office.id, code=code)["results"]
    return found


def post(office, network, route="adopt-coordinates", status=200, **body):
    office.reduced(network, "networks")
    return office.observer.post(f"networks/{network['id']}/{route}/", body, status)


@pytest.fixture
def network(office):
    """A new point N, from the fixed A and B by distances and a levelled height difference."""
    office.campaign = office.manager.edit("campaigns", office.campaign, coordinate_system="25832")
    office.a = office.manager.edit("stations", office.a, east_m=EAST, north_m=NORTH)
    office.b = office.manager.edit("stations", office.b, east_m=EAST + 600, north_m=NORTH + 800)
    office.n = office.station("N", east_m=EAST + 601, north_m=NORTH, provisional=True)
    rise = given(
        office, office.a, office.n, kind="height_difference", length_m=10, uncertainty_mm=1
    )
    office.sides = enter(
        office,
        length(office, office.a, office.n, 600.24),
        length(office, office.b, office.n, 800.32),
        rise,
    )
    return adjusted(office, dimension="3d", datum=fixed(office.a, office.b), a_priori=True)


def test_new_points_are_adopted_with_accuracy_and_source_and_taken_back(office, network):
    point, shown = points(network)["N"], office.viewer.get(f"networks/{network['id']}/adoption/")
    (offer,) = shown["offers"]
    assert (offer["station"], offer["proposed"], offer["change"][:12]) == (
        "N",
        True,
        "East −1.000 ",
    )
    assert post(office, network, preview=shown["token"]) == {"stations": ["N"]}
    new = station(office, "N")
    assert [new[key] for key in Station.AXES] == pytest.approx(
        [point[key] for key in Station.AXES], abs=1e-5
    )
    sigma = math.hypot(point["sigma_east_mm"], point["sigma_north_mm"]) / math.sqrt(2)
    assert (new["position_accuracy_m"], new["provisional"]) == (
        pytest.approx(sigma / 1000, abs=1e-6),
        False,
    )
    (source,) = new["adoptions"]
    assert (source["reduction"], source["user"]) == (network["result"]["reduction"], "observer")
    assert "“Net” (not approved" in office.viewer.get(f"stations/{new['id']}/history/")[0]["reason"]
    assert (
        "Position and height adopted"
        in office.viewer.page(f"{office.url}stations/{new['id']}/").text
    )
    office.observer.post(f"stations/{new['id']}/take-back/", {"version": 1}, 409)
    back = office.observer.post(f"stations/{new['id']}/take-back/", {"version": new["version"]})
    assert back | {"version": 1} == office.n


def test_adopting_outdates_nothing_and_only_later_work_sees_it(office, network):
    line = {"to_station": office.n["id"], "displayed_distance": 600.4}
    network = office.observer.edit("networks", network, takes="approved")
    for side in office.sides:
        office.approve(side, "given-observations")
    network, draft = office.approve(network, "networks"), office.measure(**line)
    post(office, network)
    after = office.reduced(network, "networks")["result"]
    assert (after["status"], after["confirmation"]) == ("current", None)
    assert office.reduced(draft)["result"]["reduction"] == draft["result"]["reduction"]
    assert distance(office.measure(**line)) > 600
    assert draft["result"]["values"].get("ellipsoidal_distance_m") is None
    # Both in one batch.
    office.manager.edit("stations", office.a, height_m=450.001)
    assert office.reduced(draft)["result"]["values"].get("ellipsoidal_distance_m") is None
    office.observer.edit("stations", station(office, "N"), height_m=461)
    assert distance(office.reduced(draft)) > 600
    (source,) = station(office, "N")["adoptions"]
    assert ("east_m" in source["after"], "height_m" in source["after"]) == (True, False)


def test_a_network_never_feeds_on_its_own_result_and_another_may(office, network):
    other = adjusted(office, label="Other", dimension="1d", datum=fixed(office.n, height="fixed"))
    assert "no height" in problems(other)
    post(office, network)
    assert points(office.reduced(other, "networks"))["A"]["height_m"] == pytest.approx(450)
    network = office.observer.edit("networks", network, datum=fixed(office.a, office.b, office.n))
    assert "no height" in problems(office.reduced(network, "networks"))


def test_the_station_says_when_its_source_has_changed(office, network):
    post(office, network)
    page = f"{office.url}stations/{office.n['id']}/"
    office.reduced(network, "networks")
    assert "has changed since" not in office.viewer.page(page).text
    shown = office.viewer.get(f"networks/{network['id']}/adoption/")
    office.observer.edit("given-observations", office.sides[0], length_m=600.25)
    post(office, network, status=409, preview=shown["token"])
    assert "has changed since" in office.viewer.page(page).text
    first = station(office, "N")["east_m"]
    post(office, network)
    assert station(office, "N")["east_m"] == pytest.approx(first + 0.01, abs=1e-4)
    assert points(office.reduced(network, "networks"))["N"]["start_east_m"] == EAST + 601
    post(office, network, "take-back-coordinates")
    assert station(office, "N")["east_m"] == first


def test_control_is_replaced_only_where_it_is_ticked(office, network):
    office.observer.edit("stations", office.n, provisional=False)
    assert post(office, network) == {"stations": []}
    url = f"{office.url}networks/{network['id']}/adoption/"
    assert "replaces control" in office.observer.page(url).text
    assert "Tick the stations" in office.observer.fill(url, {"action": "ticked"}).text
    assert "Adopted at 1 station" in office.observer.fill(url, {"station": "N"}).text
    office.reduced(network, "networks")
    office.upload("", f"Point,E,N,H\nN,{EAST + 600.5},{NORTH},461", replace="yes")
    assert station(office, "N")["adoptions"] == []


def test_another_campaign_takes_them_as_a_control_list(office, network):
    other = office.observer.create("campaigns", name="Next", coordinate_system="UTM 33N")
    for wrong, cure in (
        ({}, "does not transform"),
        ({"coordinate_system": "5555"}, "above sea level"),
    ):
        other = office.observer.edit("campaigns", other, **wrong)
        assert cure in str(post(office, network, status=409, campaign=other["id"]))
    office.observer.edit("campaigns", other, coordinate_system="25832", height_kind="ellipsoidal")
    office.observer.create(
        "stations", campaign=other["id"], code="A", east_m=EAST + 1, north_m=NORTH
    )
    office.reviewer.post(
        f"networks/{network['id']}/adopt-coordinates/", {"campaign": other["id"]}, 404
    )
    assert post(office, network, campaign=other["id"]) == {"stations": ["B", "N"]}
    there = {s.code: s for s in Station.objects.filter(campaign=other["id"])}
    assert (there["A"].east_m, there["B"].name, there["N"].height_m) == (EAST + 1, "Tower", 460)
    assert "of the campaign “Valley”" in office.observer.page(there["N"].get_absolute_url()).text
    assert station(office, "N")["adoptions"] == []
    Member.objects.filter(campaign=other["id"]).update(role="viewer")
    post(office, network, "take-back-coordinates", 403, campaign=other["id"])


def test_a_result_on_assumptions_stays_out_of_a_grid(office, network):
    assumed = values(network) | {"assumed": ["The orientation is assumed."]}
    Reduction.objects.filter(pk=network["result"]["reduction"]).update(values=assumed)
    assert "orientation is assumed" in str(post(office, network, status=409))
    Campaign.objects.update(coordinate_system="")
    assert post(office, network) == {"stations": ["N"]}


def test_an_archive_carries_the_adoption(office, network):
    post(office, network)
    start, before = points(office.reduced(network, "networks")), station(office, "N")
    archive = archiving.download(office.manager, office.id)
    office.manager = office.viewer = office.observer = chief = archiving.fresh_installation()

    def spoil(tables):
        for row in tables["tables/stations.json"]:
            row["adoptions"] = [entry | {"before": {"id": 1}} for entry in row["adoptions"]]

    assert "malformed" in str(archiving.send(chief, archiving.forged(archive, spoil), 400))
    archiving.send(chief, archive)
    assert station(office, "N")["adoptions"] == before["adoptions"]
    network = chief.edit("networks", office.reduced(network, "networks"), note="Again")
    assert points(office.reduced(network, "networks")) == start
    assert post(office, network, "take-back-coordinates") == {"stations": ["N"]}
