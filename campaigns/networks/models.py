"""A network, its plan, a sight's clearance, and observations that have no readings."""

import re
from collections.abc import Iterable, Iterator
from typing import Any
from uuid import UUID

from django.db import models

from campaigns.catalogue import Catalogue
from campaigns.formats import values
from campaigns.grids import GridField, Rows, repeated
from campaigns.models import Instrument, Protocol, Station
from campaigns.models.base import Problem, between, number
from campaigns.networks import grids
from campaigns.observed import Observing
from reductions.networks.model import Kind

TITLES = {
    Kind.DISTANCE: "distance",
    Kind.SLOPE_DISTANCE: "slope distance",
    Kind.DIRECTION: "direction",
    Kind.ANGLE: "angle",
    Kind.AZIMUTH: "azimuth",
    Kind.ZENITH_ANGLE: "zenith angle",
    Kind.HEIGHT_DIFFERENCE: "height difference",
    Kind.VECTOR_EAST: "vector east",
    Kind.VECTOR_NORTH: "vector north",
    Kind.VECTOR_UP: "vector up",
    Kind.EAST: "east",
    Kind.NORTH: "north",
    Kind.HEIGHT: "height",
}
KINDS = {kind.name.lower(): kind for kind in TITLES}
COORDINATES = (Kind.EAST, Kind.NORTH, Kind.HEIGHT)
DISTANCES = (Kind.DISTANCE, Kind.SLOPE_DISTANCE)
ANGLE_FIELDS = ("angle_gon", "angle_deg", "angle_dms")
SIGHTED = (Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)


def _optional_station(label: str, hint: str) -> "models.ForeignKey[Station | None]":
    return models.ForeignKey(
        Station,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=label,
        help_text=hint,
    )


class GivenObservation(Observing):
    """A value that is already reduced: from a report, another program or a GNSS receiver."""

    kind = models.CharField(
        max_length=20, choices=[(key, TITLES[k]) for key, k in KINDS.items()], default="distance"
    )
    from_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    to_station = _optional_station("to station", "Empty for an observed coordinate.")
    backsight = _optional_station("backsight", "From which an angle counts.")

    length_m = number("length", -1e8, 1e8, "A distance is on the ellipsoid, from centre to centre.")
    uncertainty_mm = number("its standard uncertainty", 1e-6, 1e9, "Empty for the instrument's.")
    angle_gon = number("angle", -400, 800)
    angle_deg = number("or in degrees", -360, 720)
    angle_dms = models.CharField("or as 57-32-28.4", max_length=30, blank=True)
    uncertainty_cc = number("its uncertainty", 1e-6, 1e7)
    uncertainty_arcsec = number("or in seconds of arc", 1e-6, 1e7)

    side_mean = models.BooleanField(
        "it is the side's published mean",
        default=False,
        help_text="A network can take it in place of the side's measurements.",
    )
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", db_index=False
    )
    month = models.CharField(max_length=7, blank=True, help_text="As 1964-04, if the day is lost.")
    instrument_height_m = number("instrument height", -1000, 2000)
    target_height_m = number("target height", -1000, 2000)

    set_name = models.CharField(
        "set", max_length=60, blank=True, help_text="Its directions from a station share one zero."
    )
    place_in_set = models.PositiveIntegerField(null=True, blank=True, validators=between(1, 10**6))
    correlations = models.TextField(
        blank=True, max_length=100_000, help_text="With the next places of the set: 0.4 −0.1"
    )

    class Meta(Observing.Meta):
        pass

    def __str__(self) -> str:
        ends = (station.code for station in (self.from_station, self.to_station) if station)
        return self.label or f"{TITLES[KINDS[self.kind]].capitalize()} {' → '.join(ends)}"

    @property
    def coefficients(self) -> list[float]:
        return [values.number(word) for word in self.correlations.split()]

    def _has(self, name: str) -> bool:
        value = self.serializable_value(name)
        return value not in (None, "") and value is not False

    def _misplaced(self, kind: Kind) -> Iterable[Problem]:
        """Name the fields that are filled in, but that this kind would pass over."""
        fits = {
            "to_station": kind not in COORDINATES,
            "backsight": kind is Kind.ANGLE,
            "side_mean": kind is Kind.DISTANCE,
            **dict.fromkeys(("length_m", "uncertainty_mm"), not kind.is_angle),
            **dict.fromkeys(ANGLE_FIELDS, kind.is_angle),
            **dict.fromkeys(("uncertainty_cc", "uncertainty_arcsec"), kind.is_angle),
            **dict.fromkeys(("instrument_height_m", "target_height_m"), kind in SIGHTED),
        }
        for name, fit in fits.items():
            if not fit and self._has(name):
                yield name, f"This does not belong to the kind “{TITLES[kind]}”."

    def _set_problems(self) -> Iterable[Problem]:
        try:
            if any(abs(coefficient) >= 1 for coefficient in self.coefficients):
                yield "correlations", "Correlations: each lies between −1 and 1."
        except ValueError as error:
            yield "correlations", f"Correlations: {error}"
        if self.correlations and self.place_in_set is None:
            yield "place_in_set", "Place in set: correlations need it."
        if not self.set_name and (self.place_in_set or KINDS[self.kind] is Kind.DIRECTION):
            yield "set_name", "Set: name the set that this belongs to."

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        kind = KINDS[self.kind]
        yield from super().problems(catalogue)
        yield from self._misplaced(kind)
        yield from self._set_problems()
        for names in (ANGLE_FIELDS, ("uncertainty_cc", "uncertainty_arcsec")):
            for name in list(filter(self._has, names))[1:]:
                yield name, "Give this in one unit only."
        try:
            if self.angle_dms:
                values.seconds_of_arc(self.angle_dms)
        except ValueError:
            yield "angle_dms", "Write degrees, minutes and seconds as 57-32-28.4."
        if kind in DISTANCES and self.length_m is not None and self.length_m <= 0:
            yield "length_m", "Length: a distance is above zero."
        if self.month and not re.fullmatch(r"[12][0-9]{3}-(0[1-9]|1[0-2])", self.month):
            yield "month", f"Month: write “{self.month}” as year and month, such as 1964-04."
        named = [pk for pk in (self.from_station_id, self.to_station_id, self.backsight_id) if pk]
        if len(set(named)) < len(named):
            yield "to_station", "To station: the stations of an observation have to differ."


def _options(label: str, options: dict[str, str], hint: str = "") -> "models.CharField[str, str]":
    """Declare a choice whose first option is the default."""
    return models.CharField(
        label, max_length=12, choices=options, default=next(iter(options)), help_text=hint
    )


def stations_in(row: dict[str, Any], names: Iterable[str]) -> tuple[UUID, ...]:
    return tuple(UUID(row[name]) for name in names)


def _alike(rows: Rows, path: str, row_name: str, names: tuple[str, ...]) -> Iterator[Problem]:
    for place, row in enumerate(rows):
        if row and len(set(stations_in(row, names))) < len(names):
            yield f"{path}.{place}.{names[-1]}", f"{row_name} {place + 1}: name different stations."


def _wanted_problems(sides: Rows, closures: Rows) -> Iterator[Problem]:
    yield from _alike(sides, "sides", "Side", grids.ENDS)
    for base in grids.BASES:
        yield from _alike(closures, "closures", "Closure", base)
    for place, row in enumerate(closures):
        if row and len({frozenset(stations_in(row, base)) for base in grids.BASES}) == 1:
            yield f"closures.{place}.second_to", f"Closure {place + 1}: name two different bases."


class Network(Protocol):
    """The adjustment of a campaign's observations."""

    label = models.CharField("name", max_length=100)
    dimension = _options(
        "dimension", {"2d": "2D: positions", "1d": "1D: levelled heights", "3d": "3D: both"}
    )
    takes = _options("takes", {"approved": "approved protocols", "all": "all protocols"})
    repeats = _options(
        "repeats of a side",
        {
            "independent": "independent",
            "ansatz-1": "Ansatz 1",
            "ansatz-2": "Ansatz 2",
        },
        "An Ansatz correlates them, as the Heerbrugg report does.",
    )
    side_errors = _options(
        "error of a correlated mean",
        {"larger": "the larger", "scatter": "from the scatter", "a_priori": "a priori"},
    )
    published_means = _options(
        "published means",
        {"replace": "replace repeats", "ignore": "are not used"},
    )
    estimate_scale = models.BooleanField("estimate a scale per instrument", default=False)
    estimate_constant = models.BooleanField("estimate a constant per instrument", default=False)

    datum = GridField(grids.DATUM)
    sides = GridField(grids.SIDES)
    closures = GridField(grids.CLOSURES)
    exclusions = GridField(grids.EXCLUSIONS)

    cartesian = models.BooleanField(
        "plain Cartesian", default=False, help_text="No projection, curvature or refraction."
    )
    plane_height_m = number(
        "height of the local plane", -500, 9000, "Without a coordinate system; 0 if empty."
    )
    refraction_coefficient = number("refraction coefficient", -3, 3, "0.13 if empty.")
    a_priori = models.BooleanField(
        "errors a priori", default=False, help_text="Do not scale them by m₀."
    )
    confidence_percent = number("confidence", 50, 99.999, "Of the tests; 95 if empty.")

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.datum, "datum", "station", "This station has two rows.")
        for place, row in enumerate(self.datum):
            if row.keys() == {"station"}:
                yield f"datum.{place}.position", f"Row {place + 1}: say how the station holds."
        yield from _wanted_problems(self.sides, self.closures)
        for name in ("plane_height_m", "refraction_coefficient"):
            if self.cartesian and getattr(self, name) is not None:
                yield name, "A plain Cartesian network has no use for this."


def _instrument(label: str) -> "models.ForeignKey[Instrument | None]":
    return models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=label
    )


def planned_sights(row: dict[str, Any]) -> list[tuple[Kind, UUID, UUID]]:
    """Give the observations that a row of a plan's sights stands for."""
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


class NetworkPlan(Protocol):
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

    class Meta(Protocol.Meta):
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
                    message = f"{where}: sight {other + 1} has this {TITLES[kind]} already."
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
        yield from _alike(self.sights, "sights", "Sight", grids.ENDS)
        yield from _alike(self.triangles, "triangles", "Triangle", grids.CORNERS)
        yield from _wanted_problems(self.sides, self.closures)
        yield from self._sight_problems()
        for name, kind in self.instrument_kinds.items():
            instrument = catalogue.find(Instrument, self.serializable_value(name))
            if instrument and instrument.kind != kind:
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
