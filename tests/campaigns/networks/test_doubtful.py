"""Networks whose numbers would look right and be wrong."""

import json
import math
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command

from tests.campaigns.networks.samples import adjusted, fixed, given, points, values
from tests.campaigns.networks.test_campaign_to_network import ROUTE, enter, quadrilateral
from tests.campaigns.office import problems, warnings

MIRRORED = Path(__file__).with_name("mirrored_start.gkf")
PLACES = {"P": (0, 0), "Q": (56, 0), "R": (30, 41), "S": (-9, 35)}


def directions_alone(office, placed):
    stations = {
        code: office.station(code, **{"east_m": e, "north_m": n} if code in placed else {})
        for code, (e, n) in PLACES.items()
    }
    sights = [(a, b) for a in PLACES for b in PLACES if a != b]
    documents = []
    for number, (a, b) in enumerate(sights):
        east, north = (to - at for at, to in zip(PLACES[a], PLACES[b], strict=True))
        gon = (math.atan2(east, north) * 200 / math.pi + 3e-4 * math.sin(number**2)) % 400
        more = {"kind": "direction", "angle_gon": gon, "uncertainty_cc": 3, "set_name": a}
        documents.append(given(office, stations[a], stations[b], **more))
    enter(office, *documents)
    return adjusted(office)


def test_a_network_of_arbitrary_scale_says_so_first_and_has_no_coordinates(office):
    network = directions_alone(office, "")
    assert network["result"]["warnings"][0]["message"].startswith("The scale is arbitrary")
    assert values(network)["degrees_of_freedom"] == 4
    assert {(p["east_m"], p["major_mm"]) for p in points(network).values()} == {(None, None)}
    for file in ("points.csv", "points.xlsx", "network.geojson"):
        refusal = office.viewer.get(f"networks/{network['id']}/export/", 400, file=file)
        assert "scale is arbitrary" in refusal["file"][0]
    for page in (f"networks/{network['id']}/", "report/"):
        text = office.viewer.page(office.url + page).text
        assert "scale is arbitrary" in text
        assert "Ellipse a" not in text
        assert "points.csv" not in text


def test_one_given_position_gives_no_scale_either(office):
    assert "scale" in problems(directions_alone(office, "P"))


def test_two_given_positions_give_the_scale_with_a_warning(office):
    network = directions_alone(office, "PQ")
    assert points(network)["R"]["north_m"] == pytest.approx(41, abs=0.002)
    assert "No distance gives the network a scale" in warnings(network)


def test_settings_without_effect_are_warnings(office):
    level = {"kind": "height_difference", "uncertainty_mm": 1}
    enter(office, *(given(office, length_m=rise, **level) for rise in (20.009, 20.011)))
    idle = {"repeats": "ansatz-1", "estimate_scale": True, "plane_height_m": 400}
    network = adjusted(office, dimension="1d", datum=fixed(office.a, position="fixed"), **idle)
    found = {w["field"]: w["message"] for w in network["result"]["warnings"]}
    assert found.keys() == {"datum.0.position", *idle}
    assert "Choose it under Height" in found["datum.0.position"]
    cured = adjusted(office, dimension="1d", datum=fixed(office.a, height="fixed"))
    assert (points(cured)["A"]["height_m"], warnings(cured)) == (450, "")

    enter(office, *quadrilateral(office)[1])
    idle = {"refraction_coefficient": 0.2, "side_errors": "scatter", "estimate_constant": True}
    network = adjusted(office, datum=fixed(office.a, height="fixed"), **idle)
    found = {w["field"] for w in network["result"]["warnings"] if w["code"] == "no_effect"}
    assert found == {"datum.0.height", *idle}


def test_errors_scaled_down_by_chance_are_a_warning(office):
    enter(office, *(given(office, length_m=m, uncertainty_mm=2) for m in (1000.002, 1000.0023)))
    assert "scaled down by m₀ = 0.106" in warnings(adjusted(office))
    assert warnings(adjusted(office, a_priori=True)) == ""


def adjust(path, capsys):
    call_command("adjust", str(path), "--format", "json")
    return json.loads(capsys.readouterr().out)


def test_exchanged_starting_coordinates_do_not_lead_to_a_false_solution(capsys):
    found = adjust(MIRRORED, capsys)
    places = {name: (p["x"], p["y"]) for name, p in found["points"].items() if name in "CDE"}
    wanted = {"C": (299.999, 420.000), "D": (320.000, -9.998), "E": (150.000, 200.000)}
    assert places == {name: pytest.approx(place, abs=6e-4) for name, place in wanted.items()}
    assert (round(found["m0_aposteriori"], 2), found["outliers"]) == (0.75, [])
    assert "seem to be exchanged" in found["remarks"][0]


def test_a_free_datum_on_exchanged_coordinates_is_refused(tmp_path, capsys):
    free = MIRRORED.read_text().replace('adj="xy"', 'adj="XY"').replace('fix="xy"', 'adj="XY"')
    (path := tmp_path / "free.gkf").write_text(free)
    with pytest.raises(CommandError, match="not with the approximate coordinates of the datum"):
        adjust(path, capsys)


def test_a_datum_point_that_is_far_off_is_named(office):
    stations, lines = quadrilateral(office)
    enter(office, *lines)
    office.manager.edit("stations", stations[2], east_m=1000)
    assert "The datum moves point C by" in warnings(adjusted(office))


def test_an_exclusion_lapses_when_its_reading_is_corrected(office):
    _, lines = quadrilateral(office)
    right = lines[0]["length_m"]
    lines[0]["length_m"] += 0.1
    wrong, *_ = enter(office, *lines)
    network = adjusted(office, cartesian=True)
    (key,) = (r["key"] for r in values(network)["observations"] if r["observed"] == right + 0.1)
    url = f"{office.url}networks/{network['id']}/exclude/"
    office.observer.browser.post(url, {"key": key, "reason": "blunder"})

    def after(length):
        office.observer.edit(ROUTE, office.reduced(wrong, ROUTE), length_m=length)
        return office.reduced(network, "networks")

    # A small change, such as a calibration brings, is no correction.
    assert [row["observed"] for row in values(after(right + 0.108))["excluded"]] == [right + 0.108]
    corrected = after(right)
    assert (values(corrected)["excluded"], values(corrected)["observation_count"]) == ([], 10)
    assert "had 1000.1000 m when it was excluded, and now has 1000.0000 m" in warnings(corrected)
    office.observer.browser.post(url, {"key": key, "reason": "wrong prism after all"})
    assert values(office.reduced(network, "networks"))["observation_count"] == 9
    page = f"{office.url}networks/{network['id']}/"
    office.observer.fill(f"{page}edit/", {"label": "Renamed"})
    office.reduced(network, "networks")
    assert "Distance from A to B" in office.observer.page(page).text
    office.observer.browser.post(f"{page}change/", {"action": "include", "key": key})
    assert office.reduced(network, "networks")["exclusions"] == []


def test_an_observer_cannot_undo_a_reviewer_s_exclusion_from_a_network(office):
    enter(office, *quadrilateral(office)[1])
    network = adjusted(office)
    row = {"key": values(network)["observations"][0]["key"], "reason": "wrong prism"}
    network = office.reviewer.edit("networks", network, exclusions=[row])
    network = office.observer.edit("networks", network, label="Renamed", exclusions=[row])
    for rows in ([], [row | {"value": 1}]):
        assert (
            "reviewer" in office.observer.edit("networks", network, 403, exclusions=rows)["detail"]
        )
    assert office.reviewer.edit("networks", network, exclusions=[])["exclusions"] == []
