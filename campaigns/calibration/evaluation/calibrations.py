"""Evaluating a calibration: its lines first, and then its procedure."""

from collections.abc import Callable

from campaigns.calibration.evaluation import field_tests, known_lengths, pillars
from campaigns.calibration.evaluation.lines import read_lines
from campaigns.calibration.evaluation.session import Session
from campaigns.calibration.models import EdmCalibration, Procedure
from campaigns.evaluation import Evaluation, one_by_one
from campaigns.models import Instrument
from campaigns.models.prefetch import Catalogue
from reductions.calibration.budget import Conditions
from reductions.calibration.fitting import Undetermined
from reductions.calibration.plausibility import check_copies
from reductions.steps import Level
from reductions.units import MILLIMETRE

PROCEDURES: dict[str, Callable[[Session], None]] = {
    Procedure.BASELINE: known_lengths.calibrate,
    Procedure.FULL: field_tests.full,
    Procedure.SIMPLIFIED: field_tests.simplified,
    Procedure.PILLARS: pillars.certify,
}


def _require(stored: EdmCalibration, evaluation: Evaluation) -> None:
    if stored.slope or stored.procedure == Procedure.PILLARS:
        evaluation.require(stored, "reference_height_m")
    if stored.procedure in (Procedure.BASELINE, Procedure.PILLARS):
        evaluation.require(stored, "date", "reflector_constant_mm")
    if stored.procedure == Procedure.SIMPLIFIED:
        return
    if not stored.contains:
        message = "Say whether the distances contain an earlier calibration."
        evaluation.report(Level.GAP, "missing", "contains", message)
    if stored.contains == "earlier":
        evaluation.require(stored, "applied_zero_point_mm", "applied_scale_ppm")


@one_by_one
def evaluate(stored: EdmCalibration, catalogue: Catalogue) -> Evaluation:
    evaluation, instrument = Evaluation(), catalogue.get(Instrument, stored.instrument_id)
    evaluation.depends_on(instrument, instrument.full_title)
    evaluation.check_clock(stored)
    _require(stored, evaluation)
    conditions = Conditions(
        stored.u_temperature_k,
        stored.u_pressure_hpa,
        stored.u_humidity_percent,
        stored.u_centring_mm * MILLIMETRE,
        stored.u_instrument_height_mm * MILLIMETRE,
        stored.display_step_mm * MILLIMETRE,
        stored.judged_freedom,
        light=instrument.data.get("carrier") == "light",
    )
    lines = read_lines(stored, conditions, catalogue, evaluation)
    if evaluation.complete:
        session = Session(stored, instrument, lines, conditions, catalogue, evaluation)
        check_copies(lines, evaluation.at("lines", "Lines"))
        try:
            PROCEDURES[stored.procedure](session)
        except Undetermined as reason:
            evaluation.at("lines", "Lines").gap("undetermined", "", str(reason))
    evaluation.values = (evaluation.values if evaluation.complete else {}) | {
        "procedure": str(stored.procedure),
        "serial_number": instrument.serial_number,
    }
    return evaluation
