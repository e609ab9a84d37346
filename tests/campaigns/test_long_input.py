"""However much a user sends, no query grows beyond what the database takes."""

import sqlite3
import uuid

import pytest
from django.db import connection
from django.db.models import prefetch_related_objects

from campaigns.models import Member, Station
from tests.campaigns.office import Person

ROUTE = "edm-observations"


@pytest.mark.slow
def test_a_thousand_protocols_are_reviewed_at_once(office):
    lines = [office.line(id=str(uuid.uuid4()), weather_from=None) for _ in range(1000)]
    lines = [line | {"mean_refractivity_ppm": 280} for line in lines]
    office.observer.post(f"{ROUTE}/bulk/", lines, 201)
    office.reduced(lines[0])
    items = [{"id": line["id"]} for line in lines]
    outcome = office.observer.post(f"{ROUTE}/review/", {"action": "submit", "items": items})
    assert (len(outcome["done"]), outcome["refused"]) == (1000, {})


def test_rows_are_prefetched_for_thousands_of_foreign_keys(office):
    ids = [office.a["id"], *(uuid.uuid4() for _ in range(6000)), None]
    marks = [Station(centre_id=pk and uuid.UUID(str(pk))) for pk in ids]
    prefetch_related_objects(marks, "centre")
    assert [mark.centre.code for mark in marks if mark.centre] == ["A"]


@pytest.fixture
def few_values(office):
    """Builds of SQLite take from 32,766 values up. A lower limit shows the same with less."""
    if connection.vendor != "sqlite":
        yield
        return
    limit = sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER
    before = connection.connection.setlimit(limit, 6000)
    yield
    connection.connection.setlimit(limit, before)


def test_a_list_may_have_more_values_than_a_statement(office, few_values):
    def codes(rows):
        return [station.code for station in rows]

    ids = [office.a["id"], *(uuid.uuid4() for _ in range(6001))]
    assert codes(Station.objects.filter(pk__in=ids)) == ["A"]
    assert codes(Station.objects.exclude(pk__in=ids)) == ["B"]
    office.station('Säntis "1"')
    names = ['Säntis "1"', *map(str, range(6001))]
    assert codes(Station.objects.filter(code__in=names)) == ['Säntis "1"']
    users = [office.viewer.user.pk, *range(-6001, 0)]
    assert Member.objects.get(user__in=users).role == "viewer"


def test_an_endless_search_is_refused(office):
    text = "x" * 50_001
    assert "at most 4000" in office.viewer.get("stations/", 400, search=text)["search"][0]
    assert office.viewer.browser.get(f"{office.url}stations/?search={text}").status_code < 500


@pytest.mark.parametrize(
    "query",
    [{"q": "a " * 1000}, {"q": "x" * 50_001}, {"role__exact": list(map(str, range(1000)))}],
    ids=["words", "letters", "choices"],
)
def test_an_endless_search_is_refused_in_the_admin(office, query):
    browser = Person("chief", is_staff=True, is_superuser=True).browser
    assert browser.get("/admin/campaigns/member/", query).status_code == 400
    assert browser.get("/admin/campaigns/member/", {"q": "viewer Valley"}).status_code == 200
