"""The thermometers along a stage, and the correction for unequal air in its two parts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.atmosphere.refractivity import STANDARD_PRESSURE
from reductions.conventions import Convention
from reductions.interferometry import parts
from reductions.steps import Level, Place
from reductions.units import PPM

# In kelvins. Thermometers at the pillars often read a degree above those in the open.
FROM_NEIGHBOURS, BETWEEN_READINGS = 1.6, 0.5


@dataclass(frozen=True)
class Thermometer:
    """Its row, its metres from the zero mirror, and its readings and correction in °C."""

    row: int
    position: float
    readings: Sequence[float]
    correction: float = 0.0

    @property
    def temperature(self) -> float:
        return float(np.mean(self.readings)) + self.correction


@dataclass(frozen=True)
class Refraction:
    """Temperatures in °C, and the correction in metres."""

    air: float = math.nan
    near: float = math.nan
    far: float = math.nan
    spread: float = math.nan
    correction: float = math.nan
    profile: Sequence[tuple[float, float]] = ()


def weights(positions: Array) -> Array:
    """Return the trapezoid weights of thermometers at rising positions; they add up to one."""
    gaps = np.diff(positions)
    shares: Array = np.append(gaps, 0) + np.append(0, gaps)
    return shares / float(shares.sum())


def _check(thermometers: Sequence[Thermometer], place: Place) -> None:
    temperatures = [thermometer.temperature for thermometer in thermometers]
    for at, thermometer in enumerate(thermometers):
        field = f"thermometers.{thermometer.row}.readings_c"
        name = f"the thermometer at {thermometer.position:g} m"
        if (span := float(np.ptp(thermometer.readings))) > BETWEEN_READINGS:
            place.warn("thermometer", field, f"the readings of {name} are {span:.2f} K apart.")
        others = sorted(set(range(len(thermometers))) - {at}, key=lambda other: abs(other - at))
        offsets = [temperatures[at] - temperatures[other] for other in others[:3]]
        # Of two neighbours one may itself be the stray, so the nearer in value counts.
        off = float(np.median(offsets)) if len(offsets) == 3 else min(offsets, key=abs, default=0)
        if abs(off) > FROM_NEIGHBOURS:
            side = "warmer" if off > 0 else "colder"
            place.warn(
                "thermometer", field, f"{name} is {abs(off):.1f} K {side} than its neighbours."
            )


def _usable(
    thermometers: Sequence[Thermometer], middle: float, far: float, place: Place
) -> list[Thermometer] | None:
    by_position: dict[float, Thermometer] = {}
    valid = True
    for thermometer in sorted(thermometers, key=lambda t: t.position):
        field = f"thermometers.{thermometer.row}.position_m"
        name = f"the thermometer at {thermometer.position:g} m"
        if thermometer.position > far:
            place.warn("thermometer", field, f"{name} lies beyond the far mirror, and is not used.")
        elif by_position.setdefault(thermometer.position, thermometer) is not thermometer:
            place.report(Level.GAP, "thermometer", field, f"{name} has two rows. Keep one.")
            valid = False
    for mirror in (mirror for mirror in (0, middle, far) if mirror not in by_position):
        place.gap(
            "thermometer", "thermometers", f"the thermometer at the {mirror:g} m mirror is missing."
        )
        valid = False
    _check(list(by_position.values()), place)
    return list(by_position.values()) if valid else None


def reduce_thermometers(
    thermometers: Sequence[Thermometer],
    middle: float,
    far: float,
    pressure: float,
    convention: Convention,
    place: Place,
) -> Refraction:
    """Correct for the near part being warmer or colder than the far one (§6). Pressure in Pa."""
    usable = _usable(thermometers, middle, far, place)
    if usable is None:
        return Refraction()
    positions = np.array([thermometer.position for thermometer in usable])
    temperatures = np.array([thermometer.temperature for thermometer in usable])
    # The thermometer at the middle mirror counts in both parts.
    near, beyond = (
        float(weights(positions[part]) @ temperatures[part])
        for part in (positions <= middle, positions >= middle)
    )
    air = float(temperatures.mean())
    at_760 = convention.number(parts.DN_DT) - convention.number(parts.DN_DT_SLOPE) * (air - 20)
    gradient = -at_760 * pressure / STANDARD_PRESSURE * PPM
    correction = (far - middle) * (near - beyond) * gradient

    source = f"{parts.REPORT}, §6"
    trapezoid = "trapezoid mean of reading + correction"
    place.show("near", f"Air from 0 to {middle:g} m, t_near", near, "°C", trapezoid, source, 3)
    place.show(
        "far", f"Air from {middle:g} to {far:g} m, t_far", beyond, "°C", trapezoid, source, 3
    )
    formula = f"at the plain mean of {air:.2f} °C, and the evening's pressure"
    place.show(
        "gradient", "dn/dt, per K", gradient, "ppm", formula, f"{source}; misprint corrected", 4
    )
    formula = "(s − a)·(t_near − t_far)·dn/dt"
    place.show("refraction", "Refraction r", correction, "µm", formula, source, 3)
    profile = list(zip(positions.tolist(), temperatures.tolist(), strict=True))
    return Refraction(air, near, beyond, float(np.ptp(temperatures)), correction, profile)
