"""Protocols with grids as tables: written and read back, and as people would type them."""

import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from campaigns import registry
from campaigns.formats.dialogue import Dialogue
from campaigns.importing.naming import AskingNames
from campaigns.jobs import invalidation
from campaigns.models import Campaign
from campaigns.models.prefetch import Catalogue
from campaigns.tables import reading, writing
from campaigns.tables.shared import all_tables
from tests.campaigns.bases import crew
from tests.campaigns.edm import samples as edm
from tests.campaigns.interferometry import comparator
from tests.campaigns.tables.test_tables import download, stored
from tests.campaigns.test_protocol_contract import SAMPLES

SETS = """id;Station;Set;Target;Face one (gon);Face two (gon)
S1;A;1;B;0,0010;200,0020
;;1;C;63,9346;263,9350
S1;;2;B;100,0010;300,0015
;A;2;C;163,9340;363,9355
S2;B;1;A;5;205
;;;C;55;255
"""


def read_back(office, data):
    """Read a file as an import does, but without looking at what is stored."""
    campaign, dialogue, file = Campaign.objects.get(pk=office.id), Dialogue(), io.BytesIO(data)
    route = reading.detect(file, all_tables(), dialogue)
    names = AskingNames(campaign, dialogue)
    (rows,) = reading.read_table(all_tables()[route], file, campaign, names, dialogue).batches
    assert (dialogue.notices, [error for row in rows for error in row.errors]) == ([], [])
    catalogue = Catalogue(row.record for row in rows)
    for row in rows:
        row.record.tidy(catalogue)
    return route, {row.claimed_id: row.record.content() for row in rows}


def assert_reads_back(office, route):
    invalidation.wait_until_idle(60)
    contents = {str(r.pk): r.content() for r in registry.resources[route].model.objects.all()}
    assert contents
    for ending in ("csv", "xlsx"):
        assert read_back(office, download(office, route, ending)) == (route, contents)


@pytest.mark.slow
@pytest.mark.parametrize("route", registry.methods)
def test_every_method_is_made_again_from_its_download(office, route):
    office.observer.create(
        route, **SAMPLES[route][0](office) | {"note": "=two\r\nlines\x0b_x0041_"}
    )
    assert_reads_back(office, route)


def test_a_setup_and_the_raw_entries_of_a_distance_read_back(office):
    comparator.evening(office)
    assert_reads_back(office, "interferometer-setups")
    sounding = office.observer.create("soundings", **edm.sounding(office))
    centring = {"end": "to", "offset_m": 0.1 + 0.2, "angle_gon": 30, "at_eccentric": True}
    office.measure(sounding=sounding["id"], weather_from=None, centrings=[{}, centring])
    office.measure()
    assert_reads_back(office, "edm-observations")


def test_a_length_in_toises_reads_back(office):
    office.observer.create("bar-runs", **crew.run(office, length=100.5, length_unit="toise"))
    assert_reads_back(office, "bar-runs")


def test_names_of_columns_are_distinct_and_each_template_is_told_from_the_others():
    tables = all_tables()
    for route, table in tables.items():
        assert len({column.name for column in table.columns}) == len(table.columns), route
        for ending in ("csv", "xlsx"):
            file = io.BytesIO(writing.template(table, ending).getvalue())
            assert reading.detect(file, tables, Dialogue()) == route
    assert not any("patterns" in name for name in tables["edm-observations"].blank_header())


def test_direction_sets_come_from_an_ordinary_spreadsheet(office):
    office.station("C")
    office.upload("", SETS)
    first, second = sorted(stored(office, "direction-sets"), key=lambda p: p["label"])
    assert [[p["face_one"] for p in each["pointings"]] for each in first["sets"]] == [
        [0.001, 63.9346],
        [100.001, 163.934],
    ]
    assert (first["angle_unit"], len(second["sets"][0]["pointings"])) == ("gon", 2)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("S1;;2", "S1;B;2", "Line 4, Station: another cell gives the station too"),
        (";;;C;55", "S1;A;3;C;55", "stands further up too"),
        ("S1;;2", "S1;;0", "numbered from 1"),
        ("63,9346", "63-56-04", "unit is gon"),
        (" (gon)", "", "does not say its angle unit"),
    ],
)
def test_lines_that_do_not_fit_together_are_refused(office, old, new, cause):
    office.station("C")
    report = office.upload("", SETS.replace(old, new), stored=False)
    said = [report["error"], *(error for row in report["rows"] for error in row["errors"])]
    assert cause in " ".join(said)


def test_lines_with_equal_heads_are_one_protocol_and_repeats_all_count(office):
    line = "2025-06-01,A,B,20.001,-20.002,1000\n"
    text = "date,from_station,to_station,forward_m,back_m,length_m\n" + 2 * line
    office.upload("", text + line.replace("06-01", "06-02"))
    found = {p["date"]: len(p["lines"]) for p in stored(office, "levellings")}
    assert found == {"2025-06-01": 2, "2025-06-02": 1}


def test_a_download_takes_no_more_queries_for_more_records(office):
    document, counts = edm.two_part_line(office), []
    for _ in range(2):
        for _ in range(2):
            office.observer.create("two-part-lines", **document)
        invalidation.wait_until_idle(60)
        with CaptureQueriesContext(connection) as queries:
            download(office, "two-part-lines")
        counts.append(len(queries))
    assert counts[1] <= counts[0]
