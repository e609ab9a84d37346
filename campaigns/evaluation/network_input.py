"""What a method's result contributes to a network."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import Self
from uuid import UUID

from campaigns.models import Protocol


class Quantity(StrEnum):
    # Clockwise, from centre to centre, and not yet reduced to any projection.
    DIRECTION = "direction"
    # As measured: free of the index error, but not of curvature and refraction.
    ZENITH_ANGLE = "zenith_angle"
    # From mark to mark, target minus station.
    HEIGHT_DIFFERENCE = "height_difference"
    # From centre to centre, on the ellipsoid or at sea level.
    DISTANCE = "distance"
    # From instrument to target. A protocol may offer it beside the distance.
    SLOPE_DISTANCE = "slope_distance"


@dataclass(frozen=True)
class Observed:
    """A value and its standard uncertainty, in metres or radians.

    A protocol's directions with the same `circle` share one orientation. The two heights are
    those of instrument and target above the marks, for zenith angles and slope distances.
    """

    quantity: Quantity
    station: UUID
    target: UUID
    value: float
    uncertainty: float
    circle: int = 0
    instrument: UUID | None = None
    instrument_height: float = 0.0
    target_height: float = 0.0
    # Of a distance that could not be brought to the ellipsoid, for want of a geoid height.
    at_sea_level: bool = False
    # The protocols from which it is made. A network that takes it leaves those out.
    made_of: tuple[UUID, ...] = ()


def observed_key(campaign: UUID) -> str:
    """What a network depends on, to learn of every protocol that may feed it."""
    return f"observed:{campaign}"


class Observing(Protocol):
    """A protocol whose result feeds networks."""

    class Meta(Protocol.Meta):
        abstract = True

    @classmethod
    def campaign_keys(cls, campaign: UUID) -> Iterable[str]:
        return (observed_key(campaign),)

    def touches(self, before: Self | None) -> Iterable[str]:
        # A new date bears on correlations, even where it leaves the result as it was.
        return self.published_keys() if before else ()
