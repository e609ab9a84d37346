"""From met readings to the state of the air: sensor corrections, humidity, interpolation."""

from dataclasses import dataclass, fields

import numpy as np

from reductions.arrays import Array, Mask, Names, first_known, known
from reductions.atmosphere.vapour import PSYCHROMETERS
from reductions.conventions import Convention, Part

HUMIDITY_FORMULA = Part(
    "humidity_formula",
    "Water vapour",
    choices={name: psychrometer.title for name, psychrometer in PSYCHROMETERS.items()},
    default="buck",
    shipped={"ciddor-1999": "iapws", "heerbrugg": "sprung", "munich-1958": "sprung"},
)
ICED_BELOW = Part(
    "iced_bulb_below_c",
    "A wet bulb counts as iced below",
    "°C",
    (-40, 0),
    default=0.0,
    shipped={"heerbrugg": -5.0, "munich-1958": -5.0},
)
PARTS = (HUMIDITY_FORMULA, ICED_BELOW)


@dataclass(frozen=True)
class Readings:
    """Met readings as read, with their sensors' corrections and standard uncertainties.

    Pressures in Pa, temperatures in °C, relative humidity in %. `psychrometer_dry` is the dry
    bulb of a separate psychrometer; `height` is that of the place, for the pressure check.
    """

    place: Names
    pressure_unit: Names
    temperature_unit: Names
    vapour_unit: Names
    height: Array
    pressure: Array
    dry: Array
    wet: Array
    psychrometer_dry: Array
    humidity: Array
    vapour: Array
    vapour_assumed: Mask
    pressure_correction: Array
    dry_correction: Array
    wet_correction: Array
    humidity_correction: Array
    pressure_uncertainty: Array
    dry_uncertainty: Array
    wet_uncertainty: Array
    humidity_uncertainty: Array

    @property
    def present(self) -> Mask:
        """Tell where anything at all was read."""
        values = (self.pressure, self.dry, self.wet, self.humidity, self.vapour)
        return np.asarray(np.any([known(value) for value in values], axis=0))

    def corrected(self, quantity: str) -> Array:
        """Return the pressure, dry, wet or humidity reading with its sensor's correction."""
        reading: Array = getattr(self, quantity)
        return reading + first_known(getattr(self, f"{quantity}_correction"), 0.0)

    @property
    def bulb_dry(self) -> Array:
        """The dry temperature that belongs with the wet bulb."""
        return first_known(self.psychrometer_dry, self.corrected("dry"))


@dataclass(frozen=True)
class Air:
    """Pressure and vapour pressure in Pa, temperature in °C, and what the sensors leave open."""

    pressure: Array
    temperature: Array
    vapour: Array
    pressure_uncertainty: Array
    temperature_uncertainty: Array
    vapour_uncertainty: Array


def saturation(temperature: Array, pressure: Array, convention: Convention) -> Array:
    """Return the saturation pressure over water, to which hygrometers refer even in frost."""
    return PSYCHROMETERS[convention.choice(HUMIDITY_FORMULA)].water(temperature, pressure)


def air_from(readings: Readings, convention: Convention) -> Air:
    """Correct readings by their calibrations, and turn any measure of humidity into e."""
    psychrometer = PSYCHROMETERS[convention.choice(HUMIDITY_FORMULA)]
    pressure, temperature = readings.corrected("pressure"), readings.corrected("dry")
    dry = readings.bulb_dry
    # A wet bulb cannot be warmer than the air: the air is then taken as saturated.
    wet = np.minimum(readings.corrected("wet"), dry)
    iced = wet < convention.number(ICED_BELOW)
    from_bulbs = psychrometer.vapour_pressure(dry, wet, pressure, iced)
    off_by_one_sigma = psychrometer.vapour_pressure(
        dry, wet + readings.wet_uncertainty, pressure, iced
    )
    per_percent = saturation(temperature, pressure, convention) / 100
    from_hygrometer = np.clip(readings.corrected("humidity"), 0, 100) * per_percent
    return Air(
        pressure,
        temperature,
        first_known(readings.vapour, from_bulbs, from_hygrometer),
        first_known(readings.pressure_uncertainty, 0.0),
        first_known(readings.dry_uncertainty, 0.0),
        first_known(
            off_by_one_sigma - from_bulbs, readings.humidity_uncertainty * per_percent, 0.0
        ),
    )


def interpolate(earlier: Air, later: Air, fraction: Array) -> Air:
    """Go linearly from `earlier` towards `later`; where `fraction` is NaN, stay at `earlier`."""
    pairs = ((getattr(earlier, f.name), getattr(later, f.name)) for f in fields(Air))
    return Air(*(np.where(known(fraction), a + fraction * (b - a), a) for a, b in pairs))
