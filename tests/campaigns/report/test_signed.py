"""What was signed does not change with later edits."""

from campaigns.jobs import invalidation
from tests.campaigns.calibration.samples import ROUTE, calibration
from tests.campaigns.networks.samples import adjusted
from tests.campaigns.report.test_report import pages_of, report


def test_a_certificate_keeps_the_instrument_and_campaign_as_they_were_approved(office):
    meter = office.manager.edit("instruments", office.meter, name="Leica TS30", serial_number="1")
    protocol = office.approve(office.observer.create(ROUTE, **calibration(office)), ROUTE)

    def certificate():
        invalidation.wait_until_idle(60)
        url = f"/api/v1/{ROUTE}/{protocol['id']}/certificate/"
        return pages_of(office.viewer.page(url).content)

    signed = certificate()
    assert "Instrument Leica TS30 (ts1)" in signed[0]
    office.manager.edit("instruments", meter, name="Trimble S9", code="s9", serial_number="2")
    office.manager.edit("campaigns", office.campaign, name="Hills")
    assert certificate() == signed


def test_a_report_names_approved_results_as_they_were_approved(office):
    office.calibrate(office.meter, "2025-01-01", zero_point_mm=1)
    office.approve(office.measure())
    office.manager.edit("instruments", office.meter, name="Trimble S9", code="s9")
    office.manager.edit("stations", office.b, code="Z")
    text = report(office)
    renamed = "Names are those at the approval: B Tower is now Z Tower; ts1 is now Trimble S9 (s9)."
    assert renamed in text
    assert "A → B, 2025-06-01 10:00" in text
    assert "s9" not in text.replace(renamed, "").lower().replace(office.id, "")
    assert "ts1 | from 2025-01-01" in text


def test_a_new_code_for_an_instrument_outdates_no_network(office):
    office.approve(office.measure())
    network = office.approve(adjusted(office), "networks")
    office.manager.edit("instruments", office.meter, code="s9")
    assert office.reduced(network, "networks")["result"]["status"] == "current"


def test_a_computed_calibration_is_printed_without_endless_decimals(office):
    office.calibrate(office.meter, "2025-01-01", zero_point_mm=1.4448464660914997)
    office.measure()
    assert "Zero point: 1.4448 mm" in report(office)
