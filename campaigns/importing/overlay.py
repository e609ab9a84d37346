"""Laying a table's row over a stored record. What the table has no column for stays."""

import copy
from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from campaigns.importing.differences import is_same
from campaigns.models import Protocol, Record, field_paths
from campaigns.models.grids import Grid, Kind, Rows
from campaigns.tables import Column, Table

Stored = TypeVar("Stored", bound=Record)


class Unfit(ValueError):
    """The row cannot take the stored one's place without a guess."""


def copied(record: Stored) -> Stored:
    """Return a copy whose fields and typed weather can be set. Its grids are still shared."""
    twin = copy.copy(record)
    if isinstance(twin, Protocol):
        twin.weather = {slot: copy.copy(reading) for slot, reading in twin.weather.items()}
    return twin


def _converted(value: float | None, column: Column, unit: str, other: str) -> float | None:
    assert column.units
    if value is None:
        return None
    return float(f"{column.units[other].from_core(column.units[unit].to_core(value)):.12g}")


class Overlay:
    """For one file; `paths` are those that its columns fill."""

    def __init__(self, table: Table, paths: Collection[str]) -> None:
        self.table, self.paths = table, paths
        own = {c.target: c for c in table.columns if c.written and not c.grid and not c.implies}
        self.plain = [path for path, column in own.items() if not column.units]
        self.typed: dict[str, list[Column]] = defaultdict(list)
        for column in (column for column in own.values() if column.units):
            self.typed[column.unit_path].append(column)
        self.governed: dict[str, list[Column]] = defaultdict(list)
        for column in (column for column in table.columns if column.protocol_units):
            self.governed[column.unit_path].append(column)
        blank = table.model()
        self.defaults = {path: field_paths.read(blank, path) for path in own}

    def _says(self, path: str, value: Any) -> bool:
        """Return whether a row gives this value: in a column, or as what another cell implies."""
        if path in self.paths:
            return True
        is_set = not is_same(value, self.defaults[path])
        return is_set and path not in self.table.model.fixed and path not in self.governed

    def _lay_typed(self, record: Record, given: Record, unit: str, spared: Collection[str]) -> None:
        """Values that share a unit with one that stays are converted to it."""
        columns = {column.target: column for column in self.typed[unit]}
        values = {path: field_paths.read(given, path) for path in columns if path not in spared}
        values = {path: value for path, value in values.items() if self._says(path, value)}
        stored = {path: field_paths.read(record, path) for path in columns}
        was, now = (field_paths.read(one, unit) for one in (record, given))
        if was != now and any(value is not None for value in values.values()):
            held = {path for path, value in stored.items() if value is not None}
            alike = {p: _converted(v, columns[p], now, was) for p, v in values.items() if held}
            if held and (held - values.keys() or all(is_same(stored[p], alike[p]) for p in alike)):
                values = alike
            else:
                field_paths.write(record, unit, now)
        for path, value in values.items():
            if not is_same(stored[path], value):
                field_paths.write(record, path, value)

    def _part(self, grid: Grid, path: str, row: Mapping[str, Any], listed: bool) -> dict[str, Any]:
        """Return the cells of a row, at any depth, for which the file has a column, or has none."""
        names = (c.name for c in grid.cells if (f"{path}.{c.name}" in self.paths) == listed)
        part = {name: row[name] for name in names if name in row}
        for name, inner in grid.grids.items():
            rows = [self._part(inner, f"{path}.{name}", one, listed) for one in row.get(name, ())]
            part |= {name: rows} if any(rows) else {}
        return part

    def _partners(self, grid: Grid, path: str, stored: Rows, given: Rows) -> dict[int, int]:
        """Return for the places of the file's rows those of the stored ones, where that is sure."""
        names = [c.name for c in grid.cells if c.kind in (Kind.REFERENCE, Kind.CHOICE, Kind.TEXT)]
        listed = [self._part(grid, path, row, True) for row in stored]
        old, new = ([tuple(row.get(n) for n in names) for row in rows] for rows in (listed, given))
        found = {}
        for place, (key, row) in enumerate(zip(new, given, strict=True)):
            if any(key) and old.count(key) == new.count(key) == 1:
                found[place] = old.index(key)
            elif place < len(stored) and (
                row == listed[place] or (key == old[place] and len(stored) == len(given))
            ):
                found[place] = place
        # A row whose station alone was corrected.
        for place in set(range(min(len(stored), len(given)))) - found.keys() - {*found.values()}:
            one, other = ({**row, **dict.fromkeys(names)} for row in (listed[place], given[place]))
            found |= {place: place} if one == other else {}
        return found

    def _laid_grid(self, grid: Grid, path: str, stored: Rows, given: Rows) -> Rows:
        if not any(listed.startswith(f"{path}.") for listed in self.paths):
            return stored
        unlisted = {n for n, row in enumerate(stored) if self._part(grid, path, row, False)}
        if not unlisted:
            return given
        if not given and not any(self._part(grid, path, row, True) for row in stored):
            return stored
        partners = self._partners(grid, path, stored, given)
        if unlisted - set(partners.values()):
            raise Unfit(
                f"The stored {grid.title.lower()} have values for which the file has no column, "
                "and the file has other lines, so it is not clear where those belong."
            )
        rows = [dict(row) for row in given]
        for place, partner in partners.items():
            old, row = stored[partner], rows[place]
            row |= self._part(grid, path, old, False)
            for name, inner in grid.grids.items():
                both = old.get(name, []), given[place].get(name, [])
                row[name] = self._laid_grid(inner, f"{path}.{name}", *both)
        return rows

    def _has_cells(self, record: Record, columns: Collection[Column]) -> bool:
        targets = {column.target for column in columns}
        return any(
            ".".join([*path.split(".")[::2], name]) in targets
            for field in record.grid_fields()
            for _, path, row in field.grid.walk(getattr(record, field.name), field.name)
            for name in row
        )

    def _lay_unit(self, record: Record, stored: Record, given: Record, unit: str) -> None:
        """One field has the unit of many cells, so it changes only if the file has them all."""
        columns = self.governed[unit]
        if self._has_cells(given, columns):
            setattr(record, unit, getattr(given, unit))
        unlisted = [column for column in columns if column.target not in self.paths]
        if getattr(record, unit) != getattr(stored, unit) and self._has_cells(stored, unlisted):
            name = field_paths.field_at(type(record), unit).verbose_name
            raise Unfit(f"The file has another {name}, and lacks some of the stored readings.")

    def laid(self, stored: Stored, given: Record, spared: Collection[str] = ()) -> Stored:
        """Return a copy of a stored record with a tidied row's values, but for the `spared`."""
        record = copied(stored)
        for path in self.plain:
            was, now = field_paths.read(stored, path), field_paths.read(given, path)
            if not is_same(was, now) and path not in spared and self._says(path, now):
                field_paths.write(record, path, False if was is True else now)
        for unit in self.typed:
            self._lay_typed(record, given, unit, spared)
        for field in (field for field in stored.grid_fields() if field.name not in spared):
            rows = getattr(stored, field.name), getattr(given, field.name)
            setattr(record, field.name, self._laid_grid(field.grid, field.name, *rows))
        for unit in self.governed:
            self._lay_unit(record, stored, given, unit)
        return record
