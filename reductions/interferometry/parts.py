"""The formulas and constants of the interference method that a convention chooses."""

from reductions.conventions import Part

REPORT = "Kneißl and Eichhorn"

DN_DT = Part(
    "dn_dt_ppm_per_k",
    "Interferometer: −dn/dt at 20 °C, 760 mmHg",
    "ppm/K",
    (0.5, 1.5),
    default=0.933,
)
# Section 6 of the report prints ten times this; its Table 4 has it right.
DN_DT_SLOPE = Part(
    "dn_dt_slope_ppm_per_k2", "Interferometer: its fall with t", "ppm/K²", (0, 0.02), default=0.0064
)
DN_DP = Part(
    "dn_dp_ppm_per_mmhg", "Interferometer: dn/dp at 0 °C", "ppm/mmHg", (0.2, 0.6), default=0.385
)
DN_DP_SLOPE = Part(
    "dn_dp_slope_ppm_per_mmhg_k",
    "Interferometer: fall of dn/dp with t",
    "ppm/mmHg/K",
    (0, 0.005),
    default=0.0014,
)
WHITE_LIGHT = Part(
    "white_wavelength_um",
    "Interferometer: wavelength of white light",
    "µm",
    (0.4, 0.7),
    default=0.556,
)
EARTH_RADIUS = Part(
    "baseline_radius_m",
    "Interferometer: radius of the earth",
    "m",
    (6_300_000, 6_420_000),
    default=6_377_000.0,
)
TRANSFER_FORMULA = Part(
    "transfer_formula",
    "Transfer to buried marks",
    choices={"exact": "With sines", "small-angle": "Small angles, as in 1958"},
    default="exact",
    shipped={"munich-1958": "small-angle"},
)
TRANSFER_ERROR = Part(
    "transfer_error",
    "Error of a transfer",
    choices={
        "larger": "The larger of what is stated and what is found",
        "report": "As typed, and for repeats only their scatter, as in 1958",
    },
    default="larger",
    shipped={"munich-1958": "report"},
)

PARTS = (
    *(DN_DT, DN_DT_SLOPE, DN_DP, DN_DP_SLOPE, WHITE_LIGHT, EARTH_RADIUS),
    *(TRANSFER_FORMULA, TRANSFER_ERROR),
)
