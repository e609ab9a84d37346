"""Units in which readings are typed, and their conversion at the edge of the core."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

HECTOPASCAL = 100.0
# Both reports convert with 1 mbar = 0.750062 mmHg, which this value rounds to.
MILLIMETRE_OF_MERCURY = 101325.0 / 760.0
ZERO_CELSIUS = 273.15
PPM = 1e-6
NANOSECOND = 1e-9
MILLIMETRE = 1e-3
MICROMETRE = 1e-6
GON = math.pi / 200
CENTESIMAL_SECOND = GON / 10_000
MILLIGON = GON / 1000
DEGREE = math.pi / 180
ARCSECOND = DEGREE / 3600


@dataclass(frozen=True)
class Unit:
    """A unit, with core value = (typed value − zero)·factor."""

    symbol: str
    factor: float
    zero: float = 0.0

    def to_core(self, value: float) -> float:
        return (value - self.zero) * self.factor

    def from_core(self, value: float) -> float:
        return value / self.factor + self.zero


# The keys are the suffixes of table columns and the values of unit fields.
Units = Mapping[str, Unit]

PRESSURE: Units = {
    "hpa": Unit("hPa", HECTOPASCAL),
    "mbar": Unit("mbar", HECTOPASCAL),
    "mmhg": Unit("mmHg", MILLIMETRE_OF_MERCURY),
    "inhg": Unit("inHg", 25.4 * MILLIMETRE_OF_MERCURY),
    "kpa": Unit("kPa", 1000.0),
    "pa": Unit("Pa", 1.0),
}
TEMPERATURE: Units = {
    "c": Unit("°C", 1.0),
    "f": Unit("°F", 5 / 9, zero=32.0),
    "k": Unit("K", 1.0, zero=ZERO_CELSIUS),
    "r": Unit("°Réaumur", 1.25),
}
LENGTH: Units = {
    "m": Unit("m", 1.0),
    "ft": Unit("ft", 0.3048),
    "usft": Unit("US ft", 1200 / 3937),
}

# The old measures give legal metres, which are some 13 ppm longer than international ones.
PARIS_LINE = 1 / 443.296
PRUSSIAN_FOOT = 139.13 * PARIS_LINE
OLD_LENGTH: Units = {
    "toise": Unit("toises", 864 * PARIS_LINE),
    "paris_foot": Unit("Paris feet", 144 * PARIS_LINE),
    "line": Unit("Paris lines", PARIS_LINE),
    "rod": Unit("Rhenish rods", 12 * PRUSSIAN_FOOT),
    "prussian_foot": Unit("Prussian feet", PRUSSIAN_FOOT),
    "klafter": Unit("Vienna klafters", 1.896484),
}


def from_log7(units: float) -> float:
    """Turn units in the seventh decimal of a logarithm into a relative change."""
    return math.expm1(units * 1e-7 * math.log(10))
