"""The bin: what is in it counts nowhere, and comes back as it was."""

import uuid

import pytest

from tests.campaigns.cleanup.acts import act, codes, listed, logged, reasons, take_back
from tests.campaigns.office import distance, warnings
from tests.campaigns.set_ups import samples as set_ups

LINES = "edm-observations"


def test_a_removed_draft_counts_nowhere_and_comes_back_as_it_was(office):
    good, slip = office.measure(), office.measure(label="Slipped", displayed_distance=1000.35)
    assert "repeat" in warnings(office.reduced(good))
    preview = act(office, LINES, "remove", slip, preview=True)
    assert (preview["entry"], preview["counts"]) == (None, {"removed": {LINES: 1}})
    assert len(listed(office, LINES)) == 2

    done = act(office, LINES, "remove", slip, comment="A test shot")
    assert [line["id"] for line in listed(office, LINES)] == [good["id"]]
    assert warnings(office.reduced(good)) == ""
    assert len(listed(office, "met-readings")) == 1
    assert {r["protocol"] for r in listed(office, "reductions")} == {good["id"]}
    (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
    assert (side["count"], side["mean_m"]) == (1, pytest.approx(distance(good), abs=1e-9))
    counts = office.viewer.get(f"campaigns/{office.id}/counts/")[LINES]
    assert (counts["draft"], counts["excluded"], counts["open_warnings"]) == (1, 0, 0)
    for url in (f"{office.url}{LINES}/download.csv", f"{office.url}report/", office.url):
        assert b"Slipped" not in office.viewer.page(url).getvalue()
    shown = office.viewer.page(f"{office.url}{LINES}/{slip['id']}/").text
    assert all(text in shown for text in ("in the bin", "1000.35", "Removed: A test shot"))
    (held,) = office.viewer.get(f"bin/{done['entry']}/records/")["results"]
    assert {"field": "displayed_distance", "old": None, "new": 1000.35} in held["history"][-1][
        "changes"
    ]

    take_back(office, done)
    assert office.reduced(slip) == slip
    assert reasons(office, LINES, slip)[:2] == ["Restored", "Removed: A test shot"]
    assert "already" in take_back(office, done, 409)["detail"]


def test_what_is_approved_or_in_use_stays_and_the_rest_goes(office):
    approved, draft = office.approve(office.measure()), office.measure(time="11:00")
    done = act(office, LINES, "remove", approved, draft)
    assert done["counts"] == {"removed": {LINES: 1}}
    assert [(left["ids"], left["reason"][:14]) for left in done["left"]] == [
        ([approved["id"]], "It is approved")
    ]
    spare = office.station("C")
    (left,) = act(office, "stations", "remove", office.a, spare)["left"]
    assert [cause["id"] for cause in left["causes"]] == [approved["id"]]
    assert codes(office) == ["A", "B"]
    assert spare["id"] not in office.observer.page(f"{office.url}{LINES}/new/").text
    refusal = office.observer.post(f"{LINES}/", office.line(to_station=spare["id"]), 400)
    assert "is in the bin" in refusal["to_station"][0]


def test_results_follow_a_removed_log_entry_unless_they_are_approved(office):
    logged(office, "09:50")
    logged(office, "10:10")
    right = office.measure(weather_from=None)
    wrong = logged(office, "10:00", 930)
    assert distance(office.reduced(right)) - distance(right) > 0.005
    done = act(office, "met-readings", "remove", wrong)
    assert distance(office.reduced(right)) == distance(right)
    take_back(office, done)
    assert distance(office.approve(right)) - distance(right) > 0.005
    detail = act(office, "met-readings", "remove", wrong, status=409)["detail"]
    assert "Approved results depend on it" in detail


def test_a_restored_protocol_brings_its_station_or_takes_its_namesake(office):
    line = office.measure()
    first = act(office, LINES, "remove", line)
    act(office, "stations", "remove", office.a, office.b)
    again = office.station("B", east_m=600, north_m=800, height_m=470)
    assert "given again" in take_back(office, first)["notes"][0]
    back = office.reduced(line)
    assert (back["from_station"], back["to_station"]) == (office.a["id"], again["id"])
    assert distance(back) == distance(line)


def test_single_records_of_a_removal_come_back(office):
    one, other = logged(office, "09:00"), logged(office, "09:10")
    done = act(office, "met-readings", "remove", one, other)
    take_back(office, done, only=[one["id"]])
    assert [reading["id"] for reading in listed(office, "met-readings")] == [one["id"]]
    assert listed(office, "bin", taken_back="true") == []
    take_back(office, done, 400, only=[one["id"]])
    take_back(office, done, only=[other["id"]])
    assert len(listed(office, "bin", taken_back="true")) == 1


def test_an_observer_does_not_remove_what_a_reviewer_has_excluded(office):
    line = office.measure()
    office.reviewer.post(f"{LINES}/{line['id']}/exclude/", {"comment": "Fog"})
    assert "only a reviewer" in act(office, LINES, "remove", line, status=409)["detail"]
    assert office.reviewer.post(f"{LINES}/remove/", {"ids": [line["id"]]})["entry"]


def test_an_act_that_is_sent_twice_is_done_once(office):
    line, pk = office.measure(), str(uuid.uuid4())
    act(office, LINES, "change", line, id=pk, values={"note": "first"})
    act(office, LINES, "change", line, id=pk, values={"note": "again"}, status=409)
    assert [entry["id"] for entry in listed(office, "bin")] == [pk]
    assert office.reduced(line)["note"] == "first"


def test_a_whole_set_up_goes_and_comes_back(office):
    found = set_ups.typed(office)
    before = set_ups.protocols(office, found)
    done = office.observer.post(f"set-ups/{found['id']}/remove/")
    assert listed(office, "set-ups") == []
    take_back(office, done)
    assert set_ups.protocols(office, found) == before
