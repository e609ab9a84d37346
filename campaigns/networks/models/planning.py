"""A network's plan, and a sight's clearance."""

from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db import models

from campaigns.models import Instrument, Protocol, Station
from campaigns.models.base import Problem, between, number
from campaigns.models.grids import GridField, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.networks import grids
from campaigns.networks.models.adjustment import same_stations, stations_in, wanted_problems
from campaigns.networks.models.weights import Weighted
from reductions.networks.model import Kind


def _instrument(label: str) -> "models.ForeignKey[Instrument | None]":
    return models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label
    )


def planned_sights(row: dict[str, Any]) -> list[tuple[Kind, UUID, UUID]]:
    """Return the observations that a row of a plan's sights stands for."""
    start, end = stations_in(row, grids.ENDS)
    there, back = (Kind.DIRECTION, start, end), (Kind.DIRECTION, end, start)
    distance = (Kind.DISTANCE, start, end)
    return {
        "directions": [there, back],
        "direction": [there],
        "distance": [distance],
        "all": [there, back, distance],
        "azimuth": [(Kind.AZIMUTH, start, end)],
    }[row.get("measure", "directions")]


class NetworkPlan(Weighted):
    """The sights of a horizontal network that is yet to be measured, and their accuracies."""

    label = models.CharField("name", max_length=100)
    theodolite = _instrument("theodolite")
    direction_accuracy_arcsec = number(
        "accuracy of a direction (″)",
        *grids.ANGLE_ACCURACY,
        "In one set. The theodolite's if empty.",
    )
    sets = models.PositiveIntegerField(
        null=True, blank=True, validators=between(1, 1000), help_text="At each station; 1 if empty."
    )
    angle_accuracy_arcsec = number(
        "accuracy of a triangle's angle (″)",
        *grids.ANGLE_ACCURACY,
        "At weight 1. If empty, that of two directions from all sets.",
    )
    distance_meter = _instrument("distance meter")
    distance_accuracy_mm = number(
        "accuracy of a distance", 0, 1e4, "a of a + b·S. The distance meter's if both are empty."
    )
    distance_accuracy_ppm = number("and with its length", 0, 1e4, "b of a + b·S.")

    sights = GridField(grids.SIGHTS)
    triangles = GridField(grids.TRIANGLES)
    datum = GridField(grids.PLANNED_DATUM)
    sides = GridField(grids.SIDES)
    closures = GridField(grids.CLOSURES)

    instrument_kinds = {"theodolite": "theodolite", "distance_meter": "edm"}

    class Meta(Weighted.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    def _sight_problems(self) -> Iterator[Problem]:
        first: dict[object, int] = {}
        for place, row in ((place, row) for place, row in enumerate(self.sights) if row):
            where, sights = f"Sight {place + 1}", planned_sights(row)
            for kind, *ends in sights:
                key = kind, frozenset(ends) if kind is Kind.DISTANCE else tuple(ends)
                if (other := first.setdefault(key, place)) != place:
                    message = f"{where}: sight {other + 1} has this {grids.TITLES[kind]} already."
                    yield f"sights.{place}.to_station", message
                    break
            for name, of_angles in (("uncertainty_arcsec", True), ("uncertainty_mm", False)):
                if name in row and all(kind.is_angle != of_angles for kind, *_ in sights):
                    message = f"{where}: it measures no {'angle' if of_angles else 'distance'}."
                    yield f"sights.{place}.{name}", message
        for place, row in ((place, row) for place, row in enumerate(self.triangles) if row):
            corners = frozenset(stations_in(row, grids.CORNERS))
            if (other := first.setdefault(corners, place)) != place:
                message = f"Triangle {place + 1}: this is triangle {other + 1} again."
                yield f"triangles.{place}.third", message

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.datum, "datum", "station", "This station has two rows.")
        yield from same_stations(self.sights, "sights", "Sight", grids.ENDS)
        yield from same_stations(self.triangles, "triangles", "Triangle", grids.CORNERS)
        yield from wanted_problems(self.sides, self.closures)
        yield from self._sight_problems()
        for name, kind in self.instrument_kinds.items():
            instrument = catalogue.find(Instrument, self.serializable_value(name))
            if instrument and not instrument.serves_as(kind):
                yield name, f"{instrument} is of the kind “{instrument.kind}”, not “{kind}”."


class SightClearance(Protocol):
    """Whether a sight passes over what stands in its way."""

    from_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    to_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    instrument_height_m = number("instrument height", 0, 1000, "Above the mark, with any tower.")
    target_height_m = number("target height", 0, 1000, "Above the mark, with any signal.")
    margin_m = number("wanted clearance", 0, 1000, "0 if empty. A grazing ray shimmers and bends.")
    distance_m = number("length of the sight", 1, 1e6, "From the coordinates if empty.")
    refraction_coefficient = number("refraction coefficient", -3, 3, "0.13 if empty.")
    obstacles = GridField(grids.OBSTACLES)

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Sight {self.from_station.code} → {self.to_station.code}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if self.from_station_id == self.to_station_id:
            yield "to_station", "To station: a sight needs two different stations."
