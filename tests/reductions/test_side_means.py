"""The correlated means of Table 8.5, on the sides for which stand-ins exist."""

import pytest

from reductions.networks.sides import MODELS, Repeat, periods, side_mean
from tests.support import EXAMPLES, rows

CASES = rows("heerbrugg/side_mean_cases.csv")
PRINTED = {row["side"]: row for row in rows("heerbrugg/side_means.csv")}
INSTRUMENTS = {r["instrument"]: r for r in rows(EXAMPLES / "heerbrugg/instruments.csv")}


def repeat(row):
    data = INSTRUMENTS[row["instrument"]]
    sigma = data["sigma_a_cm"] / 100 + data["sigma_b_ppm"] * 1e-6 * row["sr_m"]
    shared = row["unit"], row["day"], row["period"], row["tilt_allowance_m"] or 0
    return Repeat(row["sr_m"], sigma, data["carrier"], *shared)


@pytest.mark.parametrize("side", sorted({row["side"] for row in CASES}))
@pytest.mark.parametrize(
    ("variant", "mean_within", "error_within"),
    [("a2_without", 0.001, 0.005), ("a1_with", 0.003, 0.009), ("a2_with", 0.003, 0.009)],
)
def test_table_8_5(side, variant, mean_within, error_within):
    own = [row for row in CASES if row["side"] == side]
    own = [row for row in own if variant.endswith("with") or row["instrument"] != "nasm2a"]
    mean = side_mean([repeat(row) for row in own], MODELS[f"ansatz-{variant[1]}"])
    printed = PRINTED[side]
    assert mean.value == pytest.approx(printed[f"observed_{variant}_m"], abs=mean_within)
    error = printed[f"observed_error_{variant}_m"]
    assert mean.from_scatter == pytest.approx(error, abs=error_within)


def test_the_reports_example_of_three_equal_measurements():
    repeats = [Repeat(9553.6, 0.0196, "light", "nasm", 1, 1) for _ in range(3)]
    assert side_mean(repeats, MODELS["ansatz-1"]).a_priori == pytest.approx(0.0182, abs=5e-5)


def test_a_period_lasts_while_no_gap_exceeds_two_months():
    assert periods([200, 0, 50, 111, 173]) == {0: 0, 50: 0, 111: 0, 173: 173, 200: 173}


def test_impossible_correlations_give_no_mean():
    repeats = [Repeat(43714.4, 0.1, c, c, day, 1) for c in ("10cm", "3cm") * 8 for day in (1, 2)]
    with pytest.raises(ValueError, match="correlated"):
        side_mean(repeats, MODELS["ansatz-1"])
