"""From a stored levelling to the core's input, and back to its values."""

from collections.abc import Iterator
from statistics import fmean
from uuid import UUID

from campaigns.angles import grids
from campaigns.angles.evaluation.common import (
    Values,
    begin,
    has_cells,
    instrument_of,
    stated,
    station_named,
)
from campaigns.angles.models import Levelling
from campaigns.evaluation import Evaluation, one_by_one, optional
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.evaluation.weather import scaled
from campaigns.models.grids import filled
from campaigns.models.prefetch import Catalogue
from reductions.angles import levelling
from reductions.steps import Level, Place
from reductions.units import MILLIMETRE

RUNS = ("forward_m", "back_m", "forward_setups", "back_setups")
DISTANCES = ("backsight_distance_m", "foresight_distance_m")


def _run(row: Values, name: str, place: Place) -> tuple[float | None, float | None]:
    """Return a run's height difference and length, as far as they are known."""
    field = f"{name}_setups"
    if field not in row:
        return row.get(f"{name}_m"), None
    if f"{name}_m" in row:
        message = f"the run {name} has both staff readings and a difference. Keep one of them."
        place.gap("run", f"{name}_m", message)
    setups = []
    for number, setup in ((n, setup) for n, setup in enumerate(row[field]) if setup):
        title = f"{place.title}, set-up {number + 1} {name}"
        at = place.sheet.at(f"{place.path}.{field}.{number}", title)
        if not has_cells(setup, grids.LINES.grids[field], at, "backsight_m", "foresight_m"):
            return None, None
        rear, front = (setup.get(key) for key in DISTANCES)
        distances = (rear, front) if rear and front else None
        setups.append(levelling.Setup(setup["backsight_m"], setup["foresight_m"], distances))
    return levelling.run(setups, name, place)


def _line(number: int, row: Values, name: str, evaluation: Evaluation) -> levelling.Line | None:
    place = evaluation.at(f"lines.{number}", name)
    (forward, out), (back, home) = _run(row, "forward", place), _run(row, "back", place)
    lengths = [row["length_m"]] if "length_m" in row else [*filter(None, (out, home))]
    if not lengths:
        place.gap("missing", "length_m", "give its length, or that of every sight of a run.")
    if not lengths or (forward is None and back is None):
        return None
    return levelling.Line(number, name, forward, back, fmean(lengths))


@one_by_one
def evaluate(stored: Levelling, catalogue: Catalogue) -> Evaluation:
    evaluation, lines = begin(stored), []
    for number, row in filled(stored.lines, *RUNS):
        place = evaluation.at(f"lines.{number}", f"Line {number + 1}")
        if has_cells(row, grids.LINES, place, "from_station", "to_station"):
            start, end = (station_named(row[c.name], catalogue, evaluation) for c in grids.ENDS)
            if line := _line(number, row, f"{place.title}, {start.code} to {end.code}", evaluation):
                lines.append((line, start, end))
    given = scaled(stated(stored, catalogue, evaluation, "accuracy_mm_per_root_km"), MILLIMETRE)
    evaluation.values |= dict.fromkeys(("scatter_mm_per_root_km", "accuracy_mm_per_root_km"))
    evaluation.values["lines"] = []
    if not lines:
        if evaluation.complete:
            evaluation.report(Level.GAP, "empty", "lines", "No line has been levelled yet.")
        return evaluation
    scatter, accuracy = levelling.reduce_lines([line for line, _, _ in lines], given, evaluation)
    evaluation.values |= {
        "scatter_mm_per_root_km": optional(scatter / MILLIMETRE),
        "accuracy_mm_per_root_km": optional(accuracy / MILLIMETRE),
        "lines": [
            {
                "from_station": str(start.pk),
                "to_station": str(end.pk),
                "name": f"{start.code} to {end.code}",
                "height_difference_m": line.mean,
                "uncertainty_mm": optional(line.uncertainty(accuracy) / MILLIMETRE),
                "discrepancy_mm": optional(line.discrepancy / MILLIMETRE),
                "length_m": line.length,
            }
            for line, start, end in lines
        ],
    }
    return evaluation


def observed(protocol: Levelling, values: Values) -> Iterator[Observed]:
    for line in values["lines"]:
        yield Observed(
            Quantity.HEIGHT_DIFFERENCE,
            UUID(line["from_station"]),
            UUID(line["to_station"]),
            line["height_difference_m"],
            line["uncertainty_mm"] * MILLIMETRE,
            instrument=instrument_of(values),
        )
