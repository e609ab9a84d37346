"""What the next observation takes over, and what a missing height costs."""

import datetime as dt

import pytest
from django.utils import timezone

from campaigns.edm.models import EdmObservation
from tests.campaigns.office import FormReader, distance, problems, warnings

HEIGHTS = {"instrument_height_from": 1.62, "instrument_height_to": 2.15}
NO_HEIGHTS = dict.fromkeys(HEIGHTS)
READING = {"time": "10:05", "displayed_distance": "1000.25"}
READING |= {"weather_from.pressure": "960", "weather_from.dry": "20"}
READING |= {"weather_from.humidity_percent": "50"}
CENTRING = {"end": "from", "offset_m": 4.5, "angle_gon": 88.8}


def newest(office):
    return office.reduced({"id": str(EdmObservation.objects.latest("created_at").pk)})


def test_the_next_observation_of_a_line_has_its_heights_centring_and_constants(office):
    first = office.measure(**HEIGHTS, centrings=[CENTRING], reflector_constant_m=-0.03)
    office.observer.fill(f"{office.url}edm-observations/new/", READING)
    following = newest(office)
    assert following["id"] != first["id"]
    assert distance(following) == pytest.approx(distance(first), abs=1e-6)


def test_another_day_starts_without_heights_unless_the_set_up_is_repeated(office):
    first = office.measure(**HEIGHTS, reflector_constant_m=-0.03)
    EdmObservation.objects.update(created_at=timezone.now() - dt.timedelta(days=2))
    url = f"{office.url}edm-observations/new/"
    fields = ("instrument_height_from", "reflector_constant_m")
    assert [office.observer.form(url)[name] for name in fields] == ["", "-0.03"]
    assert office.observer.form(f"{url}?repeat={first['id']}")[fields[0]] == "1.62"


def test_a_new_target_does_not_get_the_old_centring_and_target_height(office):
    first = office.measure(**HEIGHTS, centrings=[CENTRING])
    c = office.station("C", east_m=1000, north_m=0, height_m=470)
    url = f"{office.url}edm-observations/new/?repeat={first['id']}"
    refused = office.observer.fill(url, READING | {"to_station": c["id"]})
    assert EdmObservation.objects.count() == 1
    assert "Centrings: emptied in part, as it came from A → B" in refused.text
    form = FormReader(refused).values
    assert [form[name] for name in (*HEIGHTS, "centrings.0.angle_gon")] == ["1.62", "", ""]
    assert form["displayed_distance"] == "1000.25"

    office.observer.browser.post(url, form | {"instrument_height_to": "2.15"})
    second = newest(office)
    assert (second["to_station"], second["instrument_height_to"]) == (c["id"], 2.15)
    # The instrument still stands off its centre, so there is no result without the new angle.
    assert second["centrings"] == [{"end": "from", "offset_m": 4.5}]
    assert "give offset and angle" in problems(second)


def test_a_new_station_gets_nothing_of_the_old_one_s_centring(office):
    office.measure(**HEIGHTS | {"instrument_height_from": 0}, centrings=[CENTRING])
    c = office.station("C", height_m=450)
    refused = office.observer.fill(
        f"{office.url}edm-observations/new/", READING | {"from_station": c["id"]}
    )
    form = FormReader(refused).values
    assert {text for name, text in form.items() if name.startswith(("centrings", *HEIGHTS))} == {""}


def test_two_missing_heights_are_a_warning_where_they_matter(office):
    steep = office.measure(**NO_HEIGHTS)
    # 0.5 m on a line that rises by 20 m in 1 km.
    assert "both missing" in warnings(steep)
    assert "10 mm off" in warnings(steep)
    steps = office.viewer.get(f"reductions/{steep['result']['reduction']}/")["steps"]
    assert "0 is assumed" in next(s["formula"] for s in steps if s["key"] == "height_to")
    level = office.station("L", height_m=450.2)
    assert warnings(office.measure(to_station=level["id"], **NO_HEIGHTS)) == ""
    near = office.station("N", height_m=450)
    short = office.measure(to_station=near["id"], displayed_distance=12, **NO_HEIGHTS)
    assert "both missing" in warnings(short)


def test_a_given_sight_with_one_height_says_that_the_other_is_zero(office):
    ends = {"from_station": office.a["id"], "to_station": office.b["id"]}
    sight = {"kind": "slope_distance", "length_m": 1000.2, "uncertainty_mm": 2}
    given = office.observer.create(
        "given-observations", campaign=office.id, **ends, **sight, instrument_height_m=1.5
    )
    assert "Target height: it is missing" in warnings(office.reduced(given, "given-observations"))


def test_two_equal_repeats_claim_no_more_than_one(office):
    one, _ = office.measure(), office.measure(time="10:01")
    (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
    assert side["error_of_mean_m"] == 0
    assert side["uncertainty_m"] == pytest.approx(one["result"]["values"]["uncertainty_m"])
