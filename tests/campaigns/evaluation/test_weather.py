import pytest

from tests.campaigns.office import WEATHER, distance, problems, warnings


def log(office, station, time, date="2025-06-01", **changes):
    reading = WEATHER | {
        "campaign": office.id,
        "station": station["id"],
        "date": date,
        "time": time,
    }
    return office.observer.create("met-readings", **reading | changes)


def test_each_end_is_interpolated_in_its_own_log(office):
    log(office, office.a, "09:50", dry=18)
    log(office, office.a, "10:30", dry=22, pressure=721, pressure_unit="mmhg")
    log(office, office.b, "10:00", dry=19, pressure=958)
    protocol = office.measure(weather_from=None)
    steps = office.steps(protocol)
    assert steps["temperature_from"] == pytest.approx(19)
    assert steps["pressure_from"] == pytest.approx(0.75 * 960 + 0.25 * 721 / 0.750062, abs=0.001)
    assert (steps["pressure_to"], warnings(protocol)) == (958, "")


def test_a_later_entry_completes_a_waiting_observation_and_an_exclusion_undoes_it(office):
    protocol = office.measure(weather_from=None)
    assert "weather is missing" in problems(protocol)
    reading = log(office, office.a, "10:05")
    assert distance(office.reduced(protocol)) == pytest.approx(1000, abs=0.01)
    office.observer.post(f"met-readings/{reading['id']}/exclude/", {"comment": "in the sun"})
    assert office.reduced(protocol)["result"]["status"] == "incomplete"


def test_midnight_as_24_00_lies_between_two_days(office):
    log(office, office.a, "23:30", dry=12)
    log(office, office.a, "00:30", "2025-06-02", dry=10)
    protocol = office.measure(weather_from=None, time="24:00")
    assert (protocol["time"], office.steps(protocol)["temperature_from"]) == ("24:00", 11)
    assert "24:00" in warnings(protocol)


def test_interpolation_counts_real_minutes_when_the_clocks_change(office):
    office.manager.edit("campaigns", office.campaign, time_zone="Europe/Zurich")
    log(office, office.a, "01:30", "2025-03-30", dry=10)
    log(office, office.a, "03:30", "2025-03-30", dry=12)
    protocol = office.measure(weather_from=None, date="2025-03-30", time="03:00")
    assert office.steps(protocol)["temperature_from"] == 11


@pytest.mark.parametrize(
    ("times", "said"),
    [
        (["09:00", "11:00"], "120 minutes apart"),
        (["09:40"], "20 minutes away"),
        (["08:00", "12:00"], "missing"),
    ],
)
def test_a_thin_log_is_not_trusted_in_silence(office, times, said):
    for time in times:
        log(office, office.a, time)
    protocol = office.measure(weather_from=None)
    assert said in warnings(protocol) + problems(protocol)


def test_sensors_are_corrected_and_readings_kept_as_typed(office):
    thermometer, hygrometer = (
        office.instrument(kind, kind) for kind in ("thermometer", "hygrometer")
    )
    office.calibrate(thermometer, "2025-01-01", correction_k=-0.5)
    office.calibrate(hygrometer, "2025-01-01", correction_percent=-10)
    sensors = {"thermometer": thermometer["id"], "hygrometer": hygrometer["id"]}
    reading = log(office, office.a, "10:00", dry=68.9, temperature_unit="f", **sensors)
    assert (reading["dry"], reading["temperature_unit"]) == (68.9, "f")
    assert reading["corrected"]["temperature_c"] == pytest.approx(20)
    assert reading["corrected"]["vapour_hpa"] == pytest.approx(0.4 * 23.47, abs=0.01)
    wrong = office.observer.edit("met-readings", reading, 400, barometer=thermometer["id"])
    assert "not “barometer”" in wrong["barometer"][0]


def test_typed_weather_is_a_met_reading_that_shares_its_protocols_lock(office):
    protocol = office.measure()
    (reading,) = office.viewer.get("met-readings/", protocol=protocol["id"])["results"]
    assert (reading["station"], reading["time"]) == (office.a["id"], "10:00")
    office.observer.edit("met-readings", reading, 400, time="11:00")
    assert "humidity_percent" in office.observer.edit(
        "met-readings", reading, 400, humidity_percent=500
    )
    reading = office.observer.edit("met-readings", reading, dry=21)
    approved = office.approve(protocol)
    assert (approved["weather_from"]["dry"], office.steps(approved)["temperature_from"]) == (21, 21)
    assert "locked" in office.observer.edit("met-readings", reading, 409, dry=22)["detail"]
    office.observer.post(f"met-readings/{reading['id']}/exclude/", {"comment": "x"}, 409)


def test_weather_taken_off_a_protocol_is_kept_but_not_used(office):
    protocol = office.observer.edit("edm-observations", office.measure(), weather_from=None)
    (reading,) = office.viewer.get("met-readings/")["results"]
    assert (reading["pressure"], reading["excluded"], reading["protocol"]) == (960, True, None)
    assert office.reduced(protocol)["result"]["status"] == "incomplete"


def test_a_change_of_typed_weather_shows_in_the_protocols_history(office):
    protocol = office.reviewer.edit("edm-observations", office.measure(), weather_from={"dry": 21})
    assert protocol["weather_from"]["pressure"] == 960
    latest = office.viewer.get(f"edm-observations/{protocol['id']}/history/")[0]
    assert (latest["user"], latest["changes"]) == (
        "reviewer",
        [{"field": "weather_from.dry", "old": 20, "new": 21}],
    )


def test_the_weather_of_an_excluded_observation_leaves_the_log(office):
    log(office, office.a, "09:50")
    log(office, office.a, "10:20")
    served = office.measure(weather_from=None, time="10:05")
    hot = office.measure(weather_from=WEATHER | {"dry": 35})
    assert office.steps(office.reduced(served))["temperature_from"] > 30
    office.observer.post(f"edm-observations/{hot['id']}/exclude/", {"comment": "in the sun"})
    assert office.steps(office.reduced(served))["temperature_from"] == 20
    office.observer.post(f"edm-observations/{hot['id']}/include/")
    assert office.steps(office.reduced(served))["temperature_from"] > 30


def test_an_eccentric_mark_takes_its_centres_log(office):
    log(office, office.a, "10:00", dry=26)
    mark = office.station("AE", centre=office.a["id"], height_m=449)
    protocol = office.measure(weather_from=None, from_station=mark["id"], eccentricity_m=0)
    assert (office.steps(protocol)["temperature_from"], warnings(protocol)) == (26, "")


def test_an_entry_without_humidity_does_not_discard_a_measured_one(office):
    log(office, office.a, "09:59", humidity_percent=5)
    log(office, office.a, "10:50", humidity_percent=None)
    vapour = office.steps(office.measure(weather_from=None))["vapour_from"]
    assert vapour == pytest.approx(0.05 * 23.47, abs=0.01)


def test_two_entries_of_one_time_must_agree(office):
    log(office, office.a, "10:00", dry=2)
    protocol = office.measure(weather_from=None)
    log(office, office.a, "10:00")
    assert "two entries of 2025-06-01 10:00 disagree" in warnings(office.reduced(protocol))


def test_a_reviewer_does_not_approve_over_their_own_log_entry(office):
    office.manager.edit("campaigns", office.campaign, independent_review=True)
    office.reviewer.edit("met-readings", log(office, office.a, "10:00"), dry=30)
    protocol = office.measure(weather_from=None)
    office.observer.post(f"edm-observations/{protocol['id']}/submit/")
    office.reviewer.post(f"edm-observations/{protocol['id']}/approve/", status=403)


def origins(office, protocol):
    steps = office.viewer.get(f"reductions/{protocol['result']['reduction']}/")["steps"]
    return [(s["label"], s["value"], s["source"]) for s in steps if s["unit"] == "min"]


def test_each_quantity_is_interpolated_by_itself(office):
    log(office, office.a, "10:00", dry=10, humidity_percent=40)
    log(office, office.a, "10:30", dry=15, humidity_percent=None)
    log(office, office.a, "11:00", dry=10, humidity_percent=60)
    protocol = office.measure(weather_from=None, time="10:30")
    steps = office.steps(protocol)
    assert steps["temperature_from"] == 15
    # Half of the 12.32 hPa that air of 10 °C holds.
    assert steps["vapour_from"] == pytest.approx(6.16, abs=0.01)
    assert warnings(protocol) == ""
    assert origins(office, protocol) == [
        ("p, t: read earlier by", 0, "Met log"),
        ("e: read earlier by", 30, "Met log"),
        ("e: read later by", 30, "Met log"),
    ]


def test_a_barometer_and_a_thermometer_may_be_read_at_different_times(office):
    alone = dict.fromkeys(WEATHER)
    log(office, office.a, "09:40", **alone | {"pressure": 960})
    log(office, office.a, "10:20", **alone | {"pressure": 962})
    log(office, office.a, "09:55", **alone | {"dry": 20, "wet": 15})
    assert log(office, office.a, "10:10", **alone | {"dry": 23, "wet": 16})["warnings"] == []
    protocol = office.measure(weather_from=None)
    steps = office.steps(protocol)
    assert (steps["pressure_from"], steps["temperature_from"]) == pytest.approx((961, 21))
    # By Buck's formula for a psychrometer, the two readings give 13.89 and 13.73 hPa.
    assert steps["vapour_from"] == pytest.approx(13.84, abs=0.05)
    assert warnings(protocol) == ""


def test_the_weather_of_a_returned_observation_leaves_the_log_until_it_is_submitted_again(office):
    log(office, office.a, "09:50")
    log(office, office.a, "10:20")
    served = office.measure(weather_from=None, time="10:00")
    hot = office.measure(weather_from=WEATHER | {"dry": 35}, label="17")
    served = office.reduced(served)
    assert office.steps(served)["temperature_from"] == 35
    said = "10:00 (typed with observation 17) disagree: dry bulb 20.0 and 35.0 °C"
    assert said in warnings(served)
    assert origins(office, served) == [
        ("p, t, e: read earlier by", 0, "Typed with another observation")
    ]

    route = f"edm-observations/{hot['id']}"
    office.observer.post(f"{route}/submit/")
    office.reviewer.post(f"{route}/return/", {"comment": "35 °C?"})
    served = office.reduced(served)
    assert office.steps(served)["temperature_from"] == 20
    assert "disagree" not in warnings(served)
    office.observer.edit("edm-observations", office.reduced(hot), weather_from={"dry": 21})
    office.observer.post(f"{route}/submit/")
    assert office.steps(office.reduced(served))["temperature_from"] == 21


def test_an_approved_line_says_that_its_borrowed_weather_was_returned(office):
    lender = office.measure(label="17")
    approved = office.approve(office.measure(weather_from=None))
    office.observer.post(f"edm-observations/{lender['id']}/submit/")
    office.reviewer.post(f"edm-observations/{lender['id']}/return/", {"comment": "in the sun"})
    assert office.reduced(approved)["result"]["status"] == "outdated"
    page = office.reviewer.page(f"{office.url}edm-observations/{approved['id']}/").text
    assert "(typed with observation 17) is left out, as that is returned" in page
    assert "Adopt the new result" not in page


@pytest.mark.parametrize(
    ("slip", "said"),
    [({"pressure": 969}, "pressure 960.0 and 969.0 hPa"), ({"dry": 2}, "dry bulb 20.0 and 2.0 °C")],
)
def test_neighbouring_entries_must_agree(office, slip, said):
    log(office, office.a, "09:45")
    log(office, office.a, "10:15", **slip)
    assert said in warnings(office.measure(weather_from=None))


def test_a_nearer_entry_with_the_same_weather_outdates_nothing(office):
    log(office, office.a, "09:55")
    approved = office.approve(office.measure(weather_from=None))
    log(office, office.a, "09:58")
    assert office.reduced(approved)["result"]["status"] == "current"
