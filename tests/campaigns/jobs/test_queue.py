import datetime as dt

import pytest
from django.db import InterfaceError, transaction
from django.utils import timezone
from kombu.exceptions import OperationalError

from campaigns import jobs, registry, tasks
from campaigns.jobs import broker, invalidation, leases, queue
from campaigns.models import Job, Reduction, Status
from campaigns.results.store import reduce_batch
from tests.campaigns.office import distance
from tests.support import until

LONG_AGO = timezone.now() - dt.timedelta(hours=1)


def enter(office, **changes):
    return office.observer.create("edm-observations", **office.line(**changes))


def test_a_task_delivered_twice_writes_once(office, held):
    enter(office)
    pk = Job.objects.get().pk
    tasks.work(pk)
    tasks.work(pk)
    assert (Reduction.objects.count(), Job.objects.get().attempts) == (1, 1)


def test_a_late_job_cannot_overwrite_a_newer_result(office, held):
    protocol = enter(office)
    late = jobs.claim(Job.objects.get().pk)
    office.observer.edit("edm-observations", protocol, displayed_distance=1001)
    tasks.work(Job.objects.first().pk)
    reduce_batch(late)
    assert [reduction.protocol_version for reduction in Reduction.objects.all()] == [2]


def test_the_sweep_takes_over_from_a_dead_worker(office, held):
    protocol = enter(office)
    dead = jobs.claim(Job.objects.get().pk)
    held.undo()
    Job.objects.update(started_at=LONG_AGO)
    assert distance(office.reduced(protocol)) == pytest.approx(1000, abs=0.01)
    with pytest.raises(jobs.Superseded):
        reduce_batch(dead)


def test_the_sweep_sends_again_what_the_broker_lost(office, held):
    protocol = enter(office)
    held.undo()
    Job.objects.update(sent_at=LONG_AGO)
    assert office.reduced(protocol)["result"]["status"] == "current"


def test_a_bug_in_settling_does_not_stop_the_sweep(office, held):
    protocol = enter(office)
    held.undo()
    held.setattr(invalidation, "settle", lambda: 1 / 0)
    Job.objects.update(sent_at=LONG_AGO)
    until(lambda: Reduction.objects.filter(result=protocol["id"]).exists(), 20)
    held.undo()


def test_entry_works_while_the_broker_is_down(office, monkeypatch):
    def refuse(*args, **options):
        raise OperationalError("down")

    with monkeypatch.context() as patch:
        patch.setattr("celery.Celery.send_task", refuse)
        protocol = enter(office)
    assert office.reduced(protocol)["result"]["status"] == "current"


def test_a_stored_reading_is_confirmed_though_its_job_cannot_be_sent(office, held):
    def fail(job):
        raise InterfaceError("The connection was lost after the commit.")

    held.setattr(queue, "send", fail)
    assert enter(office)["result"]["status"] == "pending"


def test_a_job_given_back_at_once_does_not_count_as_sent(office, request):
    send, held = jobs.send, request.getfixturevalue("held")
    enter(office)
    held.setattr(broker, "publish", lambda pk, queue: jobs.give_back(jobs.claim(pk)) or True)
    # The transaction keeps the sweep from sending it first.
    with transaction.atomic():
        assert send(Job.objects.get())
        assert (Job.objects.get().state, Job.objects.get().sent_at) == ("queued", None)


def test_a_long_job_of_any_kind_keeps_its_lease(office, held):
    def outlast(job):
        until(lambda: Job.objects.get().started_at > job.started_at, 10)
        with transaction.atomic():
            jobs.finish(job)

    enter(office)
    Job.objects.update(kind=Job.Kind.TRIAL)
    held.setitem(tasks.HANDLERS, Job.Kind.TRIAL, outlast)
    held.setattr(leases, "RENEW_SECONDS", 0.01)
    tasks.work(Job.objects.get().pk)
    assert Job.objects.get().state == "done"


def test_a_bug_holds_up_only_the_protocol_that_meets_it(office, held):
    method = registry.methods["edm-observations"]
    evaluate = method.evaluate

    def buggy(protocols, catalogue):
        if any(protocol.label == "2" for protocol in protocols):
            raise ZeroDivisionError
        return evaluate(protocols, catalogue)

    office.observer.post(
        "edm-observations/bulk/", [office.line(label=str(n)) for n in range(5)], 201
    )
    held.setitem(vars(method), "evaluate", buggy)
    while job := Job.objects.filter(state="queued").first():
        tasks.work(job.pk)
    found = office.viewer.get("edm-observations/")["results"]
    assert {p["label"]: p["result"]["status"] for p in found} == dict.fromkeys(
        "0134", "current"
    ) | {"2": "errored"}

    held.undo()
    jobs.resume(alone=False)
    assert {office.reduced(p)["result"]["status"] for p in found} == {"current"}


def test_bulk_work_has_its_own_queue_and_ends_with_the_repeats(office):
    lines = [office.line() for _ in range(jobs.INTERACTIVE_LIMIT)]
    *_, stray = office.observer.post(
        "edm-observations/bulk/", [*lines, office.line(displayed_distance=1001)], 201
    )
    assert [w["code"] for w in office.reduced(stray)["result"]["warnings"]] == ["distance_repeats"]
    assert set(Job.objects.values_list("kind", "queue")) == {
        ("reduce", "bulk"),
        ("compare", "bulk"),
    }


def test_the_filters_and_the_results_agree_on_each_status(office, request):
    office.measure(), office.measure(displayed_distance=None)
    spire = office.station("C", height_m=470)
    office.approve(office.measure(to_station=spire["id"]))
    office.reduced(office.measure())
    office.manager.edit("stations", spire, height_m=471)
    office.measure()
    request.getfixturevalue("held")
    enter(office)
    Job.objects.filter(state="queued").update(state="errored")
    enter(office)
    for status in Status.values:
        found = office.viewer.call("get", "edm-observations/", {"status": status})["results"]
        assert {protocol["result"]["status"] for protocol in found} == {status}
    counts = office.viewer.get(f"campaigns/{office.id}/counts/")["edm-observations"]
    assert sum(counts[status] for status in Status.values) == 7


@pytest.mark.parametrize(("error", "later"), [(InterfaceError, "current"), (KeyError, "errored")])
def test_a_job_is_tried_again_after_an_outage_and_not_after_a_bug(office, held, error, later):
    def fail(job):
        raise error("no space left")

    protocol = enter(office)
    held.setitem(tasks.HANDLERS, "reduce", fail)
    Job.objects.update(attempts=jobs.MOST_ATTEMPTS - 1)
    tasks.work(Job.objects.get(state="queued").pk)
    held.undo()
    jobs.sweep()
    assert office.reduced(protocol)["result"]["status"] == "errored"
    Job.objects.update(finished_at=LONG_AGO)
    jobs.sweep()
    assert office.reduced(protocol)["result"]["status"] == later
