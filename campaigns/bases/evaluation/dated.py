"""What a base has to know of the dated calibrations with which its sections were reduced."""

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import replace
from uuid import UUID

from campaigns.bases.models import Stretch, WireCalibration
from campaigns.evaluation import Evaluation
from campaigns.models import Calibration, Instrument
from campaigns.models.prefetch import Catalogue
from reductions.bases.by_wires import SectionResult
from reductions.bases.excesses import WireExcess
from reductions.units import MICROMETRE, PPM

# A calibration made longer than this after a section says little about the wire on that day.
STILL_TELLING = dt.timedelta(days=366)
Origins = Mapping[UUID | None, WireCalibration]


def origins(wires: Iterable[UUID], catalogue: Catalogue) -> Origins:
    """Return the protocols that have published calibrations of these wires, in any campaign."""
    dated = (c for pk in wires for c in catalogue.calibrations(catalogue.get(Instrument, pk)))
    return WireCalibration.objects.select_related("result__approved").in_bulk(
        {calibration.result_id for calibration in dated} - {None}
    )


def _with_shared(found: WireExcess, calibration: Calibration, known: Origins) -> WireExcess:
    """What version 0.1 published lacks the standard's share, so its protocol is asked first."""
    if (origin := known.get(calibration.result_id)) and origin.result.approved:
        shared = origin.result.approved.values["standard_relative_uncertainty"] or 0.0
        return replace(found, shared=shared, laboratory=origin.certified_by)
    return replace(found, shared=calibration.values.get("standard_ppm", 0) * PPM)


def completed(
    result: SectionResult,
    section: Stretch,
    known: Origins,
    catalogue: Catalogue,
    evaluation: Evaluation,
) -> SectionResult:
    """Add what its calibration shares with other wires, and the wire's next calibration."""
    if result.dated is None or section.result.in_force is None:
        return result
    wire = catalogue.get(Instrument, UUID(str(result.wire)))
    every, dated, later = catalogue.calibrations(wire), result.dated, None
    evaluation.watch(wire.calibrations_key)
    if used := next((c for c in every if c.key in section.result.in_force.sources), None):
        evaluation.depends_on(used)
        dated = _with_shared(dated, used, known)
    day = section.date or dt.date.max
    if following := next((c for c in every if c.valid_from > day), None):
        if following.valid_from - day <= STILL_TELLING:
            evaluation.depends_on(following)
            values = following.values
            error = values.get("uncertainty_um", 0) * MICROMETRE
            later = WireExcess(result.wire, values["excess_um"] * MICROMETRE, error)
            later = _with_shared(later, following, known)
        else:
            evaluation.watch(following.key)
    return replace(result, dated=dated, later=later)
