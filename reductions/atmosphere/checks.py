"""What is impossible or unlikely in a met reading, or between the two ends of a line."""

from collections.abc import Callable

import numpy as np

from reductions import units
from reductions.arrays import Array, Names, known
from reductions.atmosphere.readings import Air, Readings, saturation
from reductions.atmosphere.refractivity import STANDARD_PRESSURE
from reductions.conventions import Convention
from reductions.steps import Level, Trace
from reductions.units import HECTOPASCAL, ZERO_CELSIUS

# From above the highest summit to the bottom of the deepest mine.
POSSIBLE_PRESSURE = (250 * HECTOPASCAL, 1400 * HECTOPASCAL)
POSSIBLE_TEMPERATURE = (-90.0, 70.0)
LIKELY_TEMPERATURE = (-40.0, 50.0)
POSSIBLE_HUMIDITY = (0.0, 100.0)
POSSIBLE_VAPOUR = (0.0, 150 * HECTOPASCAL)
# Ordinary weather stays within this share of the standard atmosphere: 978 to 1049 hPa at sea level.
WEATHER_SPAN = 0.035
LAPSE_RATE = 0.0065  # K/m
METRES_PER_KELVIN = 29.27  # scale height of dry air over its temperature
# How far two readings of one place may differ: at one time, and how much more after an hour.
USUAL_CHANGE = {
    "pressure": (HECTOPASCAL, 3 * HECTOPASCAL),
    "dry": (1.0, 6.5),
    "wet": (1.0, 6.5),
    "humidity": (10.0, 35.0),
    "vapour": (1.5 * HECTOPASCAL, 5 * HECTOPASCAL),
}


def usual_change(quantity: str, seconds: float) -> float:
    """Return how far weather may move in a time. Like a random walk, it grows with the root."""
    at_once, in_an_hour = USUAL_CHANGE[quantity]
    return float(at_once + in_an_hour * np.sqrt(abs(seconds) / 3600))


def standard_pressure(height: Array) -> Array:
    """Return the pressure of the ISO standard atmosphere, in Pa, at a height in metres."""
    return STANDARD_PRESSURE * (1 - 2.25577e-5 * height) ** 5.25588


def likely_pressure(standard: Array) -> tuple[Array, Array]:
    """Return the span of ordinary weather about a standard pressure."""
    return standard * (1 - WEATHER_SPAN), standard * (1 + WEATHER_SPAN)


def _typed(values: Array, unit_names: Names, table: units.Units) -> Callable[[int], str]:
    def text(row: int) -> str:
        unit = table[unit_names[row] or next(iter(table))]
        return f"{round(unit.from_core(values[row]), 6):.7g} {unit.symbol}"

    return text


def _pressure_cure(pressure: float, unit_name: str, expected: float) -> str:
    """Name the unit in which the typed number would fit, or another likely cause."""
    number = units.PRESSURE[unit_name or "hpa"].from_core(pressure)
    low, high = (
        (550 * HECTOPASCAL, 1080 * HECTOPASCAL)
        if np.isnan(expected)
        else likely_pressure(np.array(expected))
    )
    for unit in units.PRESSURE.values():
        if low <= unit.to_core(number) <= high:
            return f"As {unit.symbol} it would fit."
    if abs(pressure / STANDARD_PRESSURE - 1) <= WEATHER_SPAN:
        return "Check the digits, and that it is not a pressure reduced to sea level."
    return "Check the reading and its unit."


def check_pressure(readings: Readings, trace: Trace, field: str) -> None:
    pressure, expected = readings.pressure, standard_pressure(readings.height)
    typed = _typed(pressure, readings.pressure_unit, units.PRESSURE)
    excess = readings.corrected("pressure") / expected - 1

    def message(row: int, fault: str) -> str:
        cure = _pressure_cure(pressure[row], readings.pressure_unit[row], expected[row])
        return f"Pressure at {readings.place[row]}: {typed(row)} is {fault}. {cure}"

    impossible = (pressure < POSSIBLE_PRESSURE[0]) | (pressure > POSSIBLE_PRESSURE[1])
    trace.report(
        Level.ERROR, "pressure", field, impossible, lambda row: message(row, "not possible in air")
    )
    trace.report(
        Level.WARNING,
        "pressure",
        field,
        ~impossible & (np.abs(excess) > WEATHER_SPAN),
        lambda row: message(
            row,
            f"{abs(excess[row]) * 100:.0f} % {'above' if excess[row] > 0 else 'below'} what "
            f"{readings.height[row]:.0f} m of height suggests",
        ),
    )
    trace.report(
        Level.WARNING,
        "pressure",
        field,
        ~impossible & np.isnan(expected) & (pressure > 1080 * HECTOPASCAL),
        lambda row: message(row, "more than any weather brings"),
    )


def _check_temperature(readings: Readings, name: str, label: str, trace: Trace, field: str) -> None:
    values: Array = getattr(readings, name)
    typed = _typed(values, readings.temperature_unit, units.TEMPERATURE)
    impossible = (values < POSSIBLE_TEMPERATURE[0]) | (values > POSSIBLE_TEMPERATURE[1])
    unlikely = (values < LIKELY_TEMPERATURE[0]) | (values > LIKELY_TEMPERATURE[1])
    trace.report(
        Level.ERROR,
        "temperature",
        field,
        impossible,
        lambda row: (
            f"{label} at {readings.place[row]}: {typed(row)} is not possible in the open air. "
            "Check the unit and the decimal mark."
        ),
    )
    trace.report(
        Level.WARNING,
        "temperature",
        field,
        unlikely & ~impossible,
        lambda row: f"{label} at {readings.place[row]}: {typed(row)} is extreme. Check the unit.",
    )


def _check_humidity(
    readings: Readings, air: Air, convention: Convention, trace: Trace, prefix: str
) -> None:
    place = readings.place
    wet = _typed(readings.corrected("wet"), readings.temperature_unit, units.TEMPERATURE)
    dry = _typed(readings.bulb_dry, readings.temperature_unit, units.TEMPERATURE)
    vapour = _typed(readings.vapour, readings.vapour_unit, units.PRESSURE)
    measures = np.sum([known(v) for v in (readings.wet, readings.humidity, readings.vapour)], 0)
    trace.report(
        Level.ERROR,
        "humidity",
        f"{prefix}humidity_percent",
        measures > 1,
        lambda row: (
            f"Humidity at {place[row]}: give only one of wet bulb, relative humidity and "
            "vapour pressure."
        ),
    )
    trace.report(
        Level.ERROR,
        "humidity",
        f"{prefix}humidity_percent",
        (readings.humidity < POSSIBLE_HUMIDITY[0]) | (readings.humidity > POSSIBLE_HUMIDITY[1]),
        lambda row: (
            f"Relative humidity at {place[row]}: {readings.humidity[row]:g} % is outside "
            "0 to 100 %."
        ),
    )
    trace.report(
        Level.WARNING,
        "humidity",
        f"{prefix}humidity_percent",
        (readings.humidity > 0) & (readings.humidity <= 1),
        lambda row: (
            f"Relative humidity at {place[row]}: {readings.humidity[row]:g} % is drier than a "
            f"desert. If it is a fraction, type {readings.humidity[row] * 100:g}."
        ),
    )
    trace.report(
        Level.WARNING,
        "wet_above_dry",
        f"{prefix}wet",
        readings.corrected("wet") > readings.bulb_dry + 1e-9,
        lambda row: (
            f"Wet bulb at {place[row]}: {wet(row)} is above the dry bulb's {dry(row)}, so the "
            "air is taken as saturated. The two may be swapped."
        ),
    )
    trace.report(
        Level.ERROR,
        "humidity",
        f"{prefix}wet",
        known(readings.wet) & (air.vapour < 0),
        lambda row: (
            f"Wet bulb at {place[row]}: {wet(row)} is further below the dry bulb's {dry(row)} "
            "than perfectly dry air allows."
        ),
    )
    impossible = (readings.vapour < POSSIBLE_VAPOUR[0]) | (readings.vapour > POSSIBLE_VAPOUR[1])
    trace.report(
        Level.ERROR,
        "humidity",
        f"{prefix}vapour",
        impossible,
        lambda row: f"Vapour pressure at {place[row]}: {vapour(row)} is not possible in air.",
    )
    supersaturated = readings.vapour > 1.05 * saturation(air.temperature, air.pressure, convention)
    trace.report(
        Level.WARNING,
        "humidity",
        f"{prefix}vapour",
        supersaturated & ~impossible & ~readings.vapour_assumed,
        lambda row: (
            f"Vapour pressure at {place[row]}: {vapour(row)} is more than air of {dry(row)} "
            "holds. It may be a relative humidity."
        ),
    )


def check_readings(
    readings: Readings, air: Air, convention: Convention, trace: Trace, prefix: str = ""
) -> None:
    """Report on each reading by itself. `prefix` goes before the names of its fields."""
    check_pressure(readings, trace, f"{prefix}pressure")
    for name, label in (
        ("dry", "Dry bulb"),
        ("wet", "Wet bulb"),
        ("psychrometer_dry", "Psychrometer's dry bulb"),
    ):
        _check_temperature(readings, name, label, trace, prefix + name)
    _check_humidity(readings, air, convention, trace, prefix)


def check_gradients(a: Air, b: Air, rise: Array, length: Array, trace: Trace, prefix: str) -> None:
    """Warn where the air at B does not follow from that at A, `rise` metres lower.

    The allowances leave room for an inversion and for weather that changes along the line.
    """
    climb, kilometres = np.abs(rise) / 1000, length / 1000
    scale_height = METRES_PER_KELVIN * ((a.temperature + b.temperature) / 2 + ZERO_CELSIUS)
    pressure_off = (b.pressure - a.pressure * np.exp(-rise / scale_height)) / HECTOPASCAL
    trace.report(
        Level.WARNING,
        "pressure_gradient",
        f"{prefix}pressure",
        np.abs(pressure_off) > 4 + 3 * climb + 0.05 * kilometres,
        lambda row: (
            f"Pressure: the two ends disagree by {abs(pressure_off[row]):.1f} hPa once their "
            f"{abs(rise[row]):.0f} m of height difference are allowed for. Check both barometers."
        ),
    )
    warmer = b.temperature - a.temperature
    trace.report(
        Level.WARNING,
        "temperature_gradient",
        f"{prefix}dry",
        np.abs(warmer + LAPSE_RATE * rise) > 6 + 8 * climb + 0.05 * kilometres,
        lambda row: (
            f"Dry bulb: the far end is {abs(warmer[row]):.1f} K "
            f"{'warmer' if warmer[row] > 0 else 'colder'} and {abs(rise[row]):.0f} m "
            f"{'higher' if rise[row] > 0 else 'lower'}, which is unlikely. Check signs and digits."
        ),
    )
    moister = (b.vapour - a.vapour) / HECTOPASCAL
    trace.report(
        Level.WARNING,
        "humidity_gradient",
        f"{prefix}wet",
        np.abs(moister) > 7 + 6 * climb + 0.05 * kilometres,
        lambda row: (
            f"Humidity: the vapour pressures at the two ends differ by {abs(moister[row]):.1f} "
            "hPa, which is unlikely. A wick may have run dry."
        ),
    )
