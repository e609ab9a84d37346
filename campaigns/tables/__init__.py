"""Which column of a table holds which value of a record, and in which unit."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Field

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Sheet
from campaigns.models import Campaign, Record, Station
from campaigns.models.grids import Cell
from reductions import units
from reductions.units import Units

# A column whose name ends in one of these may come in any other, and is converted.
LENGTHS = {"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "km": 1e3} | {
    key: unit.factor for key, unit in units.LENGTH.items()
}
# Likewise, in degrees.
ANGLES = {"gon": 0.9, "deg": 1.0, "dms": 1.0}
# Endings that are a unit: a column with one that it cannot take is asked about, not left unused.
UNIT_WORDS = {*LENGTHS, *units.PRESSURE, *units.TEMPERATURE, *ANGLES, "rad", "ppm"}
UNIT_WORDS |= {"s", "ms", "us", "ns", "ps", "in", "yd", "torr", "psi", "bar", "mb", "percent"}
UNIT_WORDS |= {"cc", "mgon", "arcsec", "grad", "mil", "hz", "kg", "gal"}
_KEPT = {**units.OLD_LENGTH, **units.LENGTH, **units.PRESSURE, **units.TEMPERATURE}
SYMBOLS = {key: unit.symbol for key, unit in _KEPT.items()}
SYMBOLS |= {unit: unit for unit in ("nm", "mm", "cm", "km", "gon", "ppm", "ns", "kg")}
SYMBOLS |= {"um": "µm", "percent": "%", "deg": "degrees", "dms": "DDD.MMSS", "hz": "Hz"}
SYMBOLS |= {"arcsec": "″"}
# The column under which a download carries each record's id.
ID_COLUMN = "uuid"


def normalised(header: str) -> str:
    """Turn “Pressure from (mmHg)” into pressure_from_mmhg."""
    text = header.casefold().replace("%", " percent ")
    text = re.sub("μ(?=[ms])", "u", text)
    text = re.sub(r"[(\[][°º][)\]]", " deg", text)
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
    # The grid in which it lies, such as sets.pointings; without a `cell` it holds the row's number.
    grid: str = ""
    cell: Cell | None = None
    # For a cell in the unit that its protocol names under `unit_path`: the units that may be.
    protocol_units: tuple[str, ...] = ()
    in_template: bool = True
    # −1 for a length that counts the other way than its path, as a westing does.
    sign: int = 1
    # What a person calls it, where the name of its field would not tell.
    title: str = ""

    @cached_property
    def stem(self) -> str:
        """The name without its unit."""
        stem, _, ending = self.name.rpartition("_")
        has_unit = ending in UNIT_WORDS and not (self.units or self.protocol_units)
        return stem if stem and has_unit else self.name

    @cached_property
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
    # For an angle: the unit in which the file has it.
    angle: str = ""


@dataclass(frozen=True)
class Table:
    """The table form of one kind of record."""

    title: str
    model: type[Record]
    columns: Sequence[Column]
    required: tuple[str, ...]
    # Fills in what follows from a row's other values.
    finish: Callable[[Any], None] = lambda record: None
    # Titles that other programs use, and the columns that they stand for in a sheet, by place.
    is_usual: Callable[[str], bool] = lambda title: False
    interpret: Callable[["Table", Sheet, Campaign, Dialogue], dict[int, str]] | None = None
    # Supplies the header of a sheet that has none, if its rows look like this table's.
    with_header: Callable[[Sheet], Sheet | None] = lambda sheet: None
    # For some columns, the headers under which a campaign's downloads have them.
    written_as: Callable[[Campaign], Mapping[str, str]] | None = None
    # Of many columns, the names of those that a preview offers first.
    common: tuple[str, ...] = ()
    # Paths that one answer may fill for all rows, each with the path beside which it is asked.
    for_all: Mapping[str, str] = field(default_factory=dict)
    # Paths that no foreign title fills, each with those beside which it would be a mere result.
    rivals: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @cached_property
    def stems(self) -> dict[str, Column]:
        return {column.stem: column for column in self.columns[::-1] if column.written}

    @cached_property
    def headers(self) -> dict[str, Match]:
        """Return all the names that columns may have, with each unit that they may come in."""
        found: dict[str, Match] = {}
        own = {}
        for column in self.columns:
            stem, _, ending = column.name.rpartition("_")
            if column.units:
                if column.units is units.LENGTH:
                    found |= {
                        f"{column.name}_{u}": Match(column, "m", f) for u, f in LENGTHS.items()
                    }
                found |= {f"{column.name}_{unit}": Match(column, unit) for unit in column.units}
                continue
            own[column.name] = Match(column, "", column.sign, ending if ending in ANGLES else "")
            if column.protocol_units:
                found |= {f"{column.name}_{u}": Match(column, u) for u in column.protocol_units}
            elif family := next((f for f in (LENGTHS, ANGLES) if ending in f), None):
                found |= {
                    f"{stem}_{u}": Match(
                        column, "", column.sign * f / family[ending], u * (family is ANGLES)
                    )
                    for u, f in family.items()
                }
            elif column.cell and (unit := normalised(column.cell.unit)) not in ("", ending):
                found[f"{column.name}_{unit}"] = Match(column)
        return found | own

    @cached_property
    def place(self) -> "list[Field[Any, Any]]":
        """The fields that say where a measurement was made, and of what."""
        named = {*self.required, "kind"} - {"label"}
        fields = self.model.content_fields()
        return [one for one in fields if one.related_model is Station or one.name in named]

    def blank_header(self) -> list[str]:
        shown = (column for column in self.columns if column.written and column.in_template)
        return [f"{c.name}_{next(iter(c.units))}" if c.units else c.name for c in shown]

    def knows(self, header: str) -> bool:
        return normalised(header) in self.headers

    def with_known_units(self, header: str) -> list[str]:
        """Return what a header may mean, if it is a known quantity without a known unit."""
        name = normalised(header)
        stem, _, ending = name.rpartition("_")
        stems = [name, stem] if ending in UNIT_WORDS else [name]
        stems += [normalised(re.split(r"[(\[]", header)[0])]
        for candidate in filter(None, stems):
            options = [
                known
                for known, match in self.headers.items()
                if known.rpartition("_")[0] == candidate
                and (known.rpartition("_")[2] in UNIT_WORDS or match.unit)
                and not match.column.unless
            ]
            if options:
                return options
        return []
