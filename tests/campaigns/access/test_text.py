"""The walk finds users' text nowhere as markup. These show that it arrives, as it was typed."""

from email.message import Message
from xml.etree import ElementTree

import pytest

from tests.campaigns.access.calls import taken_back
from tests.campaigns.access.world import MARKUP, TEXT
from tests.campaigns.offline.test_photos import add, picture
from tests.campaigns.report.test_report import pages_of

pytestmark = pytest.mark.xdist_group("world")


def test_in_plots(world):
    office, network = world.offices["networks"], world.records["networks"]["id"]
    for url in (f"{office.url}stations.svg", f"{office.url}networks/{network}/network.svg"):
        svg = ElementTree.fromstring(office.viewer.page(url).content)
        assert any(MARKUP in text for text in svg.itertext()), url


@pytest.mark.parametrize("page", ["report.pdf", "sheets/edm-observations.pdf"])
def test_in_pdfs_and_their_names(world, page):
    response = world.home.viewer.page(world.home.url + page)
    assert TEXT in " ".join(pages_of(response.content))
    assert response["Content-Disposition"].startswith('attachment; filename="hushhushevillt-')


@pytest.mark.parametrize(
    ("typed", "given"),
    [
        (r"a\"; filename=\"b.html", 'a"; filename="b.html'),
        ("../../Łódź;%0A.png", "Łódź;%0A.png"),
        ("a\u202egnp.exe", "agnp.exe"),
    ],
)
def test_in_the_names_of_users_files(world, typed, given):
    home, header = world.home, Message()
    with taken_back():
        photo = add(home.observer, world.swinging, picture(), 201, typed)
        response = home.viewer.page(f"{home.url}photos/{photo['id']}/")
        response.getvalue()
    header["Content-Disposition"] = response["Content-Disposition"]
    assert (photo["name"], header.get_filename()) == (given, given)
