"""A made-up campaign of total-station distances, of any size."""

import datetime as dt
import math
import random

from django.contrib.auth.models import User

from campaigns.models import Campaign, Instrument, Station
from campaigns.records.permissions import Actor
from campaigns.records.save import save, save_all

ROWS, COLUMNS, SPACING_M = 10, 20, 400.0
HEADER = (
    "id,from_station,to_station,date,time,instrument,instrument_height_from_m,"
    "instrument_height_to_m,displayed_distance_m,pressure_from_hpa,dry_from_c,humidity_from_percent"
)
METER = {
    "carrier": "light",
    "wavelength_um": 0.658,
    "builtin_refractivity_ppm": 286.338,
    "sigma_a_mm": 1,
    "sigma_b_ppm": 1.5,
}
# One row in so many has a slip of 0.1 m, and so gets a warning against its repeats.
SLIPS = 200


def _place(number: int) -> tuple[float, float, float]:
    row, column = divmod(number, COLUMNS)
    return column * SPACING_M, row * SPACING_M, 500.0 + number % 7 * 3


def set_up(user: User | None) -> Campaign:
    actor = Actor(user)
    campaign = save(actor, Campaign(name="Benchmark", latitude_deg=48)).record
    save(actor, Instrument(kind="edm", code="ts", specification=METER, keeper=campaign))
    stations = [
        Station(campaign=campaign, code=f"P{n}", east_m=east, north_m=north, height_m=height)
        for n in range(ROWS * COLUMNS)
        for east, north, height in [_place(n)]
    ]
    save_all(actor, stations)
    return campaign


def table(size: int) -> bytes:
    """Return observations between neighbours, each with the weather at its instrument."""
    chance, lines = random.Random(1), [HEADER]
    for number in range(size):
        start = chance.randrange((ROWS - 1) * COLUMNS - 1)
        end = start + chance.choice((1, COLUMNS, COLUMNS + 1))
        at = dt.datetime(2024, 1, 1) + dt.timedelta(minutes=number)
        pressure = 955 + 5 * math.sin(number / 2000) + chance.gauss(0, 0.2)
        dry = 15 + 4 * math.sin(number / 1440 * math.tau) + chance.gauss(0, 0.3)
        air = METER["builtin_refractivity_ppm"] - 80.7 * pressure / (273.15 + dry)
        distance = math.dist(_place(start), _place(end)) * (1 - air * 1e-6)
        distance += chance.gauss(0, 0.001) + 0.1 * (number % SLIPS == 0)
        lines.append(
            f"L{number},P{start},P{end},{at:%Y-%m-%d,%H:%M},ts,1.5,1.5,{distance:.4f},"
            f"{pressure:.1f},{dry:.1f},{chance.randrange(55, 65)}"
        )
    return "\n".join([*lines, ""]).encode()
