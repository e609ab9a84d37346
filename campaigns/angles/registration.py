"""What the shared code needs to know of angles."""

from campaigns import registry
from campaigns.angles import forms, instruments, result_lists, set_ups
from campaigns.angles.evaluation import centred, closures, combinations, levellings, screws
from campaigns.angles.evaluation.direction_sets import evaluate, observed
from campaigns.angles.from_survey import CURES, direction_sets
from campaigns.angles.listings import listings, screw_listings
from campaigns.angles.models import (
    AngleCombination,
    DirectionSet,
    Levelling,
    ScrewCalibration,
    TriangleClosure,
)
from campaigns.angles.programmes import CombinationSheetForm, SetSheetForm
from campaigns.documents.numbers import figure_column
from campaigns.filters import ProtocolFilters
from campaigns.registry import WHEN, Figure, ListColumn, Method
from campaigns.tables.long import protocol_table

GROUP = "Angles"
DIRECTION_ERROR = (
    Figure("direction_error_arcsec", "Error of one direction", "″", decimals=2),
    Figure("direction_error_mgon", "In gon", "mgon", decimals=2),
)
AT_STATION = (
    ListColumn("Protocol", str, order=("label",)),
    ListColumn("Station", lambda protocol: protocol.station, order=("station__code",)),
    WHEN,
    figure_column("Error of a direction (″)", "direction_error_arcsec", 2),
)


class StationFilters(ProtocolFilters):
    stations = ("station",)


SETS = Method(
    slug="direction-sets",
    title="Direction sets",
    group=GROUP,
    model=DirectionSet,
    form=forms.DirectionSetForm,
    filters=StationFilters,
    table=protocol_table("Direction sets", DirectionSet, "sets.pointings"),
    evaluate=evaluate,
    from_survey=direction_sets,
    cures=CURES,
    in_set_ups=set_ups.PART,
    result_lists=(result_lists.DIRECTIONS, result_lists.ZENITH_ANGLES),
    observed=observed,
    listings=listings,
    sheet_form=SetSheetForm,
    routes="campaigns.angles.programme_api.ProgrammeRoutes",
    related=("station",),
    detail_template="angles/directions.html",
    figures=(
        *DIRECTION_ERROR,
        Figure("collimation_arcsec", "Collimation error", "″", decimals=1),
        Figure("index_arcsec", "Index error", "″", decimals=1),
    ),
    columns=AT_STATION,
    empty_hint="Add the station and its targets under Stations first.",
)

COMBINATIONS = Method(
    slug="angle-combinations",
    title="Angle combinations",
    group=GROUP,
    model=AngleCombination,
    form=forms.AngleCombinationForm,
    filters=StationFilters,
    table=protocol_table("Angle combinations", AngleCombination, "angles.measurements"),
    evaluate=combinations.evaluate,
    result_lists=(result_lists.DIRECTIONS,),
    observed=centred.observed_directions,
    listings=listings,
    sheet_form=CombinationSheetForm,
    related=("station",),
    detail_template="angles/directions.html",
    figures=(
        *DIRECTION_ERROR,
        Figure("mean_angle_error_arcsec", "Scatter of a mean angle", "″", decimals=2),
    ),
    columns=AT_STATION,
    empty_hint="Schreiber's method measures the angle between every two targets of a station.",
)

LEVELLINGS = Method(
    slug="levellings",
    title="Levellings",
    group=GROUP,
    model=Levelling,
    form=forms.LevellingForm,
    filters=ProtocolFilters,
    table=protocol_table("Levellings", Levelling, "lines"),
    evaluate=levellings.evaluate,
    result_lists=(result_lists.HEIGHT_DIFFERENCES,),
    observed=levellings.observed,
    listings=listings,
    detail_template="angles/levelling.html",
    figures=(
        Figure("accuracy_mm_per_root_km", "Error used", "mm/√km", decimals=2),
        Figure("scatter_mm_per_root_km", "From forward and back", "mm/√km", decimals=2),
    ),
    columns=(
        ListColumn("Levelling", str, order=("label",)),
        WHEN,
        figure_column("Error (mm/√km)", "accuracy_mm_per_root_km", 2),
    ),
    empty_hint="Add the bench marks under Stations first.",
)

CLOSURES = Method(
    slug="triangle-closures",
    title="Triangle closures",
    group=GROUP,
    model=TriangleClosure,
    form=forms.TriangleClosureForm,
    filters=ProtocolFilters,
    table=protocol_table("Triangle closures", TriangleClosure, "sides"),
    evaluate=closures.evaluate,
    result_lists=(result_lists.TRIANGLES,),
    listings=listings,
    detail_template="angles/closures.html",
    figures=(
        Figure("count", "Triangles", "", decimals=0),
        Figure("angle_error_arcsec", "Ferrero's error of an angle", "″", decimals=2),
        Figure("angle_error_mgon", "In gon", "mgon", decimals=2),
        Figure("expected_error_arcsec", "Expected from the stations", "″", decimals=2),
    ),
    columns=(
        ListColumn("Closures", str, order=("label",)),
        figure_column("Triangles", "count", 0),
        figure_column("Error of an angle (″)", "angle_error_arcsec", 2),
    ),
    empty_hint="Add one, and it checks every triangle that the campaign's directions close.",
)

SCREWS = Method(
    slug="screw-calibrations",
    title="Screws",
    group=GROUP,
    model=ScrewCalibration,
    form=forms.ScrewCalibrationForm,
    filters=ProtocolFilters,
    table=protocol_table("Screw calibrations", ScrewCalibration, "screws.steps"),
    evaluate=screws.evaluate,
    result_lists=(result_lists.SCREW_CORRECTIONS,),
    related=("instrument",),
    certifies=True,
    listings=screw_listings,
    detail_template="angles/screws.html",
    detail_context=lambda request, shown: {"listings": list(screw_listings(shown.values))},
    figures=(
        Figure("amplitude_turns", "Periodic error", "turns", "amplitude_error_turns", 4),
        Figure("largest_step_arcsec", "Largest correction by steps", "″", decimals=2),
    ),
    columns=(
        ListColumn("Calibration", str, order=("label",)),
        ListColumn("Theodolite", lambda c: c.instrument.code, order=("instrument__code",)),
        WHEN,
        figure_column("Periodic error (turns)", "amplitude_turns", 4),
        figure_column("By steps (″)", "largest_step_arcsec", 2),
    ),
    empty_hint="Find the errors of a theodolite's micrometer screws. Add the theodolite first.",
)


def register() -> None:
    for method in (SETS, COMBINATIONS, LEVELLINGS, CLOSURES, SCREWS):
        registry.register(method)
    registry.register_kinds(instruments.THEODOLITE, instruments.LEVEL)
