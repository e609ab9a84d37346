"""A simulated comparator. It finds its readings from optical paths, not from the reduction."""

import math
from itertools import pairwise

import numpy as np

from reductions.atmosphere import ciddor

GLASS = {
    **{"crown_thickness_mm": 12.0, "crown_index_f": 1.5224, "crown_index_c": 1.5143},
    **{"flint_thickness_mm": 5.5, "flint_index_f": 1.6321, "flint_index_c": 1.6150},
}
EQUATION = {"excess_um": -21.4, "linear_um_per_k": 0.39, "quadratic_um_per_k2": 0.0014}
CORRECTIONS = {
    0: 0.04, 1: -0.06, 2.5: 0.02, 5: 0.0, 15: -0.11, 25: 0.07, 50: -0.03,
    75: 0.05, 100: 0.09, 200: -0.08, 300: 0.01, 450: 0.12, 600: -0.05,
}  # fmt: skip
TRUE = {
    5: 4.9999215,
    25: 24.9995701,
    50: 49.9991983,
    100: 99.9983610,
    300: 299.9951402,
    600: 599.9902466,
}
SHORT, LONG = (0, 1, 5, 25), (0, 1, *TRUE)
PRESSURE_HPA = 960.0


def temperature(position, wave):
    """The air is linear between thermometers, and differs from one observation to the next."""
    at = np.array(list(CORRECTIONS))
    return np.interp(position, at, 9 + 0.25 * np.sin(wave + np.sqrt(at)) - at / 1500)


def optical_path(length, wave):
    air = temperature(np.linspace(0, length, 4001), wave)
    refractivity = ciddor.phase(556e-9, air, PRESSURE_HPA * 100, 800.0, 420)
    return length * (1 + np.trapezoid(refractivity, dx=1 / 4000) * 1e-6)


def plate_path(angle):
    """Half the group path that the tilted crown plate adds beyond the flint one, by Snell's law."""

    def added(glass):
        def at(index):
            inside = math.asin(math.sin(angle) / index)
            return (index - math.cos(angle - inside)) / math.cos(inside) - (index - 1)

        f, c = at(GLASS[f"{glass}_index_f"]), at(GLASS[f"{glass}_index_c"])
        return GLASS[f"{glass}_thickness_mm"] / 1000 * (f - 0.4861 * (c - f) / (0.6563 - 0.4861))

    return (added("crown") - added("flint")) / 2


def clock(minutes):
    return f"{minutes // 60 % 24:02.0f}:{minutes % 60:04.1f}"


def observation(middle, far, direction, minutes):
    wave, order = minutes / 9, 6.3 if direction == "inward" else 9.3
    row = {"middle_mirror_m": middle, "far_mirror_m": far, "direction": direction}
    if middle == 1:
        # The compensator is read a quarter of the way from 9.2 to 9.0 °C.
        quartz = 9.15 - 20
        micrometres = EQUATION["excess_um"] + EQUATION["linear_um_per_k"] * quartz
        micrometres += (
            EQUATION["quadratic_um_per_k2"] * quartz**2 + (order * 0.583 + 0.2 * 0.556) / 2
        )
        near = 1 + micrometres * 1e-6
        arcs = [round(100 * ring / order) for ring in range(2, int(order) + 1)]
        rings = {"contact_code": "ks", "ring_code": "gw", "arc_readings": arcs}
        row["gauge_looks"] = [
            {"time": clock(minutes + later), "outer_c": t - 0.03, "inner_c": t + 0.03, **rings}
            for later, t in ((-2, 9.2), (6, 9.0))
        ]
    else:
        near = TRUE[middle]
    path = optical_path(TRUE[far], wave) - far / middle * optical_path(near, wave)
    # The indices of glass are relative to air, so the plates make up a path counted in air.
    path /= optical_path(1, wave)
    angles = np.linspace(0, 0.6, 3001)
    turn = math.degrees(np.interp(abs(path), [plate_path(angle) for angle in angles], angles))
    zero = 179.4 if path > 0 else 359.5
    row["compensator"] = [
        {"time": clock(minutes), "diaphragm": diaphragm, "reading_deg": (zero + side * turn) % 360}
        for diaphragm, side in (("upper", -1), ("upper", 1), ("lower", 1), ("lower", -1))
    ]
    row["thermometers"] = [
        {
            "position_m": at,
            "readings_c": [temperature(at, wave) - correction + d for d in (-0.01, 0.01)],
        }
        for at, correction in CORRECTIONS.items()
        if at <= far
    ]
    return row


def observations(ladder):
    """Inward and outward, with the first look at the gauge before midnight and the second after."""
    stages = list(pairwise(ladder[1:]))
    programme = [(*stage, "inward") for stage in stages[::-1]] + [
        (*stage, "outward") for stage in stages
    ]
    return [
        observation(*stage, 1439 + 15 * (n + 1 - len(stages))) for n, stage in enumerate(programme)
    ]


def setup(office, ladder=SHORT, **changes):
    if "quartz" not in office.shelf:
        office.calibrate(office.instrument("quartz_gauge", "quartz"), "2020-01-01", **EQUATION)
        office.instrument("compensator", "plates", specification=GLASS)
    mirror = {"thickness_mm": 20, "coating_um": 0.03}
    document = {
        "campaign": office.id,
        "code": f"ladder {office.viewer.get('interferometer-setups/')['count']}",
        "height_m": 450,
        "gauge": office.shelf["quartz"]["id"],
        "compensator": office.shelf["plates"]["id"],
        "pillars": [{"position_m": at, "height_m": at / 100, **mirror} for at in ladder],
        "thermometers": [{"position_m": at, "correction_k": c} for at, c in CORRECTIONS.items()],
        "zero_above_mark_m": 2,
    }
    return office.observer.create("interferometer-setups", **document | changes)


def evening(office, on=None, ladder=SHORT):
    return {
        "campaign": office.id,
        "setup": (on or setup(office, ladder))["id"],
        "date": "2025-10-06",
        "pressure": PRESSURE_HPA,
        "observations": observations(ladder),
        "centring": [{"mirror_m": at, "readings_mm": [30.001, 29.999]} for at in (0, *ladder[2:])],
    }


def transfer(office, on=None, mark="A", mirror_m=0):
    return {
        "campaign": office.id,
        "setup": (on or setup(office))["id"],
        "date": "2025-10-07",
        "mark": mark,
        "mirror_m": mirror_m,
        "centring_mm": 30,
        "method": "finnish",
        "h_to_mirror_m": 8,
        "h_to_mark_m": 5.5,
        "error_at_h_cc": 1,
        "series": [{"h_far_mirror_gon": 350, "h_mirror_gon": 30.28, "h_mark_gon": 30.1}],
    }


def marks(lateral=10):
    ends = (("A", 0, 0), ("B", 25, lateral))
    return [{"mark": m, "station_m": at, "lateral_offset_mm": off} for m, at, off in ends]


def baseline(office):
    return {"campaign": office.id, "label": "Forest", "marks": marks()}


def measure_baseline(office, stored):
    """Return a baseline its set-up, an approved evening and two approved transfers."""
    on = setup(office, baseline=stored["id"])
    for route, document in (
        ("interferometer-observations", evening(office, on)),
        ("mark-transfers", transfer(office, on)),
        ("mark-transfers", transfer(office, on, "B", 25)),
    ):
        office.approve(office.observer.create(route, **document), route)
    return on
