import json

from django.contrib.staticfiles import finders
from django.test import Client
from PIL import Image

from tests.campaigns.office import Person

MANIFEST = "/static/manifest.webmanifest"


def test_every_kind_of_page_links_the_manifest(office):
    chief = Person("chief", is_superuser=True, is_staff=True).browser
    pages = [Client().get(url) for url in ("/sign-in/", "/offline/")]
    inside = (office.url, f"{office.url}report/", "/api/v1/docs/", "/admin/", "/nowhere/")
    for page in [*pages, *map(chief.get, inside)]:
        assert f'<link rel="manifest" href="{MANIFEST}">' in page.text, page.request["PATH_INFO"]


def test_the_manifest_has_icons_of_the_sizes_that_it_states(office):
    response = Client().get(MANIFEST)
    assert response["Content-Type"].startswith("application/manifest+json")
    for icon in json.loads(response.getvalue())["icons"]:
        size = Image.open(finders.find(icon["src"].removeprefix("/static/"))).size
        assert "{}x{}".format(*size) == icon["sizes"]


def test_a_copy_to_keep_leaves_the_messages_for_the_next_page(office):
    url, browser = f"{office.url}stations/new/", office.observer.browser
    browser.post(url, office.observer.form(url) | {"code": "C"})
    assert "Saved." not in browser.get(url, headers={"Feldbuch-Keep": "1"}).text
    assert "Saved." in browser.get(url).text


def test_the_kept_forms_are_fetched_again_only_when_their_lists_change(office):
    def kit(person=office.observer):
        return person.page(f"{office.url}kit/").json()

    before = kit()
    office.measure()
    assert kit() == before
    office.station("C")
    assert kit()["stamp"] != before["stamp"]
    assert kit(office.viewer)["forms"] == []
