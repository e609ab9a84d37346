"""An approved result stays current while its figures do, whatever else changes."""

from tests.campaigns.bases import crew
from tests.campaigns.networks import samples as networks
from tests.campaigns.office import WEATHER, distance, warnings
from tests.campaigns.results.test_upgrades import approved, successor, upgrade


def report(office):
    return office.viewer.page(f"{office.url}report/").text


def test_a_warning_that_comes_or_goes_is_shown_and_outdates_nothing(office):
    barometer = office.instrument("barometer", "baro")
    signed = office.approve(office.measure(weather_from=WEATHER | {"barometer": barometer["id"]}))
    page = f"{office.url}edm-observations/{signed['id']}/"
    later = office.calibrate(barometer, "2025-07-01", correction_hpa=3)

    warned = office.reduced(signed)
    result = warned["result"]
    assert (result["status"], result["reduction"]) == ("current", signed["result"]["reduction"])
    assert office.viewer.get(f"reductions/{result['confirmation']}/")["outdated"] is False
    for text in (warnings(warned), office.viewer.page(page).text, report(office)):
        assert "no calibration before 2025-07-01" in text

    raised = office.manager.edit("stations", office.b, height_m=475)
    assert warnings(outdated := office.reduced(signed)) == warnings(warned)
    assert outdated["result"]["status"] == "outdated"
    assert "Changed since: Station B Tower." in office.viewer.page(page).text
    office.manager.edit("stations", raised, height_m=470)
    assert office.reduced(signed) == warned

    office.manager.edit("calibrations", later, withdrawn=True)
    assert office.reduced(signed) == signed
    assert "no calibration before" not in report(office)


def test_a_confirmed_result_follows_its_new_sources_and_reopens_with_its_warnings(office):
    barometer = office.instrument("barometer", "baro")
    signed = office.approve(office.measure(weather_from=WEATHER | {"barometer": barometer["id"]}))
    nothing = office.calibrate(barometer, "2020-01-01", "2021-01-01", correction_hpa=0)
    assert office.reduced(signed)["result"]["status"] == "current"
    changed = office.manager.edit("calibrations", nothing, values={"correction_hpa": 3})
    assert successor(office, "edm-observations", signed)["ellipsoidal_distance_m"] < distance(
        signed
    )

    office.manager.edit("calibrations", changed, values={"correction_hpa": 0})
    confirmation = office.reduced(signed)["result"]["confirmation"]
    reopened = office.reviewer.post(f"edm-observations/{signed['id']}/reopen/", {"comment": "Why"})
    result = reopened["result"]
    assert (result["reduction"], result["confirmation"]) == (confirmation, None)
    assert "lapsed on 2021-01-01" in warnings(reopened)


def test_names_and_the_unit_of_angles_outdate_no_network(office):
    azimuth = networks.given(office, kind="azimuth", angle_gon=40.9666, uncertainty_cc=10)
    approved(office, "given-observations", lambda office: azimuth)
    signed = approved(office, "networks", networks.network)
    office.manager.edit("campaigns", office.campaign, angle_unit="dms")
    office.manager.edit("stations", office.b, name="Spire")
    result = office.reduced(signed, "networks")["result"]
    assert (result["status"], result["values"]) == ("current", signed["result"]["values"])
    again = office.viewer.get(f"reductions/{result['confirmation']}/")["values"]
    assert "arcsec" in {row["small_unit"] for row in again["observations"]}


def test_a_renamed_wire_outdates_no_base(office):
    signed = approved(office, "bases", crew.measured_base)
    office.manager.edit("instruments", office.shelf["W1"], code="W7")
    upgrade()
    assert office.reduced(signed, "bases") == signed
