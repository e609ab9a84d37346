"""The data of quartz gauges and compensators, and their form for the core."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.registry import InstrumentKind
from reductions.interferometry.compensator import Compensator, Glass
from reductions.interferometry.gauge import Gauge
from reductions.parameters import Parameter
from reductions.units import MICROMETRE, MILLIMETRE, MILLIMETRE_OF_MERCURY

GAUGE = InstrumentKind(
    "quartz_gauge",
    "Quartz gauge",
    specification=(
        Parameter("nominal_length_m", "Nominal length", "m", (0.1, 10), hint="1 if empty."),
    ),
    calibration=(
        Parameter(
            "excess_um", "Excess over the nominal length", "µm", (-5000, 5000), required=True
        ),
        Parameter("linear_um_per_k", "Linear term", "µm/K", (-20, 20), required=True),
        Parameter("quadratic_um_per_k2", "Quadratic term", "µm/K²", (-0.1, 0.1)),
        Parameter("pressure_um_per_mmhg", "Pressure term", "µm/mmHg", (-0.1, 0.1)),
        Parameter("reference_c", "Holds at", "°C", (-10, 40), hint="20 if empty."),
        Parameter("reference_mmhg", "And at", "mmHg", (500, 800), hint="760 if empty."),
        Parameter("uncertainty_um", "Standard uncertainty", "µm", (0, 10)),
    ),
)
GLASSES = ("crown", "flint")


def _check_glass(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for glass in GLASSES:
        if data[f"{glass}_index_f"] <= data[f"{glass}_index_c"]:
            yield (
                f"{glass}_index_f",
                "Glass bends the blue F line more than the red C line. Swap the two.",
            )


COMPENSATOR = InstrumentKind(
    "compensator",
    "Compensator",
    specification=(
        *(
            Parameter(
                f"{glass}_{name}", f"{glass.capitalize()}: {label}", unit, limits, required=True
            )
            for glass in GLASSES
            for name, label, unit, limits in (
                ("thickness_mm", "thickness", "mm", (0, 100)),
                ("index_f", "index, F line", "", (1.3, 2.2)),
                ("index_c", "index, C line", "", (1.3, 2.2)),
            )
        ),
        Parameter("wavelength_f_um", "F line", "µm", (0.4, 0.55), hint="0.4861 if empty."),
        Parameter("wavelength_c_um", "C line", "µm", (0.6, 0.8), hint="0.6563 if empty."),
    ),
    check=_check_glass,
)


def gauge_length(data: Mapping[str, Any]) -> float:
    return float(data.get("nominal_length_m", 1))


def gauge_of(data: Mapping[str, Any], equation: Mapping[str, Any]) -> Gauge:
    return Gauge(
        gauge_length(data),
        equation["excess_um"] * MICROMETRE,
        equation["linear_um_per_k"] * MICROMETRE,
        equation.get("quadratic_um_per_k2", 0) * MICROMETRE,
        equation.get("pressure_um_per_mmhg", 0) * MICROMETRE / MILLIMETRE_OF_MERCURY,
        equation.get("reference_c", 20),
        equation.get("reference_mmhg", 760) * MILLIMETRE_OF_MERCURY,
    )


def compensator_of(data: Mapping[str, Any]) -> Compensator:
    crown, flint = (
        Glass(
            data[f"{glass}_thickness_mm"] * MILLIMETRE,
            data[f"{glass}_index_f"],
            data[f"{glass}_index_c"],
        )
        for glass in GLASSES
    )
    lines = data.get("wavelength_f_um", 0.4861), data.get("wavelength_c_um", 0.6563)
    return Compensator(crown, flint, *(wavelength * MICROMETRE for wavelength in lines))
