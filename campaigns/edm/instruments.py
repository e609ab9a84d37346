"""The data and calibration values of distance meters and reflectors."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from campaigns.evaluation.weather import scaled
from campaigns.registry import InstrumentKind
from reductions import cyclic
from reductions.edm.length import refractivity_of_unit_length
from reductions.parameters import Parameter
from reductions.units import MILLIMETRE

PLAUSIBLE_REFERENCE = (0.0, 500.0)


def _check(data: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    optical = [n for n in ("wavelength_um", "group_refractivity_ppm", "maker_d_hpa") if n in data]
    if data["carrier"] != "light":
        for name in optical:
            yield name, "This belongs to an instrument that measures with light."
    if "builtin_refractivity_ppm" not in data and {"unit_length_m", "frequency_hz"} <= data.keys():
        derived = refractivity_of_unit_length(np.array(data["unit_length_m"]), data["frequency_hz"])
        if not PLAUSIBLE_REFERENCE[0] <= derived <= PLAUSIBLE_REFERENCE[1]:
            message = f"With this unit length it gives a built-in refractivity of {derived:.0f}."
            yield "frequency_hz", f"{message} One of the two is rounded: enter the maker's C."


EDM = InstrumentKind(
    "edm",
    "Distance meter",
    specification=(
        Parameter(
            "carrier",
            "Carrier",
            choices={
                "light": "light or infrared",
                "microwave": "microwaves",
                "10cm": "microwaves, 10 cm",
                "3cm": "microwaves, 3 cm",
            },
            required=True,
        ),
        Parameter("wavelength_um", "Wavelength", "µm", (0.3, 1.7), hint="658 nm is 0.658."),
        Parameter(
            "builtin_refractivity_ppm",
            "Built-in refractivity",
            "ppm",
            PLAUSIBLE_REFERENCE,
            hint="The maker's C or N₀, such as 286.34.",
        ),
        Parameter("sigma_a_mm", "Accuracy a", "mm", (0, 1000), hint="σ = a + b·distance."),
        Parameter("sigma_b_ppm", "Accuracy b", "ppm", (0, 100)),
        Parameter(
            "group_refractivity_ppm",
            "Standard refractivity",
            "ppm",
            (280, 360),
            hint="If it is not to come from the wavelength.",
        ),
        Parameter(
            "maker_d_hpa",
            "Maker's D, for hPa",
            "",
            (75, 95),
            hint="About 80. One near 107 is for mmHg: divide it by 1.333224.",
        ),
        Parameter(
            "maker_humidity_percent",
            "Maker's fixed humidity",
            "%",
            (0, 100),
            hint="0 if the maker's formula has no humidity term.",
        ),
        Parameter(
            "reflector_tilt_m",
            "Allowance for a tilted reflector",
            "m",
            (0, 5),
            hint="Times |Δh|/S, it is added to the error of a correlated side mean.",
        ),
        Parameter("unit_length_m", "Unit length", "m", (0.001, 1000)),
        Parameter("frequency_hz", "Modulation frequency", "Hz", (1e5, 1e11)),
    ),
    calibration=(
        Parameter("zero_point_mm", "Zero point", "mm", (-5000, 5000), hint="Added to a distance."),
        Parameter("zero_point_uncertainty_mm", "Its standard uncertainty", "mm", (0, 1000)),
        Parameter("scale_ppm", "Scale", "ppm", (-500, 500), hint="Added to a distance."),
        Parameter("scale_uncertainty_ppm", "Its standard uncertainty", "ppm", (0, 100)),
        *(
            Parameter(f"{name}_mm", f"Cyclic term of {wave}", "mm", (-200, 200))
            for name, wave in cyclic.TERMS.items()
        ),
        Parameter(
            "cyclic_unit_length_m",
            "Their unit length U",
            "m",
            (0.001, 1000),
            hint="The terms are added, with φ = 2π·distance/U.",
        ),
        Parameter("cyclic_uncertainty_mm", "Their standard uncertainty", "mm", (0, 200)),
    ),
    check=_check,
)

REFLECTOR = InstrumentKind(
    "reflector",
    "Reflector",
    calibration=(
        Parameter(
            "constant_mm",
            "Reflector constant",
            "mm",
            (-1000, 1000),
            required=True,
            hint="Added to a distance, as it would be set on the instrument.",
        ),
        Parameter("uncertainty_mm", "Standard uncertainty", "mm", (0, 100)),
    ),
)


def meter_row(
    data: Mapping[str, Any], calibration: Mapping[str, Any], reflector: Mapping[str, Any]
) -> dict[str, Any]:
    """Return one row of the core's `Meter`."""
    return {
        "light": data.get("carrier") == "light",
        "microwave": data.get("carrier") not in (None, "light"),
        "wavelength": scaled(data.get("wavelength_um"), 1e-6),
        "standard_refractivity": data.get("group_refractivity_ppm"),
        "reference_refractivity": data.get("builtin_refractivity_ppm"),
        "unit_length": data.get("unit_length_m"),
        "modulation_frequency": data.get("frequency_hz"),
        "maker_d": data.get("maker_d_hpa"),
        "maker_humidity": data.get("maker_humidity_percent"),
        "sigma_a": scaled(data.get("sigma_a_mm"), MILLIMETRE),
        "sigma_b": data.get("sigma_b_ppm"),
        "zero_point": scaled(calibration.get("zero_point_mm"), MILLIMETRE),
        "zero_point_uncertainty": scaled(calibration.get("zero_point_uncertainty_mm"), MILLIMETRE),
        "scale": calibration.get("scale_ppm"),
        "scale_uncertainty": calibration.get("scale_uncertainty_ppm"),
        **{name: scaled(calibration.get(f"{name}_mm"), MILLIMETRE) for name in cyclic.TERMS},
        "cyclic_unit_length": calibration.get("cyclic_unit_length_m"),
        "cyclic_uncertainty": scaled(calibration.get("cyclic_uncertainty_mm"), MILLIMETRE),
        "reflector_constant": scaled(reflector.get("constant_mm"), MILLIMETRE),
        "reflector_uncertainty": scaled(reflector.get("uncertainty_mm"), MILLIMETRE),
    }
