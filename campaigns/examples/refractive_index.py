"""The tables of NIST and Ciddor. They hold the phase index, so they check the core directly."""

from collections.abc import Iterator

import numpy as np

from campaigns.examples import Comparison, Example, rows_of
from campaigns.models import Campaign
from reductions.atmosphere import ciddor, vapour


def _phase(row: dict[str, str], pressure: float, vapour_pressure: float) -> float:
    inputs = (float(row["wavelength_nm"]) * 1e-9, float(row["t_c"]), pressure, vapour_pressure)
    wavelength, t, p, e = map(np.array, inputs)
    return float(ciddor.phase(wavelength, t, p, e, float(row["co2_ppm"])))


def _saturation(row: dict[str, str]) -> float:
    formula = vapour.ciddor_ice if row.get("over") == "ice" else vapour.iapws_water
    return float(formula(np.array(float(row["t_c"])), np.array(np.nan)))


def compare(campaign: Campaign | None) -> Iterator[Comparison]:
    for row in rows_of("refractive-index/phase_index_nist.csv"):
        air = f"{row['t_c']} °C, {row['p_kpa']} kPa, {row['rh_percent']} %"
        e = float(row["rh_percent"]) / 100 * _saturation(row)
        index = 1 + _phase(row, float(row["p_kpa"]) * 1000, e) * 1e-6
        name = f"NIST n at {row['wavelength_nm']} nm, {air}"
        yield Comparison(name, float(row["n_phase"]), index, float(row["tolerance"]), 10)
    for row in rows_of("refractive-index/vapour_pressure_nist.csv"):
        name = f"NIST saturation over {row['over']} at {row['t_c']} °C (Pa)"
        published, tolerance = float(row["pressure_pa"]), float(row["tolerance_pa"])
        yield Comparison(name, published, _saturation(row), tolerance, 1)
    for row in rows_of("refractive-index/phase_index_ciddor.csv"):
        name = f"Ciddor (n − 1)·10⁸ at {row['t_c']} °C, {row['p_pa']} Pa, e = {row['vapour_pa']} Pa"
        if row["printed_1e8"] != row["expected_1e8"]:
            name += f" (recomputed; printed {row['printed_1e8']})"
        computed = _phase(row, float(row["p_pa"]), float(row["vapour_pa"])) * 100
        yield Comparison(name, float(row["expected_1e8"]), computed, float(row["tolerance_1e8"]), 2)


EXAMPLE = Example(
    "NIST Engineering Metrology Toolbox and Ciddor 1996, transcribed from third parties' copies.",
    compare,
)
