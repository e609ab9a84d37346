"""The published campaigns as data. Each method's app registers the loaders of its own."""

import csv
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from campaigns import importing, registry
from campaigns.access import Actor
from campaigns.models import Campaign

FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Comparison:
    """A published figure and ours. Lengths in metres."""

    quantity: str
    published: float
    computed: float | None
    tolerance: float
    decimals: int

    @property
    def within(self) -> bool:
        return self.computed is not None and abs(self.computed - self.published) <= self.tolerance


@dataclass(frozen=True)
class Example:
    """`load` stores the raw readings; `compare` is called once the workers have reduced them."""

    credit: str
    compare: Callable[[Campaign | None], Iterable[Comparison]]
    load: Callable[[Actor], Campaign | None] = lambda actor: None


def rows_of(name: str) -> list[dict[str, str]]:
    with (FOLDER / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def import_file(actor: Actor, campaign: Campaign, table: str, name: str) -> None:
    """Import one of the examples' tables as a user would."""
    plan = importing.import_table(actor, campaign, table, name, (FOLDER / name).read_bytes())
    for row in plan.refused:
        raise ValueError(f"{name}, line {row.line}: {' '.join(row.errors)}")


def load_all() -> None:
    for example in registry.examples.values():
        example.load(Actor(None))
