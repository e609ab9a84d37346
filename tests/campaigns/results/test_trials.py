"""Recomputing a campaign under another convention."""

import pytest

from campaigns.jobs import invalidation
from campaigns.models import Reduction
from tests.campaigns.networks.samples import adjusted, values
from tests.campaigns.office import distance


def tried(office, convention):
    trial = office.observer.create("trials", campaign=office.id, new_convention=convention)
    invalidation.wait_until_idle(60)
    return f"trials/{trial['id']}/"


def test_a_trial_touches_nothing_and_foretells_what_adopting_gives(office):
    line = office.approve(office.measure())
    office.measure(displayed_distance=1000.254, weather_from=None, mean_refractivity_ppm=260)
    network, stored = adjusted(office, weights="stated"), Reduction.objects.count()
    route = tried(office, "heerbrugg")
    assert (office.reduced(line), Reduction.objects.count()) == (line, stored)
    assert office.viewer.get(route)["progress"] == {"total": 3, "done": 3, "errored": 0}
    rows = {row["protocol"]: row for row in office.viewer.get(f"{route}protocols/")["results"]}
    assert rows[line["id"]]["old"] == distance(line) != rows[line["id"]]["new"]

    office.observer.post(f"{route}adopt/", status=403)
    office.reviewer.post(f"{route}adopt/")
    office.reviewer.post(f"{route}adopt/", status=409)
    outdated = office.reduced(line)
    assert (outdated["result"]["status"], distance(outdated)) == ("outdated", distance(line))
    office.reviewer.post(f"edm-observations/{line['id']}/adopt/")
    assert distance(office.reduced(line)) == rows[line["id"]]["new"]
    m0 = values(office.reduced(network, "networks"))["m0"]
    assert m0 == rows[network["id"]]["new"] != rows[network["id"]]["old"]
    assert Reduction.objects.get(pk=line["result"]["reduction"]).convention == "iag-1999"


def test_the_comparison_names_the_constant_that_moved_a_distance(office):
    office.measure(displayed_distance=None, transit_time_ns=6674.7)
    changes = {"speed_of_light_m_s": 299_792_500, "refraction_radio": 0.3}
    office.observer.create("conventions", name="fast", base="iag-1999", changes=changes)
    found = office.viewer.get(f"{tried(office, 'fast')}comparison/")
    moved, idle = found["parts"]
    assert (moved["part"], idle["part"], idle["count"]) == (*changes, 0)
    assert moved["mean"] == pytest.approx(1e6 * 42 / 299_792_458, rel=1e-3)
    assert found["sides"][0]["change_ppm"] == pytest.approx(0.1401, abs=1e-3)
    assert "Distance on the ellipsoid" in str(found["steps"])


def test_only_members_see_a_trial_and_nobody_adopts_an_unfinished_one(office, held):
    office.observer.create("edm-observations", **office.line())
    document = {"campaign": office.id, "new_convention": "heerbrugg"}
    office.viewer.post("trials/", document, 403)
    office.stranger.post("trials/", document, 404)
    office.observer.post("trials/", document | {"new_convention": "iag-1999"}, 400)
    trial = office.observer.post("trials/", document, 201)
    office.stranger.get(f"trials/{trial['id']}/protocols/", 404)
    office.stranger.page(f"{office.url}anew/{trial['id']}/", 404)
    assert "0 of 1 protocols" in office.viewer.page(f"{office.url}anew/{trial['id']}/").text
    assert (
        "not finished" in office.reviewer.post(f"trials/{trial['id']}/adopt/", status=409)["detail"]
    )


def test_a_change_reaches_what_rests_on_a_distance(office):
    meter = office.instrument("edm", "mra", specification={"carrier": "10cm"})
    ends = {"to_station": office.station("C", height_m=1100)["id"], "instrument": meter["id"]}
    far = {"pressure": 890, "dry": 15, "humidity_percent": 60}
    office.measure(displayed_distance=None, transit_time_ns=133818.5, weather_to=far, **ends)
    day = {"campaign": office.id, "from_station": office.a["id"], "date": "2025-06-01"}
    refraction = office.reduced(office.observer.create("refractions", **day, **ends), "refractions")
    route = tried(office, "heerbrugg")
    rows = office.viewer.get(f"{route}protocols/")["results"]
    (row,) = (row for row in rows if row["protocol"] == refraction["id"])
    assert sum(row["effects"].values()) == pytest.approx(row["new"] - row["old"], rel=0.01)
    office.reviewer.post(f"{route}adopt/")
    assert (
        values(office.reduced(refraction, "refractions"))["k_gradient"] == row["new"] != row["old"]
    )
