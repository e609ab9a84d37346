"""The embedded server is killed, and its workers are stopped."""

import signal
import sqlite3

from campaigns.models.bulk import BATCH
from tests.faults.crew import Crew
from tests.support import until

# Never ends, and so keeps an import in the transaction of its second batch.
STALL = f"""
CREATE TRIGGER stall AFTER INSERT ON edm_edmobservation WHEN NEW.label = 'L{BATCH + 5}'
BEGIN
    SELECT (WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n);
END
"""
STOP_WORKERS = """
import threading
from geodesy_site.workers import embedded_workers

with embedded_workers():
    during = threading.active_count()
print(during, threading.active_count())
"""


def is_writing(site):
    with site.connect() as connection:
        connection.execute("PRAGMA busy_timeout = 1000")
        try:
            connection.execute("BEGIN IMMEDIATE")
        except sqlite3.OperationalError:
            return True
    return False


def test_the_server_killed_during_an_import(embedded):
    crew = Crew(embedded)
    crew.enter()
    crew.check()
    embedded.sql(STALL)
    crew.upload(BATCH + 10)
    until(lambda: embedded.count(crew.rows) == 1 + BATCH and is_writing(embedded))
    assert embedded.server.stop(signal.SIGKILL) == -signal.SIGKILL
    assert ("import", "running") in embedded.unfinished()
    embedded.sql("DROP TRIGGER stall")

    embedded.start()
    assert len(crew.listed()) in (1, len(crew.confirmed))
    crew.check()
    assert [upload["state"] for upload in embedded.api("GET", "imports/")["results"]] == ["stored"]
    assert embedded.count("edm_historicaledmobservation") == len(crew.confirmed)


def test_stopped_workers_leave_no_thread_that_could_take_a_message(template):
    during, after = map(int, template.run("shell", "-v0", "-c", STOP_WORKERS).split())
    assert (during > 1, after) == (True, 1)
