"""From a stored wire calibration to the wire's excess."""

import math
from collections.abc import Mapping, Sequence
from statistics import stdev
from typing import Any
from uuid import UUID

from campaigns.bases.instruments import growth, wire_of
from campaigns.bases.models import WireCalibration, WireSection
from campaigns.evaluation import Evaluation, optional
from campaigns.evaluation.citations import cite, results_in_force, with_results_in_force
from campaigns.models import CertifiedLength, Instrument
from campaigns.models.prefetch import Catalogue
from reductions.bases import parts
from reductions.bases.wires import Certificate, field_excess, laboratory_excess
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.steps import Place
from reductions.units import MICROMETRE, MILLIMETRE

# Wires are made to a few millimetres; more means a wrong standard or number of spans.
LIKELY_EXCESS, POSSIBLE_EXCESS = 3 * MILLIMETRE, 50 * MILLIMETRE
LABORATORY = (
    "certificate_um",
    "laboratory_weight_kg",
    "laboratory_gravity_gal",
    "field_gravity_gal",
)
NOTHING = math.nan, math.nan, math.nan


def _from_laboratory(
    stored: WireCalibration, data: Mapping[str, Any], place: Place
) -> tuple[float, float, float]:
    thermal = stored.temperature_correction_um and stored.temperature_correction_um * MICROMETRE
    if thermal is None:
        temperature = stored.laboratory_temperature_c
        if temperature is None or (
            temperature != data.get("reference_c", 20) and "expansion_ppm_per_k" not in data
        ):
            message = (
                "give the temperature correction, or the laboratory's temperature and the "
                "wire's expansion."
            )
            place.gap("missing", "temperature_correction_um", message)
        thermal = -growth(data, temperature or 0)
    if not place.sheet.complete:
        return NOTHING
    excess, weight, gravity, field_gravity = (getattr(stored, name) for name in LABORATORY)
    field_weight = stored.field_weight_kg or data["tension_kg"]
    certificate = Certificate(
        excess * MICROMETRE, weight, field_weight, gravity, field_gravity, thermal
    )
    error = (
        math.nan
        if stored.certificate_uncertainty_um is None
        else stored.certificate_uncertainty_um * MICROMETRE
    )
    return laboratory_excess(certificate, wire_of(data), place), error, 0.0


def _standard(
    stored: WireCalibration, catalogue: Catalogue, evaluation: Evaluation, place: Place
) -> tuple[float, float]:
    """Give the standard's length at the level of the wires, and its uncertainty."""
    if cited := catalogue.find(CertifiedLength, stored.standard_id):
        cite(cited, evaluation, "standard")
        evaluation.require(stored, "above_standard_m")
        lift = cited.length_m * (stored.above_standard_m or 0) / ROUGH_RADIUS
        place.show(
            "certified",
            f"Certified length, at {cited.level}",
            cited.length_m,
            "m",
            "",
            str(cited),
            6,
        )
        place.show("lift", "Up to the wires", lift, "mm", "L·h/R", decimals=3)
        return cited.length_m + lift, cited.uncertainty_m
    evaluation.require(stored, "standard_length_m")
    return stored.standard_length_m or math.nan, (stored.standard_uncertainty_mm or 0) * MILLIMETRE


def _from_the_field(
    stored: WireCalibration, run: WireSection, catalogue: Catalogue, evaluation: Evaluation
) -> tuple[float, float, float]:
    """Give the excess, its error, and the standard's relative share of that."""
    place, source = evaluation.at("", "Field calibration"), f"{parts.SIGL}, §4.2"
    standard, standard_error = _standard(stored, catalogue, evaluation, place)
    evaluation.watch(run.key)
    _, values = next(results_in_force([run], evaluation), (None, None))
    if values is None:
        place.gap("run", "run", f"the run {run} has no result to use.")
    elif values["wire"] != str(stored.wire_id):
        place.gap("run", "run", f"the run {run} was made with another wire.")
    if values is None or not evaluation.complete:
        return NOTHING
    count, passes = values["to_peg"] - values["from_peg"], values["passes_mm"]
    total = (
        values["total_mm"] * MILLIMETRE
        - values["sensitivity"] * (values["wire_excess_um"] or 0) * MICROMETRE
    )
    excess = field_excess(
        standard, count, values["nominal_m"] / count, total, values["sensitivity"]
    )
    own = stdev(passes) / math.sqrt(len(passes)) if len(passes) > 1 else math.nan
    run_error = (own if stored.run_error_mm is None else stored.run_error_mm) * MILLIMETRE
    error = math.hypot(standard_error, run_error) / count
    place.show("standard", "Standard at the level of the wires", standard, "m", decimals=6)
    place.show("total", "T of the run", total, "mm", "", str(run), 3)
    place.show(
        "excess",
        "Excess of the wire λ",
        excess,
        "µm",
        f"(standard − {count}·nominal − T)/{count}",
        source,
        1,
    )
    place.show("error", "Its error", error, "µm", "√(standard's² + run's²)/n", source, 1)
    return excess, error, standard_error / standard


def _evaluate(
    stored: WireCalibration, runs: Mapping[UUID, WireSection], catalogue: Catalogue
) -> Evaluation:
    evaluation, wire = Evaluation(), catalogue.get(Instrument, stored.wire_id)
    evaluation.depends_on(wire, f"Wire {wire}")
    evaluation.check_clock(stored)
    place = evaluation.at("", "Calibration")
    if stored.run_id:
        excess, error, shared = _from_the_field(stored, runs[stored.run_id], catalogue, evaluation)
    else:
        evaluation.require(stored, *LABORATORY)
        excess, error, shared = _from_laboratory(stored, wire.specification, place)
    if abs(excess) > LIKELY_EXCESS:
        report = place.gap if abs(excess) > POSSIBLE_EXCESS else place.warn
        report(
            "excess",
            "",
            f"the wire comes out {excess / MILLIMETRE:+.1f} mm off. Check the standard, the "
            "pegs and the units.",
        )
    found = {
        "excess_um": optional(excess / MICROMETRE),
        "uncertainty_um": optional(error / MICROMETRE),
    }
    published = [
        {"instrument": str(wire.pk), "values": {k: v for k, v in found.items() if v is not None}}
    ]
    evaluation.values = found | {
        "wire": str(wire.pk),
        "date": stored.date and stored.date.isoformat(),
        "standard_relative_uncertainty": optional(shared),
        "published_calibrations": published if stored.publish and evaluation.complete else [],
    }
    return evaluation


def evaluate(calibrations: Sequence[WireCalibration], catalogue: Catalogue) -> list[Evaluation]:
    runs = with_results_in_force(WireSection.objects.all(), "wire").in_bulk(
        {c.run_id for c in calibrations} - {None}
    )
    return [_evaluate(calibration, runs, catalogue) for calibration in calibrations]
