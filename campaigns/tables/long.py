"""Protocols with grids as one long table: a protocol's own values, and beside them its rows."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from campaigns.models import CampaignRecord, Measurement, Record
from campaigns.models.field_paths import field_at
from campaigns.models.grids import MOST_ROWS, Grid, Kind, Rows
from campaigns.tables import Column, Table, alias, normalised
from campaigns.tables.shared import REMARKS, WHEN
from reductions.units import LENGTH, OLD_LENGTH, PRESSURE, TEMPERATURE, Units

# The fields by which the lines of one record are known to belong together.
KEYS = ("label", "code")
UNITS = {"pressure_unit": PRESSURE, "temperature_unit": TEMPERATURE, "length_unit": LENGTH}

# What one line holds of each grid, by the grid's path: the row's number, and its cells.
GridLine = dict[str, tuple[int | None, dict[str, Any]]]


def grids_of(model: type[Record]) -> dict[str, Grid]:
    """Return each grid by its path, such as sets.pointings, after the one in which it lies."""
    found = {}
    for field in model.grid_fields():
        found[field.name] = field.grid
        found |= {f"{field.name}.{name}": grid for name, grid in field.grid.grids.items()}
    return found


def grid_columns(
    model: type[Record],
    main: str = "",
    taken: Sequence[str] = (),
    units: Mapping[str, Sequence[str]] | None = None,
) -> list[Column]:
    """Name the cells of `main`, and of the grid around it, plainly; all others after their grid."""
    unit_of = {name: unit for unit, names in (units or {}).items() for name in names}
    grids, names, columns = grids_of(model), set(taken), []
    plain = [path for path in grids if f"{main}.".startswith(f"{path}.")]
    for path in dict.fromkeys([*plain, *grids]):
        grid, prefix = grids[path], path.rpartition(".")[2]
        number = normalised(grid.row_name)
        if path not in plain or number in {*names, *(cell.name for cell in grid.cells)}:
            number = f"{prefix}_row"
        columns.append(Column(number, grid=path, in_template=bool(main and grid.grids)))
        for cell in grid.cells:
            name = (
                cell.name if path in plain and cell.name not in names else f"{prefix}_{cell.name}"
            )
            if cell.unit == "°C" and not name.endswith("_c"):
                name += "_c"
            unit = "angle_unit" if cell.kind is Kind.ANGLE else unit_of.get(cell.name, "")
            choices = field_at(model, unit).flatchoices if unit else ()
            columns.append(
                Column(
                    name,
                    f"{path}.{cell.name}",
                    unit_path=unit,
                    grid=path,
                    cell=cell,
                    protocol_units=tuple(key for key, _ in choices),
                    in_template=bool(main),
                )
            )
        names |= {column.name for column in columns}
    return columns


def _units(model: type[Record], unit_field: str, usual: Units) -> Units:
    """Return the units that a field takes; old bases have lengths in toises and the like."""
    keys = [key for key, _ in field_at(model, unit_field).flatchoices]
    return usual if keys == list(usual) else {key: {**OLD_LENGTH, **usual}[key] for key in keys}


def protocol_table(
    title: str, model: type[CampaignRecord], main: str = "", **units: Sequence[str]
) -> Table:
    """Make a record's table from its fields. `units` names the cells that a unit field governs."""
    typed = {
        name: Column(name, units=_units(model, unit, UNITS[setting]), unit_path=unit)
        for unit, (setting, names) in model.typed_units.items()
        for name in names
        if setting in UNITS
    }
    apart = {"campaign", "label", "date", "time", "note", *(c.unit_path for c in typed.values())}
    fields = [
        f for f in model.content_fields() if f.name not in apart and f not in model.grid_fields()
    ]
    columns = [typed.get(field.name) or Column(field.name) for field in fields]
    if issubclass(model, Measurement):
        label = Column("id", "label", title="number or id")
        columns = [label, alias("label", "label"), *WHEN, *columns, *REMARKS]
    else:
        columns.append(Column("note"))
    columns += grid_columns(model, main, [column.name for column in columns], units)
    required = (f.name for f in model.content_fields() if not f.blank and not f.has_default())
    return Table(title, model, columns, tuple(name for name in required if name != "campaign"))


def _side_by_side(
    holder: Mapping[str, Any], grids: Mapping[str, Grid], within: str
) -> list[GridLine]:
    stacks = [
        [
            {within + name: (place + 1, row)} | inner
            for place, row in enumerate(holder.get(name, ()))
            if row
            for inner in _side_by_side(row, grid.grids, f"{within}{name}.")
        ]
        for name, grid in grids.items()
    ]
    lines = zip_longest(*stacks, fillvalue=GridLine())
    return [{path: row for part in parts for path, row in part.items()} for parts in lines] or [{}]


def lines_of(record: Record) -> list[GridLine]:
    """Spread a record's grids over lines, side by side. There is always one."""
    grids = {field.name: field.grid for field in record.grid_fields()}
    return _side_by_side({name: getattr(record, name) for name in grids}, grids, "")


class Gatherer:
    """Puts the lines of one record together again, into its grids."""

    def __init__(self, grids: Mapping[str, Grid]) -> None:
        self.grids = grids
        self.found: dict[str, Any] = {}
        # The row of each outer grid that the last line was in.
        self.current: dict[str, dict[str, Any]] = {}

    def _numbered(self, rows: Rows, number: int, path: str) -> dict[str, Any]:
        if not 1 <= number <= MOST_ROWS:
            raise ValueError(f"{self.grids[path].title} are numbered from 1 to {MOST_ROWS}.")
        rows += [{} for _ in range(number - len(rows))]
        return rows[number - 1]

    def _row(self, rows: Rows, path: str, line: GridLine) -> dict[str, Any]:
        grid, (number, cells) = self.grids[path], line.get(path, (None, {}))
        has_inner = any(f"{path}.{name}" in line for name in grid.grids)
        last = self.current.get(path)
        if number is None and has_inner and last is not None and cells.items() <= last.items():
            return last
        row = self._numbered(rows, len(rows) + 1 if number is None else number, path)
        if row and not grid.grids:
            raise ValueError(f"{grid.row_name} {number} stands twice in this protocol.")
        for name, value in cells.items():
            if row.setdefault(name, value) != value:
                raise ValueError(f"{grid.row_name} {number} has another {name} on an earlier line.")
        return row

    def add(self, line: GridLine) -> None:
        """Take a line, or raise ValueError if it contradicts an earlier one."""
        for name in dict.fromkeys(path.partition(".")[0] for path in line):
            row = self.current[name] = self._row(self.found.setdefault(name, []), name, line)
            for inner in self.grids[name].grids:
                if (path := f"{name}.{inner}") in line:
                    self._row(row.setdefault(inner, []), path, line)
