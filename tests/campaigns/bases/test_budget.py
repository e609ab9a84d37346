"""A base's uncertainty is never less than what its inputs state, or what their scatter shows."""

import math

import pytest

from campaigns.bases import example
from campaigns.bases.models import Base
from campaigns.jobs import invalidation
from campaigns.models import Calibration, Instrument
from campaigns.records.permissions import Actor
from campaigns.records.save import save
from tests.campaigns.bases import crew
from tests.campaigns.bases.test_wires import enter, values
from tests.campaigns.office import warnings

SPANS = 100
# Two passes that lie 1 mm to either side of their mean give that mean an error of 1 mm.
PASSES_MM = 1.0


def sums(office, code, first=0, count=SPANS, mean=0, off=PASSES_MM, **more):
    passes = [
        {"direction": way, "sum_mm": mean + sign * off}
        for way, sign in (("forward", 1), ("back", -1))
    ]
    known = {"to_peg": first + count, "passes": passes, "levelling": [], "k1_mm": 0}
    return office.observer.create(
        "wire-sections", **crew.section(office, code, first) | known | more
    )


def row(office, code, excess_um=0, epoch="before", **more):
    document = crew.certificate(office, code, excess_um) | more
    return {
        "calibration": office.observer.create("wire-calibrations", **document)["id"],
        "epoch": epoch,
    }


def base(office, **more):
    return enter(office, "bases", crew.base(office, **more))


def millimetres(protocol):
    return values(protocol)["uncertainty_m"] * 1000


def field_calibration(office, code, off=0.26, **more):
    run = sums(office, code, count=36, off=off, line="standard", calibration_run=True)
    document = {"campaign": office.id, "wire": run["wire"], "date": "2025-09-01", "run": run["id"]}
    return run, document | {"standard_length_m": 864, "standard_uncertainty_mm": 0.5} | more


@pytest.mark.parametrize(
    ("apart_mm", "laboratory", "expected"),
    [
        # Each wire has 1 mm from its passes, and 100 times the 10 µm of its certificate.
        pytest.param(0.1, "", math.sqrt((1 + 1) / 2), id="stated"),
        pytest.param(8, "", 4, id="scatter"),
        pytest.param(0.1, "PTB", math.sqrt(1 / 2 + 1), id="one laboratory"),
    ],
)
def test_two_wires_have_the_larger_of_stated_and_scatter(office, apart_mm, laboratory, expected):
    for code, mean in (("W1", 0), ("W2", apart_mm)):
        sums(office, code, mean=mean)
    rows = [row(office, code, laboratory=laboratory) for code in ("W1", "W2")]
    found = base(office, calibration_use=rows)
    assert (millimetres(found), warnings(found)) == (pytest.approx(expected, abs=1e-4), "")


@pytest.mark.slow
def test_few_wires_without_stated_errors_say_so(office):
    for code in ("W1", "W2"):
        sums(office, code)
    rows = [row(office, "W1"), row(office, "W2", certificate_uncertainty_um=None)]
    assert "calibration of W2, which is not stated" in warnings(base(office, calibration_use=rows))


@pytest.mark.slow
def test_munichs_wires_99_and_529_agree_by_chance(office):
    campaign = example.load(Actor(None))
    stored = Base.objects.get(label__contains="field")
    others = Instrument.objects.filter(keeper=campaign).exclude(code__in=("W99", "W529"))
    stored.wire_weights = [{"wire": str(wire.pk), "weight": 0} for wire in others]
    save(Actor(None), stored)
    invalidation.wait_until_idle(120)
    steps = {
        step["key"]: step["value"] for step in Base.objects.get(pk=stored.pk).result.latest.steps
    }
    # Wire 99's calibrations lie 35 mm apart over the base, and a wire of weight 2 scatters by 6.5.
    assert steps["u_measuring"] == pytest.approx(9.2 / math.sqrt(4), rel=0.25)


@pytest.mark.parametrize("published_by", ["today", pytest.param("0.1", marks=pytest.mark.slow)])
def test_dated_calibrations_keep_the_standard_that_they_share(office, published_by):
    for code in ("W1", "W2"):
        run, document = field_calibration(office, code, publish=True)
        office.approve(run, "wire-sections")
        crew.approved(office, "wire-calibrations", document)
        sums(office, code)
    for dated in Calibration.objects.all() if published_by == "0.1" else ():
        dated.values.pop("standard_ppm", None)
        dated.save()
    standard, run = 0.5 * SPANS / 36, 0.26 * SPANS / 36
    expected = math.sqrt(standard**2 + (run**2 + PASSES_MM**2) / 2)
    assert millimetres(base(office)) == pytest.approx(expected, abs=1e-4)


@pytest.mark.slow
def test_a_typed_calibration_states_its_standard(office):
    for code in ("W1", "W2"):
        sums(office, code)
        office.calibrate(office.shelf[code], "2025-01-01", excess_um=0, standard_ppm=0.5)
    assert office.steps(base(office))["u_standard"] == pytest.approx(0.5 * 2.4)


def test_a_drift_between_before_and_after_is_budgeted_and_named(office):
    sums(office, "W1")
    found = base(office, calibration_use=[row(office, "W1", 0), row(office, "W1", 120, "after")])
    assert millimetres(found) == pytest.approx(math.sqrt(1 + 1 + 12**2 / 12), abs=1e-3)
    assert "W1 by 120 µm (12.0 mm over the base)" in warnings(found)


@pytest.mark.slow
def test_runs_of_one_epoch_that_differ_are_not_averaged_in_silence(office):
    sums(office, "W1")
    found = base(office, calibration_use=[row(office, "W1", 0), row(office, "W1", 120)])
    assert millimetres(found) == pytest.approx(math.hypot(1, 6), abs=1e-3)
    assert "W1 by 120 µm" in warnings(found)


@pytest.mark.slow
def test_the_next_dated_calibration_shows_the_drift(office):
    sums(office, "W1")
    office.calibrate(office.shelf["W1"], "2025-09-01", excess_um=0, uncertainty_um=10)
    office.calibrate(office.shelf["W1"], "2030-01-01", excess_um=900)
    found = base(office)
    assert (millimetres(found), warnings(found)) == (pytest.approx(math.sqrt(2), abs=1e-4), "")
    office.calibrate(office.shelf["W1"], "2025-10-01", excess_um=120, uncertainty_um=10)
    found = office.reduced(found, "bases")
    # The excess that is applied lies at one end of the range, not in its middle.
    assert millimetres(found) == pytest.approx(math.sqrt(2 + 12**2 / 3), abs=1e-3)
    assert "12.0 mm over the base" in warnings(found)


@pytest.mark.slow
def test_one_calibration_is_not_both_before_and_after(office):
    sums(office, "W1")
    once = row(office, "W1")
    found = base(office, calibration_use=[once, once | {"epoch": "after"}])
    assert (values(found)["wires"][0]["weight"], "counts once" in warnings(found)) == (1, True)


def test_a_field_calibration_takes_its_passes_above_the_stated_error(office):
    _, document = field_calibration(office, "W1", 1, run_error_mm=0.1, standard_uncertainty_mm=None)
    found = enter(office, "wire-calibrations", document)
    assert values(found)["uncertainty_um"] == pytest.approx(1000 / 36, abs=1e-3)
    assert "the standard of 864 m has no uncertainty" in warnings(found)


class TestLegs:
    @pytest.fixture
    def legs(self, office):
        """Return the base of two sections of 120 m with these legs."""
        for first in (0, 5):
            sums(office, "W1", first, 5, off=0.05)
        rows = [row(office, "W1")]

        def with_legs(one, other, **more):
            legs = [{"from_peg": 0, "to_peg": 5} | one, {"from_peg": 5, "to_peg": 10} | other]
            return base(office, legs=legs, calibration_use=rows, **more)

        return with_legs

    def test_a_triangle_by_its_ratio_takes_the_angle_error(self, office, legs):
        def triangle(**cells):
            found = legs({}, cells, straightening_mm=0, triangle_angle_error_cc=20)
            return office.steps(found).get("u_triangle"), warnings(found)

        # Equilateral, all cot² are 1/3. With α = 30° and γ = 90°, only cot²α = 3 is left.
        side = 120_000 * 20 / 636_620
        error, said = triangle(ratio=1)
        assert error == pytest.approx(side * math.sqrt(2 / 3), rel=1e-5)
        assert "α = 67 gon and γ = 67 gon are assumed" in said
        assert triangle(ratio=0.5, gamma_gon=100) == (
            pytest.approx(side / 2 * math.sqrt(2), rel=1e-5),
            "",
        )
        assert "its angles give 1.000000" in triangle(ratio=1.01, alpha_gon=60, gamma_gon=60)[1]

    @pytest.mark.slow
    def test_angle_errors_that_matter_are_asked_for(self, office, legs):
        bent = {"angle_gon": 10}
        assert "Enter the misclosure" in warnings(legs(bent, bent))
        found = legs(*[bent | {"angle_error_cc": 1}] * 2, misclosure_cc=30)
        each = 120_000 * math.sin(math.pi / 20) * 30 * math.sqrt(2) / 3 / 636_620
        assert office.steps(found)["u_straightening"] == pytest.approx(
            each * math.sqrt(2), rel=1e-5
        )
        derived = legs({}, {"alpha_gon": 60, "gamma_gon": 60}, straightening_mm=0)
        assert "Enter the error of a triangle's angle" in warnings(derived)

    @pytest.mark.slow
    def test_a_given_straightening_is_compared_with_the_angles(self, legs):
        found = legs({"angle_gon": 1}, {"angle_gon": 1}, straightening_mm=-2.96)
        assert "-3.0 mm is used, but the angles give -29.6 mm" in warnings(found)


def test_bars_that_agree_exactly_are_not_free_of_error(office):
    for _ in range(2):
        office.observer.create("bar-runs", **crew.run(office, length=2000))
    found = base(office, apparatus="bars")
    assert millimetres(found) == pytest.approx(0.09)
    assert "If one was entered twice" in warnings(found)
    assert "may well be 10.00 mm" in warnings(found)


@pytest.mark.slow
def test_the_plumbing_does_not_average_out_over_the_runs(office):
    plumbing = [{"end": "start", "offsets_mm": [4.0, 4.4]}]
    for length in (100.0001, 99.9999):
        office.observer.create("bar-runs", **crew.run(office, length=length, plumbing=plumbing))
    found = base(office, apparatus="bars", systematic_ppm=0)
    assert (millimetres(found), warnings(found)) == (
        pytest.approx(math.hypot(0.1, 0.2), abs=1e-5),
        "",
    )
