import pytest

from campaigns import registry, tasks
from campaigns.jobs import invalidation
from campaigns.models import Job, Reduction, Result
from tests.campaigns.office import WEATHER, distance, warnings


@pytest.fixture
def barometer(office):
    return office.instrument("barometer", "baro")


def using(office, barometer, **changes):
    return office.measure(weather_from=WEATHER | {"barometer": barometer["id"]}, **changes)


def queued():
    return {str(pk) for pk in Result.objects.exclude(job=None).values_list("pk", flat=True)}


def test_a_calibration_outdates_exactly_the_results_that_used_it(office, barometer, request):
    other = office.instrument("barometer", "other")
    office.calibrate(other, "2020-01-01", correction_hpa=0)
    office.calibrate(barometer, "2020-01-01", correction_hpa=0)
    changed = office.calibrate(barometer, "2025-01-01", correction_hpa=0)
    draft, approved = using(office, barometer), office.approve(using(office, barometer))
    spared = [using(office, barometer, date="2024-06-01"), using(office, other), office.measure()]

    request.getfixturevalue("held")
    office.reviewer.edit("calibrations", changed, values={"correction_hpa": 3})
    assert queued() == {draft["id"], approved["id"]}
    assert office.viewer.get(f"edm-observations/{draft['id']}/")["result"]["values"] is None
    tasks.work(Job.objects.first().pk)

    # 3 hPa raise N by 3·D/T, which shortens a kilometre by as many millimetres.
    shift = -3 * 80.675 / 293.15 / 1000
    assert distance(office.reduced(draft)) - distance(draft) == pytest.approx(shift, abs=1e-6)
    assert [office.reduced(protocol) for protocol in spared] == spared
    assert Reduction.objects.count() == 5 + 2

    waiting = office.reduced(approved)["result"]
    assert (waiting["status"], waiting["values"]) == ("outdated", approved["result"]["values"])
    in_force = office.viewer.get("reductions/", protocol=approved["id"], in_force=True)["results"]
    assert [(r["id"], r["outdated"]) for r in in_force] == [(waiting["reduction"], True)]
    office.observer.post(f"edm-observations/{approved['id']}/adopt/", status=403)
    adopted = office.reviewer.post(f"edm-observations/{approved['id']}/adopt/")
    assert (adopted["result"]["status"], adopted["result"]["reduction"]) == (
        "current",
        waiting["successor"],
    )
    assert distance(adopted) - distance(approved) == pytest.approx(shift, abs=1e-6)


def test_a_calibration_counts_from_its_date_until_it_is_withdrawn(office, barometer):
    protocol = using(office, barometer)

    def pressure():
        return office.steps(office.reduced(protocol))["pressure_from"]

    later = office.calibrate(barometer, "2025-07-01", correction_hpa=3)
    assert pressure() == 960
    assert "no calibration before 2025-07-01" in warnings(office.reduced(protocol))
    earlier = office.calibrate(barometer, "2020-01-01", "2021-01-01", correction_hpa=1)
    assert pressure() == 961
    assert "lapsed on 2021-01-01" in warnings(office.reduced(protocol))
    office.manager.edit("calibrations", earlier, valid_until="2024-01-01")
    assert "lapsed on 2024-01-01" in warnings(office.reduced(protocol))
    later = office.manager.edit("calibrations", later, valid_from="2025-06-01")
    assert pressure() == 963
    office.manager.edit("calibrations", later, withdrawn=True)
    assert pressure() == 961


def test_without_a_date_the_latest_calibration_is_taken_and_named(office, barometer):
    office.calibrate(barometer, "2020-01-01", correction_hpa=1)
    protocol = using(office, barometer, date=None)
    office.calibrate(barometer, "2022-01-01", correction_hpa=2)
    assert office.steps(office.reduced(protocol))["pressure_from"] == 962
    assert "latest calibration" in warnings(protocol)


def test_a_height_outdates_and_a_name_does_not(office):
    approved = office.approve(office.measure())
    renamed = office.manager.edit("stations", office.b, name="Spire")
    assert office.reduced(approved) == approved
    raised = office.manager.edit("stations", renamed, height_m=480)
    assert office.reduced(approved)["result"]["status"] == "outdated"
    office.manager.edit("stations", raised, height_m=470)
    assert office.reduced(approved) == approved


def test_a_derived_convention_reduces_the_campaign_again(office):
    protocol = office.measure()
    office.manager.post("conventions/", {"name": "x", "changes": {"co2_ppm": "=1+1"}}, 400)
    office.manager.create("conventions", name="ours", changes={"light_formula": "ciddor-1996"})
    office.manager.post("conventions/", {"name": "ours"}, 400)
    office.manager.edit("campaigns", office.campaign, convention="ours")
    again = office.reduced(protocol)
    assert again["result"]["convention"] == "ours"
    assert 0 < abs(distance(again) - distance(protocol)) < 0.00025


def test_a_change_that_meets_a_running_reduction_is_not_missed(office, held):
    evaluate = registry.methods["edm-observations"].evaluate

    def overtaken(protocols, catalogue):
        evaluations = evaluate(protocols, catalogue)
        office.manager.edit("stations", office.b, height_m=480)
        return evaluations

    protocol = office.observer.create("edm-observations", **office.line())
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(vars(registry.methods["edm-observations"]), "evaluate", overtaken)
        tasks.work(Job.objects.first().pk)
    assert queued() == {protocol["id"]}
    tasks.work(Job.objects.first().pk)
    invalidation.wait_until_idle(10)
    assert office.steps(office.reduced(protocol))["height_to"] == 480


def test_a_reduction_record_is_never_changed(office):
    office.measure()
    with pytest.raises(TypeError, match="never changed"):
        Reduction.objects.get().save()
