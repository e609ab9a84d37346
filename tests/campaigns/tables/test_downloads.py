"""Downloads lead with the results, and come back as nothing new or as corrections."""

import csv
import io

import openpyxl
import pytest

from campaigns import registry
from campaigns.jobs import invalidation
from campaigns.tables.shared import all_tables, result_header
from tests.campaigns.importing.test_corrections import SETS, send, shown
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import FormReader, distance
from tests.campaigns.test_protocol_contract import SAMPLES

THIN = "empty_columns=false"


def fetched(office, route, query=""):
    invalidation.wait_until_idle(60)
    return office.viewer.page(f"/api/v1/{route}/download/?{query}").getvalue()


def lines(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def assert_is_nothing_new(office, route, data):
    report = office.upload("", data, store=False)
    assert (report["error"], report["notices"]) == ("", []), route
    assert (report["new"], report["changed"], report["refused"], report["warned"]) == ({}, 0, 0, 0)
    assert {row["kind"] for row in report["rows"]} == {route}


def test_the_results_lead_and_empty_columns_are_left_out_on_request(office):
    protocol = office.measure(label="L1")
    (full,), (thin,) = (lines(fetched(office, "edm-observations", q)) for q in ("", THIN))
    leading = ["id", "from_station", "to_station", "date", "time", "ellipsoidal_distance_m"]
    assert list(full)[:6] == list(thin)[:6] == leading
    assert float(thin["ellipsoidal_distance_m"]) == distance(protocol)
    assert thin == {name: cell for name, cell in full.items() if cell not in ("", "no")}
    assert (thin["instrument_height_from_m"], "ppm_applied" in thin) == ("0", False)
    office.viewer.page("/api/v1/edm-observations/download/?empty_columns=none", 400)
    url = f"{office.url}edm-observations/"
    sent = FormReader(office.viewer.page(f"{url}?sort=label&page=1")).values
    assert (sent["sort"], "page" in sent) == ("label", False)
    assert lines(office.viewer.page(f"{url}download.csv?{THIN}").getvalue()) == [thin]


def test_direction_sets_have_their_adjusted_directions(office):
    office.station("C")
    office.upload("", SETS.replace(",zenith_one_gon", ",other"))
    rows = lines(fetched(office, "direction-sets"))
    assert [row["adjusted_target"] for row in rows] == ["B", "C", "", ""]
    # The mean of the four half-sets' differences.
    by_hand = (63.9336 + 63.933 + 63.933 + 63.934) / 4
    assert float(rows[1]["adjusted_direction_gon"]) == pytest.approx(by_hand, abs=1e-9)


def test_sides_download_with_their_names_as_text(office):
    office.manager.edit("stations", office.a, code="=A")
    found = [distance(office.measure(displayed_distance=d)) for d in (1000.25, 1000.26)]
    data = office.viewer.page(f"{office.url}sides/download.csv").getvalue()
    (side,) = lines(data)
    assert (side["from_station"], side["count"]) == ("'=A", "2")
    assert float(side["mean_m"]) == pytest.approx(sum(found) / 2, abs=1e-9)
    book = office.viewer.page(f"/api/v1/campaigns/{office.id}/sides/?as=xlsx").getvalue()
    name, _, mean, *_ = openpyxl.load_workbook(io.BytesIO(book)).active[2]
    assert (name.value, name.data_type, mean.value) == ("=A", "s", float(side["mean_m"]))
    assert office.upload("", data, stored=False)["new"] == {}


def test_no_result_has_the_name_of_a_reading_or_of_another_result():
    for route, table in all_tables().items():
        names = result_header(table)
        assert len(set(names)) == len(names), route
        assert not any(map(table.knows, names)), route


@pytest.mark.slow
@pytest.mark.parametrize("route", [slug for slug, m in registry.methods.items() if m.result_lists])
def test_a_thin_download_with_listed_results_is_nothing_new(office, route):
    protocol = office.observer.create(route, **SAMPLES[route][0](office))
    if route == "baselines":
        comparator.measure_baseline(office, protocol)
    data = fetched(office, route, THIN)
    assert_is_nothing_new(office, route, data)
    lists = registry.methods[route].result_lists
    assert any(next(iter(one.columns)) in lines(data)[0] for one in lists)
    if route == "baselines":
        setups = "interferometer-setups"
        assert_is_nothing_new(office, setups, fetched(office, setups, THIN))


@pytest.mark.slow
def test_the_other_thin_downloads_are_nothing_new(office):
    assumed = {"pressure": 960, "dry": 20, "vapour": 9, "vapour_assumed": True}
    office.measure(weather_from=assumed, weather_to={"pressure": 958, "dry": 19})
    other = office.manager.create("campaigns", name="Hills", latitude_deg=48)
    office.manager.create("instruments", kind="barometer", code="ts1", keeper=other["id"])
    for route in ("stations", "instruments", "met-readings", "edm-observations"):
        assert_is_nothing_new(office, route, fetched(office, route, THIN))


@pytest.mark.slow
def test_a_cell_that_is_edited_in_a_spreadsheet_is_a_correction(office):
    office.measure(eccentricity_m=0.1 + 0.2, note="=two\r\nlines")
    book = openpyxl.load_workbook(
        io.BytesIO(fetched(office, "edm-observations", f"as=xlsx&{THIN}"))
    )
    cells = {title.value: cell for title, cell in book.active.iter_cols()}
    cells["displayed_distance_m"].value, cells["time"].value = 1000.52, None
    # As a spreadsheet saves them.
    cells["eccentricity_m"].value, cells["note"].value = 0.3, "=two\nlines"
    cells["note"].data_type = "s"
    book.save(file := io.BytesIO())
    assert shown(send(office, file.getvalue())) == [
        ("Time", "10:00", "empty"),
        ("Displayed distance", "1000.25 m", "1000.52 m"),
    ]
