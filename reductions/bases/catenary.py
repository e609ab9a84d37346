"""A hanging wire: the correction K1 of a span for slope, sag and stretch.

Lengths in metres, forces in kilograms-force. `rise` is the span's height difference, `reading`
the difference of the scale readings, and `excess` that of the wire over its nominal length.
All three formulas are for two equal weights, not for one weight and a clamped end.
"""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases import parts
from reductions.conventions import Convention
from reductions.units import PPM


@dataclass(frozen=True)
class Wire:
    """`catenary` is tension over weight per metre, and `stiffness` modulus times area.

    `slope_term` is Tárczy-Hornoch's coefficient of h² per metre, where the wire has its own.
    """

    nominal: float
    tension: float
    catenary: float
    stiffness: float
    slope_term: float | None = None

    @property
    def sag_per_weight(self) -> float:
        """How much further the wire reaches per kilogram, as its sag lessens (§4.1.1)."""
        return self.nominal**3 / (12 * self.catenary**2 * self.tension)

    @property
    def stretch_per_weight(self) -> float:
        return self.nominal / self.stiffness


def catenary_from_sag(length: float, sag: float) -> float:
    """Solve d = l²/(8c)·(1 + l²/(48c²)) for c, from the mid-span sag of a level wire (§2.2)."""
    parabola = length**2 / (8 * sag)
    return parabola * (1 + length**2 / (48 * parabola**2))


def tarczy_hornoch(wire: Wire, rise: Array, reading: Array, excess: float) -> Array:
    """Eq. 3 and 6 of Sigl and Herzog; the factor σ of the term in h²σ is restored."""
    s, c, h2 = wire.nominal, wire.catenary, rise**2
    own = s / (24 * c**2) if wire.slope_term is None else wire.slope_term
    # Only the leading term is large enough to feel the wire's excess.
    of_slope = -h2 / (2 * (s + excess)) + own * h2 - h2**2 / (8 * s**3) - h2**3 / (16 * s**5)
    of_reading = -(s**2) * reading / (8 * c**2) - s * reading**2 / (8 * c**2)
    of_both = h2 * reading * (1 / (2 * s**2) + 3 * h2 / (8 * s**4) - reading / (2 * s**3))
    return of_slope + of_reading + of_both


def gigas(
    nominal: float, catenary: float, strain: float, rise: Array, reading: Array, excess: float
) -> Array:
    """Eq. 1 and 2. It keeps the catenary fixed on a slope, and so comes out 8.9·h² µm long."""
    s, h2 = nominal, rise**2
    of_slope = (
        -h2 * (1 / (2 * s) - s / (12 * catenary**2)) - h2**2 / (8 * s**3) + strain * h2 / (2 * s)
    )
    return of_slope + h2 * (reading + excess) / (2 * s**2) - s**2 * reading / (8 * catenary**2)


def _reach(wire: Wire, unstretched: Array, rise: Array) -> Array:
    """Return the horizontal reach of an elastic catenary whose end tensions average the weight.

    That condition makes T₂ − T₁ = V·w·L/P for the mean vertical force V, so no iteration is needed.
    """
    per_metre = wire.tension / wire.catenary
    half_weight = per_metre * unstretched / 2
    vertical = rise / (unstretched * (1 / wire.stiffness + 1 / wire.tension))
    lower_tension = wire.tension - vertical * half_weight / wire.tension
    horizontal = np.sqrt(lower_tension**2 - (vertical - half_weight) ** 2)
    hanging = np.arcsinh((vertical + half_weight) / horizontal) - np.arcsinh(
        (vertical - half_weight) / horizontal
    )
    return np.asarray(horizontal * (unstretched / wire.stiffness + hanging / per_metre))


def exact(wire: Wire, rise: Array, reading: Array, excess: float) -> Array:
    """The elastic catenary, for a wire cut so that it reaches its calibrated length when level."""
    level = wire.nominal + excess
    unstretched = np.array(level)
    for _ in range(5):
        unstretched = unstretched + level - _reach(wire, unstretched, np.array(0.0))
    paid_out = reading / (1 + wire.tension / wire.stiffness)
    return _reach(wire, unstretched + paid_out, rise) - level - reading


def span_correction(
    wire: Wire, rise: Array, reading: Array, excess: float, convention: Convention
) -> Array:
    match convention.choice(parts.SPAN_FORMULA):
        case "gigas":
            constants = (
                convention.number(parts.GIGAS_CATENARY),
                convention.number(parts.GIGAS_STRAIN) * PPM,
            )
            return gigas(wire.nominal, *constants, rise, reading, excess)
        case "tarczy-hornoch":
            return tarczy_hornoch(wire, rise, reading, excess)
        case _:
            return exact(wire, rise, reading, excess)
