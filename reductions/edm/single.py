"""One total-station distance from plain numbers: the short way into `chain.reduce_lines`."""

import math
from dataclasses import dataclass

from reductions.arrays import from_rows
from reductions.conventions import Convention
from reductions.edm.chain import reduce_lines
from reductions.edm.inputs import Lines
from reductions.ellipsoid import Ellipsoid
from reductions.steps import Level, Step, Worksheet


@dataclass(frozen=True)
class ReducedDistance:
    """Between the marks, in metres: `arc` on the ellipsoid, and the straight `slope` distance."""

    arc: float
    slope: float
    uncertainty: float
    steps: list[tuple[Step, float]]
    warnings: list[str]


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
    convention: Convention | None = None,
    ellipsoid: str = "grs80",
) -> ReducedDistance:
    """Reduce a slope distance that was displayed without any correction for the air.

    Lengths, the wavelength too, are in metres, angles in radians, and the air in Pa, °C and %.
    `reference_refractivity` is the N₀ built into the display, and `accuracy` the maker's a in
    metres and b in ppm. The marks' heights are ellipsoidal. Impossible input raises `ValueError`.
    """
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
    found = reduce_lines(lines, convention or Convention(), Ellipsoid.named(ellipsoid))
    sheet = Worksheet(found.trace.steps_by_row()[0], found.trace.findings[0])
    if not sheet.complete:
        raise ValueError(" ".join(sheet.messages(Level.ERROR, Level.GAP)))
    arc, slope, uncertainty = (float(x[0]) for x in (found.arc, found.slope, found.uncertainty))
    return ReducedDistance(arc, slope, uncertainty, sheet.steps, sheet.messages(Level.WARNING))
