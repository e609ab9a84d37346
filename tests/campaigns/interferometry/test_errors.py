"""Repeats that agree by chance, and errors or corrections that are not stated."""

import math

import pytest

from tests.campaigns.interferometry import comparator
from tests.campaigns.office import warnings

EVENINGS = "interferometer-observations"


def measured(office, evenings, error_um=20, repeats=2):
    """Return a baseline with equal transfers. `evenings` has the changes to each evening."""
    stored = office.observer.create("baselines", **comparator.baseline(office))
    on = comparator.setup(office, baseline=stored["id"], mean_air_c=9)
    for change in evenings:
        office.observer.create(EVENINGS, **comparator.evening(office, on) | change)
    given = {"method": "given", "series": [], "mirror_minus_mark_um": 0, "error_um": error_um}
    for end in (("A", 0), ("B", 25)) * repeats:
        office.observer.create("mark-transfers", **comparator.transfer(office, on, *end) | given)
    return office.reduced(stored, "baselines")


def result_only(excess_um):
    stage = {"far_mirror_m": 25, "excess_um": excess_um, "temperature_spread_k": 1, "directions": 2}
    return {"observations": [], "stage_results": [stage]}


def test_transfers_that_agree_keep_their_own_errors(office):
    baseline = measured(office, [result_only(-430), result_only(-420)])
    assert office.steps(baseline)["A-B.transfer_error"] == pytest.approx(20)
    assert warnings(baseline) == ""
    office.manager.edit("campaigns", office.campaign, convention="munich-1958")
    said = warnings(office.reduced(baseline, "baselines"))
    assert "0.0 µm by its transfers' scatter, 14.1 µm by their errors" in said


@pytest.mark.slow
def test_evenings_that_agree_keep_their_own_errors(office):
    rows = comparator.observations(comparator.SHORT)
    rows[0]["thermometers"][-1]["readings_c"] = [9.2]
    baseline = measured(office, [{"observations": rows}] * 2, repeats=1)
    own = office.viewer.get(f"{EVENINGS}/")["results"][0]["result"]["values"]["uncertainty_m"] * 1e6
    assert office.steps(baseline)["A-B.evenings_error"] == pytest.approx(own / math.sqrt(2))
    assert own > 0.1


@pytest.mark.slow
def test_what_a_very_small_error_leaves_out_is_named(office):
    baseline = measured(office, [result_only(-430)] * 2, error_um=0.1, repeats=1)
    assert "the 2 evenings give an error of only 0.0 µm" in warnings(baseline)
    (setup,) = office.viewer.get("interferometer-setups/")["results"]
    office.observer.edit("interferometer-setups", setup, levelling_error_mm=0.01)
    assert "gauge has no uncertainty" in warnings(office.reduced(baseline, "baselines"))


def test_a_typed_error_does_not_undercut_that_of_the_directions(office):
    stored = office.observer.create("mark-transfers", **comparator.transfer(office), error_um=1)
    expected = math.sqrt(8**2 + 5.5**2 + 2.5**2) / 0.636620
    found = office.reduced(stored, "mark-transfers")["result"]["values"]
    assert found["error_um"] == pytest.approx(expected, rel=1e-5)


@pytest.mark.slow
def test_a_forgotten_correction_and_contact_codes_that_differ(office):
    hung = [{"position_m": at, "correction_k": 0.1} for at in comparator.CORRECTIONS]
    del hung[3]["correction_k"]
    baseline = office.observer.create("baselines", **comparator.baseline(office))
    setup = comparator.setup(office, thermometers=hung, baseline=baseline["id"])
    document = comparator.evening(office, setup)
    looks = document["observations"][1]["gauge_looks"]
    looks[0]["contact_code"], looks[1]["contact_code"] = "ms", "gs"
    evening = office.reduced(office.observer.create(EVENINGS, **document), EVENINGS)
    assert "stand for 0 and 0.8 of an order" in warnings(evening)
    assert office.steps(evening)["uncorrected"] == 0
    assert "at 5 m have no correction" in warnings(office.reduced(baseline, "baselines"))
