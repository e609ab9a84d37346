"""What stored records held before, so that a file does not take back a later change unnoticed."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any
from uuid import UUID

from campaigns.importing import differences
from campaigns.importing.differences import Values
from campaigns.importing.undoing import REPLACED, UNDID
from campaigns.models import MetReading, Protocol, Record
from campaigns.models.bulk import among, batches

# How the reasons in the history start.
IMPORTED = "Imported from"
TAKEN_BACK = (UNDID, REPLACED)


@dataclass
class Past:
    """For each path that has changed: its values, oldest first, and whether each was typed."""

    runs: dict[str, list[tuple[Any, bool]]] = field(default_factory=dict)

    def follow(self, state: Values, entries: Iterable[tuple[Values, str | None]]) -> None:
        for later, reason in entries:
            for path, (was, now) in differences.between(state, later).items():
                run = self.runs.setdefault(path, [(was, False)])
                undone = (reason or "").startswith(TAKEN_BACK)
                if undone and len(run) > 1 and differences.is_same(run[-2][0], now):
                    run.pop()
                else:
                    run.append((now, not (reason or "").startswith(IMPORTED)))
            state = later

    def held(self, path: str, value: Any) -> bool:
        return any(differences.is_same(old, value) for old, _ in self.runs.get(path, [])[:-1])

    def is_by_hand(self, path: str) -> bool:
        return path in self.runs and self.runs[path][-1][1]

    def began_empty(self, path: str) -> bool:
        return path in self.runs and self.runs[path][0][0] is None


def _entries(model: type[Record], name: str, ids: Collection[UUID]) -> dict[UUID, list[Any]]:
    found = defaultdict(list)
    for some in batches(list(ids)):
        for entry in model.history.filter(among(name, some)).order_by("history_id"):
            found[getattr(entry, name)].append(entry)
    return found


def pasts(model: type[Record], records: Iterable[Record]) -> dict[UUID, Past]:
    """Return each record's past. Only those that were changed take a query."""
    changed = {record.pk for record in records if record.version > 1}
    found: dict[UUID, Past] = defaultdict(Past)
    slots = model.weather_slots if issubclass(model, Protocol) else {}
    weather = _entries(MetReading, "protocol_id", changed if slots else ())
    for pk, (first, *later) in _entries(model, "id", changed).items():
        states = ((differences.own_values(model, e), e.history_change_reason) for e in later)
        found[pk].follow(differences.own_values(model, first), states)
        for slot in slots if later else ():
            own = [entry for entry in weather[pk] if entry.slot == slot]
            typed = [(differences.weather_values(slot, e), e.history_change_reason) for e in own]
            from_the_start = own and own[0].history_date < later[0].history_date
            found[pk].follow(typed[0][0] if from_the_start else {}, typed)
    return found
