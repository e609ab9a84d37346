"""The data of theodolites and levels."""

from campaigns.angles.grids import MICROSCOPES
from campaigns.registry import InstrumentKind
from reductions.parameters import Parameter

ANGLE_ACCURACY, LEVEL_ACCURACY = (0.05, 600), (0.05, 100)
ANGLE_HINT = "Of one pointing in both faces. 1 mgon is 3.24″."
LEVEL_HINT = "Of the mean of forward and back over 1 km."
AXIS_HINT = "What face one reads too much."
SCREW_HINT = "On record only: it is not applied to readings."
# What a calibration holds of each microscope's screw: a label, a unit and limits.
SCREW_VALUES = {
    "amplitude_turns": ("periodic error r", "turns", (0, 0.25)),
    "phase_deg": ("its phase A", "°", (0, 360)),
    "largest_step_arcsec": ("largest correction by steps", "″", (0, 600)),
    "run_factor": ("run factor", "", (0.8, 1.25)),
}


def screw_parameters(microscope: str) -> dict[str, Parameter]:
    return {
        name: Parameter(
            f"screw_{microscope.lower()}_{name}",
            f"Screw {microscope}, {label}",
            unit,
            limits,
            hint=SCREW_HINT,
        )
        for name, (label, unit, limits) in SCREW_VALUES.items()
    }


THEODOLITE = InstrumentKind(
    "theodolite",
    "Theodolite",
    specification=(
        Parameter(
            "accuracy_arcsec", "Accuracy of a direction", "″", ANGLE_ACCURACY, hint=ANGLE_HINT
        ),
        Parameter(
            "zenith_accuracy_arcsec",
            "Accuracy of a zenith angle",
            "″",
            ANGLE_ACCURACY,
            hint="That of a direction if empty.",
        ),
    ),
    calibration=(
        Parameter("collimation_arcsec", "Collimation error", "″", (-1800, 1800), hint=AXIS_HINT),
        Parameter("index_arcsec", "Index error", "″", (-1800, 1800), hint=AXIS_HINT),
        *(value for name in MICROSCOPES for value in screw_parameters(name).values()),
    ),
)

LEVEL = InstrumentKind(
    "level",
    "Level",
    specification=(
        Parameter("accuracy_mm_per_root_km", "Accuracy", "mm/√km", LEVEL_ACCURACY, hint=LEVEL_HINT),
    ),
)
