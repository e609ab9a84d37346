"""What keeps the work on one batch or side from growing with the campaign, on either database."""

import uuid

from django.db import connection
from django.test.utils import CaptureQueriesContext

from campaigns import registry
from campaigns.jobs import analyze
from campaigns.models import Dependency, Result, bulk
from campaigns.results import repeats


def ask(sql):
    with connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchall()


def test_among_finds_what_in_finds(office):
    ids = [uuid.UUID(office.measure()["id"]) for _ in range(3)]
    for some in ([], ids[:1], ids[1:], [uuid.uuid4(), *ids]):
        found = Result.objects.filter(bulk.among("pk", some)).values_list("pk", flat=True)
        assert set(found) == set(some) & set(ids)


if connection.vendor == "sqlite":

    def test_repeats_are_found_from_their_key(office):
        with CaptureQueriesContext(connection) as queries:
            repeats.compare(registry.methods["edm-observations"], ["one", "other"])
        first, *others = (row[-1] for row in ask(f"EXPLAIN QUERY PLAN {queries[0]['sql']}"))
        assert "(repeat_key=?)" in first
        assert not [step for step in others if step.startswith("SCAN")]

else:

    def test_the_planner_learns_of_a_table_that_has_grown(office):
        pk = uuid.UUID(office.measure()["id"])
        bulk.insert_values(Dependency, ("result_id", "key"), [(pk, "x" * 80)] * 20_000)
        analyze.refresh()
        ((rows,),) = ask("SELECT reltuples FROM pg_class WHERE relname = 'campaigns_dependency'")
        assert rows >= 20_000

    def test_every_table_can_be_analysed(office, monkeypatch):
        office.measure()
        monkeypatch.setattr(analyze, "SMALL_BYTES", -(2**40))
        analyze.refresh()
        assert ask("SELECT reltuples FROM pg_class WHERE relname = 'campaigns_result'") == [(1,)]
