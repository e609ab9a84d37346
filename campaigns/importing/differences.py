"""Where two states of a record differ, value by value, and how a reader is told of it."""

import math
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, NamedTuple
from uuid import UUID

from django.utils.text import capfirst

from campaigns import registry
from campaigns.documents.numbers import SYMBOLS
from campaigns.formats.values import plain
from campaigns.models import Instrument, MetReading, Protocol, Record, Station, field_paths
from campaigns.models.base import target_of
from campaigns.models.grids import Cell, Grid, GridField
from campaigns.models.prefetch import Catalogue
from campaigns.tables import Table
from reductions.parameters import Parameter

# A spreadsheet keeps 15 digits of a number.
SAME_WITHIN = 1e-13
MOST_SHOWN, LONGEST_SHOWN = 40, 200
EMPTY = "empty"

# A record's filled values by their paths, such as sets.0.pointings.2.face_one.
Values = dict[str, Any]
# By path, the stored value and the new one.
Differences = dict[str, tuple[Any, Any]]


class Typed(NamedTuple):
    """A reading with the symbol of the unit in which it was typed."""

    value: float
    symbol: str


def is_blank(value: object) -> bool:
    return value is None or value is False or value in ("", [])


def _as_saved(text: str) -> str:
    """Spreadsheets change the ends of lines, and a table's cells are read without margins."""
    return "\n".join(text.strip().splitlines())


def is_same(one: Any, other: Any) -> bool:
    if one == other and (one is False) == (other is False):
        return True
    if is_blank(one) or is_blank(other):
        return is_blank(one) and is_blank(other)
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=SAME_WITHIN)
    if isinstance(one, list | tuple) and isinstance(other, list | tuple):
        return len(one) == len(other) and all(map(is_same, one, other))
    return isinstance(one, str) and isinstance(other, str) and _as_saved(one) == _as_saved(other)


@cache
def _unit_fields(model: type[Record]) -> dict[str, str]:
    """Return, for each number that is kept as typed, the field that has its unit."""
    grids = {field.name for field in model.grid_fields()}
    pairs = ((name, unit) for unit, (_, names) in model.typed_units.items() for name in names)
    return {name: unit for name, unit in pairs if name not in grids}


@cache
def _choice(model: type[Record], path: str, key: object) -> str:
    return str(dict(field_paths.field_at(model, path).flatchoices).get(key, key))


def _own_values(model: type[Record], state: object) -> Iterator[tuple[str, Any]]:
    units = _unit_fields(model)
    for field in model.content_fields():
        name, value = field.name, getattr(state, field.attname)
        if is_blank(value) or name in ("campaign", "keeper", *units.values()):
            continue
        if isinstance(field, GridField):
            for grid, path, row in field.grid.walk(value, name):
                yield from ((f"{path}.{k}", v) for k, v in row.items() if k not in grid.grids)
        elif isinstance(value, dict):
            yield from ((f"{name}.{key}", item) for key, item in value.items())
        elif name in units:
            yield name, Typed(value, _choice(model, units[name], getattr(state, units[name])))
        else:
            yield name, value


def own_values(model: type[Record], state: object) -> Values:
    """Return the values of a record, or of an entry of its history, without typed weather."""
    return dict(_own_values(model, state))


def weather_values(slot: str, state: object) -> Values:
    found = _own_values(MetReading, state)
    return {f"{slot}.{name}": value for name, value in found if name in MetReading.TYPED}


def values_of(record: Record) -> Values:
    found = own_values(type(record), record)
    for slot, reading in record.weather.items() if isinstance(record, Protocol) else ():
        found |= weather_values(slot, reading)
    return found


def between(old: Values, new: Values) -> Differences:
    pairs = ((path, (old.get(path), new.get(path))) for path in old | new)
    return {path: pair for path, pair in pairs if not is_same(*pair)}


def cell_at(model: type[Record], path: str) -> Cell | None:
    field = field_paths.field_at(model, path)
    return (
        field.grid.cell_at(f".{path.partition('.')[2]}") if isinstance(field, GridField) else None
    )


def names_station(model: type[Record], path: str) -> bool:
    if cell := cell_at(model, path):
        return bool(cell.target) and cell.model is Station
    return target_of(field_paths.field_at(model, path)) is Station


class Wording:
    """Words differences for the preview. The catalogue has all that either state names."""

    def __init__(self, table: Table, catalogue: Catalogue) -> None:
        self.model, self.catalogue = table.model, catalogue
        self.unit_paths = {c.target: c.unit_path for c in table.columns if c.protocol_units}

    def _name(self, model: type[Record], pk: object) -> str:
        record = self.catalogue.find(model, UUID(str(pk)))
        return str(getattr(record, "code", None) or record or "an unknown one")

    def _parameter(self, record: Record, path: str) -> Parameter | None:
        if isinstance(record, Instrument) and "." in path:
            kinds = registry.instrument_kinds.values()
            data = (parameter for kind in kinds for parameter in kind.specification)
            return next((p for p in data if p.name == path.partition(".")[2]), None)
        return cell_at(self.model, path)

    def _places(self, grid: Grid, rows: Any, steps: list[str]) -> Iterator[str]:
        """Name a cell's row by its number and stations, after the row in which that lies."""
        place, name, *rest = steps
        row: Mapping[str, Any] = rows[int(place)]
        cells = (cell for cell in grid.cells if cell.target and cell.name in row)
        named = " – ".join(self._name(cell.model, row[cell.name]) for cell in cells)
        yield f"{grid.row_name} {int(place) + 1}" + f" ({named})" * bool(named)
        if rest:
            yield from [grid.grids[name].title] * (len(grid.grids) > 1)
            yield from self._places(grid.grids[name], row[name], rest)

    def _label(self, record: Record, path: str) -> str:
        field, (head, *steps) = field_paths.field_at(self.model, path), path.split(".")
        parameter = self._parameter(record, path)
        if parameter and isinstance(field, GridField):
            places = self._places(field.grid, getattr(record, head), steps)
            return ", ".join([*places, parameter.label])
        label = "id" if path == "label" else parameter.label if parameter else field.verbose_name
        if steps and isinstance(record, Protocol):
            station = getattr(record, f"{record.weather_slots[head]}_id")
            label = f"{label} at {self._name(Station, station)}"
        return str(capfirst(label))

    def _unit(self, record: Record, path: str) -> str:
        column = ".".join(step for step in path.split(".") if not step.isdigit())
        if unit := self.unit_paths.get(column):
            key = getattr(record, unit)
            return "°" if key in ("deg", "dms") else _choice(self.model, unit, key)
        if parameter := self._parameter(record, path):
            return parameter.unit
        return _symbol(path)

    def _text(self, record: Record, path: str, value: Any) -> str:
        field, parameter = field_paths.field_at(self.model, path), self._parameter(record, path)
        named = parameter.model if isinstance(parameter, Cell) and parameter.target else None
        if value is None or value is True:
            return "yes" if value else "no" if field.default is False else EMPTY
        if model := named or target_of(field):
            return self._name(model, value)
        if isinstance(value, Typed):
            return _number([value.value], value.symbol)
        if isinstance(value, int | float | list):
            return _number(value if isinstance(value, list) else [value], self._unit(record, path))
        choices = parameter.choices if parameter else dict(field.flatchoices)
        return str(choices.get(value, value))[:LONGEST_SHOWN]

    def of(self, stored: Record, new: Record, found: Differences) -> list[dict[str, str]]:
        worded = [
            {
                "field": self._label(stored if now is None else new, path),
                "stored": self._text(stored, path, was),
                "new": self._text(new, path, now),
            }
            for path, (was, now) in list(found.items())[:MOST_SHOWN]
        ]
        more = {"field": f"And {len(found) - MOST_SHOWN} more", "stored": "", "new": ""}
        return worded + [more] * (len(found) > MOST_SHOWN)


def _symbol(name: str) -> str:
    """Return the unit that a field's name ends in."""
    if name.endswith("_per_root_km"):
        return "mm/√km"
    if name.endswith("_arcsec_per_km"):
        return "″/km"
    return (SYMBOLS | {"hpa": "hPa", "arcsec": "″"}).get(name.rpartition("_")[2], "") * (
        "_" in name
    )


def _number(values: list[float], symbol: str) -> str:
    text = " ".join(map(plain, values)).replace("-", "−")
    return text + symbol if symbol in ("", "°", "″") else f"{text} {symbol}"
