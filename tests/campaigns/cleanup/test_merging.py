"""Two stations that are one mark."""

import pytest

from campaigns import registry
from campaigns.models.prefetch import Catalogue
from campaigns.networks.models import Network
from tests.campaigns.cleanup.acts import codes, listed, logged, reasons, take_back
from tests.campaigns.networks import days
from tests.campaigns.office import distance
from tests.campaigns.set_ups import samples as set_ups


def merge(office, station, into, status=200, **more):
    listed(office, "stations")
    return office.observer.post(
        f"stations/{station['id']}/merge/", {"into": into["id"]} | more, status
    )


def warned(station):
    return [finding["code"] for finding in station["warnings"]]


@pytest.mark.parametrize(
    ("code", "place", "expected"),
    [
        ("b", {}, ["similar_code"]),
        ("6", {}, ["similar_code"]),
        ("äp 1", {}, ["similar_code"]),
        ("B2", {"east_m": 600.009, "north_m": 799.991}, ["same_place"]),
        ("A2", {"east_m": -0.009, "north_m": 0, "height_m": 450.04}, ["same_place"]),
        ("B3", {"east_m": 600.011, "north_m": 800}, []),
        ("Top", {"east_m": 600, "north_m": 800, "height_m": 500}, []),
    ],
)
def test_a_likely_double_is_warned_of(office, code, place, expected):
    office.station("ÄP1")
    office.station("6.0")
    assert warned(office.station(code, **place)) == expected


def test_an_eccentric_mark_may_stand_above_its_centre(office):
    assert warned(office.station("B ex", east_m=600, north_m=800, centre=office.b["id"])) == []


def test_a_file_and_a_typed_set_up_warn_of_doubles(office):
    report = office.upload("stations", "code,east_m,north_m\nC,5,5\nD,5,5.004\n", store=False)
    assert "C is at the same place as D" in report["rows"][0]["warnings"][0]
    shots = {"shots.0.target": "b", "shots.0.direction": "0", "shots.1.target": "P"}
    typed = {"station": "A", "shots.1.direction": "50"} | shots
    assert "b and B differ only" in office.observer.fill(f"{office.url}set-ups/new/", typed).text


def test_a_merge_is_previewed_made_and_taken_back(office):
    right, double = office.measure(), office.station("b", name="Spire", centring_mm=2)
    line = office.measure(to_station=double["id"], time="11:00")
    logged(office, "08:00", station=double["id"])
    assert line["result"]["values"] != right["result"]["values"]
    preview = merge(office, double, office.b, preview=True)
    changed = {"edm-observations": 1, "met-readings": 1, "stations": 1}
    assert preview["counts"] == {"changed": changed, "removed": {"stations": 1}}
    assert "Centring error" in preview["notes"][0]
    assert codes(office).count("b") == 1

    done = merge(office, double, office.b)
    assert codes(office) == ["A", "B"]
    assert distance(office.reduced(line)) == distance(right)
    assert [side["count"] for side in office.viewer.get(f"campaigns/{office.id}/sides/")] == [2]
    assert reasons(office, "edm-observations", line)[0] == "Merged station b into B"
    report = office.upload("met-readings", "station,date,time,dry_c\nb,2025-06-02,9:00,3\n")
    assert report["new"] == {"met-readings": 1}
    assert "merged into B" in " ".join(report["notices"])

    take_back(office, done)
    assert office.reduced(line)["result"]["values"] == line["result"]["values"]
    assert office.viewer.get(f"stations/{office.b['id']}/")["centring_mm"] is None


def test_a_merge_reaches_the_targets_of_a_set_up(office):
    found, mark = set_ups.typed(office), office.station("Pillar")
    (p,) = listed(office, "stations", code="P")
    merge(office, p, mark)
    after = set_ups.target(set_ups.now(office, found), "Pillar")
    assert after | {"code": "P", "target": p["id"]} == set_ups.target(found, "P")


def test_nothing_is_merged_while_a_record_has_to_stay(office):
    double = office.station("b", height_m=470)
    office.measure(to_station=double["id"], time="11:00")
    approved = office.approve(office.measure(to_station=double["id"]))
    assert "approved" in merge(office, double, office.b, 409)["detail"]
    assert {line["to_station"] for line in listed(office, "edm-observations")} == {double["id"]}
    assert office.reduced(approved) == approved
    # The two ends of a line are not one mark.
    office.measure(time="12:00")
    assert "would be refused" in merge(office, office.b, office.a, 409)["detail"]
    merge(office, office.a, office.a, 400)


def test_a_network_that_meets_a_result_from_before_the_merge_does_not_fail(office, request):
    set_ups.typed(office)
    network, mark = days.proposed(office), office.station("Pillar")
    (p,) = listed(office, "stations", code="P")
    request.getfixturevalue("held")
    office.observer.post(f"stations/{p['id']}/merge/", {"into": mark["id"]})
    stored = [Network.objects.get(pk=network["id"])]
    (found,) = registry.methods["networks"].evaluate(stored, Catalogue(stored))
    assert f"station:{p['id']}" in found.sources
