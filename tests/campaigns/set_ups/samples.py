"""A typed set-up in two sets, and a file of two set-ups."""

from campaigns.jobs import invalidation
from tests.campaigns.importing.test_surveys import set_up, shot
from tests.campaigns.importing.test_total_station import DATA_SHEET, ON_BOARD

# Target, direction, zenith angle and distance. The second set is on another part of the circle.
ROUNDS = [
    ("P", 10.0, 99.0, 100.000),
    ("Q", 60.0, 101.0, 200.000),
    ("Q", 260.001, 299.0, 200.002),
    ("P", 210.001, 301.0, 100.000),
    ("P", 110.0, 99.0004, 100.000),
    ("Q", 160.0004, 101.0, 200.000),
    ("Q", 360.0014, 299.0, 200.002),
    ("P", 310.001, 300.9996, 100.000),
]


def total_station(office):
    return office.shelf.get("ts16") or office.instrument(
        "total_station", "ts16", specification=DATA_SHEET
    )


def document(office, **changes):
    names = ("target", "direction", "zenith", "slope_distance")
    shots = [dict(zip(names, row, strict=True)) for row in ROUNDS]
    shots[0]["target_height"], shots[1]["target_height"] = 1.3, 1.4
    return {
        "campaign": office.id,
        "station": "S",
        "instrument": total_station(office)["id"],
        "date": "2025-06-01",
        "instrument_height": 1.5,
        "shots": shots,
    } | changes


def now(office, found):
    invalidation.wait_until_idle(60)
    return office.viewer.get(f"set-ups/{found['id']}/")


def typed(office, **changes):
    return now(office, office.observer.create("set-ups", **document(office, **changes)))


def imported(office):
    """Return the file's set-ups by their stations."""
    total_station(office)
    sights = [shot(t, d, slope=s, more=ON_BOARD) for t, d, s in (("P", 1, 50), ("Q", 2, 60))]
    text = "\r\n".join([set_up("S"), *sights, set_up("T"), *sights, ""])
    office.upload("", text, name="job.gsi", instrument="ts16", date="2025-06-01")
    listed = office.viewer.get("set-ups/", imported_with=office.imported["id"])["results"]
    return {found["station_code"]: now(office, found) for found in listed}


def target(found, code):
    (row,) = (row for row in found["targets"] if row["code"] == code)
    return row


def protocols(office, found):
    """Return what its protocols hold, less what any edit changes."""
    invalidation.wait_until_idle(60)
    stored = (
        office.viewer.get(f"{r}/{pk}/") for r, ids in found["protocols"].items() for pk in ids
    )
    return [{k: v for k, v in one.items() if k not in ("version", "result")} for one in stored]
