"""The lines of a calibration: averaged, free of an earlier calibration, and horizontal. Metres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.calibration.baseline import on_pillar_line
from reductions.calibration.fitting import GROSS
from reductions.steps import Place
from reductions.units import MILLIMETRE

# Any radius of the earth does: 1 % of it moves a line 10 m off the level by 0.016 ppm.
RADIUS = 6_371_000.0
LIKELY_SPREAD = 10 * MILLIMETRE


@dataclass(frozen=True)
class Line:
    """In metres; `known` is NaN if there is none, and `sigma` is 1 for equal weights.

    `stated` is the error that it is said to have by itself, and `spread` that of its readings.
    """

    place: Place
    ends: tuple[str, str]
    count: int
    phase_distance: float
    distance: float
    known: float
    known_uncertainty: float
    sigma: float
    stated: float
    spread: float


@dataclass(frozen=True)
class RayEnd:
    """The height of an instrument or reflector, and its pillar's offset from the line."""

    height: float
    offset: float = 0.0


def mean_reading(readings: Sequence[float], place: Place) -> float:
    mean, spread = float(np.mean(readings)), max(readings) - min(readings)
    place.show("mean", f"Mean of {len(readings)}", mean, "m", "", "Protocol", 5)
    if spread > LIKELY_SPREAD:
        report = place.gap if spread > GROSS else place.warn
        report("spread", "readings_m", f"its repeats differ by {spread / MILLIMETRE:.1f} mm.")
    return mean


def without_calibration(distance: float, zero_point: float, scale: float, place: Place) -> float:
    """Take out an earlier calibration, whose `scale` is a share of the length."""
    bare = (distance - zero_point) / (1 + scale)
    place.show("bare", "Earlier calibration taken out", bare, "m", "(S − z)/(1 + m)", "Protocol", 5)
    return bare


def horizontal(slope: float, a: RayEnd, b: RayEnd, level: float, place: Place) -> float:
    """Return the distance on the line of the pillars at the height `level`."""
    distance = on_pillar_line(slope, b.offset - a.offset, a.height, b.height, level, RADIUS)
    formula = "√(S² − ΔO² − ΔH²)·(R + H₀)/√((R + H₁)·(R + H₂))"
    place.show("horizontal", "On the line of the pillars", distance, "m", formula, "Medjil", 5)
    return distance
