"""Odd and real instrument files, from the upload to stored values."""

import datetime as dt
import io
import json
from decimal import Decimal

import pytest
from django.core.management import call_command

from campaigns.angles.models import DirectionSet
from campaigns.edm.models import EdmObservation
from campaigns.formats import landxml
from campaigns.formats.placed import PlacedPoint, PlacedPoints
from campaigns.models import Station
from tests.campaigns.formats.test_instrument_cases import CASES, SHOTS, convert
from tests.campaigns.formats.test_instrument_formats import GTS7
from tests.campaigns.formats.test_instrument_leaving_out import MOVED
from tests.campaigns.networks.days import total_station
from tests.support import public

# What a file does not say.
CORRECTED = {"ppm_applied": "yes", "prism_constant_applied": "yes"}
UNSAID = {"setup:7": "S", "setup:8": "S", "heights": "1.5", "meter": "ts1"} | CORRECTED
# How many distances, and the first. Two files each have a further shot to its own station.
REAL = {
    "topcon/jkv.gts7": (3, 2.165),
    "topcon/minta.210": (408, 41.951),
    "topcon/topcon_gts_229": (53, 43.575),
    "landxml/landxml.xml": (3, 72.875),
    "m5/sample.m5": (279, 24.622),
}


def send(office, data, **answers):
    total_station(office)
    return office.upload("", data, name="job", instrument="ts", **answers)


def distances(**wanted):
    found = EdmObservation.objects.filter(**wanted)
    return sorted((o.to_station.code, o.displayed_distance) for o in found)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(SHOTS.keys() - {"m5_eccentric_target.m5"}))
def test_an_import_stores_what_convert_lists(office, name):
    send(office, (CASES / name).read_bytes(), **UNSAID)
    listed = [row for row in convert(CASES / name)[1] if row["slope_distance_m"]]
    keys = ("to_station", "slope_distance_m", "instrument_height_m", "target_height_m")
    stored = [
        (o.to_station.code, o.displayed_distance, o.instrument_height_from, o.instrument_height_to)
        for o in EdmObservation.objects.filter(excluded=False)
    ]
    assert sorted(stored) == sorted(
        tuple(1.5 if row[key] is None else row[key] for key in keys) for row in listed
    )
    if name == "rw5_deleted_point.rw5":
        assert Station.objects.values_list("north_m", "east_m").get(code="5") == (150, 260)


def test_an_eccentric_shot_is_centred(office):
    text = (CASES / "m5_eccentric_target.m5").read_text()
    send(office, text, **CORRECTED)
    (line,) = EdmObservation.objects.all()
    assert (line.displayed_distance, "was read as 20.0 m" in line.note) == (20.25, True)
    (pointing,) = DirectionSet.objects.get().sets[0]["pointings"]
    assert pointing["face_one"] == "90-00-00.00"


@pytest.mark.slow
def test_an_eccentric_shot_that_cannot_be_centred_is_not_used(office):
    send(office, GTS7.replace("STN     A", "STN     S") + "OFFSET  0.1,0,0\n")
    assert distances(excluded=False) == [("B", 123.456)]
    assert "eccentric" in EdmObservation.objects.get(excluded=True).exclusion_reason
    assert len(DirectionSet.objects.get().sets[0]["pointings"]) == 1


@pytest.mark.slow
def test_feldbuchs_landxml_export_is_imported(office):
    points = [
        PlacedPoint("K", Decimal("10.123"), Decimal("20.456"), Decimal(7), control=True),
        PlacedPoint("N", Decimal(30), Decimal(40), None),
    ]
    placed = PlacedPoints("Net", "m", points, [], dt.datetime(2025, 1, 1), "draft")
    office.upload("", landxml.write(placed), name="coordinates.xml")
    found = Station.objects.filter(code__in="KN").order_by("code")
    assert list(found.values_list("east_m", "north_m", "height_m", "provisional")) == [
        (10.123, 20.456, 7, False),
        (30, 40, None, True),
    ]


@pytest.mark.slow
def test_the_preview_offers_a_station_line_with_its_dependents(office):
    text = MOVED["gts7"].replace("STN     A", "STN     S")
    found = send(office, text, stored=False)
    assert (found["refused_lines"], "Line 10 depends" in found["rows"][0]["dependents"]) == (
        "8",
        True,
    )
    found = office.upload("", text, name="job", instrument="ts", leave_out="8")
    assert [entry["line"] for entry in found["left_out"]] == [8, 10]
    assert distances() == [("B", 123.456), ("C", 78.912)]


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL)
def test_real_files_are_imported(office, name):
    # This one file leaves its station's name empty.
    answers = {"setup:1": "S"} if name.endswith("229") else {}
    send(office, public(f"instruments/{name}").read_bytes(), **answers)
    count, first = REAL[name]
    found = [metres for _, metres in distances(excluded=False)]
    assert (len(found), first in found) == (count, True)


@pytest.mark.parametrize("name", ["topcon/jkv.gts7", "topcon/topcon_gts_229"])
def test_reduce_takes_an_instrument_file_without_a_database(name):
    out = io.StringIO()
    path = public(f"instruments/{name}")
    call_command("reduce", path, "--format=json", stdout=out, stderr=io.StringIO())
    rows = json.loads(out.getvalue())
    assert (len(rows), rows[0]["slope_distance_m"]) == pytest.approx(REAL[name], abs=1e-5)
