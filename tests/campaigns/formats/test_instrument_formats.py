"""Made-up files: the dialects that no real download shows, damage, and the command."""

import io
import json
import random

import pytest
from django.core.management import CommandError, call_command

from campaigns.formats import FormatError, instruments
from campaigns.formats.dialogue import Dialogue, Unanswered
from campaigns.formats.instruments import fields, listing
from campaigns.formats.instruments.survey import Angle


def sdr(kind, names, *numbers, widths=(16, 16)):
    cells = [name.rjust(widths[0]) for name in names] + [n.ljust(widths[1]) for n in numbers]
    return kind + "".join(cells) + "\n"


def m5(mark, *cells):
    texts = [f"{a:2} {b:>14} {c:4}" for a, b, c in [*cells, *[("", "", "")] * 3][:3]]
    return f"For M5|Adr 00001|{mark:31}|{'|'.join(texts)}| \n"


def mark(name, code=""):
    return f"PI1 {code:>15}{name:>12}"


def job(*records):
    return '<?xml version="1.0"?>\n<JOBFile><FieldBook>\n{}\n</FieldBook></JOBFile>\n'.format(
        "\n".join(records)
    )


def job_shot(name, degrees, metres, more=""):
    return (
        f"<PointRecord><Name>{name}</Name>{more}<Circle><HorizontalCircle>{degrees}"
        f"</HorizontalCircle><VerticalCircle>90</VerticalCircle><EDMDistance>{metres}</EDMDistance>"
        "</Circle><StationID>s</StationID><TargetID>t</TargetID></PointRecord>"
    )


# Each says the same: from A (1.55 m high) to B at 50 gon and 123.456 m, to C at 150 and 78.912.
SAMPLES = {
    "Leica GSI": "110001+0000000A 88..10+00001550\n"
    "110002+0000000B 21.322+05000000 22.322+10000000 31..00+00123456 87..10+00001300\n"
    "110003+0000000C 21.324+13500000 22.323+09000000 31..06+00789120 87..10+00001425\n",
    "Sokkia SDR": "00NMSDR33 V04-04.02     01-Jan-25 10:00 213111\n"
    + sdr("02TP", "A", "200.0", "100.0", "5.0", "1.55")
    + sdr("03NM", "", "1.3")
    + sdr("09F1", "AB", "123.456", "100.0000", "50.0000")
    + sdr("09F1", "AC", "78.912", "100.0000", "150.0000"),
    "Nikon RAW": "CO,Nikon RAW data format V2.00\nCO,Dist Units: METRES\nCO,Angle Units: dddmmss\n"
    "CO,Coord Order: ENZ\nMP,A,,100.0,200.0,5.0,\nST,A,,,,1.550,0.0000,0.0000\n"
    "SS,B,1.300,123.456,45.0000,90.0000,10:00:00,\nCP,C,,1.3,78.912,135.0000,90.0000,10:01:00,\n",
    "Trimble/Zeiss M5": m5(mark("A", "S"), ("Y", "100.0", "m"), ("X", "200.0", "M"))
    + m5("TI  INPUT", ("th", "1.300", "m"), ("ih", "1.550", "m"))
    + m5(mark("B"), ("SD", "123.456", "m"), ("Hz", "50.0000", "GON"), ("V1", "100.0", "grd"))
    + m5(mark("C"), ("D", "78.912", "m"), ("Hz", "-225.0000", "dms"), ("V3", "0.0", "Deg")),
    "Carlson/TDS RW5": "MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0\nLS,HI1.550,HR1.300\n"
    "OC,OP A,N 200.0,E 100.0,EL5.0\nSS,OPA,FPB,AR45.0000,ZE90.0000,SD123.456\n"
    "SS,OPA,FPC,AL225.0000,VA0.0000,SD78.912\n",
    "Trimble JobXML": job(
        '<StationRecord ID="s"><StationName>A</StationName>'
        "<TheodoliteHeight>1.55</TheodoliteHeight></StationRecord>",
        '<TargetRecord ID="t"><TargetHeight>1.3</TargetHeight></TargetRecord>',
        job_shot("B", 45, 123.456),
        job_shot("C", 135, 78.912),
    ),
    "Topcon GTS-7": "GTS-700 v3.0\nUNITS   M,D\nSTN     A,1.550,\nSS      B,1.300,\n"
    "SD      45.0000,90.0000,123.456\nSS      C,1.300,\nSD      135.0000,90.0000,78.912\n",
    "Topcon GTS-210": "_'A_(_)1.550_+B_ ?+00123456m1000000+0500000g+00123456t**+00+00110_*_,1.300_"
    "+C_ ?+00078912m0900000+1350000d+00078912t**+00+00103_*_,1.300_\n",
    "LandXML": '<LandXML><Units><Metric linearUnit="meter" angularUnit="grads"/></Units><Survey>\n'
    '<InstrumentSetup id="s" stationName="A" instrumentHeight="1.55"/>\n'
    + "".join(
        f'<RawObservation setupID="s" horizAngle="{gon}" zenithAngle="100" targetHeight="1.3" '
        f'slopeDistance="{metres}"><TargetPoint name="{name}"/></RawObservation>\n'
        for name, gon, metres in (("B", 50, 123.456), ("C", 150, 78.912))
    )
    + "</Survey></LandXML>\n",
    "Baseline CSV": "From pillar;to_pillar;height_of_instrument;horizontal_direction(dd);"
    "Slope distance [m]\nA;B;1,55;45;123,456\nA;C;1,55;135;78,912\n",
}
GSI, SDR, NIKON, M5, RW5, JOBXML, GTS7, GTS210, LANDXML, BASELINE = SAMPLES.values()
MEASURED = ("from_station", "to_station", "direction_gon", "zenith_gon", "slope_distance_m")
each_format = pytest.mark.parametrize("name", SAMPLES)


def read(text, **answers):
    data = text.encode() if isinstance(text, str) else text
    return instruments.read(data, Dialogue({"north_axis": "x"} | answers))


def shots(text, *keys, **answers):
    survey = read(text, **answers)
    assert not [remark for remark in survey.remarks if remark.error]
    return [pytest.approx(tuple(row[key] for key in keys)) for row in listing.shots(survey)]


@each_format
@pytest.mark.parametrize(
    ("encoding", "end"),
    [
        ("utf-8", "\n"),
        ("utf-8-sig", "\r\n"),
        ("utf-16", "\r\n"),
        ("utf-16-le", "\n"),
        ("ascii", "\r"),
    ],
)
def test_every_format_says_the_same(name, encoding, end):
    data = SAMPLES[name].replace("\n", end).encode(encoding)
    assert instruments.detect(data) == name
    keys = (
        "from_station",
        "instrument_height_m",
        "to_station",
        "direction_gon",
        "slope_distance_m",
    )
    assert shots(data, *keys) == [("A", 1.55, "B", 50, 123.456), ("A", 1.55, "C", 150, 78.912)]


@pytest.mark.parametrize("text", [SDR, NIKON, M5, RW5])
def test_east_and_north_keep_their_places(text):
    point = read(text).points[0]
    assert (point.east.value, point.north.value) == (100, 200)


@pytest.mark.parametrize(
    "text", ["", "from,to,slope_distance_m\nA,B,1\n", "code,x\n202404-01,1.5,3\n", "ST,1\nSS,2\n"]
)
def test_a_table_is_no_instrument_file(text):
    assert instruments.detect(text.encode()) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("20.2", "20-20-00"),
        ("20.29599", "20-29-59.9"),
        ("-0.0001", "359-59-59"),
        ("360", "0-00-00"),
    ],
)
def test_packed_degrees_are_read_as_text(text, expected):
    assert fields.angle(text, "dms") == Angle(expected, "dms")


@pytest.mark.parametrize("text", ["20.6", "20.0061", "361", "nan", "1e3", "."])
def test_impossible_angles_are_refused(text):
    with pytest.raises(ValueError, match=text):
        fields.angle(text, "dms")


def test_gsi_settings_and_feet():
    text = "110002+0000000B 21.322+05000000 31..01+00100000 58..16-00000175 59..16+00125000\n"
    keys = ("slope_distance_m", "prism_constant_m", "ppm")
    assert shots(text, *keys) == [(30.48, -0.0175, 12.5)]
    assert shots(text, "slope_distance_m", foot="usft")[0].expected[0] == 100 * (1200 / 3937)


def test_gsi_code_block_marks_a_station_if_told():
    text = "410001+00000007 42....+0000000D 43....+0001.480\n" + GSI.split("\n", 1)[1]
    assert "station_code" in read(text).remarks[0].message
    assert shots(text, "from_station", "instrument_height_m", station_code="7")[0] == ("D", 1.48)


def test_sdr2x_with_left_angles_elevations_and_weather():
    narrow = {"widths": (4, 10)}
    text = (
        "00NMSDR20 V03-05     01-Jan-25 10:00 111212\n"
        + f"01NM{'':45}32\n"
        + sdr("05NM", "", "750.0", "68.0", **narrow)
        + sdr("09F1", ["0001", "0002"], "10.5", "9.0", "90.0", **narrow)
    )
    assert shots(text, *MEASURED, "temperature_c", "pressure_hpa") == [
        ("0001", "0002", 300, 90, 10.5, 20, 750 * 1.33322387)
    ]


def test_an_overflowing_serial_number_is_not_the_vertical_option():
    header, rest = SDR.split("\n", 1)
    instrument = "01KI1" + f"{'Seventeen letters'}900722" * 2 + "11     0.000     0.000     0.000"
    assert shots(f"{header}\n{instrument}\n{rest}", "zenith_gon")[0] == (100,)


def test_rw5_angles_of_every_kind():
    kinds = ["DR9.0000", "DL9.0000", "AZ18.0000", "BRS18.0000E", "BRN18.0000W"]
    text = RW5.split("SS")[0] + "".join(f"SS,OPA,FPB,{kind},CE1.0,HD5.0\n" for kind in kinds)
    assert shots(text, "direction_gon", "setup") == [
        (210, 1),
        (190, 1),
        (20, 2),
        (180, 2),
        (380, 2),
    ]


def test_heights_and_weather_from_comments():
    comments = "--HI: 1.61 HR: 1.72\n--Temperature: 50F Pressure: 29.5 INHG"
    text = RW5.replace("LS,HI1.550,HR1.300", comments)
    keys = ("instrument_height_m", "target_height_m", "temperature_c", "pressure_hpa")
    assert shots(text, *keys)[1] == (1.61, 1.72, 10, 29.5 * 33.863886)
    assert shots(RW5.replace("OC,", "--HI: 9\nOC,"), "instrument_height_m")[0] == (1.55,)


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (RW5.split("\n", 1)[1], "length_unit"),
        (NIKON.replace("dddmmss", "?"), "angle_unit"),
        (NIKON.replace("ENZ", "XYZ"), "coordinate_order"),
        (NIKON + "CO,Temp:20C Press:760\n", "pressure_unit"),
    ],
)
def test_what_a_file_does_not_say_is_asked(text, key):
    with pytest.raises(Unanswered) as caught:
        read(text)
    assert key in [question.key for question in caught.value.questions]


@pytest.mark.parametrize("text", [GSI, SDR, NIKON, M5, RW5, GTS7, BASELINE])
def test_a_line_that_is_not_understood_is_reported(text):
    survey = read(text + "ZZ;what;is this\n")
    assert [remark.line for remark in survey.remarks if remark.error] == [text.count("\n") + 1]
    assert len(survey.setups[0].shots) == 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><JOBFile>&b;</JOBFile>', "entities"),
        (job("<a>" * 60 + "</a>" * 60), "nested"),
        (JOBXML[:-30], "cut short"),
        ("<gama-local>", "gama-local XML"),
        (BASELINE.replace("[m]", "[ft]"), "another unit"),
        (GSI + "?\n" * 1000, "1000 or more lines"),
    ],
    ids=range(6),
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(FormatError, match=cause):
        read(text)


def test_a_large_file_is_refused():
    with pytest.raises(FormatError, match="larger than 100 MB"):
        read(bytes(100 * 2**20 + 1))


@each_format
def test_no_cut_gives_a_wrong_number_in_silence(name):
    text = SAMPLES[name]
    keys = (*MEASURED, "instrument_height_m", "target_height_m")
    whole = [[row[key] for key in keys] for row in listing.shots(read(text))]
    for size in range(len(text)):
        try:
            survey = read(text[:size])
        except FormatError:
            continue
        cut = [[row[key] for key in keys] for row in listing.shots(survey)]
        if cut != whole[: len(cut)]:
            assert any("cut short" in remark.message for remark in survey.remarks), text[:size]
            # With an earlier shot to compare it with, a cut one is not even listed.
            assert len(cut) == 1, text[:size]


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[pytest.mark.slow] * name.startswith(("Topcon", "LandXML")))
        for name in SAMPLES
    ],
)
def test_damage_gives_a_survey_or_a_clear_error(name):
    dice, whole = random.Random(name), SAMPLES[name].encode()
    junk = [
        b"",
        b"\n",
        b",",
        b"|",
        b"-",
        b".",
        b" ",
        b"\x00",
        b"\xff",
        b"nan",
        b"1e999",
        b"9" * 400,
    ]
    surveys = 0
    for _ in range(2000):
        data = bytearray(whole)
        for _ in range(dice.randint(1, 3)):
            at, source = dice.randrange(len(data)), dice.randrange(len(whole))
            moved = whole[source : source + dice.randint(1, 30)]
            data[at : at + dice.randint(0, 4)] = dice.choice([*junk, moved, dice.randbytes(1)])
        try:
            survey = read(bytes(data))
        except FormatError:
            continue
        surveys += 1
        json.dumps([list(rows(survey)) for rows in listing.LISTS.values()], allow_nan=False)
        assert all(0 <= (row["direction_gon"] or 0) < 400 for row in listing.shots(survey))
    assert surveys > 20


@pytest.fixture
def convert(tmp_path):
    def run(text, *options):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        out, err, status = io.StringIO(), io.StringIO(), 0
        try:
            call_command("convert", tmp_path / "file", *options, stdout=out, stderr=err)
        except CommandError as error:
            status = error.returncode
            err.write(str(error))
        return status, out.getvalue(), err.getvalue()

    return run


def test_convert_prints_the_rest_of_a_file_with_a_bad_line(convert):
    status, out, err = convert(GSI + "110004+0000000D 21.322+0500\n", "--format=json")
    assert (status, "Error, line 4" in err) == (1, True)
    assert [row["slope_distance_m"] for row in json.loads(out)] == [123.456, 78.912]


def test_convert_asks_only_what_bears_on_its_output(convert):
    status, out, _ = convert(M5)
    assert (status, "123.4560" in out) == (0, True)
    status, _, err = convert(M5, "--list=points")
    assert (status, "north_axis=VALUE, where VALUE is one of “x”, “y”" in err) == (1, True)
    _, out, _ = convert(M5, "--list=points", "--answer=north_axis=y", "--format=json")
    assert json.loads(out)[0]["north_m"] == 100


@pytest.mark.parametrize(
    "text",
    [
        NIKON.replace("SS,", "*SS,"),
        JOBXML.replace("<Name>B</Name>", "<Name>B</Name><Deleted>true</Deleted>"),
        RW5 + "DP,PNB\n",
    ],
    ids=["nikon", "jobxml", "rw5"],
)
def test_convert_leaves_withdrawn_shots_out(convert, text):
    _, out, err = convert(text, "--format=json")
    assert ([row["to_station"] for row in json.loads(out)], "--withdrawn" in err) == (["C"], True)
    _, out, _ = convert(text, "--format=json", "--withdrawn")
    assert [row["withdrawn"] for row in json.loads(out)] == [True, False]


def test_convert_says_what_a_file_without_shots_holds(convert):
    text = m5("KD1       17", ("Rb", "1.23456", "m"), ("HD", "20.5", "m"))
    assert convert(text)[::2] == (
        1,
        "This Trimble/Zeiss M5 file has no shots. It holds 1 level readings (--list levels).",
    )
    assert "1.23456" in convert(text, "--list=levels")[1]


def test_rw5_shots_take_the_date_stamped_at_their_station():
    shot = "OP{},FP{},AR10.0000,ZE90.0000,SD50.000"
    lines = (
        *("MO,AD0,UN1,SF1.0,EC0,EO0.0,AU0", "SS," + shot.format(1, 2)),
        *("--DT03-02-2024", "--TM16:00:00", "--DT03-03-2024", "--TM08:00:00"),
        *("BD," + shot.format(2, 1), "BD," + shot.format(3, 2)),
        *("SS," + shot.format(3, 4), "--DT03-04-2024", ""),
    )
    survey = instruments.read("\n".join(lines).encode(), Dialogue())
    shots = [shot for setup in survey.setups for shot in setup.shots]
    assert [(s.date.day, s.time) for s in shots] == [(2, "16:00:00"), (3, ""), (4, ""), (4, "")]
