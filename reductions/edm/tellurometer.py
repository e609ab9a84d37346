"""The Tellurometer's transit time, from its patterns, fine readings and crystal.

After Kneißl and Sigl, sections 2, 4.1 and 4.2. Phases are read on a circle of 100 divisions, and
one division of pattern A is 1 ns there and back. Times are in ns here, as the dial has them.
"""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reductions.arrays import Array
from reductions.edm.parts import SPEED_OF_LIGHT
from reductions.statistics import summarise
from reductions.steps import Place
from reductions.units import NANOSECOND

SOURCE = "Kneißl and Sigl"
CIRCLE = 100.0
# The time in which the difference of each pattern from A makes one turn.
TURNS = {"d": 1e3, "c": 1e4, "b": 1e5}
CRYSTAL_HZ = 1e7
METRES_PER_NS = float(SPEED_OF_LIGHT.default) * NANOSECOND / 2
# A difference that is 5 divisions off fits the next digit equally well.
LIKELY_MISFIT, POSSIBLE_MISFIT = 2.5, 4.0
# One digit of pattern B is 1.5 km, and one turn 15 km.
LIKELY_ROUGH_M, POSSIBLE_ROUGH_M = 1000.0, 6000.0
# The report met swings of 5 ns, and readings that wandered by another 4 ns.
LIKELY_SWING, POSSIBLE_SWING = 5.0, 10.0


def _short_way(divisions: Array | float) -> Array:
    return np.asarray((divisions + CIRCLE / 2) % CIRCLE - CIRCLE / 2)


def coarse_time(patterns: Mapping[str, float], rough_length: float, place: Place) -> float:
    """Resolve readings `a` to `d` digit by digit; NaN if they do not go together."""
    time = patterns["a"] % CIRCLE
    for name, turn in TURNS.items():
        difference, digit = (patterns["a"] - patterns[name]) % CIRCLE, turn / 10
        time = (time + digit * round((difference * turn / CIRCLE - time) / digit)) % turn
        misfit = abs(float(_short_way(difference - time * CIRCLE / turn)))
        text = f"A − {name.upper()} = {difference:g} is {misfit:.1f} divisions off the finer ones"
        if misfit > POSSIBLE_MISFIT:
            place.gap("patterns", name, f"the patterns contradict each other: {text}. Read again.")
            return math.nan
        if misfit > LIKELY_MISFIT:
            place.warn("patterns", name, f"{text}. At 5 the digit would be wrong.")
        formula = f"A − {name.upper()} = {difference:g}, one turn in {turn:g} ns"
        place.show(name, f"With pattern {name.upper()}", time, "ns", formula, f"{SOURCE}, 2", 1)
    time += TURNS["b"] * max(0, round((rough_length / METRES_PER_NS - time) / TURNS["b"]))
    off = abs(time * METRES_PER_NS - rough_length)
    text = f"the patterns give a length {off / 1000:.1f} km off the rough {rough_length:.0f} m"
    if off > POSSIBLE_ROUGH_M:
        place.gap("rough", "b", f"{text}, so the two contradict each other.")
        return math.nan
    if off > LIKELY_ROUGH_M:
        place.warn("rough", "b", f"{text}. Check it and pattern B.")
    formula = f"+ whole turns of 100 000 ns, nearest to {rough_length:.0f} m"
    place.show("time", "Coarse time", time, "ns", formula, f"{SOURCE}, 2", 1)
    return time


def agreed_time(times: Sequence[float], place: Place) -> float:
    """Return the mean of the coarse sets, or NaN unless they have the same leading digits."""
    if np.ptp(times) > POSSIBLE_SWING:
        listed = " and ".join(f"{time:.1f}" for time in times)
        place.gap("patterns", "", f"the sets contradict each other: they give {listed} ns.")
        return math.nan
    return float(np.mean(times))


def fine_times(readings: Array, coarse: float, place: Place) -> Array:
    """Unwrap fine readings of A, in the order of the carrier settings, into whole times."""
    departures = _short_way(readings - coarse)
    worst = int(np.argmax(np.abs(departures)))
    if abs(departures[worst]) > POSSIBLE_SWING:
        message = (
            f"the reading {readings[worst]:g} contradicts the {coarse % CIRCLE:.1f} of the "
            f"patterns. Ground swing explains no more than {POSSIBLE_SWING:g} divisions."
        )
        place.gap("fine", "", message)
        return np.full_like(readings, np.nan)
    times = coarse + departures
    found, swing, source = summarise(times), float(np.ptp(times)), f"{SOURCE}, 4.2"
    sides = np.sign(np.round(times - found.mean, 6))
    if swing > LIKELY_SWING:
        place.warn("swing", "", f"the ground swing of {swing:.1f} ns is unusually large.")
    if swing > 1 and np.count_nonzero(np.diff(sides[sides != 0])) < 2:
        message = "the curve crosses its mean only once, so that may be biased. Tune further."
        place.warn("crossings", "", message)
    error = found.error_of_mean
    place.show("mean", "Mean time Θ′", found.mean, "ns", f"{found.count} readings", source, 3)
    place.show("swing", "Ground swing", swing, "ns", "largest − smallest", source)
    place.show("error", "Error of the mean", error, "ns", "√(Σv²/(n·(n − 1)))", source, 3)
    place.show("length", "The same in length", error * METRES_PER_NS, "mm", "m·c₀/2", source, 1)
    return times


def crystal_correction(
    time: float, temperatures: Sequence[float], curve: Mapping[float, float], place: Place
) -> float:
    """Return the ns to add. `curve` has the crystal's excess over 10 MHz, in Hz, by temperature."""
    known_at = sorted(curve)
    if min(temperatures) < known_at[0] or max(temperatures) > known_at[-1]:
        message = f"it covers {known_at[0]:g} to {known_at[-1]:g}, and the crystal was outside."
        place.gap("crystal", "", message)
        return math.nan
    excess = float(np.mean(np.interp(temperatures, known_at, [curve[t] for t in known_at])))
    correction, source = -time * excess / CRYSTAL_HZ, f"{SOURCE}, eq. 1"
    place.show("excess", "Frequency over 10 MHz Δf", excess, "Hz", "linear in the curve", source)
    place.show("correction", "Correction of the time", correction, "ns", "−Θ′·Δf/f", source, 3)
    return correction
