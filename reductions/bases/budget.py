"""The error budget of a base."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.bases import parts, traverse
from reductions.bases.measured import Leg, Measured
from reductions.steps import Place

SOURCE = f"{parts.SIGL}, §§6, 7"


@dataclass(frozen=True)
class StatedErrors:
    """What the budget takes beside the measurements, in metres and radians.

    `misclosure` is that of the traverse's angles, and `systematic` a share of the length.
    """

    misclosure: float = 0.0
    triangle_angle: float = 0.0
    alignment: float = 0.0
    systematic: float = 0.0


def _levelling_difference(leg: Leg, measured: Measured) -> float:
    if leg.squared_rises:
        return leg.squared_rises[0] - leg.squared_rises[1]
    return sum(d for pegs, d in measured.levelling.items() if leg.pegs[0] <= pegs[0] < leg.pegs[1])


def uncertainty_of(
    legs: Sequence[Leg],
    measured: Measured,
    angles: Array | None,
    stated: StatedErrors,
    place: Place,
) -> float:
    """Show each source of error, and return the standard uncertainty of the base in metres."""
    lengths = np.array(measured.legs)
    usual = traverse.adjusted_angle_error(stated.misclosure, len(legs) + 1)
    angle_errors = np.array([usual if leg.angle_error is None else leg.angle_error for leg in legs])
    squares = sum(_levelling_difference(leg, measured) for leg in legs)
    triangles = [
        leg.triangle.error(length, stated.triangle_angle)
        for leg, length in zip(legs, measured.legs, strict=True)
        if leg.triangle
    ]
    lines = [
        ("measuring", measured.apparatus.capitalize(), measured.error, "error of the mean"),
        ("alignment", "Alignment", stated.alignment, "as entered"),
        (
            "levelling",
            "Levelling",
            abs(squares) / (4 * measured.span),
            "half the difference of Σh²/(2·span) between two levellings",
        ),
        (
            "straightening",
            "Straightening",
            0 if angles is None else traverse.straightening_error(lengths, angles, angle_errors),
            "√Σ(leg·sin θ·error of θ)²",
        ),
        (
            "triangle",
            "Auxiliary triangle",
            math.hypot(*triangles),
            "a·√((m_c/c)² + ⅔·(cot²α + cot α·cot γ + cot²γ)·m²)",
        ),
    ]
    shared = [
        (
            "standard",
            "Standard baseline",
            measured.standard,
            "its relative uncertainty, common to all wires",
        ),
        ("systematic", "Systematic", stated.systematic * lengths.sum(), "m′·L"),
    ]
    own, whole = (
        math.hypot(*(error for _, _, error, _ in some)) for some in (lines, lines + shared)
    )
    for key, label, error, formula in (
        *lines,
        ("own", "Of the measurement itself", own, "√Σ²"),
        *shared,
    ):
        if error:
            place.show(
                f"u_{key}",
                label,
                error,
                "mm",
                formula,
                SOURCE if key not in ("standard", "systematic") else "",
            )
    place.show("u_combined", "Standard uncertainty", whole, "mm", "√Σ², with what all runs share")
    if math.isnan(whole):
        place.gap("uncertainty", "", "nothing was measured twice, so there is no uncertainty.")
    return whole
