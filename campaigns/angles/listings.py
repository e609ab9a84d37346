"""The tables of angle protocols, levellings and screws, as the report prints them."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.documents import Column, Listing, listing

TARGET: Column = ("Target", "name", None)
UNCERTAINTY: Column = ("Uncertainty", "uncertainty_text", None)


def listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    if rows := values.get("directions"):
        hint = "Clockwise, from centre to centre."
        yield listing("Directions", hint, rows, TARGET, ("Direction", "text", None), UNCERTAINTY)
    if rows := values.get("zenith_angles"):
        yield listing(
            "Zenith angles",
            "From instrument to target, with curvature and refraction still in them.",
            rows,
            *(TARGET, ("Zenith angle", "text", None), UNCERTAINTY),
            *(("Instrument (m)", "instrument_height_m", 3), ("Target (m)", "target_height_m", 3)),
        )
    if rows := values.get("lines"):
        yield listing(
            "Height differences",
            "",
            rows,
            *(("Line", "name", None), ("Difference (m)", "height_difference_m", 5)),
            *(("u (mm)", "uncertainty_mm", 2), ("Forward + back (mm)", "discrepancy_mm", 2)),
            ("Length (m)", "length_m", 0),
        )
    if rows := values.get("triangles"):
        yield listing(
            "Triangles",
            "",
            [row | {"verdict": "too large" if row["too_large"] else ""} for row in rows],
            *(("Stations", "name", None), ("Closure (″)", "closure_arcsec", 2)),
            *(("Its error (″)", "uncertainty_arcsec", 2), ("Excess (″)", "excess_arcsec", 2)),
            ("Remark", "verdict", None),
        )


def screw_listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    for screw in values["screws"]:
        name = f"Screw {screw['microscope']}"
        if rows := screw.get("steps"):
            yield listing(
                f"{name}, by steps",
                "Add the correction to a reading of the drum.",
                rows,
                *(("Drum (″)", "reading_arcsec", 2), ("Step (″)", "step_arcsec", 2)),
                ("Correction (″)", "correction_arcsec", 2),
            )
        if rows := screw.get("table"):
            yield listing(
                f"{name}, periodic error",
                "Add the correction to a reading of the drum. It counts from the drum's zero.",
                rows,
                *(("Drum (turns)", "reading_turns", 2), ("Drum (″)", "reading_arcsec", 1)),
                ("Correction (turns)", "correction_turns", 5),
                ("Correction (″)", "correction_arcsec", 2),
            )
