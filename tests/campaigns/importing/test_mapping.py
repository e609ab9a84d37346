"""The columns in a preview, and which answers reach a later file."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from campaigns.edm.models import EdmObservation
from campaigns.jobs import invalidation
from campaigns.models import MetReading, Upload

LOG = "Date Time,Temp (°C),Wert <b>\n2025-06-01 10:00,20.5,720.5\n2025-06-01 10:10,2x,720.6\n"
MAPPING = {"column:wert_b": "pressure_mmhg", "column:temp_c": "none"}


def answers_of(report):
    return {question["key"]: question["answer"] for question in report["questions"]}


def test_columns_are_mapped_in_the_preview_and_hold_for_the_corrected_file(office):
    office.upload("", LOG, store=False)
    url = f"{office.url}imports/{office.imported['id']}/"
    text = office.observer.page(url).text
    assert ("Wert &lt;b&gt;" in text, "720.6" in text, "Air temperature (°C)" in text) == (
        True,
    ) * 3
    for changes in (
        {"answer:all:station": "A", "answer:column:wert_b": "pressure"},
        {"answer:column:wert_b": "pressure_mmhg"},
    ):
        office.observer.fill(url, changes)
        invalidation.wait_until_idle(60)
    assert "Preview the corrected file" in office.observer.page(url).text
    file = SimpleUploadedFile("new.csv", LOG.replace("2x", "21").encode())
    assert office.viewer.browser.post(url, {"corrected": file}).status_code == 403
    file.seek(0)
    url = office.observer.browser.post(url, {"corrected": file}).url
    invalidation.wait_until_idle(60)
    office.observer.fill(url, {"store": ""})
    invalidation.wait_until_idle(60)
    logs = MetReading.objects.values_list("station__code", "dry", "pressure", "pressure_unit")
    assert sorted(logs) == [("A", 20.5, 720.5, "mmhg"), ("A", 21, 720.6, "mmhg")]


@pytest.mark.slow
def test_the_mapping_of_a_refused_file_reaches_its_correction_and_no_other_file(office):
    office.upload("", LOG, stored=False, **MAPPING, **{"all:station": "nowhere"})
    other = "Date Time,Temp (°C)\n2025-07-01 11:00,15\n"
    found = answers_of(office.upload("", other, stored=False, name="other.csv"))
    assert (found["column:temp_c"], found["all:station"]) == ("dry_c", None)
    report = office.upload("", LOG.replace("2x", "21"), stored=False, name="fixed.csv")
    assert answers_of(report).items() >= (MAPPING | {"all:station": None}).items()
    assert "as you chose for table.csv" in report["notices"][-1]


@pytest.mark.slow
def test_what_was_given_for_all_rows_is_asked_again_for_the_next_file(office):
    sheet = "From,To,Slope Distance\nA,B,1000.25\n"
    office.upload("", sheet, **{"all:instrument": "ts1", "all:date": "2025-06-01"})
    office.upload("", sheet.replace("25", "26"))
    found = EdmObservation.objects.order_by("displayed_distance")
    assert [(str(o.instrument_id), str(o.date)) for o in found] == [
        (office.meter["id"], "2025-06-01"),
        ("None", "None"),
    ]


@pytest.mark.slow
def test_a_column_left_out_of_one_table_is_still_read_in_another(office):
    office.upload("stations", "station,height_m,date,Temp (°C)\nC,500,2025-06-01,20\n")
    assert Upload.objects.get().kept_answers["column:date"] == "none"
    report = office.upload("", "station,date,time,Temp (°C)\nA,2025-06-01,10:00,20\n")
    log = MetReading.objects.get()
    assert (str(log.date), log.dry, report["notices"]) == ("2025-06-01", 20, [])


@pytest.mark.slow
def test_the_released_answer_for_a_missing_station_still_works(office):
    office.upload("met-readings", "Ort,dry_c\nB,20\n", **{"missing:station": "ort"})
    assert MetReading.objects.get().station.code == "B"
