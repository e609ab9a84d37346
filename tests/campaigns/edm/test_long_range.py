"""Soundings, two-part lines and refraction."""

import math
from itertools import groupby

import numpy as np
import pytest

from campaigns.edm import example
from campaigns.jobs import invalidation
from campaigns.models import Instrument, Member, Station
from campaigns.records.permissions import Actor
from tests.campaigns.edm import samples
from tests.campaigns.office import distance, problems
from tests.support import rows


def enter(office, route, documents):
    stored = office.observer.post(f"{route}/bulk/", documents, 201)
    return [office.reduced(protocol, route) for protocol in stored]


def test_the_profile_fits_of_heerbrugg(office):
    office.manager.edit("campaigns", office.campaign, convention="heerbrugg")
    meter = office.instrument("edm", "mra", specification={"carrier": "10cm"})
    levels = {
        name: [{"height_m": p["height_m"], "refractivity_ppm": p["n_ppm"]} for p in points]
        for name, points in groupby(rows("heerbrugg/profile_points.csv"), lambda p: p["profile"])
    }
    cells = {
        "height_m": "height_m",
        "pressure": "pressure_mmhg",
        "dry": "dry_c",
        "vapour": "vapour_mmhg",
    }
    for name, points in groupby(rows("heerbrugg/soundings.csv"), lambda p: p["sounding"]):
        levels[name] = [{cell: p[column] for cell, column in cells.items()} for p in points]
    fits = [fit for fit in rows("heerbrugg/profile_fits.csv") if fit["status"] == "clean"]
    common = samples.sounding(office) | {"instrument": meter["id"], "pressure_unit": "mmhg"}
    found = enter(office, "soundings", [common | {"levels": levels[f["profile"]]} for f in fits])
    assert len(found) == 18
    for fit, sounding in zip(fits, found, strict=True):
        tolerance = 0.4 if fit["method"] == "sonde" else 0.1
        for key in ("a_ppm", "b_ppm_per_km", "c_ppm_per_km2"):
            assert sounding["result"]["values"][key] == pytest.approx(fit[key], abs=tolerance)


def test_a_line_takes_the_mean_of_its_sounding_and_follows_it(office):
    (sounding,) = enter(office, "soundings", [samples.sounding(office)])
    peak = office.station("P", height_m=2450)
    cited = {"sounding": sounding["id"], "weather_from": None, "to_station": peak["id"]}
    line = office.measure(displayed_distance=30_000, **cited)
    # The mean over a ray that sags as a parabola, by quadrature.
    along, k = (np.arange(1000) + 0.5) / 1000, 6.38 * (40 - 6 * 1.45) / 1000
    km = 0.45 + 2 * along - (1 - k) * (30**2 - 2**2) * along * (1 - along) / (2 * 6380)
    expected = np.mean(300 - 40 * km + 3 * km**2)
    assert line["result"]["values"]["refractivity_ppm"] == pytest.approx(expected, abs=0.001)
    office.observer.edit("soundings", sounding, levels=samples.levels(310))
    moved = office.reduced(line)["result"]["values"]["refractivity_ppm"]
    assert moved == pytest.approx(expected + 10, abs=0.001)

    radio = office.instrument("edm", "mra", specification={"carrier": "10cm"})
    for changes, words in (
        ({"instrument": radio["id"]}, "another carrier"),
        ({"height_to_m": 2700}, "200 m beyond"),
    ):
        assert words in problems(office.measure(displayed_distance=30_000, **cited | changes))


def test_a_sounding_above_sea_level_is_raised_by_the_geoid(office):
    found = []
    for code, geoid in (("L", 0), ("M", 48), ("N", None)):
        launch = office.station(code, height_kind="sea_level", geoid_height_m=geoid)
        document = samples.sounding(office) | {"station": launch["id"]}
        cited = office.observer.create("soundings", **document)["id"]
        ends = [office.station(code + end, height_m=900, height_kind="ellipsoidal") for end in "12"]
        stations = {"from_station": ends[0]["id"], "to_station": ends[1]["id"]}
        found.append(office.measure(sounding=cited, **stations))
    level, raised, unknown = (line["result"]["values"]["refractivity_ppm"] for line in found)
    assert raised - level == pytest.approx(0.048 * (40 - 6 * 0.876), abs=0.001)
    assert unknown is None


def test_two_parts_close_their_triangle_and_follow_an_exclusion(office):
    document = samples.two_part_line(office)
    first, second = (office.reduced({"id": document[name]}) for name in ("first", "second"))
    changes = [{}, {"angle_gon": 200}, {"second": first["id"]}]
    bent, straight, broken = enter(office, "two-part-lines", [document | c for c in changes])
    assert distance(bent) == pytest.approx(math.hypot(distance(first), distance(second)), abs=1e-5)
    assert distance(straight) == pytest.approx(distance(first) + distance(second), abs=1e-8)
    assert "does not reach" in problems(broken)
    for action in ("reopen", "exclude"):
        office.reviewer.post(f"edm-observations/{first['id']}/{action}/", {"comment": "Fog"})
    assert "no reduced distance" in problems(office.reduced(bent, "two-part-lines"))


def test_the_sight_lines_of_heerbrugg(office):
    office.manager.edit("campaigns", office.campaign, ellipsoid="hayford", latitude_deg=47.3333)
    lines, angles = rows("heerbrugg/sight_lines.csv"), rows("heerbrugg/vertical_angles.csv")

    def sight(line, end="from", **more):
        kept = ("theodolite_height_m", "target_height_m", "offset_azimuth_gon")
        read = [angle["angle_gon"] for angle in angles if angle["sight"] == line["sight"]]
        own = {"end": end, "elevations_gon": read, "offset_m": line["theodolite_offset_m"]}
        return {name: line[name] for name in kept} | own | more

    def document(line, *sights):
        course = {"arc_m": line["arc_m"], "azimuth_gon": line["sight_azimuth_gon"]}
        return samples.refraction(office) | course | {"sights": sights}

    documents = [document(n, sight(n, elevations_gon=[n["mean_angle_gon"]])) for n in lines]
    deflected = [
        sight(line, end, deflection_cc=line["computed_implied_deflection_cc"])
        for line, end in zip(lines, ("from", "to"), strict=False)
    ]
    documents.append(document(lines[0], *deflected))
    *single, both = (p["result"]["values"] for p in enter(office, "refractions", documents))
    expected = [line["computed_k_no_deflection"] for line in lines]
    assert [values["k_from"] for values in single] == pytest.approx(expected, abs=0.0001)
    assert both["k_reciprocal"] == pytest.approx(lines[0]["k_both_ends"], abs=0.001)


def test_the_refraction_gradients_of_heerbrugg(office):
    campaign = example.load(Actor(None))
    for person in (office.observer, office.viewer):
        Member.objects.create(campaign=campaign, user=person.user, role="observer")
    invalidation.wait_until_idle(120)
    stations = {s.code: str(s.pk) for s in Station.objects.filter(campaign=campaign)}
    meter = str(Instrument.objects.get(code__contains="geodimeter8").pk)
    cases = rows("heerbrugg/refraction_gradients.csv")
    documents = [
        {"campaign": str(campaign.pk), "date": case["date"], "instrument": meter}
        | {
            end: stations[str(case[end]).removesuffix(".0")]
            for end in ("from_station", "to_station")
        }
        for case in cases
    ]
    for case, protocol in zip(cases, enter(office, "refractions", documents), strict=True):
        values = protocol["result"]["values"]
        assert values["k_gradient"] == pytest.approx(case["k"], abs=0.001)
        gradient = case["gradient_n_ppm_per_km"]
        assert values["gradient_ppm_per_km"] == pytest.approx(gradient, abs=0.15)
