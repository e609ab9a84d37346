"""A stored set-up as the core wants it, and the checks of a set-up by itself."""

from itertools import pairwise

from campaigns.evaluation import Evaluation, one_by_one
from campaigns.evaluation.weather import checked_pressure, scaled
from campaigns.interferometry.instruments import gauge_length
from campaigns.interferometry.models import Setup
from campaigns.models import Instrument
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.interferometry.pillars import Pillar, is_whole_multiple
from reductions.units import MICROMETRE, MILLIMETRE


def pillars_of(setup: Setup) -> list[Pillar]:
    return [
        Pillar(
            float(row["position_m"]),
            scaled(row.get("thickness_mm"), MILLIMETRE),
            scaled(row.get("coating_um"), MICROMETRE),
            row.get("height_m"),
            -1.0 if row.get("rod_reversed") else 1.0,
            scaled(row.get("reference_mm"), MILLIMETRE),
        )
        for _, row in filled(setup.pillars, "position_m")
    ]


def check_corrections(setup: Setup, field: str, evaluation: Evaluation) -> None:
    """Only differences of temperature count, so one forgotten correction passes into a length."""
    rows = [row for _, row in filled(setup.thermometers, "position_m")]
    bare = [
        f"{r['position_m']:g}" for r in rows if r.keys().isdisjoint(("correction_k", "instrument"))
    ]
    if 0 < len(bare) < len(rows):
        message = (
            f"Set-up {setup}: the thermometers at {', '.join(bare)} m have no correction, unlike "
            "the others, and are taken as read. Type 0 if they need none."
        )
        evaluation.warn("thermometer", field, message)


@one_by_one
def evaluate(setup: Setup, catalogue: Catalogue) -> Evaluation:
    evaluation, ladder = Evaluation(), setup.ladder
    for middle, far in pairwise(ladder[1:]):
        if not is_whole_multiple(far, middle):
            message = (
                f"Ladder: {far:g} m is no whole multiple of {middle:g} m, so no stage "
                "can join them."
            )
            evaluation.warn("ladder", "pillars", message)
    gauge = catalogue.find(Instrument, setup.gauge_id)
    if gauge and gauge_length(gauge.specification) != ladder[1]:
        message = (
            f"Ladder: it starts with {ladder[1]:g} m, but {gauge} is "
            f"{gauge_length(gauge.specification):g} m long."
        )
        evaluation.warn("ladder", "pillars", message)
    hung = {row["position_m"] for _, row in filled(setup.thermometers, "position_m")}
    if hung and (bare := [f"{rung:g}" for rung in ladder if rung not in hung]):
        evaluation.warn(
            "thermometer",
            "thermometers",
            f"No thermometer hangs at the mirror at {', '.join(bare)} m.",
        )
    check_corrections(setup, "thermometers", evaluation)
    checked_pressure(
        setup.mean_pressure,
        setup.pressure_unit,
        setup.code,
        setup.height_m,
        "mean_pressure",
        evaluation,
    )
    return evaluation
