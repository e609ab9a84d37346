"""One instrument for angles and distances, and the one question about it."""

import pytest

from campaigns.jobs import invalidation
from tests.campaigns.importing.test_surveys import set_up, shot, stored
from tests.campaigns.office import problems, warnings
from tests.campaigns.test_protocol_contract import SAMPLES

DATA_SHEET = {"accuracy_arcsec": 1, "sigma_a_mm": 1, "sigma_b_ppm": 1.5}
ON_BOARD = "51....+0020+000"
LINES = [set_up("A"), *(shot(t, d, slope=500, more=ON_BOARD) for t, d in (("C", 1), ("D", 2)))]
JOB = "\r\n".join([*LINES, ""])


@pytest.fixture
def ts16(office):
    return office.instrument("total_station", "ts16", specification=DATA_SHEET)


def send(office, text=JOB, **answers):
    return office.upload("", text, name="job.gsi", **{"date": "2025-06-01"} | answers)


def instruments(office):
    routes = ("direction-sets", "edm-observations")
    return {protocol["instrument"] for route in routes for protocol in stored(office, route)}


@pytest.mark.parametrize("keys", [["instrument"], ["meter", "theodolite"]])
def test_a_total_station_serves_for_angles_and_distances(office, ts16, keys):
    send(office, **dict.fromkeys(keys, "ts16"))
    assert instruments(office) == {ts16["id"]}
    line = stored(office, "edm-observations")[0]
    assert line["result"]["values"]["chord_m"] == pytest.approx(500, abs=1e-6)
    assert office.steps(line)["u_instrument"] == pytest.approx(1.75)
    (angles,) = stored(office, "direction-sets")
    assert angles["result"]["values"]["direction_error_arcsec"] == pytest.approx(1)


@pytest.mark.slow
def test_an_earlier_files_meter_does_not_override_the_instrument(office, ts16):
    send(office, JOB.replace("0000000C", "0000000E"), meter="ts1", direction_accuracy="5")
    report = send(office, instrument="ts16", store=False)
    answers = {question["key"]: question["answer"] for question in report["questions"]}
    assert not answers["meter"]
    assert "direction_accuracy" not in answers


@pytest.mark.slow
def test_the_parts_are_calibrated_apart(office, ts16):
    office.calibrate(ts16, "2025-01-01", zero_point_mm=2)
    send(office, instrument="ts16")
    later = office.calibrate(ts16, "2025-02-01", index_arcsec=3.24, collimation_arcsec=0)

    def figures():
        invalidation.wait_until_idle(60)
        line, angles = (stored(office, r)[0] for r in ("edm-observations", "direction-sets"))
        zenith = angles["result"]["values"]["zenith_angles"][0]["zenith_gon"]
        return line["result"]["values"]["chord_m"], zenith

    assert figures() == pytest.approx((500.002, 99.999), abs=1e-6)
    office.manager.edit("calibrations", later, values=later["values"] | {"zero_point_mm": 5})
    assert figures() == pytest.approx((500.005, 99.999), abs=1e-6)


def test_it_measures_with_light(office):
    data = DATA_SHEET | {"wavelength_um": 0.658, "builtin_refractivity_ppm": 286.338}
    whole = office.instrument("total_station", "x", specification=data | {"carrier": "light"})
    one, other = office.measure(), office.measure(instrument=whole["id"])
    assert one["result"]["values"]["chord_m"] == other["result"]["values"]["chord_m"]
    assert "instrument" not in warnings(other)


def test_a_table_of_instruments_tells_the_kind(office):
    office.upload("instruments", "instrument,accuracy_arcsec,sigma_a_mm\nwhole,1,2\nhalf,1,\n")
    kinds = {one["code"]: one["kind"] for one in stored(office, "instruments")}
    assert (kinds["whole"], kinds["half"]) == ("total_station", "theodolite")


@pytest.mark.slow
def test_the_preview_enters_a_new_total_station(office):
    send(office, store=False)
    url = f"{office.url}imports/{office.imported['id']}/"
    typed = {"new-code": "ts1", "new-accuracy_arcsec": "0,5", "answer:date": "2025-06-02"}
    refused = office.observer.fill(url, typed)
    assert refused.status_code == 400
    assert "Another instrument has the code" in refused.text
    assert "2025-06-02" in refused.text
    office.observer.fill(url, typed | {"new-code": "MS60", "new-sigma_a_mm": "1"})
    invalidation.wait_until_idle(60)
    office.observer.fill(url, {"store": ""})
    invalidation.wait_until_idle(60)
    (new,) = office.viewer.get("instruments/", code="MS60")["results"]
    assert new["specification"] == {"accuracy_arcsec": 0.5, "sigma_a_mm": 1}
    assert instruments(office) == {new["id"]}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("route", "fields"),
    [
        ("edm-calibrations", ["instrument"]),
        ("screw-calibrations", ["instrument"]),
        ("angle-combinations", ["instrument"]),
        ("network-plans", ["theodolite", "distance_meter"]),
    ],
)
def test_other_methods_take_it_for_either_part(office, ts16, route, fields):
    document = SAMPLES[route][0](office) | dict.fromkeys(fields, ts16["id"])
    protocol = office.reduced(office.observer.create(route, **document), route)
    assert protocol["result"]["status"] == "current", problems(protocol)
    assert (
        office.observer.form(f"{office.url}{route}/{protocol['id']}/edit/")[fields[0]] == ts16["id"]
    )
