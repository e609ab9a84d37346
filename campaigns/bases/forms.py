"""The forms of base measurement."""

from campaigns.bases.models import WireSection
from campaigns.forms.base import REMARKS, RecordForm, Section

STRETCH = ("line", "from_peg", "to_peg", "date")
PLUMBING = Section("Plumbing", ("plumbing",))


class WireSectionForm(RecordForm):
    sections = (
        Section(
            "Section", (*STRETCH, "wire"), ("label", "time", "temperature_c", "calibration_run")
        ),
        Section("Passes", ("passes",)),
        Section(
            "Levelling and alignment",
            ("levelling",),
            ("first_offset_mm", "k1_mm", "k2_mm"),
            "First peg, or only the sums",
        ),
        PLUMBING,
        REMARKS,
    )
    carried = ("line", "wire")
    # The next wire runs over the same pegs.
    belongs_to = dict.fromkeys(("levelling", "first_offset_mm", "plumbing"), ("from_peg", "to_peg"))
    repeated = ("from_peg", "to_peg", *belongs_to)
    autosaves = works_offline = True

    @classmethod
    def lay_out(cls, record: WireSection) -> None:
        record.passes = [{"direction": "forward"}, {"direction": "back"}]


class WireCalibrationForm(RecordForm):
    sections = (
        Section("Calibration", ("wire", "date", "label", "publish")),
        Section(
            "From a laboratory",
            (
                *(
                    "laboratory",
                    "certificate_um",
                    "certificate_uncertainty_um",
                    "laboratory_weight_kg",
                    "field_weight_kg",
                ),
                *(
                    "laboratory_gravity_gal",
                    "field_gravity_gal",
                    "laboratory_temperature_c",
                    "temperature_correction_um",
                ),
            ),
        ),
        Section(
            "Or from a standard baseline",
            (
                "run",
                "standard",
                "above_standard_m",
                "standard_length_m",
                "standard_uncertainty_mm",
                "run_error_mm",
            ),
            hint="Enter the run as a section first, marked as a run over a standard baseline. "
            "The scatter of its passes counts if it exceeds the error of the run.",
        ),
        REMARKS,
    )
    carried = ("field_gravity_gal",)


class BarRunForm(RecordForm):
    sections = (
        Section("Run", (*STRETCH, "direction"), ("label", "time")),
        Section(
            "Bar by bar", ("reading_unit", "temperature_unit", "first_offset_mm", "placements")
        ),
        Section("Or known only by its length", ("length", "length_unit", "legal_metres")),
        PLUMBING,
        REMARKS,
    )
    carried = ("line", "reading_unit", "temperature_unit", "length_unit")
    autosaves = works_offline = True


class BarComparisonForm(RecordForm):
    sections = (
        Section("Comparison", ("date", "label", "mean_length_line", "publish")),
        Section("Comparator readings", ("readings",)),
        REMARKS,
    )


class BaseForm(RecordForm):
    sections = (
        Section(
            "Base",
            ("label", "line", "apparatus", "mean_height_m", "from_station", "to_station"),
            ("radius_m", "keep_legal_metres", "other_party_m", "date"),
            hint="With its two stations, the base is a side like any measured distance.",
        ),
        Section("Legs", ("legs",), ("straightening_mm",), "A given straightening"),
        Section("Calibrations of the wires", ("calibration_use", "wire_weights")),
        Section(
            "Error budget",
            ("misclosure_cc", "triangle_angle_error_cc", "alignment_error_mm", "systematic_ppm"),
            hint="An error that is left empty is left out. Of a leg's own error and that from the "
            "misclosure, the larger counts.",
        ),
        REMARKS,
    )
