"""From what the instrument showed to the length of the ray."""

import numpy as np

from reductions import cyclic
from reductions.arrays import Array, Mask, first_known, known
from reductions.conventions import Convention
from reductions.edm import parts
from reductions.edm.inputs import Lines, Meter
from reductions.steps import Level, Step, Trace
from reductions.units import NANOSECOND, PPM

SECTION = "Length of the ray"
PROTOCOL = "Protocol"


def refractivity_of_unit_length(unit_length: Array, frequency: Array) -> Array:
    """Return N₀ from n₀ = c₀/(2·U·f), with the unit length in metres and the frequency in Hz."""
    return (float(parts.SPEED_OF_LIGHT.default) / (2 * unit_length * frequency) - 1) / PPM


def reference_refractivity(meter: Meter) -> Array:
    """Return the N₀ of the display: the maker's, or else that of its unit length."""
    derived = refractivity_of_unit_length(meter.unit_length, meter.modulation_frequency)
    return first_known(meter.reference_refractivity, derived)


def ppm_is_final(lines: Lines) -> Mask:
    """Tell where the instrument's own ppm cannot be taken out again, and so has to stand."""
    return lines.ppm_applied & np.isnan(lines.applied_ppm + reference_refractivity(lines.meter))


def _term(trace: Trace, key: str, label: str, formula: str, source: str, amount: Array) -> Array:
    """Show an amount in metres where there is one, and return it with zeros elsewhere."""
    trace.record(Step(SECTION, key, label, "m", formula, source), amount)
    return first_known(amount, 0.0)


def _from_transit_time(lines: Lines, mean: Array, convention: Convention, trace: Trace) -> Array:
    speed = convention.number(parts.SPEED_OF_LIGHT)
    time = lines.transit_time + first_known(lines.time_correction, 0.0)
    for key, label, formula, seconds in (
        ("transit_time", "Transit time as read", "there and back", lines.transit_time),
        ("time_correction", "Frequency correction", "−τ·Δf/f, as entered", lines.time_correction),
    ):
        trace.record(Step(SECTION, key, label, "ns", formula, PROTOCOL, 3), seconds / NANOSECOND)
    length = speed * time / (2 * (1 + mean * PPM))
    formula = f"c₀·τ/(2·(1 + N_m·10⁻⁶)), c₀ = {speed:.10g} m/s"
    _term(trace, "timed_length", "Length from the time", formula, "Convention", length)
    return length


def _from_display(lines: Lines, mean: Array, convention: Convention, trace: Trace) -> Array:
    shown = lines.displayed_distance
    _term(trace, "displayed_distance", "Distance as displayed", "", PROTOCOL, shown)
    for key, label, amount in (
        ("phase_remainder", "Phase remainder", lines.phase_remainder),
        ("frequency_correction", "Frequency correction", lines.frequency_correction),
        ("prism_removed", "On-board prism constant taken out", -lines.applied_prism_constant),
    ):
        shown = shown + _term(trace, key, label, "as entered", PROTOCOL, amount)
    undone = np.where(known(mean), shown / (1 + lines.applied_ppm * PPM) - shown, np.nan)
    formula = "D/(1 + K₀·10⁻⁶) − D"
    shown = shown + _term(trace, "ppm_removed", "On-board ppm taken out", formula, PROTOCOL, undone)

    reference = reference_refractivity(lines.meter)
    step = Step(SECTION, "reference", "Built-in refractivity N₀", "ppm", "", "Instrument", 2)
    trace.record(step, reference, known(shown + mean))
    if convention.choice(parts.VELOCITY_FORM) == "linear":
        text = ("D·(N₀ − N_m)·10⁻⁶", "Deichl and Fischer, 3.2; linear form recovered")
        velocity = shown * (reference - mean) * PPM
    else:
        text = ("D·(n₀/n_m − 1)", "Ratio of the refractive indices")
        velocity = shown * (reference - mean) * PPM / (1 + mean * PPM)
    corrected = shown + _term(trace, "velocity", "First velocity correction", *text, velocity)
    kept = lines.ppm_applied & np.isnan(mean)
    step = Step(
        SECTION, "velocity", "First velocity correction", "m", "none: applied on board", PROTOCOL
    )
    trace.record(step, np.zeros_like(shown), kept & known(shown))
    return np.where(known(velocity) | kept, corrected, np.nan)


def _constants(lines: Lines, trace: Trace) -> Array:
    """Add each constant once: a typed one before the calibration's, and none that is on board."""
    meter = lines.meter
    # A constant of unknown size is on board and cannot be exchanged for another.
    open_to_change = ~lines.prism_applied | known(lines.applied_prism_constant)
    total = np.zeros(trace.size)
    for key, label, sources in (
        (
            "instrument_constant",
            "Instrument constant",
            {PROTOCOL: lines.instrument_constant, "Calibration": meter.zero_point},
        ),
        (
            "reflector_constant",
            "Reflector constant",
            {
                PROTOCOL: np.where(open_to_change, lines.reflector_constant, np.nan),
                "Calibration": np.where(open_to_change, meter.reflector_constant, np.nan),
                "As set on board": lines.applied_prism_constant,
            },
        ),
    ):
        wanted = np.ones(trace.size, dtype=bool)
        for source, amount in sources.items():
            total += _term(trace, key, label, "added", source, np.where(wanted, amount, np.nan))
            wanted &= np.isnan(amount)
    return total


def _cyclic(lines: Lines, length: Array, trace: Trace) -> Array:
    """Return the cyclic correction at the phase that the instrument saw, before any correction."""
    meter = lines.meter
    amplitudes = np.nan_to_num([getattr(meter, name) for name in cyclic.TERMS])
    calibrated = np.asarray(amplitudes.any(axis=0))
    message = "The instrument's calibration has cyclic terms, but not their unit length. Add it."
    lacking = calibrated & np.isnan(meter.cyclic_unit_length)
    trace.report(Level.GAP, "calibration", "instrument", lacking, message)
    shown = lines.displayed_distance + first_known(lines.phase_remainder, 0.0)
    shown = shown - first_known(lines.applied_prism_constant, 0.0)
    bare = first_known(shown / (1 + first_known(lines.applied_ppm, 0.0) * PPM), length)
    amount = np.sum(amplitudes * cyclic.harmonics(bare, meter.cyclic_unit_length), axis=0)
    formula = "c₁·sin φ + c₂·cos φ + c₃·sin 2φ + c₄·cos 2φ, φ = 2π·D/U"
    amount = np.where(calibrated, amount, np.nan)
    return _term(trace, "cyclic", "Cyclic correction", formula, "Calibration", amount)


def ray_length(lines: Lines, mean: Array, convention: Convention, trace: Trace) -> Array:
    """Return the length in metres of the ray, whose mean refractivity is `mean` (SSEX)."""
    length = first_known(
        _from_transit_time(lines, mean, convention, trace),
        _from_display(lines, mean, convention, trace),
    )
    colour, scale = length * lines.colour_correction * PPM, length * lines.meter.scale * PPM
    length = (
        length
        + _term(trace, "colour", "Colour correction", "D·ppm·10⁻⁶", PROTOCOL, colour)
        + _term(trace, "scale", "Scale correction", "D·ppm·10⁻⁶", "Calibration", scale)
        + _cyclic(lines, length, trace)
        + _constants(lines, trace)
    )
    _term(trace, "ray_length", "Length of the ray", "sum of the above", "", length)
    return length
