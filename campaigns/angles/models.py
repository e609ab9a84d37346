"""Direction sets, angles in all combinations, levellings, closures, and screw calibrations."""

from collections.abc import Iterable, Iterator
from typing import ClassVar
from uuid import UUID

from django.db import models

from campaigns.angles import grids, instruments, readings
from campaigns.evaluation.network_input import UNSTATED, Observing, SetUpErrors
from campaigns.models import Instrument, Protocol, Station
from campaigns.models.base import ANGLE_UNITS, Problem, number, unit_field
from campaigns.models.grids import Grid, GridField, Kind, Rows, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import SetUp, total_station_field
from campaigns.models.station import SET_UP_ERROR

SET_UP_ERRORS = ("centring_mm", "height_error_mm", "target_centring_mm", "target_height_error_mm")
OF_STATION = "For networks; the station's or the network's if empty."
OF_TARGETS = "For networks, where a target states none; the network's if empty."


def directions_key(campaign: UUID) -> str:
    """What triangle closures depend on, to learn of the campaign's directions."""
    return f"directions:{campaign}"


def _same_ends(rows: Rows, field: str, row_name: str, ends: tuple[str, str]) -> Iterator[Problem]:
    for place, row in enumerate(rows):
        if set(ends) <= row.keys() and UUID(row[ends[0]]) == UUID(row[ends[1]]):
            yield (
                f"{field}.{place}.{ends[1]}",
                f"{row_name} {place + 1}: name two different stations.",
            )


class Sighting(Observing):
    """A protocol that is read at a theodolite or a level."""

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, blank=True, related_name="+"
    )

    instrument_kinds: ClassVar[tuple[str, ...]]

    class Meta(Observing.Meta):
        abstract = True

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        instrument = catalogue.find(Instrument, self.instrument_id)
        if instrument and not instrument.serves_as(*self.instrument_kinds):
            kinds = " or ".join(self.instrument_kinds)
            yield (
                "instrument",
                f"Instrument: {instrument} is of the kind “{instrument.kind}”, not “{kinds}”.",
            )


class AtStation(Sighting):
    """Angles read at one station."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    angle_unit = unit_field("angle unit", ANGLE_UNITS)
    accuracy_arcsec = number(
        "accuracy of a direction (″)",
        *instruments.ANGLE_ACCURACY,
        f"{instruments.ANGLE_HINT} The theodolite's if empty.",
    )
    centrings = GridField(grids.CENTRINGS)
    distances = GridField(grids.DISTANCES)

    instrument_kinds = ("theodolite", "edm")
    typed_units = {"angle_unit": ("angle_unit", ("centrings",))}

    class Meta(Sighting.Meta):
        abstract = True

    def __str__(self) -> str:
        return self.label or f"Station {self.station.code}, {self.when}"

    @property
    def set_up(self) -> SetUp:
        return SetUp.of(self, self.station_id, None)

    @property
    def set_up_errors(self) -> SetUpErrors:
        return UNSTATED

    def tidy(self, catalogue: Catalogue) -> None:
        super().tidy(catalogue)
        # Stations are told apart by their ids, so each has to have one spelling.
        for field in self.grid_fields():
            for grid, _, row in field.grid.walk(getattr(self, field.name), field.name):
                for path, _, pk in grid.references([row], ""):
                    if pk and path.count(".") == 2:
                        row[path.rpartition(".")[2]] = str(pk)

    def _cell_problems(
        self, grid: Grid, rows: Rows, path: str, within: str, catalogue: Catalogue
    ) -> Iterator[Problem]:
        here = catalogue.get(Station, self.station_id)
        for place, row in enumerate(rows):
            where = f"{within}{grid.row_name} {place + 1}, "
            for cell in (cell for cell in grid.cells if cell.name in row):
                try:
                    if cell.kind is Kind.ANGLE:
                        readings.radians(row[cell.name], self.angle_unit)
                    elif cell.name.endswith("target"):
                        target = catalogue.get(Station, UUID(row[cell.name]))
                        if (target.centre_id or target.pk) == (here.centre_id or here.pk):
                            raise ValueError(
                                f"{target} belongs to the station itself. A sight to its centre "
                                "goes under Centring."
                            )
                except ValueError as error:
                    yield f"{path}.{place}.{cell.name}", f"{where}{cell.label}: {error}"
            for name, inner in grid.grids.items():
                below = f"{path}.{place}.{name}"
                yield from self._cell_problems(inner, row.get(name, []), below, where, catalogue)

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        for field in self.grid_fields():
            rows = getattr(self, field.name)
            yield from self._cell_problems(field.grid, rows, field.name, "", catalogue)
        yield from repeated(self.centrings, "centrings", "mark", "A mark has two centrings.")
        yield from repeated(self.distances, "distances", "target", "A target has two distances.")

    @classmethod
    def campaign_keys(cls, campaign: UUID) -> Iterable[str]:
        return (*super().campaign_keys(campaign), directions_key(campaign))


class DirectionSet(AtStation):
    """Sets of directions and zenith angles at one station, complete or not."""

    instrument_height_m = number("instrument height", *grids.HEIGHT, "Needed for zenith angles.")
    zenith_accuracy_arcsec = number(
        "accuracy of a zenith angle (″)",
        *instruments.ANGLE_ACCURACY,
        "The theodolite's if empty, or else that of a direction.",
    )
    by_total_station = total_station_field(
        "It corrects single faces itself, and a shot to one target serves its distance."
    )
    sets = GridField(grids.SETS)
    centring_mm = number("centring error of the instrument", *SET_UP_ERROR, OF_STATION)
    height_error_mm = number("error of its height", *SET_UP_ERROR, OF_STATION)
    target_centring_mm = number("centring error of the targets", *SET_UP_ERROR, OF_TARGETS)
    target_height_error_mm = number("error of their heights", *SET_UP_ERROR, OF_TARGETS)

    class Meta(AtStation.Meta):
        pass

    @property
    def set_up(self) -> SetUp:
        return SetUp.of(self, self.station_id, self.instrument_height_m)

    @property
    def set_up_errors(self) -> SetUpErrors:
        own = self.centring_mm, self.height_error_mm
        return SetUpErrors(*own, self.target_centring_mm, self.target_height_error_mm)

    @property
    def dimension(self) -> str:
        rows = (row for _, _, row in grids.SETS.walk(self.sets, ""))
        return "3d" if any("zenith_one" in row or "zenith_two" in row for row in rows) else "2d"


class AngleCombination(AtStation):
    """Schreiber's angles in all combinations at one station, each measured several times."""

    angles = GridField(grids.ANGLES)

    class Meta(AtStation.Meta):
        pass

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from _same_ends(self.angles, "angles", "Angle", ("from_target", "to_target"))


class Levelling(Sighting):
    """Height differences between stations, levelled forward and back."""

    accuracy_mm_per_root_km = number(
        "accuracy (mm/√km)",
        *instruments.LEVEL_ACCURACY,
        f"{instruments.LEVEL_HINT} The level's if empty.",
    )
    lines = GridField(grids.LINES)

    instrument_kinds = ("level",)

    class Meta(Sighting.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Levelling, {self.when}"

    @property
    def dimension(self) -> str:
        return "1d"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from _same_ends(self.lines, "lines", "Line", ("from_station", "to_station"))


class TriangleClosure(Protocol):
    """The check of all triangles that the campaign's directions close."""

    sides = GridField(grids.SIDES)

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Triangle closures, {self.when}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from _same_ends(self.sides, "sides", "Side", ("from_station", "to_station"))


class ScrewCalibration(Protocol):
    """The errors of the micrometer screws in a theodolite's microscopes."""

    instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        related_name="+",
        verbose_name="theodolite",
        limit_choices_to={"kind": "theodolite"},
    )
    turn_arcsec = number("one turn of the drum (″)", 1, 3600, "As it is engraved, such as 300.")
    screws = GridField(grids.SCREWS)

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Screws of {self.instrument.code}, {self.when}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.screws, "screws", "microscope", "Microscope {} has two rows.")
        if not (instrument := catalogue.get(Instrument, self.instrument_id)).serves_as(
            "theodolite"
        ):
            yield "instrument", f"Theodolite: {instrument} is of the kind “{instrument.kind}”."
