"""The angle core against Jordan's cases, independent computations and properties."""

import math
from itertools import combinations

import numpy as np
import pyproj
import pytest

from reductions.angles import centring, closures, directions, levelling, station, zeniths
from reductions.angles.directions import Angle, Setting
from reductions.angles.faces import Pointing
from reductions.angles.notation import NOTATIONS
from reductions.circle import wrap
from reductions.steps import Level, Worksheet
from reductions.units import ARCSECOND, GON

STATED = Setting(NOTATIONS["dms"], ARCSECOND)
UNSTATED = Setting(NOTATIONS["dms"])
TRUE = {"A": 0.0, "B": 1.1, "C": 3.2, "D": 6.28318}
NAMES = {name: name for name in TRUE}
# Struve's closures in ″, from Jordan 1896, vol. III; model-transcribed from OCR text.
STRUVE = """0.50 -1.36 -0.50 0.46 0.45 0.22 -0.33 -0.46 -0.15 -0.61 1.09 -0.55 -0.55 0.18 -0.19
-0.26 2.18 -0.51 -1.03 -1.15 -0.16 -1.15 1.82 -0.13 0.03 -0.28 -1.43 1.40 -0.14 1.03 2.81"""


def observe(plan, seed=0, noise=1.0, faults=None):
    """Read the targets of each set; `noise` and the faults of both faces are in ″."""
    random, pointings = np.random.default_rng(seed), []
    for number, targets in enumerate(plan):
        zero = random.uniform(0, math.tau)
        for row, target in enumerate(targets):
            errors = random.normal(0, noise * math.sqrt(2), 2) + np.array([8, -8])
            errors += (faults or {}).get((number, target), 0)
            faces = (zero + TRUE[target] + np.array([0, math.pi]) + errors * ARCSECOND) % math.tau
            pointings.append(Pointing(number, row, target, target, tuple(faces)))
    return pointings


def reduce(pointings, setting=STATED):
    sheet = Worksheet()
    return directions.from_sets(pointings, setting, sheet), sheet


def codes(sheet):
    return [(finding.code, finding.field) for finding in sheet.findings]


def test_complete_sets_give_the_mean_of_the_reduced_sets():
    pointings = observe(["ABCD"] * 5)
    one, two = np.array([p.horizontal for p in pointings]).T.reshape(2, 5, 4)
    means = one + wrap(two - math.pi - one) / 2
    reduced = wrap(means - means[:, :1] - list(TRUE.values()))
    departures = reduced - reduced.mean(axis=0)
    residuals = departures - departures.mean(axis=1, keepdims=True)
    found, sheet = reduce(pointings)
    assert sheet.findings == []
    misses = wrap(np.array([r.value - TRUE[r.target] for r in found.circles]))
    assert misses == pytest.approx(reduced.mean(axis=0), abs=1e-12)
    assert found.adjusted.scatter.error == pytest.approx(math.sqrt((residuals**2).sum() / 12))
    assert [(r.circle, r.weight) for r in found.circles] == [(0, 5)] * 4
    assert found.collimation / ARCSECOND == pytest.approx(8, abs=0.7)


def test_incomplete_sets_agree_with_the_full_normal_equations():
    plan = ["ABC", "BCD", "DA", "CDAB"]
    found, _ = reduce(observe(plan))
    rows = found.adjusted.readings
    design = np.array(
        [[r.target == t for t in "BCD"] + [r.circle == c for c in range(4)] for r in rows], float
    )
    zeros = {r.circle: r.value - TRUE[r.target] for r in rows}
    misses = wrap(np.array([r.value - TRUE[r.target] - zeros[r.circle] for r in rows]))
    solution, squares, *_ = np.linalg.lstsq(design, misses)
    for column, target in enumerate("BCD"):
        angle, cofactor = found.adjusted.angle("A", target)
        assert wrap(angle - TRUE[target]) == pytest.approx(solution[column], abs=1e-12)
        assert cofactor == pytest.approx(np.linalg.inv(design.T @ design)[column, column])
    assert found.adjusted.scatter.error == pytest.approx(math.sqrt(squares[0] / 5))
    assert {reading.circle for reading in found.circles} == {0, 1, 2, 3}


@pytest.mark.parametrize("plan", [["ABCDA"] * 3, ["ABCA", "BCD", "DAD"]])
def test_what_is_handed_on_says_all_that_the_sets_say(plan):
    found, _ = reduce(observe(plan))
    again = station.adjust(found.circles)
    for pair in combinations(TRUE, 2):
        assert again.angle(*pair) == pytest.approx(found.adjusted.angle(*pair), abs=1e-12)


@pytest.mark.parametrize("setting", [STATED, UNSTATED])
@pytest.mark.parametrize(
    ("faults", "expected"),
    [
        ({(2, "C"): (0, 60)}, [("face", "face_two"), ("misfit", "face_one")]),
        ({(2, "C"): 20}, [("misfit", "face_one")]),
    ],
)
def test_a_bad_pointing_is_named(setting, faults, expected):
    _, sheet = reduce(observe(["ABCD"] * 4, faults=faults), setting)
    assert codes(sheet) == [(code, f"sets.2.pointings.2.{field}") for code, field in expected]
    assert all(text.startswith("Set 3, target C") for text in sheet.messages(Level.WARNING))


def test_a_slipped_circle_names_its_set():
    _, sheet = reduce(observe(["ABCD"] * 4, faults={(1, "C"): 30, (1, "D"): 30}))
    assert codes(sheet) == [("set", "sets.1")]


@pytest.mark.parametrize("setting", [STATED, UNSTATED])
def test_bad_pointings_that_hide_each_other_show_in_the_scatter(setting):
    faults = {(0, "B"): 200, (1, "C"): -200, (2, "D"): 200}
    assert codes(reduce(observe(["ABCD"] * 4, faults=faults), setting)[1]) == [("scatter", "sets")]


def test_two_sets_cannot_tell_which_is_wrong():
    _, sheet = reduce(observe(["ABCD"] * 2, faults={(0, "B"): 30}))
    (message,) = sheet.messages(Level.WARNING)
    assert "Set 1, target B" in message
    assert "Set 2, target B" in message


@pytest.mark.parametrize("setting", [STATED, UNSTATED])
def test_valid_sets_are_seldom_doubted_and_their_errors_are_honest(setting):
    runs = [reduce(observe(["ABCD", "ABC", "BCD"], seed), setting) for seed in range(200)]
    assert sum(bool(sheet.findings) for _, sheet in runs) <= 6
    angles = [(found.adjusted.angle("A", "B"), found.error) for found, _ in runs]
    ratios = [(angle - TRUE["B"]) / (error * math.sqrt(q)) for (angle, q), error in angles]
    assert 0.7 < np.std(ratios) < 1.15


def test_a_lucky_scatter_gives_no_small_error():
    perfect = observe(["ABCD"] * 3, noise=0)
    assert reduce(perfect)[0].error == ARCSECOND
    for pointings in (perfect, observe(["ABC"] * 2)):
        assert codes(reduce(pointings, UNSTATED)[1]) == [("uncertainty", "accuracy_arcsec")]


def test_sets_without_a_common_target_are_named():
    found, sheet = reduce(observe(["AB", "CD"]))
    assert found is None
    assert "A, B | C, D" in sheet.messages(Level.GAP)[0]


def test_single_faces_are_corrected_with_the_steepness_of_the_sight():
    c, i, steep = 20 * ARCSECOND, -12 * ARCSECOND, math.pi / 6
    pointings = [
        Pointing(0, 0, "A", "A", (1 + c, None)),
        Pointing(0, 1, "B", "B", (None, 2 + math.pi - 2 * c), (None, math.tau - steep + i)),
        Pointing(0, 2, "C", "C", (3 + 2 * c, None), (steep + i, None)),
    ]
    found, sheet = reduce(pointings, Setting(NOTATIONS["gon"], ARCSECOND, c))
    assert list(found.adjusted.directions.values()) == pytest.approx(
        [0, 1, 2], abs=0.01 * ARCSECOND
    )
    assert found.cofactors == [2, 2, 2]
    both, _ = zeniths.from_sets(pointings, Setting(NOTATIONS["gon"], ARCSECOND, i), sheet)
    assert [zenith.value for zenith in both] == pytest.approx([steep] * 2, abs=1e-12)
    assert sheet.findings == []
    assert codes(reduce(pointings)[1]) == [("one_face", "sets")]


def schreiber(seconds, setting=UNSTATED):
    sheet = Worksheet()
    angles = [
        Angle(row, repeat, *pair, value * ARCSECOND)
        for row, (pair, values) in enumerate(zip(combinations(TRUE, 2), seconds, strict=True))
        for repeat, value in enumerate(values)
    ]
    return directions.from_angles(angles, NAMES, setting, sheet), sheet


SIX = (108001.2, 270000.4, 432002.0, 161998.4, 324002.4, 162001.2)


def test_all_combinations():
    """Against r_j = Σ a_ij/n, worked out apart to 0.005″."""
    found, sheet = schreiber([[value] for value in SIX])
    seconds = [reading.value / ARCSECOND for reading in found.circles]
    assert seconds == pytest.approx([0, 108001.000, 270000.300, 432002.300], abs=0.005)
    assert found.error_of_mean_angle / ARCSECOND == pytest.approx(0.966, abs=0.005)
    assert sheet.findings == []


def test_silberberg_has_15_angles_of_weight_24():
    names, sheet = {name: name for name in "123456"}, Worksheet()
    angles = [
        Angle(row, repeat, left, right, int(right) - int(left))
        for row, (left, right) in enumerate(combinations(names, 2))
        for repeat in range(8)
    ]
    found = directions.from_angles(angles, names, STATED, sheet)
    assert {step.key: value for step, value in sheet.steps}["combinations"] == 15
    # One measured angle has the cofactor 2.
    assert 2 / found.adjusted.angle("2", "5")[1] == pytest.approx(24)
    assert [reading.weight for reading in found.circles] == pytest.approx([24] * 6)


def test_missing_combinations_are_adjusted_or_named():
    found, sheet = schreiber([[v] * (n % 3) for n, v in enumerate(SIX, 1)], STATED)
    assert "A to D, C to D" in sheet.messages(Level.WARNING)[0]
    again = station.adjust(found.circles)
    assert again.angle("A", "D") == pytest.approx(found.adjusted.angle("A", "D"), abs=1e-12)
    found, sheet = schreiber([[SIX[0]], [], [], [], [], [SIX[5]]], STATED)
    assert (found, codes(sheet)) == (None, [("singular", "angles")])


@pytest.mark.parametrize("setting", [STATED, UNSTATED])
@pytest.mark.parametrize(
    ("faults", "field"),
    [((0, 30, 0), "angles.3.measurements.1.angle"), ((30, 30, 30), "angles.3")],
)
def test_a_bad_measurement_is_told_from_a_bad_angle(setting, faults, field):
    seconds = np.add.outer(SIX, [-0.8, 0.1, 0.7])
    seconds[3] += faults
    assert codes(schreiber(seconds, setting)[1]) == [("misfit", field)]


@pytest.mark.parametrize("station_at_centre", [True, False])
@pytest.mark.parametrize("signal_at_centre", [True, False])
def test_centring_at_both_ends_agrees_with_coordinates(station_at_centre, signal_at_centre):
    centre, mark, target, signal, other = (0, 0), (31, -17), (400, 250), (380, 275), (-300, 90)

    def bearing(a, b):
        return math.atan2(b[0] - a[0], b[1] - a[1])

    def eccentricity(centre, mark, far_centre, far_mark, at_centre):
        here, far, near = (centre, far_centre, mark) if at_centre else (mark, far_mark, centre)
        angle = bearing(here, near) - bearing(here, far)
        return centring.Eccentricity(math.dist(centre, mark), angle, at_centre)

    lamp = eccentricity(target, signal, centre, mark, signal_at_centre)
    sights = {
        "T": centring.Sight(bearing(mark, signal) + 2, math.dist(centre, target), signal=lamp),
        "O": centring.Sight(bearing(mark, other) + 2, math.dist(centre, other)),
    }
    found = centring.centre(
        sights, eccentricity(centre, mark, target, signal, station_at_centre), "T"
    )
    for key, far, seen in (("T", target, signal), ("O", other, other)):
        assert found[key][0] == pytest.approx(bearing(centre, far) - bearing(mark, seen), abs=1e-12)


def test_centring_fits_a_printed_correction_of_a_distance():
    """Deichl and Fischer, 5.141, model-transcribed: the sight is 156.759 m shorter, to 1 mm."""
    distance, angle = 9122.325, 16.6378 * GON
    mark = centring.Eccentricity(162.371, angle, at_centre=True)
    turn = centring.centre({"5": centring.Sight(0, distance)}, mark, "5")["5"][0]
    assert distance - 162.371 * math.sin(angle) / math.sin(turn) == pytest.approx(156.759, abs=1e-3)


def test_ferreros_error():
    """Jordan's Weser net has Σw² = 27.22 from 38 triangles, and prints 0.49″."""
    assert closures.ferrero([math.sqrt(27.22 / 38)] * 38) == pytest.approx(0.49, abs=0.005)
    assert closures.ferrero([*map(float, STRUVE.split())]) == pytest.approx(0.5735, abs=0.0005)


def test_geodesic_triangles_close_from_one_known_side():
    sphere = pyproj.Geod(a=6_380_000, f=0)
    places = {"A": (11, 48), "B": (11.7, 48.1), "C": (11.1, 48.5), "D": (11.9, 48.6)}
    readings = {
        at: [
            station.Reading(0, target, math.radians(sphere.inv(*here, *there)[0]), ARCSECOND**-2)
            for target, there in places.items()
            if target != at
        ]
        for at, here in places.items()
    }
    net = list(closures.triangles(readings))
    lengths = closures.carry_lengths(net, {frozenset("AB"): sphere.inv(11, 48, 11.7, 48.1)[2]})
    assert len(net) == 4
    assert {triangle.sense for triangle in net} == {-1, 1}
    for triangle in net:
        excess = triangle.excess(lengths, sphere.a)
        assert excess > 5 * ARCSECOND
        assert triangle.closure(excess) == pytest.approx(0, abs=0.001 * ARCSECOND)
        assert triangle.error == pytest.approx(math.sqrt(6) * ARCSECOND)


def test_the_error_per_root_kilometre_is_found_again():
    random, lines = np.random.default_rng(1), []
    for row, length in enumerate(random.uniform(200, 4000, 800)):
        forward, back = random.normal(0, 0.001 * math.sqrt(2 * length / 1000), 2)
        lines.append(levelling.Line(row, "", 3 + forward, back - 3, length))
    scatter, used = levelling.reduce_lines(lines, None, Worksheet())
    assert scatter == pytest.approx(0.001, rel=0.08)
    ratios = [(line.mean - 3) / line.uncertainty(used) for line in lines]
    assert np.std(ratios) == pytest.approx(1, abs=0.1)


def test_a_direction_is_never_spelt_with_sixty_seconds_or_a_full_circle():
    assert NOTATIONS["dms"].spell(math.radians(58) - 1e-9) == "58°00′00.00″"
    assert NOTATIONS["gon"].spell(math.tau - 1e-12) == "0.00000 gon"
