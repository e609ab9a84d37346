"""The limits of a trace. Its whole chain is tested with the wires' field calibration."""

from campaigns.jobs import invalidation
from tests.campaigns.bases import crew


def test_a_trace_ends_at_a_typed_calibration_and_a_withdrawn_one_still_names_its_users(office):
    calibration = office.calibrate(office.meter, "2025-01-01", zero_point_mm=2)
    line = office.approve(office.measure())
    route = f"reductions/{line['result']['reduction']}/trace/"
    assert office.viewer.get(route)[0]["remark"] == "Typed in, from no named certificate."
    office.stranger.get(route, 404)
    office.manager.edit("calibrations", calibration, withdrawn=True)
    office.reduced(line)
    assert "changed since" in office.viewer.get(route)[0]["remark"]
    (use,) = office.viewer.get(f"calibrations/{calibration['id']}/uses/")["results"]
    assert (use["protocol"], use["status"]) == (line["id"], "outdated")
    assert line["id"] in office.viewer.page(f"/calibrations/{calibration['id']}/uses/").text


def test_a_trace_stops_at_another_campaign(office):
    document = crew.certificate(office) | {"publish": True, "label": "Certificate 7"}
    crew.approved(office, "wire-calibrations", document)
    own = office.stranger.create("campaigns", name="Elsewhere", latitude_deg=48)
    section = office.stranger.create(
        "wire-sections", **crew.section(office) | {"campaign": own["id"]}
    )
    invalidation.wait_until_idle(60)
    reduction = office.stranger.get(f"wire-sections/{section['id']}/")["result"]["reduction"]
    trace = office.stranger.get(f"reductions/{reduction}/trace/")
    assert "not a member" in trace[0]["remark"]
    assert {link["depth"] for link in trace} == {0}
