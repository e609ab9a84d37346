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
