"""Ciddor's first velocity correction, in the core and in GeodePy (pip install geodepy)."""

import numpy as np
from geodepy.survey import first_vel_corrn

from benchmarks.installation import seconds
from reductions.atmosphere import ciddor, vapour

SIZE, WAVELENGTH_UM, REFERENCE_PPM, CO2_PPM = 100_000, 0.658, 286.338, 420.0


def measure() -> tuple[float, float]:
    """Return the ratio of the rates, each the best of three, and the largest difference (m)."""
    chance = np.random.default_rng(1)
    ranges = ((20, 5000), (1, 40), (700, 1050), (5, 100))
    distance, celsius, hpa, humidity = (chance.uniform(*limits, SIZE) for limits in ranges)
    rows = np.column_stack((distance, celsius, hpa, humidity)).tolist()
    found = {}

    def ours() -> None:
        water = humidity / 100 * vapour.bipm_water(celsius, hpa * 100)
        mean = ciddor.group_1996(np.array(WAVELENGTH_UM * 1e-6), celsius, hpa * 100, water, CO2_PPM)
        found["ours"] = distance * (REFERENCE_PPM - mean) / (1e6 + mean)

    def theirs() -> None:
        given = {"CO2_ppm": CO2_PPM, "wavelength": WAVELENGTH_UM}
        found["theirs"] = np.array(
            [first_vel_corrn(d, (REFERENCE_PPM, 0), t, p, h, **given) for d, t, p, h in rows]
        )

    slow, fast = (min(seconds(work) for _ in range(3)) for work in (theirs, ours))
    return slow / fast, float(np.abs(found["ours"] - found["theirs"]).max())
