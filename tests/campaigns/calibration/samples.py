"""A simulated distance meter on a line of seven pillars."""

from itertools import combinations

import numpy as np

ROUTE = "edm-calibrations"
UNIT_LENGTH = 10.0
NAMES = ["Łódź", "Пулково", "C", "D", "E", "F", "G"]
POSITIONS = np.array([0, 50.83, 162.78, 335.83, 478.33, 559.72, 580.0])
PAIRS = list(combinations(range(7), 2))
ENDS = [(NAMES[a], NAMES[b]) for a, b in PAIRS]
TRUE = np.array([POSITIONS[b] - POSITIONS[a] for a, b in PAIRS])


def shown(true, zero_point_mm=0.0, scale_ppm=0.0, sine_mm=0.0):
    """What an instrument shows that needs these corrections."""
    plain = (true - zero_point_mm / 1000) / (1 + scale_ppm / 1e6)
    return plain - sine_mm / 1000 * np.sin(2 * np.pi * plain / UNIT_LENGTH)


def lines(known=True, noise_mm=0.35, **errors):
    readings = shown(TRUE, **errors) + np.random.default_rng(1).normal(0, noise_mm / 1000, 21)
    return [
        {"from_mark": a, "to_mark": b, "readings_m": [reading]}
        | ({"known_m": true, "known_uncertainty_mm": 0.1} if known else {})
        for (a, b), reading, true in zip(ENDS, readings.tolist(), TRUE.tolist(), strict=True)
    ]


def calibration(office, **changes):
    return {
        "campaign": office.id,
        "instrument": office.meter["id"],
        "date": "2025-05-01",
        "contains": "none",
        "reflector_constant_mm": 0,
        "lines": lines(zero_point_mm=2, scale_ppm=5)[:6],
    } | changes


SAMPLES = {ROUTE: (calibration, {"u_centring_mm": 0.3}, {"reflector_constant_mm": None})}
