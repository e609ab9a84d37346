"""From the ray to the distances between the two station centres."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array, Mask, first_known, known
from reductions.conventions import Convention
from reductions.edm import geometry, parts
from reductions.edm.inputs import Lines
from reductions.ellipsoid import ASSUMED_LATITUDE, Ellipsoid
from reductions.steps import Level, Step, Trace

SECTION = "From centre to centre"
HEERBRUGG, MUNICH = "Deichl and Fischer, 3.2", "Kneißl and Sigl, 5, eq. 3, restored"
SERIES_LIMIT = 0.005  # m, what Kneißl and Sigl allow each source of error
# How far the radius may be off, as a standard uncertainty in metres.
WITHOUT_AZIMUTH, WITHOUT_LATITUDE = 8_000.0, 20_000.0


@dataclass(frozen=True)
class Radius:
    value: Array
    uncertainty: Array


@dataclass(frozen=True)
class Distances:
    """In metres. Without heights there is no `arc`, and `slope` joins the two instruments."""

    arc: Array
    slope: Array
    chord: Array


def radius_of(
    azimuth: Array, latitude: Array, ellipsoid: Ellipsoid, trace: Trace, mapped: Mask | bool = False
) -> Radius:
    """Return the radius in the azimuth; √(MN) without one, and that at 45° without a latitude.

    `mapped` marks the latitudes that come from coordinates.
    """
    at = first_known(latitude, ASSUMED_LATITUDE)
    value = ellipsoid.radius(at, azimuth)
    for formula, source, rows in (
        ("", "The stations' coordinates", known(latitude) & mapped),
        ("", "The campaign's settings", known(latitude) & np.logical_not(mapped)),
        ("not known: 45° assumed", "", np.isnan(latitude)),
    ):
        step = Step("Earth", "latitude", "Latitude φ", "°", formula, source, 2)
        trace.record(step, np.degrees(at), rows)
    trace.record(Step("Earth", "azimuth", "Azimuth α", "°", decimals=2), np.degrees(azimuth))
    for formula, source, rows in (
        ("1/R = cos²α/M + sin²α/N", "Euler's theorem", known(azimuth)),
        ("R = √(M·N), as the azimuth is unknown", "Gaussian mean radius", np.isnan(azimuth)),
    ):
        trace.record(Step("Earth", "radius", "Radius R", "m", formula, source, 0), value, rows)
    uncertainty = np.where(known(azimuth), 0.0, WITHOUT_AZIMUTH)
    return Radius(value, np.where(known(latitude), uncertainty, WITHOUT_LATITUDE))


def _show(trace: Trace, key: str, label: str, formula: str, source: str, values: Array) -> None:
    trace.record(Step(SECTION, key, label, "m", formula, source), values)


def _arc(lines: Lines, chord: Array, radius: Array, convention: Convention, trace: Trace) -> Array:
    """Return the arc between the points at which the instruments stood (SREX)."""
    heights = (lines.a.ray_height, lines.b.ray_height)
    for side, end, what in (("from", lines.a, "instrument"), ("to", lines.b, "target")):
        for formula, rows in (
            (f"mark + {what} height", known(end.instrument_height)),
            (
                f"the mark's; no {what} height is given, so 0 is assumed",
                np.isnan(end.instrument_height),
            ),
        ):
            step = Step(SECTION, f"height_{side}", f"Height h at the “{side}” end", "m", formula)
            trace.record(step, end.ray_height, rows)
    low_chord = geometry.chord_at_zero_height(chord, *heights, radius)
    excess = geometry.arc_excess(low_chord, radius)
    if convention.choice(parts.GEOMETRY) == "closed":
        formula = "c − s, c = √((s² − Δh²)/((1 + h_A/R)·(1 + h_B/R)))"
        source = "Deichl and Fischer, eq. 3.13"
        _show(trace, "to_surface", "Slope and height", formula, source, low_chord - chord)
        _show(trace, "chord_to_arc", "Chord to arc", "c³/(24·R²)", HEERBRUGG, excess)
        return low_chord + excess
    k1, k2, k3 = geometry.series_terms(chord, *heights, radius)
    _show(trace, "inclination", "Inclination K₁", "−Δh²/(2·s)", MUNICH, k1)
    _show(trace, "to_surface", "Height K₂", "−(s + K₁)·h_m/R", MUNICH, k2)
    _show(trace, "chord_to_arc", "Chord to arc K₃", "(s + K₁ + K₂)³/(24·R²)", MUNICH, k3)
    arc = chord + k1 + k2 + k3
    miss = arc - low_chord - excess
    trace.report(
        Level.WARNING,
        "series",
        "",
        np.abs(miss) > SERIES_LIMIT,
        lambda row: (
            f"The line is too steep for this convention's series, which is {abs(miss[row]):.3f} m "
            "off the closed form. Use a convention with the closed form."
        ),
    )
    return arc


def to_centres(
    lines: Lines, ray: Array, refraction: Array, radius: Array, convention: Convention, trace: Trace
) -> Distances:
    """Reduce the ray to the surface, centre it there, and lift it to the centres' heights."""
    bend = geometry.ray_to_chord(ray, refraction, radius)
    if convention.choice(parts.RAY_MODEL) == "curved":
        _show(trace, "ray_to_chord", "Ray to chord s", "−k²·ray³/(24·R²)", HEERBRUGG, bend)
    chord = ray + bend
    measured_arc = _arc(lines, chord, radius, convention, trace)
    _show(trace, "measured_arc", "Arc between the instruments", "", "", measured_arc)
    _show(trace, "eccentricity", "Eccentricity", "added", "Protocol", lines.eccentricity)
    eccentricity = first_known(lines.eccentricity, 0.0)
    arc = measured_arc + eccentricity
    for label, rows in (
        ("Distance on the ellipsoid", ~lines.at_sea_level),
        ("Distance at sea level", lines.at_sea_level),
    ):
        trace.record(Step(SECTION, "arc", label, "m", "arc + eccentricity"), arc, rows)

    centres = [first_known(end.centre_height, end.mark_height) for end in (lines.a, lines.b)]
    slope = geometry.slope_from_arc(arc, centres[0], centres[1], radius)
    formula = "√(c′²·(1 + H_A/R)·(1 + H_B/R) + ΔH²), c′ = arc − arc³/(24·R²)"
    _show(trace, "slope", "Slope distance", formula, "Deichl and Fischer, eq. 3.13", slope)
    unreduced = np.where(np.isnan(lines.rise), chord + eccentricity, np.nan)
    formula = "s + eccentricity; without heights the reduction ends here"
    _show(trace, "slope", "Slope distance", formula, "", unreduced)
    return Distances(arc, first_known(slope, unreduced), chord)
