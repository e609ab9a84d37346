import pytest

from tests.browser.crew import PASSWORD, confirm, sign_up

pytestmark = pytest.mark.browser


def open_heerbrugg(page, tab):
    page.goto("/")
    page.get_by_role("link", name="Heerbrugg").click()
    page.get_by_role("navigation", name="Campaign").get_by_role("link", name=tab).click()


def invite(chief, new_page, role):
    open_heerbrugg(chief, "Members")
    chief.get_by_label("Role of the new member").select_option(role)
    chief.get_by_role("button", name="Make an invitation link").click()
    page = new_page()
    sign_up(page, chief.locator("#link").input_value(), role)
    return page


def figure(page, key):
    return float(
        page.locator(f"#result [data-figure={key}] strong").inner_text().replace("\u202f", "")
    )


def test_a_crew_enters_a_distance_and_a_reviewer_approves_it(chief, new_page, workers_held):
    crew, reviewer = invite(chief, new_page, "observer"), invite(chief, new_page, "reviewer")
    crew.get_by_role("button", name="Sign out").click()
    crew.get_by_label("Username").fill("observer")
    crew.get_by_label("Password").fill(PASSWORD)
    crew.get_by_role("button", name="Sign in").click()

    # Row 1 of the Electrotape series of 1964, typed with decimal commas.
    open_heerbrugg(crew, "EDM")
    crew.get_by_role("link", name="New EDM observation").click()
    crew.get_by_label("From station").select_option(label="1 Säntis")
    crew.get_by_label("To station").select_option(label="2 Pfänder")
    crew.get_by_label("Instrument", exact=True).select_option(
        label="Electrotape DM 20 (electrotape)"
    )
    crew.get_by_text("Eccentricity and mark heights").click()
    for label, text in {
        "Label": "typed again",
        "Instrument height": "0,26",
        "Target height": "0,53",
        "Eccentricity": "-0,165",
        "Mark height, to": "1061,51",
        "Azimuth": "47",
        "Displayed distance": "43747,734",
    }.items():
        crew.get_by_label(label, exact=True).fill(text)
    for place, readings in {
        "instrument": ("565,2", "8,5", "7,0"),
        "target": ("671,8", "15,8", "13,1"),
    }.items():
        group = crew.get_by_role("group", name=f"Weather at the {place}")
        for label, text in zip(("Pressure", "Dry bulb", "Wet bulb"), readings, strict=True):
            group.get_by_label(label, exact=True).fill(text)
    with workers_held():
        crew.get_by_role("button", name="Save and submit").click()
        crew.get_by_text("The result appears here").wait_for()
        crew.evaluate("window.sameDocument = true")
    assert figure(crew, "ellipsoidal_distance_m") == pytest.approx(43713.627, abs=0.002)
    assert figure(crew, "slope_distance_m") == pytest.approx(43749.449, abs=0.002)
    assert crew.evaluate("window.sameDocument")
    assert crew.get_by_role("cell", name="Deichl and Fischer, eq. 3.8").count() == 1
    assert crew.get_by_role("button", name="Approve").count() == 0

    open_heerbrugg(reviewer, "Overview")
    reviewer.get_by_role("link", name="1 submitted").click()
    reviewer.get_by_role("link", name="typed again").click()
    reviewer.get_by_role("button", name="Approve").click()
    reviewer.get_by_role("dialog", name="Approve typed again").get_by_role(
        "button", name="Cancel"
    ).click()
    assert reviewer.locator("h1 .badge").first.inner_text() == "submitted"
    confirm(reviewer, "Approve")
    assert reviewer.locator("h1 .badge").first.inner_text() == "approved"
    assert reviewer.get_by_role("link", name="Edit").count() == 0


def test_many_are_reviewed_from_the_list(chief):
    open_heerbrugg(chief, "EDM")
    chief.get_by_label("Search").fill("nasm4b")
    chief.get_by_role("button", name="Apply").click()
    for action, said in (("Submit", "Submitted: 12 of 12."), ("Approve", "Approved: 12 of 12.")):
        chief.get_by_label("Tick all on this page").check()
        chief.get_by_role("button", name=action).click()
        if action == "Approve":
            chief.get_by_role("dialog", name="12 ticked rows").get_by_text(
                action, exact=True
            ).click()
        assert chief.get_by_role("status").inner_text() == said


def test_the_api_browser_loads_from_this_host_alone(chief):
    chief.goto("/api/v1/docs/")
    assert "edm-observations" in chief.locator("[data-tag=edm-observations]").first.inner_text()
