"""The form of an EDM observation, in the order of the paper protocol."""

from campaigns.forms.base import REMARKS, RecordForm, Section
from campaigns.forms.records import weather_carried, weather_section

SET_UP = ("instrument_height_from", "instrument_height_to")
CENTRING = ("eccentricity_m", "height_from_m", "height_to_m", "azimuth_deg")
CONSTANTS = ("instrument_constant_m", "reflector_constant_m", "colour_correction_ppm")
LOG = "Leave it empty to use the station's met log."


class EdmObservationForm(RecordForm):
    sections = (
        Section("Line", ("from_station", "to_station", "date", "time", "label")),
        Section(
            "Set-up",
            ("instrument", "reflector", *SET_UP),
            (*CENTRING, "height_unit"),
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
                "distance_unit",
            ),
            "Constants, corrections and a given refractivity",
            hint="Give the displayed distance or the transit time.",
        ),
        weather_section("Weather at the instrument", "weather_from.", hint=LOG, half=True),
        weather_section("Weather at the target", "weather_to.", hint=LOG, half=True),
        REMARKS,
    )
    carried = (
        "from_station",
        "to_station",
        "instrument",
        "reflector",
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
    # Not carried by themselves: on another line they would be wrong, and easy to overlook.
    repeated = (*SET_UP, *CENTRING, *CONSTANTS)
