"""The results of which an angle protocol or a levelling has many, as its download lists them."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.registry import ResultList

DIRECTIONS = ResultList(
    "directions",
    {
        "adjusted_target": "name",
        "adjusted_direction_gon": "direction_gon",
        "adjusted_direction_deg": "direction_deg",
        "adjusted_direction_uncertainty_arcsec": "uncertainty_arcsec",
    },
)
ZENITH_ANGLES = ResultList(
    "zenith_angles",
    {
        "mean_zenith_target": "name",
        "mean_zenith_gon": "zenith_gon",
        "mean_zenith_deg": "zenith_deg",
        "mean_zenith_uncertainty_arcsec": "uncertainty_arcsec",
        "mean_zenith_instrument_height_m": "instrument_height_m",
        "mean_zenith_target_height_m": "target_height_m",
    },
)
HEIGHT_DIFFERENCES = ResultList(
    "lines",
    {
        "levelled_line": "name",
        "levelled_height_difference_m": "height_difference_m",
        "levelled_uncertainty_mm": "uncertainty_mm",
        "levelled_discrepancy_mm": "discrepancy_mm",
        "levelled_length_m": "length_m",
    },
)
TRIANGLES = ResultList(
    "triangles",
    {
        "triangle": "name",
        "closure_arcsec": "closure_arcsec",
        "closure_mgon": "closure_mgon",
        "closure_uncertainty_arcsec": "uncertainty_arcsec",
        "spherical_excess_arcsec": "excess_arcsec",
    },
)


def _screw_corrections(values: Mapping[str, Any]) -> Iterator[Mapping[str, Any]]:
    for screw in values.get("screws", ()):
        for key, title in (("steps", "steps"), ("table", "periodic error")):
            named = {"microscope": screw["microscope"], "by": title}
            yield from (row | named for row in screw.get(key, ()))


SCREW_CORRECTIONS = ResultList(
    _screw_corrections,
    {
        "corrected_screw": "microscope",
        "corrected_by": "by",
        "drum_arcsec": "reading_arcsec",
        "drum_correction_arcsec": "correction_arcsec",
        "drum_turns": "reading_turns",
        "drum_correction_turns": "correction_turns",
    },
)
