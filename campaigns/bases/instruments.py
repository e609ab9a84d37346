"""The data of wires and bars, and their form for the core."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.evaluation.weather import scaled
from campaigns.registry import InstrumentKind
from reductions.bases.bars import HOUR, BesselBar, PlainBar, WedgeScale
from reductions.bases.catenary import Wire, catenary_from_sag
from reductions.parameters import Parameter
from reductions.units import MICROMETRE, PARIS_LINE, PPM, TEMPERATURE

Data = Mapping[str, Any]
CATENARY_FROM = ("catenary_m", "sag_m", "weight_kg_per_m")
REFERENCE_C = 20
METRES = {"international": "international", "legal": "legal"}


def _check_wire(data: Data) -> Iterator[tuple[str, str]]:
    if data.keys().isdisjoint(CATENARY_FROM):
        yield "catenary_m", "Give the catenary parameter, the sag, or the weight per metre."
    elif wire_of(data).catenary < 5 * data["nominal_length_m"]:
        yield "catenary_m", "No measuring wire hangs that slack. Check the sag and the weights."


WIRE = InstrumentKind(
    "wire",
    "Wire",
    specification=(
        Parameter("nominal_length_m", "Nominal length", "m", (1, 200), required=True),
        Parameter("tension_kg", "Tension", "kg", (1, 50), required=True),
        Parameter(
            "catenary_m", "Catenary parameter", "m", (100, 5000), hint="Or one of the next two."
        ),
        Parameter("sag_m", "Sag at mid-span", "m", (0.001, 5)),
        Parameter("weight_kg_per_m", "Weight per metre", "kg", (0.001, 0.2)),
        Parameter("modulus_kg_per_mm2", "Elastic modulus", "kg/mm²", (5000, 30_000), required=True),
        Parameter("area_mm2", "Cross-section", "mm²", (0.1, 20), required=True),
        Parameter("expansion_ppm_per_k", "Expansion", "ppm/K", (-5, 25), hint="May be negative."),
        Parameter("reference_c", "Reference temperature", "°C", (-10, 40), hint="20 if empty."),
        Parameter(
            "slope_term_um_per_m2",
            "Tárczy-Hornoch's h² term",
            "µm/m²",
            (0, 50),
            hint="From the catenary if empty.",
        ),
    ),
    calibration=(
        Parameter(
            "excess_um",
            "Excess over the nominal length",
            "µm",
            (-50_000, 50_000),
            required=True,
            hint="Under the field's weight and gravity.",
        ),
        Parameter("uncertainty_um", "Standard uncertainty", "µm", (0, 1000)),
        Parameter(
            "standard_ppm",
            "Of that, from the standard",
            "ppm",
            (0, 1000),
            hint="The part that all wires share, and that does not average out.",
        ),
    ),
    check=_check_wire,
)

BESSEL_BAR = InstrumentKind(
    "bessel_bar",
    "Bessel bar",
    specification=(
        Parameter(
            "metre",
            "Metre",
            choices=METRES,
            hint="The one that 443.296 of its lines make. Legal if empty, as for Bessel's own.",
        ),
    ),
    calibration=(
        Parameter(
            "length_line",
            "Length L",
            "lines",
            (100, 5000),
            required=True,
            hint="At the wedge reading k₀.",
        ),
        Parameter("slope", "Slope m", "", (0, 5), required=True),
        Parameter(
            "centre_line", "k₀", "lines", (0, 5), hint="0 if empty, as Bessel; Schreiber has 1.4."
        ),
        Parameter("curvature_per_line", "Quadratic term q", "1/line", (-1, 1)),
        Parameter("lag_h", "Lag h", "hours", (-1, 1)),
        Parameter("lag_squared_h2_per_line", "Squared lag h₂", "hours²/line", (-10, 10)),
        Parameter(
            "wedge_at_zero_line", "k at 0°", "lines", (0, 10), hint="To show the bar's temperature."
        ),
        Parameter("wedge_line_per_r", "Fall of k per °Réaumur", "lines", (0.001, 1)),
        Parameter("metre", "Metre", choices=METRES, hint="As in the bar's data if empty."),
    ),
)

MICROSCOPE_BAR = InstrumentKind(
    "microscope_bar",
    "Microscope bar",
    calibration=(
        Parameter("length_m", "Length at 0 °C", "m", (0.5, 20), required=True),
        Parameter("linear_ppm_per_k", "Expansion α", "ppm/K", (-5, 50), required=True),
        Parameter("quadratic_ppm_per_k2", "Expansion β", "ppm/K²", (-1, 1)),
        Parameter(
            "metre",
            "Metre",
            choices=METRES,
            hint="International if empty.",
        ),
    ),
)


def wire_of(data: Data) -> Wire:
    nominal, tension = data["nominal_length_m"], data["tension_kg"]
    catenary = data.get("catenary_m") or (
        catenary_from_sag(nominal, data["sag_m"])
        if "sag_m" in data
        else tension / data["weight_kg_per_m"]
    )
    stiffness = data["modulus_kg_per_mm2"] * data["area_mm2"]
    return Wire(
        nominal, tension, catenary, stiffness, scaled(data.get("slope_term_um_per_m2"), MICROMETRE)
    )


def growth(data: Data, temperature: float) -> float:
    """Return how much longer a wire is than at its reference temperature, in metres."""
    warmer = temperature - data.get("reference_c", REFERENCE_C)
    return float(data.get("expansion_ppm_per_k", 0) * PPM * data["nominal_length_m"] * warmer)


def bessel_bar_of(values: Data) -> BesselBar:
    return BesselBar(
        values["length_line"] * PARIS_LINE,
        values["slope"],
        values.get("centre_line", 0) * PARIS_LINE,
        values.get("curvature_per_line", 0) / PARIS_LINE,
        values.get("lag_h", 0) * HOUR,
        values.get("lag_squared_h2_per_line", 0) * HOUR**2 / PARIS_LINE,
    )


def wedge_scale_of(values: Data) -> WedgeScale | None:
    if not {"wedge_at_zero_line", "wedge_line_per_r"} <= values.keys():
        return None
    per_kelvin = values["wedge_line_per_r"] / TEMPERATURE["r"].factor
    return WedgeScale(values["wedge_at_zero_line"] * PARIS_LINE, per_kelvin * PARIS_LINE)


def plain_bar_of(values: Data) -> PlainBar:
    return PlainBar(
        values["length_m"],
        values["linear_ppm_per_k"] * PPM,
        values.get("quadratic_ppm_per_k2", 0) * PPM,
    )
