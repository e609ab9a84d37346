"""The ray between the ends: its curvature and the mean refractivity along it."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, Mask, first_known, known
from reductions.conventions import Convention
from reductions.edm import parts
from reductions.edm.inputs import Lines
from reductions.steps import Step, Trace
from reductions.units import PPM

SECTION = "Along the ray"
MEASURED_K = Step(
    SECTION,
    "refraction",
    "Refraction coefficient k",
    "",
    "k = −R·10⁻⁶·(N_B − N_A)/(h_B − h_A)",
    "Deichl and Fischer, 7.4; its use here recovered",
    3,
)
USUAL_K = Step(
    SECTION,
    "refraction",
    "Refraction coefficient k",
    "",
    "the carrier's usual value",
    "Convention",
    3,
)


def _mean_step(formula: str, source: str) -> Step:
    return Step(SECTION, "mean_refractivity", "Mean refractivity N_m", "ppm", formula, source, 2)


PROFILE_MEAN = _mean_step(
    "N_m = N_A·(1 − d/2 + d²/6 − d³/24 + K·(1 − k)·S²/(12·R)), d = ln N_A − ln N_B",
    "Deichl and Fischer, eq. 3.8 and 3.10",
)
PLAIN_MEAN = _mean_step("N_m = (N_A + N_B)/2", "Convention")
GIVEN_MEAN = _mean_step("as entered", "Protocol")


@dataclass(frozen=True)
class Ray:
    """Mean refractivity in ppm and refraction coefficient; `one_ended` where one end stood in."""

    refractivity: Array
    refraction: Array
    one_ended: Mask


def mean_along_ray(
    n_a: Array, n_b: Array, decay: Array, refraction: Array, length: Array, radius: Array
) -> Array:
    """Average N over a curved ray in an exponential profile (Deichl and Fischer, eq. 3.8).

    `decay` is the fall of ln N per metre of height and `length` the horizontal length in metres.
    The last term is the second velocity correction: the ray sags into denser air.
    """
    d: Array = np.log(n_a / n_b)
    sag = decay * (1 - refraction) * length**2 / (12 * radius)
    return n_a * (1 - d / 2 + d**2 / 6 - d**3 / 24 + sag)


def trace_ray(
    lines: Lines, n_a: Array, n_b: Array, radius: Array, convention: Convention, trace: Trace
) -> Ray:
    """Find k and N_m from the refractivities at the ends, of which one may be NaN."""
    given, one_ended = known(lines.given_refractivity), known(n_a) ^ known(n_b)
    n_a, n_b = first_known(n_a, n_b), first_known(n_b, n_a)
    if convention.choice(parts.RAY_MODEL) == "straight":
        refraction, mean, step = np.zeros_like(n_a), (n_a + n_b) / 2, PLAIN_MEAN
    else:
        number, rise = convention.number, lines.rise
        radio = lines.meter.microwave | (lines.timed & ~lines.meter.light)
        steep = (np.abs(rise) > number(parts.STEEP_FROM)) & known(n_a) & ~one_ended
        usual_k = np.where(radio, number(parts.REFRACTION_RADIO), number(parts.REFRACTION_LIGHT))
        usual_decay = np.where(radio, number(parts.DECAY_RADIO), number(parts.DECAY_LIGHT)) / 1000
        refraction = np.where(steep, -radius * PPM * (n_b - n_a) / rise, usual_k)
        decay = np.where(steep, np.log(n_a / n_b) / rise, usual_decay)
        horizontal = np.sqrt(np.maximum(lines.rough_length**2 - first_known(rise, 0.0) ** 2, 0))
        mean, step = mean_along_ray(n_a, n_b, decay, refraction, horizontal, radius), PROFILE_MEAN
        trace.record(MEASURED_K, refraction, steep)
        trace.record(USUAL_K, refraction, ~steep)
    trace.record(step, mean, ~given)
    trace.record(GIVEN_MEAN, lines.given_refractivity)
    return Ray(first_known(lines.given_refractivity, mean), refraction, one_ended)
