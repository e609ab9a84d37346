import pytest

from tests.browser.crew import confirm
from tests.campaigns.importing.test_surveys import set_up, shot
from tests.campaigns.importing.test_total_station import ON_BOARD

pytestmark = pytest.mark.browser


def test_a_file_is_imported_corrected_once_and_approved(chief, survey):
    sights = [shot(t, d, slope=s, more=ON_BOARD) for t, d, s in (("P", 1, 50), ("Q", 2, 60))]
    job = "\r\n".join([set_up("S"), *sights, set_up("T"), *sights, ""]).encode()
    chief.goto(f"{survey.url}imports/")
    file = {"name": "job.gsi", "mimeType": "text/plain", "buffer": job}
    chief.get_by_label("File", exact=True).set_input_files(file)
    chief.get_by_role("button", name="Preview").click()
    chief.get_by_label("On which day").fill("2025-06-01")
    if not chief.get_by_label("Code or name").is_visible():
        chief.get_by_text("Enter a new total station").click()
    chief.get_by_label("Code or name").fill("TS16 no. 2")
    chief.get_by_label("Accuracy of angles").fill("1")
    chief.get_by_label("Accuracy a").fill("1")
    chief.get_by_label("Accuracy b").fill("1,5")
    chief.get_by_role("button", name="Check again").click()
    chief.get_by_role("button", name="Import", exact=True).click()

    chief.get_by_role("link", name="T", exact=True).click()
    chief.get_by_role("link", name="Correct").click()
    chief.get_by_label("Instrument height").fill("1,55")
    chief.get_by_role("button", name="Save").click()
    chief.get_by_text("Corrected in 3 protocols").wait_for()
    chief.get_by_role("cell", name="60.0000 m").wait_for()

    chief.get_by_role("link", name="job.gsi").click()
    chief.locator(".badge.pending").first.wait_for(state="detached")
    confirm(chief, "Approve")
    chief.get_by_text("Approved: 2 of 2 set-ups").wait_for()
    rows = chief.get_by_role("region", name="Set-ups").locator("tbody tr").all_inner_texts()
    assert [row.split() for row in rows] == [
        ["S", "approved", "2025-06-01", "1.500", "3"],
        ["T", "approved", "2025-06-01", "1.550", "3"],
    ]
