"""From the typed rows of a calibration to its lines: bare, averaged and horizontal."""

import math
from typing import Any
from uuid import UUID

import numpy as np

from campaigns.calibration.models import EdmCalibration, Procedure
from campaigns.evaluation import Evaluation
from campaigns.evaluation.citations import cite
from campaigns.models import CertifiedLength
from campaigns.models.prefetch import Catalogue
from reductions.calibration.budget import Conditions
from reductions.calibration.fitting import Undetermined
from reductions.calibration.lines import Line, RayEnd, horizontal, mean_reading, without_calibration
from reductions.steps import Place
from reductions.units import MILLIMETRE, PPM

PILLAR_LEVEL = "a height of "


def level_at(height: float) -> str:
    """Word the height at which certified pillar distances hold."""
    return f"{PILLAR_LEVEL}{height:.3f} m"


def _check_level(stored: EdmCalibration, cited: CertifiedLength, at: Place) -> None:
    """Each 6.4 m between the two heights would pass into the scale as 1 ppm."""
    height = stored.reference_height_m
    if height is None or cited.level == level_at(height):
        return
    if cited.level.startswith(PILLAR_LEVEL):
        at.gap("level", "certified", f"its length holds at {cited.level}. Give that height.")
    else:
        message = f"Check that they are at {level_at(height)}."
        at.sheet.warn(
            "level", "reference_height_m", f"Cited lengths hold at {cited.level}. {message}"
        )


def _known(
    stored: EdmCalibration,
    row: dict[str, Any],
    catalogue: Catalogue,
    evaluation: Evaluation,
    at: Place,
) -> Any:
    if "certified" not in row:
        return row.get("known_m", math.nan), row.get("known_uncertainty_mm", 0) * MILLIMETRE
    cited = catalogue.get(CertifiedLength, UUID(row["certified"]))
    cite(cited, evaluation, f"{at.path}.certified")
    _check_level(stored, cited, at)
    label = f"Certified length, at {cited.level}"
    at.show("certified", label, cited.length_m, "m", "", str(cited), 5)
    return cited.length_m, cited.uncertainty_m


def _horizontal(
    stored: EdmCalibration, row: dict[str, Any], slope: float, at: Place
) -> tuple[float, float]:
    """Return the distance on the line of the pillars, and the rise of the ray."""
    pillars = {pillar.get("name"): pillar for pillar in stored.pillars}
    if not stored.slope:
        if row.keys() & {"instrument_height_m", "reflector_height_m"}:
            at.gap("slope", "", "it has heights. Tick “slope distances”, or take them out.")
        if len({pillars.get(row[e], {}).get("offset_m", 0) for e in ("from_mark", "to_mark")}) > 1:
            at.gap("slope", "", "its pillars have offsets. Tick “slope distances”, or clear them.")
        return slope, 0.0
    ends = []
    for end, above in (("from_mark", "instrument_height_m"), ("to_mark", "reflector_height_m")):
        pillar = pillars.get(row[end], {})
        if "height_m" not in pillar:
            raise Undetermined(f"“{row[end]}” has no height under Pillars.")
        if above not in row:
            raise Undetermined("a slope distance needs the heights of instrument and reflector.")
        ends.append(RayEnd(pillar["height_m"] + row[above], pillar.get("offset_m", 0)))
    a, b = ends
    return horizontal(slope, a, b, stored.reference_height_m or 0, at), b.height - a.height


def _bare(stored: EdmCalibration, readings: list[float], at: Place) -> float:
    """Return the mean of the readings, less the earlier calibration that they contain."""
    mean = mean_reading(readings, at)
    if stored.contains != "earlier" or stored.procedure == Procedure.SIMPLIFIED:
        return mean
    zero_point, scale = stored.applied_zero_point_mm or 0, stored.applied_scale_ppm or 0
    return without_calibration(mean, zero_point * MILLIMETRE, scale * PPM, at)


def read_lines(
    stored: EdmCalibration, conditions: Conditions, catalogue: Catalogue, evaluation: Evaluation
) -> list[Line]:
    """Return the lines that are whole, and report what each other one lacks."""
    lines = []
    for number, row in ((number, row) for number, row in enumerate(stored.lines) if row):
        at = evaluation.at(f"lines.{number}", f"Line {number + 1}")
        known, uncertainty = _known(stored, row, catalogue, evaluation, at)
        if absent := [name for name in ("from_mark", "to_mark", "readings_m") if name not in row]:
            at.gap("missing", absent[0], "it needs both its ends and a distance.")
            continue
        slope = _bare(stored, row["readings_m"], at)
        try:
            distance, rise = _horizontal(stored, row, slope, at)
        except Undetermined as reason:
            at.gap("slope", "", str(reason))
            continue
        budgeted = conditions.of_line(np.array(row["readings_m"]), rise, uncertainty)
        own = row.get("sigma_mm", 0) * MILLIMETRE
        lines.append(
            Line(
                at,
                (row["from_mark"], row["to_mark"]),
                len(row["readings_m"]),
                slope - (stored.reflector_constant_mm or 0) * MILLIMETRE,
                distance,
                known,
                uncertainty,
                1.0 if stored.equal_weights else own or budgeted,
                own or conditions.of_set_up,
                float(np.ptp(row["readings_m"])),
            )
        )
    return lines
