"""Readings that were entered in the wrong campaign."""

import pytest

from tests.campaigns.cleanup.acts import act, codes, listed, other_campaign, reasons, take_back
from tests.campaigns.office import distance
from tests.campaigns.offline.test_photos import add, picture
from tests.campaigns.set_ups import samples as set_ups

LINES = "edm-observations"


def test_a_protocol_moves_with_its_history_weather_and_photo_and_moves_back(office):
    there, line = other_campaign(office), office.measure(displayed_distance=1000.52)
    line = office.reduced(office.observer.edit(LINES, line, displayed_distance=1000.25))
    add(office.observer, line, picture(), 201)
    assert (
        "gets a copy: A, B" in act(office, LINES, "move", line, to=there, preview=True)["notes"][0]
    )
    assert codes(office, there) == []

    done = act(office, LINES, "move", line, to=there)
    (moved,) = listed(office, LINES, there)
    assert listed(office, LINES) == listed(office, "met-readings") == []
    assert office.viewer.get(f"bin/{done['entry']}/")["successors"][line["id"]] == moved["id"]
    assert (distance(moved), moved["created_at"]) == (distance(line), line["created_at"])
    assert len(listed(office, "photos", there)) == 1
    history = office.manager.get(f"{LINES}/{moved['id']}/history/")
    assert history[0]["reason"] == "Moved from the campaign “Valley”"
    assert history[0]["changes"] == []
    changes = [change for entry in history for change in entry["changes"]]
    assert {"field": "displayed_distance", "old": 1000.52, "new": 1000.25} in changes

    take_back(office, done)
    assert listed(office, LINES, there) == codes(office, there) == []
    assert office.reduced(line) == line
    assert reasons(office, LINES, line)[0].startswith("Taken back")
    (back,) = (entry for entry in listed(office, "bin", there) if entry["act"] == "move")
    take_back(office, {"entry": back["id"]})
    assert (listed(office, LINES), listed(office, LINES, there)) == ([], [moved])


def test_a_move_says_where_the_other_campaign_differs(office):
    there, line = other_campaign(office), office.measure()
    office.manager.create("stations", campaign=there, code="B", east_m=1, north_m=1, height_m=600)
    notes = " ".join(act(office, LINES, "move", line, to=there, preview=True)["notes"])
    assert "other coordinates there: B" in notes
    assert "get another result there" in notes


@pytest.mark.parametrize("edit", [{"displayed_distance": 1000.26}, {"weather_from": {"dry": 21}}])
def test_a_move_is_not_taken_back_over_a_later_edit(office, edit):
    there = other_campaign(office)
    done = act(office, LINES, "move", office.measure(), to=there)
    office.observer.edit(LINES, listed(office, LINES, there)[0], **edit)
    assert "has been edited there" in take_back(office, done, 409)["detail"]
    (edited,) = listed(office, LINES, there)
    act(office, LINES, "move", edited, to=office.id)
    assert list(map(distance, listed(office, LINES))) == [distance(edited)]
    take_back(office, done, 409)
    assert len(listed(office, LINES)) == 1


def test_a_move_takes_the_role_in_both_campaigns(office):
    line, foreign = office.measure(), office.stranger.create("campaigns", name="X", latitude_deg=1)
    act(office, LINES, "move", line, to=foreign["id"], status=400)
    office.manager.post(f"campaigns/{(there := other_campaign(office))}/close/")
    act(office, LINES, "move", line, to=there, status=403)


def test_a_file_moves_with_its_set_ups_and_is_not_stored_twice_there(office):
    there, found = other_campaign(office), set_ups.imported(office)
    file = office.observer.page(f"/api/v1/imports/{office.imported['id']}/file/").getvalue()
    office.observer.post(f"imports/{office.imported['id']}/move/", {"to": there})
    assert listed(office, "set-ups") == []
    assert {one["station_code"] for one in listed(office, "set-ups", there)} == set(found)
    assert [upload["name"] for upload in listed(office, "imports", there)] == ["job.gsi"]
    office.id = there
    assert office.upload("", file, instrument="ts16", date="2025-06-01")["new"] == {}


def test_a_move_is_not_taken_back_while_its_record_is_in_the_other_bin(office):
    there = other_campaign(office)
    done = act(office, LINES, "move", office.measure(), to=there)
    removal = act(office, LINES, "remove", *listed(office, LINES, there))
    assert "First take back there" in take_back(office, done, 409)["detail"]
    take_back(office, removal)
    take_back(office, done)
    assert (len(listed(office, LINES)), listed(office, LINES, there)) == (1, [])
