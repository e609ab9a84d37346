"""Typing a set-up, and what its page and the list show."""

import math

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.campaigns.importing.test_surveys import stored
from tests.campaigns.set_ups.samples import document, imported, now, target, typed


def test_a_typed_set_up_has_each_targets_means_and_scatter(office):
    found = typed(office)
    p, q = target(found, "P"), target(found, "Q")
    assert (p["direction_gon"], q["direction_gon"]) == pytest.approx((0, 50.0002), abs=1e-9)
    # Two angles 0.4 mgon apart: one scatters by 0.4/√2, and one direction by 0.4/2.
    assert q["direction_scatter_arcsec"] == pytest.approx(0.2 * 3.24)
    assert p["zenith_gon"] == pytest.approx(99.0002, abs=1e-9)
    assert p["zenith_scatter_arcsec"] == pytest.approx(0.4 / math.sqrt(2) * 3.24)
    assert q["slope_distance_m"] == pytest.approx(200.001, abs=1e-6)
    assert q["distance_scatter_mm"] == pytest.approx(math.sqrt(4 / 3), abs=1e-3)
    assert (q["direction_count"], q["distance_count"], q["target_height_m"]) == (2, 4, 1.4)
    assert (found["counts"]["draft"], found["causes"]) == (9, [])


@pytest.mark.slow
def test_sent_twice_it_is_stored_once_but_not_on_another_day(office):
    first = typed(office)
    assert office.observer.post("set-ups/", document(office))["id"] == first["id"]
    assert typed(office, date="2025-06-02")["id"] != first["id"]
    assert len(stored(office, "edm-observations")) == 16


@pytest.mark.parametrize(
    ("shot", "cell", "text"),
    [
        ({"target": "S", "direction": 1}, "target", "its own station"),
        ({"target": "N", "direction": "57-32-28"}, "direction", "angle unit"),
        ({"target": "N", "zenith": 99}, "target_height", "even if it is 0"),
        ({"target": "N"}, "direction", "no reading"),
        ({"direction": 1}, "target", "needed"),
    ],
)
def test_a_bad_shot_is_named(office, shot, cell, text):
    refusal = office.observer.post("set-ups/", document(office, shots=[shot]), 400)
    assert text in refusal["shots"]["0"][cell][0]


def test_a_refused_set_up_leaves_no_station(office):
    shots = [{"target": t, "slope_distance": 5, "target_height": 0} for t in "NB"]
    refusal = office.observer.post("set-ups/", document(office, station="A", shots=shots), 400)
    assert "shorter than the height difference" in refusal["shots"]["1"]["slope_distance"][0]
    assert len(stored(office, "stations")) == 2


@pytest.mark.slow
def test_the_form_takes_feet_and_degrees_and_keeps_what_it_refuses(office):
    form = {"station": "S", "instrument_height": "5,4375", "angle_unit": "dms", "length_unit": "ft"}
    form["instrument"] = document(office)["instrument"]
    for place, row in enumerate([("P", "0", "90-00-00", "100", "5"), ("Q", "90.5", "", "", "")]):
        names = ("target", "direction", "zenith", "slope_distance", "target_height")
        form |= {f"shots.{place}.{name}": text for name, text in zip(names, row, strict=True)}
    refused = office.observer.fill(f"{office.url}set-ups/new/", form)
    assert (refused.status_code, "90-00-00" in refused.text) == (400, True)
    page = office.observer.fill(
        f"{office.url}set-ups/new/", form | {"shots.1.direction": "90-30-00"}
    )
    assert "New stations: S, P, Q" in page.text
    (found,) = stored(office, "set-ups")
    assert target(now(office, found), "P")["slope_distance_m"] == pytest.approx(30.48)
    text = office.viewer.page(f"{office.url}set-ups/{found['id']}/").text
    assert "90°30′00.00″" in text
    assert "1 more of this kind" in text


def test_a_released_record_has_a_set_up_and_links_to_it(office):
    line = office.measure()
    address = f"{office.url}set-ups/{line['id']}/"
    assert address in office.viewer.page(f"{office.url}edm-observations/{line['id']}/").text
    assert "Set-up at A, 2025-06-01" in office.viewer.page(address).text


@pytest.mark.slow
def test_the_queries_do_not_grow_with_set_ups_or_shots(office):
    def queries(address):
        with CaptureQueriesContext(connection) as made:
            office.viewer.page(f"{office.url}set-ups/{address}")
        return len(made)

    small = imported(office)["S"]
    before = queries(""), queries(f"{small['id']}/")
    large = [typed(office, station=code) for code in "UV"]
    assert queries("") <= before[0]
    assert queries(f"{large[0]['id']}/") <= before[1]
    listed = office.viewer.get("set-ups/", campaign=office.id, page_size=3)
    assert [found["station_code"] for found in listed["results"]] == ["S", "T", "U"]
    assert listed["count"] == 4
