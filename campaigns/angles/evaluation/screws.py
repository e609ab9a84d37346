"""From a stored screw calibration to the screws' corrections, and to what approval publishes."""

import math
from functools import partial
from typing import Any

import numpy as np

from campaigns.angles.evaluation.common import Values
from campaigns.angles.instruments import screw_parameters
from campaigns.angles.models import ScrewCalibration
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument
from campaigns.models.grids import Rows
from campaigns.models.prefetch import Catalogue
from reductions.angles import screws
from reductions.angles.notation import JORDAN
from reductions.arrays import Array
from reductions.steps import Level, Place
from reductions.units import ARCSECOND, DEGREE, MICROMETRE

SOURCE = f"{JORDAN}, §6"
TABLE_STEPS = 20
# A screw does not err by this share of a step, or by these turns in an interval.
LIKELY_STEP, LIKELY_TURNS = 0.2, 0.05


def _series(rows: Rows, grid: str, cell: str, place: Place) -> Array:
    """A reading's place says where on the screw it belongs, so none may be passed over."""
    for number, row in enumerate(rows):
        if cell not in row:
            place.gap("missing", f"{grid}.{number}.{cell}", f"row {number + 1} is empty.")
    return np.array([row.get(cell, math.nan) for row in rows], dtype=float)


def _by_steps(readings: Array, place: Place) -> dict[str, Any]:
    mean, corrections = screws.step_corrections(readings)
    steps, largest = np.diff(readings), float(np.abs(corrections).max())
    if abs(steps[worst := int(np.abs(steps - mean).argmax())] / mean - 1) > LIKELY_STEP:
        message = f"step {worst + 1} is {steps[worst]:.2f}″, and the mean {mean:.2f}″. Read again."
        place.warn("step", f"steps.{worst + 1}.reading_arcsec", message)
    place.show("mean_step", "Mean step i₀", mean * ARCSECOND, "″", "", SOURCE, 3)
    place.show("largest", "Largest correction", largest * ARCSECOND, "″", "|Σ(i₀ − i)|", SOURCE)
    rows = zip(readings.tolist(), [None, *steps.tolist()], corrections.tolist(), strict=True)
    return {
        "mean_step_arcsec": mean,
        "largest_step_arcsec": largest,
        "steps": [
            {"reading_arcsec": r, "step_arcsec": s, "correction_arcsec": c} for r, s, c in rows
        ],
    }


def _by_harmonic(intervals: Array, place: Place, turn: float | None) -> dict[str, Any]:
    found = screws.harmonic(intervals)
    departures = np.abs(intervals - np.median(intervals))
    if departures[worst := int(departures.argmax())] > LIKELY_TURNS:
        message = f"start {worst + 1} is {departures[worst]:.3f} turns off the others. Read again."
        place.warn("interval", f"intervals.{worst}.interval_turns", message)
    for key, label, value, formula in (
        ("interval", "Mean interval s", found.interval, ""),
        ("x", "x", found.x, "(2/N)·Σ l·sin σ, with l = s − interval and σ = start + s/2"),
        ("y", "y", found.y, "(2/N)·Σ l·cos σ"),
        ("alpha", "α", found.alpha, "−x/(2·sin(s/2))"),
        ("beta", "β", found.beta, "y/(2·sin(s/2))"),
        ("amplitude", "Periodic error r", found.amplitude, "√(α² + β²); add r·sin(A + reading)"),
        ("error", "Error m of an interval", found.error, "√(Σv²/(N − 3))"),
    ):
        place.show(key, label, value, "turns", formula, SOURCE, 6)
    place.show("phase", "Phase A", found.phase, "°", "atan2(α, β)", SOURCE)
    formula = "m·√(2/N)/|2·sin(s/2)|"
    place.show("amplitude_error", "Error of r", found.amplitude_error, "turns", formula, decimals=6)
    readings = np.arange(TABLE_STEPS + 1) / TABLE_STEPS
    return {
        "amplitude_turns": found.amplitude,
        "amplitude_error_turns": found.amplitude_error,
        "phase_deg": found.phase / DEGREE,
        "interval_error_turns": found.error,
        "table": [
            {
                "reading_turns": reading,
                "correction_turns": correction,
                "reading_arcsec": turn and reading * turn,
                "correction_arcsec": turn and correction * turn,
            }
            for reading, correction in zip(
                readings.tolist(), found.correction(readings).tolist(), strict=True
            )
        ],
    }


def _value_of_a_turn(row: Values, nominal: float | None, place: Place) -> dict[str, Any]:
    values: dict[str, Any] = {}
    if row.keys().isdisjoint(("known_arcsec", "known_um")) == ("known_turns" in row):
        place.gap("missing", "known_turns", "give both the known interval and its turns.")
        return values
    for name, unit, size in (("arcsec", "″", ARCSECOND), ("um", "µm", MICROMETRE)):
        if known := row.get(f"known_{name}"):
            values[f"turn_{name}"] = turn = known / row["known_turns"]
            formula = "known interval/turns"
            place.show(f"turn_{name}", "Value of a turn", turn * size, unit, formula, SOURCE, 3)
    if nominal and "turn_arcsec" in values:
        values["run_factor"] = run = values["turn_arcsec"] / nominal
        formula = "value of a turn/engraved value; multiply a drum reading by it"
        place.show("run", "Run factor", run, "", formula, decimals=5)
    return values


def _screw(row: Values, turn: float | None, place: Place) -> dict[str, Any]:
    values = _value_of_a_turn(row, turn, place)
    readings = _series(row.get("steps", []), "steps", "reading_arcsec", place)
    intervals = _series(row.get("intervals", []), "intervals", "interval_turns", place)
    for grid, series, method in (
        ("steps", readings, _by_steps),
        ("intervals", intervals, partial(_by_harmonic, turn=turn)),
    ):
        try:
            values |= method(series, place) if len(series) and np.isfinite(series).all() else {}
        except ValueError as error:
            place.gap("screw", grid, str(error))
    for name, parameter in screw_parameters(row["microscope"]).items():
        try:
            parameter.clean(values.get(name, parameter.limits[0]))
        except ValueError:
            message = f"no screw has {values[name]:.4g} as its {name.replace('_', ' ')}."
            place.gap("impossible", "", f"{message} Check the readings and their units.")
    return values | {"microscope": row["microscope"]}


def _kept(
    stored: ScrewCalibration, theodolite: Instrument, catalogue: Catalogue, evaluation: Evaluation
) -> dict[str, Any]:
    """Return the values of the calibration before, as the new one takes its place entirely."""
    evaluation.watch(theodolite.calibrations_key)
    every = catalogue.calibrations(theodolite, "theodolite")
    earlier = [c for c in every if stored.date and c.valid_from < stored.date]
    if not (earlier := [c for c in earlier if c.result_id != stored.pk]):
        return {}
    evaluation.depends_on(before := earlier[-1])
    if before.valid_until:
        message = (
            f"The other values of the {before} are taken over, but not its end on "
            f"{before.valid_until}. Measure them again by then."
        )
        evaluation.warn("calibration", "instrument", message)
    return before.values_of("theodolite")


@one_by_one
def evaluate(stored: ScrewCalibration, catalogue: Catalogue) -> Evaluation:
    evaluation, theodolite = Evaluation(), catalogue.get(Instrument, stored.instrument_id)
    evaluation.depends_on(theodolite, theodolite.full_title)
    evaluation.require(stored, "date")
    if stored.date:
        evaluation.check_clock(stored)
    found = [
        _screw(row, stored.turn_arcsec, evaluation.at(f"screws.{n}", f"Screw {row['microscope']}"))
        for n, row in enumerate(stored.screws)
        if row.keys() - {"microscope"}
    ]
    published = _kept(stored, theodolite, catalogue, evaluation)
    own: dict[str, float] = {}
    for screw in found:
        names = {name: p.name for name, p in screw_parameters(screw["microscope"]).items()}
        own |= {new: screw[name] for name, new in names.items() if name in screw}
    if evaluation.complete and not own:
        message = "No screw has readings by either method, or a run, yet."
        evaluation.report(Level.GAP, "empty", "screws", message)
    worst = max(found, key=lambda screw: screw.get("amplitude_turns", -1), default={})
    by_steps = [screw["largest_step_arcsec"] for screw in found if "steps" in screw]
    entry = {"instrument": str(theodolite.pk), "values": published | own}
    evaluation.values = {
        "screws": found,
        "amplitude_turns": worst.get("amplitude_turns"),
        "amplitude_error_turns": worst.get("amplitude_error_turns"),
        "largest_step_arcsec": max(by_steps, default=None),
        "published_calibrations": [entry] if evaluation.complete else [],
    }
    return evaluation
