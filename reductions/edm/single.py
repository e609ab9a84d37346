"""One total-station distance from plain numbers: the short way into `chain.reduce_lines`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from reductions.arrays import from_rows
from reductions.conventions import DEFAULT, SHIPPED, Convention
from reductions.edm.chain import reduce_lines
from reductions.edm.inputs import Lines
from reductions.ellipsoid import ELLIPSOIDS, Ellipsoid
from reductions.steps import Level, Step, Worksheet

# What is possible, in the unit that is expected. A value outside is in another unit.
LIMITS = {
    "wavelength": (0.3e-6, 1.7e-6, "metres, such as 658e-9"),
    "reference_refractivity": (200, 400, "ppm, such as 286.338"),
    "accuracy[0]": (0, 0.2, "metres, such as 0.001"),
    "accuracy[1]": (0, 100, "ppm, such as 1.5"),
    "reflector_constant": (-0.5, 0.5, "metres, such as -0.0344"),
    "latitude": (-math.pi / 2, math.pi / 2, "radians"),
    "azimuth": (-math.tau, math.tau, "radians"),
}


@dataclass(frozen=True)
class ReducedDistance:
    """Between the marks, in metres: `arc` on the ellipsoid, and the straight `slope` distance."""

    arc: float
    slope: float
    uncertainty: float
    steps: list[tuple[Step, float]]
    warnings: list[str]


def _check_units(values: Mapping[str, float]) -> None:
    for name, value in values.items():
        low, high, unit = LIMITS[name]
        if not low <= value <= high:
            raise ValueError(f"{name} cannot be {value:g}. It is in {unit}.")


def reduce_distance(
    displayed: float,
    *,
    pressure: float,
    temperature: float,
    humidity: float,
    wavelength: float,
    reference_refractivity: float,
    accuracy: tuple[float, float],
    mark_heights: tuple[float, float],
    instrument_heights: tuple[float, float],
    latitude: float,
    azimuth: float = math.nan,
    reflector_constant: float = 0.0,
    convention: Convention | str = DEFAULT,
    ellipsoid: str = "grs80",
) -> ReducedDistance:
    """Reduce a slope distance that was displayed without any correction for the air.

    Lengths, the wavelength too, are in metres, angles in radians, and the air in Pa, °C and %.
    `reference_refractivity` is the N₀ built into the display, and `accuracy` the maker's a in
    metres and b in ppm. The marks' heights are ellipsoidal. Impossible input raises `ValueError`.
    """
    convention = Convention(convention) if isinstance(convention, str) else convention
    for name, known in ((convention.base, SHIPPED), (ellipsoid, ELLIPSOIDS)):
        if name not in known:
            raise ValueError(f"“{name}” is none of {', '.join(known)}.")
    _check_units(
        {
            "wavelength": wavelength,
            "reference_refractivity": reference_refractivity,
            "accuracy[0]": accuracy[0],
            "accuracy[1]": accuracy[1],
            "reflector_constant": reflector_constant,
            "latitude": latitude,
            "azimuth": 0 if math.isnan(azimuth) else azimuth,
        }
    )
    a, b = (
        {"name": name, "mark_height": mark, "instrument_height": above}
        for name, mark, above in zip("AB", mark_heights, instrument_heights, strict=True)
    )
    air = {"pressure": pressure, "dry": temperature, "humidity": humidity}
    air_units = {"pressure_unit": "pa", "temperature_unit": "c", "vapour_unit": "pa"}
    meter = {
        "light": True,
        "wavelength": wavelength,
        "reference_refractivity": reference_refractivity,
        "sigma_a": accuracy[0],
        "sigma_b": accuracy[1],
    }
    line = {
        "displayed_distance": displayed,
        "reflector_constant": reflector_constant,
        "latitude": latitude,
        "azimuth": azimuth,
        "meter": meter,
        "a": a | {"earlier": air | air_units | {"place": "A", "height": mark_heights[0]}},
        "b": b,
    }
    lines = from_rows(Lines, [line])
    found = reduce_lines(lines, convention, Ellipsoid.named(ellipsoid))
    sheet = Worksheet(found.trace.steps_by_row()[0], found.trace.findings[0])
    if not sheet.complete:
        raise ValueError(" ".join(sheet.messages(Level.ERROR, Level.GAP)))
    arc, slope, uncertainty = (float(x[0]) for x in (found.arc, found.slope, found.uncertainty))
    return ReducedDistance(arc, slope, uncertainty, sheet.steps, sheet.messages(Level.WARNING))
