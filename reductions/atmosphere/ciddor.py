"""Refractivity of moist air after Ciddor 1996, and Ciddor and Hill 1999.

For 300 to 1700 nm, −40 to +100 °C and 60 to 120 kPa. Temperatures in °C, pressures in Pa,
vacuum wavelengths in metres, CO₂ in ppm. Results are refractivities, (n − 1)·10⁶.
"""

from reductions.arrays import Array
from reductions.units import PPM, ZERO_CELSIUS

K0, K1, K2, K3 = 238.0185, 5792105.0, 57.362, 167917.0
W0, W1, W2, W3 = 295.235, 2.6422, -0.032380, 0.004028


def _molar_density(t: Array | float, p: Array | float, x: Array | float) -> Array | float:
    """Return p/(Z·T) for the mole fraction x of water vapour (BIPM 1981/91)."""
    ratio = p / (t + ZERO_CELSIUS)
    virial = (
        1.58123e-6
        + (-2.9331e-8 + 1.1043e-10 * t) * t
        + (5.707e-6 - 2.051e-8 * t) * x
        + (1.9898e-4 - 2.376e-6 * t) * x**2
    )
    return ratio / (1 - ratio * virial + ratio**2 * (1.83e-11 - 0.765e-8 * x**2))


def _density_ratios(temperature: Array, pressure: Array, vapour: Array) -> tuple[Array, Array]:
    """Return the densities of dry air and vapour over those of their reference gases."""
    enhancement = 1.00062 + 3.14e-8 * pressure + 5.6e-7 * temperature**2
    fraction = enhancement * vapour / pressure
    density = _molar_density(temperature, pressure, fraction)
    return (
        density * (1 - fraction) / _molar_density(15.0, 101325.0, 0.0),
        density * fraction / _molar_density(20.0, 1333.0, 1.0),
    )


def _co2_factor(co2: float) -> float:
    return 1 + 0.534e-6 * (co2 - 450)


def _phase_of_references(wavelength: Array, co2: float) -> tuple[Array, Array]:
    s = (1e-6 / wavelength) ** 2
    air = (K1 / (K0 - s) + K3 / (K2 - s)) * _co2_factor(co2)
    return air * 1e-8, 1.022e-8 * (W0 + s * (W1 + s * (W2 + s * W3)))


def _group_of_references(wavelength: Array, co2: float) -> tuple[Array, Array]:
    s = (1e-6 / wavelength) ** 2
    air = (K1 * (K0 + s) / (K0 - s) ** 2 + K3 * (K2 + s) / (K2 - s) ** 2) * _co2_factor(co2)
    return air * 1e-8, 1.022e-8 * (W0 + s * (3 * W1 + s * (5 * W2 + s * 7 * W3)))


def phase(
    wavelength: Array, temperature: Array, pressure: Array, vapour: Array, co2: float
) -> Array:
    """The phase refractivity, which a fringe-counting interferometer needs."""
    air_ratio, water_ratio = _density_ratios(temperature, pressure, vapour)
    air, water = _phase_of_references(wavelength, co2)
    return (air_ratio * air + water_ratio * water) / PPM


def group_1996(
    wavelength: Array, temperature: Array, pressure: Array, vapour: Array, co2: float
) -> Array:
    """The group refractivity, with the reference gases mixed by density."""
    air_ratio, water_ratio = _density_ratios(temperature, pressure, vapour)
    air, water = _group_of_references(wavelength, co2)
    return (air_ratio * air + water_ratio * water) / PPM


def group_1999(
    wavelength: Array, temperature: Array, pressure: Array, vapour: Array, co2: float
) -> Array:
    """The group refractivity by the Lorentz-Lorenz relation.

    The dispersion term is added: eq. B2 of the paper prints the wrong sign.
    """
    ratios = _density_ratios(temperature, pressure, vapour)
    phases = _phase_of_references(wavelength, co2)
    groups = _group_of_references(wavelength, co2)
    air, water = (
        ratio * (g - r) * (1 + r) / ((1 + r) ** 2 + 2) ** 2
        for ratio, r, g in zip(ratios, phases, groups, strict=True)
    )
    excess = ratios[0] * phases[0] + ratios[1] * phases[1]
    n = 1 + excess
    return (excess + (n**2 + 2) ** 2 / n * (air + water)) / PPM
