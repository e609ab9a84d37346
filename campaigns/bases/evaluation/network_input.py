"""What a base contributes to a network."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.bases.models import Base
from campaigns.evaluation.network_input import Observed, Quantity


def observed(base: Base, values: Mapping[str, Any]) -> Iterator[Observed]:
    """A base in legal metres is 13 ppm off every other distance, and stays out."""
    if base.from_station and base.to_station and values["metre"] == "international":
        on_ellipsoid = values["ellipsoidal_distance_m"]
        yield Observed(
            Quantity.DISTANCE,
            base.from_station.pk,
            base.to_station.pk,
            on_ellipsoid or values["length_m"],
            values["uncertainty_m"],
            at_sea_level=on_ellipsoid is None,
        )
