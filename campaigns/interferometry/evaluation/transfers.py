"""From a stored transfer to the core's input, and back to its values."""

import math

from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.interferometry import grids
from campaigns.interferometry.models import Setup, Transfer
from campaigns.models.prefetch import Catalogue
from reductions.interferometry import transfer as core
from reductions.steps import Level, Place
from reductions.units import CENTESIMAL_SECOND, GON, MICROMETRE

GIVEN = ("mirror_minus_mark_um", "error_um")
NEEDED = {
    "given": GIVEN,
    "finnish": ("h_to_mirror_m", "h_to_mark_m", "error_at_h_cc"),
    "munich": (
        "h_to_mirror_m",
        "h_to_mark_m",
        "error_at_h_cc",
        "h2_to_mirror_m",
        "error_at_mirror_cc",
    ),
}


def _check(stored: Transfer, setup: Setup, sighted: float, evaluation: Evaluation) -> None:
    evaluation.require(stored, "centring_mm", *NEEDED[stored.method])
    for name, position in (("mirror_m", stored.mirror_m), ("sighted_m", sighted)):
        if position not in setup.ladder:
            evaluation.report(
                Level.GAP, "ladder", name, f"The set-up {setup} has no pillar at {position:g} m."
            )
    if stored.method == Transfer.Way.GIVEN:
        if stored.series:
            evaluation.warn(
                "unused", "series", "The result is given, so the directions are not used."
            )
        return
    if stored.mirror_minus_mark_um is not None:
        evaluation.warn(
            "unused", GIVEN[0], "The directions are used, and not the result typed beside them."
        )
    if abs(sighted - stored.mirror_m) <= (stored.h_to_mirror_m or 0):
        evaluation.report(
            Level.GAP, "ladder", "sighted_m", "The far mirror has to be further away than H."
        )
    if not stored.series:
        evaluation.report(Level.GAP, "missing", "series", "The directions are missing.")
    wanted = {f"{name}_gon" for name in core.DIRECTIONS[stored.method]}
    for number, row in enumerate(stored.series):
        for cell in (
            cell for cell in grids.SERIES.cells if row and cell.name in wanted - row.keys()
        ):
            place = evaluation.at(f"series.{number}", f"Series {number + 1}")
            place.gap("missing", cell.name, f"the direction “{cell.label}” is missing.")


def _from_directions(stored: Transfer, sighted: float) -> core.Transfer:
    return core.Transfer(
        stored.method,
        stored.h_side == "left",
        [
            {name: row[f"{name}_gon"] * GON for name in core.DIRECTIONS[stored.method]}
            for row in stored.series
            if row
        ],
        stored.h_to_mirror_m or 0,
        stored.h_to_mark_m or 0,
        abs(sighted - stored.mirror_m),
        stored.h2_to_mirror_m or 0,
        (stored.error_at_h_cc or 0) * CENTESIMAL_SECOND,
        (stored.error_at_mirror_cc or 0) * CENTESIMAL_SECOND,
    )


def _reduce(
    stored: Transfer,
    setup: Setup,
    sighted: float,
    catalogue: Catalogue,
    evaluation: Evaluation,
    place: Place,
) -> tuple[float, float]:
    """Return the mirror's station less the mark's, and its error."""
    if stored.method == Transfer.Way.GIVEN:
        given, error = (getattr(stored, name) * MICROMETRE for name in GIVEN)
        place.show(
            "mirror_minus_mark", "Mirror minus mark e", given, "µm", "as entered", "Protocol"
        )
        place.show("error", "Standard error", error, "µm", "as entered", "Protocol")
        return given, error
    convention = catalogue.convention(catalogue.campaign_of(stored))
    offset, error = core.reduce_transfer(_from_directions(stored, sighted), convention, place)
    sights_lower = (sighted > stored.mirror_m) == setup.descending
    formula = (
        "c + d, as the far mirror has the lower station"
        if sights_lower
        else "−(c + d), as the far mirror has the higher station"
    )
    offset *= 1 if sights_lower else -1
    place.show("mirror_minus_mark", "Mirror minus mark e", offset, "µm", formula, core.SOURCE)
    if stored.error_um is not None and math.isfinite(offset):
        error = core.error_used(error, stored.error_um * MICROMETRE, convention, place)
    return offset, error


@one_by_one
def evaluate(stored: Transfer, catalogue: Catalogue) -> Evaluation:
    evaluation, setup = Evaluation(), catalogue.get(Setup, stored.setup_id)
    evaluation.depends_on(setup, f"Set-up {setup}")
    evaluation.check_clock(stored)
    other_end = 0 if stored.mirror_m else setup.ladder[-1]
    sighted = other_end if stored.sighted_m is None else stored.sighted_m
    if stored.method != Transfer.Way.GIVEN and 0 < stored.mirror_m < setup.ladder[-1]:
        evaluation.require(stored, "sighted_m")
    _check(stored, setup, sighted, evaluation)
    offset = error = math.nan
    if evaluation.complete:
        offset, error = _reduce(
            stored, setup, sighted, catalogue, evaluation, evaluation.at("", "Transfer")
        )
    evaluation.values = {
        "mirror_minus_mark_um": optional(offset / MICROMETRE),
        "error_um": optional(error / MICROMETRE),
        "mark": stored.mark,
        "mirror_m": stored.mirror_m,
        "centring_mm": stored.centring_mm,
    }
    return evaluation
