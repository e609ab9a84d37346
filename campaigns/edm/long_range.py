"""What the shared code needs to know of soundings, two-part lines and refraction."""

from campaigns.display import figure_column
from campaigns.edm import forms, plots, refractions, soundings, two_parts
from campaigns.edm.models import Refraction, Sounding, TwoPartLine
from campaigns.filters import ProtocolFilters
from campaigns.registry import Figure, ListColumn, Method, Plot
from campaigns.resources import WHEN
from campaigns.tables.long import protocol_table

ENDS = ("from_station", "to_station")
PROFILE = [
    Figure(key, key[0].upper(), unit, decimals=2) for key, unit in soundings.COEFFICIENTS.items()
]
COEFFICIENTS = [
    Figure("k_from", "k at “from”", ""),
    Figure("k_to", "k at “to”", ""),
    Figure("k_reciprocal", "k, reciprocal", ""),
    Figure("k_gradient", "k from the gradient", ""),
]


class LineFilters(ProtocolFilters):
    stations = ENDS


TWO_PART_LINES = Method(
    slug="two-part-lines",
    title="Two-part lines",
    group="EDM",
    model=TwoPartLine,
    form=forms.TwoPartLineForm,
    filters=LineFilters,
    table=protocol_table("Two-part lines", TwoPartLine),
    evaluate=two_parts.evaluate,
    observed=two_parts.observed,
    related=ENDS,
    ends=ENDS,
    figures=(
        Figure("ellipsoidal_distance_m", "Reduced distance", uncertainty="uncertainty_m"),
        Figure("surface", "Reduced to", ""),
    ),
    columns=(
        ListColumn("Line", str, order=("label",)),
        WHEN,
        figure_column("Reduced (m)", "ellipsoidal_distance_m", 4),
        figure_column("u (mm)", "uncertainty_m", 1, 1000),
    ),
    empty_hint="Enter both parts as observations first, to a station where they meet.",
)

SOUNDINGS = Method(
    slug="soundings",
    title="Soundings",
    group="EDM",
    model=Sounding,
    form=forms.SoundingForm,
    filters=ProtocolFilters,
    table=protocol_table("Soundings", Sounding, "levels", pressure_unit=("pressure", "vapour")),
    evaluate=soundings.evaluate,
    related=("station",),
    figures=(*PROFILE, Figure("scatter_ppm", "Scatter of a level", "ppm", decimals=2)),
    plots=(Plot("profile", "Refractivity against height", "points", plots.profile),),
    columns=(
        ListColumn("Sounding", str, order=("label",)),
        WHEN,
        *(figure_column(f"{f.title} ({f.unit})", f.key, 1) for f in PROFILE),
    ),
    empty_hint="Add the launch place as a station, then enter the air at three heights or more.",
)

REFRACTIONS = Method(
    slug="refractions",
    title="Refraction",
    group="EDM",
    model=Refraction,
    form=forms.RefractionForm,
    filters=LineFilters,
    table=protocol_table("Refraction", Refraction, "sights"),
    evaluate=refractions.evaluate,
    related=ENDS,
    figures=(
        *COEFFICIENTS,
        Figure("gradient_ppm_per_km", "Gradient of N", "ppm/km", decimals=1),
        Figure("gradient_k_per_km", "Gradient of temperature", "K/km", decimals=1),
    ),
    columns=(
        ListColumn("Line", str, order=("label",)),
        WHEN,
        *(figure_column(f.title, f.key, 3) for f in COEFFICIENTS),
    ),
    empty_hint="Enter vertical angles, or name the distance meter that measured a steep line.",
)

METHODS = (TWO_PART_LINES, SOUNDINGS, REFRACTIONS)
