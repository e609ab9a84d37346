"""What the shared code needs to know of the interferometer."""

from campaigns import registry
from campaigns.documents.numbers import figure_column
from campaigns.filters import Picked, ProtocolFilters, RecordFilters
from campaigns.interferometry import example, forms, instruments, listings, plots
from campaigns.interferometry.evaluation import baselines, evenings, setups, transfers
from campaigns.interferometry.models import Baseline, InterferometerObservation, Setup, Transfer
from campaigns.registry import WHEN, Figure, ListColumn, Method, Plot, Resource, ResultList
from campaigns.tables.long import protocol_table
from reductions.interferometry import parts

GROUP = "Interferometer"
USED_PARTS = {part.name: "" for part in parts.PARTS}
SETUP = ListColumn("Set-up", lambda protocol: protocol.setup, order=("setup__code",))


class SetupFilters(RecordFilters):
    searched = ("code", "note")


class MeasuredFilters(ProtocolFilters):
    setup = Picked(Setup, label="Set-up")


EVENINGS = Method(
    slug="interferometer-observations",
    parts=USED_PARTS,
    title="Evenings",
    group=GROUP,
    model=InterferometerObservation,
    form=forms.EveningForm,
    filters=MeasuredFilters,
    table=protocol_table("Interferometer evenings", InterferometerObservation, "observations"),
    result_lists=(
        ResultList(
            "stages",
            {
                "stage_far_mirror_m": "far_mirror_m",
                "stage_length_m": "length_m",
                "stage_uncertainty_m": "uncertainty_m",
            },
        ),
    ),
    evaluate=evenings.evaluate,
    related=("setup",),
    detail_template="interferometry/evening.html",
    listings=listings.stages,
    figures=(
        Figure("length_m", "Longest stage", uncertainty="uncertainty_m", decimals=8),
        Figure("weight", "Day weight", "", decimals=2),
    ),
    plots=(
        Plot("ladder", "The ladder, stage by stage", "observations", plots.ladder),
        Plot("temperatures", "Temperature along the line", "observations", plots.temperatures),
    ),
    columns=(
        ListColumn("Evening", str, order=("label",)),
        SETUP,
        WHEN,
        figure_column("Longest stage (m)", "length_m", 8),
        figure_column("Weight", "weight", 2),
    ),
    empty_hint="An evening needs a set-up with its ladder, gauge and compensator.",
)

TRANSFERS = Method(
    slug="mark-transfers",
    parts=USED_PARTS,
    title="Transfers",
    group=GROUP,
    model=Transfer,
    form=forms.TransferForm,
    filters=MeasuredFilters,
    table=protocol_table("Transfers", Transfer, "series"),
    evaluate=transfers.evaluate,
    related=("setup",),
    figures=(Figure("mirror_minus_mark_um", "Mirror minus mark", "µm", "error_um", 0),),
    columns=(
        ListColumn("Transfer", str, order=("label",)),
        SETUP,
        ListColumn("Mark", lambda transfer: transfer.mark, order=("mark",)),
        WHEN,
        figure_column("Mirror minus mark (µm)", "mirror_minus_mark_um", 0),
        figure_column("Error (µm)", "error_um", 0),
    ),
    empty_hint="A transfer ties a mirror to the buried mark beside it.",
)

BASELINES = Method(
    slug="baselines",
    leads=True,
    parts=USED_PARTS,
    title="Baselines",
    group=GROUP,
    model=Baseline,
    form=forms.BaselineForm,
    filters=ProtocolFilters,
    table=protocol_table("Baselines", Baseline, "marks"),
    result_lists=(
        ResultList(
            "lengths",
            {
                "length_from_mark": "from_mark",
                "length_to_mark": "to_mark",
                "length_between_marks_m": "length_m",
                "length_uncertainty_m": "uncertainty_m",
                "length_holds_at": "level",
            },
        ),
    ),
    evaluate=baselines.evaluate,
    comparable=baselines.comparable,
    certifies=True,
    detail_template="interferometry/baseline.html",
    listings=listings.lengths,
    figures=(
        Figure("marks", "Marks", ""),
        Figure("length_m", "Length", uncertainty="uncertainty_m", decimals=6),
    ),
    plots=(Plot("evenings", "Scatter of the evenings", "stages", plots.evenings),),
    columns=(
        ListColumn("Baseline", str, order=("label",)),
        figure_column("Length (m)", "length_m", 6),
        figure_column("u (µm)", "uncertainty_m", 0, 1e6),
    ),
    empty_hint=(
        "A baseline joins the evenings and transfers of its set-ups to lengths between marks."
    ),
)

SETUPS = Resource(
    slug="interferometer-setups",
    title="Set-ups",
    group=GROUP,
    model=Setup,
    form=forms.SetupForm,
    filters=SetupFilters,
    table=protocol_table("Interferometer set-ups", Setup, "pillars"),
    evaluate=setups.evaluate,
    related=("baseline", "gauge"),
    columns=(
        ListColumn("Set-up", str, order=("code",)),
        ListColumn("Ladder (m)", lambda setup: "-".join(f"{rung:g}" for rung in setup.ladder)),
        ListColumn("Gauge", lambda setup: setup.gauge or ""),
        ListColumn("Baseline", lambda setup: setup.baseline or ""),
    ),
    empty_hint="Add the quartz gauge and the compensator under Instruments first.",
)


def register() -> None:
    for resource in (EVENINGS, TRANSFERS, BASELINES, SETUPS):
        registry.register(resource)
    registry.register_kinds(instruments.GAUGE, instruments.COMPENSATOR)
    registry.register_parts(*parts.PARTS)
    registry.examples["munich-baseline"] = example.MUNICH
