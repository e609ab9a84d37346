"""Patterns, the NASM reading and centrings, as entries of an observation."""

import math

import pytest

from tests.campaigns.office import distance, problems, warnings
from tests.support import rows

ROUTE = "edm-observations"
PLAIN = {"a": 18.5, "b": 85, "c": 80, "d": 37}
TIMED = {"displayed_distance": None, "weather_from": None, "mean_refractivity_ppm": 320}
LONG = TIMED | {"rough_distance_m": 20_000, "patterns": [PLAIN]}


def measure_all(office, changes):
    stored = office.observer.post(f"{ROUTE}/bulk/", [office.line(**c) for c in changes], 201)
    return [office.reduced(protocol) for protocol in stored]


def fine(*readings):
    return [{"setting": setting, "a": a} for setting, a in enumerate(readings)]


def test_the_pattern_cases_give_what_their_typed_times_give(office):
    for case in rows("munich-tellurometer/pattern_cases.csv"):
        patterns, time = {n: case[f"{n}_div"] for n in "abcd"}, case["computed_transit_time_ns"]
        raw = {"patterns": [patterns], "rough_distance_m": case["approximate_distance_m"]}
        found, typed = measure_all(office, [TIMED | raw, TIMED | {"transit_time_ns": time}])
        assert found["result"]["values"]["transit_time_ns"] == pytest.approx(time, abs=1e-9)
        assert distance(found) == pytest.approx(distance(typed), abs=1e-9)


def test_what_does_not_go_together_gives_a_message_and_no_number(office):
    curve = [{"crystal": 30, "excess_hz": 0}, {"crystal": 60, "excess_hz": 9}]
    cases = [
        ({"patterns": [PLAIN | {"c": 75}]}, "patterns contradict each other"),
        ({"patterns": [PLAIN, PLAIN | {"b": 75}]}, "sets contradict each other"),
        ({"rough_distance_m": 27_000}, "the two contradict each other"),
        ({"fine_readings": fine(18, 81.5, 19)}, "81.5 contradicts"),
        ({"patterns": [{"a": 18.5, "c": 80, "d": 37}]}, "pattern B is missing"),
        ({"patterns": [PLAIN | {"crystal": 70}], "crystal_curve": curve}, "covers 30 to 60"),
        ({"centrings": [{"end": "to", "offset_m": 3}]}, "give offset and angle"),
    ]
    found = measure_all(office, [LONG | changes for changes, _ in cases])
    for protocol, (_, words) in zip(found, cases, strict=True):
        assert words in problems(protocol)
        assert (len(protocol["result"]["problems"]), distance(protocol)) == (1, None)


def test_fine_readings_across_zero_and_a_slow_crystal(office):
    protocol = office.measure(
        **TIMED,
        rough_distance_m=30_000,
        patterns=[{"a": 98, "b": 97, "c": 97, "d": 97, "crystal": 40}, {"crystal": 60}],
        fine_readings=fine(99, 1, 99.5, 2),
        crystal_curve=[{"crystal": 30, "excess_hz": -4}, {"crystal": 80, "excess_hz": -54}],
    )
    steps = office.steps(protocol)
    assert steps["transit_time"] == pytest.approx(200_000.375, abs=1e-6)
    assert steps["time_correction"] == pytest.approx(200_000.375 * 2.4e-6, abs=1e-9)
    assert steps["fine_readings.error"] == pytest.approx(math.sqrt(5.6875 / 12))
    assert "Ground swing" in office.viewer.page(f"{office.url}{ROUTE}/{protocol['id']}/").text


def test_raw_and_typed_values_are_refused_together(office):
    move = {"end": "to", "offset_m": 1, "angle_gon": 0}
    for changes, field in (
        ({"patterns": [PLAIN]}, "displayed_distance"),
        ({"centrings": [move], "eccentricity_m": 0}, "eccentricity_m"),
    ):
        assert (
            "not both" in office.observer.post(f"{ROUTE}/", office.line(**changes), 400)[field][0]
        )


def test_the_first_nasm_reading_of_heerbrugg(office):
    data = {"carrier": "light", "wavelength_um": 0.565, "builtin_refractivity_ppm": 303.6}
    protocol = office.measure(
        instrument=office.instrument("edm", "nasm", specification=data)["id"],
        displayed_distance=None,
        nasm_reading=[{"frequency_hz": 9_999_995.9, "units": 1274, "steps": 2}],
    )
    steps = office.steps(protocol)
    assert steps["nasm_reading.unit"] == pytest.approx(7.4925398, abs=1e-7)
    assert steps["displayed_distance"] == pytest.approx(9548.243, abs=0.0005)


def test_the_centrings_of_heerbrugg(office):
    swiss = {
        r["station"]: (r["swiss_y_m"], r["swiss_x_m"])
        for r in rows("heerbrugg/swiss_coordinates.csv")
    }
    cases, lines = rows("heerbrugg/centrings.csv"), []
    for case in cases:
        if case["method"] == "coordinates":
            points = {
                "eccentric": swiss["5E"],
                "centre": swiss[5],
                "target": swiss[case["to_station"]],
            }
            move = {f"{n}_east_m": p[0] for n, p in points.items()}
            move |= {f"{n}_north_m": p[1] for n, p in points.items()}
            measured = math.dist(points["eccentric"], points["target"])
        else:
            move = {name: case[name] for name in ("offset_m", "angle_gon")}
            measured = case["centred_length_m"] - case["correction_m"]
        level = {"height_from_m": 0, "height_to_m": 0, "displayed_distance": measured}
        lines.append(level | {"centrings": [{"end": "from"} | move]})
    found = [p["result"]["values"]["eccentricity_m"] for p in measure_all(office, lines)]
    assert found == pytest.approx([case["correction_m"] for case in cases], abs=0.001)


def test_a_chain_of_centrings_ends_where_plane_geometry_does(office):
    start, middle, centre, far, far_centre = 30 + 40j, -10 + 15j, 0j, 620 + 770j, 600 + 800j

    def move(end, vertex, other, target, **more):
        turn = (other - vertex) / (target - vertex)
        angle = math.atan2(turn.imag, turn.real) * 200 / math.pi % 400
        return {"end": end, "offset_m": abs(other - vertex), "angle_gon": angle} | more

    protocol = office.measure(
        displayed_distance=abs(far - start),
        ppm_applied=True,
        height_from_m=0,
        height_to_m=0,
        centrings=[
            move("from", middle, start, far),
            move("from", middle, centre, far, at_eccentric=True),
            move("to", far_centre, far, centre),
        ],
    )
    assert distance(protocol) == pytest.approx(1000, abs=1e-5)


def test_an_offset_is_brought_down_from_its_height_and_covers_only_its_end(office):
    move = {"end": "from", "offset_m": 100, "angle_gon": 0}
    mark = office.station("BE", centre=office.b["id"], height_m=470)
    high, unstated, half = measure_all(
        office,
        [
            {"centrings": [move | {"level_m": 638}]},
            {"centrings": [move]},
            {"centrings": [move], "to_station": mark["id"]},
        ],
    )
    assert distance(unstated) - distance(high) == pytest.approx(0.01, abs=1e-5)
    assert "taken as reduced" in warnings(unstated)
    assert "eccentricity is needed" in problems(half)
