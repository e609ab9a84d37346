"""What users get while the disk is full or the database is not available."""

import errno
import math
import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest
from django.db import connection
from django.test import Client

from geodesy_site import outages
from tests.campaigns.office import FormReader

NOTE = 'By the "old" mill <b>\n' + "x" * 3000


@pytest.fixture
def manager(office, monkeypatch):
    monkeypatch.setattr(outages, "_last_full", [-math.inf])
    office.manager.browser.raise_request_exception = False
    return office.manager


@contextmanager
def in_force(statement, undone_by):
    with connection.cursor() as cursor:
        cursor.execute(statement)
    try:
        yield
    finally:
        with connection.cursor() as cursor:
            cursor.execute(undone_by)


@contextmanager
def full_disk():
    """Have the database itself report a full disk for the next station."""
    if connection.vendor == "sqlite":
        trigger = """CREATE TEMP TRIGGER fill AFTER INSERT ON campaigns_station BEGIN
            UPDATE campaigns_station SET note = zeroblob(200000000) WHERE id = NEW.id; END"""
        with (
            in_force(trigger, "DROP TRIGGER fill"),
            in_force("PRAGMA max_page_count = 1", "PRAGMA max_page_count = 1073741823"),
        ):
            yield
    else:
        trigger = """CREATE FUNCTION fill() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN RAISE disk_full; END';
            CREATE TRIGGER fill BEFORE INSERT ON campaigns_station EXECUTE FUNCTION fill()"""
        with in_force(trigger, "DROP FUNCTION fill CASCADE"):
            yield


def test_a_form_that_meets_a_full_disk_is_kept_and_sent_again(office, manager):
    url = f"{office.url}stations/new/"
    form = manager.form(url) | {"code": "C", "note": NOTE}
    with full_disk():
        refusal = manager.browser.post(url, form)
        manager.page(office.url)
    assert (refusal.status_code, "disk is full" in refusal.text) == (503, True)
    assert (kept := FormReader(refusal).values) == form
    assert [manager.browser.post(url, kept).status_code for _ in range(2)] == [302, 302]
    assert [row["note"] for row in manager.get("stations/", code="C")["results"]] == [NOTE]


def test_the_api_and_the_health_check_name_a_full_disk(office, manager, caplog):
    station = {"campaign": office.id, "code": "C"}
    with full_disk():
        refusal = manager.browser.post("/api/v1/stations/", station, "application/json")
    assert (refusal.status_code, refusal["Retry-After"]) == (503, "30")
    assert refusal["Feldbuch-Outage"] == "disk"
    assert "disk is full" in refusal.json()["detail"]
    assert ("full" in caplog.text, "Traceback" in caplog.text) == (True, False)
    health = Client().get("/healthz")
    assert (health.status_code, health.json()["database"]) == (503, False)
    assert "disk is full" in health.json()["detail"]


def test_the_health_check_sees_the_space_run_out_before_a_save_does(manager, monkeypatch):
    assert Client().get("/healthz").json()["database"]
    usage = shutil.disk_usage(".")._replace(free=2**20)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    assert Client().get("/healthz").json()["database"] == (connection.vendor != "sqlite")


def test_a_password_is_not_written_into_the_page(manager):
    on, off = "PRAGMA query_only = 1", "PRAGMA query_only = 0"
    if connection.vendor != "sqlite":
        on, off = (f"SET default_transaction_read_only = {value}" for value in ("on", "off"))
    form = {"username": "viewer", "password": "a long password"}
    with in_force(on, off):
        refusal = Client(raise_request_exception=False).post("/sign-in/", form)
    assert (refusal.status_code, "database is not available" in refusal.text) == (503, True)
    assert ("reload it" in refusal.text, form["password"] in refusal.text) == (True, False)


def test_no_space_for_an_upload_is_a_full_disk_too(office, manager, settings, monkeypatch):
    def no_space(*args, **options):
        raise OSError(errno.ENOSPC, "No space left on device")

    settings.FILE_UPLOAD_MAX_MEMORY_SIZE = 0
    monkeypatch.setattr("django.core.files.temp.NamedTemporaryFile", no_space)
    with Path(__file__).open("rb") as file:
        refusal = manager.browser.post(f"{office.url}imports/", {"file": file})
    assert (refusal.status_code, "disk is full" in refusal.text) == (503, True)


def test_a_wrong_statement_is_a_fault_and_no_outage(manager):
    def misspell(execute, sql, *more):
        return execute(sql.replace("campaigns_station", "nowhere"), *more)

    with connection.execute_wrapper(misspell):
        assert "ran into a fault" in manager.get("stations/", 500)["detail"]


def test_a_body_beyond_the_limit_is_refused(office, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    station = {"campaign": office.id, "code": "C", "note": NOTE}
    assert "too large" in office.manager.post("stations/", station, 413)["detail"]
