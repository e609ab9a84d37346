import pytest

from campaigns.edm import example
from campaigns.jobs import invalidation
from campaigns.models import Member
from campaigns.records.permissions import Actor
from tests.campaigns.office import distance, problems, warnings
from tests.support import rows


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"displayed_distance": float("nan")}, "displayed_distance", "not a finite number"),
        ({"displayed_distance": "Infinity"}, "displayed_distance", "not a finite number"),
        ({"displayed_distance": True}, "displayed_distance", "not a finite number"),
        (
            {"displayed_distance": 19},
            "displayed_distance",
            "shorter than the height difference of 20.000 m",
        ),
        ({"weather_from": {"humidity_percent": 500}}, "weather_from", "500 %"),
        ({"weather_from": {"presure": 960}}, "weather_from", "Did you mean “pressure”"),
        ({"applied_ppm": 12}, "ppm_applied", "or clear its value"),
        ({"mean_refractivity_ppm": 1.0003}, "mean_refractivity_ppm", "50"),
    ],
)
def test_the_impossible_is_refused(office, changes, field, words):
    errors = office.observer.post("edm-observations/", office.line(**changes), 400)
    assert words in str(errors[field])


def test_one_station_cannot_stand_at_both_ends(office):
    for station in (office.a, office.station("AE", centre=office.a["id"])):
        errors = office.observer.post(
            "edm-observations/", office.line(to_station=station["id"]), 400
        )
        assert "A line needs two" in errors["to_station"][0]


def test_warnings_come_with_the_answer_to_the_save(office, held):
    answer = office.observer.create("edm-observations", **office.line(displayed_distance=1100))
    assert answer["result"]["status"] == "pending"
    assert "between the coordinates" in warnings(answer)


def test_feet_give_what_metres_give(office):
    heights = {"instrument_height_from": 1.524, "instrument_height_to": 3.048}
    feet = {"instrument_height_from": 5, "instrument_height_to": 10, "height_unit": "ft"}
    in_feet = office.measure(displayed_distance=1000.25 * 3937 / 1200, distance_unit="usft", **feet)
    assert distance(in_feet) == pytest.approx(distance(office.measure(**heights)), abs=1e-9)


def test_calibrations_of_meter_and_reflector_are_applied_and_named(office):
    plain, prism = office.measure(), office.instrument("reflector", "prism")
    office.calibrate(
        office.meter, "2025-01-01", zero_point_mm=2, scale_ppm=-5, scale_uncertainty_ppm=0.5
    )
    office.calibrate(prism, "2025-01-01", constant_mm=-30)
    protocol = office.measure(reflector=prism["id"])
    assert distance(protocol) - distance(plain) == pytest.approx(-0.033, abs=1e-5)
    assert office.steps(protocol)["u_scale"] == pytest.approx(0.5, abs=0.001)
    sources = office.viewer.get(f"reductions/{protocol['result']['reduction']}/")["sources"]
    assert ["Calibration of prism from 2025-01-01", 1] in sources.values()


def test_the_geoid_brings_levelled_heights_to_the_ellipsoid(office):
    protocol = on_ellipsoid = office.measure()
    office.manager.edit("stations", office.a, height_m=402, height_kind="sea_level")
    assert "Give a geoid height" in problems(office.reduced(protocol))
    office.manager.edit("stations", office.b, height_m=422, height_kind="sea_level")
    at_sea_level = office.reduced(protocol)
    assert at_sea_level["result"]["values"]["surface"] == "sea_level"
    assert distance(at_sea_level) - distance(on_ellipsoid) == pytest.approx(0.0075, abs=0.0001)
    office.manager.edit("campaigns", office.campaign, geoid_height_m=48)
    assert office.reduced(protocol)["result"]["values"] == on_ellipsoid["result"]["values"]


def test_an_eccentric_mark_has_its_own_height_and_counts_for_its_centre(office):
    mark = office.station("BE", centre=office.b["id"], height_m=465)
    assert "eccentricity is needed" in problems(office.measure(to_station=mark["id"]))
    by_mark = office.measure(to_station=mark["id"], eccentricity_m=-0.5)
    assert distance(by_mark) == distance(office.measure(height_to_m=465, eccentricity_m=-0.5))
    (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
    assert (side["to_station"], side["count"]) == (office.b["id"], 2)


def test_a_stray_repeat_is_warned_of_and_an_exclusion_clears_the_others(office):
    first = office.approve(office.measure())
    backwards = {"from_station": office.b["id"], "to_station": office.a["id"], "time": "15:00"}
    stray = office.measure(displayed_distance=1000.35, **backwards)
    assert "0.1000 m longer than the only other repeat" in warnings(stray)
    assert office.reduced(first)["result"]["status"] == "current"
    office.observer.post(f"edm-observations/{stray['id']}/exclude/", {"comment": "wrong prism"})
    assert warnings(office.reduced(first)) == ""
    second = office.measure(displayed_distance=1000.252)
    (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
    assert side["mean_m"] == pytest.approx((distance(first) + distance(second)) / 2)
    assert side["scatter_m"] == pytest.approx(0.002 / 2**0.5, abs=1e-6)


def test_heerbrugg_through_database_and_task(office):
    campaign = example.load(Actor(None))
    Member.objects.create(campaign=campaign, user=office.observer.user, role="observer")
    invalidation.wait_until_idle(120)
    comparisons = list(example.compare(campaign))
    assert (len(comparisons), [c for c in comparisons if not c.within]) == (326, [])

    observer = office.observer
    warned = observer.get("edm-observations/", open_warnings=True)["results"]
    assert {p["label"]: [w["code"] for w in p["result"]["warnings"]] for p in warned} == {
        "dgfi2_nasm2a_1960-03": ["time"],
        "dgfi2_nasm2a_1960-04": ["pressure", "pressure_gradient"],
        **{f"dgfi1_mra1_1963-0{row}": ["date"] for row in "1234"},
    }

    stations = {
        s["code"]: s["id"] for s in observer.get("stations/", campaign=campaign.pk)["results"]
    }
    (row,) = (r for r in rows("heerbrugg/results_only.csv") if r["id"] == "dgfi2_mra1_1960-50")
    line = {
        "campaign": str(campaign.pk),
        "from_station": stations["1"],
        "to_station": stations["5"],
    }
    reading = {"transit_time_ns": row["corrected_time_ns"], "mean_refractivity_ppm": row["nm_ppm"]}
    blunder = observer.create("edm-observations", **line, **reading)
    invalidation.wait_until_idle(60)
    codes = {
        w["code"] for w in observer.get(f"edm-observations/{blunder['id']}/")["result"]["warnings"]
    }
    assert {"distance_coordinates", "distance_repeats"} <= codes

    summit = {"campaign": str(campaign.pk), "station": stations["1"], "dry": 5}
    for pressure, unit, message in (
        (
            562.8,
            "hpa",
            "562.8 hPa is 25 % below what 2502 m of height suggests. As mmHg it would fit.",
        ),
        (
            757.1,
            "mmhg",
            "757.1 mmHg is 35 % above what 2502 m of height suggests. As hPa it would fit.",
        ),
    ):
        reading = observer.create("met-readings", pressure=pressure, pressure_unit=unit, **summit)
        assert reading["warnings"][0]["message"] == f"Pressure at Säntis: {message}"


def test_stations_follow_the_campaigns_kind_of_height(office):
    protocol = office.measure()
    office.manager.edit("campaigns", office.campaign, height_kind="sea_level", geoid_height_m=48)
    assert distance(protocol) - distance(office.reduced(protocol)) == pytest.approx(
        0.0075, abs=1e-4
    )


def test_a_line_whose_ends_become_one_station_loses_its_result(office):
    protocol = office.measure(eccentricity_m=0)
    office.manager.edit("stations", office.b, centre=office.a["id"])
    assert "share one centre" in problems(office.reduced(protocol))


def test_a_mark_height_without_an_eccentricity_is_questioned(office):
    assert "differs from that of B" in warnings(office.measure(height_to_m=480))


def test_the_next_form_carries_on_board_settings_with_their_values(office):
    office.measure(
        ppm_applied=True, applied_ppm=0, prism_constant_applied=True, applied_prism_constant_m=0
    )
    form = office.observer.form(f"{office.url}edm-observations/new/")
    assert (form["applied_ppm"], form["applied_prism_constant_m"]) == ("0", "0")
