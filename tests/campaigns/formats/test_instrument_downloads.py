"""Real downloads, against the values that their description lists."""

from math import pi, sin

import pytest

from campaigns.formats import instruments
from campaigns.formats.dialogue import Dialogue, Unanswered
from campaigns.formats.instruments import listing
from campaigns.formats.instruments.survey import Angle
from tests.support import public

FT, US_FT, MMHG = 0.3048, 1200 / 3937, 1013.25 / 760
KEYS = {
    "at": "from_station",
    "to": "to_station",
    "hz": "direction_gon",
    "v": "zenith_gon",
    "sd": "slope_distance_m",
    "hd": "horizontal_distance_m",
    "hi": "instrument_height_m",
    "ht": "target_height_m",
    "prism": "prism_constant_m",
    "t": "temperature_c",
    "p": "pressure_hpa",
    "rh": "humidity_percent",
    "e": "east_m",
    "n": "north_m",
    "h": "height_m",
}
ERTOLA, GUROB = "gsi/leica_gsi8_ertola.gsi", "gsi/leica_gsi16_gurob.gsi"
JOB, TRAVERSE = "jobxml/APT_0321_V3.jxl", "rw5/Trav_19leg.rw5"
M3, ELTA = "m5/180416-1.m5", "m5/zeiss_elta_r55-R_E.tops"
GTS7, GTS210, GTS229 = "topcon/jkv.gts7", "topcon/minta.210", "topcon/topcon_gts_229"
LANDXML = "landxml/landxml.xml"
BUSS = "baseline/BUSS_baseline_calibration_edm_observations.csv"
BUSS_EDM = "baseline/BUSS_edm_calibration_edm_observations.csv"
BUSS_LEVEL = "baseline/BUSS_baseline_calibration_level_observation.csv"
CURT = "baseline/CURT_baseline_calibration_edm_observation.csv"
CURT_LEVEL = "baseline/CURT_baseline_calibration_level_observation.csv"


def deg(degrees, minutes=0, seconds=0):
    return (degrees + minutes / 60 + seconds / 3600) / 0.9


def content(name):
    return public(f"instruments/{name}").read_bytes()


def survey(name):
    return instruments.read(content(name), Dialogue({"north_axis": "x"}))


def row(name, place, /, **expected):
    return pytest.param(name, place, expected, id=f"{name}-{place}")


def check(found, expected):
    assert {key: found[KEYS.get(key, key)] for key in expected} == pytest.approx(expected, abs=1e-8)


# fmt: off
SHOTS = [
    row(ERTOLA, 0, at=None, to="1", hz=34.9694, v=93.6436, sd=30.485, hd=30.333, ht=1.5, ppm=0,
        prism=0),
    row(ERTOLA, 497, at="STAZLIB3", to="850", hi=1.35),
    row("gsi/RILIEVO.gsi", 0, to="100", hz=115.452, v=98.853, sd=None, hi=None, ppm_applied=None),
    row("gsi/RILIEVO.gsi", 2, to="102", hz=132.471, v=103.782, sd=5.165, hd=5.156),
    row(GUROB, 0, to="GDEM5415", hz=deg(35, 45, 10), v=deg(91, 17, 51), sd=13.825, ppm=17, prism=0,
        ht=1.3, hi=1.324, ppm_applied=True, prism_constant_applied=True),
    row(GUROB, 1, to="GDEM5416", hz=deg(34, 11, 24), v=deg(92, 48, 20), sd=20.527),
    row("gsi/network.GSI", 0, at="BP04", hi=1.538, to="BP03", hz=169.01313, v=99.55914, sd=29.462,
        ppm=8, prism=0, ht=1.565, code=None),
    row("gsi/gsisample.gsi", 0, at="8", hi=1.645, to="9", hz=deg(359, 59, 56.1), v=deg(93, 25, 0.6),
        sd=57.8473, hd=57.7445, ht=1.421),
    row("gsi/gsisample.gsi", 3, to="7", hz=deg(357, 11, 52.5), v=deg(269, 28, 12.9), sd=101.4434),
    row("gsi/tps_data.gsi", 1, to="P0002", hz=277.46405, v=92.89624, sd=24.1118 * FT),
    row("gsi/tps_data.gsi", 2, to="P0003", hz=4439.4205 / 16, v=1486.3404 / 16, sd=7.3493),
    row("gsi/tps_data.gsi", 3, to="P0004", hz=deg(249.71751), v=deg(83.60658), sd=24.1118 * FT),
    row("sdr33/20151204.sdr", 0, at="STLEV", to="KRYSHA", sd=None, v=deg(80.28583333),
        hz=deg(201.77777778), hi=0.9, prism=0, prism_constant_applied=True),
    row("sdr33/20151204.sdr", 1, to="2000", sd=84.015, v=deg(122.37861111), hz=deg(214.59416667)),
    row("sdr33/1.sdr", 0, to="101", sd=11.73, v=deg(87.27861111), hz=0),
    row("sdr33/1.sdr", 22, at="202", to="1011", sd=11.73, v=deg(88.10416667), hz=deg(260.55055556),
        hi=0, t=20, p=1013, prism=0),
    row(M3, 1, at="1", to="2", sd=6.552, hz=deg(340, 1, 5), v=deg(91, 16, 19), hi=1.645, ht=1.534,
        t=20, p=1000, prism=-0.018),
    row(JOB, 1, at="4", hi=1.115, to="1", ht=1.199, prism=-0.035, hz=deg(346.5854658),
        v=deg(90.2437776), sd=254.77844333, t=16, p=1014, ppm=-3.9908715, ppm_applied=False,
        prism_constant_applied=False),
    row(JOB, 2, at="4", to="1", hz=deg(166.5858969), v=deg(269.7549432), sd=254.77908333),
    row(TRAVERSE, 0, at="104", to="103", hz=0, v=deg(90, 54, 10), sd=1085.996 * US_FT,
        hi=5.33 * US_FT, ht=5.69 * US_FT),
    row(TRAVERSE, 1, to="1000", date="1998-01-16", time="04:43:54"),
    row(TRAVERSE, 6, at="104", to="105", hz=deg(9, 14, 18), v=deg(270, 37, 19), sd=619.474 * US_FT),
    row("rw5/Leica1200.rw5", 1, at="111", to="101", hz=deg(55, 5, 52.1), v=deg(0, 0, 1.4),
        sd=3.3566 * FT, hi=3.684 * FT, ht=5.5 * FT, code="LIGHT POLE"),
    row("nikon/nikon_dtm.tops", 0, to="2", withdrawn=True),
    row("nikon/nikon_dtm.tops", 1, at="1", hi=1.286, t=24, p=1013, prism=-0.03, to="2", ht=1.8,
        sd=30.188, hz=0, v=deg(88, 56, 55), code="HC", withdrawn=False, date="2015-03-03"),
    row("nikon/nikon_raw_v200.tops", 1, at="1", hi=1.43, t=20, p=760 * MMHG, prism=0, to="2",
        ht=1.5, sd=8.986, hz=107.9916, v=102.3376),
    row("nikon/group_1_obs.sdr", 0, at="AMILA2", to="AMILA3", hi=1.28, t=21, p=1013.2),
    row("nikon/group_1_obs.sdr", 1, to="A3", ht=1.3, sd=225.967, hz=deg(120, 47, 16),
        v=deg(88, 56, 54)),
    row("nikon/group_1_obs.sdr", 6, prism=-0.018, setup=3),
    row(GTS7, 1, at="1001", hi=0, t=20, p=1013.3, to="100", hz=deg(74, 39, 1), v=deg(87, 47),
        sd=2.165, date="2007-03-15"),
    row(GTS210, 0, at="110", hi=1.39, to="111", sd=41.951, v=deg(86, 3, 12), hz=deg(103, 51, 20),
        hd=41.852, ht=1.5),
    row(GTS210, 1, to="101", sd=22.76, v=deg(92, 11, 15), hz=deg(307, 42, 6), hd=22.744),
    row(GTS229, 0, at=None, hi=1.54, to="1", sd=43.575, v=97.093, hz=131.726, hd=43.53),
    row(GTS229, 1, to="2", sd=64.702, v=96.899, hz=136.097, hd=64.625),
    row(LANDXML, 0, at="STAZLIB3", hi=1.35, to="850", hz=281.9919, v=97.8425, sd=72.875, ht=1.3),
    row(LANDXML, 1, at="STAZLIB4", hi=1.33, to="901", hz=283.4593, v=114.1871, sd=9.573, ht=1.3),
    *(row(BUSS, place, at="1", to="2", hz=deg(0.314), sd=20.4005, t=14.4, p=1018.9, rh=89.7,
          hi=0.237, ht=0.237, ppm_applied=None) for place in (0, 1)),
    row(BUSS_EDM, 0, at="1", to="2", sd=20.4011, t=15, p=1015.8, rh=46.2, hi=0.235, ht=0.24),
    row(BUSS_EDM, 1, at="1", to="2", sd=20.4012),
    row(CURT, 0, at="2", to="3", sd=2.5002, t=27.1, p=1014.9, rh=49.9, hi=0.234, ht=0.237),
    row(CURT, 1, at="2", to="3", sd=2.5003),
]
POINTS = [
    row(ERTOLA, "1", e=515.836, n=525.871, h=3.079, computed=True),
    row(ERTOLA, "STAZLIB3", e=519.659, n=465.244, h=-0.588, computed=False),
    row("gsi/coords.gsi", "9001", e=698460.332, n=173419.641, h=-0.092),
    row("gsi/coords.gsi", 4, name="9003", e=698434.705, n=173455.362, h=None),
    row("gsi/gsisample.gsi", "8", e=999.9994, n=1049.4655, h=100.6701),
    row("sdr33/20151204.sdr", "STLEV", e=6594.363, n=15102.106, h=163.403),
    row("sdr33/1.sdr", "202", e=4.773, n=-2.422, h=0.044),
    row("sdr33/sokkia_sdr33.tops", "00000031", n=509.97, e=937.274, h=20.053),
    row("sdr33/sokkia_sdr33.tops", "00000009", n=510.504, e=908.838, h=19.699, code="11"),
    row(ELTA, "1100", code="CONTR", n=21.259, e=59.62, h=11.256),
    row(ELTA, "1102", code="0067R"),
    row("rw5/Leica1200.rw5", "111", n=16556174.237 * FT, e=942130.662 * FT, h=16.404 * FT),
    row("nikon/group_1_obs.sdr", "AMILA2", e=656114.161, n=257754.002),
    row(GTS7, "1001", e=4000, n=2000, h=100, computed=False),
    # The same station as in the GSI file: against the schema, this one has the easting first.
    row(LANDXML, "STAZLIB3", e=519.659, n=465.244, h=-0.588, computed=False),
    row(BUSS_LEVEL, "1", h=4.563, height_sigma_m=0),
    row(BUSS_LEVEL, "2", h=4.516876072, height_sigma_m=0.001),
    row(CURT_LEVEL, "2", h=10.322, height_sigma_m=0.0002),
    row(CURT_LEVEL, "3", h=10.225, height_sigma_m=0.0002),
]
# fmt: on


@pytest.mark.parametrize(("name", "place", "expected"), SHOTS)
def test_shot(name, place, expected):
    read = survey(name)
    assert not [remark for remark in read.remarks if remark.error]
    check(list(listing.shots(read))[place], expected)


@pytest.mark.parametrize(("name", "place", "expected"), POINTS)
def test_point(name, place, expected):
    points = listing.points(survey(name))
    matches = [point for point in points if place in (point["name"], point["line"])]
    check(next((point for point in matches if not point["computed"]), matches[0]), expected)


@pytest.mark.parametrize(
    ("name", "count"),
    [
        (ERTOLA, 694),
        (GUROB, 343),
        ("gsi/network.GSI", 1400),
        ("nikon/nikon_raw_v200.tops", 82 + 1),  # With the backsight.
        (GTS210, 409),
        (GTS229, 53),
        (LANDXML, 3),
        (BUSS, 127),
        (BUSS_EDM, 40),
        (CURT, 457),
    ],
)
def test_no_shot_is_lost(name, count):
    assert sum(len(setup.shots) for setup in survey(name).setups) == count


def test_set_ups():
    assert len(survey("gsi/network.GSI").setups) == 22
    assert len(survey("gsi/gsisample.gsi").setups) == 5
    assert survey("sdr33/sokkia_sdr33.tops").setups[0].instrument_height.value == 1.505
    elta = survey(ELTA).setups[0]
    assert (elta.scale, elta.orientation) == (0.999198, Angle(21.9645, "gon"))


def test_level_readings():
    back, fore, *_ = listing.levels(survey("gsi/STAFF20180111.GSI"))
    check(
        back,
        {"point": "A1", "sight": "back", "reading_m": 1.6003, "distance_m": 20.04038, "count": 10},
    )
    check(fore, {"point": "B1", "sight": "fore", "reading_m": 0.9073, "distance_m": 39.89775})


def test_jobxml_distances_are_raw_and_means_are_left_out():
    job = survey(JOB)
    shots = list(listing.shots(job))
    shot, (c, d) = shots[1], job.ppm_terms
    corrected = (shot["slope_distance_m"] + shot["prism_constant_m"]) * (1 + shot["ppm"] * 1e-6)
    assert corrected * sin(shot["zenith_gon"] * pi / 200) == pytest.approx(254.740121, abs=1e-6)
    assert c - d * 1014 / 289.15 == pytest.approx(shot["ppm"], abs=1e-6)
    measured = sum(shot["slope_distance_m"] is not None for shot in shots)
    assert measured + content(JOB).count(b"<MTA>") == 223
    assert len(shots) == content(JOB).count(b"<Circle>")


def test_m5_asks_which_axis_is_north():
    with pytest.raises(Unanswered, match="north"):
        instruments.read(content(ELTA), Dialogue())


def test_m5_shots_show_which_axis_is_north():
    dialogue = Dialogue()
    instruments.read(content(M3), dialogue)
    assert dialogue.asked["north_axis"].answer == "x"
