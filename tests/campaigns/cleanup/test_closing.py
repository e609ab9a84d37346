"""The end of a campaign and of an instrument."""

from tests.campaigns.calibration.samples import calibration
from tests.campaigns.calibration.test_cited_lengths import certification
from tests.campaigns.calibration.test_cited_lengths import line as line_between
from tests.campaigns.cleanup.acts import act, listed, other_campaign, reasons
from tests.campaigns.office import TOTAL_STATION, distance

LINES = "edm-observations"


def test_a_closed_campaign_is_read_and_not_changed(office):
    line = office.measure()
    office.reviewer.post(f"campaigns/{office.id}/close/", status=403)
    assert office.manager.post(f"campaigns/{office.id}/close/")["state"] == "closed"
    assert office.reduced(line) == line
    assert "closed" in office.manager.edit(LINES, line, 403, note="x")["detail"]
    office.manager.post(f"{LINES}/{line['id']}/submit/", status=403)
    act(office, LINES, "remove", line, status=403)
    main, _, folded = office.viewer.page("/").text.partition("Closed campaigns")
    assert ("Valley" in main, "Valley" in folded) == (False, True)
    office.viewer.page(f"{office.url}report/")
    office.manager.post(f"campaigns/{office.id}/reopen/")
    office.observer.edit(LINES, line, note="x")
    assert reasons(office, "campaigns", office.campaign)[:2] == ["Reopened", "Closed"]


def test_a_campaign_is_removed_unless_it_has_an_approved_result(office):
    line = office.approve(office.measure())
    assert "approved" in office.manager.post(f"campaigns/{office.id}/remove/", status=409)["detail"]
    line = office.reviewer.post(f"{LINES}/{line['id']}/reopen/", {"comment": "A test"})
    line = office.reduced(line)
    office.manager.post(f"campaigns/{office.id}/remove/", status=204)
    for route in ("campaigns", LINES, "stations", "reductions"):
        assert office.manager.get(f"{route}/")["results"] == []
    office.manager.page(office.url, 404)
    assert office.manager.get(f"instruments/{office.meter['id']}/")["retired"]
    assert office.reviewer.get("campaigns/removed/") == []
    assert office.manager.get("campaigns/removed/") == [{"id": office.id, "name": "Valley"}]
    office.reviewer.post(f"campaigns/{office.id}/reopen/", status=404)
    office.manager.post(f"campaigns/{office.id}/reopen/")
    assert office.reduced(line) == line
    assert not office.manager.get(f"instruments/{office.meter['id']}/")["retired"]


def test_a_used_instrument_is_retired_and_an_unused_one_removed(office):
    line, spare = office.approve(office.measure()), office.instrument("barometer", "spare")
    both = {"ids": [office.meter["id"], spare["id"]]}
    assert "keep" in office.observer.post("instruments/remove/", both, 409)["detail"]
    done = office.manager.post("instruments/remove/", both)
    assert done["left"][0]["ids"] == [office.meter["id"]]
    assert office.manager.post(f"instruments/{office.meter['id']}/retire/")["retired"]
    form = office.observer.page(f"{office.url}{LINES}/new/").text
    assert spare["id"] not in form
    assert office.meter["id"] not in form
    assert office.reduced(line)["result"]["status"] == "current"
    assert "in the bin" in office.viewer.page(f"/instruments/{spare['id']}/").text
    office.observer.post(f"bin/{done['entry']}/take-back/", status=403)
    office.manager.post(f"bin/{done['entry']}/take-back/")
    office.manager.post(f"instruments/{office.meter['id']}/reinstate/")
    form = office.reviewer.page(f"{office.url}{LINES}/new/").text
    assert spare["id"] in form
    assert office.meter["id"] in form


def test_two_campaigns_each_have_their_instrument_of_one_code(office):
    there, meter = other_campaign(office), {"kind": "edm", "code": "ts1"}
    meter["specification"] = TOTAL_STATION | {"builtin_refractivity_ppm": 280}
    office.manager.post("instruments/", meter | {"keeper": office.id}, 400)
    own = office.manager.create("instruments", **meter, keeper=there)
    here = office.measure()
    table = "from_station,to_station,instrument,displayed_distance_m\nA,B,ts1,1000\n"
    office.upload(LINES, table)
    assert {line["instrument"] for line in listed(office, LINES)} == {office.meter["id"]}
    assert distance(office.reduced(here)) == distance(here)
    office.id = there
    office.upload(LINES, table, unknown_stations="add")
    assert [line["instrument"] for line in listed(office, LINES)] == [own["id"]]


def test_a_campaign_whose_lengths_are_cited_is_not_removed(office):
    office.calibrate(office.meter, "2020-01-01", scale_ppm=0, scale_uncertainty_ppm=0.5)
    pillars = office.approve(certification(office), "edm-calibrations")
    length = office.viewer.get("certified-lengths/")["results"][0]
    lines = [line_between(length["from_mark"], length["to_mark"]) | {"certified": length["id"]}]
    citing = calibration(office, lines=lines, campaign=other_campaign(office))
    citing = office.observer.create("edm-calibrations", **citing)
    office.reviewer.post(f"edm-calibrations/{pillars['id']}/reopen/", {"comment": "A test"})
    assert "cited by" in office.manager.post(f"campaigns/{office.id}/remove/", status=409)["detail"]
    act(office, "edm-calibrations", "remove", citing)
    office.manager.post(f"campaigns/{office.id}/remove/", status=204)
