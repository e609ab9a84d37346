"""What the repeated protocols of a base's sections share, and how far they may differ."""

import math
from collections.abc import Sequence

from reductions.bases.measured import Leg, Pegs, Stretch, by_pegs
from reductions.steps import Place
from reductions.units import MILLIMETRE


def plumbing_of_base(legs: Sequence[Leg], results: Sequence[Stretch]) -> float:
    """The runs over a section may share one plumbing, so its error does not average out."""
    return math.hypot(
        *(
            max(one.plumbing_error for one in own) * leg.ratio
            for (first, last), own in by_pegs(results).items()
            for leg in legs
            if leg.pegs[0] <= first and last <= leg.pegs[1]
        )
    )


def check_runs(pegs: Pegs, lengths: Sequence[float], allowed: float, place: Place) -> None:
    """Warn if the protocols of one section, which are averaged, lie too far apart."""
    if (spread := max(lengths) - min(lengths)) > allowed:
        message = (
            f"the protocols of the section {pegs[0]}-{pegs[1]} differ by "
            f"{spread / MILLIMETRE:.1f} mm, where up to {allowed / MILLIMETRE:.1f} mm would be "
            "usual. Correct or exclude the wrong one."
        )
        place.warn("discrepancy", "line", message)
