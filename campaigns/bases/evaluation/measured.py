"""A base's legs, and what any apparatus makes of them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from reductions.bases import line, parts
from reductions.bases.traverse import Triangle
from reductions.steps import Place

Values = Mapping[str, Any]
Pegs = tuple[int, int]


@dataclass(frozen=True)
class Leg:
    pegs: Pegs
    row: Values
    triangle: Triangle | None

    @property
    def name(self) -> str:
        return f"{self.pegs[0]}-{self.pegs[1]}"

    @property
    def ratio(self) -> float:
        return self.triangle.ratio if self.triangle else 1.0


@dataclass
class Measured:
    """The legs' lengths, the error of their sum, and what else the apparatus has to show."""

    legs: list[float]
    error: float
    accuracy: line.Accuracy
    standard: float = 0.0
    levelling: Mapping[Pegs, float] = field(default_factory=dict)
    metre: str = "international"
    values: dict[str, Any] = field(default_factory=dict)


def by_pegs(results: Sequence[Values]) -> dict[Pegs, list[Values]]:
    found = defaultdict(list)
    for values in results:
        found[values["from_peg"], values["to_peg"]].append(values)
    return found


def tiling(
    legs: Sequence[Leg], sections: Mapping[Pegs, object], place: Place
) -> list[list[Pegs]] | None:
    """Give the sections that make up each leg, end to end, or say where they do not."""
    tiles, sound = [], True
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
                sound = False
        tiles.append(own)
    for first, last in sorted(sections.keys() - {pegs for own in tiles for pegs in own}):
        place.warn(
            "sections", "legs", f"the section {first}-{last} lies in no leg, and is not used."
        )
    return tiles if sound else None


def show_accuracy(accuracy: line.Accuracy, key: str, label: str, place: Place) -> None:
    formula = f"√(Σ(v²/s)/{accuracy.freedom}), per √km"
    place.show(key, label, accuracy.per_root_km, "mm", formula, f"{parts.JORDAN}, §§9, 23")
