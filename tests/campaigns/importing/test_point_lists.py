"""Control lists and instruments' coordinates: what they fill in, replace and leave alone."""

import pytest

from campaigns import tasks
from campaigns.models import Station, Upload
from tests.campaigns.importing.test_imports import after_each_batch, queued
from tests.campaigns.importing.test_surveys import send, set_up, shot, word
from tests.support import public

HEADER = "Point,Easting,Northing,Elevation,Code\n"


def place(code):
    station = Station.objects.get(code=code)
    return station.east_m, station.north_m, station.height_m, station.provisional


def keyed(name, east, north, height, first=81):
    words = (word(first + n, round(v * 1000)) for n, v in enumerate((east, north, height)))
    return " ".join([f"110001+{name:0>8}", *words])


def occupied(name, *coordinates):
    return f"{keyed(name, *coordinates, first=84)} {word(88, 1500)}"


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "K1,100.5,200.25,30.125,CTRL",
        "Pt,Northing,Easting,Elev,Description\nK1,200.25,100.5,30.125,CTRL",
        "Punktnummer;Rechtswert;Hochwert;Höhe;Punktart\nK1;100,5;200,25;30,125;CTRL",
        "Name,E (m),N (m),H (m),Code\nK1,100.5,200.25,30.125,CTRL",
        "Nr,Point ID,East,North,Z,Code,Remark\n1,K1,100.5,200.25,30.125,CTRL,old",
    ],
)
def test_a_list_needs_no_answer(office, text):
    found = office.upload("", text)
    assert place("K1") == (100.5, 200.25, 30.125, False)
    assert Station.objects.get(code="K1").note == "CTRL"
    assert "local system" in found["notices"][0]


@pytest.mark.slow
def test_released_answers_and_headers_keep_their_meaning(office):
    answers = {"column:point": "station", "column:easting": "easting_ft"}
    answers |= {"column:northing": "north_ft", "column:elevation": "none"}
    office.upload("stations", HEADER + "K1,1000,2000,30,CTRL", **answers)
    assert place("K1") == (304.8, 609.6, None, False)
    office.upload("", "name,code,east_m,north_m,height_m\nChurch,K2,1,2,0\nHill,K3,3,4,5")
    assert place("K2") == (1, 2, 0, False)


@pytest.mark.slow
def test_x_and_y_are_asked_about_unless_the_system_tells(office):
    text = "Point,X,Y,Z\nK1,5300000.5,500000.5,800"
    found = office.upload("", text, stored=False)
    assert [q["key"] for q in found["questions"] if q["answer"] is None] == ["coordinate_order"]
    office.manager.edit("campaigns", office.campaign, coordinate_system="EPSG:25832")
    office.upload("", text)
    assert place("K1") == (500000.5, 5300000.5, 800, False)


@pytest.mark.slow
def test_a_list_without_a_header_loses_no_point(office):
    text = "1,200.25,100.5,30.125\n2,300.25,400.5,31,N\n"
    assert "Which coordinate" in office.upload("", text, stored=False)["error"]
    office.upload("", text, coordinate_order="north")
    assert (place("1"), place("2")) == ((100.5, 200.25, 30.125, False), (400.5, 300.25, 31, False))


def test_a_namesake_far_away_gives_no_height(office):
    office.station("K1", east_m=1, north_m=2)
    office.upload("", HEADER + "K1,500,2,3,")
    assert place("K1") == (1, 2, None, False)


@pytest.mark.slow
def test_an_earlier_answer_does_not_carry_a_unit_into_another_list(office):
    office.upload("", HEADER + "K1,1000,2,3,", **{"column:easting": "east_ft"})
    Upload.objects.update(kept_answers={"column:easting": "east_ft", "column:elevation": "none"})
    office.upload("", HEADER + "K2,1000,2,3,")
    assert (place("K1")[0], place("K2")) == (304.8, (1000, 2, 3, False))


@pytest.mark.slow
def test_a_list_fills_in_stations_that_a_download_made(office):
    send(office, set_up("K1"), shot("K2", 10), shot("K3", 20))
    text = HEADER + "K1,1,2,3,CTRL\nK2,4,5,0,CTRL\nK9,6,7,8,CTRL"
    found = office.upload("", text, store=False)
    assert (found["changed"], found["new"], place("K1")[0]) == (2, {"stations": 1}, None)
    found = office.upload("", text)
    assert (place("K1"), place("K2")) == ((1, 2, 3, False), (4, 5, None, False))
    assert sum("placeholder" in notice for notice in found["notices"]) == 1
    entry = office.viewer.get(f"stations/{Station.objects.get(code='K1').pk}/history/")[0]
    assert (entry["user"], entry["reason"]) == ("observer", "Imported from table.csv")


@pytest.mark.slow
def test_a_list_replaces_only_when_told_and_the_old_one_takes_it_back(office):
    old, new = HEADER + "K1,1,2,3,", HEADER + "K1,1.012,2,5,"
    office.upload("", old)
    (row,) = office.upload("", new)["rows"]
    assert "East +12.0 mm, North 0.0 mm, Height +2.000 m" in row["warnings"][0]
    assert place("K1") == (1, 2, 3, False)
    office.upload("", new, replace="yes")
    assert place("K1") == (1.012, 2, 5, False)
    office.upload("", old, replace="yes")
    assert place("K1") == (1, 2, 3, False)


@pytest.mark.slow
def test_a_refused_row_leaves_every_station_as_it_was(office):
    office.station("K1")
    for bad in ("K2,1,2,99999,", "A,1,,3,"):
        office.upload("", HEADER + f"K1,1,2,3,\n{bad}", stored=False)
        assert place("K1") == (None, None, None, False)


def test_an_edit_during_the_import_is_not_overwritten(office, held):
    station = office.station("K1")
    upload, job = queued(office, HEADER + "K1,1,2,3,\nK2,4,5,6,", table="stations")
    after_each_batch(held, lambda: office.observer.edit("stations", station, height_m=7))
    tasks.run_job(job.pk)
    upload.refresh_from_db()
    assert (upload.state, "meanwhile" in upload.report["error"]) == ("checked", True)
    assert place("K1") == (None, None, 7, False)
    assert not Station._base_manager.filter(code="K2").exists()


JOB = [
    keyed("K1", 10, 20, 30),
    keyed("K2", 50, 20, 0),
    occupied("K1", 10, 20, 30),
    shot("K2", 100),
    shot("T1", 0, slope=80, more="51....+0003+000"),
    occupied("T1", 10, 100, 30),
    shot("K1", 200),
    shot("K2", 170),
]


@pytest.mark.slow
@pytest.mark.parametrize("list_first", [False, True])
def test_what_the_instrument_derived_is_provisional_and_gives_way(office, list_first):
    steps = [lambda: send(office, *JOB), lambda: office.upload("", HEADER + "T1,10.02,100.03,,")]
    steps[list_first]()
    assert list_first or place("T1") == (10, 100, 30, True)
    steps[not list_first]()
    assert place("T1") == (10.02, 100.03, None, False)
    assert (place("K1"), place("K2")) == ((10, 20, 30, False), (50, 20, None, False))


@pytest.mark.slow
def test_what_was_derived_yesterday_does_not_become_control_today(office):
    send(office, *JOB, shot("T2", 5))
    today = [occupied("T2", 15, 150, 31), shot("T1", 1), shot("K1", 9)]
    send(office, keyed("T1", 10, 100, 30), *today)
    assert (place("T1"), place("T2")) == ((10, 100, 30, True), (15, 150, 31, True))


def test_an_instrument_has_its_own_unit_and_the_systems_directions(office):
    office.manager.edit("campaigns", office.campaign, coordinate_system="EPSG:2053")
    send(office, keyed("K1", 50000, 77000, 3))
    assert place("K1") == (-50000, -77000, 3, False)


def test_an_instruments_keyed_points_fill_in_and_replace_as_a_list_does(office):
    office.station("K1")
    send(office, keyed("K1", 1, 2, 3), keyed("A", 7, 9, 450), replace="yes")
    assert (place("K1"), place("A")) == ((1, 2, 3, False), (7, 9, 450, False))


RW5 = {"ppm_applied": "yes", "prism_constant_applied": "yes", "direction_accuracy": "1"}


@pytest.mark.slow
def test_a_real_traverse_has_two_control_points_and_no_placeholder_height(office):
    office.upload("", public("instruments/rw5/Trav_19leg.rw5").read_bytes(), **RW5)
    assert place("104")[2:] == (pytest.approx(517.439 * 1200 / 3937), False)
    assert (place("103")[3], place("105")[3]) == (False, True)


@pytest.mark.slow
def test_feet_are_those_of_the_system(office):
    office.manager.edit("campaigns", office.campaign, coordinate_system="EPSG:2263")
    office.upload("", "Point,Easting (ft),Northing (ft)\nK1,1000000,200000")
    job = "JB,NMA,DT03-02-2024,TM09:00:00\nMO,AD0,UN0,SF1.0,EC0,EO0.0,AU0\n"
    found = office.upload("", job + "SP,PNK2,N 200000.000,E 1000000.000,EL10.000\n")
    assert "coordinate_foot" in [question["key"] for question in found["questions"]]
    assert [place(code)[0] for code in ("K1", "K2")] == pytest.approx([1.2e9 / 3937] * 2, abs=1e-6)
