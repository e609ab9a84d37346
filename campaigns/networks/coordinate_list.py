"""The coordinate list of a network, declared once for the page and for every file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from campaigns.formats import FormatError
from campaigns.models import Reduction
from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.coordinate_basis import Basis
from campaigns.networks.coordinate_facts import Fact, facts, parts_in
from campaigns.networks.coordinate_points import (
    HEIGHT,
    POSITION,
    Point,
    Values,
    natural,
    points_of,
    rounded,
    small_unit,
)
from campaigns.networks.models import Network
from reductions.networks.datum_checks import ARBITRARY_SCALE
from reductions.units import LENGTH, MILLIMETRE

Cell = Decimal | str | None
UNCHECKED = (
    "No second measurement checks these, as with a single side shot. A blunder in them would not "
    "show, and their 95 % figures do not cover one."
)
SHIFTS = ("shift_east_mm", "shift_north_mm", "shift_height_mm")


@dataclass(frozen=True)
class Column:
    """`key` heads it in CSV, and `title` wherever people read it."""

    key: str
    title: str
    cell: Callable[[Point], Cell]


def _columns(values: Values, points: Sequence[Point]) -> Iterator[Column]:
    axes, parts = axes_in(values), parts_in(points)
    yield Column("station", "Point", lambda point: point.code)
    for axis in (axis for part in parts for axis in part.axes):
        name, unit = axes.names[axis], axes.units[axis]
        title = f"{name} ({LENGTH[unit].symbol})"
        key = f"{name.lower().replace(' ', '_')}_{unit}"
        yield Column(key, title, partial(Point.coordinate, axis=axis))
    for part in parts:
        unit = axes.units[part.axes[0]]
        word, symbol = "horizontal" if part is POSITION else "vertical", small_unit(unit)[0]
        key = f"{word}_95_{'mm' if unit == 'm' else unit}"
        yield Column(
            key, f"{word.capitalize()} 95\u00a0%\u00a0({symbol})", partial(Point.figure, part=part)
        )
    if any(point.name for point in points):
        yield Column("name", "Name", lambda point: point.name)
    yield Column("remark", "Remark", lambda point: point.remark)


def _misfits(values: Values) -> Iterator[str]:
    axes = axes_in(values)
    for row in sorted(values.get("control") or (), key=lambda row: natural(row["station"])):
        shifts = []
        for axis in (HEIGHT if row["part"] == HEIGHT.name else POSITION).axes:
            if (shift := row.get(SHIFTS[axis])) is not None:
                symbol, size, places = small_unit(axes.units[axis])
                amount = rounded(axes.signs[axis] * shift * MILLIMETRE / size, places)
                shifts.append(f"{axes.names[axis].lower()} {amount:+} {symbol}")
        yield f"{row['station']} ({', '.join(shifts)})"


def _notes(values: Values, points: Sequence[Point]) -> Iterator[Fact]:
    if not all(point.checked for point in points):
        yield "Unchecked", UNCHECKED
    if misfits := "; ".join(_misfits(values)):
        yield "Control that does not fit", f"The observations alone would move {misfits}."
    reasons = {point["station"]: "It takes no part." for point in values["points"]}
    for point in points:
        del reasons[point.code]
    reasons |= {row["station"]: row["reason"] for row in values.get("set_aside") or ()}
    alike: dict[str, list[str]] = {}
    for code in sorted(reasons, key=natural):
        alike.setdefault(reasons[code], []).append(code)
    for reason, codes in alike.items():
        yield "Not determined", f"{', '.join(codes)}: {reason}"


@dataclass(frozen=True)
class CoordinateList:
    """`facts` stand above the points, and `notes` on single points below them."""

    basis: Basis
    facts: Sequence[Fact]
    columns: Sequence[Column]
    points: Sequence[Point]
    notes: Sequence[Fact]

    @classmethod
    def of(cls, network: Network, reduction: Reduction) -> "CoordinateList":
        """Return the list of a complete reduction, or raise FormatError if it has none."""
        if reduction.values.get("scale"):
            raise FormatError(ARBITRARY_SCALE)
        basis = Basis.of(network, reduction)
        values, points = basis.values, points_of(basis.values)
        columns, notes = list(_columns(values, points)), list(_notes(values, points))
        return cls(basis, facts(basis, points), columns, points, notes)

    @property
    def values(self) -> Values:
        return self.basis.values

    @property
    def provisional(self) -> bool:
        return bool(self.basis.reservations)

    @property
    def title(self) -> str:
        return f"Coordinate list: {self.basis.network.label}"

    @property
    def statements(self) -> list[Fact]:
        """All that it says in words, for the files that have one place for it."""
        return [("Status", self.basis.status), *self.facts, *self.notes]

    def cells(self, point: Point) -> list[Cell]:
        return [column.cell(point) for column in self.columns]
