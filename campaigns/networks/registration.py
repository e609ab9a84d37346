"""What the shared code needs to know of networks."""

from campaigns import registry
from campaigns.documents.numbers import figure_column
from campaigns.filters import ProtocolFilters
from campaigns.networks import example, forms, page_actions, plan_views, plots, simulated_example
from campaigns.networks.evaluation import clearances, given, networks, plans
from campaigns.networks.evaluation.values import comparable
from campaigns.networks.listings import listings, plan_listings
from campaigns.networks.models import GivenObservation, Network, NetworkPlan, SightClearance
from campaigns.registry import WHEN, Figure, ListColumn, Method, Plot, ResultList
from campaigns.tables import Column, Table, alias
from campaigns.tables.long import protocol_table
from campaigns.tables.shared import REMARKS

GROUP = "Networks"


class GivenFilters(ProtocolFilters):
    searched = ("label", "note", "kind", "set_name")
    stations = ("from_station", "to_station", "backsight")


NETWORKS = Method(
    slug="networks",
    leads=True,
    title="Adjustments",
    group=GROUP,
    model=Network,
    form=forms.NetworkForm,
    filters=ProtocolFilters,
    table=protocol_table("Networks", Network, "datum"),
    evaluate=networks.evaluate,
    comparable=comparable,
    heavy=True,
    detail_template="networks/network.html",
    listings=listings,
    detail_context=page_actions.context,
    pages="campaigns.networks.views",
    routes="campaigns.networks.api.NetworkRoutes",
    figures=(
        Figure("scale", "Scale", ""),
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

PLANS = Method(
    slug="network-plans",
    title="Plans",
    group=GROUP,
    model=NetworkPlan,
    form=forms.NetworkPlanForm,
    filters=ProtocolFilters,
    table=protocol_table("Network plans", NetworkPlan, "sights"),
    evaluate=plans.evaluate,
    comparable=comparable,
    heavy=True,
    detail_template="networks/plan.html",
    listings=plan_listings,
    detail_context=plan_views.context,
    pages="campaigns.networks.plan_views",
    routes="campaigns.networks.plan_api.PlanRoutes",
    figures=(
        Figure("largest_ellipse_mm", "Largest semi-axis", "mm", decimals=1),
        Figure("weakest_side_ppm", "Weakest side", "ppm", decimals=2),
        Figure("degrees_of_freedom", "Degrees of freedom", "", decimals=0),
        Figure("least_redundancy", "Least redundancy", "", decimals=2),
    ),
    plots=(Plot("network", "The planned network", "points", plots.plan, leads=True),),
    columns=(
        ListColumn("Plan", str, order=("label",)),
        figure_column("Largest semi-axis (mm)", "largest_ellipse_mm", 1),
        figure_column("Weakest side (ppm)", "weakest_side_ppm", 2),
        figure_column("Degrees of freedom", "degrees_of_freedom", 0),
    ),
    empty_hint="A plan gives the errors to expect from proposed sights, and what is still to do.",
)


class ClearanceFilters(ProtocolFilters):
    stations = ("from_station", "to_station")


CLEARANCES = Method(
    slug="sight-clearances",
    title="Clearances",
    group=GROUP,
    model=SightClearance,
    form=forms.SightClearanceForm,
    filters=ClearanceFilters,
    table=protocol_table("Sight clearances", SightClearance, "obstacles"),
    result_lists=(
        ResultList(
            "obstacles", {"obstacle_at_m": "distance_m", "obstacle_clearance_m": "clearance_m"}
        ),
    ),
    evaluate=clearances.evaluate,
    related=("from_station", "to_station"),
    detail_template="parts/listings.html",
    listings=clearances.listings,
    detail_context=lambda request, shown: {"listings": list(clearances.listings(shown.values))},
    figures=(
        Figure("verdict", "The sight is", ""),
        Figure("clearance_m", "Least clearance", decimals=2),
        Figure("raise_both_m", "Raise both ends by", decimals=2),
    ),
    plots=(Plot("profile", "Profile", "obstacles", plots.profile),),
    columns=(
        ListColumn("Sight", str, order=("label",)),
        figure_column("Least clearance (m)", "clearance_m", 2),
        figure_column("Raise both ends by (m)", "raise_both_m", 2),
    ),
    empty_hint="Check a sight against a ridge or a wood, and get the signal heights that it needs.",
)


def register() -> None:
    for method in (NETWORKS, GIVEN, PLANS, CLEARANCES):
        registry.register(method)
    registry.examples["heerbrugg"] = example.with_networks(registry.examples["heerbrugg"])
    registry.examples[simulated_example.JOB] = simulated_example.EXAMPLE
