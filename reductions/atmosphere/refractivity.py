"""Closed formulas for the refractivity N = (n − 1)·10⁶ of moist air.

Temperatures in °C, pressures in Pa, vacuum wavelengths in metres. Those for light give the
group refractivity, which is what an EDM needs.
"""

from reductions.arrays import Array
from reductions.units import HECTOPASCAL, MILLIMETRE_OF_MERCURY, ZERO_CELSIUS

STANDARD_PRESSURE = 101325.0
# The makers' constant D, for hPa, is this times the group refractivity of standard air.
D_PER_STANDARD_REFRACTIVITY = ZERO_CELSIUS / 1013.25


def iag_standard(wavelength: Array) -> Array:
    """N_G of dry air at 0 °C, 1013.25 hPa and 375 ppm CO₂ (IAG 1999), visible and near IR."""
    micrometres = wavelength * 1e6
    return 287.6155 + 4.88660 / micrometres**2 + 0.06800 / micrometres**4


def iag_light(standard: Array, temperature: Array, pressure: Array, vapour: Array) -> Array:
    """IAG 1999. Within 0.25 ppm of Ciddor for 650 to 850 nm and −30 to +45 °C."""
    dry_term = D_PER_STANDARD_REFRACTIVITY * standard * pressure
    return (dry_term - 11.27 * vapour) / HECTOPASCAL / (temperature + ZERO_CELSIUS)


def barrell_sears_standard(wavelength: Array) -> Array:
    """N_G of dry air at 0 °C and 760 mmHg; Deichl and Fischer, eq. 3.4."""
    micrometres = wavelength * 1e6
    return 287.604 + 3 * 1.6288 / micrometres**2 + 5 * 0.0136 / micrometres**4


def barrell_sears_light(
    standard: Array, temperature: Array, pressure: Array, vapour: Array
) -> Array:
    """Deichl and Fischer, eq. 3.5."""
    at_zero = standard * pressure / STANDARD_PRESSURE - 0.055 * vapour / MILLIMETRE_OF_MERCURY
    return at_zero / (1 + 0.003661 * temperature)


def rueger_radio(temperature: Array, pressure: Array, vapour: Array) -> Array:
    """Rüeger 2002, with the "best average" coefficients."""
    t = temperature + ZERO_CELSIUS
    dry, wet = (pressure - vapour) / HECTOPASCAL, vapour / HECTOPASCAL
    return 77.6890 * dry / t + 71.2952 * wet / t + 375463 * wet / t**2


def essen_froome_radio(temperature: Array, pressure: Array, vapour: Array) -> Array:
    """Deichl and Fischer, eq. 3.1. Their 273.16 is not printed but recovered from the results."""
    t = temperature + 273.16
    dry, wet = (pressure - vapour) / MILLIMETRE_OF_MERCURY, vapour / MILLIMETRE_OF_MERCURY
    return 103.49 * dry / t + 86.26 * (1 + 5748 / t) * wet / t


def munich_radio(temperature: Array, pressure: Array, vapour: Array) -> Array:
    """Kneißl and Sigl, eq. 3 and 4, whose denominators are restored from damaged text."""
    t = temperature + 273
    return 103.46 * (pressure + 4744 * vapour / t) / MILLIMETRE_OF_MERCURY / t
