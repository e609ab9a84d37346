"""The forms of EDM, in the order of the paper protocols."""

from typing import Any

from django.db import models

from campaigns.edm.models import MAKERS_CONSTANTS, EdmObservation
from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.forms.records import weather_carried, weather_section

SET_UP = ("instrument_height_from", "instrument_height_to")
CENTRING = ("eccentricity_m", "height_from_m", "height_to_m", "azimuth_deg")
CONSTANTS = ("instrument_constant_m", "reflector_constant_m", "colour_correction_ppm")
ENDS = ("from_station", "to_station")
LINE = Section("Line", (*ENDS, "date", "time", "label"))
LOG = "Leave it empty to use the station's met log."


class EdmObservationForm(RecordForm):
    sections = (
        LINE,
        Section(
            "Set-up",
            ("instrument", "reflector", *SET_UP),
            (*CENTRING, "height_unit", "centrings"),
            "Eccentricity and mark heights",
        ),
        Section(
            "Reading",
            ("displayed_distance", "transit_time_ns", "ppm_applied", "prism_constant_applied"),
            (
                "applied_ppm",
                "applied_prism_constant_m",
                *CONSTANTS,
                "frequency_correction_m",
                "frequency_correction_ns",
                "phase_remainder_m",
                "mean_refractivity_ppm",
                *MAKERS_CONSTANTS,
                "by_total_station",
                "sounding",
                "distance_unit",
                "rough_distance_m",
                "patterns",
                "fine_readings",
                "crystal_curve",
                "nasm_reading",
            ),
            "Constants, corrections, a given refractivity and raw readings",
            hint="Give the displayed distance or the transit time.",
        ),
        weather_section("Weather at the instrument", "weather_from.", hint=LOG, half=True),
        weather_section("Weather at the target", "weather_to.", hint=LOG, half=True),
        REMARKS,
    )
    belongs_to = {
        "instrument_height_from": ("from_station",),
        "height_from_m": ("from_station",),
        "instrument_height_to": ENDS,
        "height_to_m": ("to_station",),
        **dict.fromkeys(("eccentricity_m", "centrings", "azimuth_deg", "rough_distance_m"), ENDS),
        **dict.fromkeys(
            ("instrument_constant_m", "colour_correction_ppm", "crystal_curve"), ("instrument",)
        ),
        "reflector_constant_m": ("reflector",),
    }
    # An eccentric set-up stays eccentric, so its row waits for the angle to the new target.
    lasting = {"centrings": ("{end}_station", ("end", "offset_m", "level_m", "at_eccentric"))}
    for_one_day = SET_UP
    carried = (
        *ENDS,
        "instrument",
        "reflector",
        *belongs_to,
        "distance_unit",
        "height_unit",
        # Settings of the instrument. A tick without its value would mean something else.
        "ppm_applied",
        "applied_ppm",
        "prism_constant_applied",
        "applied_prism_constant_m",
        *weather_carried("weather_from."),
        *weather_carried("weather_to."),
    )
    repeated = SET_UP
    works_offline = True


class SoundingForm(RecordForm):
    sections = (
        Section("Sounding", ("station", "date", "time", "label", "instrument", "pressure_unit")),
        Section("Levels", ("levels",)),
        REMARKS,
    )
    carried = ("station", "instrument", "pressure_unit")


class TwoPartLineForm(RecordForm):
    sections = (
        LINE,
        Section("Parts", ("first", "second", "angle_gon", "angle_uncertainty_mgon")),
        REMARKS,
    )

    def choices(self, field: "models.Field[Any, Any]") -> list[tuple[Any, str]]:
        if field.related_model is not EdmObservation:
            return super().choices(field)
        lines = EdmObservation.objects.filter(campaign=self.record.serializable_value("campaign"))
        return [(o.pk, str(o)) for o in lines.select_related("from_station", "to_station")]


class RefractionForm(RecordForm):
    sections = (
        LINE,
        Section("From vertical angles", ("arc_m", "azimuth_gon", "sights")),
        Section(
            "From the gradient of refractivity",
            ("instrument",),
            hint="Takes the air at both ends from its observations of this line on this date.",
        ),
        REMARKS,
    )
