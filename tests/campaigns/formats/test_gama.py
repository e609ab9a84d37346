"""The gama-local format, on a made-up network."""

import contextlib
import json
import math
import random
import re
from dataclasses import replace

import numpy as np
import pytest

from campaigns.formats import FormatError, gama
from campaigns.formats.gama.results import document
from reductions.networks.adjustment import adjust
from reductions.networks.model import Correlated, Kind, NetworkError
from tests.reductions.test_network_figures import between_all, build, scattered

SMALL = """<?xml version="1.0"?>
<gama-local><network axes-xy="ne" angles="left-handed">
<parameters sigma-apr="2"/>
<points-observations direction-stdev="10" distance-stdev="2 3 1">
<point id="Säntis" x="0" y="0" z="10" fix="xyz"/>
<point id="B" x="0" y="300" z="12" fix="xyz"/>
<point id="C" adj="xyz"/>
<obs from="Säntis">
<direction to="B" val="100.0000"/>
<direction to="C" val="0-00-01.5"/>
<distance to="C" val="400.002"/>
<distance from="B" to="C" val="499.998"/>
</obs>
<height-differences><dh from="B" to="C" val="3.001" dist="4"/></height-differences>
<vectors><vec from="B" to="C" dx="400.001" dy="-300.002" dz="2.998"/>
<cov-mat dim="3" band="1">4 1 9 2 16</cov-mat></vectors>
</points-observations></network></gama-local>
"""


# Rows of a distance each, and of a vector's east and up.
PAIRS = ((2, 29), (6, 8))


def results(text, encoding="utf-8"):
    file = gama.read(text.encode(encoding))
    return document(file, adjust(file.network))


def test_units_and_implicit_deviations():
    network = gama.read(SMALL.encode()).network
    second, seen = math.radians(1 / 3600), network.observations
    np.testing.assert_allclose(seen.value[[0, 1, 5]], [math.pi / 2, 1.5 * second, -300.002])
    sigmas = [3.24 * second, 10 * second, 0.0032, 0.0035, 0.004, 0.003, 0.002, 0.004]
    np.testing.assert_allclose(seen.sigma, sigmas, rtol=1e-5)
    expected = [[9, 1, 2], [1, 4, 0], [2, 0, 16]]
    np.testing.assert_allclose(network.correlated[0].covariance * 1e6, expected)


def test_mirrored_axes_and_angles_give_the_mirrored_result():
    mirrored = SMALL.replace('"ne"', '"nw"').replace("left-", "right-")
    assert results(mirrored)["points"]["C"]["y"] == pytest.approx(
        results(SMALL)["points"]["C"]["y"]
    )
    assert results(mirrored)["sum_of_squares"] == pytest.approx(results(SMALL)["sum_of_squares"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1250", "iso-8859-2"])
def test_encodings(encoding):
    text = SMALL.replace("?>", f' encoding="{encoding.removesuffix("-sig")}"?>')
    assert gama.read(text.encode(encoding)).network.points.names[0] == "Säntis"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("400.002", "400,002", "Line 11: .*decimal point"),
        ("400.002", "nan", "Line 11"),
        ("0-00-01.5", "0-61-01.5", "Line 10"),
        ('id="C"', 'id="C" x="1"', "Line 7: .*both x and y"),
        ('id="C"', 'id="C" colour="red"', "Line 7: .*colour"),
        ("<distance to", "<distanz to", "Line 11: <distanz>"),
        (' direction-stdev="10"', "", "Line 12: .*standard deviation"),
        ("4 1 9", "4 7 9", "Line 16: .*positive definite"),
        ("4 1 9", "4 9", "Line 16: .*4 entries"),
        ('dim="3"', 'dim="2"', "Line 16: dim"),
        ("sigma-apr", 'latitude="50" sigma-apr', "Line 3: .*ellipsoid"),
        ("?>", '?><!DOCTYPE gama-local [<!ENTITY a "1">]>', "Line 1: .*entities"),
        ("?>", ' encoding="ascii"?>', "Line 5: .*not in ascii"),
    ],
)
def test_faults_are_named_with_their_line(old, new, message):
    with pytest.raises(FormatError, match=message):
        gama.read(SMALL.replace(old, new).encode())


def test_an_outer_dtd_is_passed_over_but_lends_no_entities():
    text = SMALL.replace("?>", '?><!DOCTYPE gama-local SYSTEM "gama-local.dtd">')
    assert results(text) == results(SMALL)
    with pytest.raises(FormatError, match="Line 11: Entities"):
        gama.read(text.replace("400.002", "4&zero;0.002").encode())


def test_an_undeclared_point_is_left_out_with_a_remark():
    found = results(SMALL.replace("</obs>", '<distance to="Q" val="5"/></obs>'))
    assert found["points"] == results(SMALL)["points"]
    assert "distance from Säntis to Q" in found["remarks"][0]


@pytest.mark.filterwarnings("error")
def test_damage_gives_a_result_or_a_clear_error():
    rng = random.Random(1)
    texts = [SMALL[:end] for end in range(0, len(SMALL), 7)]
    for found in re.finditer(r'(?<==")[^"]*', SMALL):
        for word in ("", "0", "-1", "1e25", "1e8", "1e-200", "B", "XYZ", "z"):
            texts.append(SMALL[: found.start()] + word + SMALL[found.end() :])
    lines = SMALL.splitlines()
    texts += ["\n".join(line for line in lines if rng.random() > 0.15) for _ in range(150)]
    for text in texts:
        with contextlib.suppress(FormatError, NetworkError):
            json.dumps(results(text), allow_nan=False)


def test_every_kind_is_written_and_read_back():
    rows = [*between_all(4, *(k for k in Kind if k != Kind.ANGLE and k < Kind.EAST))]
    rows += [(Kind.ANGLE, 0, 1, 2), (Kind.EAST, 2), (Kind.NORTH, 2), (Kind.HEIGHT, 3)]
    network = build(scattered(4), rows, fixed=(0,), datum=(1,), spatial=True)
    groups = [Correlated(np.array(pair), np.array([[4, 1], [1, 4]]) * 1e-6) for pair in PAIRS]
    points = replace(network.points, names=["A&B", '"<C>"', "Ž", "4"])
    network = replace(network, points=points, correlated=groups)
    file = gama.read(gama.write(network, "a < b", a_priori=True, confidence=0.99))
    assert (file.description, file.a_priori, file.confidence) == ("a < b", True, 0.99)
    assert file.network.points.names == points.names
    np.testing.assert_array_equal(file.network.points.coordinates, points.coordinates)
    first, second = adjust(network), adjust(file.network)
    np.testing.assert_allclose(second.coordinates, first.coordinates, rtol=0, atol=1e-9)
    assert second.sum_of_squares == pytest.approx(first.sum_of_squares, rel=1e-8)
