"""Who can move a campaign's results from outside, and what its own people can undo."""

import pytest

from tests.campaigns.accounts.test_membership import member
from tests.campaigns.office import TOTAL_STATION, distance

METER = {"kind": "edm", "code": "own", "specification": TOTAL_STATION}


def calibration(instrument, zero_point_mm, valid_from="2025-01-01"):
    values = {"zero_point_mm": zero_point_mm}
    return {"instrument": instrument["id"], "valid_from": valid_from, "values": values}


def test_only_a_manager_gives_an_instrument_away(office):
    meter = office.observer.create("instruments", **METER, keeper=office.id)
    for person in (office.observer, office.reviewer):
        own = person.create("campaigns", name="Own", latitude_deg=1)
        for keeper in (None, own["id"]):
            assert "manager" in person.edit("instruments", meter, 403, keeper=keeper)["detail"]
    office.manager.edit("instruments", meter, keeper=None)
    (change,) = office.stranger.get(f"instruments/{meter['id']}/history/")[0]["changes"]
    assert change == {"field": "keeper", "old": "a campaign", "new": None}


def test_an_instrument_without_a_keeper_stays_with_the_campaign_that_its_enterer_leaves(office):
    meter = office.observer.create("instruments", **METER)
    office.measure(instrument=meter["id"])
    office.manager.post("calibrations/", calibration(meter, 1), 403)
    office.manager.call("delete", f"members/{member(office, 'observer')}/", status=204)
    own = office.observer.create("campaigns", name="Own", latitude_deg=1)
    office.observer.post("calibrations/", calibration(meter, 5), 403)
    office.observer.edit("instruments", meter, 403, keeper=own["id"])
    office.manager.post("calibrations/", calibration(meter, 1), 201)


def test_an_outside_keeper_s_calibration_shows_and_a_manager_can_refuse_it(office):
    lab = office.stranger.create("campaigns", name="Laboratory", latitude_deg=48)
    meter = office.stranger.create("instruments", **METER, keeper=lab["id"])
    ends = [office.stranger.create("stations", campaign=lab["id"], code=c)["id"] for c in "AB"]
    theirs = office.line(campaign=lab["id"], from_station=ends[0], to_station=ends[1])
    theirs = office.stranger.create("edm-observations", **theirs | {"instrument": meter["id"]})
    ours = office.measure(instrument=meter["id"])

    def moved():
        return pytest.approx(1000 * (distance(office.reduced(ours)) - distance(ours)), abs=0.01)

    def their_slope():
        result = office.stranger.get(f"edm-observations/{theirs['id']}/")["result"]
        return result["values"]["slope_distance_m"]

    before = their_slope()
    office.stranger.post("calibrations/", calibration(meter, 1, "2024-01-01"), 201)
    doubted = office.stranger.post("calibrations/", calibration(meter, 5), 201)
    assert moved() == 5
    overview = office.viewer.page(office.url).text
    assert "stranger entered the calibration from 2025-01-01 of" in overview

    refusal = {"refused_calibrations": [{"calibration": doubted["id"], "reason": "No certificate"}]}
    office.reviewer.edit("campaigns", office.campaign, 403, **refusal)
    fields = {
        f"refused_calibrations.0.{k}": v for k, v in refusal["refused_calibrations"][0].items()
    }
    office.manager.fill(f"{office.url}settings/", fields)
    assert moved() == 1
    assert "<ins>Calibration of own from 2025" in office.manager.page(f"{office.url}settings/").text
    assert their_slope() - before == pytest.approx(0.005, abs=1e-5)
    listed = office.viewer.get(f"campaigns/{office.id}/outside-changes/")
    assert [(change["user"], change["refused"]) for change in listed] == [
        ("stranger", True),
        ("stranger", False),
    ]
    assert "from 2025-01-01: No certificate" in office.viewer.page(f"{office.url}report/").text

    # The one that follows a refused calibration takes over all the same.
    later = office.stranger.post("calibrations/", calibration(meter, 2, "2025-03-01"), 201)
    assert moved() == 2
    office.stranger.edit("calibrations", later, withdrawn=True)
    office.manager.fill(f"{office.url}settings/", dict.fromkeys(fields, ""))
    assert moved() == 5


def test_a_change_of_an_instrument_s_data_from_outside_shows_and_a_new_name_does_not(office):
    office.stranger.create("campaigns", name="Laboratory", latitude_deg=48)
    meter = office.stranger.create("instruments", **METER)
    unused = office.stranger.create("instruments", **METER | {"code": "unused"})
    office.measure(instrument=meter["id"])
    meter = office.stranger.edit("instruments", meter, name="TS16")
    for one in (meter, unused):
        office.stranger.edit("instruments", one, specification=TOTAL_STATION | {"sigma_a_mm": 2})
    (change,) = office.viewer.get(f"campaigns/{office.id}/outside-changes/")
    assert (change["instrument"], change["what"]) == (meter["id"], "changed the data")


@pytest.mark.parametrize("route", ["edm-observations", "met-readings"])
def test_an_observer_undoes_an_observer_s_exclusion_and_no_reviewer_s(office, route):
    reading = {"campaign": office.id, "station": office.a["id"], "pressure": 960}
    record = office.observer.create(route, **reading if route == "met-readings" else office.line())
    url, page = f"{route}/{record['id']}/", f"{office.url}{route}/{record['id']}/"
    office.observer.post(f"{url}exclude/", {"comment": "my slip"})
    assert "Include again" in office.observer.page(page).text
    office.observer.post(f"{url}include/")

    excluded = office.reviewer.post(f"{url}exclude/", {"comment": "wrong prism"})
    office.observer.edit(route, excluded, note="It was the right one.")
    assert "Include again" not in office.observer.page(page).text
    assert "Ask a reviewer" in office.observer.post(f"{url}include/", status=403)["detail"]
    assert office.reviewer.post(f"{url}include/")["excluded"] is False
