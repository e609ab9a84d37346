"""What a collector says only in comments: offsets, averages, equipment and restarts."""

import pytest

from tests.campaigns.formats.test_instrument_formats import NIKON, RW5, SDR, read, sdr


def test_rw5_shot_before_a_measured_offset_is_computed():
    job = read(RW5 + "--Measured Offset: AR135.0000,ZE90.0000,SD78.712\n--Out Offset 0.2000\n")
    plain, offset = job.setups[0].shots
    assert (plain.remark, offset.slope_distance.value) == ("", 78.912)
    assert "computed from an offset" in offset.remark


def test_rw5_averaged_point_is_computed():
    job = read(RW5 + "SP,PNM,N 1.0,E 2.0,EL3.0,--\n--Averaged position from 2 points\n")
    assert [(point.name, point.computed) for point in job.points] == [("A", False), ("M", True)]


def test_rw5_instrument_is_the_one_that_took_the_shots():
    rover = "--Equipment: Rover\n"
    assert read(f"{rover}--Equipment: Total station\n{RW5}{rover}").instrument == "Total station"


def test_rw5_of_gnss_records_alone_is_recognised():
    assert "GNSS" in read("GPS,PN1,LA47.0000,LN8.0000,EL500.0,--\n").remarks[0].message


@pytest.mark.parametrize(
    ("before", "start", "shot", "station"),
    [
        (NIKON, "CO,Start of Resection\n", "F1,B,1.3,9.0,0.0,90.0,\n", "ST,R,,,,1.5,0.0,0.0\n"),
        (
            SDR,
            "13NMStart of Resection\n",
            sdr("09F1", ["", "B"], "9.0", "100.0", "0.0"),
            sdr("02TP", "R", "1.0", "2.0", "3.0", "1.5"),
        ),
    ],
    ids=["Nikon", "SDR"],
)
def test_leaving_out_a_restart_does_not_revive_the_resection_before(before, start, shot, station):
    restart = before.count("\n") + 3
    answers = {"leave_out": str(restart), f"setup:{restart}": "R"}
    job = read(before + (start + shot) * 2 + station, **answers)
    found = {shot.line: shot.withdrawn for setup in job.setups for shot in setup.shots}
    assert (found[restart - 1], found[restart + 1]) == (True, False)
