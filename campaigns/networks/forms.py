"""The forms of networks and given observations."""

from campaigns.forms.base import REMARKS, RecordForm, Section


class NetworkForm(RecordForm):
    sections = (
        Section(
            "Network",
            ("label", "dimension", "takes", "repeats"),
            (
                *("side_errors", "published_means", "estimate_scale", "estimate_constant"),
                *("a_priori", "confidence_percent", "date"),
            ),
        ),
        Section(
            "Datum",
            ("datum",),
            ("plane_height_m", "refraction_coefficient", "cartesian"),
            "The earth",
        ),
        Section("Wanted sides", ("sides",)),
        Section("Exclusions", ("exclusions",)),
        REMARKS,
    )


class GivenObservationForm(RecordForm):
    sections = (
        Section(
            "Observation",
            ("kind", "from_station", "to_station", "date"),
            ("label", "instrument", "month", "instrument_height_m", "target_height_m"),
        ),
        Section("A length or coordinate", ("length_m", "uncertainty_mm", "side_mean")),
        Section(
            "Or an angle",
            ("angle_gon", "uncertainty_cc", "set_name"),
            ("angle_deg", "angle_dms", "uncertainty_arcsec", "backsight"),
        ),
        Section("Correlations", (), ("place_in_set", "correlations"), "With others of its set"),
        REMARKS,
    )
    carried = ("kind", "instrument", "set_name")
