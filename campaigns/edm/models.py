"""The protocol of one distance."""

from collections.abc import Iterable

from django.db import models

from campaigns.catalogue import Catalogue
from campaigns.models import Station
from campaigns.models.base import LENGTH_UNITS, Problem, number, unit_field
from campaigns.models.weather import instrument_field
from campaigns.observed import Observing

INSTEAD = "Empty to use the calibration's."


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
    mean_refractivity_ppm = number(
        "mean refractivity", 50, 600, "(n − 1)·10⁶ along the ray, in place of any weather."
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
