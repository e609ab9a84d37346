"""LandXML: its units and references, and Feldbuch's own export."""

import datetime as dt
import math
from decimal import Decimal

import pytest

from campaigns.formats import landxml
from campaigns.formats.dialogue import Unanswered
from campaigns.formats.instruments import listing
from campaigns.formats.placed import PlacedPoint, PlacedPoints
from tests.campaigns.formats.test_instrument_downloads import US_FT, deg
from tests.campaigns.formats.test_instrument_formats import LANDXML, read, shots

UNITS = 'linearUnit="meter" angularUnit="grads"'


def document(units, *elements):
    return f"<LandXML><Units><Metric {units}/></Units>\n" + "\n".join(elements) + "\n</LandXML>"


def raw(target, attributes, inside=""):
    return f'<RawObservation {attributes}><TargetPoint name="{target}"/>{inside}</RawObservation>'


@pytest.mark.parametrize(
    ("unit", "metres"),
    {
        "millimeter": 0.001,
        "centimeter": 0.01,
        "kilometer": 1000,
        "foot": 0.3048,
        "USSurveyFoot": US_FT,
        "inch": 0.0254,
        "mile": 1609.344,
    }.items(),
)
def test_lengths(unit, metres):
    found = shots(LANDXML.replace('"meter"', f'"{unit}"'), "slope_distance_m", "target_height_m")
    assert found[0].expected == pytest.approx((123.456 * metres, 1.3 * metres), rel=1e-8)


@pytest.mark.parametrize(
    ("unit", "text", "gon"),
    [
        ('angularUnit="radians"', math.pi / 4, 50),
        ("", math.pi / 4, 50),
        ('angularUnit="decimal degrees"', "4.5E1", 50),
        ('angularUnit="decimal dd.mm.ss"', "45.3", deg(45, 30)),
        ('angularUnit="decimal dd.mm.ss"', "45.299999999999997", deg(45, 30)),
        ('angularUnit="decimal dd.mm.ss"', "-0.00015", deg(359, 59, 58.5)),
    ],
)
def test_angles(unit, text, gon):
    text = document(f'linearUnit="meter" {unit}', raw("B", f'horizAngle="{text}"'))
    assert shots(text, "direction_gon") == [(gon,)]


def test_angles_that_cannot_be_radians_need_their_unit():
    with pytest.raises(Unanswered, match="angles"):
        read(LANDXML.replace('angularUnit="grads"', ""))


def test_references_backsights_and_deleted_shots():
    text = document(
        f'{UNITS} directionUnit="decimal degrees"',
        '<TargetSetup id="t" targetHeight="1.8"><TargetPoint pntRef="D"/></TargetSetup>',
        '<InstrumentSetup id="s" instrumentHeight="1.5"><InstrumentPoint pntRef="A"/>',
        '<Backsight circle="10"><BacksightPoint name="Z"/></Backsight>',
        raw("B", 'horizAngle="20" status="deleted"'),
        raw("C", 'horizAngle="30" azimuth="0"'),
        '<Backsight circle="110"><BacksightPoint name="Z"/></Backsight>',
        '<RawObservation horizAngle="140" targetSetupID="t"/>',
        raw("E", 'azimuth="45"'),
        "</InstrumentSetup>",
    )
    keys = ("setup", "from_station", "to_station", "direction_gon", "target_height_m", "withdrawn")
    assert shots(text, *keys) == [
        (1, "A", "Z", 10, None, False),
        (1, "A", "B", 20, None, True),
        (1, "A", "C", 30, None, False),
        (2, "A", "Z", 110, None, False),
        (2, "A", "D", 140, 1.8, False),
        (3, "A", "E", 50, None, False),
    ]


def test_offsets_and_reduced_observations_are_noted():
    shot = raw("B", 'horizAngle="1" slopeDistance="9"', '<OffsetVals offsetInOut="0.2"/>')
    job = read(document(UNITS, shot, '<ReducedObservation azimuth="1"/>'))
    assert job.setups[0].shots[0].eccentric
    assert "ReducedObservation are left out" in job.remarks[1].message


@pytest.mark.parametrize(("unit", "metres"), [("m", 1), ("ft", 0.3048), ("usft", US_FT)])
def test_feldbuchs_own_export_reads_back(unit, metres):
    points = [
        PlacedPoint("Säule", Decimal("500000.123"), Decimal("5400000.456"), Decimal(7), "", True),
        PlacedPoint("N 1", Decimal("-1.5"), Decimal("2.5"), None, description="nail"),
    ]
    placed = PlacedPoints("Net", unit, points, [("a", "b")], dt.datetime(2025, 1, 1), "draft")
    control, new = listing.points(read(landxml.write(placed)))
    keys = ("name", "east_m", "north_m", "height_m", "code", "computed")
    assert [control[key] for key in keys] == pytest.approx(
        ["Säule", 500000.123 * metres, 5400000.456 * metres, 7 * metres, None, False], abs=1e-8
    )
    assert [new[key] for key in keys] == ["N 1", -1.5 * metres, 2.5 * metres, None, "nail", True]


STANDS = [
    f'<InstrumentSetup id="{name.lower()}" stationName="{name}" instrumentHeight="{height}"/>'
    for name, height in (("A", 1.5), ("B", 1.6))
]


def group(*elements):
    return "\n".join(["<ObservationGroup>", *elements, "</ObservationGroup>"])


def backsight(setup):
    return f'<Backsight circle="0." setupID="{setup}"><BacksightPoint pntRef="Z"/></Backsight>'


def test_a_group_takes_its_station_from_its_backsight():
    shot = raw("C", 'horizAngle="-30"')
    groups = group(shot, backsight("a")), group(backsight("b"), shot, backsight("a"), shot)
    keys = ("setup", "from_station", "instrument_height_m", "direction_gon")
    assert shots(document(UNITS, *STANDS, *groups), *keys) == [
        (setup, station, height, gon)
        for setup, station, height in ((1, "A", 1.5), (2, "B", 1.6), (3, "A", 1.5))
        for gon in (0, 370)
    ]


def test_groups_with_no_station_do_not_share_a_circle():
    text = document(UNITS, *STANDS, *[group(raw("C", 'horizAngle="30"'))] * 2)
    assert shots(text, "setup", "from_station") == [(1, None), (2, None)]
    assert "no setupID" in read(text).remarks[0].message


def test_a_face_that_contradicts_the_zenith_angle_is_noted():
    text = document(UNITS, raw("B", 'horizAngle="1" zenithAngle="99" directFace="false"'))
    assert "face two" in read(text).remarks[0].message
    assert not read(text.replace('"99"', '"301"')).remarks


def test_a_deleted_setup_gives_no_coordinates():
    stand = '<InstrumentSetup id="a" stationName="A" status="deleted">'
    text = document(UNITS, stand, "<InstrumentPoint>1 2</InstrumentPoint></InstrumentSetup>")
    assert not read(text).points


CORRECTED = ("to_station", "ppm", "ppm_applied", "prism_constant_m", "prism_constant_applied")


def test_leicas_extension_gives_names_and_corrections_and_no_shots():
    text = document(
        UNITS,
        '<CgPoint name="C@4" oID="C">10 20</CgPoint>',
        STANDS[0],
        '<RawObservation slopeDistance="90"><TargetPoint pntRef="C@4">10 20</TargetPoint>',
        '</RawObservation><HexagonLandXML><TPSCorrection uniqueID="k" atmosphericPPM="12.5"/>',
        '<InstrumentSetup uniqueID="a">',
        '<RawObservation targetPntRef="C@4" tpsCorrectionRef="k" reflectorConstant="0.0175"/>',
        "</InstrumentSetup></HexagonLandXML>",
    )
    assert shots(text, "from_station", *CORRECTED) == [("A", "C", 12.5, False, 0.0175, True)]
    assert shots(text, "ppm_applied", ppm_applied="yes") == [(True,)]
    assert ([point.name for point in read(text).points], read(text).remarks) == (["C"], [])


@pytest.mark.parametrize(("exporter", "applied"), [("LandXML Export", True), ("Other", False)])
def test_leicas_corrections_as_features(exporter, applied):
    def feature(code, **properties):
        inside = "".join(f'<Property label="{k}" value="{v}"/>' for k, v in properties.items())
        return f'<Feature code="{code}">{inside}</Feature>'

    info = feature("observationInfo", TPSCorrectionRef="k", reflectorConstant=0)
    text = document(
        UNITS,
        f'<Application name="{exporter}"/>',
        feature("TPSCorrection", oID="k", atmosphericPPM=-3),
        raw("C", 'slopeDistance="90"', info),
    )
    assert shots(text, *CORRECTED) == [("C", -3, applied, 0, True)]
