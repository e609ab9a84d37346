"""What the shared code needs to know of networks."""

from campaigns import registry
from campaigns.display import figure_column
from campaigns.filters import ProtocolFilters
from campaigns.networks import adjusting, example, forms, given, plots, views
from campaigns.networks.listings import listings
from campaigns.networks.models import GivenObservation, Network
from campaigns.registry import Figure, ListColumn, Method, Plot
from campaigns.resources import WHEN
from campaigns.tables import Column, Table, alias
from campaigns.tables.long import protocol_table
from campaigns.tables.shared import REMARKS

GROUP = "Networks"


class GivenFilters(ProtocolFilters):
    searched = ("label", "note", "kind", "set_name")
    stations = ("from_station", "to_station", "backsight")


NETWORKS = Method(
    slug="networks",
    title="Adjustments",
    group=GROUP,
    model=Network,
    form=forms.NetworkForm,
    filters=ProtocolFilters,
    table=protocol_table("Networks", Network, "datum"),
    evaluate=adjusting.evaluate,
    heavy=True,
    detail_template="networks/network.html",
    listings=listings,
    detail_context=views.context,
    pages="campaigns.networks.views",
    routes="campaigns.networks.api.NetworkRoutes",
    figures=(
        Figure("m0", "m₀", ""),
        Figure("degrees_of_freedom", "Degrees of freedom", "", decimals=0),
        Figure("global_test", "Global test", ""),
    ),
    plots=(Plot("network", "The network", "has_positions", plots.network, leads=True),),
    columns=(
        ListColumn("Network", str, order=("label",)),
        ListColumn("Dimension", lambda network: network.dimension.upper(), order=("dimension",)),
        ListColumn("Takes", lambda network: network.takes, order=("takes",)),
        figure_column("Degrees of freedom", "degrees_of_freedom", 0),
        figure_column("m₀", "m0", 3),
    ),
    empty_hint="A network adjusts the campaign's distances, angles and height differences.",
)

GIVEN_TABLE = Table(
    "Given observations",
    GivenObservation,
    [
        Column("id", "label"),
        alias("label", "label"),
        *(
            Column(field.name)
            for field in GivenObservation.content_fields()
            if field.name not in ("campaign", "label", "note")
        ),
        alias("from", "from_station"),
        alias("to", "to_station"),
        *REMARKS,
    ],
    required=("from_station",),
)
GIVEN = Method(
    slug="given-observations",
    title="Given observations",
    group=GROUP,
    model=GivenObservation,
    form=forms.GivenObservationForm,
    filters=GivenFilters,
    table=GIVEN_TABLE,
    evaluate=given.evaluate,
    related=("from_station", "to_station", "instrument"),
    ends=("from_station", "to_station"),
    side_title="Given",
    figures=(
        Figure("length_m", "Length", uncertainty="uncertainty_m"),
        Figure("angle_gon", "Angle", "gon", "uncertainty_gon", 5),
    ),
    columns=(
        ListColumn("Observation", str, order=("label",)),
        ListColumn("Kind", lambda o: o.get_kind_display(), order=("kind",)),
        ListColumn("From", lambda o: o.from_station.code, order=("from_station__code",)),
        ListColumn("To", lambda o: getattr(o.to_station, "code", ""), order=("to_station__code",)),
        WHEN,
        figure_column("Length (m)", "length_m", 4),
        figure_column("Angle (gon)", "angle_gon", 5),
    ),
    empty_hint="These are values without readings: published side means, GNSS vectors, azimuths.",
)


def register() -> None:
    registry.register(NETWORKS)
    registry.register(GIVEN)
    registry.examples["heerbrugg"] = example.with_networks(registry.examples["heerbrugg"])
