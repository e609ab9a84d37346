"""The broker and the database go away, and come back. Server and workers are never restarted."""

import signal
from concurrent.futures import ThreadPoolExecutor

from tests.faults.crew import Crew
from tests.support import until

WAITING = "so the result is waiting"


def test_redis_stopped_emptied_and_restarted(production, broker):
    crew = Crew(production)
    with production.storing_held():
        for busy in (1, 2):
            stored = crew.enter()
            production.blocked(busy)
        assert WAITING not in crew.page(stored)
        lost = crew.enter()
        assert broker.client.llen("interactive") > 0
        broker.crash()
    meanwhile = crew.enter()
    crew.enter(crew.reading(transit_time_ns=None))
    assert WAITING in crew.page(meanwhile)
    assert production.down() == {"broker"}

    broker.start()
    until(lambda: crew.status(meanwhile) == "current")
    production.let_time_pass()
    crew.check()
    assert WAITING not in crew.page(lost)


def test_redis_emptied_under_running_workers(production, broker):
    crew = Crew(production)
    with production.storing_held():
        for busy in (1, 2):
            crew.enter()
            production.blocked(busy)
        crew.enter()
        assert broker.client.llen("interactive") > 0
        broker.client.flushall()
    later = crew.enter()
    until(lambda: crew.status(later) == "current")
    production.let_time_pass()
    crew.check()


def test_redis_falls_silent(production, broker):
    """As behind a broken network: connections stay open, and nothing answers."""
    crew = Crew(production)
    broker.popen.send_signal(signal.SIGSTOP)
    try:
        for _ in range(3):
            assert WAITING in crew.page(crew.enter())
        assert production.down() == {"broker"}
    finally:
        broker.popen.send_signal(signal.SIGCONT)
    until(lambda: not production.count("campaigns_job WHERE state = 'queued' AND sent_at IS NULL"))
    production.let_time_pass()
    crew.check()


def test_postgresql_crashes_and_is_restarted(production, postgres):
    crew = Crew(production)
    with production.storing_held(), crew.measuring():
        production.blocked(2)
        postgres.crash()
        until(lambda: crew.unconfirmed)
        assert production.down() == {"database", "worker"}
        status, page = production.request("GET", "/")
        assert (status, "The database is not available" in page) == (503, True)
        for worker in production.workers.values():
            worker.wait_for("waits for the database")
        postgres.start()
        before = len(crew.confirmed)
        until(lambda: len(crew.confirmed) > before)
    for reading in crew.unconfirmed:
        crew.enter(reading)
    # No time has to pass: the workers hand back the jobs that they had.
    crew.check()


def test_postgresql_freezes_and_thaws(production, postgres):
    crew = Crew(production)
    with crew.measuring():
        with postgres.frozen(), ThreadPoolExecutor(20) as pool:
            # More requests than the server has threads.
            answers = list(pool.map(lambda _: production.request("GET", "/"), range(20)))
            assert {status for status, _ in answers} == {503}
            assert production.down() == {"database", "worker"}
            status, answer = production.request("GET", "/api/v1/campaigns/")
            assert (status, "database is not available" in answer["detail"]) == (503, True)
            until(lambda: crew.unconfirmed)
        before = len(crew.confirmed)
        until(lambda: len(crew.confirmed) > before)
    for reading in crew.unconfirmed:
        crew.enter(reading)
    production.let_time_pass()
    crew.check()
