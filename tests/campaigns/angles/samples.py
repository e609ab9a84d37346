"""Valid angle protocols as JSON, and the samples of the contract test."""

import uuid


def station(office, code, **more):
    """Return a station's id, and make the station if it is new."""
    known = {"A": office.a, "B": office.b}
    if code not in known and code not in office.shelf:
        office.shelf[code] = office.station(code, **more)
    return (known | office.shelf)[code]["id"]


def at_station(office, code="A", **more):
    return {
        "campaign": office.id,
        "station": station(office, code),
        "date": "2025-06-01",
        "accuracy_arcsec": 1,
    } | more


def one_set(office, zero=0, **directions):
    """A set in gon, read with a collimation error of 1 mgon."""
    return {
        "pointings": [
            {
                "target": station(office, code),
                "face_one": round((zero + value + 0.001) % 400, 7),
                "face_two": round((zero + value + 199.999) % 400, 7),
            }
            for code, value in directions.items()
        ]
    }


def direction_sets(office):
    sets = [one_set(office, 0, B=0, C=70.0002, D=310), one_set(office, 100, B=0, C=70, D=310.0004)]
    return at_station(office, sets=sets)


def angle(office, left, right, *values):
    return {
        "from_target": station(office, left),
        "to_target": station(office, right),
        "measurements": [{"angle": value} for value in values],
    }


def combinations(office):
    angles = [("B", "C", "30-00-01.2"), ("B", "D", "75 00 00,4"), ("C", "D", "44°59′58.4″")]
    return at_station(office, angle_unit="dms", angles=[angle(office, *row) for row in angles])


def levelling(office, **line):
    ends = {"from_station": office.a["id"], "to_station": office.b["id"]}
    line = line or {"forward_m": 20.0012, "back_m": -20.0004, "length_m": 1440}
    document = {"campaign": office.id, "date": "2025-06-01", "accuracy_mm_per_root_km": 1}
    return document | {"lines": [ends | line]}


CORNERS = {code: str(uuid.uuid5(uuid.NAMESPACE_OID, code)) for code in "PQR"}


def sides(length):
    return [{"from_station": CORNERS["P"], "to_station": CORNERS["Q"], "length_m": length}]


def triangle(office):
    """An approved equilateral triangle without coordinates, whose angles sum to 200.0003 gon."""
    for code, pk in CORNERS.items():
        station(office, code, id=pk)
    for at, left, right in ("PQR", "QRP", "RPQ"):
        sets = [one_set(office, **{left: 0, right: 200.0003 / 3})]
        protocol = office.observer.create("direction-sets", **at_station(office, at, sets=sets))
        office.approve(protocol, "direction-sets")
    return {"campaign": office.id, "sides": sides(20_000)}


# Jordan 1896, §6.
STEPS = [{"reading_arcsec": value} for value in (0, 66.15, 134.90, 198.85, 262.60, 325.45)]
INTERVALS = [{"interval_turns": value} for value in (0.6254, 0.6311, 0.6232, 0.6158)]


def screws(office):
    return {
        "campaign": office.id,
        "instrument": office.instrument("theodolite", "wanschaff")["id"],
        "date": "2025-05-01",
        "screws": [
            {"microscope": "A", "steps": STEPS},
            {"microscope": "B", "intervals": INTERVALS},
        ],
    }


SAMPLES = {
    "screw-calibrations": (screws, {"turn_arcsec": 300}, {"screws": []}),
    "direction-sets": (direction_sets, {"accuracy_arcsec": 2}, {"sets": []}),
    "angle-combinations": (combinations, {"accuracy_arcsec": 2}, {"angles": []}),
    "levellings": (levelling, {"accuracy_mm_per_root_km": 2}, {"lines": []}),
    "triangle-closures": (triangle, {"sides": sides(21_000)}, {"sides": []}),
}
