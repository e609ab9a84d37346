"""A corrected row is recognised, shown beside the stored one, and replaces it."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from campaigns.angles.models import DirectionSet, Levelling
from campaigns.edm.models import EdmObservation
from campaigns.importing import corrections, running, undoing
from campaigns.jobs import invalidation
from campaigns.models import Instrument, MetReading, Upload
from campaigns.records.permissions import Actor
from campaigns.removal import removing
from campaigns.removal.act import Order
from campaigns.tables import reading
from tests.campaigns.importing.test_imports import queued
from tests.campaigns.office import distance
from tests.campaigns.tables.test_tables import download, stored

MET = "station,date,time,pressure_hpa,dry_c\nA,2025-06-01,10:00,960,20\nA,2025-06-01,10:10,961,21\n"
HEADER = "id,from,to,date,time,instrument,displayed_distance_m,pressure_from_hpa,dry_from_c\n"
LINE = f"{HEADER}1,A,B,2025-06-01,10:00,ts1,1000.25,960,20\n"
LONGER = LINE.replace("1000.25", "1000.52")
SETS = """id,station,date,set,target,face_one_gon,face_two_gon,zenith_one_gon
S1,A,2025-06-01,1,B,0.001,200.002,99
,,,1,C,63.9346,263.935,101
,,,2,B,100.001,300.0015,
,,,2,C,163.934,363.9355,
"""
slow = pytest.mark.slow


def preview(office, text, **answers):
    return office.upload("", text, store=False, **answers)


def go_on(office, step="store", **answers):
    route = f"imports/{office.imported['id']}/"
    office.observer.post(f"{route}{step}/", {"answers": answers}, 202)
    invalidation.wait_until_idle(60)
    office.imported = office.observer.get(route)
    return office.imported["report"]


def send(office, text, **answers):
    """Look at the preview, and store."""
    preview(office, text, **answers)
    report = go_on(office)
    assert office.imported["state"] == "stored", report
    return report


def shown(report):
    return [tuple(d.values()) for row in report["rows"] for d in row["differences"]]


def said(report):
    return " ".join(text for row in report["rows"] for text in row["errors"] + row["warnings"])


def temperatures():
    return sorted(MetReading.objects.filter(protocol=None).values_list("dry", flat=True))


def distances():
    return sorted(EdmObservation.objects.values_list("displayed_distance", flat=True))


def repeats(*values):
    return "station,date,time,dry_c\n" + "".join(f"A,2025-06-01,10:00,{v}\n" for v in values)


def undo(office, upload):
    undoing.undo(Order(Actor(office.observer.user)), Upload.objects.get(pk=upload["id"]))


def test_a_met_row_is_replaced_once_and_the_old_file_does_not_put_it_back(office):
    office.upload("", MET)
    corrected = MET.replace("961,21", "961,12")
    report = preview(office, corrected)
    assert (shown(report), temperatures()) == ([("Dry bulb", "21 °C", "12 °C")], [20, 21])
    url = f"{office.url}imports/{office.imported['id']}/"
    assert "<b>12 °C</b>" in office.observer.page(url).text
    office.observer.fill(url, {"store": ""})
    invalidation.wait_until_idle(60)
    assert temperatures() == [12, 20]
    report = office.upload("", corrected, again="yes")
    assert (report["new"], report["changed"], report["known"]) == ({}, 0, 2)
    report = send(office, MET, again="yes")
    assert ("edited since" in said(report), temperatures()) == (True, [12, 20])


def test_a_correction_is_in_the_history_is_reduced_and_can_be_undone_and_redone(office):
    office.upload("", LINE)
    (before,) = stored(office)
    corrected = LONGER.replace("960", "950")
    assert shown(send(office, corrected)) == [
        ("Displayed distance", "1000.25 m", "1000.52 m"),
        ("Pressure at A", "960 hPa", "950 hPa"),
    ]
    history = office.viewer.get(f"edm-observations/{before['id']}/history/")
    (edit,) = (entry for entry in history if entry["reason"] and not entry["created"])
    assert (edit["reason"], edit["changes"][0]["old"]) == ("Imported from table.csv", 1000.25)
    assert office.reduced(before)["result"]["status"] != "outdated"
    undo(office, office.imported)
    after = office.reduced(before)
    assert (after["displayed_distance"], after["weather_from"]["pressure"]) == (1000.25, 960)
    assert (send(office, corrected)["corrected"], distances()) == (1, [1000.52])


@slow
def test_a_corrected_file_that_replaces_its_own_reading_corrects_again(office):
    office.upload("", repeats(20))
    send(office, repeats(22))
    assert (send(office, repeats(22), again="replace")["changed"], temperatures()) == (1, [22])


def test_nothing_is_replaced_unseen(office):
    office.upload("", LINE)
    report = office.upload("", LONGER)
    assert ("further reading" in said(report), distances()) == (True, [1000.25, 1000.52])
    edited = download(office, "edm-observations").replace(b",1000.25,", b",1000.26,")
    assert "without a preview" in said(office.upload("", edited, stored=False))
    assert (go_on(office)["refused"], distances()) == (1, [1000.25, 1000.52])
    go_on(office, corrected_rows="replace")
    assert distances() == [1000.26, 1000.52]


@slow
def test_what_has_changed_since_the_preview_is_shown_before_it_is_replaced(office):
    protocol = office.measure()
    preview(office, download(office, "edm-observations").replace(b",1000.25,", b",1000.26,"))
    office.observer.edit("edm-observations", protocol, displayed_distance=1000.27)
    assert ("last preview" in go_on(office)["error"], distances()) == (True, [1000.27])
    assert shown(go_on(office, "check")) == [("Displayed distance", "1000.27 m", "1000.26 m")]
    go_on(office)
    assert distances() == [1000.26]


@slow
@pytest.mark.parametrize(("answer", "left"), [("replace", [22]), ("add", [20, 22]), ("keep", [20])])
def test_the_user_chooses(office, answer, left):
    office.upload("", repeats(20))
    (row,) = office.upload("", repeats(22), corrected_rows=answer)["rows"]
    assert (row["outcome"], temperatures()) == (answer, left)


@slow
@pytest.mark.parametrize(
    ("again", "left", "words"),
    [
        ((25, 21, 22), [21, 22, 25], ""),
        ((21, 21, 22), [21, 21, 22], ""),
        ((20.1, 21, 22.1), [20.1, 21, 22.1], ""),
        ((20, 21, 22, 23), [20, 21, 22, 23], ""),
        ((25,), [20, 21, 22, 25], "not clear"),
        ((25, 21, 22, 23), [20, 21, 22, 23, 25], "not clear"),
    ],
)
def test_repeats_of_one_minute_are_told_apart_across_batches(
    office, held, monkeypatch, again, left, words
):
    monkeypatch.setattr(reading, "BATCH", 1)
    for values in ((20, 21, 22), again):
        upload, _ = queued(office, repeats(*values), table="met-readings", corrected_rows="replace")
        running.run(upload)
    assert (temperatures(), words in said(upload.report)) == (left, True)
    assert bool(words) == bool(upload.report["warned"])


@slow
@pytest.mark.parametrize(
    ("row", "outcome"),
    [
        ("1,A,C,2025-06-02,10:00,ts1,500,960,20", ""),
        ("1,A,C,2025-06-01,10:00,ts1,500,960,20", ""),
        ("1,A,B,2025-06-02,10:00,ts1,1000.26,960,20", ""),
        ("2,A,B,2025-06-01,10:00,ts1,1000.26,960,20", ""),
        ("1,A,C,,,ts1,1000.25,960,20", "add"),
        ("1,A,B,2025-06-02,10:00,ts1,1000.25,960,20", "add"),
        ("1,A,B,2025-06-01,15:00,ts1,1000.26,960,20", "add"),
        ("1,A,B,2025-06-01,11:00,ts1,1000.25,960,20", "replace"),
        ("1,A,C,2025-06-01,10:00,ts1,1000.25,960,20", "replace"),
        (",A,B,2025-06-01,10:00,ts1,1000.26,960,20", "replace"),
        ("1,A,B,,,ts1,1000.26,960,20", "replace"),
    ],
)
def test_an_id_that_is_used_again_replaces_nothing(office, held, row, outcome):
    office.station("C")
    for text in (LINE, HEADER + row):
        upload, _ = queued(office, text, corrected_rows="replace")
        running.run(upload)
    assert upload.report["rows"][0].get("outcome", "") == outcome
    assert len(distances()) == (1 if outcome == "replace" else 2)
    assert EdmObservation.objects.filter(label="1", date="2025-06-01").exists()


@slow
def test_a_row_with_neither_id_nor_time_is_shown_and_replaced_only_if_asked(office):
    text = "from,to,date,displayed_distance_m\nA,B,2025-06-01,1000.25\nA,B,2025-06-01,1000.26\n"
    office.upload("edm-observations", text)
    report = office.upload("edm-observations", text.replace("0.26", "0.62"), store=False)
    assert (report["rows"][0]["outcome"], len(shown(report))) == ("add", 1)
    go_on(office, similar_rows="replace")
    assert distances() == [1000.25, 1000.62]


def test_columns_that_the_file_lacks_stay_and_keep_their_unit(office):
    header = "station,date,time"
    office.upload("", f"{header},pressure_mmhg,dry_f,wet_f,note\nA,2025-06-01,10:00,720,68,60,x\n")
    report = send(office, f"{header},dry_c\nA,2025-06-01,10:00,25\n")
    assert shown(report) == [("Dry bulb", "68 °F", "77 °F")]
    left = MetReading.objects.values_list("pressure", "pressure_unit", "dry", "wet", "note").get()
    assert left == (720, "mmhg", 77, 60, "x")


@slow
def test_another_unit_or_another_logger_is_no_correction(office):
    header = "station,date,time"
    office.upload("", f"{header},pressure_hpa\nA,2025-06-01,10:00,720\n")
    assert send(office, f"{header},pressure_kpa\nA,2025-06-01,10:00,72\n")["known"] == 1
    assert send(office, repeats(20))["new"] == {"met-readings": 1}
    report = send(office, f"{header},pressure_mmhg\nA,2025-06-01,10:00,720\n")
    assert shown(report) == [("Pressure", "720 hPa", "720 mmHg")]


@slow
def test_an_exclusion_in_a_corrected_file_is_not_passed_in_silence(office):
    office.upload("", repeats(20))
    for dry in (20, 21):
        text = repeats(f"{dry},Sun").replace("dry_c", "dry_c,exclusion_reason")
        assert ("does not exclude" in said(send(office, text)), temperatures()) == (True, [dry])


@slow
def test_later_changes_are_not_taken_back_unasked(office):
    noted = LINE.replace("\n", ",note\n", 1).replace(",20\n", ",20,\n")
    office.upload("", noted)
    stale = download(office, "edm-observations")
    office.observer.edit("edm-observations", stored(office)[0], note="Checked")
    send(office, noted.replace("1000.25", "1000.3"))
    assert (stored(office)[0]["note"], distances()) == ("Checked", [1000.3])
    send(office, noted.replace("1000.25", "1000.4"))
    for older in (stale, noted.replace("1000.25", "1000.300")):
        assert ("edited since" in said(send(office, older)), distances()) == (True, [1000.4])
    office.observer.edit("edm-observations", stored(office)[0], displayed_distance=1000.5)
    assert ("by hand" in said(send(office, LONGER)), distances()) == (True, [1000.5])
    send(office, LONGER, again="yes", edited_rows="replace")
    assert distances() == [1000.52]


@slow
def test_the_review_is_respected(office):
    protocol = office.measure(label="1")
    route = f"edm-observations/{protocol['id']}/"
    office.approve(protocol)
    report = office.upload("", LONGER, stored=False, corrected_rows="replace")
    assert ("reviewer reopen it" in said(report), distances()) == (True, [1000.25])
    office.reviewer.post(f"{route}reopen/", {"comment": "A slip"})
    office.reduced(protocol)
    office.observer.post(f"{route}submit/")
    assert "leaves the reviewer's queue" in said(go_on(office, "check"))
    go_on(office)
    after = office.reduced(protocol)
    assert after["state"] == "draft"
    assert distance(after) - distance(protocol) == pytest.approx(0.27, abs=1e-3)
    office.observer.post(f"{route}exclude/", {"comment": "Fog"})
    assert "stays so" in said(send(office, LINE.replace("1000.25", "1000.6")))
    assert (stored(office)[0]["exclusion_reason"], distances()) == ("Fog", [1000.6])


@slow
def test_weather_that_was_typed_with_a_protocol_is_corrected_under_its_lock(office):
    protocol = office.measure(weather_to={"pressure": 958, "dry": 19})
    assert send(office, repeats(30))["new"] == {"met-readings": 1}
    data = download(office, "met-readings")
    for old, new in ((b",960,", b",950,"), (b",958,", b",948,"), (b",30,", b",21,")):
        data = data.replace(old, new)
    assert send(office, data)["changed"] == 3
    after = office.reduced(protocol)
    assert [after[f"weather_{end}"]["pressure"] for end in ("from", "to")] == [950, 948]
    assert (distance(after) > distance(protocol), temperatures()) == (True, [21])
    undo(office, office.imported)
    assert (distance(office.reduced(protocol)), temperatures()) == (distance(protocol), [30])
    late = download(office, "met-readings").replace(b"10:00", b"10:01")
    assert "in the protocol" in said(preview(office, late))
    office.approve(protocol)
    assert (preview(office, data)["refused"], "approved" in said(go_on(office))) == (2, True)


@slow
def test_a_direction_is_corrected_and_the_columns_that_the_file_lacks_stay(office):
    office.station("C")
    office.upload("", SETS)
    before = DirectionSet.objects.get().sets
    lines = [line.rpartition(",")[0] for line in SETS.replace("63.9346", "63.9436").splitlines()]
    report = send(office, "\n".join(lines))
    assert shown(report) == [("Set 1, Pointing 2 (C), Face I", "63.9346 gon", "63.9436 gon")]
    pointings = DirectionSet.objects.get().sets[0]["pointings"]
    assert [(p["face_one"], p["zenith_one"]) for p in pointings] == [(0.001, 99), (63.9436, 101)]
    undo(office, office.imported)
    assert DirectionSet.objects.get().sets == before


@slow
def test_a_long_table_loses_no_lines_and_mixes_up_none(office):
    office.station("C")
    office.upload("", SETS)
    header, *lines = SETS.splitlines()
    (row,) = preview(office, f"{header}\n{lines[0]}\n")["rows"]
    assert (row["outcome"], "lacks some" in row["warnings"][0]) == ("add", True)
    bare = "id,station,date,set,target,face_one_{}\nS1,A,2025-06-01,1,C,63.9\n,,,1,B,0.001\n{}"
    second = ",,,2,B,100.001\n,,,2,C,163.934\n"
    assert "another angle unit" in said(preview(office, bare.format("deg", second)))
    send(office, bare.format("gon", second))
    pointings = DirectionSet.objects.get().sets[0]["pointings"]
    assert [(p["face_one"], p["zenith_one"]) for p in pointings] == [(63.9, 101), (0.001, 99)]


@slow
def test_a_levelling_is_corrected_but_not_by_another_line_with_its_id(office):
    office.station("C")
    text = "id,from_station,to_station,forward_m,back_m,length_m\n1,A,B,20.001,-20.002,1000\n"
    office.upload("", text)
    report = send(office, text.replace("20.001", "20.003"))
    assert shown(report) == [("Line 1 (A – B), Forward", "20.001 m", "20.003 m")]
    assert send(office, text.replace(",B,20.001", ",C,20.004"))["new"] == {"levellings": 1}
    forward = sorted(levelling.lines[0]["forward_m"] for levelling in Levelling.objects.all())
    assert forward == [20.003, 20.004]


@slow
def test_an_instrument_is_corrected_by_whoever_keeps_it(office):
    text = "instrument,sigma_a_mm\nts1,2\n"
    assert "whoever entered it" in said(office.upload("instruments", text, store=False))
    office.observer = office.manager
    report = office.upload("instruments", text, corrected_rows="replace")
    assert [values for _, *values in shown(report)] == [["1 mm", "2 mm"]]
    assert Instrument.objects.get().specification == office.meter["specification"] | {
        "sigma_a_mm": 2
    }
    undo(office, office.imported)
    assert Instrument.objects.get().specification == office.meter["specification"]


@slow
def test_an_older_download_does_not_bring_back_what_was_removed(office):
    office.upload("", MET)
    data, reading = download(office, "met-readings"), MetReading.objects.get(dry=20)
    removing.remove(
        Order(Actor(office.observer.user)), reading.campaign_id, [(MetReading, reading.pk)]
    )
    assert ("and removed" in said(office.upload("", data)), temperatures()) == (True, [21])


def many(size, dry):
    rows = (f"A,2025-06-01,10:{n:02},{dry}\n" for n in range(size))
    return "station,date,time,dry_c\n" + "".join(rows)


@slow
def test_more_corrections_take_no_more_queries(office, held):
    counts = []
    for size, dry in ((20, 1), (20, 2), (4, 3), (20, 4)):
        upload, _ = queued(office, many(size, dry), table="met-readings", corrected_rows="replace")
        with CaptureQueriesContext(connection) as queries:
            running.run(upload)
        counts.append(len(queries))
    assert (temperatures(), counts[3] <= counts[2]) == ([4] * 20, True)


@slow
def test_too_many_differing_rows_are_refused_unless_they_are_added(office, held, monkeypatch):
    monkeypatch.setattr(corrections, "MOST_WAITING", 2)
    for dry, answers in ((1, {}), (2, {}), (3, {"corrected_rows": "replace"})):
        upload, _ = queued(office, many(3, dry), table="met-readings", **answers)
        running.run(upload)
    assert ("in parts" in upload.report["error"], temperatures()) == (True, [1, 1, 1, 2, 2, 2])
