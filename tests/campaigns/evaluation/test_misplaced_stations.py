"""Coordinates outside the area of the campaign's system."""

import pytest

from tests.campaigns.networks.samples import adjusted
from tests.campaigns.office import problems, warnings

EAST, NORTH = 691_000, 5_334_000
SLIPS = {
    "zone prefix": lambda e, n: (32_000_000 + e, n),
    "swapped": lambda e, n: (n, e),
    "swapped and the easting's zone prefix": lambda e, n: (n, 32_000_000 + e),
    "local ones": lambda e, n: (e - EAST, n - NORTH),
}


def place(office, slip):
    office.manager.edit(
        "campaigns", office.campaign, coordinate_system="EPSG:25832", latitude_deg=None
    )
    return [
        office.manager.edit("stations", station, east_m=east, north_m=north)
        for station in (office.a, office.b)
        for east, north in [slip(EAST + station["east_m"], NORTH + station["north_m"])]
    ]


def latitude_of(office, protocol):
    steps = office.viewer.get(f"reductions/{protocol['result']['reduction']}/")["steps"]
    return next(step for step in steps if step["key"] == "latitude")


@pytest.mark.parametrize("cause", SLIPS)
def test_the_station_names_the_cause_and_a_blunder_is_still_found(office, cause):
    a, _ = place(office, SLIPS[cause])
    blunder = office.measure(displayed_distance=1100.25)
    assert "m longer than the" in warnings(blunder)
    assert cause in a["warnings"][0]["message"]
    for page in ("", f"stations/{a['id']}/"):
        assert "outside the area of EPSG:25832" in office.viewer.page(office.url + page).text
    assert cause in problems(adjusted(office))
    latitude = latitude_of(office, blunder)
    if cause == "local ones":
        assert (latitude["value"], latitude["formula"]) == (45, "not known: 45° assumed")
    else:
        assert "east 691000.000 and north 5334000.000 would fit" in a["warnings"][0]["message"]
        assert latitude["value"] == pytest.approx(48.13, abs=0.01)


def test_one_station_with_coordinates_gives_the_latitude(office):
    a, b = place(office, lambda e, n: (e, n))
    office.manager.edit("stations", b, east_m=None, north_m=None)
    protocol = office.measure()
    latitude = latitude_of(office, protocol)
    assert latitude["value"] == pytest.approx(48.13, abs=0.01)
    assert latitude["source"] == "The stations' coordinates"
    assert (a["warnings"], warnings(protocol)) == ([], "")
