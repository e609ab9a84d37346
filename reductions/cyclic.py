"""The cyclic error of a phase-measuring distance meter, as it is both fitted and applied."""

import numpy as np

from reductions.arrays import Array

# The names of the amplitudes, in the order of `harmonics`.
TERMS = {"sin1": "sin φ", "cos1": "cos φ", "sin2": "sin 2φ", "cos2": "cos 2φ"}


def harmonics(distance: Array, unit_length: Array | float) -> Array:
    """Return the rows sin φ, cos φ, sin 2φ and cos 2φ, with φ = 2π·S/U."""
    phase = 2 * np.pi * distance / unit_length
    return np.array([wave(order * phase) for order in (1, 2) for wave in (np.sin, np.cos)])


def correction(amplitudes: Array, distance: Array, unit_length: float) -> Array:
    """Return what to add to each distance, in the unit of the four amplitudes."""
    return amplitudes @ harmonics(distance, unit_length)
