"""A base's legs, and what any apparatus makes of them."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from reductions.bases import line, parts
from reductions.bases.traverse import Triangle
from reductions.steps import Place

Pegs = tuple[int, int]


@dataclass(frozen=True)
class Leg:
    """A straight part of the base, in metres and radians. None stands for what was not measured.

    `angle` is that to the base, and `traverse_angle` that to the leg before. `squared_rises` is
    Σh² from each of two levellings, and takes the place of the sections' own.
    """

    pegs: Pegs
    triangle: Triangle | None = None
    angle: float | None = None
    traverse_angle: float | None = None
    angle_error: float | None = None
    squared_rises: tuple[float, float] | None = None

    @property
    def name(self) -> str:
        return f"{self.pegs[0]}-{self.pegs[1]}"

    @property
    def ratio(self) -> float:
        return self.triangle.ratio if self.triangle else 1.0


@dataclass(frozen=True)
class Measured:
    """The legs' lengths and the error of their sum, in metres.

    `standard` and `laboratories` are errors that runs share. `levelling` has, by section, how far
    Σh² differs between two levellings, and `span` is the length of a wire.
    """

    apparatus: str
    legs: list[float]
    error: float
    accuracy: line.Accuracy
    standard: float = 0.0
    levelling: Mapping[Pegs, float] = field(default_factory=dict)
    span: float = math.inf
    metre: str = "international"
    plumbing: float = 0.0
    laboratories: float = 0.0
    formula: str = "error of the mean"


@dataclass(frozen=True)
class Stretch:
    """The result of a measurement between two pegs."""

    pegs: Pegs
    plumbing_error: float = field(default=0.0, kw_only=True)


Result = TypeVar("Result", bound=Stretch)


def by_pegs(results: Sequence[Result]) -> dict[Pegs, list[Result]]:
    found = defaultdict(list)
    for result in results:
        found[result.pegs].append(result)
    return found


def tiling(
    legs: Sequence[Leg], sections: Mapping[Pegs, object], place: Place
) -> list[list[Pegs]] | None:
    """Return the sections that make up each leg, end to end, or say where they do not."""
    tiles, valid = [], True
    for leg in legs:
        own = sorted(pegs for pegs in sections if leg.pegs[0] <= pegs[0] and pegs[1] <= leg.pegs[1])
        starts, ends = (
            [pegs[0] for pegs in own] + [leg.pegs[1]],
            [leg.pegs[0]] + [pegs[1] for pegs in own],
        )
        for end, start in zip(ends, starts, strict=True):
            if end != start:
                fault = (
                    f"no section covers the pegs {end}-{start}"
                    if end < start
                    else f"sections overlap on the pegs {start}-{end}"
                )
                place.gap("sections", "legs", f"{fault}.")
                valid = False
        tiles.append(own)
    for first, last in sorted(sections.keys() - {pegs for own in tiles for pegs in own}):
        place.warn(
            "sections", "legs", f"the section {first}-{last} lies in no leg, and is not used."
        )
    return tiles if valid else None


def show_accuracy(accuracy: line.Accuracy, key: str, label: str, place: Place) -> None:
    formula = f"√(Σ(v²/s)/{accuracy.freedom}), per √km"
    place.show(key, label, accuracy.per_root_km, "mm", formula, f"{parts.JORDAN}, §§9, 23")
