"""The certification of a baseline's pillars by an instrument whose scale is known."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from campaigns.calibration.evaluation.lines import level_at
from campaigns.calibration.evaluation.session import Session
from campaigns.calibration.verdicts import zero_point_values
from reductions import cyclic
from reductions.arrays import Array
from reductions.calibration import budget, collinear
from reductions.calibration.fitting import Undetermined
from reductions.units import MILLIMETRE, PPM


def _corrected(session: Session, calibration: Mapping[str, Any]) -> Array:
    """Apply scale and cyclic terms. The zero point is left out, as the lines give it again."""
    distances: Array = session.column("distance") * (1 + calibration["scale_ppm"] * PPM)
    amplitudes = np.array([calibration.get(f"{name}_mm", 0) for name in cyclic.TERMS])
    if amplitudes.any():
        unit_length = calibration.get("cyclic_unit_length_m")
        if not unit_length:
            raise Undetermined("the instrument’s cyclic terms lack their unit length.")
        if "cyclic_uncertainty_mm" not in calibration:
            message = (
                f"The cyclic terms of {session.instrument} have no uncertainty, and count as free "
                "of error. Enter it in its calibration."
            )
            session.evaluation.warn("cyclic", "instrument", message)
        phases = session.column("phase_distance")
        distances += cyclic.correction(amplitudes, phases, unit_length) * MILLIMETRE
    return distances


def certify(session: Session) -> None:
    stored, evaluation = session.stored, session.evaluation
    at = evaluation.at("", "Certification")
    calibration = evaluation.calibration(
        session.catalogue, stored.instrument_id, stored.date, "instrument", "edm"
    )
    if not {"scale_ppm", "scale_uncertainty_ppm"} <= calibration.keys():
        message = f"{session.instrument} needs a dated calibration with scale and its uncertainty."
        at.gap("scale", "instrument", message)
    names = [pillar["name"] for pillar in stored.pillars if "name" in pillar]
    if unlisted := sorted({name for ends in session.ends for name in ends} - set(names)):
        at.gap("missing", "pillars", f"list {', '.join(unlisted)} under Pillars.")
    if not evaluation.complete:
        return
    at.show("scale", "Scale applied", calibration["scale_ppm"] * PPM, "ppm", "", "Calibration")
    distances = _corrected(session, calibration)
    chain = collinear.adjust(names, session.ends, distances, session.column("sigma"))
    chain = replace(chain, fit=session.with_stated(chain.fit))
    session.expected(calibration.get("zero_point_mm", 0)).check_zero_point(chain.zero_point, at)
    session.note(**zero_point_values(chain))
    uncertainty = chain.zero_point_uncertainty(session.conditions.of_set_up)
    session.note(zero_point_uncertainty_mm=uncertainty / MILLIMETRE)
    session.note_fit(chain.fit, weighted=not stored.equal_weights)
    of_instrument = (
        calibration["scale_uncertainty_ppm"],
        calibration.get("cyclic_uncertainty_mm", 0) * MILLIMETRE,
    )
    lengths = []
    for start, end in combinations(names, 2):
        row = chain.row(start, end)
        own = budget.of_length(chain.fit, row, *of_instrument, session.conditions)
        lengths.append(
            {
                "from_mark": start,
                "to_mark": end,
                "length_m": chain.fit.value_of(row),
                "uncertainty_m": own.combined,
                "expanded_mm": own.expanded / MILLIMETRE,
                "level": level_at(stored.reference_height_m or 0),
            }
        )
        if (start, end) == (names[0], names[-1]):
            session.note_budget(f"the length {start}-{end}", own)
            session.note(length_m=lengths[-1]["length_m"], uncertainty_m=own.combined)
    session.note(lengths=lengths)
