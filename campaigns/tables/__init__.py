"""Which column of a table holds which value of a record, and in which unit."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from campaigns.formats import FormatError
from campaigns.models import Record
from reductions import units
from reductions.units import Units

# A column whose name ends in one of these may come in any other, and is converted.
LENGTHS = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "km": 1e3} | {
    key: unit.factor for key, unit in units.LENGTH.items()
}
# Endings that are a unit: a column with one that it cannot take is refused, not left unused.
UNIT_WORDS = {*LENGTHS, *units.PRESSURE, *units.TEMPERATURE, "deg", "gon", "rad", "ppm"}
UNIT_WORDS |= {"s", "ms", "us", "ns", "ps", "in", "yd", "torr", "psi", "bar", "mb", "percent"}


def normalised(header: str) -> str:
    """Turn “Pressure from (mmHg)” into pressure_from_mmhg."""
    text = header.casefold().replace("%", " percent ").replace("μ", "u")
    return "_".join(re.findall(r"[^\W_º]+", text))


@dataclass(frozen=True)
class Column:
    """A column and the path it fills.

    With `units` the header is `name` plus a unit, which is kept under `unit_path`. A column that
    is not `written` is another name for one that is. It counts only if the table fills none of
    the paths in `unless`, and a value in it also sets those in `implies`.
    """

    name: str
    path: str = ""
    units: Units | None = None
    unit_path: str = ""
    written: bool = True
    unless: tuple[str, ...] = ()
    implies: Mapping[str, Any] = field(default_factory=dict)
    # Set for keys of JSON fields, whose type no model field tells.
    numeric: bool = False

    @property
    def target(self) -> str:
        return self.path or self.name


def alias(name: str, path: str, **details: Any) -> Column:
    return Column(name, path, written=False, **details)


@dataclass(frozen=True)
class Match:
    """A header's column, with the unit to keep or the factor that converts to the column's."""

    column: Column
    unit: str = ""
    factor: float = 1.0


@dataclass(frozen=True)
class Table:
    """The table form of one kind of record."""

    title: str
    model: type[Record]
    columns: Sequence[Column]
    required: tuple[str, ...]
    # Fills in what follows from a row's other values.
    finish: Callable[[Any], None] = lambda record: None

    importable: bool = True
    # Fields that have no column. A download names those in use, and such a row is not imported.
    beyond: tuple[str, ...] = ()

    @cached_property
    def headers(self) -> dict[str, Match]:
        found: dict[str, Match] = {}
        for column in self.columns:
            stem, _, ending = column.name.rpartition("_")
            if column.units:
                if column.units is units.LENGTH:
                    found |= {
                        f"{column.name}_{u}": Match(column, "m", f) for u, f in LENGTHS.items()
                    }
                found |= {f"{column.name}_{unit}": Match(column, unit) for unit in column.units}
            elif ending in LENGTHS:
                found |= {
                    f"{stem}_{unit}": Match(column, factor=factor / LENGTHS[ending])
                    for unit, factor in LENGTHS.items()
                }
        return found | {c.name: Match(c) for c in self.columns if not c.units}

    def blank_header(self) -> list[str]:
        written = (column for column in self.columns if column.written)
        return [f"{c.name}_{next(iter(c.units))}" if c.units else c.name for c in written]

    def knows(self, header: str) -> bool:
        return normalised(header) in self.headers

    def _refuse_other_unit(self, header: str) -> None:
        """A known quantity in no unit, or in a strange one, must not pass as an unused column."""
        name = normalised(header)
        stem, _, ending = name.rpartition("_")
        for candidate in (name, stem) if ending in UNIT_WORDS else (name,):
            options = [
                known
                for known, match in self.headers.items()
                if known.rpartition("_")[0] == candidate
                and known.rpartition("_")[2] in UNIT_WORDS
                and match.column.written
                and match.factor == 1
            ]
            if options:
                raise FormatError(
                    f"Column “{header}” needs a unit that Feldbuch knows. "
                    f"Name it {' or '.join(options)}."
                )

    def match(self, header: Sequence[str]) -> dict[int, Match]:
        """Give the matches by place in the header; the other columns are not used."""
        names = [normalised(name) for name in header]
        matches = {p: self.headers[name] for p, name in enumerate(names) if name in self.headers}
        for place, name in enumerate(names):
            if place not in matches:
                self._refuse_other_unit(header[place])
            elif name in names[:place]:
                raise FormatError(f"Column “{header[place]}” stands twice in the header.")
        plain = {match.column.target for match in matches.values() if not match.column.unless}
        matches = {p: m for p, m in matches.items() if plain.isdisjoint(m.column.unless)}
        filled = {match.column.target for match in matches.values()}
        for column in self.columns:
            if column.written and column.target in set(self.required) - filled:
                raise FormatError(f"The column “{column.name}” is missing.")
        return matches
