"""The error budget of a base."""

import math
from collections.abc import Sequence

import numpy as np

from campaigns.bases.evaluation.measured import Leg, Measured
from campaigns.bases.models import Base
from reductions.arrays import Array
from reductions.bases import parts, traverse
from reductions.steps import Place
from reductions.units import CENTESIMAL_SECOND, MILLIMETRE, PPM

SOURCE = f"{parts.SIGL}, §§6, 7"


def uncertainty_of(
    base: Base, legs: Sequence[Leg], measured: Measured, angles: Array | None, place: Place
) -> float:
    lengths = np.array(measured.legs)
    usual = traverse.adjusted_angle_error(base.misclosure_cc or 0, len(legs) + 1)
    angle_errors = (
        np.array([leg.row.get("angle_error_cc", usual) for leg in legs]) * CENTESIMAL_SECOND
    )
    squares = sum(
        typed[0] - typed[1]
        if len(typed := leg.row.get("sum_h2_m2", ())) > 1
        else sum(
            d for pegs, d in measured.levelling.items() if leg.pegs[0] <= pegs[0] < leg.pegs[1]
        )
        for leg in legs
    )
    of_triangle = (base.triangle_angle_error_cc or 0) * CENTESIMAL_SECOND
    triangles = [
        leg.triangle.error(length, of_triangle)
        for leg, length in zip(legs, measured.legs, strict=True)
        if leg.triangle
    ]
    lines = [
        ("measuring", base.apparatus.capitalize(), measured.error, "error of the mean"),
        ("alignment", "Alignment", (base.alignment_error_mm or 0) * MILLIMETRE, "as entered"),
        (
            "levelling",
            "Levelling",
            abs(squares) / (4 * measured.values.get("span_m", math.inf)),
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
        ("systematic", "Systematic", (base.systematic_ppm or 0) * PPM * lengths.sum(), "m′·L"),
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
