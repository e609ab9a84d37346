"""What the evaluations of all angle protocols share."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from campaigns.angles.models import Sighting
from campaigns.evaluation import Evaluation
from campaigns.models import Instrument, Station
from campaigns.models.grids import Grid
from campaigns.models.prefetch import Catalogue
from reductions.steps import Place

Values = Mapping[str, Any]


def begin(protocol: Sighting) -> Evaluation:
    evaluation = Evaluation()
    evaluation.check_clock(protocol)
    evaluation.values["instrument"] = protocol.instrument_id and str(protocol.instrument_id)
    return evaluation


def station_named(pk: object, catalogue: Catalogue, evaluation: Evaluation) -> Station:
    station = catalogue.get(Station, UUID(str(pk)))
    evaluation.depends_on(station, f"Station {station}")
    return station


def has_cells(row: Values, grid: Grid, place: Place, *names: str) -> bool:
    """Return whether a row has these cells, and report each that is missing."""
    missing = [cell for cell in grid.cells if cell.name in names and cell.name not in row]
    for cell in missing:
        place.gap("missing", cell.name, f"“{cell.label}” is missing.")
    return not missing


def instrument_of(values: Values) -> UUID | None:
    return UUID(values["instrument"]) if values["instrument"] else None


def stated(
    protocol: Sighting, catalogue: Catalogue, evaluation: Evaluation, *names: str
) -> float | None:
    """Return the first of these accuracies that the protocol, or else its instrument, states."""
    instrument = catalogue.find(Instrument, protocol.instrument_id)
    if instrument:
        evaluation.depends_on(instrument, instrument.full_title)
    data = instrument.specification if instrument else {}
    every = (value for name in names for value in (getattr(protocol, name), data.get(name)))
    accuracy: float | None = next(filter(None, every), None)
    return accuracy
