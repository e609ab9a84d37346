"""What holds for a whole instrument file is asked or said once, and its shots warn of faults."""

import pytest

from campaigns.angles.models import DirectionSet
from campaigns.edm.models import EdmObservation
from tests.campaigns.importing.test_surveys import set_up, shot, stored, word
from tests.campaigns.importing.test_total_station import DATA_SHEET, JOB, ON_BOARD, send
from tests.campaigns.office import problems, warnings
from tests.support import public


def sight(target, direction, slope, height):
    line = shot(target, direction, slope=slope, more=ON_BOARD)
    return line.replace(word(87, 1500), word(87, round(height * 1000)))


def lines(*texts):
    return "\r\n".join([*texts, ""])


def test_a_missing_date_and_accuracy_are_said_once(office):
    report = send(office, store=False, date="", direction_accuracy="2")
    assert (report["error"], report["warned"]) == ("", 0)
    assert sum("Date: none is given" in text for text in report["notices"]) == 1
    assert sum("accuracy is not stated" in text for text in report["notices"]) == 1


@pytest.mark.slow
def test_sets_that_could_have_no_error_stop_the_import(office):
    report = send(office, stored=False)
    assert "Choose the total station" in report["error"]
    assert len(stored(office, "stations")) == 2
    send(office, incomplete="yes")
    assert "too little" in problems(stored(office, "direction-sets")[0])


@pytest.mark.slow
def test_raw_distances_stop_the_import_until_they_have_what_they_need(office):
    office.instrument("total_station", "ts16", specification=DATA_SHEET)
    raw = {"text": JOB.replace(ON_BOARD, ""), "ppm_applied": "no", "prism_constant_applied": "yes"}
    error = send(office, stored=False, instrument="ts16", **raw)["error"]
    assert "built-in refractivity" in error
    error = send(office, stored=False, instrument="ts16", meter="ts1", **raw)["error"]
    assert "met log" in error
    assert "built-in refractivity" not in error


@pytest.mark.slow
def test_a_file_without_heights_gets_one_question_for_them(office):
    bare = lines(*(shot(t, d, slope=500, more=ON_BOARD) for t, d in (("C", 1), ("D", 2))))
    given = {"text": bare.replace(word(87, 1500), ""), "setup:1": "A", "direction_accuracy": "1"}
    for answer in ({}, {"heights": ""}):
        report = send(office, stored=False, **given | answer)
        assert [q["key"] for q in report["questions"] if q["answer"] is None] == ["heights"]
    assert "like 1.55 / 1.30" in send(office, stored=False, heights="1/2/3", **given)["error"]
    send(office, heights="1,6 / 0.1", **given)
    (angles,) = stored(office, "direction-sets")
    zenith = angles["result"]["values"]["zenith_angles"][0]
    assert (zenith["instrument_height_m"], zenith["target_height_m"]) == (1.6, 0.1)
    line = stored(office, "edm-observations")[0]
    assert (line["instrument_height_from"], line["instrument_height_to"]) == (1.6, 0.1)


@pytest.mark.slow
def test_only_repeats_with_the_same_heights_are_compared_closely(office):
    repeats = [sight("C", 1, slope, 1.5) for slope in (100, 100.001, 100, 100.02)]
    higher = [sight("C", 1, slope, 2.5) for slope in (100.2, 100.2, 100.201)]
    wrong_target = sight("C", 1, 103, 2.0)
    send(office, lines(set_up("A"), *repeats, *higher, wrong_target), meter="ts1", incomplete="yes")
    warned = {
        o["displayed_distance"]: warnings(o)
        for o in stored(office, "edm-observations")
        if warnings(o)
    }
    assert warned.keys() == {100.02, 103}
    assert "4 repeats with these heights" in warned[100.02]


@pytest.mark.slow
def test_angles_and_distances_share_their_set_up_when_the_height_changes(office):
    first, second = (
        [
            shot(t, d, slope=500, more=f"{ON_BOARD} {word(88, height)}")
            for t, d in (("C", 1), ("D", 2))
        ]
        for height in (1500, 1620)
    )
    send(office, lines(set_up("A"), *first, *second), direction_accuracy="1")
    angles, distances = (
        {p.set_up for p in m.objects.all()} for m in (DirectionSet, EdmObservation)
    )
    assert angles == distances
    assert {key.instrument_height for key in angles} == {1.5, 1.62}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "most"),
    [
        ("jobxml/APT_0321_V3.jxl", 5),
        ("nikon/nikon_dtm.tops", 0),
        ("nikon/group_1_obs.sdr", 0),
    ],
)
def test_few_distances_of_a_real_file_warn(office, path, most):
    data = {"accuracy_arcsec": 0.5, "sigma_a_mm": 0.6, "sigma_b_ppm": 1}
    office.instrument("total_station", "ts16", specification=data)
    send(office, public(f"instruments/{path}").read_bytes(), instrument="ts16")
    found = office.viewer.get("edm-observations/", open_warnings="true", page_size=1)
    assert found["count"] <= most
    assert not EdmObservation.objects.filter(result__complete=False).exists()
