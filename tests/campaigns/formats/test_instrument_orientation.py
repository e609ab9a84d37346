"""Ties to the backsight, the origin of coordinates, and garbled records."""

import pytest

from campaigns.formats.instruments import listing
from tests.campaigns.formats.test_instrument_downloads import JOB, TRAVERSE, US_FT, deg, survey
from tests.campaigns.formats.test_instrument_formats import (
    GSI,
    JOBXML,
    NIKON,
    RW5,
    SDR,
    read,
    sdr,
    shots,
)

BACK_BEARING = (
    '<BackBearingRecord ID="b"><BackSight>Z</BackSight>'
    "<Face1HorizontalCircle>9</Face1HorizontalCircle></BackBearingRecord><TargetRecord"
)
# In each the circle reads 10 gon on Z, whose azimuth is 100 gon.
ORIENTED = {
    "nikon": NIKON.replace("ST,A,,,,1.550,0.0000,0.0000", "ST,A,,Z,,1.550,90.0000,9.0000"),
    "rw5": RW5.replace("SS,OPA,FPB", "BK,OPA,BPZ,BS90.0000,BC9.0000\nSS,OPA,FPB"),
    "sdr": SDR.replace("03NM", sdr("07TP", "AZ", "100.0", "10.0") + "03NM"),
    "jobxml": JOBXML.replace("<TargetRecord", BACK_BEARING).replace(
        "<StationID>", "<BackBearingID>b</BackBearingID><StationID>"
    ),
}


def keyed_in(job):
    return {point.name for point in job.points if not point.computed}


@pytest.mark.parametrize("name", ORIENTED)
def test_the_backsight_is_a_direction_alone_unless_it_is_shot(name):
    keys = ("to_station", "direction_gon", "zenith_gon", "slope_distance_m", "instrument_height_m")
    tie, *others = shots(ORIENTED[name], *keys, "setup")
    assert tie == ("Z", 10, None, None, 1.55, 1)
    assert len(others) == 2
    to_b = ORIENTED[name].replace("Z,,1", "B,,1").replace("BPZ", "BPB").replace(" Z", " B")
    assert shots(to_b.replace(">Z<", ">B<"), "to_station") == [("B",), ("C",)]


@pytest.mark.parametrize(("mode", "gon"), [("Azimuth", 100), ("HA zero to BS", 0)])
def test_the_nikon_header_says_what_an_unwritten_backsight_reads(mode, gon):
    text = ORIENTED["nikon"].replace("MP,", f"CO,HA Raw data: {mode}\nMP,")
    assert shots(text.replace(",9.0000", ","), "direction_gon")[0] == (gon,)
    assert "not what “HA Raw data”" in read(text).remarks[0].message


def test_rw5_azimuths_are_tied_by_the_backsights_azimuth():
    text = ORIENTED["rw5"].replace("AR45", "AZ45")
    found = shots(text, "setup", "to_station", "direction_gon")
    assert found == [(1, "Z", 100), (1, "B", 50), (2, "Z", 10), (2, "C", 150)]
    assert shots(text.replace("BPZ", "BP0"), "to_station") == [("B",), ("C",)]


def test_real_nikon_set_ups_are_tied():
    ties = [s for s in listing.shots(survey("nikon/nikon_dtm.tops")) if not s["zenith_gon"]]
    assert [(s["from_station"], s["to_station"], s["direction_gon"]) for s in ties] == [
        ("4", "1", pytest.approx(deg(344, 30, 51))),
        ("5", "4", pytest.approx(deg(322, 50, 24))),
    ]


def test_side_shots_after_a_turned_circle_are_on_that_of_the_station_record():
    """Shot 567 is a check on AMILA1, whose azimuth from the keyed-in points is 293°35′17″."""
    *_, before, after = survey("nikon/group_1_obs.sdr").setups
    assert [(shot.target, shot.direction.value) for shot in before.shots] == [("A3", "13-17-26")]
    tie, *_, check = after.shots
    assert (tie.target, tie.direction.value, tie.slope_distance) == ("A3", "120-47-16", None)
    assert check.direction.gon == pytest.approx(deg(293, 35, 17), abs=0.02)


@pytest.mark.parametrize(
    ("name", "keyed"),
    [
        (TRAVERSE, {"103", "104"}),
        (JOB, {"4"}),
        ("sdr33/1.sdr", {"101", "102"}),
        ("gsi/gsisample.gsi", {"8"}),
    ],
)
def test_only_keyed_in_points_are_not_computed(name, keyed):
    assert keyed_in(survey(name)) == keyed


def test_a_station_that_was_sighted_is_computed_unless_it_repeats_what_was_keyed_in():
    moved = RW5 + "OC,OPB,N 287.297,E 187.297,EL5.25\n"
    assert keyed_in(read(moved)) == {"A"}
    control = "SP,PNB,N 287.2970,E 187.2970,EL5.2500\n"
    job = read(moved.replace("LS,", control + "LS,"))
    assert [point.computed for point in job.points] == [False] * 3
    station = "110004+0000000B 84..10+00187297 85..10+00287297 88..10+00001500\n"
    assert keyed_in(read(GSI + station)) == set()


def test_a_station_that_measured_before_it_had_coordinates_is_computed():
    text = RW5.replace("OC,OP A,N 200.0,E 100.0,EL5.0\n", "") + "SP,PNA,N 200.0,E 100.0,EL5.0\n"
    assert [point.computed for point in read(text).points] == [True]


def test_the_real_traverse():
    job = survey(TRAVERSE)
    heights = [point.height.metres for point in job.points if point.name == "104"]
    assert heights == pytest.approx([517.439 * US_FT] * 4)
    assert "CK." not in {shot.target for setup in job.setups for shot in setup.shots}
    (garbled,) = [remark for remark in job.remarks if "Garbled" in remark.message]
    assert "lines 547, 548, 555, 556:" in garbled.message
    assert not any(remark.error for remark in job.remarks)
    # A backsight typed in without the instrument, where the real zenith angle is 92°09′.
    (typed,) = [shot for shot in listing.shots(job) if shot["line"] == 1398]
    assert (typed["direction_gon"], typed["zenith_gon"]) == (0, None)


@pytest.mark.parametrize("values", ["AR3.0000,ZE-61.5811,SD90.2", "AR3.0,ZE61.58,SD90.2,--71.2,--"])
def test_garbled_rw5_shots_are_left_out_with_one_warning(values):
    job = read(RW5 + f"FD,OPA,FPX,{values}\n" * 2)
    assert [shot.target for shot in job.setups[0].shots] == ["B", "C"]
    assert [(remark.line, remark.error) for remark in job.remarks] == [(6, False)]


@pytest.mark.parametrize(
    "text", [NIKON.replace(",90.0000,10:00", ",-1.0000,10:00"), SDR.replace("100.0000", "-1.00000")]
)
def test_a_negative_zenith_angle_is_an_error(text):
    assert "is negative" in next(remark for remark in read(text).remarks if remark.error).message


def test_rw5_distances_count_as_corrected_unless_answered_otherwise():
    keys = ("ppm_applied", "prism_constant_applied")
    assert shots(RW5, *keys)[0] == (True, True)
    assert shots(RW5, *keys, ppm_applied="no")[0] == (False, True)
