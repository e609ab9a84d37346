"""One field of many drafts."""

import pytest

from tests.campaigns.cleanup.acts import act, listed, take_back
from tests.campaigns.office import TOTAL_STATION, distance

LINES = "edm-observations"


def test_many_drafts_get_one_value_and_lose_it_again(office):
    lines = [office.measure(time=f"1{hour}:00") for hour in range(3)]
    approved = office.approve(lines[0])
    office.observer.post(f"{LINES}/{lines[1]['id']}/submit/")
    other = office.instrument("edm", "ts2", specification=TOTAL_STATION)
    office.calibrate(other, "2025-06-02", scale_ppm=10)
    done = act(
        office, LINES, "change", *lines, values={"instrument": other["id"], "date": "2025-06-02"}
    )
    assert done["counts"] == {"changed": {LINES: 2}}
    assert "reviewer's queue" in done["notes"][0]
    assert office.reduced(approved)["result"]["values"] == approved["result"]["values"]
    assert distance(office.reduced(lines[1])) - distance(lines[1]) == pytest.approx(0.01, abs=1e-4)
    assert len(listed(office, "met-readings", date_from="2025-06-02")) == 2

    office.observer.edit(LINES, office.reduced(lines[2]), date="2025-06-03")
    (left,) = take_back(office, done)["left"]
    assert (left["ids"], left["reason"]) == ([lines[2]["id"]], "It has been edited since.")
    assert distance(office.reduced(lines[1])) == distance(lines[1])


def test_a_number_is_not_written_into_two_units(office):
    metric = office.measure()
    other = office.measure(weather_from={"pressure": 720, "pressure_unit": "mmhg", "dry": 20})
    values = {"weather_from": {"pressure": 950}}
    refusal = act(office, LINES, "change", metric, other, values=values, status=400)
    assert "hPa or mmHg" in refusal["weather_from"]["pressure"][0]


@pytest.mark.parametrize("values", [{"code": "X"}, {"east_m": 1}, {"typo": 1}, {"version": 9}])
def test_what_is_each_records_own_is_refused(office, values):
    assert "values" in act(office, "stations", "change", office.a, values=values, status=400)


def test_an_impossible_value_changes_nothing(office):
    line = office.measure()
    values = {"to_station": office.a["id"]}
    assert "refused" in act(office, LINES, "change", line, values=values, status=409)["detail"]
    assert office.reduced(line) == line
