"""From the levels of a sounding to its profile, and to the mean refractivity of a line.

Heights and lengths in metres, refractivities in ppm.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass

import numpy as np

from reductions.arrays import Array, first_known
from reductions.atmosphere.checks import check_readings
from reductions.atmosphere.readings import Readings, air_from
from reductions.conventions import Convention
from reductions.edm.ends import refractivity_of
from reductions.edm.inputs import Meter
from reductions.edm.profile import Profile
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place, Step, Trace, Worksheet
from reductions.units import PPM

SOURCE = "Deichl and Fischer, eq. 3.7 and 3.12"
COEFFICIENTS = {"a_ppm": "ppm", "b_ppm_per_km": "ppm/km", "c_ppm_per_km2": "ppm/km²"}
LIKELY_RESIDUAL_PPM = 5.0
# How far a line may reach beyond the sounded heights: a parabola soon runs wild there.
LIKELY_BEYOND, POSSIBLE_BEYOND = 20.0, 100.0


@dataclass(frozen=True)
class Sounded:
    """A profile, the (height, N) to which it was fitted, and their scatter if there are over 3."""

    profile: Profile
    points: Sequence[tuple[float, float]]
    scatter: float | None


@np.errstate(all="ignore")
def refractivities(
    levels: Readings, given: Array, meter: Meter, convention: Convention, sheet: Worksheet
) -> Array:
    """Return N at each level: that `given`, or that of its readings, or NaN."""
    air, trace = air_from(levels, convention), Trace(len(given))
    check_readings(levels, air, convention, trace)
    for number, findings in enumerate(trace.findings):
        for f in findings:
            sheet.report(f.level, f.code, f"levels.{number}.{f.field}", f.message)
    return first_known(given, refractivity_of(air, meter, convention))


def fit_profile(levels: Mapping[int, tuple[float, float]], place: Place) -> Sounded | None:
    """Fit the parabola to the (height, N) of the levels, which are given by their rows."""
    used = {}
    for number, (height, n) in levels.items():
        label = f"N at {height:g} m"
        place.show(f"{number}.n", label, n * PPM, "ppm", "for the instrument's carrier")
        if math.isfinite(n):
            used[number] = (height, n)
        else:
            message = (
                f"level {number + 1} is left out. N takes pressure, dry bulb and humidity, and "
                "for light the instrument's wavelength."
            )
            place.warn("left_out", f"{number}.pressure", message)
    if len({height for height, _ in used.values()}) < 3:
        place.gap("missing", "", "a parabola takes N at three different heights.")
    if not place.sheet.complete:
        return None
    profile = Profile.fitted(*np.array(list(used.values()), float).T)
    residuals = {number: n - profile.at(height) for number, (height, n) in used.items()}
    for number, residual in residuals.items():
        if abs(residual) > LIKELY_RESIDUAL_PPM:
            message = f"level {number + 1} lies {residual:+.1f} ppm off the parabola."
            place.warn("residual", f"{number}.height_m", message)
    for (key, unit), value in zip(COEFFICIENTS.items(), astuple(profile), strict=True):
        step = Step("Profile", key, key[0].upper(), unit, "N = A + B·h + C·h²", SOURCE, 2)
        place.sheet.record(step, value)
    spare = len(used) - 3
    scatter = math.hypot(*residuals.values()) / math.sqrt(spare) if spare else None
    return Sounded(profile, list(used.values()), scatter)


def mean_refractivity(
    sounded: Sounded, heights: Sequence[float], slope: float, source: str, place: Place
) -> float:
    """Return the mean N along a ray of about the length `slope` between two heights."""
    reached, profile = [height for height, _ in sounded.points], sounded.profile
    beyond = max(min(reached) - min(heights), max(heights) - max(reached))
    if beyond > LIKELY_BEYOND:
        report = place.gap if beyond > POSSIBLE_BEYOND else place.warn
        report("beyond", "", f"the line reaches {beyond:.0f} m beyond the sounded heights.")
    length = math.sqrt(max(slope**2 - (heights[1] - heights[0]) ** 2, 0))
    mean = profile.mean_along(heights[0], heights[1], length, ROUGH_RADIUS)
    for side, height in zip(("from", "to"), heights, strict=True):
        label, formula = f"N at the “{side}” end", f"the profile at {height:.1f} m"
        place.show(side, label, profile.at(height) * PPM, "ppm", formula, source)
    formula = "(N_A + N_B)/2 − C·Δh²/6 − (B + C·(h_A + h_B))·(1 − k)·S²/(12·R)"
    place.show("mean", "Mean along the ray", mean * PPM, "ppm", formula, SOURCE)
    return mean
