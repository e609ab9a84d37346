"""What the raw readings of a Tellurometer or a NASM 2A put in place of a typed reading."""

import math
from typing import Any

import numpy as np

from campaigns.edm.models import EdmObservation
from campaigns.evaluation import Evaluation, optional
from campaigns.models.grids import filled
from reductions.edm import geodimeter, geometry, tellurometer
from reductions.units import NANOSECOND


def _rough_length(line: EdmObservation, row: dict[str, Any]) -> float | None:
    ends = [(row[end]["east"], row[end]["north"]) for end in "ab"]
    if line.rough_distance_m is not None or None in (*ends[0], *ends[1]):
        return line.rough_distance_m
    heights = [row[end]["mark_height"] for end in "ab"]
    return geometry.rough_slope(ends[0], ends[1], 0 if None in heights else heights[1] - heights[0])


def _coarse_time(line: EdmObservation, rough: float | None, evaluation: Evaluation) -> float:
    whole, times = evaluation.at("patterns", "Tellurometer patterns"), []
    if rough is None:
        message = "the stations have no coordinates, so it is needed to count the turns of 15 km."
        evaluation.at("", "Rough distance").gap("missing", "rough_distance_m", message)
        return math.nan
    for number, patterns in filled(line.patterns, *"abcd"):
        place = evaluation.at(f"patterns.{number}", f"Set {number + 1}")
        missing = [name for name in "abcd" if name not in patterns]
        for name in missing:
            place.gap("missing", name, f"pattern {name.upper()} is missing.")
        times.append(math.nan if missing else tellurometer.coarse_time(patterns, rough, place))
    if not times:
        whole.gap("missing", "", "a set of A, B, C and D is needed.")
        return math.nan
    return tellurometer.agreed_time(times, whole)


def _crystal(line: EdmObservation, time: float, evaluation: Evaluation) -> float:
    place = evaluation.at("crystal_curve", "Crystal curve")
    read = [row["crystal"] for _, row in filled(line.patterns, "crystal")]
    curve = {row["crystal"]: row["excess_hz"] for row in line.crystal_curve if row}
    if read and curve:
        return tellurometer.crystal_correction(time, read, curve, place)
    if curve:
        place.gap("crystal", "", "the crystal's temperature is missing beside the patterns.")
    elif read and line.frequency_correction_ns is None:
        place.warn("crystal", "", "none is given, so the crystal's temperature is not used.")
    return math.nan


def take_patterns(line: EdmObservation, row: dict[str, Any], evaluation: Evaluation) -> None:
    """Put the transit time and its correction into the core's row."""
    time = _coarse_time(line, _rough_length(line, row), evaluation)
    if math.isnan(time):
        return
    place = evaluation.at("fine_readings", "Fine readings")
    if fine := sorted(filter(None, line.fine_readings), key=lambda reading: reading["setting"]):
        times = tellurometer.fine_times(np.array([r["a"] for r in fine], float), time, place)
        if math.isnan(time := float(times.mean())):
            return
        evaluation.values["ground_swing"] = [
            {"setting": reading["setting"], "departure_ns": departure}
            for reading, departure in zip(fine, (times - time).tolist(), strict=True)
        ]
    if len({reading["setting"] for reading in fine}) < 2:
        place.warn("swing", "", "without several carrier settings, ground swing stays in the time.")
    row["transit_time"] = time * NANOSECOND
    evaluation.values["transit_time_ns"] = time
    if (correction := optional(_crystal(line, time, evaluation))) is not None:
        row["time_correction"] = correction * NANOSECOND


def take_nasm_reading(line: EdmObservation, row: dict[str, Any], evaluation: Evaluation) -> None:
    """Put the displayed distance into the core's row."""
    place, reading = evaluation.at("nasm_reading", "NASM 2A reading"), line.nasm_reading[-1]
    refractivity, source = row["meter"]["reference_refractivity"], "Deichl and Fischer, 5.22"
    if refractivity is None or not row["meter"]["light"]:
        message = "it needs an instrument for light with a built-in refractivity, such as 303.6."
        place.gap("instrument", "", message)
        return
    unit = geodimeter.unit_length(reading["frequency_hz"], refractivity)
    step = reading.get("step_m", geodimeter.STEP)
    constant = reading.get("constant_m", geodimeter.CONSTANT)
    row["displayed_distance"] = reading["units"] * unit + reading["steps"] * step + constant
    formula = f"n₁·u + n₂·{step:g} + {constant:g}"
    place.show("unit", "Unit length u", unit, "m", "c₀/(4·n₀·f)", source, 7)
    place.show("reading", "Reading", row["displayed_distance"], "m", formula, source, 4)
