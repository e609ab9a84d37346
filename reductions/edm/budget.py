"""The standard uncertainty of a reduced distance, source by source, after the GUM."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from reductions.arrays import Array, first_known, known
from reductions.atmosphere.readings import saturation
from reductions.conventions import Convention
from reductions.edm import parts
from reductions.edm.ends import EndAir, refractivity_of
from reductions.edm.inputs import Lines
from reductions.edm.ray import Ray
from reductions.edm.surface import Distances, Radius
from reductions.statistics import combine
from reductions.steps import Step, Trace
from reductions.units import HECTOPASCAL, MILLIMETRE, PPM

SECTION = "Uncertainty"
# A humidity that was not measured lies anywhere between 0 and 100 %.
GUESSED_HUMIDITY = 100 / np.sqrt(12)

Contribution = tuple[str, str, str, Array]


@dataclass(frozen=True)
class Uncertainties:
    """Standard uncertainties in metres.

    `total` belongs to the arc, or to the slope distance where there is no arc. `slope` leaves
    out the stations' heights and the radius, which cancel on the way back up to the centres.
    """

    total: Array
    slope: Array


def _shifts(end: EndAir, lines: Lines, convention: Convention) -> list[Array]:
    """Return how far N moves at one end when t, p and e each move by their uncertainty."""
    air, number = end.air, convention.number
    percent = np.where(end.guessed, GUESSED_HUMIDITY, number(parts.U_HUMIDITY))
    along_line = percent / 100 * saturation(air.temperature, air.pressure, convention)
    u_t = np.hypot(air.temperature_uncertainty, number(parts.U_TEMPERATURE))
    u_p = np.hypot(air.pressure_uncertainty, number(parts.U_PRESSURE) * HECTOPASCAL)
    moved = (
        replace(air, temperature=air.temperature + u_t),
        replace(air, pressure=air.pressure + u_p),
        replace(air, vapour=air.vapour + np.hypot(air.vapour_uncertainty, along_line)),
    )
    return [np.abs(refractivity_of(m, lines.meter, convention) - end.refractivity) for m in moved]


def _of_the_air(
    lines: Lines, ends: tuple[EndAir, EndAir], ray: Ray, length: Array, convention: Convention
) -> list[Contribution]:
    at_a, at_b = (_shifts(end, lines, convention) for end in ends)
    # The ends are averaged, not combined: neither sensor sees the air in between.
    t, p, e = (
        (first_known(a, b) + first_known(b, a)) / 2 * PPM * length
        for a, b in zip(at_a, at_b, strict=True)
    )
    given = np.where(np.isnan(t), convention.number(parts.U_REFRACTIVITY) * PPM * length, np.nan)
    decay = convention.number(parts.DECAY_LIGHT) / 1000
    unseen = ray.refractivity * decay * np.abs(lines.rise) / 2 * PPM * length
    return [
        ("temperature", "Temperature", "d·u·∂N/∂t, sensor and line", t),
        ("pressure", "Pressure", "d·u·∂N/∂p, sensor and line", p),
        ("humidity", "Humidity", "d·u·∂N/∂e, sensor and line", e),
        ("refractivity", "Given refractivity or ppm", "d·u", given),
        (
            "far_end",
            "Air at the unread end",
            "d·N·K·Δh/2",
            np.where(ray.one_ended, unseen, np.nan),
        ),
    ]


def _of_the_instrument(lines: Lines, length: Array, convention: Convention) -> list[Contribution]:
    meter = lines.meter
    stated = known(meter.sigma_a) | known(meter.sigma_b)
    sigma = first_known(meter.sigma_a, 0.0) + first_known(meter.sigma_b, 0.0) * PPM * length
    centring = np.sqrt(2) * convention.number(parts.U_CENTRING) * MILLIMETRE
    eccentric = np.abs(lines.eccentricity) > 0
    eccentricity = convention.number(parts.U_ECCENTRICITY) * MILLIMETRE
    return [
        ("instrument", "Instrument", "a + b·d", np.where(stated, sigma, np.nan)),
        ("zero_point", "Calibrated zero point", "u", meter.zero_point_uncertainty),
        ("scale", "Calibrated scale", "d·u", meter.scale_uncertainty * PPM * length),
        ("cyclic", "Calibrated cyclic terms", "u", meter.cyclic_uncertainty),
        ("reflector", "Calibrated reflector", "u", meter.reflector_uncertainty),
        ("centring", "Centring at both ends", "√2·u", np.full_like(length, centring)),
        ("eccentricity", "Eccentricity", "u", np.where(eccentric, eccentricity, np.nan)),
    ]


def uncertainties(
    lines: Lines,
    ends: tuple[EndAir, EndAir],
    ray: Ray,
    radius: Radius,
    distances: Distances,
    convention: Convention,
    trace: Trace,
) -> Uncertainties:
    """Add up the independent sources, and show each in millimetres."""
    length, arc, earth = distances.slope, distances.arc, radius.value
    along = _of_the_instrument(lines, length, convention)
    along += _of_the_air(lines, ends, ray, length, convention)
    # On a steep line the arc moves by more than the slope distance does.
    steepness = first_known(length / np.sqrt(length**2 - lines.rise**2), 1.0)
    gradient = lines.rise / arc
    set_up = np.sqrt(2) * convention.number(parts.U_INSTRUMENT_HEIGHT) * MILLIMETRE
    set_up_share = set_up * np.abs(gradient)
    unstated = convention.number(parts.U_STATION_HEIGHT)
    heights = np.hypot(
        first_known(lines.a.height_uncertainty, unstated) * (gradient - arc / (2 * earth)),
        first_known(lines.b.height_uncertainty, unstated) * (gradient + arc / (2 * earth)),
    )
    mean_height = np.abs(lines.a.ray_height + lines.b.ray_height) / 2
    of_radius = np.where(
        radius.uncertainty > 0, mean_height * arc * radius.uncertainty / earth**2, np.nan
    )
    contributions = [(key, label, text, u * steepness) for key, label, text, u in along] + [
        ("set_up", "Instrument heights", "√2·u·Δh/d", set_up_share),
        ("heights", "Station heights", "u·(Δh/d ∓ d/(2·R)) at each end", heights),
        ("radius", "Radius", "u·h_m·d/R²", of_radius),
    ]
    total = combine(u for *_, u in contributions)
    contributions.append(("combined", "Combined standard uncertainty", "√Σu²", total))
    for key, label, formula, u in contributions:
        step = Step(SECTION, f"u_{key}", label, "mm", formula, "GUM", decimals=2)
        trace.record(step, u / MILLIMETRE, known(length))
    return Uncertainties(total, combine([u for *_, u in along] + [set_up_share / steepness]))


def shares(steps: Mapping[str, float], slope: float | None = None) -> tuple[float | None, float]:
    """Return the instrument's own uncertainty and that which repeats share, in metres.

    `steps` are a line's by their keys. The centring is in neither. Both belong to the arc or,
    given the `slope` distance's uncertainty, to that, and then lack the heights above the marks.
    """
    parts = {key[2:]: value * MILLIMETRE for key, value in steps.items() if key.startswith("u_")}
    parts.pop("combined", None)
    if slope is not None:
        parts = {key: value for key, value in parts.items() if key not in ("heights", "radius")}
        steepness = math.hypot(*parts.values()) / slope if slope else 1.0
        parts = {key: value / steepness for key, value in parts.items() if key != "set_up"}
    own = parts.pop("instrument", None)
    return own, math.hypot(*(value for key, value in parts.items() if key != "centring"))
