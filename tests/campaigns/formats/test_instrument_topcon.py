"""Topcon GTS-7 and GTS-210: made-up files for what the real ones do not show."""

from functools import reduce
from operator import xor

import pytest

from campaigns.formats import instruments
from campaigns.formats.dialogue import Unanswered
from campaigns.formats.instruments import listing
from tests.campaigns.formats.test_instrument_downloads import deg
from tests.campaigns.formats.test_instrument_formats import GTS7, GTS210, MEASURED, read, shots


def checked(text):
    return f"{text}{reduce(xor, text.encode()):03}"


def blocks(stream):
    texts = [stream[at : at + 128].ljust(128) for at in range(0, len(stream), 128)]
    return [f"\x02{checked(f'{text}{number % 10}')}\x03\r\n" for number, text in enumerate(texts)]


def refused(text):
    return {remark.line: remark.message for remark in read(text).remarks if remark.error}


SHOT = checked("?+00010000m1000000+0100000g+00010000t**+12-30")
LONG = "_'A_(_)1.550_" + "".join(f"+{name}_ {SHOT}_*_,1.300_" for name in range(1, 11))


def test_gts7_in_feet_and_gon_with_a_horizontal_distance():
    text = "UNITS   F,G\nSTN     A,5.0,\nFS      B,6.0,\nHD      -50.0000,100.000,-1.000\n"
    keys = ("direction_gon", "horizontal_distance_m", "height_difference_m", "target_height_m")
    assert shots(text, *keys) == [(350, 30.48, -0.3048, 1.8288)]


@pytest.mark.parametrize("north_first", [False, True])
def test_gts7_shots_show_the_order_of_the_coordinates(north_first):
    def xyz(east, north):
        return "XYZ     {},{},0.0\n".format(*((north, east) if north_first else (east, north)))

    text = (
        f"UNITS   M,D\nSTN     A,1.5,\n{xyz(10, 50)}BS      B,1.5\nHV      0.0000,90.0000\n"
        f"{xyz(10, 90)}SS      C,1.5,\nSD      90.0000,90.0000,20.000\n{xyz(30, 50)}"
    )
    points = [(p["east_m"], p["north_m"], p["computed"]) for p in listing.points(read(text))]
    assert points == [(10, 50, False), (10, 90, True), (30, 50, True)]


def test_gts7_backsight_resection_and_offset():
    more = "RES_OBS B,1.3,1\nSD      0.0000,90.0000,9.000\n"
    more += "STN     D,1.400,\nBKB     B,9.0000,18.0000\n"
    more += "SS      E,1.3,\nSD      45.0000,90.0000,5.000\nOFFSET  0.100,0.000,0.000\n"
    keys = ("from_station", "to_station", "direction_gon", "instrument_height_m", "setup")
    assert shots(GTS7 + more, *keys)[2:] == [
        ("D", "B", 0, 1.4, 2),
        ("D", "B", 20, 1.4, 3),
        ("D", "E", 50, 1.4, 3),
    ]
    assert [shot.eccentric for shot in read(GTS7 + more).setups[-1].shots] == [False, True]


def test_gts7_notes_a_target_without_its_measurement():
    assert "follows the target “D”" in read(GTS7 + "SS      D,1.3,\n").remarks[0].message


def test_gts7_asks_for_a_pressure_that_fits_two_units():
    text = GTS7.replace("STN", "DATE    03/04/21,10:00\nATMOS   20,760\nSTN")
    with pytest.raises(Unanswered, match="pressures"):
        read(text)
    found = shots(text, "pressure_hpa", "date", pressure_unit="mmhg", date_order="mdy")
    assert found[0] == (1013.25, "2021-03-04")


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("<0901530+1200000+0000d", (deg(120), deg(90, 15, 30), None, None)),
        ("R+00010000m1000000+0500000g+00000000t60+00+00", (50, 100, None, 10)),
        ("?+00100000f1000000-0500000g+00100000t60+00+00", (350, 100, 30.48, 30.48)),
        (
            "W+000100005m09000000+04500005d+0000070710+0000070710+0000000000***+0000+000",
            (deg(45, 0, 0.5), 100, 10.0005, None),
        ),
    ],
)
def test_gts210_modes(data, expected):
    text = f"_'A_(_)1.5_+B_ {checked(data)}_*_,1.3_"
    assert shots(text, *MEASURED[2:], "horizontal_distance_m", length_unit="m") == [expected]


def test_gts210_coordinates():
    (point,) = listing.points(
        read("_+P_1  _ x+000200000_ y-000100000_ z+000005000", length_unit="m")
    )
    assert [point[key] for key in ("name", "north_m", "east_m", "height_m")] == [
        "P_1",
        200,
        -100,
        5,
    ]


def test_gts210_checksum_of_a_measurement():
    text = GTS210.replace("+00078912m", "+00078913m")
    assert "checksum" in refused(text)[3]
    assert shots(text, "slope_distance_m", checksums="ignore")[1] == (78.913,)


def test_gts210_vertical_angles_from_the_horizon_are_refused():
    data = checked("?+00010000m0020000+0100000g+00009995t**+00+00")
    assert "from the horizon" in refused(f"_'A_(_)1.5_+B_ {data}_*_,1.3_")[2]


@pytest.mark.parametrize("frame", ["", "\x02\x03", "\r\n"])
def test_a_serial_capture_reads_as_its_stream(frame):
    sent = blocks(LONG)
    sent[1:1] = [sent[1].replace("+", "-", 1), sent[1]]  # Sent three times, first with a fault.
    text = "".join(sent).translate(dict.fromkeys(map(ord, frame)))
    assert instruments.detect(text.encode()) == "Topcon GTS-210"
    keys = ("to_station", "target_height_m", "ppm", "prism_constant_m")
    assert shots(text, *keys) == [(str(name), 1.3, 12, -0.03) for name in range(1, 11)]


def test_a_damaged_block_refuses_every_record_in_it():
    sent = blocks(LONG)
    sent[2] = sent[2].replace("1.300", "1.800", 1)
    assert list(refused("".join(sent))) == [5, 6, 7]


def test_no_shot_keeps_its_station_across_a_lost_block():
    sent = blocks(LONG)
    job = read("".join(sent[:2] + sent[3:]))
    assert "missing" in job.remarks[-1].message
    assert [row["to_station"] for row in listing.shots(job)] == ["1", "2", "3"]


def test_gts210_height_difference_shows_an_angle_from_the_horizon():
    def stream(vertical):
        data = checked(f"R+00100000m{vertical}+0100000g+00003143t**+00+00")
        return f"_'A_(_)1.5_+B_ {data}_*_,1.3_"

    assert "from the horizon" in refused(stream("0020000"))[2]
    assert not refused(stream("0980000")) | refused(stream("3020000"))


def test_gts7_coordinates_of_a_target_are_never_keyed_in():
    text = GTS7 + "SS      D,1.3,\nXYZ     1.0,2.0,3.0\n"
    assert [(point.name, point.computed) for point in read(text).points] == [("D", True)]


def test_gts7_notes_a_station_with_the_coordinates_of_another():
    text = GTS7 + "".join(f"STN     {name},1.5,\nXYZ     1.0,2.0,3.0\n" for name in "DDE")
    (note,) = read(text).remarks
    assert "E has the coordinates of D" in note.message
