"""The review of a set-up and of a file, as a whole."""

import pytest

from campaigns.jobs import invalidation
from campaigns.set_ups import reviewing
from tests.campaigns.set_ups.samples import imported, now, total_station, typed
from tests.support import public

pytestmark = pytest.mark.slow


def step(person, route, action, status=200, **more):
    invalidation.wait_until_idle(60)
    return person.post(f"{route}/review/", {"action": action, "comment": "Fog", **more}, status)


def test_a_set_up_goes_through_the_review_as_one(office):
    route = f"set-ups/{typed(office)['id']}"
    step(office.observer, route, "approve", 403)
    for person, action, state in (
        (office.observer, "submit", "submitted"),
        (office.reviewer, "return", "returned"),
        (office.observer, "submit", "submitted"),
        (office.reviewer, "approve", "approved"),
        (office.reviewer, "reopen", "draft"),
        (office.observer, "exclude", "excluded"),
        (office.observer, "include", "draft"),
    ):
        assert step(person, route, action)["counts"][state] == 9
    assert "say why" in str(step(office.observer, route, "exclude", 400, comment=" "))


def test_a_shot_that_was_excluded_by_itself_stays_so(office):
    found = imported(office)["S"]
    blunder = found["protocols"]["edm-observations"][0]
    office.observer.post(f"edm-observations/{blunder}/exclude/", {"comment": "Car"})
    for route in (f"set-ups/{found['id']}", f"imports/{office.imported['id']}"):
        step(office.observer, route, "exclude")
        assert step(office.observer, route, "include")["counts"]["excluded"] == 1


def test_only_the_results_that_were_seen_are_approved(office):
    found = typed(office)
    office.calibrate(total_station(office), "2025-01-01", zero_point_mm=1)
    route = f"set-ups/{found['id']}"
    assert (
        "results have" in step(office.reviewer, route, "approve", 409, seen=found["seen"])["detail"]
    )
    step(office.reviewer, route, "approve", seen=now(office, found)["seen"])
    office.calibrate(total_station(office), "2025-02-01", zero_point_mm=2)
    assert now(office, found)["counts"]["outdated"] == 8
    assert step(office.reviewer, route, "adopt")["counts"]["outdated"] == 0


def test_a_set_up_that_refuses_stays_whole_and_holds_up_no_other(office):
    found = imported(office)
    line = office.viewer.get(f"edm-observations/{found['T']['protocols']['edm-observations'][0]}/")
    office.observer.edit("edm-observations", line, displayed_distance=None)
    invalidation.wait_until_idle(60)
    url = f"{office.url}imports/{office.imported['id']}/"
    form = office.reviewer.form(url) | {"action": "approve"}
    text = office.reviewer.browser.post(f"{url}review/", form, follow=True).text
    assert "Approved: 1 of 2 set-ups" in text
    assert "Set-up at T, 2025-06-01</a>. The reading is missing" in text
    assert (
        now(office, found["S"])["counts"]["approved"],
        now(office, found["T"])["counts"]["draft"],
    ) == (3, 3)


def test_nobody_approves_their_own_file_where_the_review_is_independent(office):
    office.manager.edit("campaigns", office.campaign, independent_review=True)
    office.observer = office.reviewer
    imported(office)
    outcome = step(office.reviewer, f"imports/{office.imported['id']}", "approve")
    assert (len(outcome["refused"]), outcome["counts"]["draft"]) == (2, 6)


def test_a_long_file_is_reviewed_in_portions(office, monkeypatch):
    imported(office)
    monkeypatch.setattr(reviewing, "LONGEST_S", -1)
    route = f"imports/{office.imported['id']}"
    assert [step(office.reviewer, route, "approve")["left"] for _ in range(2)] == [1, 0]
    assert office.viewer.get(f"{route}/standing/")["counts"]["approved"] == 6


def test_a_real_file_of_1400_shots_has_few_warnings_and_is_approved(office):
    data = {"accuracy_arcsec": 0.5, "sigma_a_mm": 0.6, "sigma_b_ppm": 1}
    office.instrument("total_station", "ts16", specification=data)
    file = public("instruments/gsi/network.GSI").read_bytes()
    office.upload("", file, name="network.GSI", instrument="ts16", date="2025-06-01")
    assert office.viewer.get("edm-observations/", open_warnings="true", page_size=1)["count"] <= 70
    while (outcome := step(office.reviewer, f"imports/{office.imported['id']}", "approve"))["left"]:
        assert outcome["done"]
    assert (outcome["refused"], outcome["counts"]["approved"]) == ({}, 1422)
