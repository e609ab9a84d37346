"""What an act of tidying up has done or would do, and what it has left, in words."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from uuid import UUID

from campaigns.models import BinEntry, Importable
from campaigns.records.permissions import Actor
from campaigns.removal import keys
from campaigns.removal.keys import Key, Kind

NAMED_AT_MOST = 6
# For each thing that happens to records: the words of a preview, and those for afterwards.
VERBS = {
    "removed": ("Goes to the bin", "Put in the bin"),
    "restored": ("Comes back", "Restored"),
    "moved": ("Moves", "Moved"),
    "changed": ("Is changed", "Changed"),
}
APPROVED = "It is approved. A reviewer can reopen it."


def counted(counts: Counter[Kind]) -> str:
    """Word numbers of records, as in “12 direction sets and 1 station”."""
    *others, last = [
        f"{number} {model._meta.verbose_name if number == 1 else model._meta.verbose_name_plural}"
        for model, number in counts.most_common()
    ]
    return f"{', '.join(others)} and {last}" if others else last


def listed(names: Collection[str]) -> str:
    more = len(names) - NAMED_AT_MOST
    return ", ".join(list(names)[:NAMED_AT_MOST]) + f" and {more} more" * (more > 0)


@dataclass(frozen=True)
class Some:
    """The first few of some records. Those that the user may not see are only counted."""

    first: list[Importable]
    more: int

    @classmethod
    def of(cls, actor: Actor, every: Collection[Key]) -> "Some":
        first = list(filter(actor.may_see, keys.load(list(every)[:NAMED_AT_MOST])))
        return cls(first, len(every) - len(first))

    def __str__(self) -> str:
        rest = f"and {self.more} more" if self.first else f"{self.more} of other campaigns"
        return "; ".join([*map(str, self.first), *[rest] * bool(self.more)])


@dataclass(frozen=True)
class Left:
    """The records that stay as they are for one reason, and the records that cause it."""

    count: str
    ids: list[UUID]
    records: Some
    reason: str
    causes: Some

    def __str__(self) -> str:
        causes = f" These are: {self.causes}." if str(self.causes) else ""
        return f"Left as it is: {self.records}. {self.reason}{causes}"


@dataclass
class Outcome:
    counts: dict[str, Counter[Kind]] = field(default_factory=lambda: defaultdict(Counter))
    # For each record that stays as it is: why, and the records that cause it.
    kept: dict[Key, tuple[str, list[Key]]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    entry: BinEntry | None = None

    def count(self, verb: str, chosen: Iterable[Key]) -> None:
        self.counts[verb].update(model for model, _ in chosen)

    def keep(self, key: Key, reason: str, cause: Key | None = None) -> None:
        """The first reason that is found for a record counts."""
        first, causes = self.kept.setdefault(key, (reason, []))
        if cause and first == reason:
            causes.append(cause)

    def tell(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)

    @property
    def lines(self) -> list[tuple[str, str]]:
        return [(verb, counted(self.counts[verb])) for verb in VERBS if self.counts.get(verb)]

    @property
    def forecast(self) -> list[tuple[str, str]]:
        return [(VERBS[verb][0], words) for verb, words in self.lines]

    @property
    def summary(self) -> str:
        return " ".join(f"{VERBS[verb][1]}: {words}." for verb, words in self.lines)

    def left(self, actor: Actor) -> list[Left]:
        groups: dict[str, list[Key]] = defaultdict(list)
        for key, (reason, _) in self.kept.items():
            groups[reason].append(key)
        return [
            Left(
                counted(Counter(model for model, _ in group)),
                [pk for _, pk in group],
                Some.of(actor, group),
                reason,
                Some.of(actor, dict.fromkeys(c for key in group for c in self.kept[key][1])),
            )
            for reason, group in groups.items()
        ]

    def why_left(self, actor: Actor) -> str:
        return " ".join(map(str, self.left(actor)[:NAMED_AT_MOST]))
