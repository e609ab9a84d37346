"""Each kind of record that is no plain shot, in the formats for which no small file shows it."""

import math

import pytest

from campaigns.formats.instruments import listing
from reductions.polar import centred_shot
from reductions.units import GON
from tests.campaigns.formats.test_instrument_downloads import content, survey
from tests.campaigns.formats.test_instrument_formats import (
    GSI,
    JOBXML,
    M5,
    NIKON,
    RW5,
    SDR,
    m5,
    mark,
    read,
    sdr,
    shots,
)

HEADER = SDR.split("\n")[0] + "\n"
TO_D = m5(mark("D"), ("SD", "10.000", "m"), ("Hz", "10.0", "gon"), ("V1", "100.0", "gon"))


def said(text):
    return " ".join(remark.message for remark in read(text).remarks)


def errors(text):
    return [remark.message for remark in read(text).remarks if remark.error]


def test_centred_shots_of_a_real_m3_end_at_the_instruments_coordinates():
    job = survey("m5/sample.m5")
    assert not any(remark.error for remark in job.remarks)
    pairs = [(setup, shot) for setup in job.setups for shot in setup.shots]
    assert len(pairs) == content("m5/sample.m5").count(b"|V1 ")
    eccentric = [(setup, shot) for setup, shot in pairs if shot.eccentric]
    assert len(eccentric) == 36
    for setup, shot in eccentric:
        start = next(p for p in job.points if (p.name, p.code) == (setup.station, "S"))
        (end,) = [p for p in job.points if p.line == shot.line + 1]
        polar = shot.slope_distance.metres, shot.direction.gon * GON, shot.zenith.gon * GON
        slope, direction, zenith = centred_shot(*polar, *shot.offset_m)
        flat = slope * math.sin(zenith)
        assert (flat * math.sin(direction), flat * math.cos(direction)) == pytest.approx(
            (end.east.metres - start.east.metres, end.north.metres - start.north.metres), abs=0.0016
        )


def test_centring_keeps_the_face():
    one = centred_shot(20, 1, 1.5, 0.25, 0.1)
    two = centred_shot(20, 1 + math.pi, math.tau - 1.5, 0.25, 0.1)
    assert two == pytest.approx((one[0], one[1] + math.pi, math.tau - one[2]), abs=1e-12)


def test_a_prism_behind_the_point_is_no_target_height():
    shot = read(M5 + m5(mark("D"), ("Th", "0.200", "m")) + TO_D).setups[-1].shots[-1]
    assert (shot.target_height.value, shot.offset_m) == (1.3, (-0.2, 0))


def test_an_offset_is_for_its_own_point_alone():
    text = M5 + m5(mark("E"), ("Tv", "0.200", "m")) + TO_D
    assert not read(text).setups[-1].shots[-1].eccentric
    assert "E has an offset, but no shot" in said(text)


def test_a_held_circle_opens_an_m5_set_up():
    text = M5 + m5("TI  HOLD", ("Hz", "100.0", "gon")) + TO_D
    assert shots(text, "setup") == [(1,), (1,), (2,)]


def test_the_real_sdr_resection_is_from_its_station_and_given_up_attempts_are_withdrawn():
    found = list(listing.shots(survey("sdr33/1.sdr")))
    assert {row["from_station"] for row in found} == {"202"}
    assert [row["line"] for row in found if row["withdrawn"]] == [22, 23, 25, 26]


def test_a_resection_that_gave_no_point_is_not_from_the_next_station():
    text = RW5 + "RS,PNX,CR0.0000,ZE90.0000,SD10.000\nOC,OPB,N 1.0,E 1.0,EL1.0\n"
    assert shots(text, "from_station", "to_station")[-1] == (None, "X")


def test_a_nikon_resection_is_not_from_the_station_before():
    more = "CO,Start of Resection\nF1,B,1.3,9.0,0.0000,90.0000,11:00:00\nRE,D,,1.0,2.0,3.0,\n"
    text = NIKON + more + "ST,D,,B,,1.400,0.0000,0.0000\n"
    assert shots(text, "from_station", "to_station", "instrument_height_m")[-1] == ("D", "B", 1.4)


def test_deleted_sdr_records_change_nothing():
    deleted = "DD" + sdr("03NM", "", "9.9") + "DD" + sdr("09F1", "AD", "5.0", "100.0", "7.0")
    text = SDR + deleted + sdr("09F1", "AE", "6.0", "100.0", "8.0")
    assert shots(text, "withdrawn", "target_height_m")[2:] == [(True, 1.3), (False, 1.3)]


def test_a_second_sdr_job_takes_no_height_from_the_first():
    text = SDR + HEADER + sdr("09F1", "AE", "6.0", "100.0", "8.0")
    assert shots(text, "setup", "instrument_height_m", "target_height_m")[-1] == (2, None, None)


def test_means_after_an_sdr_set_are_left_out():
    text = SDR + sdr("07SC", "AB", "0.0", "50.0") + sdr("09MC", "AC", "78.9", "100.0", "100.0")
    assert shots(text, "to_station") == [("B",), ("C",)]


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (SDR + sdr("28NM", ["ROAD"]), "type 28"),
        (SDR + sdr("04CL", "", "0.0010", "0.0"), "collimation"),
        (RW5 + "SU,GH1.0,GH2.0\nRE,OPA,FE1.0,ZE80.0,SD9.0\nCG,AO1,GO1\n", "Remote elevations"),
        ("Waiting to receive…\n" + NIKON, "before the first record"),
        (GSI + "410004+00000002 42....+00000000 43....+00000000\n", ""),
        (NIKON.replace("10:00:00,", "TREE"), ""),
        (SDR + "09436\n", ""),
        (M5.replace("For M5", "For\xa0M5").replace("\xa0", " ", 1), ""),
    ],
    ids=range(8),
)
def test_what_holds_no_shot_does_not_refuse_the_file(text, note):
    assert shots(text, "from_station", "to_station") == [("A", "B"), ("A", "C")]
    assert note in said(text)


@pytest.mark.parametrize(
    "text",
    [
        GSI.replace("31..00+00123456", "31..40+00123456"),
        SDR.replace("09F1", "09KI", 1),
        NIKON.replace("CP,", "CO,O/S MSR:B 123.4 45.0001 90.0000\nCP,"),
        RW5.replace("SS,OPA,FPB", "OF,AR45.0100,ZE90.0000,SD123.4\nSS,OPA,FPB"),
        JOBXML.replace("<Name>B</Name>", "<Name>B</Name><Method>DistanceOffset</Method>"),
    ],
    ids=["gsi", "sdr", "nikon", "rw5", "jobxml"],
)
def test_a_shot_that_was_not_read_as_it_stands_has_a_remark(text):
    assert [bool(row["remark"]) for row in listing.shots(read(text))] == [True, False]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (GSI.replace("+00123456", "+1234.56"), "is not a GSI word"),
        (GSI.replace("+00123456", "+01234.56"), "decimal point"),
        (GSI.replace("31..06+", "31..+").replace("87..10+00001425", ""), "lacks its unit"),
        (NIKON.replace("10:00:00,\n", "10:00:00,OAKST,D,,,,1.5,0.0000,0.0000\n"), "two records"),
        (RW5.replace("123.456\n", "123.456,--OAKLS,HR2.0\n"), "two records"),
        (SDR.replace("\n09F1", "09F1", 1), "two records"),
    ],
    ids=range(6),
)
def test_what_is_ambiguous_is_refused(text, cause):
    assert cause in errors(text)[0]


def test_names_and_codes_are_not_taken_for_a_second_record():
    assert shots(NIKON.replace("ST,A,", "ST,F1,"), "from_station")[0] == ("F1",)
    narrow = sdr("09F1", ["1", "2"], "10.5", "90.0", "114.030502", "TP", widths=(4, 10))
    assert shots("00NMSDR20 V03-05 01-Jan-25 10:00 111111\n" + narrow, "code") == [("TP",)]


def test_a_point_that_survce_resected_is_computed():
    text = RW5 + "SP,PNR,N 1.0,E 2.0,EL3.0\n--DT08-31-2023\n--Resection:HI1.5,PNB,N 5.0,E 5.0\n"
    assert [(p.name, p.computed) for p in read(text).points] == [("A", False), ("R", True)]


def test_a_deleted_rw5_backsight_ties_nothing():
    text = RW5.replace("SS,OPA,FPB", "BK,OPA,BPZ,BS9.0000,BC0.0000\nDP,PNZ\nSS,OPA,FPB")
    assert shots(text, "to_station") == [("B",), ("C",)]
