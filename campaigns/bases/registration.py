"""What the shared code needs to know of base measurement."""

from campaigns import registry
from campaigns.bases import example, forms, instruments, plots
from campaigns.bases.evaluation import bar_comparisons, bar_runs, bases, sections, wire_calibrations
from campaigns.bases.evaluation.network_input import observed
from campaigns.bases.listings import wires
from campaigns.bases.models import BarComparison, BarRun, Base, WireCalibration, WireSection
from campaigns.documents.numbers import figure_column
from campaigns.filters import Picked, ProtocolFilters
from campaigns.models import Instrument
from campaigns.registry import WHEN, Figure, ListColumn, Method, Plot, ResultList
from campaigns.tables.long import protocol_table
from reductions.bases import parts

GROUP = "Bases"
WIRE = ListColumn("Wire", lambda protocol: protocol.wire.code, order=("wire__code",))
PEGS = ListColumn("Pegs", lambda stretch: stretch.pegs, order=("from_peg",))


class LineFilters(ProtocolFilters):
    searched = ("label", "note", "line")


class WireFilters(ProtocolFilters):
    wire = Picked(Instrument, {"kind": "wire"}, label="Wire")


class SectionFilters(LineFilters, WireFilters):
    pass


SECTIONS = Method(
    slug="wire-sections",
    parts={parts.SPAN_FORMULA.name: ""}
    | dict.fromkeys((parts.GIGAS_CATENARY.name, parts.GIGAS_STRAIN.name), "Gigas"),
    title="Wire sections",
    group=GROUP,
    model=WireSection,
    form=forms.WireSectionForm,
    filters=SectionFilters,
    table=protocol_table("Wire sections", WireSection, "passes.spans"),
    evaluate=sections.evaluate,
    related=("wire",),
    figures=(
        Figure("total_mm", "T, over the wire's own length", "mm"),
        Figure("length_m", "Length", decimals=5),
    ),
    columns=(
        ListColumn("Section", str, order=("line", "from_peg")),
        PEGS,
        WIRE,
        WHEN,
        figure_column("T (mm)", "total_mm", 3),
        figure_column("Length (m)", "length_m", 5),
    ),
    empty_hint="Add the wires under Instruments first.",
)

CALIBRATIONS = Method(
    slug="wire-calibrations",
    title="Wire calibrations",
    group=GROUP,
    model=WireCalibration,
    form=forms.WireCalibrationForm,
    filters=WireFilters,
    table=protocol_table("Wire calibrations", WireCalibration),
    evaluate=wire_calibrations.evaluate,
    related=("wire",),
    certifies=True,
    figures=(Figure("excess_um", "Excess of the wire", "µm", "uncertainty_um", 1),),
    columns=(
        ListColumn("Calibration", str, order=("label",)),
        WIRE,
        WHEN,
        ListColumn("From", lambda c: "the field" if c.run_id else c.laboratory),
        figure_column("Excess (µm)", "excess_um", 1),
    ),
    empty_hint="Enter a laboratory's certificate, or cite a run over a standard baseline.",
)

RUNS = Method(
    slug="bar-runs",
    title="Bar runs",
    group=GROUP,
    model=BarRun,
    form=forms.BarRunForm,
    filters=LineFilters,
    table=protocol_table(
        "Bar runs",
        BarRun,
        "placements",
        reading_unit=("wedge", "gap"),
        temperature_unit=("temperature",),
    ),
    evaluate=bar_runs.evaluate,
    figures=(Figure("length_m", "Length", decimals=6), Figure("metre", "Metre", "")),
    columns=(
        ListColumn("Run", str, order=("line", "from_peg")),
        PEGS,
        WHEN,
        figure_column("Length (m)", "length_m", 6),
    ),
    empty_hint="Add the bars with their equations under Instruments first.",
)

COMPARISONS = Method(
    slug="bar-comparisons",
    title="Bar comparisons",
    group=GROUP,
    model=BarComparison,
    form=forms.BarComparisonForm,
    filters=ProtocolFilters,
    table=protocol_table("Bar comparisons", BarComparison, "readings"),
    result_lists=(
        ResultList(
            lambda values: (bar | bar["values"] for bar in values.get("bars", ())),
            {
                "adjusted_bar": "instrument",
                "adjusted_length_line": "length_line",
                "adjusted_slope": "slope",
            },
        ),
    ),
    evaluate=bar_comparisons.evaluate,
    certifies=True,
    figures=(Figure("error_line", "Error of one reading", "lines", decimals=5),),
    columns=(
        ListColumn("Comparison", str, order=("label",)),
        WHEN,
        figure_column("Error (lines)", "error_line", 5),
    ),
    empty_hint="Comparator readings give the equations of Bessel bars.",
)

BASES = Method(
    slug="bases",
    title="Bases",
    group=GROUP,
    model=Base,
    form=forms.BaseForm,
    filters=LineFilters,
    table=protocol_table("Bases", Base, "legs"),
    evaluate=bases.evaluate,
    comparable=bases.comparable,
    observed=observed,
    ends=("from_station", "to_station"),
    detail_template="bases/base.html",
    listings=wires,
    leads=True,
    parts={parts.LEGAL_METRE.name: "(?i)legal"},
    figures=(
        Figure("length_m", "At sea level", uncertainty="uncertainty_m", decimals=5),
        Figure("ellipsoidal_distance_m", "On the ellipsoid", decimals=5),
        Figure("accuracy_mm_per_root_km", "Accuracy of one run", "mm/√km", decimals=2),
        Figure("metre", "Metre", ""),
    ),
    plots=(
        Plot("calibrations", "The wires' calibrations", "calibrated_wires", plots.calibrations),
        Plot("deviations", "The wires against their mean", "wires", plots.deviations),
    ),
    columns=(
        ListColumn("Base", str, order=("label",)),
        ListColumn("Line", lambda base: base.line, order=("line",)),
        figure_column("At sea level (m)", "length_m", 5),
        figure_column("u (mm)", "uncertainty_m", 1, 1000),
    ),
    empty_hint="A base puts the sections of a line together.",
)


def register() -> None:
    for method in (SECTIONS, CALIBRATIONS, RUNS, COMPARISONS, BASES):
        registry.register(method)
    registry.register_kinds(instruments.WIRE, instruments.BESSEL_BAR, instruments.MICROSCOPE_BAR)
    registry.register_parts(*parts.PARTS)
    registry.examples["munich-base"] = example.MUNICH
