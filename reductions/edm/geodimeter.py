"""The reading of the Geodimeter NASM 2A (Deichl and Fischer, 5.22)."""

from reductions.edm.parts import SPEED_OF_LIGHT
from reductions.units import PPM

# One step of the light conductor and the fixed path, in metres, of the unit used at Heerbrugg.
STEP, CONSTANT = 0.8030, 1.1413


def unit_length(frequency: float, refractivity: float) -> float:
    """Return a quarter of the modulation's wavelength in metres, from Hz and the built-in N₀."""
    return float(SPEED_OF_LIGHT.default) / (4 * (1 + refractivity * PPM) * frequency)
