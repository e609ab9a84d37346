"""A new version of a formula replaces stored results, and rounding noise does not."""

import math
from dataclasses import replace

import numpy as np
import pytest

from campaigns import jobs, registry, tasks
from campaigns.bases.evaluation import wire_calibrations
from campaigns.jobs import invalidation
from campaigns.models import Job, Program, Reduction, Result
from campaigns.results import upgrades
from reductions.bases import bars, by_wires
from reductions.calibration import baseline
from reductions.edm import refraction
from reductions.networks import earth
from tests.campaigns.bases import crew
from tests.campaigns.calibration.samples import calibration
from tests.campaigns.edm import samples as edm
from tests.campaigns.networks import samples as networks

TIMED = {"displayed_distance": None, "transit_time_ns": 6674.8, "weather_from": None}


def approved(office, route, make):
    return office.approve(office.observer.create(route, **make(office)), route)


def after(module, name, change, monkeypatch):
    """Change what a function of the core returns, as a new version of it might."""
    original = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args, **more: change(original(*args, **more)))


def upgrade():
    """Start a worker on results that another program has computed."""
    Program.objects.get_or_create(pk="an earlier one")
    upgrades.recheck_if_upgraded()
    invalidation.wait_until_idle(60)


def successor(office, route, protocol):
    result = office.reduced(protocol, route)["result"]
    assert (result["status"], result["values"]) == ("outdated", protocol["result"]["values"])
    return office.viewer.get(f"reductions/{result['successor']}/")["values"]


def test_a_corrected_formula_gives_a_calibration_and_a_network_a_successor(office, monkeypatch):
    untouched = office.approve(office.measure(instrument=None, mean_refractivity_ppm=280, **TIMED))
    fitted = approved(office, "edm-calibrations", calibration)
    adjusted = approved(office, "networks", networks.network)
    draft = office.observer.create("edm-calibrations", **calibration(office, date="2025-05-02"))
    after(
        baseline,
        "solve",
        lambda f: replace(f, unknowns=np.add(f.unknowns, [0.001, 0])),
        monkeypatch,
    )
    after(earth, "adjust", lambda a: replace(a, coordinates=a.coordinates + 0.001), monkeypatch)
    upgrade()

    zero_point = fitted["result"]["values"]["zero_point_mm"] + 1
    new = successor(office, "edm-calibrations", fitted)
    assert new["zero_point_mm"] == pytest.approx(zero_point, abs=1e-9)
    new = office.reduced(draft, "edm-calibrations")["result"]["values"]
    assert new["zero_point_mm"] == pytest.approx(zero_point, abs=1e-9)
    east = adjusted["result"]["values"]["points"][0]["east_m"] + 0.001
    assert successor(office, "networks", adjusted)["points"][0]["east_m"] == pytest.approx(east)
    assert office.reduced(untouched) == untouched
    page = office.viewer.page(f"{office.url}edm-calibrations/{fitted['id']}/").text
    assert "The cause is an upgrade of Feldbuch" in page


def test_a_start_without_an_upgrade_checks_nothing(office):
    office.measure()
    upgrade()
    checks = Job.objects.filter(kind="recheck").count()
    upgrades.recheck_if_upgraded()
    assert Job.objects.filter(kind="recheck").count() == checks > 0


def test_until_the_check_has_ended_results_stay_current_and_nothing_is_approved(office, request):
    signed, waiting = office.approve(office.measure()), office.measure()
    office.observer.post(f"edm-observations/{waiting['id']}/submit/")
    request.getfixturevalue("held")
    upgrades.recheck(Result.objects.all())
    for _ in ("dividing", "checking"):
        assert office.viewer.get(f"edm-observations/{signed['id']}/") == signed
        refusal = office.reviewer.post(f"edm-observations/{waiting['id']}/approve/", status=409)
        assert "being checked" in refusal["detail"]
        tasks.work(Job.objects.first().pk)
    office.reviewer.post(f"edm-observations/{waiting['id']}/approve/")


def test_a_bug_that_an_upgrade_brings_shows_on_the_result(office, monkeypatch):
    protocol = office.measure()
    monkeypatch.setitem(vars(registry.methods["edm-observations"]), "evaluate", lambda *_: 1 / 0)
    upgrade()
    assert office.reduced(protocol)["result"]["status"] == "errored"


def last_bit(value):
    return math.nextafter(value, math.inf)


def noisy(adjustment):
    """As another machine's linear algebra might give it."""
    names = ("coordinates", "sigmas", "residuals", "redundancy", "sum_of_squares", "m0")
    return replace(adjustment, **{name: getattr(adjustment, name) * (1 + 1e-13) for name in names})


@pytest.mark.parametrize(
    ("route", "make", "module", "name", "change"),
    [
        ("bases", crew.measured_base, by_wires, "fmean", last_bit),
        ("wire-calibrations", crew.certificate, wire_calibrations, "laboratory_excess", last_bit),
        ("bar-runs", crew.layer, bars, "reduce_run", last_bit),
        ("refractions", edm.refraction, refraction, "from_refraction_angle", last_bit),
        ("networks", networks.network, earth, "adjust", noisy),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_rounding_noise_outdates_nothing(office, monkeypatch, route, make, module, name, change):
    protocol = approved(office, route, make)
    invalidation.wait_until_idle(60)
    stored, calls = Reduction.objects.count(), []
    after(module, name, lambda value: calls.append(value) or change(value), monkeypatch)
    jobs.reduce_again([Result.objects.get(pk=protocol["id"]).pk])
    assert office.reduced(protocol, route) == protocol
    assert (Reduction.objects.count(), bool(calls)) == (stored, True)
