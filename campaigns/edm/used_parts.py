"""For the report: by which words in a result's steps each part of a convention shows its use."""

from reductions.atmosphere import readings
from reductions.edm import parts

_LIGHT, _RADIO = "Group refractivity N", "Refractivity N "
_GRADIENT = "^refraction "
_PROFILE = r"^mean_refractivity (?!.*as entered)"

OF_THE_AIR = {
    parts.LIGHT_FORMULA.name: "",
    parts.RADIO_FORMULA.name: "",
    parts.CO2.name: "Ciddor",
    parts.STEEP_FROM.name: "",
    **{part.name: "" for part in readings.PARTS},
}
OF_LINES = {
    part.name: words
    for part, words in (
        (readings.HUMIDITY_FORMULA, "^vapour_"),
        (readings.ICED_BELOW, r"^vapour_.*t′"),
        (parts.SPEED_OF_LIGHT, "^timed_length "),
        (parts.LIGHT_FORMULA, _LIGHT),
        (parts.RADIO_FORMULA, _RADIO),
        (parts.CO2, "Ciddor"),
        (parts.ASSUMED_HUMIDITY, "^vapour_.*assumed"),
        (parts.RAY_MODEL, f"{_GRADIENT}|{_PROFILE}|^to_surface "),
        (parts.STEEP_FROM, "^refractivity_"),
        (parts.REFRACTION_LIGHT, f"{_LIGHT}|^displayed_distance "),
        (parts.REFRACTION_RADIO, f"{_RADIO}|^timed_length "),
        (parts.DECAY_LIGHT, f"{_LIGHT}|^u_far_end "),
        (parts.DECAY_RADIO, _RADIO),
        (parts.VELOCITY_FORM, "^velocity (?!.*none)"),
        (parts.GEOMETRY, "^arc "),
        (parts.U_TEMPERATURE, "^u_temperature "),
        (parts.U_PRESSURE, "^u_pressure "),
        (parts.U_HUMIDITY, "^u_humidity "),
        (parts.U_CENTRING, "^u_centring "),
        (parts.U_INSTRUMENT_HEIGHT, "^u_set_up "),
        (parts.U_STATION_HEIGHT, "^u_heights "),
        (parts.U_REFRACTIVITY, "^u_refractivity "),
        (parts.U_ECCENTRICITY, "^u_eccentricity "),
    )
}
