"""Refractivity as a parabola in height, and its mean along a ray (Deichl and Fischer, 3.1)."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.edm.refraction import from_gradient

KILOMETRE = 1000.0


@dataclass(frozen=True)
class Profile:
    """N = A + B·h + C·h² in ppm, with h in km as in eq. 3.7. The methods take metres."""

    a: float
    b: float
    c: float

    @classmethod
    def fitted(cls, heights: Array, refractivities: Array) -> "Profile":
        """Fit without weights; this takes three different heights."""
        return cls(*np.polyfit(heights / KILOMETRE, refractivities, 2)[::-1].tolist())

    def at(self, height: float) -> float:
        return self.a + self.b * height / KILOMETRE + self.c * (height / KILOMETRE) ** 2

    def gradient(self, height: float) -> float:
        """Return dN/dh in ppm per metre."""
        return (self.b + 2 * self.c * height / KILOMETRE) / KILOMETRE

    def mean_along(self, height_a: float, height_b: float, length: float, radius: float) -> float:
        """Return N_m by eq. 3.12, for a horizontal `length` and with the profile's own k."""
        gradient = self.gradient((height_a + height_b) / 2)
        bulge = self.c * ((height_a - height_b) / KILOMETRE) ** 2 / 6
        sag = gradient * (1 - from_gradient(gradient, radius)) * length**2 / (12 * radius)
        return (self.at(height_a) + self.at(height_b)) / 2 - bulge - sag
