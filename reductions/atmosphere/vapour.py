"""Saturation pressure of water vapour, and the psychrometer formulas built on it.

Temperatures in °C, pressures in Pa. Every saturation function takes the total pressure too,
although only those of Buck and the WMO hold an enhancement factor that needs it.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, Mask
from reductions.units import HECTOPASCAL, MILLIMETRE_OF_MERCURY, ZERO_CELSIUS

Saturation = Callable[[Array, Array], Array]


def magnus_water(temperature: Array, pressure: Array) -> Array:
    """Magnus and Tetens, as Deichl and Fischer print it in eq. 3.3."""
    return 10 ** (7.5 * temperature / (237.3 + temperature) + 0.6609) * MILLIMETRE_OF_MERCURY


def magnus_ice(temperature: Array, pressure: Array) -> Array:
    return 10 ** (9.5 * temperature / (265.5 + temperature) + 0.6609) * MILLIMETRE_OF_MERCURY


def buck_water(temperature: Array, pressure: Array) -> Array:
    """Buck 1981, for −20 to +50 °C."""
    enhancement = 1.0007 + 3.46e-6 * pressure / HECTOPASCAL
    return enhancement * 611.21 * np.exp(17.502 * temperature / (240.97 + temperature))


def buck_ice(temperature: Array, pressure: Array) -> Array:
    enhancement = 1.0003 + 4.18e-6 * pressure / HECTOPASCAL
    return enhancement * 611.15 * np.exp(22.452 * temperature / (272.55 + temperature))


def _wmo_enhancement(pressure: Array) -> Array:
    return 1.0016 + 3.15e-6 * pressure / HECTOPASCAL - 0.074 * HECTOPASCAL / pressure


def wmo_water(temperature: Array, pressure: Array) -> Array:
    """WMO-No. 8, Annex 4.B, for −45 to +60 °C."""
    return _wmo_enhancement(pressure) * 611.2 * np.exp(17.62 * temperature / (243.12 + temperature))


def wmo_ice(temperature: Array, pressure: Array) -> Array:
    return _wmo_enhancement(pressure) * 611.2 * np.exp(22.46 * temperature / (272.62 + temperature))


def bipm_water(temperature: Array, pressure: Array) -> Array:
    """The BIPM 1981/91 form, which Ciddor 1996 uses."""
    t = temperature + ZERO_CELSIUS
    return np.exp(1.2378847e-5 * t**2 - 1.9121316e-2 * t + 33.93711047 - 6343.1645 / t)


def iapws_water(temperature: Array, pressure: Array) -> Array:
    """The IAPWS form of NIST's Engineering Metrology Toolbox, for 0 to 100 °C and beyond."""
    t = temperature + ZERO_CELSIUS
    omega = t - 0.238555575678 / (t - 650.175348448)
    a = omega**2 + 1167.05214528 * omega - 724213.167032
    b = -17.0738469401 * omega**2 + 12020.8247025 * omega - 3232555.03223
    c = 14.9151086135 * omega**2 - 4823.26573616 * omega + 405113.405421
    return 1e6 * (2 * c / (-b + np.sqrt(b**2 - 4 * a * c))) ** 4


def ciddor_ice(temperature: Array, pressure: Array) -> Array:
    """Ciddor's form over ice. 2663.5 is recalled; the 2633.5 in circulation misses 611 Pa."""
    return 10 ** (12.537 - 2663.5 / (temperature + ZERO_CELSIUS))


@dataclass(frozen=True)
class Psychrometer:
    """Saturation over water and ice, with the coefficients A (per K) of an aspirated bulb."""

    title: str
    formula: str
    source: str
    water: Saturation
    ice: Saturation
    wet_coefficient: float = 0.000662
    iced_coefficient: float = 0.000583
    coefficient_slope: float = 0.0

    def vapour_pressure(self, dry: Array, wet: Array, pressure: Array, iced: Mask) -> Array:
        """Return e = E(t′) − A·p·(t − t′)."""
        saturation = np.where(iced, self.ice(wet, pressure), self.water(wet, pressure))
        coefficient = np.where(
            iced, self.iced_coefficient, self.wet_coefficient * (1 + self.coefficient_slope * wet)
        )
        return saturation - coefficient * pressure * (dry - wet)


_EDM_PRACTICE = "e = E(t′) − A·p·(t − t′), A = 0.000662 (iced: 0.000583)"
PSYCHROMETERS = {
    "buck": Psychrometer("Buck 1981", _EDM_PRACTICE, "E after Buck 1981", buck_water, buck_ice),
    "iapws": Psychrometer(
        "IAPWS, as NIST", _EDM_PRACTICE, "E after IAPWS, ice after Ciddor", iapws_water, ciddor_ice
    ),
    "bipm": Psychrometer(
        "BIPM 1981/91", _EDM_PRACTICE, "E after BIPM, ice after Ciddor", bipm_water, ciddor_ice
    ),
    "wmo": Psychrometer(
        "WMO, Assmann psychrometer",
        "e = E(t′) − A·p·(t − t′), A = 0.000653·(1 + 0.000944·t′) (iced: 0.000575)",
        "WMO-No. 8, Annex 4.B",
        wmo_water,
        wmo_ice,
        wet_coefficient=6.53e-4,
        iced_coefficient=5.75e-4,
        coefficient_slope=0.000944,
    ),
    "sprung": Psychrometer(
        "Sprung, with Magnus",
        "e = E(t′) − C·(t − t′)·p/755, C = 0.5 (iced: 0.43), in mmHg",
        "Deichl and Fischer, eq. 3.2 and 3.3",
        magnus_water,
        magnus_ice,
        wet_coefficient=0.5 / 755,
        iced_coefficient=0.43 / 755,
    ),
}
