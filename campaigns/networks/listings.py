"""The tables of an adjustment and of a plan, as the report prints them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from campaigns.documents import MOST_ROWS, Listing, Table, listing
from campaigns.documents.numbers import decimals_for
from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.coordinate_facts import system_name
from campaigns.networks.coordinate_points import natural
from campaigns.networks.evaluation.values import Row
from campaigns.networks.sheets import PLAN_SHEETS, Column, Sheet, sheets_of
from campaigns.report.campaign import MOST_IN_FRONT

# These stay on the page and in its CSV, so that an observation fits a line of paper.
NOT_PRINTED = ("adjusted", "adjusted_sigma", "reduction")
# The tables that always go into the appendix, and those that never do, however long they are.
MINOR, WANTED = ("observations", "groups"), ("points", "sides")
SIGMAS = {
    **{f"{axis}_m": f"sigma_{axis}_mm" for axis in ("east", "north", "height")},
    **dict.fromkeys(("plane_m", "ellipsoidal_m"), "sigma_mm"),
}


def _text(column: Column, row: Row) -> str:
    """Write an adjusted length to the millimetre, or to a tenth if its σ supports that."""
    if column.decimals == 4 and (sigma := row.get(SIGMAS.get(column.key, ""))):
        column = replace(column, decimals=min(4, decimals_for(sigma / 1000, 3)))
    return column.text(row)


def listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    """Return the coordinates, the statistics, and then all else."""
    sheets, code = dict(sheets_of(values)), values.get("coordinate_system")
    if points := sheets.pop("points", None):
        system = f"In {system_name(values)} ({code})." if code else "In a local system."
        words = [system] if values["has_positions"] else []
        hint = " ".join(
            [*words, *(values.get("assumed") or ()), "σ and ellipses are standard ones."]
        )
        rows = sorted(values["points"], key=lambda point: natural(point["station"]))
        yield from _printed([replace(points, hint=hint)], {**values, "points": rows})
    yield listing(
        "Statistics",
        "",
        [values],
        *(("Observations", "observation_count", 0), ("Unknowns", "unknowns", 0)),
        *(("Datum defect", "defect", 0), ("Degrees of freedom", "degrees_of_freedom", 0)),
        *(("Weighted sum of squares", "sum_of_squares", 3), ("m₀", "m0", 3)),
        *(("All σ are scaled by", "m0_used", 3), ("Global test", "global_test", None)),
    )
    yield from _printed(sheets.values(), values)


def plan_listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    return _printed(PLAN_SHEETS.values(), values)


def _printed(sheets: Iterable[Sheet], values: Mapping[str, Any]) -> Iterator[Listing]:
    axes = axes_in(values)
    for sheet in (sheet.in_axes(axes) for sheet in sheets if values.get(sheet.name)):
        rows = sheet.sorted_rows(values[sheet.name], sheet.order)[:MOST_ROWS]
        columns = [c for c in sheet.telling(rows) if c.key not in NOT_PRINTED]
        table = Table(
            [column.title for column in columns],
            [[_text(column, row) for column in columns] for row in rows],
            frozenset(place for place, column in enumerate(columns) if column.numeric),
        )
        minor = sheet.name in MINOR or (len(rows) > MOST_IN_FRONT and sheet.name not in WANTED)
        yield Listing(sheet.title, sheet.hint, table, len(values[sheet.name]), minor)
