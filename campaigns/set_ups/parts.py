"""What a method says of its protocols' part in a set-up, and what it is told to change."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal
from uuid import UUID

from campaigns.models.prefetch import Catalogue
from campaigns.models.set_up import rounded_height

# The keys of `Sight.changes`.
TARGET, HEIGHT = "target", "target_height_m"
REFLECTOR, CONSTANT, ON_BOARD = "reflector", "prism_constant_mm", "applied_prism_constant_mm"
PRISM = (REFLECTOR, CONSTANT, ON_BOARD)


@dataclass(frozen=True)
class Mean:
    """The mean of one quantity to one target; without a `value`, only that it was sighted.

    Angles are in gon with their scatter in ″, and distances in metres with theirs in mm.
    """

    quantity: Literal["direction", "zenith", "distance"]
    target: UUID
    target_height: float | None = None
    value: float | None = None
    scatter: float | None = None
    count: int = 0
    text: str = ""
    scatter_text: str = ""
    # Only where it is not the set-up's.
    instrument_height: float | None = None
    # Directions with the same number share their zero.
    circle: int = 0
    # What a correction starts from, by the keys in `PRISM`.
    prism: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Sight:
    """Changes for the shots to one target, or to all; with `at_height`, for those that had it."""

    changes: Mapping[str, Any]
    target: UUID | None = None
    at_height: tuple[float | None] | None = None

    def covers(self, target: UUID, height: float | None) -> bool:
        fits = not self.at_height or rounded_height(self.at_height[0]) == rounded_height(height)
        return self.target in (None, target) and fits


def changes_for(sights: Iterable[Sight], target: UUID, height: float | None) -> dict[str, Any]:
    """Return what is to change for a shot. A later sight overrules an earlier one."""
    return {k: v for s in sights if s.covers(target, height) for k, v in s.changes.items()}


@dataclass(frozen=True, kw_only=True)
class SetUpPart:
    """How a method's protocols belong to set-ups. Each has an `instrument` and a `set_up`."""

    # The fields of the station, of the instrument's height, and of that height's unit if any.
    station: str
    height: str
    height_unit: str = ""
    instrument_kind: str
    # Further fields that hold for the whole set-up, and that a correction sets as they are given.
    settings: Sequence[str] = ()
    # Each of these takes all the method's protocols in a set-up.
    means: Callable[[Sequence[Any], Catalogue], Iterable[Mean]]
    # The table of its shots: a title, the columns, and a protocol's rows as texts.
    title: str
    columns: Sequence[str]
    shots: Callable[[Any, Catalogue], Iterable[Sequence[str]]]
    # Changes a protocol's targets, or raises Invalid. The station is still the old one.
    correct: Callable[[Any, Sequence[Sight], UUID], None]
