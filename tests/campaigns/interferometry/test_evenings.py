import pytest

from campaigns.models import Reduction
from tests.campaigns.interferometry import comparator
from tests.campaigns.interferometry.comparator import LONG, TRUE
from tests.campaigns.office import problems, warnings
from tests.campaigns.offline.typing import Typing

ROUTE = "interferometer-observations"


def enter(office, document):
    return office.reduced(office.observer.create(ROUTE, **document), ROUTE)


def lengths(evening):
    return {
        stage["far_mirror_m"]: stage["length_m"] for stage in evening["result"]["values"]["stages"]
    }


def reduced(evening):
    return [observation["number"] for observation in evening["result"]["values"]["observations"]]


def test_another_ladder_recovers_the_simulated_length(office):
    evening = enter(office, comparator.evening(office, ladder=LONG))
    assert (warnings(evening), problems(evening)) == ("", "")
    # The simulated air is Ciddor's, whose dn/dt is some 0.3 % off the report's line.
    assert lengths(evening) == pytest.approx(TRUE, rel=2e-9)
    assert max(abs(o["refraction_um"]) for o in evening["result"]["values"]["observations"]) > 30


class TestTheRestStaysReduced:
    def test_a_missing_thermometer_at_a_mirror(self, office):
        document = comparator.evening(office)
        del document["observations"][0]["thermometers"][3]
        evening = enter(office, document)
        assert (
            problems(evening)
            == "Observation 1, 0-5-25 inward: the thermometer at the 5 m mirror is missing."
        )
        assert (reduced(evening), lengths(evening)[25]) == (
            [2, 3, 4],
            pytest.approx(TRUE[25], abs=1e-7),
        )
        assert evening["observations"] == document["observations"]

        document["observations"][0]["failed"] = True
        edited = office.observer.edit(ROUTE, evening, observations=document["observations"])
        assert office.approve(edited, ROUTE)["result"]["values"]["stages"][-1]["directions"] == 1

    @pytest.mark.parametrize(("lost", "lone"), [(0, 1), (1, 1), (2, 3), (3, 3)])
    def test_a_lone_compensator_reading(self, office, lost, lone):
        document = comparator.evening(office)
        del document["observations"][0]["compensator"][lost]
        evening = enter(office, document)
        assert f"on line {lone} stands alone" in warnings(evening)
        assert (reduced(evening), lengths(evening)[25]) == (
            [1, 2, 3, 4],
            pytest.approx(TRUE[25], abs=1e-7),
        )

    def test_a_ladder_that_is_no_whole_multiple(self, office):
        setup = comparator.setup(office, (0, 1, 5, 25, 60))
        page = office.viewer.page(f"{office.url}interferometer-setups/{setup['id']}/")
        assert "60 m is no whole multiple of 25 m" in page.text
        document = comparator.evening(office, setup)
        document["observations"].append(
            comparator.observation(25, 50, "outward", 90) | {"far_mirror_m": 60}
        )
        evening = enter(office, document)
        assert "Observation 5, 0-25-60 outward: 60 m is no whole multiple of 25 m" in problems(
            evening
        )
        assert (len(evening["observations"]), list(lengths(evening))) == (5, [5, 25])


def change(*path):
    *keys, last, how = path

    def apply(document):
        for key in keys:
            document = document[key]
        document[last] = how(document[last]) if callable(how) else how

    return apply


LOOK, LINES = ("observations", 1, "gauge_looks", 0), ("observations", 0, "compensator")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (change(*LINES, 0, "reading_deg", lambda angle: angle - 7), "lines 1 and 2 is"),
        (change(*LINES, [{"reading_deg": 148}, {"reading_deg": 211}]), "reaches 31.5°"),
        (change(*LOOK, "arc_readings", [32, 48, 79, 95]), "uneven"),
        (change(*LOOK, "ring_code", "gs"), "ring order of look 1 at the gauge is doubtful"),
        (change(*LOOK, "whole_order", 5), "the looks give 5.3 and 6.3"),
        (change(*LOOK, "time", "00:01"), "not read between the looks"),
        (change("observations", 0, "thermometers", 4, "readings_c", 19.2), "15 m is 10.1 K warmer"),
        (change("observations", 0, "thermometers", 4, "readings_c", [8.2, 9.2]), "1.00 K apart"),
        (change("observations", 0, "thermometers", 4, "position_m", 14), "no thermometer at 14 m"),
        (
            change(*LINES, [{"reading_deg": 160}, {"reading_deg": 199}]),
            "disagrees with observation 1 (inward)",
        ),
        (change("centring", 0, "readings_mm", [30, 30.1]), "100 µm apart"),
        (
            change(*LINES, [{"reading_deg": 185}, {"reading_deg": 185.1}, {"reading_deg": 174.1}]),
            "185.0° on line 1 stands alone",
        ),
        (change(*LINES, [{"reading_deg": 160}, {"reading_deg": 210}]), "lopsided by 5.0°"),
        (change(*LOOK, "outer_c", 19.17), "range from 8.97 to 19.17"),
        (
            change(*LOOK[:-1], lambda looks: [k | {"arc_readings": [79]} for k in looks]),
            "single arc reading",
        ),
        (
            change(*LOOK[:-1], lambda looks: [k | {"outer_c": -9, "inner_c": -9} for k in looks]),
            "but the air beside it",
        ),
        (change("centring", []), "cannot count towards the baseline"),
        (change("pressure", 720), "As mmHg it would fit"),
    ],
)
def test_warnings_come_with_the_answer_to_the_save(office, held, damage, words):
    document = comparator.evening(office)
    damage(document)
    assert words in warnings(office.observer.create(ROUTE, **document))


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (
            change(*LINES, 0, "reading_deg", 361),
            "Observation 1, Line 1, Circle: 361 is outside 0 to 360",
        ),
        (change(*LINES, 0, "reading_deg", float("nan")), "finite"),
        (change(*LINES, 0, "reading", 1), "no such field"),
        (change(*LINES, 0, "time", "19:61.0"), "not a time"),
        (change(*LOOK, "ring_code", "xx"), "none of ms, ks"),
        (change(*LINES, "text"), "give a list"),
        (change("observations", [None]), "give a list"),
    ],
)
def test_the_impossible_is_refused_by_its_place(office, damage, words):
    document = comparator.evening(office)
    damage(document)
    assert words in str(office.observer.post(f"{ROUTE}/", document, 400)["observations"])


def test_gauge_and_thermometer_calibrations_reach_the_evening(office):
    sensor = office.instrument("thermometer", "t25")
    rows = [
        {"position_m": at, "correction_k": c}
        for at, c in comparator.CORRECTIONS.items()
        if at != 25
    ]
    setup = comparator.setup(
        office, thermometers=[*rows, {"position_m": 25, "instrument": sensor["id"]}]
    )
    evening = enter(office, comparator.evening(office, setup))
    assert lengths(evening)[25] != pytest.approx(TRUE[25], abs=1e-7)
    office.calibrate(sensor, "2025-01-01", correction_k=comparator.CORRECTIONS[25])
    office.calibrate(
        office.shelf["quartz"], "2025-01-01", **comparator.EQUATION | {"excess_um": -20.4}
    )
    assert lengths(office.reduced(evening, ROUTE))[25] == pytest.approx(TRUE[25] + 25e-6, abs=1e-7)


def test_a_run_of_autosaves_makes_one_history_entry_and_no_pile_of_reductions(office):
    comparator.setup(office)
    typing = Typing(office, ROUTE)
    form = typing.texts
    assert [form[f"observations.{n}.far_mirror_m"] for n in range(8)] == [
        "25",
        "5",
        "5",
        "25",
        "25",
        "5",
        "5",
        "25",
    ]
    for text, status in (("17", 200), ("17x", 400), ("170,5", 200)):
        form["observations.1.compensator.0.reading_deg"] = text
        answer = typing.send("draft", status)
    assert any("170.5° on line 1 stands alone" in remark["text"] for remark in answer["remarks"])
    (entry,) = office.viewer.get(f"{ROUTE}/{form['id']}/history/")
    assert {
        "field": "observations.1.compensator.0.reading_deg",
        "old": None,
        "new": 170.5,
    } in entry["changes"]
    form["observations.1.compensator.0.reading_deg"] = "107.5"
    typing.send("draft")
    overtyped, _ = office.viewer.get(f"{ROUTE}/{form['id']}/history/")
    assert [(c["old"], c["new"]) for c in overtyped["changes"]] == [(170.5, 107.5)]
    assert Reduction.objects.count() == 0
    office.viewer.page(answer["url"])
    assert office.reduced(form, ROUTE)["result"]["status"] == "incomplete"


def test_every_reading_of_an_evening_can_be_downloaded(office):
    evening = enter(office, comparator.evening(office))
    url = f"/api/v1/{ROUTE}/download/"
    table = office.viewer.page(url).getvalue().decode()
    assert repr(evening["observations"][3]["compensator"][3]["reading_deg"]) in table
    assert repr(lengths(evening)[25]) in table
