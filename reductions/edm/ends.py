"""The air at each end of a line, and its refractivity for the instrument's carrier."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reductions.arrays import Array, Mask, first_known, known
from reductions.atmosphere import ciddor, refractivity
from reductions.atmosphere.checks import check_readings
from reductions.atmosphere.readings import (
    HUMIDITY_FORMULA,
    Air,
    air_from,
    interpolate,
    saturation,
)
from reductions.atmosphere.vapour import PSYCHROMETERS
from reductions.conventions import Convention
from reductions.edm import parts
from reductions.edm.inputs import End, Meter, Span
from reductions.steps import Level, Step, Trace
from reductions.units import HECTOPASCAL

RADIO_FORMULAS: dict[str, Callable[[Array, Array, Array], Array]] = {
    "rueger-2002": refractivity.rueger_radio,
    "essen-froome": refractivity.essen_froome_radio,
    "munich-1958": refractivity.munich_radio,
}
CIDDOR_FORMULAS = {"ciddor-1996": ciddor.group_1996, "ciddor-1999": ciddor.group_1999}
RADIO_TEXTS = {
    "rueger-2002": ("N = 77.6890·(p − e)/T + 71.2952·e/T + 375463·e/T², in hPa", "Rüeger 2002"),
    "essen-froome": (
        "N = 103.49·(p − e)/T + 86.26·(1 + 5748/T)·e/T, in mmHg, T = t + 273.16",
        "Deichl and Fischer, eq. 3.1; 273.16 recovered",
    ),
    "munich-1958": (
        "N = 103.46·(p + 4744·e/T)/T, in mmHg, T = t + 273",
        "Kneißl and Sigl, 4.1, eq. 3 and 4, restored",
    ),
}
LIGHT_TEXTS = {
    "iag-1999": ("N = (273.15/1013.25)·N_G·p/T − 11.27·e/T, in hPa", "IAG 1999"),
    "maker": ("N = D·p/T − 11.27·e/T, in hPa, with the maker's humidity", "The maker's formula"),
    "barrell-sears": (
        "N = (N_G·p/760 − 0.055·e)/(1 + 0.003661·t), in mmHg",
        "Deichl and Fischer, eq. 3.4 and 3.5",
    ),
    "ciddor-1996": ("n_g − 1 = q_a·g_a + q_w·g_w", "Ciddor 1996"),
    "ciddor-1999": (
        "n_g = n + (n² + 2)²/n · Σ q_i·(g_i − r_i)·n_i/(n_i² + 2)²",
        "Ciddor and Hill 1999",
    ),
}


@dataclass(frozen=True)
class EndAir:
    """The air at one end. `guessed` marks a humidity that nobody measured."""

    air: Air
    refractivity: Array
    guessed: Mask


def standard_refractivity(meter: Meter, convention: Convention) -> Array:
    """Return N_G as the convention's formula for light wants it; NaN if the data do not suffice."""
    from_d = meter.maker_d / refractivity.D_PER_STANDARD_REFRACTIVITY
    from_wavelength = refractivity.iag_standard(meter.wavelength)
    match convention.choice(parts.LIGHT_FORMULA):
        case "maker":
            return from_d
        case "barrell-sears":
            classical = refractivity.barrell_sears_standard(meter.wavelength)
            return first_known(meter.standard_refractivity, classical, from_d)
        case "iag-1999":
            return first_known(from_wavelength, meter.standard_refractivity, from_d)
        case _:
            return from_wavelength


def refractivity_of(air: Air, meter: Meter, convention: Convention) -> Array:
    """Return N for each line's carrier, by the convention's formulas."""
    t, p, e = air.temperature, air.pressure, air.vapour
    name = convention.choice(parts.LIGHT_FORMULA)
    standard = standard_refractivity(meter, convention)
    if name in CIDDOR_FORMULAS:
        light = CIDDOR_FORMULAS[name](meter.wavelength, t, p, e, convention.number(parts.CO2))
    elif name == "barrell-sears":
        light = refractivity.barrell_sears_light(standard, t, p, e)
    elif name == "maker":
        fixed = meter.maker_humidity / 100 * saturation(t, p, convention)
        light = refractivity.iag_light(standard, t, p, first_known(fixed, e))
    else:
        light = refractivity.iag_light(standard, t, p, e)
    radio = RADIO_FORMULAS[convention.choice(parts.RADIO_FORMULA)](t, p, e)
    return np.where(meter.light, light, np.where(meter.microwave, radio, np.nan))


def _report_gaps(end: End, air: Air, meter: Meter, used: Mask, trace: Trace, prefix: str) -> None:
    for field, label, missing in (
        ("pressure", "Pressure", np.isnan(air.pressure)),
        ("dry", "Dry bulb", np.isnan(air.temperature)),
        (
            "wet",
            "Humidity, on which microwaves depend strongly,",
            meter.microwave & np.isnan(air.vapour) & known(air.pressure + air.temperature),
        ),
    ):

        def message(row: int, label: str = label) -> str:
            return f"{label} is missing at {end.name[row]}."

        trace.report(Level.GAP, "weather", prefix + field, used & missing, message)


def _air_of(
    span: End | Span, known_air: Air | None, convention: Convention, trace: Trace, prefix: str
) -> Air:
    """Check and interpolate two readings. `known_air` gives them the p and t that they lack."""
    ends = []
    for readings in (span.earlier, span.later):
        filled = readings
        if known_air:
            pressure = first_known(readings.pressure, known_air.pressure)
            dry = first_known(readings.dry, known_air.temperature)
            filled = replace(readings, pressure=pressure, dry=dry)
        ends.append(air_from(filled, convention))
        check_readings(readings, ends[-1], convention, trace, prefix)
    return interpolate(ends[0], ends[1], span.fraction)


def _weather(end: End, convention: Convention, trace: Trace, prefix: str) -> Air:
    """Return the air with each quantity from its own readings, the humidity last."""
    air = _air_of(end, None, convention, trace, prefix)
    # The end's own readings come again, as their wet bulb needs the pressure.
    again = end if end.pressure else None
    for name, span in (("pressure", end.pressure), ("vapour", again), ("vapour", end.humidity)):
        if span:
            own = _air_of(span, air, convention, trace, prefix)
            taken = {
                key: np.where(span.earlier.present, getattr(own, key), getattr(air, key))
                for key in (name, f"{name}_uncertainty")
            }
            air = replace(air, **taken)
    return air


def _from(span: Span | None, end: End, read: Callable[[End | Span], Mask]) -> Mask:
    """Tell something of the readings that serve a quantity: its own, or else the end's."""
    return np.where(span.earlier.present, read(span), read(end)) if span else read(end)


def air_at(
    end: End, side: str, meter: Meter, wanted: Mask, convention: Convention, trace: Trace
) -> EndAir:
    """Work out the air at the `from` or `to` end of the lines in `wanted`; NaN for the others."""
    prefix = f"weather_{side}."
    air = _weather(end, convention, trace, prefix)
    used = wanted & end.earlier.present
    _report_gaps(end, air, meter, used, trace, prefix)

    unread = meter.light & np.isnan(air.vapour)
    humidity = convention.number(parts.ASSUMED_HUMIDITY)
    usual = humidity / 100 * saturation(air.temperature, air.pressure, convention)
    air = replace(air, vapour=np.where(unread, usual, air.vapour))
    result = np.where(used, refractivity_of(air, meter, convention), np.nan)

    def show(
        key: str, label: str, unit: str, text: tuple[str, str], values: Array, rows: Mask
    ) -> None:
        step = Step(f"Air at the “{side}” end", f"{key}_{side}", label, unit, *text, decimals=2)
        trace.record(step, values, used & rows)

    def of_humidity(name: str) -> Mask:
        return _from(end.humidity, end, lambda span: known(getattr(span.earlier, name)))

    p_logged, logged, e_logged = (
        _from(span, end, lambda span: known(span.fraction))
        for span in (end.pressure, None, end.humidity)
    )
    psychrometer = PSYCHROMETERS[convention.choice(HUMIDITY_FORMULA)]
    linear = ("linear in time between the two corrected readings", "Met log")
    corrected = ("reading + the sensor's correction", "Met reading")
    show("fraction", "Share of the later reading", "", linear, end.fraction, logged)
    for key, symbol, span in (("pressure", "p", end.pressure), ("vapour", "e", end.humidity)):
        if span:
            label = f"Share of the later reading of {symbol}"
            show(f"{key}_fraction", label, "", linear, span.fraction, span.earlier.present)
    for text, rows in ((corrected, ~p_logged), (linear, p_logged)):
        show("pressure", "Pressure p", "hPa", text, air.pressure / HECTOPASCAL, rows)
    for text, rows in ((corrected, ~logged), (linear, logged)):
        show("temperature", "Temperature t", "°C", text, air.temperature, rows)
    for text, rows in (
        ((psychrometer.formula, psychrometer.source), ~e_logged & of_humidity("wet")),
        (
            ("e = (h/100)·E(t), over water", psychrometer.source),
            ~e_logged & of_humidity("humidity"),
        ),
        (("as entered", "Met reading"), ~e_logged & of_humidity("vapour")),
        (linear, e_logged & ~unread),
        ((f"not read: {humidity:g} % assumed", "Convention"), unread),
    ):
        show("vapour", "Vapour pressure e", "hPa", text, air.vapour / HECTOPASCAL, rows)
    light = LIGHT_TEXTS[convention.choice(parts.LIGHT_FORMULA)]
    radio = RADIO_TEXTS[convention.choice(parts.RADIO_FORMULA)]
    if convention.choice(parts.LIGHT_FORMULA) not in CIDDOR_FORMULAS:
        standard = standard_refractivity(meter, convention)
        text = ("from the instrument's wavelength, N_G or D", light[1])
        show("standard", "Standard air N_G", "ppm", text, standard, meter.light)
    show("refractivity", "Group refractivity N", "ppm", light, result, meter.light)
    show("refractivity", "Refractivity N", "ppm", radio, result, meter.microwave)
    assumed = _from(end.humidity, end, lambda span: span.earlier.vapour_assumed)
    return EndAir(air, result, used & (unread | assumed))
