"""Evaluating a calibration: its lines first, and then its procedure."""

from collections.abc import Callable, Sequence

from campaigns.calibration import field_tests, known_lengths, pillars
from campaigns.calibration.lines import read_lines
from campaigns.calibration.models import EdmCalibration, Procedure
from campaigns.calibration.session import Session
from campaigns.catalogue import Catalogue
from campaigns.evaluation import Evaluation
from campaigns.models import Instrument
from reductions.calibration.budget import Conditions
from reductions.calibration.fitting import Undetermined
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


def _evaluate(stored: EdmCalibration, catalogue: Catalogue) -> Evaluation:
    evaluation, instrument = Evaluation(), catalogue.get(Instrument, stored.instrument_id)
    evaluation.rests_on(instrument, instrument.full_title)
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
        light=instrument.specification.get("carrier") == "light",
    )
    lines = read_lines(stored, conditions, catalogue, evaluation)
    if evaluation.complete:
        session = Session(stored, instrument, lines, conditions, catalogue, evaluation)
        try:
            PROCEDURES[stored.procedure](session)
        except Undetermined as reason:
            evaluation.at("lines", "Lines").gap("undetermined", "", str(reason))
    evaluation.values = (evaluation.values if evaluation.complete else {}) | {
        "procedure": str(stored.procedure),
        "serial_number": instrument.serial_number,
    }
    # What was typed and cited, and no result: the last bits of a fit differ between machines.
    typed = {k: v for k, v in stored.content().items() if k not in ("label", "note", "site")}
    evaluation.inputs |= {
        "typed": typed,
        "serial_number": instrument.serial_number,
        "light": conditions.light,
        "unit_length": instrument.specification.get("unit_length_m") if stored.cyclic else None,
        "known": [(line.known, line.known_uncertainty) for line in lines],
    }
    return evaluation


def evaluate(calibrations: Sequence[EdmCalibration], catalogue: Catalogue) -> list[Evaluation]:
    return [_evaluate(calibration, catalogue) for calibration in calibrations]
