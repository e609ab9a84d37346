import math

import pytest

from campaigns.bases import example
from campaigns.bases.models import Base, WireSection
from campaigns.jobs import invalidation
from campaigns.records.permissions import Actor
from tests.campaigns.bases import crew
from tests.campaigns.interferometry import comparator
from tests.campaigns.office import problems, warnings
from tests.support import rows


def enter(office, route, document):
    return office.reduced(office.observer.create(route, **document), route)


def values(protocol):
    return protocol["result"]["values"]


def test_munich_against_the_printed_and_the_computed_tables(office):
    campaign = example.load(Actor(None))
    invalidation.wait_until_idle(120)
    comparisons = list(example.compare(campaign))
    assert (len(comparisons), [c for c in comparisons if not c.within]) == (68, [])

    bases = {
        "field" if "field" in base.label else "lab": base.result.latest
        for base in Base.objects.all()
    }
    for row in rows("munich-base/computed_wire_totals.csv"):
        (wire,) = (
            w for w in bases[row["calibration"]].values["wires"] if w["wire"] == f"W{row['wire']:g}"
        )
        assert (wire["sum_mm"], wire["weight"]) == pytest.approx(
            (row["sum_mm"], row["wire_weight"]), abs=1e-4
        )
    computed = {row["quantity"]: row["value"] for row in rows("munich-base/computed_results.csv")}
    for name, base in bases.items():
        assert base.values["length_m"] * 1000 == pytest.approx(
            computed[f"{name}.sea_level_mm"], abs=1e-4
        )
        assert [warning["code"] for warning in base.warnings] == ["drift"]
    steps = {step["key"]: step["value"] for step in bases["field"].steps}
    assert steps["from_angles"] == pytest.approx(
        computed["straightening.from_angles_mm"], abs=0.002
    )
    assert steps["u_triangle"] == pytest.approx(computed["triangle.error_mm"], abs=1e-4)
    assert steps["u_straightening"] == pytest.approx(0.27, abs=0.005)
    assert steps["u_standard"] == pytest.approx(0.10 * 8233 / 864, abs=0.001)

    # The kinked wire, and the section that was given a third pass.
    discrepant = {
        (s.wire.code, s.pegs)
        for s in WireSection.objects.all()
        if "discrepancy" in str(s.result.warnings)
    }
    assert discrepant == {("W99", "0-93"), ("W511", "295-316")}


@pytest.mark.parametrize(
    ("formula", "column"),
    [
        ("exact", "exact_catenary_um"),
        ("gigas", "gigas_um"),
        ("tarczy-hornoch", "tarczy_hornoch_um"),
    ],
)
def test_a_steep_section_span_by_span(office, formula, column):
    office.manager.create("conventions", name="ours", changes={"span_formula": formula})
    office.manager.edit("campaigns", office.campaign, convention="ours")
    crew.wire(office, slope_term_um_per_m2=3.23)
    office.calibrate(office.shelf["W1"], "2025-01-01", excess_um=400)
    table = [row for row in rows("munich-base/computed_spans.csv") if row["lambda_mm"] == 0.4]
    document = crew.section(
        office, differences=[r["sigma_mm"] for r in table], rises=[r["h_m"] for r in table], off=0
    )
    for span in document["passes"][0]["spans"] + document["passes"][1]["spans"]:
        span["temperature_c"] = 10
    document["levelling"][0]["offset_mm"] = [23, 25]
    document["plumbing"] = [{"end": "end", "offsets_mm": [1.4, 1.6]}]
    section = enter(office, "wire-sections", document)
    spans = sum(24.0004 + r["sigma_mm"] / 1000 - 120e-6 + r[column] * 1e-6 for r in table)
    assert values(section)["length_m"] == pytest.approx(
        spans - 2 * 0.024**2 / 48 + 0.0015, abs=0.01e-6, rel=0
    )
    assert warnings(section) == ""


def test_a_missing_span_is_named_and_the_other_pass_stands(office):
    document = crew.section(office, first=7)
    document["passes"][1]["spans"][1] = {}
    section = enter(office, "wire-sections", document)
    assert problems(section) == "Pass 2, back: no readings for span 8-9."
    assert len(values(section)["passes_mm"]) == 1


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"front_mm": [50, 55.5]}, "span 0-1 scatter by 0.5 mm"),
        ({"front_mm": [51, 56]}, "span 0-1 disagrees with the forward pass by 1.10 mm"),
        ({"front_mm": [51, 56]}, "disagrees with pass 1 (forward) by 1.10 mm"),
        ({"front_mm": [50]}, "1 front and 2 rear readings"),
        ({"temperature_c": None}, "span 0-1 has no temperature"),
        ({"rear_peg": 9}, "span 9-10 is not between the pegs 0-3"),
    ],
)
def test_findings_come_with_the_answer_to_the_save(office, held, cell, words):
    document = crew.section(office)
    document["passes"][0]["spans"][0] |= cell
    answer = office.observer.create("wire-sections", **document)
    assert words in warnings(answer) + problems(answer)


class TestTwoWires:
    @pytest.fixture
    def use(self, office):
        """Both have measured the pegs 0-3 and 3-6; return a row of the calibrations' table."""
        for code in ("W1", "W2"):
            for first in (0, 3):
                office.observer.create(
                    "wire-sections", **crew.section(office, code, first, rises=(0, 0, 0))
                )

        def row(code, excess_um, epoch="before", **pegs):
            stored = office.observer.create(
                "wire-calibrations", **crew.certificate(office, code, excess_um)
            )
            return {"calibration": stored["id"], "epoch": epoch, **pegs}

        return row

    def test_a_kink_inside_a_section_and_the_weights(self, office, use):
        rows = [
            use("W1", 400, to_peg=4),
            use("W1", 100, "after", from_peg=4),
            use("W2", 200),
            use("W2", 300, "after"),
        ]
        base = enter(office, "bases", crew.base(office, calibration_use=rows))
        readings = 50 * (1 - 24**2 / (8 * 579**2))
        one, two = values(base)["wires"]
        assert (one["sum_mm"], one["weight"]) == pytest.approx(
            (readings + 4 * 0.4 + 2 * 0.1, 1), abs=1e-4
        )
        assert (two["sum_mm"], two["weight"]) == pytest.approx((readings + 6 * 0.25, 2), abs=1e-4)
        assert values(base)["length_m"] == pytest.approx(144 + (readings + 1.6) / 1000, abs=1e-7)
        assert values(base)["accuracy_mm_per_root_km"] == pytest.approx(
            math.sqrt(0.2**2 / 0.072025 / 2), abs=1e-3
        )

    def test_a_wire_without_a_calibration_for_its_pegs_is_named(self, office, use):
        base = enter(
            office,
            "bases",
            crew.base(office, calibration_use=[use("W1", 400), use("W2", 200, to_peg=4)]),
        )
        assert problems(base) == "Wire W2: it has no calibration for the pegs 4-6."
        assert [wire["wire"] for wire in values(base)["wires"]] == ["W1"]

    def test_a_section_that_leaves_the_line_is_missed(self, office, use):
        base = enter(
            office, "bases", crew.base(office, calibration_use=[use("W1", 400), use("W2", 200)])
        )
        section = office.viewer.get("wire-sections/", wire=office.shelf["W2"]["id"])["results"][0]
        office.observer.edit("wire-sections", section, line="elsewhere")
        assert problems(office.reduced(base, "bases")) == "Wire W2: no section covers the pegs 3-6."

    def test_traverse_angles_against_plane_geometry(self, office, use):
        legs = [
            {"from_peg": 0, "to_peg": 3},
            {"from_peg": 3, "to_peg": 6, "traverse_angle_gon": 196},
        ]
        base = enter(
            office,
            "bases",
            crew.base(office, legs=legs, calibration_use=[use("W1", 0), use("W2", 0)]),
        )
        leg = office.steps(base)["leg_0-3"]
        assert values(base)["length_m"] == pytest.approx(
            2 * leg * math.cos(2 * math.pi / 200), abs=1e-9
        )


def test_a_base_is_a_side_and_reaches_the_ellipsoid(office):
    office.manager.edit("campaigns", office.campaign, geoid_height_m=48)
    found = values(enter(office, "bases", crew.measured_base(office) | {"mean_height_m": 500}))
    assert found["length_m"] - found["ellipsoidal_distance_m"] == pytest.approx(
        72 * 7.53e-6, abs=1e-6
    )
    (side,) = office.viewer.get(f"campaigns/{office.id}/sides/")
    assert (side["method"], side["mean_m"]) == ("bases", found["ellipsoidal_distance_m"])
    assert (
        "Meadow"
        in office.viewer.page(
            f"{office.url}sides/{Base.objects.get().result.latest.repeat_key}/"
        ).text
    )


CHAIN = (
    "result of the wire calibration",
    "certified length",
    "result of the baseline",
    "result of the interferometer",
    "quartz gauge",
)


def test_a_field_calibration_follows_the_certified_length_that_it_cites(office):
    baseline = office.observer.create("baselines", **comparator.baseline(office))
    comparator.measure_baseline(office, baseline)
    office.approve(baseline, "baselines")
    (length,) = office.viewer.get("certified-lengths/")["results"]
    crew.wire(office, nominal_length_m=25)
    run = crew.section(office, differences=[-13], rises=[0]) | {"calibration_run": True}
    run = crew.approved(office, "wire-sections", run)
    citing = {"run": run["id"], "standard": length["id"], "above_standard_m": 2, "publish": True}
    citing |= {"campaign": office.id, "wire": run["wire"], "date": "2025-09-23"}
    calibration = crew.approved(office, "wire-calibrations", citing)
    excess = length["length_m"] * (1 + 2 / 6.38e6) - 25 - values(run)["total_mm"] / 1000
    assert values(calibration)["excess_um"] == pytest.approx(excess * 1e6, abs=1e-6)

    # Published, it gives the wire's other sections their length, and is not edited by hand.
    again = enter(office, "wire-sections", crew.section(office, differences=[-13], rises=[0]))
    assert values(again)["length_m"] == pytest.approx(
        length["length_m"] * (1 + 2 / 6.38e6), abs=1e-8
    )
    (dated,) = office.viewer.get("calibrations/", instrument=run["wire"])["results"]
    office.manager.edit("calibrations", dated, 409, values={"excess_um": 0})

    # The trace leads from that section to the quartz gauge, and from the length back to it.
    trace = office.viewer.get(f"reductions/{again['result']['reduction']}/trace/")
    depths = {
        word: link["depth"] for link in trace for word in CHAIN if word in link["title"].lower()
    }
    assert list(depths) == list(CHAIN)
    assert list(depths.values()) == sorted(set(depths.values()))
    assert (
        "Quartz gauge"
        in office.viewer.page(f"{office.url}trace/{again['result']['reduction']}/").text
    )
    uses = {
        u["protocol"]: u["steps_away"]
        for u in office.viewer.get(f"certified-lengths/{length['id']}/uses/")["results"]
    }
    assert (uses[calibration["id"]], uses[again["id"]]) == (1, 2)
    assert office.stranger.get(f"calibrations/{dated['id']}/uses/")["results"] == []

    reopened = office.reviewer.post(f"baselines/{baseline['id']}/reopen/", {"comment": "Mark B"})
    assert office.reduced(calibration, "wire-calibrations")["result"]["status"] == "outdated"
    office.approve(
        office.observer.edit("baselines", reopened, marks=comparator.marks(50)), "baselines"
    )
    invalidation.wait_until_idle(60)
    adopted = office.reviewer.post(f"wire-calibrations/{calibration['id']}/adopt/")
    assert values(adopted)["excess_um"] - values(calibration)["excess_um"] == pytest.approx(
        48, abs=0.1
    )
    assert values(office.reduced(again, "wire-sections"))["length_m"] - values(again)[
        "length_m"
    ] == pytest.approx(48e-6, abs=1e-7)


def test_a_base_misses_its_excluded_last_section_and_is_held_against_its_stations(office):
    last = enter(office, "wire-sections", crew.section(office, first=3))
    base = enter(office, "bases", crew.measured_base(office))
    assert "stations lie 1000.000 m apart" in warnings(base)
    office.observer.post(f"wire-sections/{last['id']}/exclude/", {"comment": "Wind"})
    assert "no section covers the pegs 3-6" in problems(office.reduced(base, "bases"))


def test_a_wire_that_lacks_a_section_holds_up_the_base_until_it_has_no_weight(office):
    enter(office, "wire-sections", crew.section(office, first=3))
    other = enter(office, "wire-sections", crew.section(office, "W2"))
    base = enter(office, "bases", crew.measured_base(office))
    assert "W2" in problems(base)
    office.observer.edit("bases", base, wire_weights=[{"wire": other["wire"], "weight": 0}])
    assert problems(office.reduced(base, "bases")) == ""


def test_a_base_takes_its_stations_geoid(office):
    for station in (office.a, office.b):
        office.manager.edit("stations", station, geoid_height_m=48)
    found = values(enter(office, "bases", crew.measured_base(office)))
    lowered = 1 - found["ellipsoidal_distance_m"] / found["length_m"]
    assert lowered == pytest.approx(48 / 6.38e6, rel=0.01)
