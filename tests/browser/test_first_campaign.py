"""The manual's first campaign: from an empty campaign to the coordinate list."""

import re

import pytest

from tests.campaigns.report.test_report import pages_of
from tests.support import EXAMPLES, rows

pytestmark = pytest.mark.browser
JOB = EXAMPLES / "simulated-job"


def test_the_simulated_job_takes_eight_pages_to_its_pdf(chief):
    chief.set_default_timeout(60_000)
    chief.goto("/campaigns/new/")
    chief.get_by_label("Name", exact=True).fill("First campaign")
    chief.get_by_label("Office").fill("Survey office")
    chief.get_by_label("Coordinate system").fill("ETRS89 UTM 32N")
    chief.get_by_label("Geoid height").fill("48")
    pages = []
    chief.on("load", lambda page: pages.append(page.url))

    def press(name):
        with chief.expect_navigation():
            chief.get_by_role("button", name=name, exact=True).click()

    press("Save")
    chief.get_by_label("download, or a control list").set_input_files(JOB / "job.gsi")
    press("Preview")
    chief.get_by_label("On which day").fill("2025-05-14")
    chief.get_by_text("Enter a new total station").evaluate("e => e.parentNode.open = true")
    for label, text in {
        "Code": "TS1",
        "of angles": "1",
        "Accuracy a": "1",
        "Accuracy b": "1,5",
    }.items():
        chief.locator("details[open]").get_by_label(label).first.fill(text)
    press("Check again")
    press("Import")
    chief.get_by_label("A control list").set_input_files(JOB / "control.csv")
    press("Preview")
    press("Import")
    press("Adjust")
    chief.get_by_role("heading", name="Traverses").wait_for()
    chief.locator(".badge.pending").wait_for(state="detached")
    with chief.expect_download() as download:
        chief.get_by_role("link", name="Coordinate list (PDF)").click()
    assert len([*pages, download.value.url]) <= 8, pages
    sheets = pages_of(download.value.path().read_bytes())
    text = " ".join(sheets)
    assert len(sheets) <= 2
    assert all(word in text for word in ("Survey office", "UTM zone 32N", "Provisional"))
    for true in rows(JOB / "truth.csv"):
        line = re.search(true["station"] + r"\s([\d\s]+\.\d+)" * 3, text)
        assert line, text
        expected = [true[key] for key in ("east_m", "north_m", "height_m")]
        printed = [float("".join(number.split())) for number in line.groups()]
        assert printed == pytest.approx(expected, abs=0.005)
