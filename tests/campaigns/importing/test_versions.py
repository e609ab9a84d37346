"""A changed version of a stored file does not double its readings unnoticed."""

import pytest

from campaigns.models import Upload
from tests.campaigns.cleanup.acts import listed, other_campaign, take_back
from tests.campaigns.importing.test_surveys import set_up, shot
from tests.campaigns.importing.test_total_station import ON_BOARD
from tests.campaigns.set_ups.samples import total_station

LINES = "edm-observations"
SHEET = "From,To,Slope distance\nA,B,1000.251\nB,A,1000.252\nA,C,500.1\nB,C,700.2\n"
SHOTS = [shot(t, n, slope=50 + n, more=ON_BOARD) for n, t in enumerate("PQRU", 1)]
JOB = "\r\n".join([set_up("S"), *SHOTS, ""])
JOB_ANSWERS = {"instrument": "ts16", "date": "2025-06-01"}


def open_questions(report):
    return [question["key"] for question in report["questions"] if question["answer"] is None]


def replace(office, text, **answers):
    """Preview the file with the defaults, and then let it replace the last import."""
    first = listed(office, "imports", state="stored")[0]
    assert open_questions(office.upload("", text, store=False, **answers)) == ["earlier_file"]
    office.upload("", text, earlier_file=first["id"])


def test_a_corrected_sheet_without_dates_replaces_the_first_under_its_date(office):
    office.upload("", SHEET, unknown_stations="add", **{"all:date": "2025-06-01"})
    replace(office, SHEET.replace("500.1", "500.2"))
    stored = sorted((line["displayed_distance"], line["date"]) for line in listed(office, LINES))
    assert stored == [(metres, "2025-06-01") for metres in (500.2, 700.2, 1000.251, 1000.252)]


@pytest.mark.slow
def test_no_version_comes_back_beside_another(office):
    office.upload("", SHEET, unknown_stations="add")
    for metres in ("500.2", "500.3"):
        replace(office, SHEET.replace("500.1", metres))
    second, first = ({"entry": entry["id"]} for entry in listed(office, "bin"))
    held = office.viewer.get(f"bin/{second['entry']}/records/")["results"]
    take_back(office, second, 409, only=[r["id"] for r in held if r["kind"] == LINES])
    take_back(office, first, 409)
    take_back(office, second)
    take_back(office, first, 409)
    distances = sorted(line["displayed_distance"] for line in listed(office, LINES))
    assert distances == [500.2, 700.2, 1000.251, 1000.252]


@pytest.mark.slow
def test_two_files_do_not_both_replace_one_import(office):
    office.upload("", SHEET, unknown_stations="add")
    answers = {"earlier_file": office.imported["id"], "all:date": "2025-06-01"}
    office.upload("", SHEET.replace("500.1", "500.2"), **answers)
    answers["all:date"] = "2025-06-02"
    report = office.upload("", SHEET.replace("500.1", "500.3"), stored=False, **answers)
    assert open_questions(report) == ["earlier_file"]
    assert len(listed(office, LINES)) == 4


@pytest.mark.slow
def test_a_repaired_download_replaces_the_damaged_one(office):
    total_station(office)
    office.upload("", JOB.replace(SHOTS[1], SHOTS[1][:30] + "?"), leave_out="3", **JOB_ANSWERS)
    replace(office, JOB)
    assert [angles["date"] for angles in listed(office, "direction-sets")] == ["2025-06-01"]
    assert len(listed(office, LINES)) == 4


@pytest.mark.slow
def test_so_does_one_that_has_grown_since_it_was_moved(office):
    total_station(office)
    office.upload("", JOB, **JOB_ANSWERS)
    there = other_campaign(office)
    office.observer.post(f"imports/{office.imported['id']}/move/", {"to": there})
    office.id = there
    replace(office, JOB + shot("V", 9, slope=70, more=ON_BOARD) + "\r\n", **JOB_ANSWERS)
    assert (len(listed(office, LINES)), len(listed(office, "direction-sets"))) == (5, 1)


@pytest.mark.slow
def test_a_rolling_log_is_not_asked_about_and_a_script_is_told(office):
    def log(first, last):
        rows = (f"A,2025-06-01,{hour}:00,{hour}\n" for hour in range(first, last))
        return "station,date,time,dry_c\n" + "".join(rows)

    office.upload("", log(1, 9))
    assert office.upload("", log(3, 12), store=False)["error"] == ""
    office.upload("", SHEET, unknown_stations="add")
    notices = office.upload("", SHEET + "C,A,500.1\n", **{"all:date": "2025-06-02"})["notices"]
    assert any("much like it" in notice for notice in notices)


@pytest.mark.slow
def test_the_last_instrument_is_assumed_neither_for_another_make_nor_once_retired(office):
    def assumed(text):
        report = office.upload("", text, store=False, date="2025-06-02")
        return next(q["answer"] for q in report["questions"] if q["key"] == "instrument")

    meter = total_station(office)
    office.upload("", JOB, **JOB_ANSWERS)
    other_day = "\r\n".join([set_up("T"), shot("P", 7, slope=20, more=ON_BOARD), ""])
    gts7 = "GTS-700 v3.0\nUNITS M,G\nSTN S,1.5,\nSS P,1.3,\nSD 10.0000,99.0000,50.000\n"
    assert (assumed(other_day), assumed(gts7)) == ("ts16", "")
    office.manager.post(f"instruments/{meter['id']}/retire/")
    assert assumed(other_day) is None


def test_a_preview_is_discarded_and_a_stored_import_is_not(office):
    for store, left in ((False, 0), (True, 1)):
        office.upload("stations", "code\nNew\n", store=store)
        office.observer.browser.post(
            f"{office.url}imports/{office.imported['id']}/", {"discard": ""}
        )
        assert Upload.objects.count() == left
