"""The data of theodolites and levels."""

from campaigns.registry import InstrumentKind
from reductions.parameters import Parameter

ANGLE_ACCURACY, LEVEL_ACCURACY = (0.05, 600), (0.05, 100)
ANGLE_HINT = "Of one pointing in both faces. 1 mgon is 3.24″."
LEVEL_HINT = "Of the mean of forward and back over 1 km."
AXIS_HINT = "What face one reads too much."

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
    ),
)

LEVEL = InstrumentKind(
    "level",
    "Level",
    specification=(
        Parameter("accuracy_mm_per_root_km", "Accuracy", "mm/√km", LEVEL_ACCURACY, hint=LEVEL_HINT),
    ),
)
