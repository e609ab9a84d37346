"""axe-core on the main pages, on a phone in the dark and on a desk in the light."""

import pytest

from tests.browser.crew import PHONE

pytestmark = pytest.mark.browser
FORMS = ("met-readings", "edm-observations", "direction-sets")
SCREENS = {
    "phone": PHONE | {"color_scheme": "dark"},
    "desk": {"viewport": {"width": 1280, "height": 800}, "color_scheme": "light"},
}


def main_pages(page):
    def first(route, **query):
        return page.request.get(f"/api/v1/{route}/", params=query).json()["results"][0]

    def home(record):
        return f"/campaigns/{record['campaign']}/"

    line, network = first("edm-observations", search="nasm2a"), first("networks", search="Table")
    setup, section = first("interferometer-setups", search="south"), first("wire-sections")
    yield from ("/", "/instruments/", "/account/", "/offline/", home(line))
    yield from (
        f"{home(line)}{tab}/" for tab in ("edm-observations", "imports", "members", "sides", "bin")
    )
    yield f"{home(line)}edm-observations/{line['id']}/"
    yield f"{home(line)}edm-observations/change/?seen={line['id']}&field=date"
    yield f"{home(network)}networks/{network['id']}/"
    yield from (f"{home(line)}{route}/new/" for route in FORMS)
    yield f"{home(setup)}interferometer-observations/new/?setup={setup['id']}"
    yield f"{home(section)}wire-sections/new/"


def faults_of(page):
    from axe_playwright_python.sync_playwright import Axe

    page.locator("#outbox-count").wait_for()
    found = Axe().run(page).response["violations"]
    faults = [
        (v["id"], v["nodes"][0]["html"]) for v in found if v["impact"] in ("serious", "critical")
    ]
    is_too_wide = (
        page.evaluate("document.documentElement.scrollWidth") > page.viewport_size["width"]
    )
    return faults + ["scrolls sideways"] * is_too_wide


@pytest.mark.parametrize("screen", SCREENS)
def test_no_serious_fault_and_no_sideways_scrolling(new_page, chief_cookies, screen):
    (page := new_page(**SCREENS[screen])).goto("/sign-in/")
    faults = {"sign-in": faults_of(page)}
    page = new_page(storage_state=chief_cookies, **SCREENS[screen])
    for url in main_pages(page):
        assert page.goto(url).ok
        faults[url] = faults_of(page)
    page.locator("#outbox-count").click()
    faults["outbox"] = faults_of(page)
    assert {url: found for url, found in faults.items() if found} == {}
