"""From a stored wire calibration to the wire's excess."""

import math
from collections.abc import Mapping, Sequence
from typing import Any
from uuid import UUID

from campaigns.bases.evaluation import sections
from campaigns.bases.instruments import REFERENCE_C, growth, wire_of
from campaigns.bases.models import WireCalibration, WireSection
from campaigns.evaluation import Evaluation, optional, or_nan
from campaigns.evaluation.citations import (
    cite,
    result_in_force,
    with_results_in_force,
)
from campaigns.evaluation.weather import scaled
from campaigns.models import CertifiedLength, Instrument
from campaigns.models.prefetch import Catalogue
from reductions.bases.calibration import Standard, check_excess, from_the_field
from reductions.bases.excesses import WireExcess
from reductions.bases.wires import Certificate, laboratory_excess
from reductions.steps import Place
from reductions.units import MICROMETRE, MILLIMETRE, PPM

LABORATORY = (
    "certificate_um",
    "laboratory_weight_kg",
    "laboratory_gravity_gal",
    "field_gravity_gal",
)


def _from_laboratory(
    stored: WireCalibration, data: Mapping[str, Any], place: Place
) -> WireExcess | None:
    thermal = stored.temperature_correction_um and stored.temperature_correction_um * MICROMETRE
    if thermal is None:
        temperature = stored.laboratory_temperature_c
        if temperature is None or (
            temperature != data.get("reference_c", REFERENCE_C)
            and "expansion_ppm_per_k" not in data
        ):
            message = (
                "give the temperature correction, or the laboratory's temperature and the "
                "wire's expansion."
            )
            place.gap("missing", "temperature_correction_um", message)
        thermal = -growth(data, temperature or 0)
    if not place.sheet.complete:
        return None
    excess, weight, gravity, field_gravity = (getattr(stored, name) for name in LABORATORY)
    field_weight = stored.field_weight_kg or data["tension_kg"]
    certificate = Certificate(
        excess * MICROMETRE, weight, field_weight, gravity, field_gravity, thermal
    )
    error = or_nan(stored.certificate_uncertainty_um) * MICROMETRE
    return WireExcess(stored.wire_id, laboratory_excess(certificate, wire_of(data), place), error)


def _standard(
    stored: WireCalibration, catalogue: Catalogue, evaluation: Evaluation, place: Place
) -> Standard:
    """Return the standard at the level of the wires."""
    if cited := catalogue.find(CertifiedLength, stored.standard_id):
        cite(cited, evaluation, "standard")
        evaluation.require(stored, "above_standard_m")
        label = f"Certified length, at {cited.level}"
        place.show("certified", label, cited.length_m, "m", "", str(cited), 6)
        certified = Standard(cited.length_m, cited.uncertainty_m)
        return certified.lifted(stored.above_standard_m or 0, place)
    evaluation.require(stored, "standard_length_m")
    if stored.standard_length_m and stored.standard_uncertainty_mm is None:
        message = (
            f"the standard of {stored.standard_length_m:.12g} m has no uncertainty, and counts as "
            "free of error. Enter it: it passes into every base in full."
        )
        place.warn("unstated", "standard_uncertainty_mm", message)
    uncertainty = (stored.standard_uncertainty_mm or 0) * MILLIMETRE
    return Standard(stored.standard_length_m or math.nan, uncertainty)


def _from_the_field(
    stored: WireCalibration, run: WireSection, catalogue: Catalogue, evaluation: Evaluation
) -> WireExcess | None:
    place = evaluation.at("", "Field calibration")
    standard = _standard(stored, catalogue, evaluation, place)
    evaluation.watch(run.key)
    result = result_in_force(run, evaluation, sections.read_result)
    if result is None:
        place.gap("run", "run", f"the run {run} has no result to use.")
    elif result.wire != stored.wire_id:
        place.gap("run", "run", f"the run {run} was made with another wire.")
    if result is None or not evaluation.complete:
        return None
    return from_the_field(standard, result, scaled(stored.run_error_mm, MILLIMETRE), place)


def _evaluate(
    stored: WireCalibration, runs: Mapping[UUID, WireSection], catalogue: Catalogue
) -> Evaluation:
    evaluation, wire = Evaluation(), catalogue.get(Instrument, stored.wire_id)
    evaluation.depends_on(wire, f"Wire {wire}")
    evaluation.check_clock(stored)
    place = evaluation.at("", "Calibration")
    if stored.run_id:
        result = _from_the_field(stored, runs[stored.run_id], catalogue, evaluation)
    else:
        evaluation.require(stored, *LABORATORY)
        result = _from_laboratory(stored, wire.specification, place)
    result = result or WireExcess(wire.pk, math.nan, shared=math.nan)
    check_excess(result.excess, place)
    found = {
        "excess_um": optional(result.excess / MICROMETRE),
        "uncertainty_um": optional(result.uncertainty / MICROMETRE),
    }
    dated = found | {"standard_ppm": optional(result.shared / PPM) or None}
    published = [
        {"instrument": str(wire.pk), "values": {k: v for k, v in dated.items() if v is not None}}
    ]
    evaluation.values = found | {
        "wire": str(wire.pk),
        "date": stored.date and stored.date.isoformat(),
        "standard_relative_uncertainty": optional(result.shared),
        "published_calibrations": published if stored.publish and evaluation.complete else [],
    }
    return evaluation


def evaluate(calibrations: Sequence[WireCalibration], catalogue: Catalogue) -> list[Evaluation]:
    runs = with_results_in_force(WireSection.objects.all(), "wire").in_bulk(
        {c.run_id for c in calibrations} - {None}
    )
    return [_evaluate(calibration, runs, catalogue) for calibration in calibrations]


def read_result(calibration: WireCalibration, values: Mapping[str, Any]) -> WireExcess:
    return WireExcess(
        UUID(values["wire"]),
        values["excess_um"] * MICROMETRE,
        or_nan(values["uncertainty_um"]) * MICROMETRE,
        values["standard_relative_uncertainty"] or 0.0,
        values["date"],
        calibration.certified_by,
        calibration.pk,
    )
