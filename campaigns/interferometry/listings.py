"""The tables of evenings and baselines, as the report prints them."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.documents import Listing, listing


def stages(values: Mapping[str, Any]) -> Iterator[Listing]:
    if rows := values.get("stages"):
        yield listing(
            "Stages",
            "",
            [row | {"mirror": f"{row['far_mirror_m']:g}"} for row in rows],
            *(("Far mirror (m)", "mirror", None), ("Length (m)", "length_m", 8)),
            *(("Excess (µm)", "excess_um", 2), ("Error of the mean (µm)", "error_um", 2)),
            *(("Centred (µm)", "centred_excess_um", 1), ("Spread (K)", "spread_k", 2)),
        )


def lengths(values: Mapping[str, Any]) -> Iterator[Listing]:
    if rows := values.get("lengths"):
        yield listing(
            "Lengths between marks",
            "",
            rows,
            *(("From", "from_mark", None), ("To", "to_mark", None), ("Length (m)", "length_m", 6)),
            *(("u (m)", "uncertainty_m", 6), ("Holds at", "level", None)),
        )
