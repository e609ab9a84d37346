"""The protocol of one distance, and those that serve long lines."""

from collections.abc import Iterable
from uuid import UUID

from django.db import models

from campaigns.edm import grids
from campaigns.evaluation.network_input import Observing
from campaigns.models import Instrument, Protocol, Station, field_paths
from campaigns.models.base import LENGTH_UNITS, PRESSURE_UNITS, Problem, number, unit_field
from campaigns.models.grids import GridField, filled, repeated
from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import SetUp, total_station_field
from campaigns.models.weather import instrument_field
from reductions.units import LENGTH

INSTEAD = "Empty to use the calibration's."
UNLESS_STATED = "As an instrument file states it. It counts if the instrument has none."
MAKERS_CONSTANTS = ("builtin_refractivity_ppm", "maker_d_hpa")
TYPED = ("transit_time_ns", "displayed_distance", "ppm_applied", "prism_constant_applied")
# Raw entries, each with the fields that it takes the place of or cannot go with.
EXCLUSIVE = {
    "patterns": (*TYPED, "nasm_reading"),
    "fine_readings": (*TYPED, "nasm_reading"),
    "crystal_curve": (*TYPED, "nasm_reading", "frequency_correction_ns"),
    "nasm_reading": TYPED,
    "centrings": ("eccentricity_m",),
    "sounding_id": ("mean_refractivity_ppm", "ppm_applied"),
}


def distances_key(campaign: UUID) -> str:
    """What a result depends on, to learn of every EDM observation."""
    return f"distances:{campaign}"


class EdmObservation(Observing):
    """One distance as read. Corrections and constants are added; an empty one counts as zero."""

    from_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    to_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    instrument = instrument_field("edm")
    reflector = instrument_field("reflector")

    instrument_height_from = number("instrument height", -1000, 2000)
    instrument_height_to = number("target height", -1000, 2000)
    height_unit = unit_field("height unit", LENGTH_UNITS)
    height_from_m = number("mark height, from", -5000, 9000, "Only if it is not the station's.")
    height_to_m = number("mark height, to", -5000, 9000, "Only if it is not the station's.")
    eccentricity_m = number("eccentricity", -1e4, 1e4, "Added on the ellipsoid, for both ends.")
    azimuth_deg = number("azimuth", 0, 360, "Empty to take it from the coordinates.")

    displayed_distance = number("displayed distance", 0, 1e6)
    distance_unit = unit_field("distance unit", LENGTH_UNITS)
    transit_time_ns = number("transit time", 0, 2e6, "There and back.")
    phase_remainder_m = number("phase remainder", -100, 100)
    frequency_correction_m = number("frequency correction, distance", -100, 100)
    frequency_correction_ns = number("frequency correction, time", -1000, 1000)
    colour_correction_ppm = number("colour correction", -100, 100)
    instrument_constant_m = number("instrument constant", -5, 5, INSTEAD)
    reflector_constant_m = number("reflector constant", -1, 1, INSTEAD)

    ppm_applied = models.BooleanField("the instrument applied its ppm", default=False)
    applied_ppm = number("ppm applied", -500, 500, "Give it to have it replaced from the weather.")
    prism_constant_applied = models.BooleanField(
        "the instrument applied a prism constant", default=False
    )
    applied_prism_constant_m = number(
        "prism constant applied", -1, 1, "Give it to have it replaced by the reflector's."
    )
    by_total_station = total_station_field(
        "Networks reduce it by its zenith angle, and its weather is what the instrument took."
    )
    mean_refractivity_ppm = number(
        "mean refractivity", 50, 600, "(n − 1)·10⁶ along the ray, in place of any weather."
    )
    builtin_refractivity_ppm = number("built-in refractivity", 0, 500, UNLESS_STATED)
    maker_d_hpa = number("maker's D", 75, 95, UNLESS_STATED)

    patterns = GridField(grids.PATTERNS)
    fine_readings = GridField(grids.FINE_READINGS)
    crystal_curve = GridField(grids.CRYSTAL_CURVE)
    rough_distance_m = number("rough distance", 0, 3e5, "For patterns; else from the coordinates.")
    nasm_reading = GridField(grids.NASM_READING)
    centrings = GridField(grids.CENTRINGS)
    sounding = models.ForeignKey(
        "Sounding",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Its profile takes the place of any weather.",
    )

    typed_units = {
        "distance_unit": ("length_unit", ("displayed_distance",)),
        "height_unit": ("length_unit", ("instrument_height_from", "instrument_height_to")),
    }
    weather_slots = {"weather_from": "from_station", "weather_to": "to_station"}

    class Meta(Observing.Meta):
        verbose_name = "EDM observation"
        constraints = [
            *Observing.Meta.constraints,
            models.CheckConstraint(
                condition=~models.Q(from_station=models.F("to_station")), name="edm_has_two_ends"
            ),
            models.CheckConstraint(
                condition=models.Q(displayed_distance=None) | models.Q(transit_time_ns=None),
                name="edm_has_one_reading",
            ),
        ]

    def __str__(self) -> str:
        return self.label or f"{self.from_station.code} → {self.to_station.code}, {self.when}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        for flag, amount, what in (
            ("ppm_applied", self.applied_ppm, "its ppm"),
            ("prism_constant_applied", self.applied_prism_constant_m, "a prism constant"),
        ):
            if amount and not getattr(self, flag):
                yield flag, f"State that the instrument applied {what}, or clear its value."
        for raw, others in EXCLUSIVE.items():
            for name in others if getattr(self, raw) else ():
                if (
                    (value := getattr(self, name)) is not None
                    and value is not False
                    and value != []
                ):
                    one, other = (
                        field_paths.field_at(type(self), n).verbose_name for n in (raw, name)
                    )
                    yield name, f"Give the {one} or “{other}”, not both."
        if sum(map(bool, self.nasm_reading)) > 1:
            yield "nasm_reading", "NASM 2A reading: each frequency is an observation of its own."
        twice = "The crystal curve has two points at {}."
        yield from repeated(self.crystal_curve, "crystal_curve", "crystal", twice)
        for place, move in filled(self.centrings, *grids.COORDINATES):
            if move.keys() - {"end", *grids.COORDINATES}:
                message = f"Centring {place + 1}: give offset and angle or coordinates, not both."
                yield f"centrings.{place}.offset_m", message

    @classmethod
    def campaign_keys(cls, campaign: UUID) -> Iterable[str]:
        return (*super().campaign_keys(campaign), distances_key(campaign))

    @property
    def set_up(self) -> SetUp:
        typed = self.instrument_height_from
        height = None if typed is None else LENGTH[self.height_unit].to_core(typed)
        return SetUp.of(self, self.from_station_id, height)

    @property
    def centres(self) -> set[UUID]:
        return {mark.centre_id or mark.pk for mark in (self.from_station, self.to_station)}

    @property
    def has_patterns(self) -> bool:
        return bool(self.patterns or self.fine_readings or self.crystal_curve)

    def is_centred(self, side: str) -> bool:
        """Return whether an eccentricity, typed or from centrings, covers this end."""
        return self.eccentricity_m is not None or any(
            move.get("end") == side for move in self.centrings
        )


class Sounding(Protocol):
    """The air at several heights, to which a profile of refractivity is fitted."""

    station = models.ForeignKey(
        Station, models.PROTECT, related_name="+", verbose_name="launch station"
    )
    instrument = models.ForeignKey(
        Instrument,
        models.PROTECT,
        related_name="+",
        limit_choices_to={"kind": "edm"},
        verbose_name="distance meter",
        help_text="N is worked out for its carrier.",
    )
    pressure_unit = models.CharField(
        "pressures in", max_length=16, choices=PRESSURE_UNITS, default="hpa"
    )
    levels = GridField(grids.LEVELS)

    class Meta(Protocol.Meta):
        pass

    def __str__(self) -> str:
        return self.label or f"Sounding at {self.station.code}, {self.when}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        for place, level in filled(self.levels, "refractivity_ppm"):
            if level.keys() - {"height_m", "refractivity_ppm"}:
                message = f"Level {place + 1}: give the readings or N, not both."
                yield f"levels.{place}.refractivity_ppm", message

    def published_keys(self) -> Iterable[str]:
        return (self.key,)


class AlongLine(Protocol):
    """A protocol about the line between two stations, other than its direct measurement."""

    from_station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    to_station = models.ForeignKey(Station, models.PROTECT, related_name="+")

    class Meta(Protocol.Meta):
        abstract = True

    def __str__(self) -> str:
        return self.label or f"{self.from_station.code} – {self.to_station.code}, {self.when}"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if self.from_station_id == self.to_station_id:
            yield "to_station", "To station: a line needs two stations."


class TwoPartLine(AlongLine, Observing):
    """A line whose parts were measured from each end to one intermediate station."""

    first = models.ForeignKey(
        EdmObservation, models.PROTECT, related_name="+", verbose_name="part at “from”"
    )
    second = models.ForeignKey(
        EdmObservation, models.PROTECT, related_name="+", verbose_name="part at “to”"
    )
    angle_gon = number("angle between the parts", 1, 399, "200 if they are in line.")
    angle_uncertainty_mgon = number("its uncertainty", 0, 10_000)

    class Meta(AlongLine.Meta):
        verbose_name = "two-part line"


class Refraction(AlongLine):
    """What gives the refraction coefficient of a line on one day."""

    arc_m = number("reduced distance", 10, 1e6)
    azimuth_gon = number("azimuth", 0, 400, "At the “from” end.")
    sights = GridField(grids.SIGHTS)
    instrument = instrument_field("edm")

    class Meta(AlongLine.Meta):
        verbose_name = "refraction protocol"

    def problems(self, catalogue: Catalogue) -> Iterable[Problem]:
        yield from super().problems(catalogue)
        yield from repeated(self.sights, "sights", "end", "The sight at “{}” stands twice.")
