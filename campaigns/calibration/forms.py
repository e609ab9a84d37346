"""The form of a calibration."""

from campaigns.forms.base import REMARKS, RecordForm, Section

JUDGED = (
    *("u_temperature_k", "u_pressure_hpa", "u_humidity_percent", "u_centring_mm"),
    *("u_instrument_height_mm", "display_step_mm", "judged_freedom"),
)


class EdmCalibrationForm(RecordForm):
    sections = (
        Section("Calibration", ("procedure", "instrument", "site", "date"), ("label", "time")),
        Section("Lines", ("lines",)),
        Section(
            "What the distances contain",
            ("contains", "applied_zero_point_mm", "applied_scale_ppm", "reflector_constant_mm"),
            hint="An earlier calibration is taken out, so that the result replaces it as a whole. "
            "The simplified test alone judges the distances as they are typed.",
        ),
        Section(
            "Slope and level",
            ("slope", "reference_height_m", "pillars"),
            hint="Without the tick, the distances are horizontal, at the level of the lengths.",
        ),
        Section(
            "Tests after ISO 17123-4",
            (),
            (
                *("stated_sigma_mm", "other_s_mm", "other_freedom"),
                *("stated_zero_point_mm", "tolerance_mm"),
            ),
            "Values to test against",
        ),
        Section(
            "Adjustment and standard uncertainties",
            ("cyclic", "equal_weights", *JUDGED),
            hint="For a calibration on known lengths and for the certification of pillars.",
        ),
        REMARKS,
    )
    carried = ("site", *JUDGED)
    belongs_to = dict.fromkeys(("reference_height_m", "pillars"), ("site",))
    repeated = ("procedure", "slope", *belongs_to)
    autosaves = True
