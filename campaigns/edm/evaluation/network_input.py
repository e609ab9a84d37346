"""What a distance contributes to a network."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any
from uuid import UUID

from campaigns.edm.models import EdmObservation
from campaigns.evaluation.citations import steps_in_force
from campaigns.evaluation.network_input import Observed, Quantity
from campaigns.evaluation.weather import in_core
from reductions.edm.budget import shares
from reductions.units import LENGTH


def observed(line: EdmObservation, values: Mapping[str, Any]) -> Iterator[Observed]:
    """Offer the reduced distance and, for a centric line, the chord that needs no heights."""
    start, end = map(UUID, values["centres"])
    arc, steps = values["ellipsoidal_distance_m"], steps_in_force(line)
    of_shot, shared = shares(steps)
    distance = Observed(
        Quantity.DISTANCE,
        start,
        end,
        arc,
        values["uncertainty_m"],
        instrument=line.instrument_id,
        at_sea_level=values["surface"] == "sea_level",
        set_up=line.set_up,
        of_shot=of_shot,
        shared=shared,
    )
    if arc is not None:
        yield distance
    if values["centric"]:
        unit = LENGTH[line.height_unit]
        of_shot, shared = shares(steps, values["slope_uncertainty_m"])
        yield replace(
            distance,
            quantity=Quantity.SLOPE_DISTANCE,
            value=values["chord_m"],
            uncertainty=values["slope_uncertainty_m"],
            instrument_height=in_core(line.instrument_height_from, unit) or 0.0,
            target_height=in_core(line.instrument_height_to, unit) or 0.0,
            of_shot=of_shot,
            shared=shared,
        )
