"""An archive meets the instruments, calibrations and conventions of an installation in use."""

import pytest

from campaigns import jobs
from campaigns.jobs import invalidation
from campaigns.models import CertifiedLength, Instrument, Result
from tests.campaigns.archive.archiving import (
    administrator,
    census,
    contents,
    download,
    fresh_installation,
    send,
)
from tests.campaigns.calibration.samples import ROUTE
from tests.campaigns.calibration.test_cited_lengths import certification, enter, line
from tests.campaigns.office import TOTAL_STATION, distance


def move_on(office):
    """Let the crew go to a second campaign, with the same instrument."""
    first, office.id = (
        office.id,
        office.manager.create("campaigns", name="Hill", latitude_deg=47)["id"],
    )
    office.observer = office.reviewer = office.viewer = office.manager
    office.a = office.station("A", east_m=0, north_m=0, height_m=450)
    office.b = office.station("B", east_m=600, north_m=800, height_m=470)
    return first


def result_of(person, protocol):
    invalidation.wait_until_idle(60)
    return person.get(f"edm-observations/{protocol['id']}/")


def refused(person, archive):
    before = census()
    detail = send(person, archive, 409)["detail"]
    assert census() == before
    return detail


def test_a_campaign_is_never_overwritten(office):
    assert "already here" in refused(administrator(), download(office.viewer, office.id))


def test_an_archive_brings_its_own_instrument_beside_one_of_the_same_code(office):
    archive, chief = download(office.viewer, office.id), fresh_installation()
    local = chief.create("instruments", kind="edm", code="ts1", specification=TOTAL_STATION)
    assert send(chief, archive)["notices"] == []
    both = chief.get("instruments/", code="ts1")["results"]
    assert {one["id"] for one in both} == {local["id"], office.meter["id"]}


def test_another_instrument_of_the_same_code_and_keeper_is_kept_apart(office):
    office.manager.edit("instruments", office.meter, keeper=None)
    protocol = office.approve(office.measure())
    archive, chief = download(office.viewer, office.id), fresh_installation()
    other = TOTAL_STATION | {"wavelength_um": 0.85}
    local = chief.create("instruments", kind="edm", code="ts1", specification=other)
    assert "“ts1-2”" in send(chief, archive)["notices"][0]
    assert chief.get(f"instruments/{local['id']}/") == local
    assert chief.get(f"instruments/{office.meter['id']}/history/")[0]["changes"] == [
        {"field": "code", "old": "ts1", "new": "ts1-2"}
    ]
    jobs.reduce_again([Result.objects.get().pk])
    assert result_of(chief, protocol)["result"] == protocol["result"]


def test_a_record_that_gives_other_numbers_here_is_refused(office):
    calibration = office.calibrate(office.meter, "2020-01-01", scale_ppm=2)
    office.manager.create("conventions", name="ours", base="ciddor-1999")
    office.manager.edit("campaigns", office.campaign, convention="ours")
    archive, chief = download(office.viewer, office.id), fresh_installation()
    same = {"id": office.meter["id"], "kind": "edm", "code": "other"}
    chief.create("instruments", **same, specification=TOTAL_STATION | {"sigma_a_mm": 3})
    assert "differs in specification" in refused(chief, archive)
    Instrument.objects.update(specification=TOTAL_STATION)
    dated = {"instrument": same["id"], "valid_from": "2020-01-01", "values": {"scale_ppm": 3}}
    local = chief.create("calibrations", **dated)
    assert "another calibration from 2020-01-01" in refused(chief, archive)
    chief.edit("calibrations", local, withdrawn=True)
    chief.create("calibrations", id=calibration["id"], **dated)
    assert "differs in values" in refused(chief, archive)
    chief.create("conventions", name="ours", base="heerbrugg")
    assert "convention “ours” differs in base" in refused(chief, archive)


@pytest.mark.parametrize(("start", "harmless"), [("2025-07-01", True), ("2025-05-01", False)])
def test_a_new_calibration_changes_no_other_campaign(office, start, harmless):
    office.calibrate(office.meter, "2020-01-01", scale_ppm=2)
    early = office.measure()
    valley = download(office.viewer, office.id)
    move_on(office)
    office.calibrate(office.meter, start, scale_ppm=9)
    late = office.measure(date="2025-08-01")
    hill = download(office.manager, office.id)
    assert len(contents(hill)["tables/edm-observations.json"]) == 1
    send(chief := fresh_installation(), valley)
    if harmless:
        send(chief, hill)
        assert result_of(chief, late)["result"] == late["result"]
    else:
        assert "would change results of the campaign “Valley”" in refused(chief, hill)
    assert result_of(chief, early)["result"] == early["result"]


def test_a_local_calibration_outdates_what_arrives_and_says_so(office):
    protocol = office.approve(office.measure())
    archive, chief = download(office.viewer, office.id), fresh_installation()
    pk = office.meter["id"]
    chief.create("instruments", id=pk, kind="edm", code="ts1", specification=TOTAL_STATION)
    chief.create("calibrations", instrument=pk, valid_from="2024-01-01", values={"scale_ppm": 5})
    invalidation.wait_until_idle(60)
    assert "the archive lacks" in send(chief, archive)["notices"][0]
    arrived = result_of(chief, protocol)
    assert (arrived["result"]["status"], distance(arrived)) == ("outdated", distance(protocol))


def test_cited_lengths_are_frozen_until_their_own_campaign_follows(office):
    office.calibrate(office.meter, "2020-01-01", scale_ppm=0, scale_uncertainty_ppm=0.5)
    baseline = office.approve(certification(office), ROUTE)
    lengths = office.viewer.get("certified-lengths/")["results"]
    first = move_on(office)
    lines = [line(c["from_mark"], c["to_mark"]) | {"certified": c["id"]} for c in lengths]
    meter = office.instrument("edm", "ts2", specification=TOTAL_STATION)["id"]
    cites = office.approve(
        enter(office, instrument=meter, lines=lines, reference_height_m=450), ROUTE
    )
    invalidation.wait_until_idle(60)
    valley, hill = (download(office.manager, pk) for pk in (first, office.id))
    assert baseline["id"] not in str(contents(hill))
    send(chief := fresh_installation(), hill)
    assert chief.get("certified-lengths/")["results"] == lengths
    assert [str(result.pk) for result in Result.objects.all()] == [cites["id"]]
    for url in ("/lengths/", f"/lengths/{lengths[0]['id']}/", f"/lengths/{lengths[0]['id']}/uses/"):
        chief.page(url)
    chief.get(f"reductions/{cites['result']['reduction']}/trace/")
    send(chief, valley)
    assert {str(length.result_id) for length in CertifiedLength.objects.all()} == {baseline["id"]}
