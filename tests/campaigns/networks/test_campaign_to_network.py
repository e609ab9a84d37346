"""From a campaign's protocols to adjusted coordinates."""

import math

import numpy as np
import pyproj
import pytest

from reductions.ellipsoid import Ellipsoid
from tests.campaigns.angles import samples as angles
from tests.campaigns.bases import crew
from tests.campaigns.networks.samples import adjusted, fixed, given, points, values
from tests.campaigns.office import distance, problems, warnings

ROUTE = "given-observations"
GON = math.pi / 200


def enter(office, *documents):
    return office.observer.post(f"{ROUTE}/bulk/", list(documents), 201)


def length(office, start, end, metres, **more):
    return given(office, start, end, **{"length_m": metres, "uncertainty_mm": 2} | more)


def quadrilateral(office, stretch=1.0, **more):
    """Five stations with all their distances; return the stations, and the distances' JSON."""
    places = {"C": (900, 100), "D": (-200, 700), "E": (350, 300)}
    stations = [office.a, office.b]
    stations += [office.station(code, east_m=e, north_m=n) for code, (e, n) in places.items()]
    lines = [
        length(
            office,
            a,
            b,
            stretch * math.dist(*[(s["east_m"], s["north_m"]) for s in (a, b)]),
            **more,
        )
        for place, a in enumerate(stations)
        for b in stations[place + 1 :]
    ]
    return stations, lines


def test_only_approved_protocols_count_unless_all_are_asked_for(office):
    first, _ = office.measure(), office.measure(displayed_distance=1000.254)
    waiting = adjusted(office, takes="approved")
    assert "Approve some" in problems(waiting)
    assert values(adjusted(office, weights="stated"))["observation_count"] == 2
    office.approve(first)
    (row,) = values(office.reduced(waiting, "networks"))["observations"]
    assert row["observed"] == distance(first)
    assert row["link"].endswith(f"/edm-observations/{first['id']}/")


def test_an_approved_network_is_outdated_by_a_newly_approved_distance_and_not_by_a_draft(office):
    office.approve(office.measure())
    network = office.approve(adjusted(office, takes="approved"), "networks")
    draft = office.measure(displayed_distance=1000.254)
    assert office.reduced(network, "networks")["result"]["status"] == "current"
    office.approve(draft)
    after = office.reduced(network, "networks")["result"]
    assert (after["status"], after["values"]["observation_count"]) == ("outdated", 1)


def test_a_network_of_drafts_cannot_be_approved(office):
    office.measure()
    network = adjusted(office)
    office.observer.post(f"networks/{network['id']}/submit/")
    refusal = office.reviewer.post(f"networks/{network['id']}/approve/", status=409)
    assert "Approve or exclude first" in refusal["detail"]


def test_moving_a_fixed_station_moves_the_network(office):
    stations, lines = quadrilateral(office)
    enter(office, *lines)
    network = adjusted(office, datum=fixed(*stations[:2], position="fixed"))
    for station in stations[:2]:
        office.manager.edit("stations", station, east_m=station["east_m"] + 0.5)
    assert points(office.reduced(network, "networks"))["C"]["east_m"] == pytest.approx(900.5)


def test_a_base_is_a_side(office):
    base = office.observer.create("bases", **crew.measured_base(office))
    result = office.reduced(base, "bases")["result"]["values"]
    (row,) = values(adjusted(office))["observations"]
    assert (row["observed"], row["sigma"]) == (result["length_m"], result["uncertainty_m"] * 1000)


def test_levelled_heights(office):
    office.observer.create("levellings", **angles.levelling(office))
    network = adjusted(office, dimension="1d", datum=fixed(office.a))
    assert points(network)["B"]["height_m"] == pytest.approx(470.0008)
    assert points(network)["B"]["east_m"] is None


@pytest.mark.parametrize(("cartesian", "rise"), [(False, 0.0682), (True, 0.0)])
def test_a_level_sight_of_one_kilometre_rises_by_68_mm(office, cartesian, rise):
    enter(office, given(office, kind="zenith_angle", angle_dms="90-00-00", uncertainty_arcsec=1))
    datum = fixed(office.a) + fixed(office.b, position="fixed")
    network = adjusted(office, dimension="3d", datum=datum, cartesian=cartesian)
    assert points(network)["B"]["height_m"] - 450 == pytest.approx(rise, abs=1e-4)


def test_a_steep_distance_and_its_zenith_angle_need_no_heights(office):
    peak = office.station("P")
    line = office.measure(
        to_station=peak["id"], instrument_height_from=1.6, instrument_height_to=0.2
    )
    enter(
        office,
        given(office, end=peak, kind="azimuth", angle_gon=100, uncertainty_cc=3),
        given(
            office,
            end=peak,
            kind="zenith_angle",
            angle_gon=70,
            uncertainty_cc=3,
            instrument_height_m=1.6,
            target_height_m=0.2,
        ),
    )
    assert "adjust in 3D" in warnings(adjusted(office, weights="stated"))
    found = points(adjusted(office, dimension="3d", datum=fixed(office.a)))["P"]
    slope, radius = line["result"]["values"]["slope_distance_m"], 6.38e6
    zenith = 70 * GON + 0.13 * slope * math.sin(70 * GON) / (2 * radius)
    across, up = slope * math.sin(zenith), radius + 451.6 + slope * math.cos(zenith)
    assert found["height_m"] == pytest.approx(math.hypot(across, up) - radius - 0.2, abs=1e-4)
    assert found["east_m"] == pytest.approx(radius * math.atan2(across, up), abs=1e-4)


@pytest.mark.parametrize(("system", "within"), [("EPSG:25832", 1e-5), ("EPSG:3035", 1e-4)])
def test_geodesics_far_from_the_central_meridian_give_back_their_coordinates(
    office, system, within
):
    """The second system does not keep angles, and PROJ inverts it to 0.4 mm only."""
    office.manager.edit("campaigns", office.campaign, coordinate_system=system)
    geod, project = pyproj.Geod(ellps="GRS80"), pyproj.Proj(system)
    true = {"K": (12.0, 48.0), "L": (12.4, 48.1), "M": (12.1, 48.3), "N": (12.35, 48.35)}
    grid = {code: project(*place) for code, place in true.items()}
    stations = {c: office.station(c, east_m=grid[c][0], north_m=grid[c][1]) for c in "KLM"}
    stations["N"] = office.station("N")
    lines = []
    for start, end in ((start, end) for start in true for end in true if start != end):
        azimuth, _, metres = geod.inv(*true[start], *true[end])
        ends, angle = (stations[start], stations[end]), {"uncertainty_arcsec": 0.5}
        turned = (azimuth + 40) % 360
        lines += [
            length(office, *ends, metres),
            given(office, *ends, kind="direction", angle_deg=turned, set_name="1", **angle),
            given(office, *ends, kind="azimuth", angle_deg=azimuth % 360, **angle),
        ]
    enter(office, *lines)
    wanted = [{"from_station": stations["K"]["id"], "to_station": stations["N"]["id"]}]
    network = adjusted(office, datum=fixed(stations["K"], position="fixed"), sides=wanted)
    for code, point in points(network).items():
        assert (point["east_m"], point["north_m"]) == pytest.approx(grid[code], abs=within)
    assert values(network)["m0"] < 0.01
    (side,) = values(network)["sides"]
    assert side["ellipsoidal_m"] == pytest.approx(geod.inv(*true["K"], *true["N"])[2], abs=within)
    exported = office.viewer.get(f"networks/{network['id']}/export/", file="network.geojson")
    assert exported["features"][3]["geometry"]["coordinates"] == pytest.approx(true["N"])


def test_direction_sets_from_their_readings_intersect_a_point(office):
    for code, directions in (("A", {"B": 0, "C": 50}), ("B", {"A": 50, "C": 0})):
        sets = [angles.one_set(office, **directions)]
        office.observer.create("direction-sets", **angles.at_station(office, code, sets=sets))
    found = points(adjusted(office, datum=fixed(office.a, office.b)))["C"]
    assert (found["east_m"], found["north_m"]) == pytest.approx((700, 100), abs=1e-4)


def test_a_local_plane_at_the_height_of_the_site(office):
    enter(office, length(office, office.a, office.b, 1000))
    (row,) = values(adjusted(office, plane_height_m=460))["observations"]
    radius = Ellipsoid.named("grs80").mean_radius(np.radians(48))
    assert row["reduction"] == pytest.approx(1e6 * 460 / radius)


def test_weighted_stations_give_way(office):
    stations, lines = quadrilateral(office, stretch=1.0001)
    enter(office, *lines)
    datum = fixed(*stations[:2], position="weighted")
    assert "accuracy above zero" in problems(adjusted(office, datum=datum))
    for station in stations[:2]:
        office.manager.edit("stations", station, position_accuracy_m=0.5)
    found = points(adjusted(office, datum=datum))["A"]
    assert (found["east_m"], found["north_m"]) == pytest.approx((-0.03, -0.04), abs=1e-5)


def test_an_instruments_scale(office):
    stations, lines = quadrilateral(office, stretch=1 / 1.00002, instrument=office.meter["id"])
    enter(office, *lines)
    network = adjusted(office, datum=fixed(*stations[:2]), estimate_scale=True)
    assert values(network)["instruments"][0]["scale_ppm"] == pytest.approx(20, abs=1e-4)
    refusal = office.viewer.get(f"networks/{network['id']}/export/", 400, file="network.gkf")
    assert "scale" in refusal["file"][0]


def test_a_blunder_is_proposed_and_stays_in_until_it_is_excluded(office):
    _, lines = quadrilateral(office)
    lines = [line | {"length_m": line["length_m"] + d} for d in (-0.001, 0.001) for line in lines]
    lines[3]["length_m"] += 0.1
    planted = enter(office, *lines)[3]
    network = adjusted(office)
    (outlier,) = values(network)["outliers"]
    assert planted["id"] in outlier["link"]
    assert values(network)["observation_count"] == 20
    url = f"{office.url}networks/{network['id']}/"
    ticked = {"key": outlier["key"], "reason": "Wrong prism"}
    assert office.viewer.browser.post(f"{url}exclude/", ticked).status_code == 403
    office.observer.browser.post(f"{url}exclude/", ticked)
    after = values(office.reduced(network, "networks"))
    assert (after["observation_count"], after["outliers"]) == (19, [])
    assert after["excluded"][0]["reason"] == "Wrong prism"
    office.observer.post(f"{ROUTE}/{planted['id']}/exclude/", {"comment": "Wrong prism"})
    assert "no longer has the observation" in warnings(office.reduced(network, "networks"))


def test_repeats_are_correlated_by_their_days(office):
    """With r = 0.8 on one day and 0 between periods, a lone day weighs nearly as much as three."""
    own = {"instrument": office.meter["id"], "uncertainty_mm": None}
    days = [("2025-01-10", 1000.0)] * 3 + [("2025-06-01", 1000.01)]
    stored = enter(office, *(length(office, None, None, m, date=day, **own) for day, m in days))
    network = adjusted(office, repeats="ansatz-1")
    (row,) = values(network)["observations"]
    assert row["observed"] == pytest.approx(1000 + 0.01 / (1 + 3 / 2.6), abs=1e-6)
    office.observer.edit(ROUTE, stored[3], date="2025-01-10")
    (row,) = values(office.reduced(network, "networks"))["observations"]
    assert row["observed"] == pytest.approx(1000.0025, abs=1e-6)


def test_a_published_mean_replaces_its_sides_measurements(office):
    line = office.measure()
    enter(office, length(office, office.b, office.a, 1000.1, side_mean=True))
    for means, expected in (("replace", 1000.1), ("ignore", distance(line))):
        (row,) = values(adjusted(office, published_means=means))["observations"]
        assert row["observed"] == expected


def test_an_undetermined_station_is_named_and_no_numbers_are_given(office):
    _, lines = quadrilateral(office)
    loose = office.station("Loose", east_m=50, north_m=-400)
    enter(office, *lines, length(office, office.a, loose, 403))
    network = adjusted(office, datum=fixed(office.a, office.b))
    assert "Loose" in problems(network)
    (named,) = network["result"]["values"].pop("undetermined")
    assert named["reason"] == "It has only: distance from A to Loose."
    assert set(network["result"]["values"].values()) == {None}
    office.viewer.get(f"networks/{network['id']}/export/", 404, file="points.csv")


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"angle_gon": 10}, "angle_gon"),
        ({"length_m": 0}, "length_m"),
        ({"kind": "height"}, "to_station"),
        ({"month": "1964-13"}, "month"),
        ({"correlations": "0.5"}, "place_in_set"),
        ({"correlations": "1.5", "place_in_set": 1, "set_name": "a"}, "correlations"),
        ({"target_height_m": 0}, "target_height_m"),
    ],
)
def test_a_given_observation_takes_nothing_that_it_would_pass_over(office, change, field):
    document = length(office, None, None, 1000) | change
    assert list(office.observer.post(f"{ROUTE}/", document, 400)) == [field]


def test_the_page_sorts_and_pages_its_tables(office):
    _, lines = quadrilateral(office)
    enter(office, *(line | {"label": f"<i>{n:02}"} for n, line in enumerate(lines * 4)))
    url = f"{office.url}networks/{adjusted(office)['id']}/"
    text = office.viewer.page(f"{url}?observations_sort=-source&observations_page=2").text
    table = text.split('aria-label="Observations"')[1].split("</table>")[0]
    assert table.index("&lt;i&gt;09") < table.index("&lt;i&gt;00")
    assert "&lt;i&gt;10" not in table
    assert "<svg" in office.viewer.page(f"{url}network.svg").text
    office.stranger.page(f"{url}export/points.csv", 404)
    assert b"east_m,north_m" in office.viewer.page(f"{url}export/points.csv").getvalue()


def test_the_local_plane_lies_at_a_height_of_the_campaigns_kind(office):
    office.manager.edit("campaigns", office.campaign, height_kind="sea_level", geoid_height_m=48)
    enter(office, length(office, None, None, 1000))
    (row,) = values(adjusted(office, plane_height_m=452))["observations"]
    assert row["reduction"] == pytest.approx(1e6 * 500 / 6.38e6, abs=0.02)


@pytest.mark.parametrize(
    "moved", [{"eccentricity_m": 5}, {"eccentricity_m": 0, "height_from_m": 470}]
)
def test_an_eccentric_line_without_heights_is_left_out(office, moved):
    office.measure()
    office.measure(to_station=office.station("P")["id"], **moved)
    network = adjusted(office, dimension="3d", datum=fixed(office.a, office.b))
    assert values(network)["observation_count"] == 1
    assert "no distance from centre to centre" in warnings(network)


def test_an_approved_line_keeps_its_centres(office):
    office.approve(office.measure())
    office.manager.edit("stations", office.b, centre=office.station("C")["id"])
    assert list(points(adjusted(office))) == ["A", "B"]


def test_a_place_on_the_projection_is_not_invented(office):
    office.manager.edit("campaigns", office.campaign, coordinate_system="EPSG:25832")
    enter(office, length(office, office.station("P"), office.station("Q"), 1000))
    assert "Give a station coordinates" in problems(adjusted(office, weights="stated"))
    local = adjusted(office)
    assert "these are local ones, not EPSG:25832" in warnings(local)
    assert values(local)["coordinate_system"] == ""


def test_an_exclusion_does_not_pass_to_another_observation(office):
    document = angles.levelling(office)
    lines = [document["lines"][0] | {"forward_m": h, "back_m": -h} for h in (20.5, 20.001, 20.003)]
    levelling = office.observer.create("levellings", **document | {"lines": lines})
    key = values(adjusted(office, dimension="1d"))["observations"][0]["key"]
    network = adjusted(office, dimension="1d", exclusions=[{"key": key, "reason": "blunder"}])
    assert values(network)["excluded"][0]["observed"] == 20.5
    office.observer.edit("levellings", levelling, lines=lines[1:])
    after = office.reduced(network, "networks")
    assert (values(after)["excluded"], "no longer has" in warnings(after)) == ([], True)


def test_a_mean_keeps_typed_uncertainties_and_says_if_it_leaves_its_repeats(office):
    own = {"instrument": office.meter["id"], "date": "2025-06-01"}
    enter(office, length(office, None, None, 1000.012, uncertainty_mm=10, **own))
    network = adjusted(office, repeats="ansatz-2")
    assert values(network)["observations"][0]["sigma"] == pytest.approx(10)
    enter(office, length(office, None, None, 1000, **own))
    assert "outside all its repeats" in warnings(office.reduced(network, "networks"))


def test_lines_are_made_horizontal_by_the_zenith_angles_of_other_sights(office):
    """P and Q have no heights. One distance has its zenith angle at the far end, and one none."""
    p, q = office.station("P", east_m=300, north_m=0), office.station("Q", east_m=0, north_m=400)
    slope = {"kind": "slope_distance", "instrument_height_m": 1.5, "target_height_m": 1.5}
    zenith = slope | {"kind": "zenith_angle", "uncertainty_cc": 3}
    back = {"angle_gon": math.atan2(300, -40.5) / GON, "target_height_m": 1}
    enter(
        office,
        length(office, office.a, p, math.hypot(300, 40), **slope),
        given(office, p, office.a, **zenith | back),
        length(office, office.a, q, math.hypot(400, 30), **slope),
        given(office, office.a, q, angle_gon=math.atan2(400, -30) / GON, **zenith),
        length(office, p, q, math.hypot(500, 70), **slope),
    )
    rows = values(adjusted(office, cartesian=True))["observations"]
    assert sorted(row["observed"] for row in rows) == pytest.approx([300, 400, 500], abs=1e-6)
