"""Grids: the tables inside a protocol, stored as JSON rows and declared once for all uses.

Rows keep their places, empty ones too, so that a message can point at one by its number.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any
from uuid import UUID

from django.apps import apps
from django.db import models

from campaigns.formats import values
from reductions.parameters import Parameter

MOST_ROWS, LONGEST_TEXT = 2000, 200

Rows = list[dict[str, Any]]


class Kind(Enum):
    NUMBER = auto()
    WHOLE = auto()
    NUMBERS = auto()
    CHOICE = auto()
    TEXT = auto()
    TIME = auto()
    FLAG = auto()
    # A number, or degrees, minutes and seconds as text. Its protocol says which unit holds.
    ANGLE = auto()
    # The id of a record of the model `Cell.target`; for an instrument, of one of `Cell.kinds`.
    REFERENCE = auto()


@dataclass(frozen=True)
class Cell(Parameter):
    """A column. Enter passes over one that is `rare`, and one that is `preset` and filled in."""

    kind: Kind = Kind.NUMBER
    target: str = ""
    kinds: tuple[str, ...] = ()
    preset: bool = False
    rare: bool = False

    @property
    def model(self) -> Any:
        return apps.get_model(self.target)

    def check(self, value: Any) -> None:
        """Raise ValueError, with the cause, unless this cell can hold the value."""
        if self.kind is Kind.NUMBERS:
            if not isinstance(value, list) or len(value) > 100:
                raise ValueError("give a list of at most 100 numbers.")
            for number in value:
                self.clean(number)
        elif self.kind is Kind.FLAG:
            if value is not True:
                raise ValueError(f"“{value}” is neither true nor false.")
        elif self.kind is Kind.ANGLE and isinstance(value, str):
            values.seconds_of_arc(value)
        elif self.kind in (Kind.TEXT, Kind.TIME, Kind.REFERENCE):
            if not isinstance(value, str) or len(value) > LONGEST_TEXT:
                raise ValueError(f"give a text of at most {LONGEST_TEXT} characters.")
            if self.kind is Kind.TIME:
                values.seconds_with_decimal_minutes(value)
        elif isinstance(self.clean(value), float) and self.kind is Kind.WHOLE and value % 1:
            raise ValueError(f"{value} is not a whole number.")

    def parse(self, text: str) -> Any:
        """Read what was typed into a form."""
        if self.kind is Kind.NUMBERS:
            return [
                values.number(word) for word in text.replace(";", " ").replace(", ", " ").split()
            ]
        if self.kind in (Kind.NUMBER, Kind.WHOLE):
            return values.number(text)
        if self.kind is Kind.ANGLE:
            return values.number_or_text(text)
        return True if self.kind is Kind.FLAG else text

    def text(self, value: Any) -> str:
        if isinstance(value, list):
            return " ".join(map(values.plain, value))
        if isinstance(value, bool):
            return "yes"
        return values.plain(value) if isinstance(value, int | float) else value or ""


def choice(name: str, label: str, choices: Sequence[str] | Mapping[str, str], **more: Any) -> Cell:
    titles = choices if isinstance(choices, Mapping) else {key: key for key in choices}
    return Cell(name, label, choices=titles, kind=Kind.CHOICE, **more)


def instrument(name: str, label: str, *kinds: str, **more: Any) -> Cell:
    return Cell(
        name, label, kind=Kind.REFERENCE, target="campaigns.Instrument", kinds=kinds, **more
    )


@dataclass(frozen=True)
class Grid:
    """Columns, and the grids in each row. A form shows the steps in `shows` by their row."""

    title: str
    row_name: str
    cells: Sequence[Cell]
    grids: Mapping[str, "Grid"] = field(default_factory=dict)
    hint: str = ""
    shows: Sequence[str] = ()
    # Folded away in a form while it has no rows.
    folded: bool = False
    # A reference that no two rows share. Of two stations that are merged, one row stays.
    one_row_for: str = ""

    def tidy(self, rows: Any) -> Any:
        """Drop empty cells, and empty rows at the end. What is malformed is left to `problems`."""
        if rows is None:
            return []
        if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
            return rows
        tidied = [self._tidy_row(row) for row in rows]
        while tidied and not tidied[-1]:
            tidied.pop()
        return tidied

    def _tidy_row(self, row: dict[str, Any]) -> dict[str, Any]:
        row = row | {name: grid.tidy(row.get(name)) for name, grid in self.grids.items()}
        for cell in self.cells:
            if cell.kind is Kind.NUMBERS and type(row.get(cell.name)) in (int, float):
                row[cell.name] = [row[cell.name]]
            if cell.kind is Kind.ANGLE and isinstance(row.get(cell.name), str):
                row[cell.name] = cell.parse(row[cell.name])
        return {k: v for k, v in row.items() if v is not False and v not in (None, "", [])}

    def problems(self, rows: Any, path: str, within: str = "") -> Iterator[tuple[str, str]]:
        if (
            not isinstance(rows, list)
            or len(rows) > MOST_ROWS
            or not all(isinstance(row, dict) for row in rows)
        ):
            yield path, f"{within}{self.title}: give a list of at most {MOST_ROWS} objects."
            return
        names = [*(cell.name for cell in self.cells), *self.grids]
        for place, row in enumerate(rows):
            where = f"{within}{self.row_name} {place + 1}, "
            for name in row.keys() - set(names):
                yield (
                    f"{path}.{place}.{name}",
                    f"There is no such field. The fields are {', '.join(names)}.",
                )
            for cell in self.cells:
                try:
                    if cell.name in row:
                        cell.check(row[cell.name])
                    elif cell.required and row:
                        raise ValueError("this is needed.")
                except ValueError as error:
                    yield f"{path}.{place}.{cell.name}", f"{where}{cell.label}: {error}"
            for name, grid in self.grids.items():
                yield from grid.problems(row.get(name, []), f"{path}.{place}.{name}", where)

    def walk(self, rows: Any, path: str) -> Iterator[tuple["Grid", str, dict[str, Any]]]:
        """Return every row at any depth, with its grid and its path."""
        for place, row in enumerate(rows if isinstance(rows, list) else ()):
            if isinstance(row, dict):
                yield self, f"{path}.{place}", row
                for name, grid in self.grids.items():
                    yield from grid.walk(row.get(name), f"{path}.{place}.{name}")

    def cell_at(self, path: str) -> Cell | None:
        """Return the column of a path below the field, such as `.0.pointings.2.target`."""
        grid = self
        for name in path.split(".")[2::2]:
            if name not in grid.grids:
                return next((cell for cell in grid.cells if cell.name == name), None)
            grid = grid.grids[name]
        return None

    def references(self, rows: Any, path: str) -> Iterator[tuple[str, Cell, UUID | None]]:
        """Return the cells that name a record, with its id if that is well formed."""
        for grid, row_path, row in self.walk(rows, path):
            for cell in (cell for cell in grid.cells if cell.target and cell.name in row):
                try:
                    yield f"{row_path}.{cell.name}", cell, UUID(str(row[cell.name]))
                except ValueError:
                    yield f"{row_path}.{cell.name}", cell, None

    def schema(self) -> dict[str, Any]:
        """Describe the rows for OpenAPI."""
        properties = {cell.name: _schema(cell) for cell in self.cells}
        properties |= {name: grid.schema() for name, grid in self.grids.items()}
        row = {"type": "object", "properties": properties, "additionalProperties": False}
        return {"type": "array", "description": f"{self.title}. {self.hint}".strip(), "items": row}


def _schema(cell: Cell) -> dict[str, Any]:
    limits = zip(("minimum", "maximum"), cell.limits, strict=True)
    number = {"type": "number"} | {key: limit for key, limit in limits if math.isfinite(limit)}
    kinds: dict[Kind, dict[str, Any]] = {
        Kind.NUMBER: number,
        Kind.WHOLE: number,
        Kind.NUMBERS: {"type": "array", "items": number},
        Kind.CHOICE: {"type": "string", "enum": list(cell.choices)},
        Kind.FLAG: {"type": "boolean"},
        Kind.ANGLE: {"oneOf": [number, {"type": "string", "example": "57-32-28.4"}]},
        Kind.REFERENCE: {"type": "string", "format": "uuid"},
    }
    return kinds.get(cell.kind, {"type": "string"}) | {
        "description": f"{cell.label}. {cell.hint}".strip()
    }


class GridField(models.JSONField):
    """The rows of a grid. To the database and its migrations this is plain JSON."""

    def __init__(self, grid: Grid) -> None:
        super().__init__(grid.title.lower(), default=list, blank=True)
        self.grid = grid

    def deconstruct(self) -> Any:
        name, _, arguments, options = super().deconstruct()
        return name, "django.db.models.JSONField", arguments, options

    def clone(self) -> Any:
        return models.JSONField(**self.deconstruct()[3])


def filled(rows: Rows, *names: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Return the rows, with their places, that have a value under any of the names."""
    return ((place, row) for place, row in enumerate(rows) if not row.keys().isdisjoint(names))


def repeated(rows: Rows, path: str, name: str, message: str) -> Iterator[tuple[str, str]]:
    """Name the cells of a column that repeat an earlier one; `message` takes the value."""
    first: dict[Any, int] = {}
    for place, row in filled(rows, name):
        if first.setdefault(row[name], place) != place:
            yield f"{path}.{place}.{name}", message.format(row[name])
