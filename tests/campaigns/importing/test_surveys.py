"""Instrument files as stations, direction sets and distances."""

import math

import pytest

from tests.campaigns.office import distance

ANSWERS = {"date": "2025-06-01", "direction_accuracy": "1"}


def word(index, value, unit="0"):
    return f"{index}..0{unit}+{value:0>8}"


def shot(target, direction, zenith=100.0, slope=None, more=""):
    """A line of GSI-8 in gon and metres."""
    words = [f"110001+{target:0>8}", word(21, round(direction * 1e5), 2)]
    words += [word(22, round(zenith * 1e5), 2), word(87, 1500)]
    return " ".join([*words, *([word(31, round(slope * 1e3))] if slope else []), more]).strip()


def set_up(station):
    return " ".join([f"110001+{station:0>8}", word(88, 1500)])


def send(office, *lines, stored=True, **answers):
    return office.upload("", "\r\n".join([*lines, ""]), stored, name="job.gsi", **ANSWERS | answers)


def stored(office, route):
    return office.viewer.get(f"{route}/", page_size=1000)["results"]


def readings(protocol):
    names = ("face_one", "face_two")
    return [[[p.get(n) for n in names] for p in s["pointings"]] for s in protocol["sets"]]


def test_rounds_become_sets_whatever_their_order_and_circle(office):
    rounds = [shot("B", 10), shot("C", 60), shot("C", 260.001, 300), shot("B", 210.001, 300)]
    repeats = [shot("B", 110), shot("B", 110.002), shot("C", 160), shot("C", 160.002)]
    send(office, set_up("A"), *rounds, *repeats)
    (protocol,) = stored(office, "direction-sets")
    assert readings(protocol) == [
        [[10, 210.001], [60, 260.001]],
        [[110, None], [160, None]],
        [[110.002, None], [160.002, None]],
    ]
    one, other = protocol["result"]["values"]["directions"]
    assert other["direction_gon"] - one["direction_gon"] == pytest.approx(50, abs=1e-9)


def test_what_the_instrument_applied_is_not_applied_again(office):
    line = shot("B", 10, slope=1000.25, more="51....+0020+034")
    send(office, set_up("A"), line, meter="ts1")
    (protocol,) = stored(office, "edm-observations")
    applied = [protocol[name] for name in ("applied_ppm", "applied_prism_constant_m")]
    assert applied == [20, 0.034]
    assert protocol["result"]["values"]["chord_m"] == pytest.approx(1000.25, abs=1e-5)
    assert distance(protocol) == pytest.approx(
        math.sqrt(1000.25**2 - 20**2) * (1 - 461.5 / 6.38e6), abs=1e-3
    )


def test_what_a_file_does_not_say_is_asked(office):
    found = send(office, shot("B", 10, slope=1000.25), stored=False)
    assert "name no station" in found["error"]
    send(
        office,
        shot("B", 10, slope=1000.25),
        **{"setup:1": "A"},
        ppm_applied="yes",
        prism_constant_applied="yes",
    )
    assert stored(office, "edm-observations")[0]["from_station"] == office.a["id"]


def test_a_line_that_is_not_understood_stops_the_import(office):
    found = send(office, set_up("A"), shot("B", 10), "21..02+0010x000", shot("C", 20), stored=False)
    assert [row["line"] for row in found["rows"] if row["errors"]] == [3]
    assert len(stored(office, "stations")) == 2


def test_a_job_downloaded_again_adds_only_what_is_new(office):
    first = [
        set_up("A"),
        *(shot(t, d, slope=500, more="51....+0003+000") for t, d in (("C", 1), ("D", 2))),
    ]
    send(office, *first)
    found = send(office, *first, set_up("B"), shot("C", 5), shot("D", 6))
    assert (found["new"], found["known"]) == ({"direction-sets": 1}, 3)
    found = send(office, *first, shot("E", 3), store=False)
    assert any("count twice" in text for row in found["rows"] for text in row["warnings"])


def test_coordinates_leave_those_of_a_stored_station_unless_told(office):
    lines = [f"110001+{name:0>8} {word(81, 7000)} {word(82, 9000)}" for name in "AN"]
    found = send(office, *lines)
    assert "other coordinates" in found["rows"][0]["warnings"][0]
    places = {s["code"]: (s["east_m"], s["north_m"]) for s in stored(office, "stations")}
    assert (places["A"], places["N"]) == ((0, 0), (7, 9))
