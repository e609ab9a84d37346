import math

import pytest

from tests.support import public

pytestmark = pytest.mark.browser


def test_a_gsi_file_goes_from_upload_to_an_adjusted_free_network(chief):
    path = public("instruments/gsi/network.GSI")
    chief.set_default_timeout(120_000)
    chief.goto("/campaigns/new/")
    chief.get_by_label("Name").fill("Download of the day")
    chief.get_by_label("Latitude").fill("47")
    chief.get_by_role("button", name="Save").click()
    campaign = chief.url
    chief.goto("/instruments/new/edm/")
    chief.get_by_label("Code").fill("total station")
    chief.get_by_label("Carrier").select_option("light")
    chief.get_by_label("Accuracy a").fill("1")
    chief.get_by_label("Accuracy b").fill("1,5")
    chief.get_by_role("button", name="Save").click()

    chief.goto(campaign)
    chief.get_by_role("link", name="Import").click()
    chief.get_by_label("File", exact=True).set_input_files(path)
    chief.get_by_role("button", name="Preview").click()
    chief.get_by_label("Which distance meter").select_option("total station")
    chief.get_by_label("Accuracy of a direction").fill("3")
    chief.get_by_label("On which day").fill("2025-06-01")
    chief.get_by_role("button", name="Check again").click()
    chief.get_by_role("button", name="Import", exact=True).click()
    chief.get_by_text("Imported by chief").wait_for()
    assert chief.locator(".counts a strong").all_inner_texts() == ["22", "1400", "22"]

    chief.goto(f"{campaign}networks/new/")
    chief.get_by_label("Name", exact=True).fill("Free network")
    chief.get_by_label("Dimension").select_option("3d")
    chief.get_by_label("Takes").select_option("all")
    chief.get_by_label("Station, Row 1").select_option(label="BP04")
    chief.get_by_label("Height, Row 1", exact=True).select_option("datum")
    chief.get_by_label("Other height, Row 1").fill("100")
    chief.get_by_role("button", name="Save", exact=True).click()
    chief.locator("#result [data-figure=m0]").wait_for()
    values = chief.request.get(f"/api/v1/networks/{chief.url.split('/')[-2]}/").json()["result"]
    values = values["values"]
    points = {p["station"]: (p["east_m"], p["north_m"], p["height_m"]) for p in values["points"]}
    assert (len(points), values["defect"]) == (22, 1)
    assert 0.5 < values["m0"] < 2
    # The first shot: 29.462 m at 99.55914 gon from BP04 to BP03.
    zenith = 99.55914 * math.pi / 200
    flat = math.dist(points["BP04"][:2], points["BP03"][:2])
    assert flat == pytest.approx(29.462 * math.sin(zenith), abs=0.002)
    # The two ends disagree by 6 mm in height: their 14 shots each give 0.1767 m and 0.1709 m.
    assert points["BP03"][2] - points["BP04"][2] == pytest.approx((0.1767 + 0.1709) / 2, abs=0.001)
