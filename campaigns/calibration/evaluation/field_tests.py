"""The simplified and the full test after ISO 17123-4. They judge, and publish nothing."""

import math

import numpy as np

from campaigns.calibration.evaluation.session import Session
from campaigns.calibration.verdicts import full_verdicts, verdict_entry, zero_point_values
from reductions.calibration import baseline, collinear, hypotheses
from reductions.calibration.fitting import Undetermined
from reductions.calibration.lines import LIKELY_SPREAD
from reductions.units import MILLIMETRE

REFLECTORS, READINGS = 4, 3


def full(session: Session) -> None:
    stored = session.stored
    chain = collinear.full_test(session.ends, session.column("distance"))
    session.note(**zero_point_values(chain))
    least = max((stored.stated_sigma_mm or 0) * MILLIMETRE, session.conditions.rounding)
    session.note(zero_point_uncertainty_mm=chain.zero_point_uncertainty(least) / MILLIMETRE)
    session.note_fit(chain.fit, weighted=False)
    other = stored.other_s_mm, stored.other_freedom
    for entry in full_verdicts(chain, stored.stated_sigma_mm, *other, stored.stated_zero_point_mm):
        session.note_test(entry)
        # Lines that scatter widely let test c pass whatever the zero point is.
        if entry["key"] == "c" and entry["kept"]:
            at = session.evaluation.at("", "Full test")
            session.expected().check_zero_point(chain.zero_point, at)


def simplified(session: Session) -> None:
    stored, at = session.stored, session.evaluation.at("", "Simplified test")
    compared = [line for line in session.lines if math.isfinite(line.known)]
    if len(compared) < REFLECTORS:
        raise Undetermined(
            f"too few lines: the test takes {REFLECTORS} of known length, not {len(compared)}."
        )
    lengths = baseline.count_lengths(np.array([line.known for line in compared]))
    if (different := min(lengths, len({frozenset(line.ends) for line in compared}))) < REFLECTORS:
        raise Undetermined(
            f"the test takes {REFLECTORS} lines that differ in their ends and their lengths, not "
            f"{different}. Type the repeats of a line into one row, and measure further lines."
        )
    tolerance = stored.tolerance_mm or hypotheses.SIMPLIFIED_FACTOR * (stored.other_s_mm or 0)
    if not tolerance:
        at.gap("missing", "tolerance_mm", "give a tolerance, or the s of a full test.")
        return
    if tripods := [line for line in session.lines if math.isnan(line.known)]:
        distances = np.array([line.distance for line in tripods])
        zero_point = collinear.three_point_zero([line.ends for line in tripods], distances)
        session.note(zero_point_mm=zero_point / MILLIMETRE)
        session.expected().check_zero_point(zero_point, at)
    session.note_lines(session.column("known") - session.column("distance"))
    for line in compared:
        limit = tolerance * MILLIMETRE
        # Rounded to a nanometre, so that a difference equal to the tolerance is within it.
        verdict = hypotheses.Verdict(
            round(line.known - line.distance, 9), *np.round([-limit, limit], 9)
        )
        claim = f"{'-'.join(line.ends)} is within the tolerance"
        session.note_test(verdict_entry(line.place.path, claim, verdict, "mm"))
        if 2 * limit < line.spread - 1e-9 <= LIKELY_SPREAD:
            message = (
                f"its readings differ by {line.spread / MILLIMETRE:.1f} mm, more than twice the "
                "tolerance, and only their mean is tested. Check their digits."
            )
            line.place.warn("spread", "readings_m", message)
        if line.count < READINGS:
            line.place.warn("repeats", "readings_m", f"the test asks for {READINGS} readings.")
    if {np.sign(line.known - line.distance) for line in compared} in ({1}, {-1}):
        message = "all differences have one sign. Check the zero point with three tripods."
        at.warn("signs", "lines", message)
    kept = all(entry["kept"] for entry in session.evaluation.values["tests"])
    session.note(outcome="passed" if kept else "failed")
