"""Mistakes are made and taken back in the pages, and the results are as they were."""

import pytest

from tests.browser.crew import Survey

pytestmark = pytest.mark.browser
LINES = "edm-observations"


def press(page, name, role="button"):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=name, exact=True).click()


def follow(page, name):
    press(page, name, "link")


def lengths(survey):
    """Return the reduced distances by their labels, once none is pending."""
    for _ in range(200):
        results = {line["label"]: line["result"] for line in survey.stored(LINES)}
        if all(result["status"] == "current" for result in results.values()):
            return {
                label: r["values"].get("ellipsoidal_distance_m") for label, r in results.items()
            }
        survey.page.wait_for_timeout(100)
    raise AssertionError(results)


def history(page, survey, label):
    (line,) = (line for line in survey.stored(LINES) if line["label"] == label)
    page.goto(f"{survey.url}{LINES}/{line['id']}/")
    return page.locator(".history").inner_text()


@pytest.fixture
def imported(chief, survey):
    """Two repeats of a line, the second with its target misspelt."""
    rows = [
        f"{n},Mill,{to},2025-06-01,{survey.meter},9000.00{n},yes,0,0"
        for n, to in enumerate(("Peak", "peak"), 1)
    ]
    header = "id,from_station,to_station,date,instrument,displayed_distance_m,ppm_applied,"
    sheet = "\n".join([f"{header}instrument_height_from_m,instrument_height_to_m", *rows])
    survey.call("stations/", campaign=survey.id, code="peak", height_m=2500)
    chief.goto(f"{survey.url}imports/")
    file = {"name": "day.csv", "mimeType": "text/csv", "buffer": sheet.encode()}
    chief.get_by_label("File", exact=True).set_input_files(file)
    press(chief, "Preview")
    press(chief, "Import")
    chief.get_by_text("Imported by chief").wait_for()
    return lengths(survey)


def test_an_import_is_undone_redone_and_read_again(chief, survey, imported):
    follow(chief, "Undo the import")
    chief.get_by_text("Goes to the bin: 2 EDM observations").wait_for()
    with chief.expect_navigation():
        chief.get_by_role("button", name="Undo the import").dblclick()
    chief.get_by_text("Put in the bin: 2 EDM observations").wait_for()
    assert lengths(survey) == {}
    follow(chief, "Take it back")
    press(chief, "Take it back")
    assert lengths(survey) == imported
    assert "Taken back: Undid the import of day.csv" in history(chief, survey, "1")

    follow(chief, "day.csv")
    press(chief, "Read it again under other answers")
    chief.get_by_text("This replaces the first reading").wait_for()
    press(chief, "Import")
    chief.get_by_text("Imported by chief").wait_for()
    assert (lengths(survey), len(survey.stored(LINES))) == (imported, 2)


def test_a_merge_a_move_and_a_restore(chief, survey, imported):
    chief.goto(f"{survey.url}stations/")
    follow(chief, "peak")
    follow(chief, "Merge it into Peak")
    chief.get_by_text("peak differs: Height −2.000 m").wait_for()
    press(chief, "Merge")
    merged = lengths(survey)
    assert abs(imported["2"] - imported["1"]) > 0.4
    assert merged["2"] - merged["1"] == pytest.approx(0.001, abs=1e-4)
    assert "peak → Peak" in history(chief, survey, "2")

    other = Survey(chief)
    follow(chief, "Move")
    chief.get_by_label("To the campaign").select_option(other.id)
    press(chief, "Preview")
    press(chief, "Move")
    assert (lengths(survey), lengths(other)) == ({"1": merged["1"]}, {"2": merged["2"]})
    told = history(chief, other, "2")
    assert all(words in told for words in ("Moved from", "Merged station", "Imported from day.csv"))

    chief.goto(f"{survey.url}{LINES}/")
    chief.get_by_label("Tick all on this page").check()
    press(chief, "Remove")
    chief.get_by_label("Why").fill("A slip")
    press(chief, "Remove")
    assert lengths(survey) == {}
    chief.get_by_role("link", name="Bin", exact=True).click()
    chief.get_by_role("link", name="Removed the EDM observation").click()
    follow(chief, "Restore")
    press(chief, "Restore")
    assert lengths(survey) == {"1": merged["1"]}
    assert "Removed: A slip" in history(chief, survey, "1")
