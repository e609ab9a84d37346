"""Valid protocols of wires and bars, for the tests to vary."""

import numpy as np

WIRE = {
    **{"nominal_length_m": 24, "tension_kg": 10.033, "catenary_m": 579},
    **{"modulus_kg_per_mm2": 15400, "area_mm2": 2.138, "expansion_ppm_per_k": 0.5},
}
# Bessel's four bars of 1834, after Jordan: x in lines, and m.
BARS = ((-0.3015, 0.54033), (0.3986, 0.55976), (-0.0713, 0.57575), (-0.0258, 0.58103))
MEAN_BAR = 1729.1167


def wire(office, code="W1", **data):
    return (office.shelf.get(code) or office.instrument("wire", code, specification=WIRE | data))[
        "id"
    ]


def spans(differences):
    return [
        {"front_mm": [40 + d, 45 + d], "rear_mm": [40, 45], "temperature_c": 20}
        for d in differences
    ]


def section(office, code="W1", first=0, differences=(10, -5, 20), rises=(0.1, -0.3, 0.2), off=0.1):
    return {
        "campaign": office.id,
        "line": "meadow",
        "from_peg": first,
        "to_peg": first + len(differences),
        "wire": wire(office, code),
        "date": "2025-09-23",
        "passes": [
            {"direction": "forward", "spans": spans([differences[0] + off, *differences[1:]])},
            {"direction": "back", "spans": spans([differences[0] - off, *differences[1:]][::-1])},
        ],
        "levelling": [{"rise_m": [rise], "offset_mm": [0]} for rise in rises],
    }


def certificate(office, code="W1", excess_um=400):
    """One that holds in the field as it stands."""
    same = {"laboratory_weight_kg": 10.033, "laboratory_gravity_gal": 981, "field_gravity_gal": 981}
    details = {
        "certificate_um": excess_um,
        "certificate_uncertainty_um": 10,
        "laboratory_temperature_c": 20,
    }
    return {
        "campaign": office.id,
        "wire": wire(office, code),
        "date": "2025-08-01",
        **same,
        **details,
    }


def approved(office, route, document):
    return office.approve(office.observer.create(route, **document), route)


def base(office, **more):
    return {"campaign": office.id, "label": "Meadow", "line": "meadow", "mean_height_m": 0} | more


def measured_base(office):
    approved(office, "wire-sections", section(office))
    calibration = approved(office, "wire-calibrations", certificate(office))
    ends = {"from_station": office.a["id"], "to_station": office.b["id"]}
    return base(
        office, calibration_use=[{"calibration": calibration["id"], "epoch": "before"}], **ends
    )


def bars(office, calibrated=True, **more):
    for number, (x, m) in enumerate(BARS, 1):
        if f"bar{number}" not in office.shelf:
            bar = office.instrument("bessel_bar", f"bar{number}")
            if calibrated:
                office.calibrate(bar, "1834-01-01", length_line=MEAN_BAR + x, slope=m, **more)
    return [office.shelf[f"bar{number}"]["id"] for number in range(1, 5)]


def run(office, first=0, last=1, **more):
    return {
        "campaign": office.id,
        "line": "meadow",
        "from_peg": first,
        "to_peg": last,
        "date": "1834-08-12",
    } | more


def layer(office):
    """The constructed layer of four bars."""
    columns = (
        bars(office),
        (1.412, 1.398, 1.405, 1.420),
        (1.250, 1.310, 0.985, 1.502),
        (0.5, -1.0, 0, 2.5),
        (2, -1, 0, 3),
    )
    names = ("bar", "wedge", "gap", "tilt_deg", "offset_mm")
    return run(
        office,
        placements=[dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)],
    )


def comparison(office, groups=9, noise=0.0035):
    """Two bars are warm in each group, as Bessel had them."""
    random, readings = np.random.default_rng(1834), []
    for group in range(groups):
        constant = 2.6 + random.normal(0, 0.1)
        wedges = random.permutation([1.9, 2.0, 1.3, 1.35]) + random.normal(0, 0.05, 4)
        for bar, (x, m), k in zip(
            bars(office, calibrated=False), BARS, wedges.tolist(), strict=True
        ):
            fill = constant - x + m * k + random.normal(0, noise)
            readings.append(
                {"group": str(group + 1), "bar": bar, "fill_line": fill, "wedge_line": k}
            )
    return {
        "campaign": office.id,
        "date": "1834-06-01",
        "mean_length_line": MEAN_BAR,
        "readings": readings,
    }
