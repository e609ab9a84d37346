"""The table of EDM observations."""

from campaigns.edm.models import MAKERS_CONSTANTS, EdmObservation
from campaigns.tables import Column, Table, alias
from campaigns.tables.long import grid_columns
from campaigns.tables.shared import REMARKS, WHEN, weather_columns
from reductions.units import LENGTH, PRESSURE

READINGS = ("displayed_distance", "transit_time_ns")
# Old reports print these beside the readings. They are input only where the table has no other.
REFRACTIVITY = ("mean_refractivity_ppm", "weather_from.pressure", "weather_to.pressure")
GRIDS = grid_columns(EdmObservation)
RAW = [c.target for c in GRIDS if c.grid in ("patterns", "fine_readings", "nasm_reading")]


def _share_assumed_vapour(observation: EdmObservation) -> None:
    """A vapour pressure that is assumed holds for a far end that has no humidity of its own."""
    near, far = (observation.weather.get(slot) for slot in observation.weather_slots)
    if near and far and near.vapour_assumed and not far.has_humidity:
        far.vapour, far.vapour_unit, far.vapour_assumed = near.vapour, near.vapour_unit, True


TABLE = Table(
    "EDM observations",
    EdmObservation,
    [
        Column("id", "label", title="number or id"),
        alias("label", "label"),
        Column("from_station"),
        Column("to_station"),
        alias("from", "from_station"),
        alias("to", "to_station"),
        *WHEN,
        Column("instrument"),
        Column("reflector"),
        Column("height_from_m"),
        Column("height_to_m"),
        Column("instrument_height_from", units=LENGTH, unit_path="height_unit"),
        Column("instrument_height_to", units=LENGTH, unit_path="height_unit"),
        alias("instrument_height", "instrument_height_from", units=LENGTH, unit_path="height_unit"),
        alias("target_height", "instrument_height_to", units=LENGTH, unit_path="height_unit"),
        Column(
            "displayed_distance", units=LENGTH, unit_path="distance_unit", title="slope distance"
        ),
        Column("transit_time_ns"),
        alias(
            "corrected_time_ns", "transit_time_ns", unless=(*READINGS, "frequency_correction_ns")
        ),
        Column("phase_remainder_m"),
        Column("frequency_correction_m"),
        Column("frequency_correction_ns"),
        Column("colour_correction_ppm"),
        Column("instrument_constant_m"),
        Column("reflector_constant_m"),
        Column("ppm_applied"),
        Column("applied_ppm"),
        Column("prism_constant_applied"),
        Column("applied_prism_constant_m"),
        *weather_columns("from"),
        *weather_columns("to"),
        alias(
            "assumed_vapour",
            "weather_from.vapour",
            units=PRESSURE,
            unit_path="weather_from.vapour_unit",
            implies={"weather_from.vapour_assumed": True},
        ),
        Column("mean_refractivity_ppm"),
        *(
            alias(name, "mean_refractivity_ppm", unless=REFRACTIVITY)
            for name in ("nm_ppm", "n_ppm", "refractivity_ppm")
        ),
        Column("eccentricity_m"),
        Column("azimuth_deg"),
        Column("rough_distance_m", in_template=False),
        *(Column(name, in_template=False) for name in MAKERS_CONSTANTS),
        Column("by_total_station", in_template=False),
        Column("sounding", in_template=False),
        *REMARKS,
        *GRIDS,
    ],
    required=("from_station", "to_station"),
    finish=_share_assumed_vapour,
    common=(
        *("id", "from_station", "to_station", "date", "time", "instrument", "reflector", "note"),
        *("instrument_height_from", "instrument_height_to", "displayed_distance"),
        *(f"{name}_{end}" for name in ("pressure", "dry", "wet") for end in ("from", "to")),
        *("humidity_from_percent", "humidity_to_percent"),
    ),
    for_all=dict.fromkeys(
        ("reflector", "ppm_applied", "prism_constant_applied"), "displayed_distance"
    ),
    rivals={"displayed_distance": ("transit_time_ns", *RAW)},
)
