"""The transfer from a mirror to its buried mark, by theodolite (§9).

A theodolite stands at H, some metres square off the line. Angles in radians, lengths in metres.
The offset is positive when the mark lies on the side of the sighted mirror.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reductions.circle import mean_direction, wrap
from reductions.conventions import Convention
from reductions.interferometry import parts
from reductions.steps import Level, Place
from reductions.units import GON

SOURCE = f"{parts.REPORT}, §9"
# The directions of a series that each method needs.
DIRECTIONS = {
    "finnish": ("h_mark", "h_mirror", "h_far_mirror"),
    "munich": (
        *("h_mark", "h_mirror", "h_theodolite"),
        *("t_far_mirror", "t_h"),
        *("h2_left", "h2_right", "h2_theodolite"),
    ),
}
# H, mirror and mark lie nearly in one line, square to the baseline.
OFF_SQUARE, FAR_OFF_SQUARE = 0.5 * GON, 10 * GON
# For angles without the mirror, which two series may sight on opposite faces.
BETWEEN_SERIES = 0.02 * GON


@dataclass(frozen=True)
class Transfer:
    """C runs from H to the mirror and D to the mark; J from the mirror to the sighted one; E to H2.

    Circles run clockwise. `left` says that H lies left of the line, looking from the mirror to
    the sighted one. The errors are those of a direction at H, and above the mirror or of β′.
    """

    method: str
    left: bool
    series: Sequence[Mapping[str, float]]
    c: float
    d: float
    j: float
    e: float
    error_h: float
    error_t: float


def _angle(transfer: Transfer, to: str, *origins: str) -> float:
    """Return the mean angle from the middle of `origins` to `to`, signed as for H on the left."""
    angles = [
        series[to] - mean_direction(np.array([series[origin] for origin in origins]))
        for series in transfer.series
    ]
    return mean_direction(np.array(angles)) * (1 if transfer.left else -1)


def _munich_alpha(transfer: Transfer, place: Place) -> float:
    """H does not see the far mirror: a second theodolite above the mirror measures for it."""
    observed = _angle(transfer, "t_far_mirror", "t_h")
    along = _angle(transfer, "h_theodolite", "h_mirror")
    across = _angle(transfer, "h2_theodolite", "h2_left", "h2_right")
    place.show(
        "alpha_observed", "Angle above the mirror α′", observed, "gon", "far mirror − H", SOURCE, 5
    )
    place.show(
        "epsilon",
        "Theodolite off centre, from H: ε",
        along,
        "gon",
        "theodolite − mirror",
        SOURCE,
        5,
    )
    place.show(
        "epsilon_prime",
        "The same from H2: ε′",
        across,
        "gon",
        "theodolite − middle of the mirror's edges",
        SOURCE,
        5,
    )
    reduced = across * transfer.e / transfer.j
    place.show("epsilon_reduced", "Its effect", reduced, "gon", "ε′·E/J", SOURCE, 5)
    return observed + along - reduced


def _finnish_alpha(transfer: Transfer, exact: bool, place: Place) -> float:
    beta = _angle(transfer, "h_mirror", "h_far_mirror")
    ratio = transfer.c / transfer.j
    at_far_mirror = math.asin(ratio * math.sin(beta)) if exact else math.atan(ratio)
    formula = "sin β′ = C·sin β/J" if exact else "arctan(C/J)"
    place.show(
        "beta", "Angle at H between the mirrors β", beta, "gon", "mirror − far mirror", SOURCE, 5
    )
    place.show("beta_far", "Angle at the far mirror β′", at_far_mirror, "gon", formula, SOURCE, 5)
    return math.pi - beta - at_far_mirror


def _check_series(transfer: Transfer, place: Place) -> None:
    munich = transfer.method == "munich"
    steady = (
        [("h_theodolite", "h_mark"), ("t_far_mirror", "t_h")]
        if munich
        else [("h_far_mirror", "h_mark")]
    )
    for to, origin in steady:
        angles = np.array([series[to] - series[origin] for series in transfer.series])
        if (span := float(np.ptp(wrap(angles - angles[0])))) > BETWEEN_SERIES:
            message = (
                f"the angle from {origin} to {to} varies by {span / GON:.4f} gon "
                "between the series."
            )
            place.warn("series", "series", message)


def error_used(computed: float, typed: float, convention: Convention, place: Place) -> float:
    """Return the error of a transfer that has one typed beside its directions."""
    error, formula = max(computed, typed), "the larger of that and the one entered"
    if convention.choice(parts.TRANSFER_ERROR) == "report":
        error, formula = typed, "as entered"
    place.show("stated_error", "Standard error used", error, "µm", formula, "Protocol")
    return error


def reduce_transfer(
    transfer: Transfer, convention: Convention, place: Place
) -> tuple[float, float]:
    """Return the offset from mirror to mark and its standard error; NaN for impossible angles."""
    exact = convention.choice(parts.TRANSFER_FORMULA) == "exact"
    munich = transfer.method == "munich"
    _check_series(transfer, place)
    alpha = _munich_alpha(transfer, place) if munich else _finnish_alpha(transfer, exact, place)
    gamma = float(wrap(math.pi / 2 - alpha))
    seen = _angle(transfer, "h_mirror", "h_mark")
    delta = seen - gamma
    if max(abs(gamma), abs(delta)) > FAR_OFF_SQUARE:
        place.report(
            Level.GAP,
            "geometry",
            "h_side",
            f"the directions put H {max(abs(gamma), abs(delta)) / GON:.1f} gon off "
            "square. Check on "
            "which side of the line it stood, and the order of the directions.",
        )
        return math.nan, math.nan
    if abs(gamma) > OFF_SQUARE and not exact:
        place.warn(
            "geometry",
            "series",
            f"H is {abs(gamma) / GON:.2f} gon off square, too much for small angles.",
        )
    c = transfer.c * (math.sin(gamma) if exact else gamma)
    d = transfer.d * (math.sin(delta) if exact else delta)
    of_alpha = transfer.error_h**2 + (2 if munich else 1) * transfer.error_t**2
    error = math.sqrt(
        (transfer.c**2 + transfer.d**2) * transfer.error_h**2
        + (transfer.c - transfer.d) ** 2 * of_alpha
    )

    sine = "sin " if exact else ""
    place.show(
        "alpha",
        "Angle at the mirror α",
        alpha,
        "gon",
        "α′ + ε − ε′·E/J" if munich else "200 − β − β′",
        SOURCE,
        5,
    )
    place.show("gamma", "H off square γ", gamma, "gon", "100 − α", SOURCE, 5)
    place.show("delta", "Mark off square δ", delta, "gon", "(mirror − mark) − γ", SOURCE, 5)
    place.show("c", "From the mirror to the foot of H, c", c, "µm", f"C·{sine}γ", SOURCE)
    place.show("d", "From there to the mark, d", d, "µm", f"D·{sine}δ", SOURCE)
    place.show("offset", "Offset towards the sighted mirror", c + d, "µm", "c + d", SOURCE)
    formula = f"√((C² + D²)·m_H² + (C − D)²·(m_H² + {'2·m_T²' if munich else 'm_β′²'}))"
    place.show("error", "Standard error", error, "µm", formula, SOURCE)
    return c + d, error
