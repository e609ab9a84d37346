"""What the reduction of EDM lines takes, one array entry a line."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, Mask, Names, first_known, known
from reductions.atmosphere.readings import Readings


@dataclass(frozen=True)
class Span:
    """Weather that is `earlier`, or lies `fraction` of the way from there to `later`."""

    earlier: Readings
    later: Readings
    fraction: Array


@dataclass(frozen=True)
class End:
    """One end of a line. Lengths in metres, heights above one common surface.

    `mark_height` is that of the mark under the instrument, which need not be the centre.
    The weather is `earlier`, or lies `fraction` of the way from there to `later`.
    Where `pressure` or `humidity` has readings, that quantity comes from those instead.
    """

    name: Names
    centre_height: Array
    mark_height: Array
    instrument_height: Array
    height_uncertainty: Array
    east: Array
    north: Array
    position_uncertainty: Array
    earlier: Readings
    later: Readings
    fraction: Array
    pressure: Span | None = None
    humidity: Span | None = None

    @property
    def ray_height(self) -> Array:
        mark = first_known(self.mark_height, self.centre_height)
        return mark + first_known(self.instrument_height, 0.0)


@dataclass(frozen=True)
class Meter:
    """The distance meter with its calibration, and the reflector's. Metres and ppm.

    `reference_refractivity` is the N₀ or C built into the display, `standard_refractivity` a
    stated N_G, and `maker_d` the maker's D for hPa. The maker's formula uses the measured
    humidity unless `maker_humidity` fixes it in %. One measurement has σ = a + b·D.
    `sin1` to `cos2` are the amplitudes of the cyclic correction.
    """

    light: Mask
    microwave: Mask
    wavelength: Array
    standard_refractivity: Array
    reference_refractivity: Array
    unit_length: Array
    modulation_frequency: Array
    maker_d: Array
    maker_humidity: Array
    sigma_a: Array
    sigma_b: Array
    zero_point: Array
    zero_point_uncertainty: Array
    scale: Array
    scale_uncertainty: Array
    sin1: Array
    cos1: Array
    sin2: Array
    cos2: Array
    cyclic_unit_length: Array
    cyclic_uncertainty: Array
    reflector_constant: Array
    reflector_uncertainty: Array


@dataclass(frozen=True)
class Lines:
    """Measured lines: a two-way transit time in seconds or a displayed distance in metres.

    Corrections and constants are added. `applied_ppm` and `applied_prism_constant` are what
    the instrument has already put into the displayed distance. Angles in radians.
    """

    transit_time: Array
    time_correction: Array
    displayed_distance: Array
    phase_remainder: Array
    frequency_correction: Array
    colour_correction: Array
    instrument_constant: Array
    reflector_constant: Array
    ppm_applied: Mask
    applied_ppm: Array
    prism_applied: Mask
    applied_prism_constant: Array
    given_refractivity: Array
    eccentricity: Array
    azimuth: Array
    latitude: Array
    at_sea_level: Mask
    meter: Meter
    a: End
    b: End
    # Shots of a total station, which a network reduces by their zenith angles.
    sighted: Mask | None = None
    # Where the weather is what the instrument took for its own ppm.
    weather_on_board: Mask | None = None

    @property
    def timed(self) -> Mask:
        return known(self.transit_time)

    @property
    def left_to_network(self) -> Mask:
        """Where the chord and the heights above the marks say all, whatever the stations lack."""
        heights = known(self.a.instrument_height + self.b.instrument_height)
        centric = ~(np.abs(self.eccentricity) > 0)
        return np.asarray(np.asarray(self.sighted, dtype=bool) & heights & centric)

    @property
    def rise(self) -> Array:
        return self.b.ray_height - self.a.ray_height

    @property
    def rough_length(self) -> Array:
        """The slope length to some 100 ppm, which does for the small terms."""
        return np.where(self.timed, self.transit_time * 1.49851e8, self.displayed_distance)
