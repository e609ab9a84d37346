"""Met readings, whether typed with a protocol or kept in a station's log."""

import datetime as dt
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self
from uuid import UUID

from django.db import models
from django.urls import reverse

from campaigns.models.base import (
    PRESSURE_UNITS,
    TEMPERATURE_UNITS,
    Measurement,
    Problem,
    number,
    unit_field,
)
from campaigns.models.instrument import Instrument
from campaigns.models.results import Result
from campaigns.models.station import Station

if TYPE_CHECKING:
    from campaigns.models.prefetch import Catalogue


def instrument_field(kind: str, label: str | None = None) -> "models.ForeignKey[Any, Any]":
    """Declare a reference to an instrument of one kind, which may be left empty."""
    return models.ForeignKey(
        Instrument,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        limit_choices_to={"kind": kind},
        verbose_name=label,
        db_index=False,
    )


def log_key(station: UUID, day: dt.date) -> str:
    return f"log:{station}:{day}"


class MetReading(Measurement):
    """Pressure, temperature and humidity at a station, as read and in the units read."""

    station = models.ForeignKey(Station, models.PROTECT, related_name="+")
    pressure = number("pressure")
    pressure_unit = unit_field("pressure unit", PRESSURE_UNITS)
    dry = number("dry bulb")
    wet = number("wet bulb")
    psychrometer_dry = number(
        "psychrometer's dry bulb", hint="Only if the wet bulb has a dry bulb of its own."
    )
    temperature_unit = unit_field("temperature unit", TEMPERATURE_UNITS)
    humidity_percent = number("relative humidity")
    vapour = number("vapour pressure")
    vapour_unit = unit_field("vapour unit", PRESSURE_UNITS)
    vapour_assumed = models.BooleanField("the vapour pressure is assumed", default=False)
    barometer = instrument_field("barometer")
    thermometer = instrument_field("thermometer")
    wet_thermometer = instrument_field("thermometer", "wet-bulb thermometer")
    hygrometer = instrument_field("hygrometer")
    # Set if it was typed with a protocol, whose station, time and lock it then shares.
    protocol = models.ForeignKey(
        Result, models.PROTECT, null=True, editable=False, related_name="readings"
    )
    slot = models.CharField(max_length=20, blank=True, editable=False)

    typed_units = {
        "pressure_unit": ("pressure_unit", ("pressure",)),
        "temperature_unit": ("temperature_unit", ("dry", "wet", "psychrometer_dry")),
        "vapour_unit": ("pressure_unit", ("vapour",)),
    }
    READINGS = ("pressure", "dry", "wet", "psychrometer_dry", "humidity_percent", "vapour")
    SENSORS = ("barometer", "thermometer", "wet_thermometer", "hygrometer")
    # What is typed for a reading that comes with a protocol.
    TYPED = (
        *READINGS,
        "pressure_unit",
        "temperature_unit",
        "vapour_unit",
        "vapour_assumed",
        *SENSORS,
    )

    class Meta:
        ordering = ["-date", "-time", "id"]
        indexes = [
            models.Index(fields=["station", "date"]),
            models.Index(fields=["campaign", "-date", "-time", "id", "upload", "bin_entry"]),
        ]
        constraints = [
            models.UniqueConstraint(fields=["protocol", "slot"], name="one_reading_a_slot"),
            models.CheckConstraint(
                condition=models.Q(humidity_percent__range=(0, 100)), name="humidity_is_possible"
            ),
        ]

    def __str__(self) -> str:
        return f"Weather at {self.station}, {self.when}"

    def get_absolute_url(self) -> str:
        return reverse("met-readings", args=[self.campaign_id, self.pk])

    @property
    def is_empty(self) -> bool:
        return all(getattr(self, name) is None for name in self.READINGS)

    @property
    def has_humidity(self) -> bool:
        return (self.wet, self.humidity_percent, self.vapour) != (None, None, None)

    @property
    def logged(self) -> list[str]:
        """The quantities that it gives to its station's log. A wet bulb needs its dry one."""
        lone_wet = self.wet is not None and (self.dry, self.psychrometer_dry) == (None, None)
        read = {name: getattr(self, name) is not None for name in ("pressure", "dry")}
        read["humidity"] = self.has_humidity and not lone_wet
        return [name for name, is_read in read.items() if is_read]

    @property
    def can_serve_the_log(self) -> bool:
        return bool(self.date and self.time and self.logged)

    def problems(self, catalogue: "Catalogue") -> Iterable[Problem]:
        yield from super().problems(catalogue)
        if self.is_empty:
            yield "pressure", "Nothing is read: give at least a pressure or a temperature."

    def touches(self, before: Self | None) -> Iterable[str]:
        yield from super().touches(before)
        for reading in (before, self):
            if reading and reading.date:
                yield log_key(reading.station_id, reading.date)
