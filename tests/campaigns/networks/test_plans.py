"""Plans, their progress, base closures and clearances, through the API and the pages."""

import math

import pytest

from campaigns.jobs import invalidation
from tests.campaigns.angles import samples as angles
from tests.campaigns.networks import samples
from tests.campaigns.networks.samples import fixed, sight, values
from tests.campaigns.office import problems, warnings
from tests.campaigns.report.test_report import report
from tests.plans import FIGURES, PPM_PER_ARCSECOND, strip

PLANS, CORNERS = "network-plans", ("first", "second", "third")
BASES = ("first_from", "first_to", "second_from", "second_to")


def entered(office, route, document):
    return office.reduced(office.observer.create(route, **document), route)


def stations_at(office, places, prefix):
    rows = [
        {"campaign": office.id, "code": prefix + code, "east_m": 1000 * x, "north_m": 1000 * y}
        for code, (x, y) in places.items()
    ]
    return dict(zip(places, office.manager.post("stations/bulk/", rows, 201), strict=True))


def triangles_of(names, at, weights):
    return [
        {corner: at[code]["id"] for corner, code in zip(CORNERS, name, strict=True)}
        | {f"{c}_weight": w for c, w in zip(CORNERS, weights.get(name, ()), strict=False)}
        for name in names.split()
    ]


def test_jordans_figures(office):
    for name, figure in FIGURES.items():
        at = stations_at(office, figure.named, name)
        document = {
            "campaign": office.id,
            "label": name,
            "direction_accuracy_arcsec": 2,
            "sets": 4,
            "centring_mm": 0,
            "angle_accuracy_arcsec": 1,
            "triangles": triangles_of(figure.triangles, at, figure.weights),
            "sights": [sight(at[a], at[b]) for a, b in figure.sights.split()],
            "datum": fixed(*map(at.get, figure.fixed), position="fixed"),
            "sides": [sight(*map(at.get, figure.side))],
        }
        office.observer.create(PLANS, **document)
    invalidation.wait_until_idle(60)
    plans = {plan["label"]: values(plan) for plan in office.viewer.get(f"{PLANS}/")["results"]}
    for name, figure in FIGURES.items():
        squared = (plans[name]["sides"][0]["sigma_ppm"] / PPM_PER_ARCSECOND) ** 2
        assert squared == pytest.approx(figure.squared, abs=figure.tolerance), name
    assert [o["redundancy"] for o in plans["rhombus"]["observations"]] == pytest.approx([1 / 3] * 6)


def test_a_polar_point_has_the_ellipse_of_its_instruments(office):
    theodolite = office.instrument("theodolite", "t", specification={"accuracy_arcsec": 1})
    east = office.station("P", east_m=2000, north_m=0)
    sights = [sight(office.a, end, measure="direction") for end in (office.b, east)]
    document = samples.plan(office) | {
        "theodolite": theodolite["id"],
        "direction_accuracy_arcsec": None,
        "sights": [*sights, sight(east, office.a, measure="distance")],
        "datum": fixed(office.a, office.b, position="fixed"),
    }
    plan = entered(office, PLANS, document)
    point = samples.points(plan)["P"]
    across = 2 * math.sqrt(2) * PPM_PER_ARCSECOND
    # Two centrings of 0.5 mm on each sight, and the backsight is half as long.
    expected = (math.sqrt(across**2 + 0.5 + 0.5 * 4), math.sqrt(9.5))
    assert (point["sigma_north_mm"], point["minor_mm"]) == pytest.approx(expected)
    plan = office.reduced(office.observer.edit(PLANS, plan, weights="stated"), PLANS)
    point = samples.points(plan)["P"]
    assert (point["sigma_north_mm"], point["minor_mm"]) == pytest.approx((across, 3))
    assert "A blunder would hardly show" in warnings(plan)
    office.manager.edit("instruments", theodolite, specification={"accuracy_arcsec": 2})
    assert values(office.reduced(plan, PLANS))["largest_ellipse_mm"] == pytest.approx(2 * across)
    url = f"{office.url}{PLANS}/{plan['id']}/"
    assert "Expected ellipses" in office.viewer.page(url).text
    assert "Expected ellipses" in report(office)
    table = office.viewer.page(f"/api/v1/{PLANS}/{plan['id']}/export/?file=sides.csv")
    assert b"A,P,sighted,2000" in table.getvalue()


def test_a_plan_says_what_is_wrong_with_it(office):
    document, bare = samples.plan(office), office.station("Bare")
    a, b, sights = office.a, office.b, document["sights"]
    for change, words in (
        ({"sights": [*sights, sight(b, a)]}, "sight 1 has this direction already"),
        ({"sights": [sight(a, a)]}, "name different stations"),
        ({"sights": [sight(a, b, uncertainty_mm=1)]}, "measures no distance"),
        ({"theodolite": office.meter["id"]}, "not “theodolite”"),
        ({"closures": [dict(zip(BASES, [a["id"], b["id"]] * 2, strict=True))]}, "different bases"),
    ):
        assert words in str(office.observer.post(f"{PLANS}/", document | change, 400))
    far = office.station("Far", east_m=5000, north_m=0)
    for change, words in (
        ({"sights": [sight(a, bare)]}, "Give station Bare coordinates"),
        ({"distance_meter": None}, "accuracy of a distance"),
        ({"sights": [*sights, sight(a, far, measure="direction")]}, "Point Far can"),
    ):
        plan = entered(office, PLANS, document | change)
        assert words in problems(plan)
    office.viewer.get(f"{PLANS}/{plan['id']}/progress/", 409)
    shape = [row | {"measure": "directions"} for row in sights]
    assert "its scale" in warnings(entered(office, PLANS, document | {"sights": shape}))


def test_progress_follows_the_protocols_and_outdates_no_plan(office):
    document = samples.plan(office) | {"sets": 2, "distance_accuracy_mm": 20}
    office.shelf["P"] = {"id": document["sights"][1]["to_station"]}
    corners = [office.a["id"], office.b["id"], office.shelf["P"]["id"]]
    document["triangles"] = [dict(zip(CORNERS, corners, strict=True))]
    plan = office.approve(entered(office, PLANS, document), PLANS)
    route = f"{PLANS}/{plan['id']}/progress/"

    def begun(*kinds):
        rows = [r for r in office.viewer.get(route)["observations"] if r["kind"] in kinds]
        return {(r["kind"], r["from"], r["to"]): r["state"] for r in rows if r["protocols"]}

    assert office.viewer.get(route)["counts"]["unmeasured"] == 12
    line = office.measure(from_station=office.b["id"], to_station=office.a["id"])
    assert begun("distance") == {("distance", "A", "B"): "measured"}
    office.observer.post(f"edm-observations/{line['id']}/exclude/", {"comment": "Fog"})
    assert begun("distance") == {}
    for mean, state in ((False, "measured"), (True, "weak")):
        side = samples.given(office, office.b, office.shelf["P"], length_m=760, side_mean=mean)
        entered(office, "given-observations", side | {"uncertainty_mm": 100 if mean else 5})
        assert begun("distance") == {("distance", "B", "Proposed"): state}
    at_a = [("direction", "A", "B"), ("direction", "A", "Proposed"), ("angle", "A", "Proposed")]
    one = angles.at_station(office, sets=[angles.one_set(office, B=0, P=52)])
    first = entered(office, "direction-sets", one)
    assert begun("direction", "angle") == dict.fromkeys(at_a, "weak")
    second = entered(office, "direction-sets", one)
    office.approve(first, "direction-sets")
    assert begun("direction", "angle") == dict.fromkeys(at_a, "measured")
    office.approve(second, "direction-sets")
    assert begun("direction", "angle") == dict.fromkeys(at_a, "approved")
    assert office.reduced(plan, PLANS)["result"]["status"] == "current"
    page = f"{office.url}{route}"
    assert "unmeasured" in office.viewer.page(page).text
    assert "still to measure" in office.viewer.page(f"{page}plot.svg").text
    table = office.viewer.page(f"{office.url}{PLANS}/{plan['id']}/export/progress.csv").getvalue()
    assert table.count(b"unmeasured") == 8
    office.stranger.get(route, 404)
    office.stranger.page(page, 404)


def test_two_bases_close_as_planned_and_as_measured(office):
    places, triangles = strip(3)
    at = stations_at(office, dict(zip("ABCDE", places, strict=True)), "n")
    closures = [{name: at[code]["id"] for name, code in zip(BASES, "ABDE", strict=True)}]
    expected = math.hypot(1, math.sqrt(2) * PPM_PER_ARCSECOND, 1)
    document = {
        "campaign": office.id,
        "label": "Chain",
        "angle_accuracy_arcsec": 1,
        "triangles": triangles_of(triangles, at, {}),
        "sights": [
            sight(at[a], at[b], measure="distance", uncertainty_mm=1) for a, b in ("AB", "DE")
        ],
        "closures": closures,
    }
    (planned,) = values(entered(office, PLANS, document))["closures"]
    assert planned["expected_ppm"] == pytest.approx(expected)

    angle = {"kind": "angle", "angle_deg": 60, "uncertainty_arcsec": 1}
    rows = [
        samples.given(
            office, at[name[n]], at[name[n - 2]], backsight=at[name[n - 1]]["id"], **angle
        )
        for name in ("ACB", "BCD", "CED")
        for n in range(3)
    ]
    # Paris to Ostende closes with 46 units of the logarithm, for which Jordan prints 10.6 ppm.
    for ends, length in (("AB", 1000), ("DE", 1000 / 10**46e-7)):
        rows.append(samples.given(office, *map(at.get, ends), length_m=length, uncertainty_mm=1))
    base = office.observer.post("given-observations/bulk/", rows, 201)[-1]
    network = samples.adjusted(office, closures=closures, plane_height_m=500, dimension="3d")
    (found,) = values(network)["closures"]
    assert found["carried_m"] == pytest.approx(1000 * (1 + 500 / 6_380_000), abs=1e-4)
    assert found["closure_log7"] == pytest.approx(46, abs=1e-3)
    assert found["closure_ppm"] == pytest.approx(10.6, abs=0.05)
    assert found["expected_ppm"] == pytest.approx(expected, abs=1e-3)
    assert "bases close" not in warnings(network)
    assert "Base closures" in office.viewer.page(f"{office.url}networks/{network['id']}/").text
    base = office.observer.edit("given-observations", base, length_m=1000.03)
    assert "bases close with -30.0 ppm" in warnings(office.reduced(network, "networks"))
    office.observer.post(f"given-observations/{base['id']}/exclude/", {"comment": "Kinked"})
    assert "No horizontal distance joins nD, nE" in warnings(office.reduced(network, "networks"))


def test_a_ridge_blocks_a_sight_until_its_signals_are_raised(office):
    route = "sight-clearances"
    near = office.station("N", east_m=0, north_m=0, height_m=70)
    far = office.station("F", east_m=35_000, north_m=0, height_m=55)
    document = samples.given(office, near, far, instrument_height_m=10, target_height_m=5)
    document["obstacles"] = [{"distance_m": 16_000, "top_m": 55, "name": "Ridge"}]
    blocked = entered(office, route, document)
    found = values(blocked)
    (ridge,) = found["obstacles"]
    assert (ridge["bulge_m"], ridge["clearance_m"]) == pytest.approx((20.727, -4.870), abs=0.01)
    assert (found["verdict"], warnings(blocked)[:34]) == (
        "blocked",
        "Ridge: the ray passes 4.87 m too l",
    )
    assert found["signals"][1]["instrument_height_m"] == pytest.approx(
        10 + 4.87 * 35 / 19, abs=0.01
    )
    for way in found["signals"]:
        heights = {key: value + 1e-6 for key, value in way.items() if key != "way"}
        raised = values(entered(office, route, document | heights))
        assert (raised["verdict"], raised["clearance_m"]) == ("clear", pytest.approx(0, abs=1e-5))
    assert "Signal heights" in office.viewer.page(f"{office.url}{route}/{blocked['id']}/").text
    assert "Profile: Sight N → F" in report(office)
    office.manager.edit("stations", far, height_m=67)
    assert values(office.reduced(blocked, route))["verdict"] == "clear"
    assert values(entered(office, route, document | {"margin_m": 2}))["verdict"] == "too low"
    assert "not within" in problems(entered(office, route, document | {"distance_m": 16_000}))
    bare = {"to_station": office.station("Bare")["id"]}
    assert "Bare has no height" in problems(entered(office, route, document | bare))
