"""What every reader of a file gives: rows with their unsaved records, in batches."""

import uuid
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from campaigns.models import Instrument, Record, Station
from campaigns.models.bin import first_free


@dataclass
class Row:
    """A line of the file, with its record as far as it could be read."""

    line: int
    record: Record
    claimed_id: str = ""
    # Each used cell's header, and what it was understood as.
    understood: list[tuple[str, object]] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    claimed: bool = False
    known: bool = False
    # Its record is an edit of a stored one, which is saved when the import ends.
    changes: bool = False
    # The lines to leave out if it is refused, where they are not just its own.
    at_fault: Sequence[int] = ()
    # The paths for which its table has columns. A correction leaves the others as they are stored.
    columns: Collection[str] = ()
    # The id that follows from its content, if it has taken a download's instead.
    own_id: uuid.UUID | None = None
    # The stored record from which it differs, and how: each `field` with its `stored` and `new`.
    stored_id: uuid.UUID | None = None
    differences: Sequence[Mapping[str, str]] = ()

    @property
    def name(self) -> str:
        return str(getattr(self.record, "label", "") or getattr(self.record, "code", ""))


@dataclass
class Reading:
    """Each batch is of one kind of record, and names only those of itself or of earlier ones."""

    batches: Iterable[list[Row]]
    # How many rows to expect, for the progress bar.
    size: int


class Names:
    """Finds stations and instruments by their codes, and stations also by their names."""

    def __init__(self, stations: Iterable[Station], instruments: Iterable[Instrument]) -> None:
        stations = list(stations)
        self.codes: dict[type[Record], dict[str, uuid.UUID]] = {
            Station: {station.code: station.pk for station in stations},
            Instrument: {instrument.code: instrument.pk for instrument in instruments},
        }
        # The ids that lie in the bin. A code that comes again gets another.
        self.spent: set[uuid.UUID] = set()
        uses = Counter(station.name for station in stations)
        self.station_names = {s.name: s.pk for s in stations if uses[s.name] == 1}

    def new_id(self, campaign: uuid.UUID, title: str, code: str) -> uuid.UUID:
        return first_free(uuid.uuid5(campaign, f"{title} {code}"), self.spent)

    def find(self, model: type[Record], text: str) -> uuid.UUID | None:
        by_name = self.station_names.get(text) if model is Station else None
        return self.codes[model].get(text) or by_name or self.unknown(model, text)

    def unknown(self, model: type[Record], text: str) -> uuid.UUID | None:
        raise ValueError(
            f"there is no {model._meta.verbose_name} “{text}”. Enter or import it first."
        )


def refuse_twins(rows: list[Row], lines: dict[int, int]) -> None:
    """Refuse rows whose record an earlier one has given; `lines` keeps count across batches."""
    for row in rows:
        if (first := lines.setdefault(row.record.pk.int, row.line)) != row.line:
            row.errors.append(f"The same code or uuid stands on line {first}.")
