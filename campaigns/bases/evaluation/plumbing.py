"""From the plumbing rows of a section or a run to the readings at its ends."""

from collections.abc import Mapping
from typing import Any

from campaigns.bases.models import Stretch
from campaigns.evaluation import Evaluation
from campaigns.models.grids import filled
from reductions.bases import line
from reductions.units import MILLIMETRE

BOTH_ENDS = "If they belong to different ends, give each end a row."


def _ends(stretch: Stretch) -> list[list[float]]:
    return [
        [mm * MILLIMETRE for mm in row["offsets_mm"]]
        for _, row in filled(stretch.plumbing, "offsets_mm")
    ]


def plumbing_of(stretch: Stretch, evaluation: Evaluation) -> list[list[float]]:
    """Return the readings of each row, and report rows that may count an end twice."""
    rows, ends = list(filled(stretch.plumbing, "offsets_mm")), _ends(stretch)
    for (number, row), readings in zip(rows, ends, strict=True):
        place, end = evaluation.at(f"plumbing.{number}", f"Plumbing {number + 1}"), row.get("end")
        cure = "" if end in ("start", "end") else BOTH_ENDS
        line.check_repeats(readings, line.BETWEEN_PLUMBINGS, "offsets_mm", place, cure)
        if end == "both" and len(rows) > 1:
            message = (
                "“both ends” is the sum of the start and the end, so another row would count "
                "twice. Keep either this row or the others."
            )
            place.gap("plumbing", "end", message)
        elif end is None and len(rows) > 1:
            message = (
                "it names no end, and is added to the other rows. Choose its end, or, if it is a "
                "repeat, type it into the row that it repeats."
            )
            place.warn("plumbing", "end", message)
    return ends


def plumbing_values(stretch: Stretch) -> dict[str, float]:
    error = line.error_of_plumbing(_ends(stretch))
    return {"plumbing_error_mm": error / MILLIMETRE} if error else {}


def read_plumbing_error(values: Mapping[str, Any]) -> float:
    return float(values.get("plumbing_error_mm", 0) * MILLIMETRE)
