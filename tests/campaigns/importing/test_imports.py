"""The way of a file: preview, questions, and storing all or nothing in the background."""

import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError

from campaigns import tasks
from campaigns.edm.models import EdmObservation
from campaigns.importing import report, running, uploads
from campaigns.jobs import invalidation
from campaigns.models import Campaign, Change, Job, Member, MetReading, Result, Station
from campaigns.models.bulk import BATCH
from campaigns.records.permissions import Actor

HEADER = "id,from,to,date,time,displayed_distance_m,instrument,pressure_from_hpa,dry_from_c"


def table(size, target="B"):
    rows = (f"L{n},A,{target},2025-06-01,10:00,1000.25,ts1,960,20" for n in range(size))
    return "\n".join([HEADER, *rows, ""])


def traces():
    """Count all that an import of distances writes, hidden or not."""
    models = (EdmObservation, MetReading, Station, Result, Change)
    histories = (model.history.model for model in models[:3])
    held = Job.objects.filter(state="held").count()
    return [held, *(model._base_manager.count() for model in (*models, *histories))]


def queued(office, text, **answers):
    actor = Actor(office.observer.user)
    upload = uploads.keep(actor, Campaign.objects.get(), "day.csv", io.BytesIO(text.encode()))
    uploads.start(actor, upload, {"table": "edm-observations"} | answers, store=True)
    return upload, Job.objects.get(upload=upload)


def after_each_batch(monkeypatch, action):
    add = report.Report.add
    monkeypatch.setattr(report.Report, "add", lambda *given: (add(*given), action()))


def test_a_page_shows_a_preview_and_then_stores(office):
    content = b"Station;Height (m);Colour\nC;512,5;red\n"
    browser, file = office.observer.browser, SimpleUploadedFile("<s>.csv", content)
    url = browser.post(f"{office.url}imports/", {"file": file}).url
    invalidation.wait_until_idle(60)
    text = office.observer.page(url).text
    assert ("Colour" in text, "<s>" in text) == (True, False)
    assert office.viewer.get("stations/")["count"] == 2
    assert office.viewer.browser.post(url, {"store": ""}).status_code == 403
    office.observer.fill(url, {"store": ""})
    invalidation.wait_until_idle(60)
    (station,) = office.viewer.get("stations/", code="C")["results"]
    assert station["height_m"] == 512.5
    assert url in office.viewer.page(f"{office.url}stations/{station['id']}/").text
    assert office.viewer.page(f"{url}file/").getvalue() == content
    assert (
        office.viewer.page(f"/api/v1/imports/{station['imported_with']}/file/").getvalue()
        == content
    )
    office.stranger.page(f"{url}file/", 404)
    office.observer.post(f"imports/{station['imported_with']}/store/", status=409)


def test_a_changed_answer_is_previewed_before_anything_is_stored(office):
    office.upload("edm-observations", table(1, "Z"), store=False, unknown_stations="add")
    url = f"{office.url}imports/{office.imported['id']}/"
    assert "new preview" in office.observer.fill(url, {"answer:station:Z": "B", "store": ""}).text
    invalidation.wait_until_idle(60)
    assert not EdmObservation.objects.exists()


def test_an_unknown_station_is_asked_about_and_the_answer_remembered(office):
    found = office.upload("edm-observations", table(1, "Turm"), stored=False)
    assert [q["key"] for q in found["questions"] if q["answer"] is None] == ["unknown_stations"]
    office.upload("edm-observations", table(1, "Turm"), **{"station:Turm": "B"})
    found = office.upload("edm-observations", table(2, "Turm"))
    assert (found["new"], found["known"]) == ({"edm-observations": 1}, 1)
    assert "earlier import" in found["notices"][0]
    found = office.upload("edm-observations", table(1, "007"), unknown_stations="add")
    assert found["new"] == {"stations": 1, "edm-observations": 1}
    assert {str(o.to_station.code) for o in EdmObservation.objects.all()} == {"B", "007"}


def test_the_same_file_adds_nothing_under_any_answers(office):
    office.upload("edm-observations", table(2, "Z"), **{"station:Z": "B"})
    found = office.upload("edm-observations", table(2, "Z"), **{"station:Z": ""})
    assert (found["new"], EdmObservation.objects.count()) == ({}, 2)
    assert "Nothing is added" in found["notices"][0]


def test_a_bad_last_row_takes_back_every_batch_before_it(office):
    before = traces()
    text = table(BATCH + 1, "Z") + "bad,A,B,2025-06-01,10:00,1000.25,ts1,9600,20\n"
    found = office.upload("edm-observations", text, stored=False, unknown_stations="add")
    assert (found["refused"], found["rows"][0]["line"]) == (1, BATCH + 3)
    assert traces() == before


def test_nothing_shows_before_the_end_and_an_interrupted_import_starts_again(office, held):
    upload, job = queued(office, table(BATCH + 1, "Z"), unknown_stations="add")
    seen = []

    def look():
        token = running.staging.current.set(None)
        counts = [office.viewer.get(f"{r}/")["count"] for r in ("edm-observations", "stations")]
        running.staging.current.reset(token)
        seen.append((*counts, EdmObservation._base_manager.count()))
        if len(seen) == 2:
            raise OperationalError("The connection was lost.")

    after_each_batch(held, look)
    tasks.work(job.pk)
    assert seen == [(0, 2, 0), (0, 2, BATCH)]
    assert office.viewer.get(f"imports/{upload.pk}/")["state"] == "storing"
    tasks.work(job.pk)
    assert seen[2:] == [(0, 2, 0), (0, 2, BATCH), (0, 2, BATCH + 1)]
    assert office.viewer.get("edm-observations/", imported_with=upload.pk)["count"] == BATCH + 1
    assert EdmObservation.history.count() == BATCH + 1
    assert not Job.objects.filter(state="held").exists()


def test_a_program_error_stores_nothing_and_says_so(office, held):
    before, (upload, job) = traces(), queued(office, table(3))
    after_each_batch(held, lambda: 1 / 0)
    tasks.work(job.pk)
    found = office.viewer.get(f"imports/{upload.pk}/")
    assert (found["state"], traces()) == ("checked", before)
    assert "ZeroDivisionError" in found["report"]["error"]


def test_a_worker_that_has_lost_its_job_stores_no_more(office, held):
    _, job = queued(office, table(BATCH + 1))
    after_each_batch(held, lambda: Job.objects.filter(pk=job.pk).update(claim=None))
    tasks.work(job.pk)
    assert (EdmObservation.objects.count(), EdmObservation._base_manager.count()) == (0, BATCH)


def test_the_right_to_store_is_checked_when_the_worker_stores(office, held):
    upload, job = queued(office, table(1))
    Member.objects.filter(role="observer").update(role="viewer")
    tasks.work(job.pk)
    assert "role of observer" in office.viewer.get(f"imports/{upload.pk}/")["report"]["error"]


def test_an_imported_log_reaches_the_results_that_wait_for_it(office):
    protocol = office.measure(weather_from=None)
    assert protocol["result"]["status"] == "incomplete"
    office.upload("met-readings", "station,date,time,pressure_hpa,dry_c\nA,2025-06-01,10:00,960,20")
    assert office.reduced(protocol)["result"]["status"] == "current"


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<LandXML version='1.2'/>", "LandXML"), (b"\x89PNG\r\n\x1a\n\x00\x00\x00", "text")],
)
def test_a_file_that_cannot_be_read_is_named(office, content, cause):
    assert cause in office.upload("", content, stored=False)["error"]
