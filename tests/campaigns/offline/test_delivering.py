from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import pytest
from django.db import connection

from campaigns.models import Member, Receipt
from tests.campaigns.cleanup.acts import act, take_back
from tests.campaigns.office import distance
from tests.campaigns.offline.typing import Typing

ROUTE = "edm-observations"


def line(office, person=None, **texts):
    ends = {"from_station": office.a["id"], "to_station": office.b["id"], "date": "2025-06-01"}
    air = {"weather_from.pressure": "960", "weather_from.dry": "20"}
    air["weather_from.humidity_percent"] = "50"
    read = {"instrument": office.meter["id"], "displayed_distance": "1000,25"}
    return Typing(office, ROUTE, person, **ends | air | read | texts)


def stored(office, typing):
    return office.viewer.get(f"{ROUTE}/{typing.id}/")


def test_the_last_state_wins_in_whatever_order_and_however_often_they_arrive(office):
    for order in permutations(range(3)):
        typing = line(office)
        parcels = [typing.parcel(displayed_distance=f"1000.{n}") for n in (1, 2, 3)]
        for place in [*order, *order]:
            typing.post(parcels[place])
        assert stored(office, typing)["displayed_distance"] == 1000.3
    assert office.viewer.get(f"{ROUTE}/")["count"] == 6


def test_states_that_arrive_at_the_same_moment_end_in_the_last(office):
    def post(parcel):
        try:
            return typing.post(parcel)
        finally:
            connection.close()

    for _ in range(3):
        typing = line(office)
        parcels = [typing.parcel(displayed_distance=f"1000.{n}") for n in (1, 2, 3)]
        with ThreadPoolExecutor(6) as pool:
            list(pool.map(post, parcels * 2))
        assert stored(office, typing)["displayed_distance"] == 1000.3


def test_a_repeat_is_confirmed_even_after_the_approval(office):
    typing = line(office)
    typing.post(parcel := typing.parcel("submit"))
    office.reviewer.post(f"{ROUTE}/{office.reduced({'id': typing.id})['id']}/approve/")
    assert typing.post(parcel)["outcome"] == "stored"
    assert typing.send(status=409, displayed_distance="1000.3")["stored"]["locked"]
    assert stored(office, typing)["state"] == "approved"


def test_a_lost_answer_does_not_hide_another_persons_edit(office):
    typing = line(office)
    typing.post(typing.parcel())
    office.reviewer.edit(ROUTE, stored(office, typing), displayed_distance=1000.26)
    answer = typing.send(status=409, note="windy")
    assert ["Displayed distance", "1000.26", "1000.25"] in answer["stored"]["differences"]
    assert stored(office, typing)["displayed_distance"] == 1000.26


def test_a_refusal_leaves_no_receipt_that_would_confirm_it_later(office):
    typing = line(office, **{"weather_from.humidity_percent": "500"})
    parcel = typing.parcel()
    for _ in range(2):
        assert "500 %" in typing.post(parcel, 400)["remarks"][0]["text"]
    assert not Receipt.objects.exists()


@pytest.mark.parametrize("name", ["slope_distance", "centrings.0.former_cell"])
def test_what_was_typed_into_a_field_of_an_older_version_is_not_dropped(office, name):
    answer = line(office, **{name: "1000,26"}).send(status=400)
    assert f"“1000,26” was typed as {name}" in answer["remarks"][0]["text"]


def test_a_protocol_with_gaps_is_stored_though_it_cannot_be_submitted(office):
    typing = line(office, displayed_distance="")
    assert "Could not submit" in typing.send("submit")["hindrances"][0]
    assert stored(office, typing)["state"] == "draft"


def test_a_check_gives_the_result_that_saving_gives_and_stores_nothing(office):
    typing = line(office)
    shown = typing.send("check")["remarks"][0]["text"]
    over_the_api = office.observer.post(f"{ROUTE}/check/", office.line(time=""))
    assert office.viewer.get(f"{ROUTE}/")["count"] == 0
    typing.send()
    reduced = distance(office.reduced({"id": typing.id}))
    assert over_the_api["values"]["ellipsoidal_distance_m"] == reduced
    assert f"{reduced:.3f}"[:-1] in shown.replace("\u202f", "")
    office.viewer.post(f"{ROUTE}/check/", office.line(), 403)


def test_nothing_is_stored_in_the_name_of_another_user_or_without_the_role(office):
    typing = line(office)
    assert typing.post(typing.parcel() | {"user": "reviewer"}, 403)["outcome"] == "signed-out"
    member = Member.objects.filter(user=office.observer.user)
    member.update(role="viewer")
    assert "role of observer" in typing.send(status=403)["remarks"][0]["text"]
    member.delete()
    assert typing.send(status=404)["outcome"] == "refused"
    assert office.viewer.get(f"{ROUTE}/")["count"] == 0


def test_whoever_typed_a_files_protocol_counts_as_its_author(office):
    office.manager.edit("campaigns", office.campaign, independent_review=True)
    typing = line(office)
    typing.post(typing.parcel("submit") | {"typist": "reviewer"})
    office.reduced({"id": typing.id})
    office.reviewer.post(f"{ROUTE}/{typing.id}/approve/", status=403)
    first = office.viewer.get(f"{ROUTE}/{typing.id}/history/")[-1]
    assert first["reason"] == "From the outbox file of reviewer"


@pytest.mark.parametrize(
    "damage", [{"texts": {"note": "a\x00b"}}, {"texts": []}, {"token": "1"}, {"version": 2**40}]
)
def test_a_damaged_parcel_is_refused_with_a_reason(office, damage):
    typing = line(office)
    assert typing.post(typing.parcel() | damage, 400)["remarks"]


def test_an_outbox_file_is_not_taken_for_a_table(office):
    report = office.upload("", '{"format":"feldbuch-outbox","version":1}', stored=False)
    assert "Load it under Outbox" in report["error"]


def test_an_entry_waits_while_its_record_is_in_the_bin_or_its_campaign_closed(office):
    (typing := line(office)).send()
    done = act(office, ROUTE, "remove", {"id": typing.id})
    refusal = typing.send(status=400, displayed_distance="1000.3")
    assert "is in the bin" in refusal["remarks"][0]["text"]
    take_back(office, done)
    office.manager.post(f"campaigns/{office.id}/close/")
    assert "is closed" in typing.send(status=403)["remarks"][0]["text"]
    office.manager.post(f"campaigns/{office.id}/reopen/")
    typing.send()
    assert stored(office, typing)["displayed_distance"] == 1000.3
