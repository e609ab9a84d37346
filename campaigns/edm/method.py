"""What the shared code needs to know of EDM."""

from campaigns import registry
from campaigns.display import figure_column
from campaigns.edm import example, instruments, long_range, plots, tellurometer_example
from campaigns.edm.evaluation import evaluate
from campaigns.edm.forms import EdmObservationForm
from campaigns.edm.from_survey import observations
from campaigns.edm.models import EdmObservation
from campaigns.edm.observed import observed
from campaigns.edm.table import TABLE
from campaigns.filters import Picked, ProtocolFilters
from campaigns.models import Instrument
from campaigns.registry import Figure, ListColumn, Method, Plot
from campaigns.resources import WHEN
from reductions.edm import parts


class EdmObservationFilters(ProtocolFilters):
    instrument = Picked(Instrument, {"kind": "edm"}, label="Instrument")

    searched = ("label", "note", "from_station__name", "to_station__name", "instrument__code")
    stations = ("from_station", "to_station")


METHOD = Method(
    slug="edm-observations",
    title="Observations",
    group="EDM",
    model=EdmObservation,
    form=EdmObservationForm,
    filters=EdmObservationFilters,
    table=TABLE,
    evaluate=evaluate,
    observed=observed,
    from_survey=observations,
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


def register() -> None:
    for method in (METHOD, *long_range.METHODS):
        registry.register(method)
    registry.register_kinds(instruments.EDM, instruments.REFLECTOR)
    registry.register_parts(*parts.PARTS)
    registry.examples["heerbrugg"] = example.HEERBRUGG
    registry.examples["munich-tellurometer"] = tellurometer_example.MUNICH
