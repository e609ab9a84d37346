"""Workers that die, linger or get a task twice, and edits that meet them at work."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
from celery import Celery

from campaigns.jobs.broker import TASK
from tests.faults.crew import Crew
from tests.support import until


def evaluated_but_not_stored(crew):
    """Stop workers where they have read and reduced everything, and locked nothing yet."""
    row = f"campaigns_campaign WHERE id = '{crew.campaign}'"
    return crew.site.locked(f"SELECT FROM {row} FOR NO KEY UPDATE")


def attempts(site, job):
    return site.sql(f"SELECT attempts FROM campaigns_job WHERE id = {job}")[0][0]


def versions_reduced(site, stored):
    rows = f"campaigns_reduction WHERE result_id = '{stored['id']}' ORDER BY created_at"
    return [version for (version,) in site.sql(f"SELECT protocol_version FROM {rows}")]


def test_a_worker_killed_in_mid_task(production):
    crew = Crew(production)
    with production.storing_held():
        stored = crew.enter()
        (name,) = production.blocked(1)
        assert production.workers[name].stop(signal.SIGKILL) == -signal.SIGKILL
    job = crew.job_of(stored)
    later = crew.enter()
    until(lambda: crew.status(later) == "current")
    assert (crew.status(stored), production.unfinished()) == ("pending", [("reduce", "running")])
    production.let_time_pass()
    crew.check()
    assert attempts(production, job) == 2


def test_a_worker_that_was_given_up_comes_back(production):
    crew = Crew(production)
    with evaluated_but_not_stored(crew):
        stored = crew.enter()
        production.blocked(1)
        production.let_time_pass()
        assert sorted(production.blocked(2)) == sorted(production.workers)
    crew.check()
    assert versions_reduced(production, stored) == [1]


def test_a_task_delivered_twice(production, broker):
    crew, witness = Crew(production), Crew(production)

    def deliver_again():
        with Celery(broker=broker.url, set_as_current=False, fixups=[]) as app:
            app.send_task(TASK, [job], queue="interactive")
        # The queue keeps its order, so a worker has had that message once this has its result.
        behind = witness.enter()
        until(lambda: witness.status(behind) == "current")

    with evaluated_but_not_stored(crew):
        stored = crew.enter()
        production.blocked(1)
        job = crew.job_of(stored)
        deliver_again()
    crew.check()
    deliver_again()
    crew.check()
    assert (attempts(production, job), versions_reduced(production, stored)) == (1, [1])


@pytest.mark.parametrize(("edited", "versions"), [("reading", [2]), ("station", [1, 1])])
def test_an_edit_overtakes_its_reduction(production, edited, versions):
    crew = Crew(production)
    with evaluated_but_not_stored(crew):
        stored = crew.enter()
        production.blocked(1)
        if edited == "reading":
            crew.edit(stored)
        else:
            crew.raise_station()
    crew.check()
    assert versions_reduced(production, stored) == versions


def test_an_edit_arrives_while_its_reduction_is_being_stored(production):
    crew = Crew(production)
    with ThreadPoolExecutor(1) as pool:
        with production.storing_held():
            stored = crew.enter()
            production.blocked(1)
            edit = pool.submit(crew.edit, stored)
            production.blocked(2)
        edit.result()
    crew.check()
    assert versions_reduced(production, stored) == [1, 2]
