import pytest

from tests.browser.test_interferometer import type_all

pytestmark = pytest.mark.browser


def test_a_set_is_typed_from_the_keyboard_and_a_bad_face_shows_at_once(chief):
    chief.goto("/")
    chief.get_by_role("link", name="Heerbrugg").click()
    chief.get_by_role("link", name="New direction set").click()
    chief.locator("form[data-ready]").wait_for()
    chief.get_by_label("Station", exact=True).select_option(index=1)
    chief.get_by_label("Angle unit").select_option("dms")
    chief.get_by_label("Accuracy of a direction").fill("1")
    chief.locator("[name='sets.0.pointings.0.target']").focus()
    rows = [("2", "0-00-10", "180-00-04"), ("3", "57 32 38,4", "237°32′32.4″")]
    for row in [*rows, ("4", "120-10-20", "300-11-14")]:
        type_all(chief, [*row, "", "", ""])

    remarks = chief.locator("[id='id_sets.0'] > .remarks")
    remarks.get_by_text(
        "Set 1, target 4: the faces give the collimation error as −27.00″"
    ).wait_for()
    chief.reload()
    chief.locator("form[data-ready]").wait_for()
    assert chief.locator("[name='sets.0.pointings.1.face_one']").input_value() == "57 32 38,4"
    chief.get_by_role("button", name="Save", exact=True).click()
    chief.get_by_role("region", name="Directions").get_by_text("57°32′28.40″").wait_for()
