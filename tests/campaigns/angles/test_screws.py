"""Screw calibrations, against Jordan 1896, §6, and what their approval publishes."""

import pytest

from tests.campaigns.angles import samples
from tests.campaigns.networks.samples import values
from tests.campaigns.office import problems, warnings

ROUTE = "screw-calibrations"


def entered(office, document):
    return office.reduced(office.observer.create(ROUTE, **document), ROUTE)


def test_jordans_screws(office):
    document = samples.screws(office) | {"turn_arcsec": 300}
    document["screws"][0] |= {"known_arcsec": 600, "known_turns": 2.004}
    # 0.2 Paris lines.
    document["screws"][1] |= {"known_um": 451.1658, "known_turns": 4.6239}
    protocol = entered(office, document)
    a, b = values(protocol)["screws"]
    corrections = [row["correction_arcsec"] for row in a["steps"]]
    assert corrections == pytest.approx([0, -1.06, -4.72, -3.58, -2.24, 0], abs=0.005)
    assert (a["mean_step_arcsec"], a["run_factor"]) == pytest.approx((65.09, 2 / 2.004))
    found = [1e4 * b["amplitude_turns"], b["phase_deg"], 1e4 * b["interval_error_turns"]]
    assert found == pytest.approx([41.768, 345.883, 8.5], abs=0.01)
    table = [1e4 * row["correction_turns"] for row in b["table"][5::5]]
    assert table == pytest.approx([50.7, 20.4, -30.3, 0], abs=0.05)
    assert b["turn_um"] == pytest.approx(97.57, abs=0.005)
    assert warnings(protocol) == ""
    assert "−4.72" in office.viewer.page(f"{office.url}{ROUTE}/{protocol['id']}/").text


def test_approval_publishes_the_screws_and_keeps_the_collimation(office):
    document = samples.screws(office)
    theodolite = office.shelf["wanschaff"]
    old = office.calibrate(theodolite, "2025-01-01", collimation_arcsec=3)
    one_face = samples.one_set(office, B=0, C=70)
    del one_face["pointings"][1]["face_two"]
    sets = samples.at_station(office, instrument=theodolite["id"], sets=[one_face])
    sets = office.reduced(office.observer.create("direction-sets", **sets), "direction-sets")

    def in_force():
        every = office.viewer.get("calibrations/")["results"]
        return max((c for c in every if not c["withdrawn"]), key=lambda c: c["valid_from"])[
            "values"
        ]

    protocol = office.approve(entered(office, document), ROUTE)
    assert in_force() == pytest.approx(
        {
            "collimation_arcsec": 3,
            "screw_a_largest_step_arcsec": 4.72,
            "screw_b_amplitude_turns": 0.0041766,
            "screw_b_phase_deg": 345.885,
        },
        rel=1e-4,
    )
    assert office.reduced(protocol, ROUTE)["result"]["status"] == "current"
    assert values(office.reduced(sets, "direction-sets")) == values(sets)
    office.manager.edit("calibrations", old, values={"collimation_arcsec": 4})
    assert office.reduced(protocol, ROUTE)["result"]["status"] == "outdated"
    office.reviewer.post(f"{ROUTE}/{protocol['id']}/adopt/")
    assert in_force()["collimation_arcsec"] == 4
    office.reviewer.post(f"{ROUTE}/{protocol['id']}/reopen/", {"comment": "Dust"})
    assert in_force() == {"collimation_arcsec": 4}


def test_readings_that_give_no_calibration_are_named(office):
    document = samples.screws(office)

    def with_screw(steps=(), intervals=(), **more):
        screw = {
            "microscope": "A",
            "steps": [{"reading_arcsec": value} for value in steps],
            "intervals": [{"interval_turns": value} for value in intervals],
        }
        return entered(office, document | {"turn_arcsec": 300, "screws": [screw | more]})

    for readings, words in (
        ({"steps": [0, 65]}, "3 readings"),
        ({"steps": [0, 130, 260, 90]}, "run one way"),
        ({"steps": [0, None, 130, 195]}, "row 2 is empty"),
        ({"intervals": [0.5, 0.5, 0.5]}, "4 starts"),
        ({"intervals": [1.001, 1.002, 0.999, 1]}, "whole turns"),
        ({"known_turns": 2}, "both the known interval"),
        ({"known_turns": 2, "known_arcsec": 60}, "run factor"),
    ):
        assert words in problems(with_screw(**readings))
    assert "step 2 is 95.00″" in warnings(with_screw(steps=[0, 65, 160, 215, 280]))
    assert "start 3" in warnings(with_screw(intervals=[0.62, 0.63, 0.72, 0.61]))
    office.observer.post(f"{ROUTE}/", document | {"instrument": office.meter["id"]}, 400)
