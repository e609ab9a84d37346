"""From the moment a change is confirmed, nothing that depends on it is current."""

from contextlib import contextmanager

import pytest
from django.db import connection

from campaigns import jobs, tasks
from campaigns.jobs import invalidation
from campaigns.models import Job, Result
from tests.campaigns.networks.samples import adjusted, values
from tests.campaigns.office import distance, warnings

NO_NEW_JOBS = {
    "sqlite": (
        "CREATE TRIGGER no_room BEFORE INSERT ON campaigns_job "
        "BEGIN SELECT RAISE(ABORT, 'no room'); END",
        "DROP TRIGGER no_room",
    ),
    "postgresql": (
        "ALTER TABLE campaigns_job ADD CONSTRAINT no_room CHECK (false) NOT VALID",
        "ALTER TABLE campaigns_job DROP CONSTRAINT no_room",
    ),
}


def result(office, protocol, route="edm-observations"):
    return office.viewer.get(f"{route}/{protocol['id']}/")["result"]


def listed(office, route, status):
    return [row["id"] for row in office.viewer.get(f"{route}/?status={status}")["results"]]


def work_off(method):
    for job in Job.objects.filter(method=method, state="queued"):
        tasks.work(job.pk)


@contextmanager
def disk_full():
    """A change can still be noted, but there is no room to queue what depends on it."""

    start, end = NO_NEW_JOBS[connection.vendor]
    with connection.cursor() as cursor:
        cursor.execute(start)
        try:
            yield
        finally:
            cursor.execute(end)


def test_a_change_that_cannot_be_settled_leaves_nothing_current_or_approvable(office):
    other = office.instrument("edm", "ts2", specification=office.meter["specification"])
    approved, submitted = office.approve(office.measure()), office.measure(time="10:01")
    spared = office.measure(instrument=other["id"])
    office.observer.post(f"edm-observations/{submitted['id']}/submit/")
    network = adjusted(office)

    with disk_full():
        office.calibrate(office.meter, "2020-01-01", zero_point_mm=50)
        found = [result(office, protocol) for protocol in (approved, submitted, spared)]
        assert [one["status"] for one in found] == ["outdated", "pending", "current"]
        assert found[1]["values"] is None
        assert result(office, network, "networks")["status"] == "pending"
        assert listed(office, "edm-observations", "current") == [spared["id"]]
        assert listed(office, "networks", "pending") == [network["id"]]
        counts = office.viewer.get(f"campaigns/{office.id}/counts/")["edm-observations"]
        assert [counts[status] for status in ("current", "pending", "outdated")] == [1, 1, 1]
        assert office.viewer.get(f"reductions/{submitted['result']['reduction']}/")["outdated"]
        assert "being reduced" in office.viewer.page(f"{office.url}edm-observations/").text
        (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
        assert side["not_current"] == 2
        refusal = office.reviewer.post(f"edm-observations/{submitted['id']}/approve/", status=409)
        assert "not ready" in refusal["detail"]

    assert distance(office.reduced(submitted)) - distance(submitted) == pytest.approx(
        0.05, abs=1e-4
    )
    assert result(office, network, "networks")["status"] == "current"


def test_a_network_is_pending_until_a_new_observation_has_reached_it(office, request):
    office.measure()
    network = adjusted(office)
    request.getfixturevalue("held")
    office.observer.create("edm-observations", **office.line(instrument_height_from=0.001))
    assert result(office, network, "networks")["status"] == "pending"
    work_off("edm-observations")
    assert result(office, network, "networks")["status"] == "pending"
    work_off("networks")
    now = result(office, network, "networks")
    assert (now["status"], now["values"]["observation_count"]) == ("current", 2)


def test_a_network_adjusted_before_its_observations_are_reduced_stays_pending(office, request):
    office.measure()
    request.getfixturevalue("held")
    office.observer.create("edm-observations", **office.line(time="11:00"))
    network = office.observer.create("networks", campaign=office.id, label="Net", takes="all")
    work_off("networks")
    assert result(office, network, "networks")["status"] == "pending"


def test_a_network_is_pending_from_the_moment_an_import_is_stored(office, request):
    office.measure()
    network = adjusted(office)
    request.getfixturevalue("held").setattr(
        invalidation, "wait_until_idle", lambda seconds: work_off("")
    )
    office.upload(
        "edm-observations",
        "from_station,to_station,instrument,date,time,displayed_distance_m,"
        "pressure_from_hpa,dry_from_c\nA,B,ts1,2025-06-02,10:00,1000.252,960,20\n",
    )
    assert result(office, network, "networks")["status"] == "pending"


def test_another_campaign_s_work_leaves_a_network_current(office, request):
    office.measure()
    network = adjusted(office)
    elsewhere = office.manager.create("campaigns", name="Hills", latitude_deg=47)["id"]
    a, b = (office.manager.create("stations", campaign=elsewhere, code=code) for code in "AB")
    request.getfixturevalue("held")
    line = office.line(campaign=elsewhere, from_station=a["id"], to_station=b["id"])
    office.manager.create("edm-observations", **line)
    assert result(office, network, "networks")["status"] == "current"


def test_a_network_leaves_out_a_result_that_a_program_error_has_left_behind(office, request):
    office.measure(time="09:00")
    corrected = office.measure(displayed_distance=1000.35)
    network = adjusted(office, weights="stated")
    held = request.getfixturevalue("held")
    office.observer.edit("edm-observations", corrected, displayed_distance=1000.25)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(tasks.HANDLERS, "reduce", lambda job: 1 / 0)
        work_off("edm-observations")
    work_off("networks")
    network = office.reduced(network, "networks")
    assert Result.objects.get(pk=corrected["id"]).status == "errored"
    assert values(network)["observation_count"] == 1
    assert "is left out" in warnings(network)

    held.undo()
    jobs.resume(alone=False)
    jobs.sweep()
    assert values(office.reduced(network, "networks"))["observation_count"] == 2


def test_what_depends_on_an_outdated_result_is_neither_current_nor_approvable(office):
    lines = [office.approve(office.measure(time=time)) for time in ("10:00", "10:01")]
    approved, submitted = office.approve(adjusted(office), "networks"), adjusted(office)
    office.observer.post(f"networks/{submitted['id']}/submit/")
    slip = office.calibrate(office.meter, "2020-01-01", zero_point_mm=50)
    assert office.reduced(approved, "networks")["result"]["status"] == "outdated"
    for step in (f"{submitted['id']}/approve", f"{approved['id']}/adopt"):
        assert "adopt its new" in office.reviewer.post(f"networks/{step}/", status=409)["detail"]

    slip = office.manager.edit("calibrations", slip, withdrawn=True)
    assert office.reduced(approved, "networks")["result"]["status"] == "current"

    office.manager.edit("calibrations", slip, withdrawn=False)
    for line in map(office.reduced, lines):
        office.reviewer.post(f"edm-observations/{line['id']}/adopt/")
    office.reduced(approved, "networks")
    adopted = office.reviewer.post(f"networks/{approved['id']}/adopt/")
    assert values(adopted)["observations"][0]["observed"] - distance(lines[0]) == pytest.approx(
        0.05, abs=1e-4
    )
