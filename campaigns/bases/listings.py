"""A base's table, as the report prints it."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.documents import Listing, listing


def wires(values: Mapping[str, Any]) -> Iterator[Listing]:
    if rows := values.get("wires"):
        legs = list(enumerate(values["legs"]))
        yield listing(
            "Wires against legs",
            "In mm over each leg’s nominal length, before straightening.",
            [row | {str(place): row["legs_mm"][place] for place, _ in legs} for row in rows],
            ("Wire", "wire", None),
            *((f"{leg['pegs']} ({leg['nominal_m']:g} m)", str(place), 2) for place, leg in legs),
            *(("Sum", "sum_mm", 2), ("Weight", "weight", 2), ("From the mean", "deviation_mm", 2)),
        )
