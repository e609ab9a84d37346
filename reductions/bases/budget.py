"""The error budget of a base."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases import parts, traverse
from reductions.bases.measured import Leg, Measured
from reductions.steps import Place
from reductions.units import CENTESIMAL_SECOND, GON, MILLIMETRE, PPM

SOURCE = f"{parts.SIGL}, §§6, 7"
# What an error that is not stated might well be. Bars have "often 5 to 10 ppm" (Jordan, §23).
LIKELY_ANGLE_ERROR, LIKELY_SYSTEMATIC = 10 * CENTESIMAL_SECOND, 5 * PPM
NOT_STATED = "not stated, and left out"


@dataclass(frozen=True)
class StatedErrors:
    """What the budget takes beside the measurements, in metres and radians.

    `misclosure` is that of the traverse's angles, and `systematic` a share of the length.
    None stands for what is not stated.
    """

    misclosure: float | None = None
    triangle_angle: float | None = None
    alignment: float | None = None
    systematic: float | None = None


@dataclass(frozen=True)
class Entry:
    """A line of the budget. If its `error` leaves something out, `unstated` is how large that
    might well be, `field` where to state it, and `cure` what to enter there.
    """

    key: str
    label: str
    error: float
    formula: str
    unstated: float = 0.0
    field: str = ""
    cure: str = ""

    def show(self, place: Place, source: str = "") -> None:
        if self.error or self.unstated or self.formula == NOT_STATED:
            formula = self.formula if self.error else NOT_STATED
            place.show(f"u_{self.key}", self.label, self.error, "mm", formula, source)

    def check(self, whole: float, place: Place) -> None:
        if self.unstated > whole:
            message = (
                f"{self.label.lower()}: an error is not stated, and may well be "
                f"{self.unstated / MILLIMETRE:.2f} mm, more than the whole uncertainty. "
                f"Enter {self.cure}."
            )
            place.warn("unstated", self.field, message)


def _levelling_difference(leg: Leg, measured: Measured) -> float:
    if leg.squared_rises:
        return leg.squared_rises[0] - leg.squared_rises[1]
    return sum(d for pegs, d in measured.levelling.items() if leg.pegs[0] <= pegs[0] < leg.pegs[1])


def _levelling(legs: Sequence[Leg], measured: Measured) -> Entry:
    squares = sum(_levelling_difference(leg, measured) for leg in legs)
    formula = "half the difference of Σh²/(2·span) between two levellings"
    if math.isfinite(measured.span) and not (
        measured.levelling or any(leg.squared_rises for leg in legs)
    ):
        formula = NOT_STATED
    return Entry("levelling", "Levelling", abs(squares) / (4 * measured.span), formula)


def _straightening(
    legs: Sequence[Leg], lengths: Array, angles: Array | None, misclosure: float | None
) -> Entry:
    if angles is None:
        return Entry("straightening", "Straightening", 0.0, NOT_STATED)
    usual = traverse.adjusted_angle_error(misclosure or 0, len(legs) + 1)
    errors = np.array([max(usual, leg.angle_error or 0) for leg in legs])
    lacking = np.array([misclosure is None and leg.angle_error is None for leg in legs])
    return Entry(
        "straightening",
        "Straightening",
        traverse.straightening_error(lengths, angles, errors),
        "√Σ(leg·sin θ·error of θ)²",
        traverse.straightening_error(lengths, angles, lacking * LIKELY_ANGLE_ERROR),
        "misclosure_cc",
        "the misclosure of the traverse, or each leg's error",
    )


def _triangles(
    legs: Sequence[Leg], lengths: Array, angle_error: float | None, place: Place
) -> Entry:
    own = [(leg, leg.triangle, a) for leg, a in zip(legs, lengths, strict=True) if leg.triangle]
    formula = "a·√((m_c/c)² + ⅔·(cot²α + cot α·cot γ + cot²γ)·m²)"
    for leg, triangle, _ in own:
        if angle_error and not triangle.shapes:
            alpha, gamma = (angle / GON for angle in triangle.assumed_shape)
            assumed = f"α = {alpha:.0f} gon and γ = {gamma:.0f} gon are assumed"
            formula += f"; in leg {leg.name}, {assumed}"
            message = (
                f"the ratio of leg {leg.name} does not give its triangle's shape, so {assumed}. "
                "A flatter one has a larger error. Enter α and γ beside the ratio."
            )
            place.warn("triangle", "legs", message)
    stated, likely = (
        math.hypot(*(triangle.error(length, error) for _, triangle, length in own))
        for error in (angle_error or 0, LIKELY_ANGLE_ERROR)
    )
    return Entry(
        "triangle",
        "Auxiliary triangle",
        stated,
        formula + ("; m is not stated" if angle_error is None else ""),
        likely if angle_error is None else 0.0,
        "triangle_angle_error_cc",
        "the error of a triangle's angle",
    )


def _systematic(measured: Measured, share: float | None) -> Entry:
    """Wires bring the errors of their calibrations with them, but bars do not."""
    length, lacking = sum(measured.legs), share is None and measured.apparatus == "bars"
    return Entry(
        "systematic",
        "Systematic",
        (share or 0) * length,
        NOT_STATED if share is None else "m′·L",
        LIKELY_SYSTEMATIC * length if lacking else 0.0,
        "systematic_ppm",
        "that of the bars' lengths as the systematic error",
    )


def uncertainty_of(
    legs: Sequence[Leg],
    measured: Measured,
    angles: Array | None,
    stated: StatedErrors,
    place: Place,
) -> float:
    """Show each source of error, and return the standard uncertainty of the base in metres."""
    lengths = np.array(measured.legs)
    aligned = NOT_STATED if stated.alignment is None else "as entered"
    own = [
        Entry("measuring", measured.apparatus.capitalize(), measured.error, measured.formula),
        Entry("plumbing", "Plumbing", measured.plumbing, "the scatter of its repeats"),
        Entry("alignment", "Alignment", stated.alignment or 0, aligned),
        _levelling(legs, measured),
        _straightening(legs, lengths, angles, stated.misclosure),
        _triangles(legs, lengths, stated.triangle_angle, place),
    ]
    of_standard = "its relative uncertainty, common to all wires"
    of_laboratories = "the certificates of one laboratory err together"
    shared = [
        Entry("standard", "Standard baseline", measured.standard, of_standard),
        Entry("laboratories", "Laboratories", measured.laboratories, of_laboratories),
        _systematic(measured, stated.systematic),
    ]
    itself, whole = (math.hypot(*(entry.error for entry in some)) for some in (own, own + shared))
    for entry in (*own, Entry("own", "Of the measurement itself", itself, "√Σ²")):
        # The report has no line for the plumbing, and takes only the scatter of the wires.
        entry.show(place, "" if entry.key in ("measuring", "plumbing") else SOURCE)
    for entry in shared:
        entry.show(place)
    place.show("u_combined", "Standard uncertainty", whole, "mm", "√Σ², with what all runs share")
    for entry in own + shared:
        entry.check(whole, place)
    if math.isnan(whole):
        place.gap("uncertainty", "", "nothing was measured twice, so there is no uncertainty.")
    return whole
