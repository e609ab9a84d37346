"""Valid protocols of long-range work, as JSON."""


def levels(ground=300.0):
    return [
        {"height_m": h, "refractivity_ppm": ground - 40 * h / 1000 + 3 * (h / 1000) ** 2}
        for h in (400, 900, 1500, 2500)
    ]


def sounding(office):
    where = {"station": office.a["id"], "instrument": office.meter["id"]}
    return {
        "campaign": office.id,
        "date": "2025-06-01",
        "time": "10:30",
        "levels": levels(),
    } | where


def _line(office):
    ends = {"from_station": office.a["id"], "to_station": office.b["id"]}
    return {"campaign": office.id, "date": "2025-06-01"} | ends


def two_part_line(office):
    """The legs of a right triangle over the office's line."""
    corner = office.station("R", east_m=600, north_m=0, height_m=450)["id"]
    first = office.approve(office.measure(to_station=corner, displayed_distance=600.04))
    second = office.approve(office.measure(from_station=corner, displayed_distance=800.3))
    parts = {"first": first["id"], "second": second["id"]}
    return _line(office) | parts | {"angle_gon": 100, "angle_uncertainty_mgon": 0.5}


def refraction(office):
    heights = {"theodolite_height_m": 451.5, "target_height_m": 471.5}
    sight = {"end": "from", "elevations_gon": [1.2686, 1.2688], "deflection_cc": 0} | heights
    return _line(office) | {"arc_m": 1000, "azimuth_gon": 41, "sights": [sight]}


SAMPLES = {
    "soundings": (sounding, {"levels": levels(310)}, {"levels": levels()[:2]}),
    "two-part-lines": (two_part_line, {"angle_gon": 100.01}, {"angle_gon": None}),
    "refractions": (refraction, {"arc_m": 1000.1}, {"arc_m": None}),
}
