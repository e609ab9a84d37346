"""Undoing an import, and reading its file again."""

import pytest

from campaigns.jobs import invalidation
from tests.campaigns.archive import archiving
from tests.campaigns.cleanup.acts import act, codes, listed, other_campaign, take_back
from tests.campaigns.networks import days
from tests.campaigns.networks.samples import points
from tests.campaigns.office import distance
from tests.campaigns.set_ups import samples as set_ups

LINES = "edm-observations"
SHEET = """from_station,to_station,date,instrument,displayed_distance_m,ppm_applied
A,B,03/04/2025,ts1,1000.25,yes
A,N,03/04/2025,ts1,500.5,yes
"""


def send(office, date_order="day"):
    return office.upload("", SHEET, date_order=date_order, unknown_stations="add")


def undo(office, upload=None, status=200, **more):
    invalidation.wait_until_idle(60)
    return office.observer.post(f"imports/{(upload or office.imported)['id']}/undo/", more, status)


def state(office, upload):
    invalidation.wait_until_idle(60)
    return office.viewer.get(f"imports/{upload['id']}/")


def read_again(office, upload, **answers):
    again = state(office, office.observer.post(f"imports/{upload['id']}/read-again/", status=202))
    office.observer.post(f"imports/{again['id']}/store/", {"answers": answers}, 202)
    return state(office, again)


def dates(office):
    return [line["date"] for line in listed(office, LINES)]


def test_an_import_is_undone_and_redone(office):
    send(office)
    before = listed(office, LINES)
    done = undo(office)
    assert done["counts"] == {"removed": {LINES: 2, "stations": 1}}
    assert (listed(office, LINES), codes(office)) == ([], ["A", "B"])
    assert state(office, office.imported)["state"] == "undone"
    take_back(office, done)
    assert listed(office, LINES) == before
    assert state(office, office.imported)["state"] == "stored"


def test_an_undone_file_is_imported_again_and_never_counts_twice(office):
    send(office)
    done = undo(office)
    assert send(office, "month")["new"] == {LINES: 2, "stations": 1}
    office.observer.browser.post(f"/api/v1/bin/{done['entry']}/take-back/")
    assert (dates(office), codes(office)) == (["2025-03-04"] * 2, ["A", "B", "N"])


def test_a_new_reading_replaces_the_first_and_the_first_comes_back(office):
    send(office)
    first = office.imported
    second = read_again(office, first, date_order="month")
    assert (second["state"], state(office, first)["state"]) == ("stored", "undone")
    assert "edited since" not in str(second["report"])
    assert (dates(office), codes(office)) == (["2025-03-04"] * 2, ["A", "B", "N"])
    take_back(office, {"entry": listed(office, "bin")[0]["id"]})
    assert (dates(office), codes(office)) == (["2025-04-03"] * 2, ["A", "B", "N"])
    assert [state(office, upload)["state"] for upload in (first, second)] == ["stored", "undone"]


def test_the_first_reading_stays_if_the_new_one_is_refused(office):
    send(office)
    before = listed(office, LINES)
    refused = read_again(office, office.imported, date_order="month", **{"station:N": "A"})
    assert refused["state"] == "checked"
    assert listed(office, LINES) == before
    assert state(office, office.imported)["state"] == "stored"


def test_what_is_approved_is_named_and_stays(office):
    send(office)
    (line,) = listed(office, LINES, station=office.b["id"])
    office.observer.edit(LINES, line, instrument_height_from=0, instrument_height_to=0)
    line = office.approve(line)
    refused = read_again(office, office.imported, date_order="month")
    assert "cannot be replaced" in refused["report"]["error"]
    assert [left["ids"] for left in undo(office)["left"]] == [[line["id"]]]
    assert list(map(distance, listed(office, LINES))) == [distance(line)]


def test_undoing_a_list_puts_the_coordinates_back(office):
    office.upload("stations", "code,east_m,north_m\nB,601,801\nC,5,5\n", replace="yes")
    assert listed(office, "stations", code="B")[0]["east_m"] == 601
    assert undo(office)["counts"] == {"removed": {"stations": 1}, "changed": {"stations": 1}}
    assert [(s["code"], s["east_m"]) for s in listed(office, "stations")] == [("A", 0), ("B", 600)]


def test_an_instruments_file_is_read_again_under_another_date(office):
    set_ups.imported(office)
    assert read_again(office, office.imported, date="2025-07-01")["state"] == "stored"
    assert [found["date"] for found in listed(office, "set-ups")] == ["2025-07-01"] * 2


def test_a_network_follows_the_undoing_and_an_approved_one_forbids_it(office, tmp_path):
    days.simulated(office, tmp_path)
    control, job = listed(office, "imports")
    network = days.proposed(office)
    done = undo(office, job)
    assert listed(office, "set-ups") == []
    assert office.reduced(network, "networks")["result"]["status"] == "incomplete"
    take_back(office, done)
    assert points(office.reduced(network, "networks")) == points(network)
    read_again(office, job, date="2025-05-15")
    again = points(office.reduced(network, "networks"))
    for code, point in points(network).items():
        assert again[code]["east_m"] == pytest.approx(point["east_m"], abs=1e-6)
    job = listed(office, "imports")[0]
    office.reviewer.post(f"imports/{job['id']}/review/", {"action": "approve"})
    office.approve(network, "networks")
    assert "Approved results depend on it" in undo(office, control, 409)["detail"]


def test_an_archive_carries_the_bin_and_all_of_it_comes_back_there(office):
    there, double = other_campaign(office), office.station("b")
    old = office.instrument("barometer", "old")
    lines = [office.measure(time=f"1{hour}:00") for hour in range(2)]
    lines.append(office.measure(weather_from={"pressure": 960, "dry": 20, "barometer": old["id"]}))
    lines.append(office.measure(to_station=double["id"]))
    send(office)
    before = listed(office, LINES)
    acts = [
        act(office, LINES, "change", lines[0], values={"date": "2025-01-01"}),
        act(office, LINES, "move", lines[1], to=there),
        act(office, LINES, "remove", lines[2]),
        office.observer.post(f"stations/{double['id']}/merge/", {"into": office.b["id"]}),
        undo(office),
    ]
    office.manager.post("instruments/remove/", {"ids": [old["id"]]})
    office.manager.post(f"campaigns/{office.id}/close/")
    left, entries = listed(office, LINES), listed(office, "bin")
    archives = [archiving.download(office.manager, pk) for pk in (office.id, there)]

    office.manager = office.observer = chief = archiving.fresh_installation()
    for archive in archives:
        archiving.send(chief, archive)
    assert archiving.contents(archiving.download(chief, there)) == archiving.contents(archives[1])
    assert [line["result"] for line in listed(office, LINES)] == [line["result"] for line in left]
    assert [entry["title"] for entry in listed(office, "bin")] == [e["title"] for e in entries]
    assert chief.get(f"campaigns/{office.id}/")["state"] == "closed"
    chief.post(f"campaigns/{office.id}/reopen/")
    for outcome in acts:
        take_back(office, outcome)
    after = listed(office, LINES)
    assert [line["result"]["values"] for line in after] == [b["result"]["values"] for b in before]
    assert listed(office, LINES, there) == []


def test_a_moved_row_is_not_doubled_in_silence(office):
    there = other_campaign(office)
    send(office)
    done = act(office, LINES, "move", *listed(office, LINES), to=there)
    second = read_again(office, office.imported, date_order="month")
    assert "removed or moved 2 EDM observations" in " ".join(second["report"]["notices"])
    assert "imported again" in take_back(office, done, 409)["detail"]
    assert len(listed(office, LINES, there)) == 2
    notes = act(office, LINES, "move", *listed(office, LINES), to=there, preview=True)["notes"]
    assert "has imported the same file" in notes[0]


def test_a_reading_that_a_later_file_has_corrected_waits_for_that_to_be_undone(office):
    log = "station,date,time,dry_c\nA,2025-06-01,10:00,{}\nA,2025-06-01,11:00,22\n"
    office.upload("", log.format(12))
    first = office.imported
    office.upload("", log.format(21), name="corrected.csv", corrected_rows="replace")
    assert "corrected.csv has corrected it" in undo(office, first)["left"][0]["reason"]
    assert [reading["dry"] for reading in listed(office, "met-readings")] == [21]
    undo(office)
    undo(office, first)
    assert listed(office, "met-readings") == []
