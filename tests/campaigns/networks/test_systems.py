"""Grids in feet, south-oriented and compound systems, from a control list to a network."""

import pyproj
import pytest

from campaigns.models import Station
from tests.campaigns.networks.samples import adjusted, fixed, given, points
from tests.campaigns.networks.test_campaign_to_network import enter, length
from tests.campaigns.office import FormReader

US_FOOT = 1200 / 3937
# The code, a place, the grid's code, whether it writes north first, and metres east for one unit.
SYSTEMS = [
    ("EPSG:2263", (-73.2, 40.8), 2263, False, US_FOOT),
    ("EPSG:2222", (-110.9, 32.2), 2222, False, 0.3048),
    ("EPSG:2053", (29.8, -26.0), 2053, False, -1),
    ("EPSG:5513", (14.4, 50.1), 5513, True, -1),
    ("EPSG:5555", (11.5, 48.1), 25832, False, 1),
    ("EPSG:31468+7837", (11.5, 48.1), 31468, True, 1),
]


@pytest.mark.slow
@pytest.mark.parametrize(("code", "origin", "grid", "north_first", "size"), SYSTEMS)
def test_a_network_gives_the_coordinates_that_proj_does(
    office, code, origin, grid, north_first, size
):
    office.manager.edit("campaigns", office.campaign, coordinate_system=code, geoid_height_m=0)
    system = pyproj.CRS.from_epsg(grid)
    forward = pyproj.Transformer.from_crs(system.geodetic_crs, system)
    offsets = {"K": (0, 0), "L": (0.04, 0.01), "N": (0.01, 0.03)}
    true = {name: (origin[0] + x, origin[1] + y) for name, (x, y) in offsets.items()}
    written = {
        n: forward.transform(*at[::-1])[:: -1 if north_first else 1] for n, at in true.items()
    }
    rows = (f"{name},{written[name][0]:.6f},{written[name][1]:.6f},100" for name in "KL")
    assert office.upload("", "\n".join(["Point,Easting,Northing,Elevation", *rows]))["warned"] == 0
    stations = {name: {"id": str(Station.objects.get(code=name).pk)} for name in "KL"}
    stations["N"], lines = office.station("N"), []
    for start, end in ("KL", "KN", "LK", "LN"):
        azimuth, _, metres = system.get_geod().inv(*true[start], *true[end])
        ends, angle = (stations[start], stations[end]), {"angle_deg": azimuth % 360}
        lines += [length(office, *ends, metres)]
        lines += [given(office, *ends, kind="azimuth", uncertainty_arcsec=0.5, **angle)]
    enter(office, *lines)
    network = adjusted(office, datum=fixed(stations["K"], position="fixed"))
    new = points(network)["N"]
    assert (new["east_m"] / size, new["north_m"] / size) == pytest.approx(written["N"], abs=1e-4)
    assert Station.objects.get(code="K").height_m == pytest.approx(100 * abs(size))
    exported = office.viewer.get(f"networks/{network['id']}/export/", file="network.geojson")
    assert exported["features"][2]["geometry"]["coordinates"] == pytest.approx(true["N"], abs=3e-3)


@pytest.mark.parametrize(
    ("code", "typed", "size", "header", "title"),
    [
        ("2263", ("1000000.123", "200000.456", "33.3"), US_FOOT, "east_usft", "East (US ft)"),
        ("5513", ("743000.123", "1044000.456", "33.3"), -1, "west_m", "Y west (m)"),
    ],
)
@pytest.mark.slow
def test_people_see_and_type_what_the_system_writes(office, code, typed, size, header, title):
    office.manager.edit("campaigns", office.campaign, coordinate_system=code)
    fields = dict(zip(Station.AXES, typed, strict=True))
    page = office.observer.fill(f"{office.url}stations/new/", {"code": "K", **fields}).text
    station = Station.objects.get(code="K")
    assert station.east_m == pytest.approx(float(typed[0]) * size, abs=1e-9)
    assert (typed[0] in page, title in page, "outside the area" in page) == (True, True, False)
    listed = office.viewer.page(f"{office.url}stations/").text.replace("\u202f", "")
    assert (title in listed, typed[1] in listed) == (True, True)
    download = office.viewer.page(f"{office.url}stations/download.csv").getvalue()
    assert (header.encode() in download, ",".join(typed[:2]).encode() in download) == (True, True)
    assert office.upload("", download)["known"] == 3
    Station.objects.filter(code="K").update(east_m=station.east_m + 1.23456789e-4)
    form = office.observer.page(f"{station.get_absolute_url()}edit/")
    assert FormReader(form).values["north_m"] == typed[1]
    assert "stored already" in office.observer.fill(f"{station.get_absolute_url()}edit/", {}).text


def test_a_compound_system_names_the_heights_and_a_name_finds_a_system(office):
    edited = office.manager.edit(
        "campaigns", office.campaign, coordinate_system="utm 32n + dhhn2016"
    )
    said = [edited[key] for key in ("coordinate_system", "height_datum", "height_kind")]
    assert said == ["EPSG:25832+7837", "DHHN2016", "sea_level"]
    refusal = office.manager.edit("campaigns", edited, 400, coordinate_system="Lo29")
    assert "Hartebeesthoek94 / Lo29 (EPSG:2053)" in refusal["coordinate_system"][0]


def test_a_new_campaign_starts_above_sea_level_with_the_last_office(office):
    assert office.campaign["height_kind"] == "ellipsoidal"
    office.manager.edit("campaigns", office.campaign, office="Valley Surveys")
    form = office.manager.form("/campaigns/new/")
    assert (form["office"], form["height_kind"]) == ("Valley Surveys", "sea_level")
    assert office.stranger.form("/campaigns/new/")["office"] == ""


def test_retyped_coordinates_are_not_left_provisional_unasked(office):
    station = office.station("P", east_m=1, north_m=2, height_m=3, provisional=True)
    url = f"{office.url}stations/{station['id']}/edit/"
    office.observer.fill(url, {"name": "Peg"})
    assert "only one of them has changed" in office.observer.fill(url, {"east_m": "1.1"}).text
    assert Station.objects.get(code="P").provisional
    office.observer.fill(url, {"east_m": "1.1", "height_m": "3.1"})
    assert not Station.objects.get(code="P").provisional
    station = office.station("Q", east_m=1, north_m=2, provisional=True)
    assert office.observer.edit("stations", station, east_m=5)["provisional"] is False
