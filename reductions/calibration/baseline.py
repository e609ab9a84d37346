"""Calibration on known lengths: zero point, scale and cyclic terms (Medjil technical manual)."""

from dataclasses import dataclass

import numpy as np

from reductions.arrays import Array
from reductions.calibration import hypotheses
from reductions.calibration.fitting import GROSS, Fit, Undetermined, require_lines, solve
from reductions.cyclic import harmonics
from reductions.units import PPM

# The shortest line may be at most this share of the longest.
SHORTEST_SHARE = 0.75
LENGTHS_PER_UNKNOWN, LEAST_LENGTHS = 3, 3
# How many times the variance of a cyclic term may exceed the 2/n of evenly spread phases.
MOST_INFLATION = 4.0


def on_pillar_line(
    slope: float, offset: float, height_a: float, height_b: float, level: float, radius: float
) -> float:
    """Reduce a slope distance to the line of the pillars at the height `level`, all in metres.

    The heights are those of instrument and reflector; `offset` is how far one pillar stands
    further to the side than the other.
    """
    square = slope**2 - offset**2 - (height_b - height_a) ** 2
    if square <= 0:
        raise Undetermined("the heights and offsets differ by more than the distance.")
    return float(
        np.sqrt(square * (radius + level) ** 2 / (radius + height_a) / (radius + height_b))
    )


@dataclass(frozen=True)
class Comparison:
    """Lines in metres. `phase_distance` is the slope distance without any constant."""

    known: Array
    measured: Array
    phase_distance: Array
    sigmas: Array
    unit_length: float

    def design(self, order: int) -> Array:
        """Return the coefficients of z in metres, m in ppm, and `order` pairs of cyclic terms.

        The known length is the regressor, as at the NGS: it is free of the instrument's errors.
        """
        cyclic = harmonics(self.phase_distance, self.unit_length)[: 2 * order]
        return np.column_stack([np.ones_like(self.known), self.known * PPM, *cyclic])


def count_lengths(known: Array) -> int:
    """Return how many different lengths there are; those within a gross error count as one."""
    return int(np.count_nonzero(np.diff(np.sort(known), prepend=-np.inf) > GROSS))


def fit_terms(lines: Comparison, order: int) -> Fit:
    """Solve known − d + v = z + m·d + c1·sin φ + c2·cos φ + c3·sin 2φ + c4·cos 2φ."""
    require_lines(len(lines.known), 2 + 2 * order, "zero point and scale")
    shortest, longest = lines.known.min(), lines.known.max()
    if shortest > SHORTEST_SHARE * longest:
        raise Undetermined(
            f"lines of {shortest:.0f} to {longest:.0f} m cannot separate the zero point from "
            "the scale. Add much shorter or longer ones."
        )
    if count_lengths(lines.known) < LEAST_LENGTHS:
        raise Undetermined(
            "some zero point and scale always fit two lengths, however often they are measured. "
            "Add lines of other lengths."
        )
    fit = solve(lines.design(order), lines.known - lines.measured, lines.sigmas)
    if (worst := np.abs(fit.residuals)).max() > GROSS:
        raise Undetermined(
            f"the line of {lines.known[worst.argmax()]:.3f} m is {worst.max():.2f} m off the "
            "others. Check its digits and its known length."
        )
    return fit


def supported_order(lines: Comparison) -> int:
    """Return how many pairs of cyclic terms the number and the phases of the lines can bear."""
    # There and back over one length tell no more about the phase than one way does.
    _, distinct = np.unique(lines.known.round(2), return_index=True)
    for order in (2, 1):
        design = lines.design(order)[distinct]
        if len(design) >= LENGTHS_PER_UNKNOWN * design.shape[1]:
            plain, cyclic = design[:, :2], design[:, 2:]
            own = cyclic - plain @ np.linalg.lstsq(plain, cyclic)[0]
            if np.linalg.eigvalsh(own.T @ own)[0] >= len(design) / 2 / MOST_INFLATION:
                return order
    return 0


def calibrate(lines: Comparison, highest_order: int) -> Fit:
    """Drop the last pair of cyclic terms, and solve again, while neither is significant."""
    for order in range(highest_order, 0, -1):
        fit = fit_terms(lines, order)
        pair = zip(fit.unknowns[-2:], fit.deviations[-2:], strict=True)
        if not all(hypotheses.equals(term, 0, s, fit.freedom).kept for term, s in pair):
            return fit
    return fit_terms(lines, 0)
