"""The four procedures, from the typed lines to what their approval publishes."""

import math
import re

import pytest

from campaigns.documents.glyphs import Lettering
from campaigns.models import CertifiedLength
from tests.campaigns.calibration import samples
from tests.campaigns.calibration.samples import NAMES, ROUTE, TRUE, UNIT_LENGTH, lines, shown
from tests.campaigns.office import TOTAL_STATION, problems, warnings


def enter(office, **changes):
    protocol = office.observer.create(ROUTE, **samples.calibration(office, **changes))
    return office.reduced(protocol, ROUTE)


def values(protocol):
    return protocol["result"]["values"]


def test_an_approved_calibration_corrects_later_distances(office):
    specification = TOTAL_STATION | {"unit_length_m": UNIT_LENGTH}
    meter = office.instrument("edm", "wavy", specification=specification)["id"]
    errors = {"zero_point_mm": 2, "scale_ppm": 5, "sine_mm": 1.5}
    # The typed distances hold a prism constant of 300 mm, which the instrument's phase does not.
    typed = lines(noise_mm=0.001, **errors)
    for row in typed:
        row["readings_m"][0] += 0.3
        row["known_m"] += 0.3
    protocol = enter(office, instrument=meter, lines=typed, cyclic=True, reflector_constant_mm=300)
    reading = float(shown(302.5, **errors))
    later = office.measure(instrument=meter, displayed_distance=reading)
    before = office.steps(later)["ray_length"]
    office.approve(protocol, ROUTE)
    steps = office.steps(office.reduced(later))
    assert steps["ray_length"] - before == pytest.approx(302.5 - reading, abs=1e-5)
    assert steps["cyclic"] == pytest.approx(0.0015, abs=1e-5)
    assert steps["u_cyclic"] > 0


def test_cyclic_terms_without_their_unit_length_are_not_dropped_in_silence(office):
    office.calibrate(office.meter, "2025-01-01", sin1_mm=1)
    assert "unit length" in problems(office.measure())


def test_an_earlier_calibration_is_taken_out_once(office):
    typed = lines(noise_mm=0, zero_point_mm=0.5, scale_ppm=1)
    earlier = {"contains": "earlier", "applied_zero_point_mm": 3, "applied_scale_ppm": -8}
    found = values(enter(office, lines=typed, **earlier))
    assert (found["zero_point_mm"], found["scale_ppm"]) == pytest.approx((3.5, -7), abs=1e-3)
    assert "Say whether" in problems(enter(office, contains=""))
    office.observer.post(f"{ROUTE}/", samples.calibration(office, applied_scale_ppm=2), 400)


def test_lines_that_do_not_suffice_give_a_message_and_no_number(office):
    for typed, words in (
        (lines()[:3], "too few lines"),
        ([row for row in lines() if row["known_m"] > 470], "cannot separate"),
        (lines(known=False), "type its known length"),
        (lines(scale_ppm=900), "impossible scale"),
    ):
        protocol = enter(office, lines=typed)
        assert words in problems(protocol)
        assert "zero_point_mm" not in values(protocol)


def test_a_rejected_hypothesis_is_a_warning(office):
    assert warnings(enter(office, lines=lines(noise_mm=0.55))) == ""
    assert "fits the weights" in warnings(enter(office, lines=lines(noise_mm=2)))
    full = {"procedure": "full", "lines": lines(known=False, zero_point_mm=2)}
    assert "zero point is 0 mm" in warnings(enter(office, **full))
    failed = r"Failed: s = 0\.\d\d mm is above the limit of 0\.13 mm"
    assert re.match(failed, warnings(enter(office, **full, stated_sigma_mm=0.1)))
    protocol = enter(office, **full, stated_zero_point_mm=2, stated_sigma_mm=0.4, other_s_mm=0.3)
    assert (warnings(protocol), len(values(protocol)["tests"])) == ("", 3)
    assert "published_calibrations" not in values(protocol)


def test_the_simplified_test(office):
    typed = [row | {"readings_m": row["readings_m"] * 3} for row in lines(True, 0, zero_point_mm=2)]
    tripods = [lines(False, 0, zero_point_mm=2)[k] for k in (0, 1, 6)]
    test = {"procedure": "simplified", "lines": typed[:4] + tripods}
    passed = enter(office, **test, other_s_mm=0.81)
    assert (values(passed)["outcome"], "one sign" in warnings(passed)) == ("passed", True)
    assert values(passed)["zero_point_mm"] == pytest.approx(2)
    assert values(enter(office, **test, other_s_mm=0.79))["outcome"] == "failed"
    assert "tolerance" in problems(enter(office, **test))


def test_certified_pillars_calibrate_another_instrument(office):
    heights = dict(zip(NAMES, (0, 1, -1, 2, 0, 1, 0), strict=True))
    typed = lines(known=False, noise_mm=0, zero_point_mm=-1, scale_ppm=20)
    for row in typed:
        a, b = heights[row["from_mark"]] + 0.2, heights[row["to_mark"]] + 0.3
        slope = math.hypot(row["readings_m"][0] * (1 + (a + b) / 2 / 6.371e6), b - a)
        row |= {"readings_m": [slope], "instrument_height_m": 0.2, "reflector_height_m": 0.3}
    pillars = [{"name": name, "height_m": 500 + height} for name, height in heights.items()]
    survey = enter(
        office,
        procedure="pillars",
        lines=typed,
        pillars=pillars,
        slope=True,
        reference_height_m=500,
    )
    assert "needs a dated calibration" in problems(survey)
    office.calibrate(office.meter, "2025-01-01", scale_ppm=20, scale_uncertainty_ppm=0.3)
    office.approve(survey, ROUTE)
    certified = [CertifiedLength.objects.get(from_mark=NAMES[0], to_mark=n) for n in NAMES[1:]]
    assert [length.length_m for length in certified] == pytest.approx(TRUE[:6], abs=1e-5)

    typed = lines(known=False, noise_mm=0, zero_point_mm=2, scale_ppm=5)[:6]
    cited = [row | {"certified": str(c.pk)} for row, c in zip(typed, certified, strict=True)]
    protocol = enter(
        office,
        instrument=office.instrument("edm", "ts2", specification=TOTAL_STATION)["id"],
        lines=cited,
    )
    assert values(protocol)["scale_ppm"] == pytest.approx(5, abs=0.02)
    form = office.observer.form(f"{office.url}{ROUTE}/{protocol['id']}/edit/")
    assert form["lines.0.certified"] == str(certified[0].pk)
    office.reviewer.post(f"{ROUTE}/{survey['id']}/reopen/", {"comment": "A pillar moved"})
    assert "withdrawn" in problems(office.reduced(protocol, ROUTE))


def test_the_certificate_is_for_members_and_names_the_reviewer(office, monkeypatch):
    protocol = enter(office, site="Żółć <b>")
    route = f"{ROUTE}/{protocol['id']}/certificate"
    office.viewer.get(f"{route}/", 409)
    office.approve(protocol, ROUTE)
    printed, legible = [], Lettering.legible
    monkeypatch.setattr(Lettering, "legible", lambda s, t: printed.append(t) or legible(s, t))
    for url in (f"/api/v1/{route}/", f"{office.url}{route}.pdf"):
        assert office.viewer.page(url).content.startswith(b"%PDF")
        office.stranger.page(url, 404)
    assert {"Żółć <b>", "Пулково", "Uncertainty budget"} <= set(printed)
    assert printed[printed.index("Approved by") + 1].startswith("reviewer, ")
