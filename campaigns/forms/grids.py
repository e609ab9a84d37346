"""A grid in a form. Its inputs are named by their paths, as in observations.0.direction."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any
from uuid import UUID

from django.db.models import Q
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from campaigns.errors import Problems
from campaigns.models import ImportState, Instrument, Upload
from campaigns.models.grids import MOST_ROWS, Cell, Grid, Kind, Rows
from campaigns.models.instrument_names import InstrumentNames

# Without scripts these are all the rows there are; with them, a grid grows as it is filled.
SPARE_ROWS = 2


def texts_of(grid: Grid, rows: Rows, path: str) -> dict[str, str]:
    """Return stored rows as a form would send them."""
    return {
        f"{row_path}.{cell.name}": cell.text(row[cell.name])
        for inner, row_path, row in grid.walk(rows, path)
        for cell in inner.cells
        if cell.name in row
    }


@dataclass
class Typed:
    """The texts of all grids of a form by path, and the messages about them."""

    texts: Mapping[str, str]
    campaign: UUID | None
    # The ids that the record names. A form that was sent may name any, a retired instrument too.
    chosen: Collection[str] | None = None
    errors: Problems = field(default_factory=dict)
    _records: dict[object, dict[str, str]] = field(default_factory=dict)

    @cached_property
    def lengths(self) -> dict[str, int]:
        """For the path of each grid, how many rows it has, up to its last with any text."""
        found: dict[str, int] = {}
        for path in (path.split(".") for path, text in self.texts.items() if text.strip()):
            for depth in range(1, len(path), 2):
                if path[depth].isdecimal() and len(path[depth]) < 6:
                    grid = ".".join(path[:depth])
                    found[grid] = max(found.get(grid, 0), min(int(path[depth]), MOST_ROWS) + 1)
        return found

    @cached_property
    def _names(self) -> InstrumentNames:
        return InstrumentNames(self.campaign)

    def instruments(self, rows: Iterable[Instrument]) -> list[tuple[UUID, str]]:
        return self._names.options(rows, self.chosen)

    def options(self, cell: Cell) -> Mapping[str, str]:
        key = cell.target, cell.kinds
        if cell.target and key not in self._records:
            wanted: dict[str, Any] = {"kind__in": cell.kinds} if cell.kinds else {}
            if hasattr(cell.model, "campaign"):
                wanted["campaign"] = self.campaign
            rows = cell.model.objects.filter(**wanted).select_related()
            if cell.model is Upload:
                named = Q(state=ImportState.UNDONE, pk__in=self.chosen or ())
                rows = rows.filter(Q(state=ImportState.STORED) | named)
            if cell.model is Instrument:
                self._records[key] = {str(pk): title for pk, title in self.instruments(rows)}
            else:
                self._records[key] = {str(row.pk): str(row) for row in rows}
        return self._records.get(key, cell.choices)


@dataclass(frozen=True)
class BoundCell:
    cell: Cell
    path: str
    name: str
    typed: Typed

    @property
    def text(self) -> str:
        return self.typed.texts.get(self.path, "")

    @property
    def shown(self) -> str:
        return self.typed.options(self.cell).get(self.text, self.text)

    @property
    def numeric(self) -> bool:
        return self.cell.kind in (Kind.NUMBER, Kind.WHOLE)

    def __html__(self) -> SafeString:
        """Written here and not in a template: an evening has a thousand of these."""
        cell = self.cell
        flags = {
            "data-preset": cell.preset,
            "data-rare": cell.rare,
            'aria-invalid="true"': self.path in self.typed.errors,
        }
        common = format_html(
            'name="{0}" id="id_{0}" aria-label="{1}" {2}',
            self.path,
            f"{cell.label}, {self.name}",
            SafeString(" ".join(flag for flag, wanted in flags.items() if wanted)),
        )
        if cell.kind is Kind.FLAG:
            return format_html(
                '<input type="checkbox" {} {}>', common, "checked" if self.text else ""
            )
        if cell.choices or cell.target:
            options = (
                (key, "selected" if key == self.text else "", title)
                for key, title in {"": "–", **self.typed.options(cell)}.items()
            )
            listed = format_html_join("", '<option value="{}" {}>{}</option>', options)
            return format_html("<select {}>{}</select>", common, listed)
        kind = "number" if self.numeric else cell.kind.name.lower()
        if cell.kind is Kind.ANGLE:
            kind = "text number"
        return format_html(
            '<input class="{}" autocomplete="off" {} value="{}">', kind, common, self.text
        )

    __str__ = __html__


@dataclass(frozen=True)
class BoundRow:
    parent: "BoundGrid"
    place: str
    number: str

    @property
    def path(self) -> str:
        return f"{self.parent.path}.{self.place}"

    @property
    def name(self) -> str:
        return f"{self.parent.grid.row_name} {self.number}"

    @cached_property
    def cells(self) -> list[BoundCell]:
        return [
            BoundCell(c, f"{self.path}.{c.name}", self.name, self.parent.typed)
            for c in self.parent.grid.cells
        ]

    @cached_property
    def grids(self) -> list["BoundGrid"]:
        return [
            BoundGrid(grid, f"{self.path}.{name}", self.parent.typed)
            for name, grid in self.parent.grid.grids.items()
        ]

    @property
    def has_readings(self) -> bool:
        """Whether anything was typed that a new form does not fill in by itself."""
        own = any(bound.text and not bound.cell.preset for bound in self.cells)
        return own or any(grid.read_rows for grid in self.grids)


@dataclass(frozen=True)
class BoundGrid:
    grid: Grid
    path: str
    typed: Typed

    @property
    def length(self) -> int:
        return self.typed.lengths.get(self.path, 0)

    def _rows(self, count: int) -> Iterator[BoundRow]:
        return (BoundRow(self, str(place), str(place + 1)) for place in range(count))

    @property
    def rows(self) -> list[BoundRow]:
        return list(
            self._rows(self.length + (0 if self.grid.grids and self.length else SPARE_ROWS))
        )

    @cached_property
    def read_rows(self) -> list[BoundRow]:
        return [row for row in self._rows(self.length) if row.has_readings]

    @property
    def blank(self) -> BoundRow:
        """The pattern from which the page's script makes further rows."""
        depth = self.path.count(".") // 2
        return BoundRow(self, f"__place{depth}__", f"__number{depth}__")

    def parsed(self, within: str = "") -> Rows:
        """Read the texts, and note an error for each that cannot be read."""
        rows = []
        for row in self._rows(self.length):
            found = {
                name: grid.parsed(f"{row.name}, ")
                for name, grid in zip(self.grid.grids, row.grids, strict=True)
            }
            values: dict[str, Any] = dict(found)
            for bound in (bound for bound in row.cells if bound.text.strip()):
                try:
                    values[bound.cell.name] = bound.cell.parse(bound.text.strip())
                except ValueError as error:
                    self.typed.errors[bound.path] = [
                        f"{within}{row.name}, {bound.cell.label}: {error}"
                    ]
            rows.append(values)
        return rows
