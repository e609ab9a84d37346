"""What would pass unseen into a scale or a pillar distance."""

from itertools import combinations

from tests.campaigns.calibration.samples import ROUTE, calibration
from tests.campaigns.office import problems

PILLARS = dict(zip("12345", (0, 20, 120, 300, 500), strict=True))


def enter(office, **changes):
    return office.reduced(office.observer.create(ROUTE, **calibration(office, **changes)), ROUTE)


def line(start, end, off=0.0):
    return {"from_mark": start, "to_mark": end, "readings_m": [PILLARS[end] - PILLARS[start] + off]}


def certification(office, **first_pillar):
    pillars = [{"name": name} for name in PILLARS]
    pillars[0] |= first_pillar
    lines = [line(*ends, 1e-4 * (n % 3 - 1)) for n, ends in enumerate(combinations(PILLARS, 2))]
    return enter(office, procedure="pillars", reference_height_m=450, lines=lines, pillars=pillars)


def test_an_offset_is_not_passed_over(office):
    assert "have offsets" in problems(certification(office, offset_m=0.2))


def test_cited_lengths_hold_at_their_height_and_do_not_rest_on_the_calibration(office):
    office.calibrate(office.meter, "2020-01-01", scale_ppm=0, scale_uncertainty_ppm=0.5)
    office.approve(certification(office), ROUTE)
    lines = [
        line(length["from_mark"], length["to_mark"]) | {"certified": length["id"]}
        for length in office.viewer.get("certified-lengths/")["results"]
    ]
    assert "holds at a height of 450" in problems(
        enter(office, lines=lines, reference_height_m=400)
    )
    assert "this very calibration" in problems(enter(office, lines=lines, reference_height_m=450))
