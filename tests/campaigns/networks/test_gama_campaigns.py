"""gama-local files as campaigns, and back."""

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.formats import gama
from campaigns.jobs import invalidation
from campaigns.models import Campaign
from reductions.networks.adjustment import adjust
from tests.campaigns.formats.test_gama import SMALL
from tests.campaigns.formats.test_gama_suite import each_network

LEVELLING = """<gama-local><network><points-observations>
<point id="{}" z="10" fix="z"/><point id="2" adj="z"/>
<height-differences><dh from="{}" to="2" val="1.5" stdev="2"/></height-differences>
</points-observations></network></gama-local>"""


@pytest.fixture
def person(office):
    return office.stranger


def send(person, data, url="/api/v1/networks/import-gama/"):
    form = {"file": SimpleUploadedFile("net.gkf", data), "latitude_deg": 50}
    return person.browser.post(url, form)


def by_name(data):
    file = gama.read(data)
    found = adjust(file.network, a_priori=file.a_priori)
    rows = np.column_stack((found.coordinates, found.sigmas * 1000))
    return found, dict(zip(file.network.points.names, rows, strict=True))


def check_round_trip(person, data):
    """The campaign and its export have to adjust like the file."""
    response = send(person, data)
    assert response.status_code == 201, response.text
    invalidation.wait_until_idle(120)
    route = f"networks/{response.json()['id']}/"
    result = person.get(route)["result"]
    assert result["problems"] == []
    direct, expected = by_name(data)
    again, exported = by_name(person.page(f"/api/v1/{route}export/?file=network.gkf").content)
    values = result["values"]
    assert values["degrees_of_freedom"] == again.freedom == direct.freedom
    assert [values["m0"], again.m0] == pytest.approx([direct.m0] * 2, rel=1e-6)
    axes = ("east", "north", "height")
    for point in values["points"]:
        keys = [*(f"{axis}_m" for axis in axes), *(f"sigma_{axis}_mm" for axis in axes)]
        found = np.array([point[key] for key in keys], float)
        known = np.isfinite(found)
        for other in (expected, exported):
            assert found[known] == pytest.approx(other[point["station"]][known], abs=1e-5)


def test_a_spatial_network_with_a_correlated_vector(person):
    check_round_trip(person, SMALL.encode())


@pytest.mark.slow
@each_network
def test_gamas_own_networks(person, path):
    check_round_trip(person, path.read_bytes())


def test_the_page_imports_all_or_nothing(person):
    url, long = "/campaigns/import-gama/", "x" * 41
    for data, cause in (
        (b"<html/>", "gama-local"),
        (LEVELLING.format(long, long).encode(), "40 fit"),
    ):
        refused = send(person, data, url)
        assert (refused.status_code, Campaign.objects.count()) == (400, 1)
        assert cause in refused.text.partition('class="fault"')[2]
    address = send(person, LEVELLING.format(1, 1).encode(), url).url
    invalidation.wait_until_idle(60)
    assert "11.5000" in person.page(address).text
