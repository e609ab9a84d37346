import pytest

from tests.browser.test_interferometer import type_all

pytestmark = pytest.mark.browser


def test_a_section_forward_and_back_shows_its_discrepancy(chief):
    chief.goto("/")
    chief.get_by_role("link", name="Munich invar base").click()
    chief.get_by_role("link", name="New wire section").click()
    chief.locator("form[data-ready]").wait_for()
    chief.get_by_label("Line", exact=True).focus()
    type_all(chief, ["trial", "0", "2", "", "Invar wire no. 98"])
    forward = ["52,3 47,1", "22,3 17,0", "14,5", "20,4 31,2", "38,4 49,3", "14,8"]
    back = ["22,5 30,1", "40,5 48,1", "15,9", "57,0 51,2", "25,0 19,2", "16,1"]
    type_all(chief, [*forward, *[""] * 3, *back, *[""] * 3, "0,25", "", "-0,4"])

    remarks = chief.locator("[id='id_passes.1'] > .remarks")
    remarks.get_by_text("it disagrees with pass 1 (forward) by 2.00 mm").wait_for()
    assert "span 0-1 disagrees with the forward pass by 1.95 mm" in remarks.inner_text()
    chief.get_by_role("button", name="Save", exact=True).click()
    total = chief.locator("#result [data-figure=total_mm] strong").inner_text()
    assert float(total) == pytest.approx(13 - (0.25**2 + 0.4**2) / 48 * 1000, abs=0.005)
    assert chief.locator(".notice.warning", has_text="disagrees with pass 1").count() == 1
