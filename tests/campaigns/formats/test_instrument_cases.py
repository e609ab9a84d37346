"""Small files that delete, reset, compute or depart from their specification."""

import io
import json

import pytest
from django.core.management import CommandError, call_command

from tests.campaigns.formats.test_instrument_downloads import KEYS, deg
from tests.support import DATA

CASES = DATA / "instruments"


def convert(path, *options):
    """Return the exit status, the rows and the messages."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    try:
        call_command("convert", path, "--format=json", *options, stdout=out, stderr=err)
    except CommandError as error:
        status = error.returncode
        err.write(str(error))
    return status, json.loads(out.getvalue() or "[]"), err.getvalue()


def picked(rows, keys):
    return [pytest.approx(tuple(row[KEYS.get(k, k)] for k in keys.split())) for row in rows]


# fmt: off
FROM_S1 = "at to hi setup", [("S1", "P1", 1.52, 1), ("S1", "P2", 1.52, 1)], "code_blocks"
# By file: the keys, their values in every shot, and words of the note.
SHOTS = {
    "gsi_decimal_point.gsi":
        ("hz v sd", [(deg(45, 30, 15.5), deg(89, 45), 41.2503)], "decimal point"),
    "gsi_feature_code_2.gsi": FROM_S1,
    "gsi_feature_code_21.gsi": FROM_S1,
    "gsi_lone88_geoeasy4.gsi": ("at to hi sd", [("S3", "S2", 1.47, 41.25)], "height_decimals"),
    "gsi_short_word_86.gsi": ("at to hi sd", [("S1", "P1", 1.52, 41.25)], ""),
    "gsi_target_height_in_code_block.gsi":
        ("at to hi ht", [("S1", "P1", 1.48, 1.65), ("S1", "P2", 1.48, 2.1)], "code block"),
    "jxl_computed_shots.jxl":
        ("to sd", [("B", 50), ("PILLAR", 30.4), ("WIRE", 50.771)], "WIRE is not as read"),
    "jxl_level_and_laser.jxl": ("to sd", [("B", 50)], "LaserOffset are left out"),
    "m5_eccentric_target.m5": ("at to sd", [("10", "21", 20)], "21 lies 0.250 m further"),
    "m5_m3_start_block.m5": ("at to sd hz hi ht", [("10", "21", 20, 100, 1.52, 1.3)], ""),
    "nikon_circle_set_in_ti_comment.raw":
        ("to hi setup", [("11", 1.435, 1), ("12", 1.612, 2)], "opens a set-up"),
    "nikon_heights_in_ti_comment.raw":
        ("to hi ht", [("11", 1.435, 1.71), ("12", 1.435, 1.71)], "comment on line 7"),
    "rw5_deleted_point.rw5": ("to sd", [("5", 300.172), ("6", 50)], "Point 5 is deleted"),
    "rw5_repetitions.rw5":
        ("to hz sd", [("2", 0, None), ("3", deg(72, 10, 11), 140.003)], "Repetitions"),
    "rw5_resection.rw5": (
        "at to hz sd hi setup",
        [("9", "1", 0, 100, 1.5, 1), ("9", "2", 100, 100, 1.5, 1),
         ("9", "1", 0, None, 1.5, 2), ("9", "10", 50, 20, 1.5, 2)],
        "lines 6-7 is taken to be from station 9",
    ),
    "rw5_south_azimuth.rw5": ("to hz setup", [("2", 250, 1), ("2", 50, 2)], ""),
    "sdr_bad_set.sdr": ("to hz sd", [("B", 0, 80), ("C", 70, 55)], "line 6, 7"),
    "sdr_edm_offset.sdr": ("to sd", [("B", 80)], "EDM offset of 0.120 is not applied"),
    "sdr_keyed_backsight_azimuth.sdr": ("to sd", [("B", 80), ("C", 55)], "keyed in"),
    "sdr_mc_with_horizon_option.sdr": ("to v", [("B", 98)], "mark to mark"),
    "sdr_prism_back_to_zero.sdr": ("to prism", [("B", -0.03), ("C", 0)], ""),
    "sdr_text_frame.sdr": ("at to sd", [("A", "B", 80)], ""),
}
LEVELS = {
    "dini_code_touches_name.dat": ["4711", "1", "1", "BM 2"],
    "dini_german_labels.dat": ["FP1", "1", "1", "FP2"],
    "dini_unnamed_change_point.dat": ["BM1", None, None, "BM2"],
}
POINTS = {
    "dini_code_touches_name.dat":
        ("name code h computed", [("4711", "BOLT1", 50, False), ("1", None, 50.31, True)]),
    "gsi_level_heights.gsi": ("name h computed", [("BM1", 100, False), ("TP1", 100.31, True)]),
    "gsi_short_word_86.gsi": ("name e n h", [("S1", 1000, 2000, 50)]),
    "m5_eccentric_target.m5": ("name e n", [("10", 0, 0), ("21", 20.25, 0)]),
    "rw5_deleted_point.rw5": ("name n e h", [("5", 150, 260, 12), ("1", 0, 0, 10)]),
    "rw5_resection.rw5": ("name computed", [("1", False), ("2", False), ("9", True), ("9", True)]),
}
# fmt: on


def test_every_file_has_its_values():
    assert {path.name for path in CASES.iterdir()} == {*SHOTS, *LEVELS, *POINTS}


@pytest.mark.parametrize("name", SHOTS)
def test_shots(name):
    keys, expected, note = SHOTS[name]
    status, rows, said = convert(CASES / name)
    assert (status, picked(rows, keys)) == (0, expected)
    assert note in said


@pytest.mark.parametrize("name", LEVELS)
def test_levels(name):
    status, rows, _ = convert(CASES / name, "--list=levels")
    assert (status, [row["point"] for row in rows]) == (0, LEVELS[name])
    assert picked(rows, "sight reading_m distance_m") == [
        ("back", 1.42, 25.1),
        ("fore", 1.11, 24.9),
        ("back", 1.6, 20),
        ("fore", 1.25, 20.3),
    ]
    assert "has no shots" in convert(CASES / name)[2]


@pytest.mark.parametrize("name", POINTS)
def test_points(name):
    keys, expected = POINTS[name]
    status, rows, _ = convert(CASES / name, "--list=points")
    assert (status, picked(rows, keys)) == (0, expected)


def test_computed_shots_say_so_in_their_own_rows():
    plain, pillar, wire = (row["remark"] for row in convert(CASES / "jxl_computed_shots.jxl")[1])
    assert (plain, "radius" in pillar, "angles alone" in wire) == (None, True, True)
    assert "LevelData are left out" in convert(CASES / "jxl_level_and_laser.jxl")[2]


def test_code_blocks_mark_stations_if_told():
    _, rows, _ = convert(CASES / "gsi_feature_code_21.gsi", "--answer=code_blocks=stations")
    assert picked(rows, "at hi") == [("S1", 1.52), ("OAK", 0.35)]
