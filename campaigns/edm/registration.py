"""What the shared code needs to know of EDM."""

from campaigns import registry
from campaigns.documents.numbers import figure_column
from campaigns.edm import example, forms, instruments, plots, set_ups, tellurometer_example
from campaigns.edm.evaluation import refractions, soundings, two_parts
from campaigns.edm.evaluation.network_input import observed
from campaigns.edm.evaluation.observations import evaluate
from campaigns.edm.forms import EdmObservationForm
from campaigns.edm.from_survey import CURES, observations
from campaigns.edm.models import EdmObservation, Refraction, Sounding, TwoPartLine
from campaigns.edm.table import TABLE
from campaigns.edm.used_parts import OF_LINES, OF_THE_AIR
from campaigns.filters import Picked, ProtocolFilters
from campaigns.models import Instrument
from campaigns.registry import WHEN, Figure, ListColumn, Method, Plot
from campaigns.tables.long import protocol_table
from reductions.edm import parts
from reductions.edm.sounding import COEFFICIENTS as PROFILE_TERMS


class EdmObservationFilters(ProtocolFilters):
    instrument = Picked(Instrument, {"kind": "edm"}, label="Instrument")

    searched = ("label", "note", "from_station__name", "to_station__name", "instrument__code")
    stations = ("from_station", "to_station")


OBSERVATIONS = Method(
    slug="edm-observations",
    parts=OF_LINES,
    title="Observations",
    group="EDM",
    model=EdmObservation,
    form=EdmObservationForm,
    filters=EdmObservationFilters,
    table=TABLE,
    evaluate=evaluate,
    observed=observed,
    from_survey=observations,
    cures=CURES,
    in_set_ups=set_ups.PART,
    related=("from_station", "to_station", "instrument"),
    ends=("from_station", "to_station"),
    figures=(
        Figure("ellipsoidal_distance_m", "Reduced distance", uncertainty="uncertainty_m"),
        Figure("slope_distance_m", "Slope distance", uncertainty="slope_uncertainty_m"),
        Figure("refractivity_ppm", "Mean refractivity", "ppm", decimals=2),
        Figure("surface", "Reduced to", ""),
    ),
    plots=(Plot("ground-swing", "Ground swing", "ground_swing", plots.ground_swing),),
    columns=(
        ListColumn("Observation", str, order=("label",)),
        ListColumn("From", lambda o: o.from_station.code, order=("from_station__code",)),
        ListColumn("To", lambda o: o.to_station.code, order=("to_station__code",)),
        WHEN,
        ListColumn(
            "Instrument",
            lambda o: o.instrument.code if o.instrument else "",
            False,
            ("instrument__code",),
        ),
        figure_column("Slope (m)", "slope_distance_m", 4),
        figure_column("Reduced (m)", "ellipsoidal_distance_m", 4),
        figure_column("u (mm)", "uncertainty_m", 1, 1000),
    ),
    empty_hint="You need two stations and a distance meter first.",
)


ENDS = ("from_station", "to_station")
PROFILE = [Figure(key, key[0].upper(), unit, decimals=2) for key, unit in PROFILE_TERMS.items()]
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
    parts=OF_THE_AIR,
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
    parts=OF_THE_AIR,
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


def register() -> None:
    for method in (OBSERVATIONS, TWO_PART_LINES, SOUNDINGS, REFRACTIONS):
        registry.register(method)
    registry.register_kinds(instruments.EDM, instruments.REFLECTOR)
    registry.register_parts(*parts.PARTS)
    registry.examples["heerbrugg"] = example.HEERBRUGG
    registry.examples["munich-tellurometer"] = tellurometer_example.MUNICH
