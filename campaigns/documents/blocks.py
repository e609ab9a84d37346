"""What printed matter says, apart from how it is set: as a PDF or as a page."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from campaigns.documents.numbers import fixed

if TYPE_CHECKING:
    from campaigns.documents.canvas import Drawing

MOST_ROWS = 1000

# A column's title, its key, and its decimals if it holds numbers.
Column = tuple[str, str, int | None]


@dataclass(frozen=True)
class Heading:
    words: str
    level: int = 2
    new_page: bool = False
    kind: ClassVar[str] = "heading"


@dataclass(frozen=True)
class Text:
    words: str
    tone: Literal["plain", "hint", "alarm"] = "plain"
    kind: ClassVar[str] = "text"


@dataclass(frozen=True)
class Table:
    """Rows of texts. `numeric` has the places of columns, and `flagged` of rows that stand out."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: frozenset[int] = frozenset()
    flagged: frozenset[int] = frozenset()
    # Ruled, with room for handwriting.
    to_fill: bool = False
    kind: ClassVar[str] = "table"

    def only(self, places: Sequence[int]) -> Table:
        return Table(
            [self.head[place] for place in places if self.head],
            [[row[place] for place in places] for row in self.rows],
            frozenset(new for new, old in enumerate(places) if old in self.numeric),
            self.flagged,
            self.to_fill,
        )

    def without_empty_columns(self) -> Table:
        return self.only([p for p, c in enumerate(zip(*self.rows, strict=True)) if any(c)])


@dataclass(frozen=True)
class Box:
    """A place to write in, which may hold a printed entry or the choices to tick."""

    label: str
    unit: str = ""
    entry: str = ""
    wide: bool = False


@dataclass(frozen=True)
class Boxes:
    boxes: Sequence[Box]
    kind: ClassVar[str] = "boxes"


@dataclass(frozen=True)
class Picture:
    title: str
    drawing: Drawing
    # On paper it then takes the page's whole width.
    large: bool = False
    kind: ClassVar[str] = "picture"


Block = Heading | Text | Table | Boxes | Picture


@dataclass(frozen=True)
class Document:
    """`footer` and `stamp` stand on every page, and hold no text of users."""

    title: str
    footer: str
    blocks: Sequence[Block]
    stamp: str = ""


@dataclass(frozen=True)
class Listing:
    """One of a result's own tables. `total` counts its rows, if it holds only the first."""

    title: str
    hint: str
    table: Table
    total: int = 0
    # Whether it stands in a report's appendix, even if its result leads the report.
    minor: bool = False

    def shortened(self) -> Listing:
        table = replace(self.table, rows=self.table.rows[:MOST_ROWS])
        return replace(self, table=table, total=self.total or len(self.table.rows))

    def blocks(self, level: int = 2) -> Iterator[Block]:
        yield Heading(self.title, level)
        if self.hint:
            yield Text(self.hint, "hint")
        yield self.table


def _cell(value: Any, decimals: int | None) -> str:
    return "" if value is None else str(value) if decimals is None else fixed(value, decimals)


def listing(
    title: str, hint: str, entries: Sequence[Mapping[str, Any]], *columns: Column
) -> Listing:
    rows = [[_cell(entry.get(key), decimals) for _, key, decimals in columns] for entry in entries]
    numeric = frozenset(place for place, column in enumerate(columns) if column[2] is not None)
    table = Table([column[0] for column in columns], rows, numeric)
    return Listing(title, hint, table.without_empty_columns())


def cut_short(shown: int, total: int, where: str) -> Iterator[Block]:
    if total > shown:
        counts = f"{fixed(shown, 0)} of {fixed(total, 0)}"
        yield Text(f"Shortened: only the first {counts} are printed. {where}", "alarm")
