"""A line that is refused or left out gives nothing, and no shot takes an earlier value for it."""

import pytest

from campaigns.formats import instruments
from campaigns.formats.dialogue import Dialogue, Unanswered
from campaigns.formats.instruments import listing
from tests.campaigns.formats.test_instrument_cases import convert, picked
from tests.campaigns.formats.test_instrument_formats import (
    GSI,
    GTS7,
    GTS210,
    JOBXML,
    LANDXML,
    M5,
    NIKON,
    RW5,
    SAMPLES,
    SDR,
    job_shot,
    m5,
    mark,
    sdr,
)

TO_E = {
    "gsi": "110005+0000000E 21.322+01000000 22.322+10000000 31..00+00010000\n",
    "m5": m5(mark("E"), ("SD", "10.000", "m"), ("Hz", "10.0", "gon"), ("V1", "100.0", "gon")),
    "sdr": sdr("09F1", "DE", "10.0", "100.0", "10.0"),
    "rw5": "SS,OPD,FPE,AR9.0000,ZE90.0000,SD10.000\n",
}
# Each goes on to a station D, whose record has an x in a number, and a shot from there to E.
MOVED = {
    "gsi": GSI + "110004+0000000D 88..10+00001x00\n" + TO_E["gsi"],
    "gsi code": GSI + "410004+00000STN 42....+0000000D 43....+00001x00\n" + TO_E["gsi"],
    "nikon": NIKON + "ST,D,,,,1.x00,0.0000,0.0000\nSS,E,1.3,10.000,9.0000,90.0000,11:00:00,\n",
    "m5": M5 + m5(mark("D", "S"), ("Y", "1.x00", "m"), ("X", "2.0", "m")) + TO_E["m5"],
    "gts7": GTS7 + "STN     D,1.x00,\nSS      E,1.3,\nSD      9.0000,90.0000,10.000\n",
    "gts210": GTS210.strip() + "'D_(_)1.x00_+E_ <1000000+0100000+0000g000_*_,1.300_",
    "jobxml": JOBXML.replace(
        "</FieldBook>",
        '<StationRecord ID="d"><StationName>D</StationName><TheodoliteHeight>1.x00'
        f"</TheodoliteHeight></StationRecord>\n{job_shot('E', 9, 10).replace('>s<', '>d<')}"
        "</FieldBook>",
    ),
    "landxml": LANDXML.replace(
        "</Survey>",
        '<InstrumentSetup id="d" stationName="D" instrumentHeight="1.x00"/>\n'
        '<RawObservation setupID="d" horizAngle="10"><TargetPoint name="E"/></RawObservation>'
        "</Survey>",
    ),
}
# Each has an x in a record of what the shot to E then lacks.
UNSET = {
    "gsi": (GSI + "110004+0000000F 87..10+00001x00\n" + TO_E["gsi"], "ht", "target height"),
    "m5": (M5 + m5("TI  INPUT", ("th", "1.x00", "m")) + TO_E["m5"], "ht", "target height"),
    "m5 prism": (
        M5 + m5("TI  PR", ("PC", "-0.030", "m")) + m5("TI  PR", ("PC", "0.x", "m")) + TO_E["m5"],
        "prism",
        "prism constant",
    ),
    "sdr": (SDR + sdr("03NM", "", "1.x00") + TO_E["sdr"], "ht", "target height"),
    "sdr station": (
        SDR + sdr("02TP", "A", "1.0", "1.0", "1.0", "1.x00") + TO_E["sdr"].replace("D", "A"),
        "hi",
        "instrument height",
    ),
    "rw5": (RW5 + "LS,HI1.x00,HR1.3\n" + TO_E["rw5"], "hi", "instrument height"),
    "jobxml": (JOBXML.replace(">1.3<", ">1.x00<"), "ht", "target height"),
}


def read(text, **answers):
    dialogue = Dialogue({"north_axis": "x"} | answers)
    survey = instruments.read(text.encode(), dialogue)
    refused = [remark.line for remark in survey.remarks if remark.error]
    return list(listing.shots(survey)), refused, dialogue


@pytest.mark.parametrize("name", SAMPLES)
def test_a_shot_is_left_out_and_quoted(name):
    line = read(SAMPLES[name])[0][0]["line"]
    rows, refused, dialogue = read(SAMPLES[name], leave_out=str(line))
    assert (picked(rows, "at to hi"), refused) == ([("A", "C", 1.55)], [])
    dialogue.tell_omissions()
    assert "123" in next(n for n in dialogue.notices if n.startswith(f"Line {line} is left out"))


@pytest.mark.parametrize("name", MOVED)
def test_shots_go_with_their_station_unless_it_is_named(name):
    rows, (line,), dialogue = read(MOVED[name])
    assert picked(rows, "at to") == [("A", "B"), ("A", "C")]
    (later,) = dialogue.dependents[line].lines
    rows, refused, dialogue = read(MOVED[name], leave_out=str(line))
    assert (len(rows), refused, list(dialogue.omissions())) == (2, [], [line, later])
    rows, _, dialogue = read(MOVED[name], leave_out=str(line), **{f"setup:{line}": "D"})
    assert (picked(rows, "at to line")[2], list(dialogue.omissions())) == (
        ("D", "E", later),
        [line],
    )
    # An M5 instrument keeps its height from one station to the next.
    assert rows[2]["instrument_height_m"] == (1.55 if name == "m5" else None)


@pytest.mark.parametrize("name", UNSET)
def test_no_shot_inherits_a_setting(name):
    text, key, words = UNSET[name]
    _, (line,), _ = read(text)
    for rows, _, dialogue in (read(text), read(text, leave_out=str(line))):
        assert picked(rows, key)[-1] == (None,)
        assert rows[-1]["line"] in dialogue.dependents[line].lines
        assert words in str(dialogue.dependents[line])


def test_a_setting_that_is_given_again_ends_the_dependence():
    text = UNSET["sdr"][0] + sdr("03NM", "", "2.0") + TO_E["sdr"]
    rows, (line,), dialogue = read(text)
    assert (rows[-1]["target_height_m"], dialogue.dependents[line].lines) == (2, {line + 1})


def test_a_lost_orientation_opens_a_set_up():
    rows, _, dialogue = read(RW5.replace("SS,OPA,FPC", "BK,OPA,BPZ,BS1.x,BC0.0\nSS,OPA,FPC"))
    assert picked(rows, "to setup") == [("B", 1), ("C", 2)]
    assert "set-up of their own" in str(dialogue.dependents[5])


@pytest.mark.parametrize(
    ("text", "line"),
    [(RW5, 1), (SDR, 1), (NIKON, 2), (GTS7, 2)],
    ids=["rw5", "sdr", "nikon", "gts7"],
)
def test_units_that_are_left_out_are_asked_for(text, line):
    with pytest.raises(Unanswered, match="lengths"):
        read(text, leave_out=str(line))


def test_a_measurement_never_goes_to_the_target_before():
    rows, (line,), dialogue = read(GTS7.replace("SS      C", "S?      C"))
    assert (picked(rows, "to"), dialogue.dependents[line].lines) == ([("B",)], {line + 1})


def test_a_shot_goes_with_its_offset():
    rows, (line,), dialogue = read(M5 + m5(mark("E"), ("Tv", "0.x", "m")) + TO_E["m5"] * 2)
    assert ([row["line"] for row in rows[2:]], dialogue.dependents[line].lost) == ([line + 2], True)


def test_the_shots_after_an_unknown_line_are_named():
    _, (line,), dialogue = read(GSI + "?\n" + TO_E["gsi"])
    assert f"Line {line + 1} depends on it. Check station" in str(dialogue.dependents[line])


def test_an_unknown_line_is_doubted_until_the_target_height_too_is_given_again():
    station = sdr("02TP", "D", "1.0", "1.0", "1.0", "1.5")
    text = SDR + "?\n" + station + TO_E["sdr"] + sdr("03NM", "", "1.3") + TO_E["sdr"]
    _, (line,), dialogue = read(text)
    assert dialogue.dependents[line].lines == {line + 2}


@pytest.mark.parametrize("text", [JOBXML, LANDXML], ids=["jobxml", "landxml"])
def test_xml_on_one_line_loses_only_the_refused_record(text):
    text = (
        text.replace("\n", "")
        .replace("123.456", "12x.456")
        .replace("<Survey>", "<Survey><CgPoint/>")
    )
    _, (line,), _ = read(text)
    assert picked(read(text, leave_out=str(line))[0], "at to") == [("A", "C")]


def test_the_command_names_the_cure_and_the_dependents(tmp_path):
    (path := tmp_path / "job").write_text(MOVED["gsi"] + "?\n")
    status, _, said = convert(path)
    assert (status, "Line 5 depends on it" in said, "leave_out=4,6" in said) == (1, True, True)
    status, rows, said = convert(path, "--answer=leave_out=4,6")
    assert (status, len(rows), "Line 5 is left out: 110005" in said) == (0, 2, True)
