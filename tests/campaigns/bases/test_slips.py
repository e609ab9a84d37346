"""Slips of the pen that a sum or a mean would hide."""

import pytest

from reductions.units import PARIS_LINE
from tests.campaigns.bases import crew
from tests.campaigns.bases.test_wires import enter, values
from tests.campaigns.office import problems, warnings


def test_two_readings_in_a_bessel_gap_stay_added_and_are_named(office):
    document = crew.layer(office)
    plain = enter(office, "bar-runs", document)
    for row in document["placements"][::2]:
        row["gap"] = [row["gap"]] * 2
    run = enter(office, "bar-runs", document)
    assert (warnings(plain), len(run["result"]["warnings"])) == ("", 1)
    assert "Bar 1: the readings 1.25 and 1.25 in its gap are added, to 5.64 mm" in warnings(run)
    assert "The same holds for bar 3." in warnings(run)
    longer = office.steps(run)["spans"] - office.steps(plain)["spans"]
    assert longer == pytest.approx((1.25 + 0.985) * PARIS_LINE)


@pytest.mark.parametrize("route", ["wire-sections", "bar-runs"])
def test_plumbing(office, held, route):
    document = crew.section(office) if route == "wire-sections" else crew.run(office, length=100)

    def saved(*rows):
        plumbing = [{"end": end, "offsets_mm": offsets} for end, offsets in rows]
        return office.observer.create(route, **document, plumbing=plumbing)

    assert "offsets 4 and 40 mm" in warnings(saved(("start", [4.0, 40])))
    assert "give each end a row" in warnings(saved(("both", [0.4, -1.1])))
    assert "names no end" in warnings(saved((None, [4.0]), (None, [4.1])))
    clean = saved(("start", [4.0, 4.2]), ("end", [-1]))
    assert warnings(clean) + problems(clean) == ""


def test_both_ends_beside_one_end_do_not_count_twice(office):
    rows = [{"end": end, "offsets_mm": [mm]} for end, mm in (("start", 4), ("end", 1), ("both", 5))]
    run = enter(office, "bar-runs", crew.run(office, length=100, plumbing=rows))
    assert "would count twice" in problems(run)


def test_a_pegs_offsets_that_differ(office, held):
    document = crew.section(office)
    document["levelling"][1]["offset_mm"] = [12, 120]
    assert "Peg 2: the offsets 12 and 120" in warnings(
        office.observer.create("wire-sections", **document)
    )


@pytest.mark.parametrize(
    ("slip", "words"),
    [
        ({"line": "meadov"}, "the line “meadov” has no base"),
        pytest.param({"line": "pasture"}, "“pasture” has no base", marks=pytest.mark.slow),
        pytest.param({"calibration_run": True}, "counts in no base", marks=pytest.mark.slow),
    ],
)
def test_a_section_that_strays_from_its_line_is_missed(office, slip, words):
    document = crew.measured_base(office) | {"from_station": None, "to_station": None}
    base = enter(office, "bases", document)
    stray = enter(office, "wire-sections", crew.section(office, first=3) | slip)
    said = warnings(office.reduced(base, "bases"))
    assert words in said
    assert "pegs 3-6" in said
    office.observer.edit("wire-sections", stray, line="meadow", calibration_run=False)
    base = office.reduced(base, "bases")
    assert (warnings(base), round(values(base)["length_m"])) == ("", 144)


@pytest.mark.slow
def test_another_line_is_no_stray_once_it_has_a_base(office):
    for line, length in (("meadow", 100), ("meadow", 100.001), ("meadow 2", 50), ("hill", 70)):
        office.observer.create("bar-runs", **crew.run(office, length=length, line=line))
    base = enter(office, "bases", crew.base(office, apparatus="bars", systematic_ppm=1))
    assert ["“meadow 2”" in one["message"] for one in base["result"]["warnings"]] == [True]
    enter(office, "bases", crew.base(office, apparatus="bars", line="Meadow 2"))
    assert warnings(office.reduced(base, "bases")) == ""


@pytest.mark.slow
def test_protocols_of_one_section_that_differ(office):
    for length in (100, 100.02):
        office.observer.create("bar-runs", **crew.run(office, length=length))
    assert "differ by 20.0 mm" in warnings(
        enter(office, "bases", crew.base(office, apparatus="bars"))
    )
    office.observer.create("wire-sections", **crew.section(office, differences=(15, -5, 20)))
    assert "0-3 differ by 5.0 mm" in warnings(enter(office, "bases", crew.measured_base(office)))


def test_a_bimetal_bar_may_be_in_international_metres(office):
    (bar := crew.layer(office)["placements"][:1])[0]["tilt_deg"] = 0
    runs = [
        enter(office, "bar-runs", crew.run(office, placements=bar, date="2025-06-01")) for _ in "ab"
    ]
    assert "bar1 are taken as those of the legal metre" in warnings(runs[0])
    base = enter(office, "bases", crew.base(office, apparatus="bars"))
    office.manager.edit(
        "instruments", office.shelf["bar1"], specification={"metre": "international"}
    )
    run = office.reduced(runs[0], "bar-runs")
    assert (values(run)["metre"], warnings(run)) == ("international", "")
    length = values(office.reduced(base, "bases"))["length_m"]
    assert length == pytest.approx(values(runs[0])["length_m"], abs=1e-9)
    assert values(base)["length_m"] / length - 1 == pytest.approx(13.355e-6, rel=1e-3)


@pytest.mark.slow
def test_schreibers_terms_without_their_centre(office):
    crew.bars(office, curvature_per_line=0.02)
    assert "no k₀, so 0 is taken" in warnings(enter(office, "bar-runs", crew.layer(office)))
