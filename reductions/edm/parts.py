"""The formulas and constants of an EDM reduction that a convention chooses."""

from reductions.conventions import Part

_MUNICH, _HEERBRUGG = "munich-1958", "heerbrugg"

SPEED_OF_LIGHT = Part(
    "speed_of_light_m_s",
    "Speed of light, for transit times",
    "m/s",
    (299_700_000, 299_900_000),
    default=299_792_458.0,
    shipped={_MUNICH: 299_792_500.0},
)
LIGHT_FORMULA = Part(
    "light_formula",
    "Refractivity for light",
    choices={
        "iag-1999": "IAG 1999 closed formula",
        "ciddor-1999": "Ciddor and Hill 1999",
        "ciddor-1996": "Ciddor 1996",
        "barrell-sears": "Barrell and Sears",
        "maker": "The maker's C and D",
    },
    default="iag-1999",
    shipped={"ciddor-1999": "ciddor-1999", _HEERBRUGG: "barrell-sears", _MUNICH: "barrell-sears"},
)
RADIO_FORMULA = Part(
    "radio_formula",
    "Refractivity for microwaves",
    choices={
        "rueger-2002": "Rüeger 2002",
        "essen-froome": "Essen and Froome",
        "munich-1958": "Kneißl and Sigl 1959",
    },
    default="rueger-2002",
    shipped={_HEERBRUGG: "essen-froome", _MUNICH: "munich-1958"},
)
CO2 = Part("co2_ppm", "Carbon dioxide, for Ciddor", "ppm", (0, 2000), default=420.0)
ASSUMED_HUMIDITY = Part(
    "assumed_humidity_percent", "Humidity for light, if none is read", "%", (0, 100), default=60.0
)
RAY_MODEL = Part(
    "ray_model",
    "Ray and mean refractivity",
    choices={
        "curved": "Curved ray in an exponential profile",
        "straight": "Straight ray, mean of the ends",
    },
    default="curved",
    shipped={_MUNICH: "straight"},
)
STEEP_FROM = Part(
    "measured_gradient_from_m",
    "Use the measured gradient above a height difference of",
    "m",
    (10, 10_000),
    default=200.0,
)
REFRACTION_LIGHT = Part(
    "refraction_light", "Refraction coefficient for light", "", (-1, 1), default=0.13
)
REFRACTION_RADIO = Part(
    "refraction_radio", "Refraction coefficient for microwaves", "", (-1, 1), default=0.25
)
DECAY_LIGHT = Part(
    "decay_light_per_km", "Fall of ln N with height, light", "1/km", (0, 1), default=0.103
)
DECAY_RADIO = Part(
    "decay_radio_per_km", "Fall of ln N with height, microwaves", "1/km", (0, 1), default=0.136
)
VELOCITY_FORM = Part(
    "velocity_form",
    "First velocity correction",
    choices={"ratio": "Exact ratio n₀/n", "linear": "Linear in N₀ − N"},
    default="ratio",
    shipped={_HEERBRUGG: "linear"},
)
GEOMETRY = Part(
    "geometry",
    "Reduction to the surface",
    choices={"closed": "Closed form", "series": "Series K₁ + K₂ + K₃, for flat country"},
    default="closed",
    shipped={_MUNICH: "series"},
)

# Standard uncertainties. The first four are half the expanded defaults of
# Landgate's Medjil manual; the others are Feldbuch's own assumptions.
U_TEMPERATURE = Part(
    "u_temperature_k", "Uncertainty: temperature along the line", "K", (0, 20), default=0.5
)
U_PRESSURE = Part(
    "u_pressure_hpa", "Uncertainty: pressure along the line", "hPa", (0, 20), default=0.5
)
U_CENTRING = Part(
    "u_centring_mm", "Uncertainty: centring at each end", "mm", (0, 1000), default=0.2
)
U_INSTRUMENT_HEIGHT = Part(
    "u_instrument_height_mm", "Uncertainty: each instrument height", "mm", (0, 1000), default=0.5
)
U_HUMIDITY = Part(
    "u_humidity_percent", "Uncertainty: humidity along the line", "%", (0, 50), default=3.0
)
U_STATION_HEIGHT = Part(
    "u_station_height_m", "Uncertainty: station height, if unstated", "m", (0, 100), default=0.05
)
U_REFRACTIVITY = Part(
    "u_given_refractivity_ppm",
    "Uncertainty: a given refractivity or on-board ppm",
    "ppm",
    (0, 50),
    default=1.0,
)
U_ECCENTRICITY = Part(
    "u_eccentricity_mm", "Uncertainty: an eccentricity", "mm", (0, 1000), default=1.0
)

PARTS = tuple(part for part in list(globals().values()) if isinstance(part, Part))
