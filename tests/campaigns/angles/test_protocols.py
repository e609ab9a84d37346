"""Angle protocols through the API and the forms."""

import math
from uuid import UUID

import pytest

from campaigns import registry
from campaigns.angles.readings import radians
from campaigns.evaluation.network_input import Quantity, observed_key
from campaigns.formats.values import seconds_of_arc
from reductions.units import ARCSECOND, GON
from tests.campaigns.angles import samples
from tests.campaigns.angles.samples import at_station, one_set, station
from tests.campaigns.office import problems, warnings

SETS = "direction-sets"


def enter(office, document, route=SETS):
    return office.reduced(office.observer.create(route, **document), route)


def change(office, protocol, route=SETS, **changes):
    return office.reduced(office.observer.edit(route, protocol, **changes), route)


def observed(protocol, route=SETS):
    method = registry.methods[route]
    stored = method.model.objects.get(pk=protocol["id"])
    assert observed_key(stored.campaign_id) in stored.published_keys()
    return list(method.observed(stored, protocol["result"]["values"]))


@pytest.mark.parametrize("text", ["57-32-28.4", "57 32 28,4", "57°32′28.4″", "57° 32' 28.4\""])
def test_degrees_minutes_and_seconds_are_read(text):
    assert seconds_of_arc(text) == pytest.approx(207148.4, abs=1e-9)


@pytest.mark.parametrize(
    ("typed", "unit"),
    [
        *((text, "dms") for text in ("57-60-00", "57-32-60", "57-32", "-57-32-28", "360-00-01")),
        (57.3228, "dms"),
        ("57-32-28", "gon"),
        (371.5, "deg"),
    ],
)
def test_what_does_not_fit_the_unit_is_refused(typed, unit):
    with pytest.raises(ValueError, match=str(typed)):
        radians(typed, unit)


def test_the_unit_starts_as_the_campaigns_and_readings_stay_as_typed(office):
    office.manager.edit("campaigns", office.campaign, angle_unit="dms")
    document = samples.combinations(office) | {"angle_unit": ""}
    protocol = enter(office, document, "angle-combinations")
    assert (protocol["angle_unit"], protocol["angles"]) == ("dms", document["angles"])
    assert protocol["result"]["values"]["directions"][1]["text"] == "30°00′01.47″"
    assert {row.circle for row in observed(protocol, "angle-combinations")} == {0}
    errors = office.observer.post(f"{SETS}/", samples.direction_sets(office), 400)
    (message,) = errors["sets"]["1"]["pointings"]["0"]["face_one"]
    assert message.startswith("Set 2, Pointing 1, Face I: 100.001")
    url = f"{office.url}angle-combinations/{protocol['id']}/edit/"
    page = office.observer.fill(url, {"angles.0.measurements.0.angle": "30.0001"}).text
    assert "30.0001 is a plain number" in page


def test_sets_reach_the_network_on_one_circle_or_on_their_own(office):
    protocol = enter(office, samples.direction_sets(office))
    rows = observed(protocol)
    assert [row.value / GON for row in rows] == pytest.approx([0, 70.0001, 310.0002], abs=1e-9)
    assert [row.uncertainty for row in rows] == pytest.approx([ARCSECOND / math.sqrt(2)] * 3)
    assert protocol["result"]["values"]["collimation_arcsec"] == pytest.approx(3.24)
    protocol = change(office, protocol, sets=[*protocol["sets"], one_set(office, 9, C=70, D=310)])
    assert [row.circle for row in observed(protocol)] == [0, 0, 0, 1, 1, 1, 2, 2]
    assert "unit" in problems(
        enter(office, at_station(office, sets=[one_set(office, B=0, C=9)], angle_unit="deg"))
    )


def test_zenith_angles_in_one_face_take_the_theodolites_data(office):
    theodolite = office.instrument("theodolite", "T2", specification={"accuracy_arcsec": 2})
    office.calibrate(theodolite, "2025-01-01", index_arcsec=32.4)
    sets = [{"pointings": [{"target": office.b["id"], "zenith_one": 98.74, "target_height_m": 2}]}]
    document = at_station(office, sets=sets, instrument=theodolite["id"], accuracy_arcsec=None)
    protocol = enter(office, document)
    assert problems(protocol) == "Instrument height: this is missing."
    protocol = change(office, protocol, instrument_height_m=1.5)
    (row,) = observed(protocol)
    assert (row.quantity, row.instrument_height, row.target_height) == ("zenith_angle", 1.5, 2)
    assert (row.value, row.uncertainty) == pytest.approx((98.73 * GON, 2 * 2**0.5 * ARCSECOND))
    assert "Type the accuracy" in problems(change(office, protocol, instrument=office.meter["id"]))


def test_an_eccentric_mark_needs_its_centring(office):
    """The mark lies 3 m west of A; B is at 600, 800 and C due north of A."""
    mark = station(office, "AE", centre=office.a["id"])
    station(office, "C")
    to_b, to_c = math.atan2(603, 800) / GON, math.atan2(3, 500) / GON
    protocol = enter(office, at_station(office, "AE", sets=[one_set(office, C=to_c, B=to_b)]))
    assert "AE is an eccentric mark of A Mill" in problems(protocol)
    centring = {"mark": mark, "offset_m": 3, "angle": 100 - to_b, "measured_at": "mark"}
    protocol = change(office, protocol, centrings=[centring | {"from_target": office.b["id"]}])
    assert "type the distance to C" in problems(protocol)
    distances = [{"target": station(office, "C"), "distance_m": 500}]
    protocol = change(office, protocol, distances=distances)
    c, b = observed(protocol)
    assert c.station == UUID(office.a["id"])
    assert (b.value - c.value) % math.tau == pytest.approx(math.atan2(600, 800), abs=1e-8)
    # The coordinates are good to 3 m only, which costs more than the pointing.
    assert b.uncertainty > 2 * ARCSECOND > c.uncertainty
    assert "Direction to B: its centring is uncertain" in warnings(protocol)
    distances.append({"target": office.b["id"], "distance_m": 100})
    assert "coordinates give 1000.0 m" in warnings(change(office, protocol, distances=distances))


def test_a_levelling_from_staff_readings(office):
    def setup(back, fore):
        lengths = {"backsight_distance_m": 40, "foresight_distance_m": 40}
        return {"backsight_m": back, "foresight_m": fore} | lengths

    line = {"forward_setups": [setup(1.9, 0.4), setup(1.2, 1.45)], "back_m": -1.2504}
    protocol = enter(office, samples.levelling(office, **line), "levellings")
    (row,) = observed(protocol, "levellings")
    assert (row.quantity, warnings(protocol)) == (Quantity.HEIGHT_DIFFERENCE, "")
    assert (row.value, row.uncertainty) == pytest.approx((1.2502, 0.0004))
    (stored,) = protocol["lines"]
    protocol = change(office, protocol, "levellings", lines=[stored | {"back_m": -1.26}])
    assert "Line 1, A to B: forward and back disagree by 10.0 mm" in warnings(protocol)
    protocol = change(office, protocol, "levellings", lines=[stored | {"back_m": 1.2504}])
    assert "opposite signs" in problems(protocol)
    protocol = change(office, protocol, "levellings", lines=[stored | {"length_m": 1.6}])
    assert "in metres" in warnings(protocol)


def test_closures_follow_the_directions_in_force(office):
    route = "triangle-closures"
    protocol = enter(office, samples.triangle(office), route)
    (row,) = protocol["result"]["values"]["triangles"]
    # √3/4·(20 km)² over the square of 6380.35 km, the mean radius at 48°.
    assert row["excess_arcsec"] == pytest.approx(0.8776, abs=0.0005)
    assert row["closure_arcsec"] == pytest.approx(0.972 - 0.8776, abs=0.001)
    assert warnings(protocol) == ""
    wrong = enter(office, at_station(office, "P", sets=[one_set(office, Q=0, R=66.69)]))
    assert "Triangle P – Q – R: it closes with" in warnings(office.reduced(protocol, route))
    office.observer.post(f"{SETS}/{wrong['id']}/exclude/", {"comment": "Wrong tower"})
    protocol = office.reduced(protocol, route)
    assert warnings(protocol) == ""
    short = {"from_station": station(office, "Q"), "to_station": station(office, "R")}
    sides = [*samples.sides(200_000), short | {"length_m": 20_000}]
    assert "sides do not fit" in warnings(change(office, protocol, route, sides=sides))
