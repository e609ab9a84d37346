import math
import re

import pytest

from campaigns.interferometry import example
from campaigns.interferometry.models import Baseline, InterferometerObservation
from campaigns.jobs import invalidation
from campaigns.models import Dependency, Job
from campaigns.records.permissions import Actor
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import problems, warnings
from tests.support import rows


def test_munich_against_the_printed_and_the_computed_tables(office):
    campaign = example.load(Actor(None))
    invalidation.wait_until_idle(120)
    comparisons = list(example.compare(campaign))
    assert (len(comparisons), [c for c in comparisons if not c.within]) == (71, [])

    steps = example.steps(campaign)
    for row in rows("munich-baseline/computed_results.csv"):
        found = steps[row["protocol"]][row["step"]] + (row["nominal_m"] or 0)
        tolerance = 1e-6 if row["quantity"].endswith("(gon)") else 0.01e-6
        assert found == pytest.approx(row["computed"], abs=tolerance, rel=0), row["quantity"]

    evenings = {str(e.date): e.result.latest for e in InterferometerObservation.objects.all()}
    raw = evenings["1958-10-06"]
    observations = raw.values["observations"]
    for found, row in zip(
        observations, rows("munich-baseline/computed_observations.csv"), strict=True
    ):
        for key in (
            "angle_deg",
            "compensator_um",
            "air_c",
            "near_c",
            "far_c",
            "refraction_um",
            "excess_um",
        ):
            assert found[key] == pytest.approx(row[re.sub("_c$", "_degC", key)], abs=1e-4), (
                row["obs"],
                key,
            )
    for row in rows("munich-baseline/computed_gauge.csv"):
        first = observations[int(row["obs"]) - 1]["first_metre"]
        assert first.pop("orders") == pytest.approx([row["order_before"], row["order_after"]])
        assert first == pytest.approx(
            {key: row[re.sub("_c$", "_degC", key)] for key in first}, abs=1e-5
        )
    for row in rows("munich-baseline/printed_day_weights.csv"):
        assert evenings[row["date"]].values["weight"] == pytest.approx(row["weight"], abs=0.006)
    for row in rows("munich-baseline/printed_evenings.csv"):
        (stage,) = (
            s
            for s in evenings[row["date"]].values["stages"]
            if s["far_mirror_m"] == row["far_mirror_m"]
        )
        assert stage["centred_excess_um"] == pytest.approx(row["centred_excess_um"], abs=2.5)
    baseline = Baseline.objects.get().result.latest
    means = {(s["setup"], s["far_mirror_m"]): s for s in baseline.values["stages"]}
    for row in rows("munich-baseline/printed_stage_means.csv"):
        stage = means[row["half"], row["far_mirror_m"]]
        assert stage["plain_mean_um"] == pytest.approx(row["plain_mean_um"], abs=0.6)
        assert stage["error_um"] == pytest.approx(row["standard_error_um"], abs=0.5)

    # Observation 9 has a single arc reading, and observation 1 an angle of 39°.
    assert [warning["code"] for warning in raw.warnings + baseline.warnings] == [
        "ring_order",
        "steep_angle",
    ]


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize(
    "row", rows("munich-baseline/computed_finnish_transfer.csv"), ids=lambda row: row["case"]
)
def test_finnish_transfers(office, row, side):
    turn = 1 if side == "left" else -1
    directions = {"h_far_mirror_gon": 399.9 - turn * row["beta_gon"], "h_mirror_gon": 399.9}
    directions["h_mark_gon"] = 399.9 - turn * row["gamma_observed_gon"]
    document = comparator.transfer(
        office, comparator.setup(office, (0, 1, 6, row["J_m"]), descending=True)
    )
    document |= {"h_side": side, "h_to_mirror_m": row["C_m"], "h_to_mark_m": row["D_m"]}
    document["series"] = [{key: gon % 400 for key, gon in directions.items()}]
    stored = office.observer.create("mark-transfers", **document)

    def offset():
        return office.reduced(stored, "mark-transfers")["result"]["values"]["mirror_minus_mark_um"]

    # The table's angles are rounded to 10⁻⁶ gon, but are the very inputs of its results.
    assert offset() == pytest.approx(row["offset_rigorous_um"], abs=0.01)
    assert offset() == pytest.approx(row["offset_from_coordinates_um"], abs=0.1)
    office.manager.edit("campaigns", office.campaign, convention="munich-1958")
    assert offset() == pytest.approx(row["offset_um"], abs=0.01)


def test_the_wrong_side_of_the_line_gives_a_message_and_no_number(office):
    stored = office.observer.create(
        "mark-transfers", **comparator.transfer(office) | {"h_side": "right"}
    )
    assert "which side of the line" in problems(office.reduced(stored, "mark-transfers"))


@pytest.fixture
def forest(office):
    stored = office.observer.create("baselines", **comparator.baseline(office))
    return stored, comparator.measure_baseline(office, stored)


def test_a_baseline_worked_out_by_hand(office, forest):
    stored, _ = forest
    found = office.viewer.get("mark-transfers/")["results"]
    e = {t["mark"]: t["result"]["values"]["mirror_minus_mark_um"] * 1e-6 for t in found}
    s = comparator.TRUE[25] + 0.020 - 25 * 0.06e-6 + 0.37e-6 * 25 * 0.25 / (2 * 11.5)
    expected = math.sqrt(s**2 - 0.25**2 + 0.01**2) - s * 2.125 / 6_377_000 + e["A"] - e["B"]
    baseline = office.reduced(stored, "baselines")
    assert baseline["result"]["values"]["length_m"] == pytest.approx(expected, abs=1e-7)
    assert "only one evening" in warnings(baseline)


def test_references_cancel_even_while_approved_evenings_keep_the_old_ones(office, forest):
    stored, setup = forest
    before = office.reduced(stored, "baselines")["result"]["values"]["length_m"]
    pillars = [pillar | {"reference_mm": 29 + n} for n, pillar in enumerate(setup["pillars"])]
    office.observer.edit("interferometer-setups", setup, pillars=pillars)
    after = office.reduced(stored, "baselines")
    # The references part by 3 mm. All that remains is their share of the inclination, at 1 %.
    left = 0.003 * (0.01**2 / 2 - 2.125 / 6_377_000)
    assert after["result"]["values"]["length_m"] - before == pytest.approx(left, abs=1e-9)
    assert "waits to be adopted" in warnings(after)


def test_what_a_set_up_lacks_is_named(office, forest):
    stored, setup = forest
    del setup["pillars"][-1]["thickness_mm"]
    office.observer.edit("interferometer-setups", setup, pillars=setup["pillars"])
    assert "lacks the thickness of the 25 m mirror" in problems(office.reduced(stored, "baselines"))


def test_a_stray_evening_and_an_outweighing_one_are_named(office, forest):
    stored, setup = forest
    for date, excess, spread in (("2025-10-07", -425, 2), ("2025-10-08", 570, 0)):
        stage = {
            "far_mirror_m": 25,
            "excess_um": excess,
            "temperature_spread_k": spread,
            "directions": 2,
        }
        given = {"date": date, "observations": [], "stage_results": [stage]}
        office.observer.create(
            "interferometer-observations", **comparator.evening(office, setup) | given
        )
    said = warnings(office.reduced(stored, "baselines"))
    assert "Evening of 2025-10-08 lies +995 µm off" in said
    assert "Evening of 2025-10-08 outweighs" in said


def test_reopening_an_evening_outdates_the_certificate_until_it_is_approved_again(office, forest):
    approved = office.approve(forest[0], "baselines")
    (evening,) = office.viewer.get("interferometer-observations/")["results"]
    office.reviewer.post(
        f"interferometer-observations/{evening['id']}/reopen/", {"comment": "Line 3"}
    )
    assert office.reduced(approved, "baselines")["result"]["status"] == "outdated"
    office.approve(evening, "interferometer-observations")
    assert office.reduced(approved, "baselines") == approved


def test_a_transfer_between_the_ends_has_to_name_its_far_mirror(office):
    stored = office.observer.create("mark-transfers", **comparator.transfer(office, mirror_m=5))
    assert "Far mirror at: this is missing" in problems(office.reduced(stored, "mark-transfers"))


def test_the_gauges_uncertainty_is_multiplied_with_it(office):
    comparator.setup(office)
    office.calibrate(
        office.shelf["quartz"], "2025-01-01", uncertainty_um=0.04, **comparator.EQUATION
    )
    stored = office.observer.create("baselines", **comparator.baseline(office))
    comparator.measure_baseline(office, stored)
    assert office.steps(office.reduced(stored, "baselines"))["A-B.gauge_error"] == pytest.approx(
        1, abs=0.001
    )


def test_certified_lengths_follow_the_review_and_outdate_what_cites_them(office, forest):
    stored, setup = forest
    assert office.stranger.get("certified-lengths/")["count"] == 0
    approved = office.approve(stored, "baselines")
    (length,) = office.stranger.get("certified-lengths/")["results"]
    assert (length["length_m"], length["status"]) == (
        approved["result"]["values"]["length_m"],
        "current",
    )

    # Any result can cite it; this stands for the dependency that `certifying.cite` leaves.
    citing = office.measure()
    Dependency.objects.create(result_id=citing["id"], key=f"certifiedlength:{length['id']}")
    looks = Job.objects.filter(method="edm-observations")

    second = comparator.evening(office, setup)
    second["centring"][0]["readings_mm"] = [30.02]
    evening = office.observer.create("interferometer-observations", **second)
    assert office.reduced(stored, "baselines")["result"]["status"] == "outdated"
    assert office.stranger.get(f"certified-lengths/{length['id']}/") == length | {
        "status": "outdated"
    }
    assert (
        "Approve or exclude first"
        in office.reviewer.post(f"baselines/{stored['id']}/adopt/", status=409)["detail"]
    )
    office.approve(evening, "interferometer-observations")
    invalidation.wait_until_idle(60)
    assert looks.count() == 1

    office.reviewer.post(f"baselines/{stored['id']}/adopt/")
    changed = office.stranger.get(f"certified-lengths/{length['id']}/")
    assert changed["length_m"] - length["length_m"] == pytest.approx(10e-6, abs=1e-8)
    assert looks.count() == 2
    office.reviewer.post(f"baselines/{stored['id']}/reopen/", {"comment": "A pillar has moved"})
    assert office.stranger.get(f"certified-lengths/{length['id']}/")["status"] == "withdrawn"
