"""What a method's result contributes to a network."""

from dataclasses import dataclass
from enum import StrEnum
from uuid import UUID


class Quantity(StrEnum):
    # Clockwise, from centre to centre, and not yet reduced to any projection.
    DIRECTION = "direction"
    # As measured: free of the index error, but not of curvature and refraction.
    ZENITH_ANGLE = "zenith_angle"
    # From mark to mark, target minus station.
    HEIGHT_DIFFERENCE = "height_difference"
    # From centre to centre, on the ellipsoid or at sea level.
    DISTANCE = "distance"
    # From instrument to target, for a line whose stations have no heights.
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


def observed_key(campaign: UUID) -> str:
    """What a network rests on. A protocol that feeds networks has it among its published keys."""
    return f"observed:{campaign}"
