"""Correcting a set-up once, and taking it back."""

import pytest

from tests.campaigns.importing.test_surveys import stored
from tests.campaigns.set_ups.samples import document, imported, now, protocols, target, typed

pytestmark = pytest.mark.slow


def correct(office, found, status=200, **changes):
    answer = office.observer.post(f"set-ups/{found['id']}/correct/", changes, status)
    return now(office, answer) if status == 200 else answer


def take_back(office, found, status=200):
    return office.observer.post(f"set-ups/{found['id']}/take-back/", {}, status)


def test_everything_is_corrected_at_once_and_taken_back(office):
    found = typed(office, length_unit="ft")
    before = protocols(office, found)
    p, q = (target(found, code)["target"] for code in "PQ")
    other = office.instrument("total_station", "other", specification={"accuracy_arcsec": 2})
    new = correct(
        office,
        found,
        station="S2",
        date="2025-07-01",
        instrument=other["id"],
        instrument_height_m=1.55,
        centring_mm=0.1,
        targets=[{"target": p, "code": "Q", "target_height_m": 2}, {"target": q, "code": "P"}],
        comment="Wrong page",
    )
    assert new["protocols"] == found["protocols"]
    shown = [new[name] for name in ("station_code", "date", "instrument_height_m", "instruments")]
    assert shown == ["S2", "2025-07-01", 1.55, [other["id"]]]
    assert new["settings"]["centring_mm"] == 0.1
    swapped = target(new, "Q")
    assert swapped["target_height_m"] == pytest.approx(2)
    assert swapped["slope_distance_m"] == pytest.approx(30.48)
    assert swapped["zenith_gon"] == pytest.approx(99.0002)
    history = office.viewer.get(f"direction-sets/{found['id']}/history/")
    assert "Wrong page" in str(history)
    take_back(office, found)
    assert protocols(office, found) == before


def test_a_prism_constant_takes_the_place_of_that_on_board(office):
    found = imported(office)["S"]
    one = {"target": target(found, "Q")["target"], "prism_constant_mm": 17.5}
    new = correct(office, found, prism_constant_mm=34.4, targets=[one])
    assert [t["slope_distance_m"] for t in new["targets"]] == pytest.approx([50.0344, 60.0175])
    prism = office.instrument("reflector", "mini")
    assert "no constant" in str(correct(office, found, 400, reflector=prism["id"]))
    office.calibrate(prism, "2020-01-01", constant_mm=-30)
    new = correct(office, found, reflector=prism["id"])
    assert [t["slope_distance_m"] for t in new["targets"]] == pytest.approx([49.97, 59.97])


def test_a_constant_cannot_replace_one_of_unknown_size(office):
    found = typed(office)
    assert "applied_prism_constant_mm" in correct(office, found, 400, prism_constant_mm=30)
    new = correct(office, found, prism_constant_mm=30, applied_prism_constant_mm=10)
    assert target(new, "P")["slope_distance_m"] == pytest.approx(100.02)


def test_one_refusal_changes_nothing(office):
    found = typed(office)
    before, stations = protocols(office, found), len(stored(office, "stations"))
    assert "own station" in str(correct(office, found, 400, station="P", instrument_height_m=2))
    assert "highest" in str(correct(office, found, 400, station="New", instrument_height_m=1500))
    assert "changed since" in correct(office, found, 409, seen="a.b", date=None)["detail"]
    assert (protocols(office, found), len(stored(office, "stations"))) == (before, stations)
    office.approve({"id": found["protocols"]["edm-observations"][-1]})
    assert "reopen" in correct(office, found, 409, instrument_height_m=2)["detail"]
    assert now(office, found)["instrument_height_m"] == 1.5


def test_set_ups_merge_only_on_request_and_part_again(office):
    typed(office)
    found = typed(office, instrument_height=1.6)
    assert "merge" in correct(office, found, 400, instrument_height_m=1.5)
    assert correct(office, found, instrument_height_m=1.5, merge=True)["counts"]["draft"] == 18
    assert take_back(office, found)["protocols"] == found["protocols"]
    assert len(stored(office, "set-ups")) == 2


def test_a_later_edit_is_not_overwritten_by_taking_back(office):
    found = typed(office)
    assert "not been corrected" in take_back(office, found, 409)["detail"]
    correct(office, found, targets=[{"target": target(found, "P")["target"], "target_height_m": 2}])
    line = next(o for o in stored(office, "edm-observations") if o["instrument_height_to"] == 2)
    office.observer.edit("edm-observations", line, instrument_height_to=2.1)
    assert "edited since" in take_back(office, found, 409)["detail"]


def test_the_form_changes_only_what_is_typed_over(office):
    shots = document(office)["shots"]
    shots[4]["target_height"] = 2.0
    found = typed(office, shots=shots, length_unit="usft")
    url = f"{office.url}set-ups/{found['id']}/correct/"
    assert "Nothing changed" in office.observer.fill(url, {}).text
    page = office.observer.fill(url, {"targets.1.target_height_m": "6 ft"})
    assert "Corrected in 3 protocols" in page.text
    heights = [
        (t["code"], t["target_height_m"], t["zenith_count"], t["distance_count"])
        for t in now(office, found)["targets"]
    ]
    assert heights[:2] == [
        ("P", pytest.approx(0.39624, abs=1e-5), 1, 2),
        ("P", pytest.approx(1.8288), 1, 2),
    ]


def test_a_whole_file_gets_another_date_and_prism(office):
    found = imported(office)["T"]
    url = f"{office.url}imports/{office.imported['id']}/correct/"
    page = office.observer.fill(url, {"date": "2025-07-01", "prism_constant_mm": "17,5"})
    assert "Corrected in 6 protocols" in page.text
    assert {one["date"] for one in stored(office, "set-ups")} == {"2025-07-01"}
    assert target(now(office, found), "P")["slope_distance_m"] == pytest.approx(50.0175)
    office.observer.post(f"imports/{office.imported['id']}/take-back/")
    assert {one["date"] for one in stored(office, "set-ups")} == {"2025-06-01"}
    assert target(now(office, found), "P")["slope_distance_m"] == pytest.approx(50)
