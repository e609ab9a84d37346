"""The tables of an adjustment, declared once for the page and for CSV."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest

from campaigns.documents.numbers import fixed
from campaigns.networks.evaluation.values import Row
from reductions.axes import Axes
from reductions.units import LENGTH

ROWS_SHOWN = 30
AXES = {"east_m": 0, "north_m": 1, "height_m": 2}
SYMBOLS = {"deg": "°", "arcsec": "″"}


@dataclass(frozen=True)
class Column:
    """A column without `decimals` holds text. `unit` is the key of a row's own unit."""

    key: str
    title: str
    decimals: int | None = None
    unit: str = ""
    links: bool = False
    # Sorted by its size, whatever its sign.
    signed: bool = False
    # Of a coordinate: the system in whose units and signs it is written.
    axes: Axes | None = None

    @property
    def numeric(self) -> bool:
        return self.decimals is not None

    def text(self, row: Row) -> str:
        value = row.get(self.key)
        if value is None:
            return ""
        if self.decimals is None:
            return value.replace("_", " ") if self.key == "kind" else str(value)
        value = self.axes.written(AXES[self.key], value) if self.axes else value
        unit = row.get(self.unit, "")
        decimals = self.decimals + {"gon": 1, "deg": 2}.get(unit, 0)
        return f"{fixed(value, decimals)} {SYMBOLS.get(unit, unit)}".strip()


@dataclass(frozen=True)
class Sheet:
    """`name` is the key of its rows among a reduction's values."""

    name: str
    title: str
    columns: Sequence[Column]
    hint: str = ""
    order: str = ""
    # Whether its rows are observations that can be ticked, to exclude them.
    excludes: bool = False

    def csv_rows(self, values: Mapping[str, Any]) -> Iterator[Sequence[object]]:
        units = [column.unit for column in self.columns if column.unit]
        keys = [*(column.key for column in self.columns), *dict.fromkeys(units)]
        yield keys
        for row in values.get(self.name, ()):
            yield [row.get(key) for key in keys]

    def in_axes(self, axes: Axes) -> "Sheet":
        """Return the sheet with its coordinates as their system writes them."""

        def written(column: Column) -> Column:
            if (axis := AXES.get(column.key)) is None:
                return column
            title = f"{axes.names[axis]} ({LENGTH[axes.units[axis]].symbol})"
            return replace(column, title=title, axes=axes)

        return replace(self, columns=[written(column) for column in self.columns])

    def telling(self, rows: Sequence[Row]) -> list[Column]:
        silent = (None, "", "unused")
        columns = (column for column in self.columns if column is not KEY)
        return [c for c in columns if any(row.get(c.key) not in silent for row in rows)]

    def sorted_rows(self, rows: Sequence[Row], order: str) -> list[Row]:
        """Sort by a column's key, downwards with a minus before it. Empty cells come last."""
        column = next((c for c in self.columns if c.key == order.removeprefix("-")), None)
        if column is None:
            return list(rows)
        filled = [row for row in rows if row.get(column.key) is not None]
        filled.sort(
            key=lambda row: abs(row[column.key]) if column.signed else row[column.key],
            reverse=order.startswith("-"),
        )
        return filled + [row for row in rows if row.get(column.key) is None]


WHAT = (
    Column("kind", "Kind"),
    Column("from", "From"),
    Column("backsight", "Backsight"),
    Column("to", "To"),
    Column("source", "Protocol", links=True),
    Column("observed", "Observed", 4, "unit"),
)
# For scripts, in the downloads alone.
KEY = Column("key", "Key")
STATION = Column("station", "Station", links=True)
WHY_NOT = (STATION, Column("reason", "Reason"))
BASES = (Column("first", "First base"), Column("second", "Second base"))
EXPECTED = (
    Column("expected_ppm", "Expected (ppm)", 2),
    Column("first_ppm", "From the first", 2),
    Column("angles_ppm", "From the angles", 2),
    Column("second_ppm", "From the second", 2),
)
SHEETS = {
    sheet.name: sheet
    for sheet in (
        Sheet("undetermined", "Points that cannot be determined", WHY_NOT),
        Sheet(
            "control",
            "Control points that do not fit",
            (
                STATION,
                Column("part", "In"),
                Column("shift_east_mm", "East (mm)", 1, signed=True),
                Column("shift_north_mm", "North (mm)", 1, signed=True),
                Column("shift_height_mm", "Height (mm)", 1, signed=True),
            ),
            "Where the observations and the other control put each, less where it is given.",
        ),
        Sheet(
            "misclosures",
            "Misclosures to work from",
            (
                *WHAT,
                Column("miss", "Misclosure", 3, "unit", signed=True),
                Column("statistic", "In σ", 0, signed=True),
            ),
            "Computed from the approximate coordinates, less observed; the worst first. Look for "
            "the station that most of them share.",
            excludes=True,
        ),
        Sheet(
            "outliers",
            "Suspect observations",
            (
                *WHAT,
                Column("blunder", "Too large by", 1, "small_unit", signed=True),
                Column("statistic", "In σ", 1, signed=True),
            ),
            "The worst first; each is judged with those above it set aside. Check the field book "
            "before you exclude one.",
            excludes=True,
        ),
        Sheet(
            "points",
            "Coordinates",
            (
                STATION,
                Column("name", "Name"),
                Column("position_role", "Position"),
                Column("east_m", "East (m)", 4),
                Column("north_m", "North (m)", 4),
                Column("sigma_east_mm", "σ east (mm)", 1),
                Column("sigma_north_mm", "σ north (mm)", 1),
                Column("major_mm", "Ellipse a (mm)", 1),
                Column("minor_mm", "b (mm)", 1),
                Column("major_azimuth_gon", "Azimuth of a (gon)", 1),
                Column("height_role", "Height"),
                Column("height_m", "Height (m)", 4),
                Column("sigma_height_mm", "σ height (mm)", 1),
            ),
        ),
        Sheet("set_aside", "Set aside", WHY_NOT),
        Sheet(
            "traverses",
            "Traverses",
            (
                Column("number", "No.", 0),
                Column("traverse", "Traverse"),
                Column("length_m", "Length (m)", 1),
                Column("misclosure", "Angular misclosure", 1, "small_unit", signed=True),
                Column("expected", "Expected", 1, "small_unit"),
                Column("linear_mm", "Linear (mm)", 1),
                Column("expected_linear_mm", "Expected (mm)", 1),
                Column("along_mm", "Along (mm)", 1, signed=True),
                Column("across_mm", "Across (mm)", 1, signed=True),
                Column("ratio", "1 : n", 0),
                Column("verdict", "It closes"),
            ),
            "Carried less known, before any adjustment. What is expected is one standard "
            "deviation, and 3.29 times that is the limit.",
        ),
        Sheet(
            "traverse_legs",
            "Traverse sheet",
            (
                Column("number", "Traverse", 0),
                Column("station", "Station"),
                Column("angle", "Angle", 4, "unit"),
                Column("bearing", "Bearing onward", 4, "unit"),
                Column("length_m", "Distance (m)", 4),
                Column("east_m", "East (m)", 3),
                Column("north_m", "North (m)", 3),
            ),
            "In the plane, with the angular misclosure spread evenly and the linear one left in. "
            "These are not the adjusted coordinates.",
        ),
        Sheet(
            "free_stations",
            "Residuals of free stations",
            (
                Column("station", "Station"),
                Column("to", "Target"),
                Column("length_m", "Distance (m)", 1),
                Column("along_mm", "Along (mm)", 1, signed=True),
                Column("across_mm", "Across (mm)", 1, signed=True),
                Column("up_mm", "Height (mm)", 1, signed=True),
            ),
            "Adjusted minus observed, at the target: further off, to the right, and higher.",
        ),
        Sheet(
            "sides",
            "Wanted sides",
            (
                Column("from", "From"),
                Column("to", "To"),
                Column("plane_m", "In the plane (m)", 4),
                Column("ellipsoidal_m", "On the ellipsoid (m)", 4),
                Column("sigma_mm", "σ (mm)", 1),
            ),
        ),
        Sheet(
            "closures",
            "Base closures",
            (
                *BASES,
                Column("measured_m", "Measured (m)", 4),
                Column("carried_m", "Carried (m)", 4),
                Column("closure_mm", "Closure (mm)", 1, signed=True),
                Column("closure_ppm", "In ppm", 2, signed=True),
                Column("closure_log7", "In log₇", 1, signed=True),
                *EXPECTED,
                Column("angles_m0", "m₀ of the angles", 2),
            ),
            "The second base as the angles carry it from the first, minus its measured length; "
            "both in the plane. What is expected is one standard deviation a priori.",
        ),
        Sheet(
            "instruments",
            "Instruments",
            (
                Column("instrument", "Instrument"),
                Column("scale_ppm", "Scale (ppm)", 2),
                Column("sigma_scale_ppm", "σ (ppm)", 2),
                Column("constant_mm", "Constant (mm)", 1),
                Column("sigma_constant_mm", "σ (mm)", 1),
            ),
            "Both are to be added to its distances, beyond any calibration that they have.",
        ),
        Sheet(
            "observations",
            "Observations",
            (
                *WHAT,
                Column("sigma", "σ", 1, "small_unit"),
                Column("residual", "Residual", 1, "small_unit", signed=True),
                Column("studentised", "Studentised", 2, signed=True),
                Column("redundancy", "Redundancy", 2),
                Column("adjusted", "Adjusted", 4, "unit"),
                Column("adjusted_sigma", "Its σ", 1, "small_unit"),
                Column("smallest_blunder", "Detectable blunder", 1, "small_unit"),
                Column("reduction", "To the plane", 1, "small_unit", signed=True),
                KEY,
            ),
            "A residual is adjusted minus observed.",
            "-studentised",
            excludes=True,
        ),
        Sheet(
            "groups",
            "Variance components",
            (
                Column("group", "Group"),
                Column("count", "Observations", 0),
                Column("redundancy", "Redundancy", 1),
                Column("factor", "Its σ should be multiplied by", 2),
            ),
            "An estimate can be applied if its group has a redundancy of 5 or more.",
        ),
        Sheet("excluded", "Excluded here", (*WHAT, Column("reason", "Reason"), KEY)),
    )
}


def sheets_of(values: Mapping[str, Any]) -> Mapping[str, Sheet]:
    """Return the tables to show: a network whose scale is arbitrary has no coordinates."""
    return {name: s for name, s in SHEETS.items() if name != "points" or not values.get("scale")}


PLAN_SHEETS = {
    sheet.name: sheet
    for sheet in (
        Sheet(
            "points",
            "Expected ellipses",
            [column for column in SHEETS["points"].columns if not column.key.endswith("_m")],
            "Standard ellipses. They depend on the datum.",
        ),
        Sheet(
            "sides",
            "Expected errors of sides",
            (
                Column("from", "From"),
                Column("to", "To"),
                Column("why", "Side"),
                Column("plane_m", "Length (m)", 1),
                Column("sigma_mm", "σ (mm)", 1),
                Column("sigma_ppm", "σ (ppm)", 2),
            ),
        ),
        Sheet("closures", "Expected base closures", (*BASES, *EXPECTED)),
        Sheet(
            "observations",
            "Planned observations",
            (
                *WHAT[:4],
                Column("sigma", "σ", 2, "small_unit"),
                Column("adjusted_sigma", "σ once adjusted", 2, "small_unit"),
                Column("redundancy", "Redundancy", 2),
                Column("smallest_blunder", "Detectable blunder", 1, "small_unit"),
            ),
            "The least checked first. Redundancy is the share of a blunder that a residual shows.",
            "redundancy",
        ),
    )
}
PROGRESS = Sheet(
    "progress",
    "Planned and measured",
    (
        Column("state", "State"),
        *WHAT[:4],
        Column("sigma", "σ planned", 2, "small_unit"),
        Column("reached_sigma", "σ reached", 2, "small_unit"),
        Column("protocols", "Protocols", 0),
        Column("source", "Latest", links=True),
    ),
)


def _address(request: HttpRequest, sheet: Sheet, **changes: object) -> str:
    query = request.GET.copy()
    for name, value in changes.items():
        query[f"{sheet.name}_{name}"] = str(value)
    return f"?{query.urlencode()}#{sheet.name}"


def all_shown(
    request: HttpRequest, sheets: Mapping[str, Sheet], values: Mapping[str, Any]
) -> list[dict[str, Any]]:
    return [shown(request, s, values[name]) for name, s in sheets.items() if values.get(name)]


def shown(request: HttpRequest, sheet: Sheet, rows: Sequence[Row]) -> dict[str, Any]:
    """Return one page of a sheet in the order asked for, less the columns that say nothing."""
    order = request.GET.get(f"{sheet.name}_sort", sheet.order)
    page = Paginator(sheet.sorted_rows(rows, order), ROWS_SHOWN).get_page(
        request.GET.get(f"{sheet.name}_page")
    )
    columns = sheet.telling(rows)
    heads = []
    for column in columns:
        first = f"-{column.key}" if column.numeric else column.key
        second = column.key if column.numeric else f"-{column.key}"
        address = _address(request, sheet, sort=second if order == first else first, page=1)
        heads.append((column, address, {column.key: "↑", f"-{column.key}": "↓"}.get(order, "")))
    return {
        "sheet": sheet,
        "heads": heads,
        "rows": [(row, [(column, column.text(row)) for column in columns]) for row in page],
        "page": page,
        "previous": page.has_previous() and _address(request, sheet, page=page.number - 1),
        "next": page.has_next() and _address(request, sheet, page=page.number + 1),
    }
