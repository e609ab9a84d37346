"""What the shared code needs to know of calibrations."""

from campaigns import registry
from campaigns.calibration import plots, views
from campaigns.calibration.evaluation import calibrations
from campaigns.calibration.forms import EdmCalibrationForm
from campaigns.calibration.models import EdmCalibration
from campaigns.calibration.sheets import sheets
from campaigns.documents.numbers import figure_column
from campaigns.filters import Picked, ProtocolFilters
from campaigns.models import Instrument
from campaigns.registry import WHEN, Figure, ListColumn, Method, Plot, ResultList
from campaigns.tables.long import protocol_table


class CalibrationFilters(ProtocolFilters):
    searched = ("label", "note", "site")
    instrument = Picked(Instrument, {"kind": "edm"}, label="Instrument")


CALIBRATIONS = Method(
    slug="edm-calibrations",
    title="Calibrations",
    group="EDM",
    model=EdmCalibration,
    form=EdmCalibrationForm,
    filters=CalibrationFilters,
    table=protocol_table("EDM calibrations", EdmCalibration, "lines"),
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
        ResultList(
            "lines",
            {
                "line_from_mark": "from_mark",
                "line_to_mark": "to_mark",
                "line_distance_m": "distance_m",
                "line_residual_mm": "residual_mm",
                "line_correction_mm": "correction_mm",
                "line_expanded_uncertainty_mm": "expanded_mm",
            },
        ),
    ),
    evaluate=calibrations.evaluate,
    related=("instrument",),
    # A certificate keeps the serial number with which it was signed.
    comparable=lambda values: {**values, "serial_number": None},
    certifies=True,
    detail_template="calibration/calibration.html",
    listings=sheets,
    detail_context=views.context,
    pages="campaigns.calibration.views",
    routes="campaigns.calibration.api.CalibrationRoutes",
    figures=(
        Figure("outcome", "Test", ""),
        Figure("length_m", "Whole length", uncertainty="uncertainty_m", decimals=4),
        Figure("zero_point_mm", "Zero point", "mm", "zero_point_uncertainty_mm", 1),
        Figure("scale_ppm", "Scale", "ppm", "scale_uncertainty_ppm", 1),
        Figure("s_mm", "s of one line", "mm", decimals=2),
        Figure("variance_factor", "Variance factor", "", decimals=2),
        Figure("degrees_of_freedom", "Degrees of freedom", "", decimals=0),
    ),
    plots=(Plot("residuals", "Residuals", "lines", plots.residuals),),
    columns=(
        ListColumn("Calibration", str, order=("label",)),
        ListColumn("Procedure", lambda c: c.get_procedure_display(), order=("procedure",)),
        ListColumn("Instrument", lambda c: c.instrument.code, order=("instrument__code",)),
        WHEN,
        figure_column("Zero point (mm)", "zero_point_mm", 2),
        figure_column("Scale (ppm)", "scale_ppm", 2),
    ),
    empty_hint="Test or calibrate a distance meter on a line of pillars, or certify the pillars.",
)


def register() -> None:
    registry.register(CALIBRATIONS)
