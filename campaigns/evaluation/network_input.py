"""What a method's result contributes to a network."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Self
from uuid import UUID

from campaigns.models import Protocol
from campaigns.models.set_up import SetUp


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


class SetUpErrors(NamedTuple):
    """The standard deviations in mm that a set-up states for its two ends."""

    centring: float | None = None
    height: float | None = None
    target_centring: float | None = None
    target_height: float | None = None


UNSTATED = SetUpErrors()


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
    # Where it was sighted over two marks, whose errors a network then adds.
    set_up: SetUp | None = None
    set_up_errors: SetUpErrors = UNSTATED
    # Of such a distance's uncertainty: the instrument's a + b·S if that is stated, and what repeats
    # share, such as the air's. Neither holds the centring or the heights above the marks.
    of_shot: float | None = None
    shared: float = 0.0
    # Of a direction: about what the circle showed, as `value` may count from another zero.
    reading: float | None = None


def observed_key(campaign: UUID) -> str:
    """What a network depends on, to learn of every protocol that may feed it."""
    return f"observed:{campaign}"


class Observing(Protocol):
    """A protocol whose result feeds networks."""

    class Meta(Protocol.Meta):
        abstract = True

    @property
    def dimension(self) -> str:
        """The dimension of the networks that its readings are meant for."""
        return "2d"

    @classmethod
    def campaign_keys(cls, campaign: UUID) -> Iterable[str]:
        return (observed_key(campaign),)

    def touches(self, before: Self | None) -> Iterable[str]:
        # A new date bears on correlations, even where it leaves the result as it was.
        return self.published_keys() if before else ()
