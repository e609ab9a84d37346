"""The forms of angle protocols and levellings."""

from typing import Any

from django.db import models

from campaigns.angles.models import SET_UP_ERRORS, ScrewCalibration, Sighting
from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.models import Instrument
from campaigns.registry import kinds_serving_as

SETUP = ("station", "date", "instrument", "angle_unit", "accuracy_arcsec")
CENTRING = Section("Centring", ("centrings", "distances"))


class SightingForm(RecordForm):
    autosaves = works_offline = True

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.name != "instrument":
            return super().choices(field)
        assert isinstance(self.record, Sighting)
        fitting = Instrument.objects.filter(
            kind__in=kinds_serving_as(*self.record.instrument_kinds)
        )
        return self.typed.instruments(fitting)


class DirectionSetForm(SightingForm):
    sections = (
        Section(
            "Station",
            (*SETUP, "instrument_height_m"),
            ("label", "time", "zenith_accuracy_arcsec", "by_total_station"),
        ),
        Section("Sets", ("sets",)),
        Section("Setting up", (), SET_UP_ERRORS, "Errors, for networks"),
        CENTRING,
        REMARKS,
    )
    carried = ("instrument", "angle_unit", "accuracy_arcsec", "zenith_accuracy_arcsec")
    belongs_to = dict.fromkeys((*CENTRING.fields, "instrument_height_m"), ("station",))
    repeated = ("station", *belongs_to)


class AngleCombinationForm(SightingForm):
    sections = (
        Section("Station", SETUP, ("label", "time")),
        Section("Angles", ("angles",)),
        CENTRING,
        REMARKS,
    )
    carried = ("instrument", "angle_unit", "accuracy_arcsec")
    belongs_to = dict.fromkeys(CENTRING.fields, ("station",))
    repeated = ("station", *belongs_to)


class LevellingForm(SightingForm):
    sections = (
        Section("Levelling", ("date", "instrument", "accuracy_mm_per_root_km"), ("label", "time")),
        Section("Lines", ("lines",)),
        REMARKS,
    )
    carried = ("instrument", "accuracy_mm_per_root_km")


class TriangleClosureForm(RecordForm):
    sections = (
        Section(
            "Triangle closures",
            ("label", "date"),
            hint="The triangles are found in the campaign's directions, and kept up to date.",
        ),
        Section("Known sides", ("sides",)),
        REMARKS,
    )
    autosaves = True


class ScrewCalibrationForm(RecordForm):
    sections = (
        Section("Calibration", ("instrument", "date", "turn_arcsec"), ("label", "time")),
        Section("Screws", ("screws",)),
        REMARKS,
    )
    carried = ("instrument", "turn_arcsec")
    autosaves = True

    @classmethod
    def lay_out(cls, record: ScrewCalibration) -> None:
        record.screws = [{"microscope": "A"}]
