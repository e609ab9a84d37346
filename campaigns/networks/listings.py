"""The tables of an adjustment and of a plan, as the report prints them."""

from collections.abc import Iterator, Mapping
from typing import Any

from campaigns.documents import MOST_ROWS, Listing, Table, listing
from campaigns.documents.numbers import decimals_for, fixed
from campaigns.networks.sheets import PLAN_SHEETS, Column, Sheet, sheets_of

# These stay on the page and in its CSV, so that an observation fits a line of paper.
NOT_PRINTED = ("key", "adjusted", "adjusted_sigma", "reduction")
SIGMAS = {
    **{f"{axis}_m": f"sigma_{axis}_mm" for axis in ("east", "north", "height")},
    **dict.fromkeys(("plane_m", "ellipsoidal_m"), "sigma_mm"),
}


def _text(column: Column, row: dict[str, Any]) -> str:
    """Write an adjusted length to the millimetre, or to a tenth if its σ supports that."""
    if column.decimals == 4 and (sigma := row.get(SIGMAS.get(column.key, ""))):
        return fixed(row[column.key], min(4, decimals_for(sigma / 1000, 3)))
    return column.text(row)


def listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    yield listing(
        "Statistics",
        f"Coordinates in {values.get('coordinate_system') or 'a local system'}.",
        [values],
        *(("Observations", "observation_count", 0), ("Unknowns", "unknowns", 0)),
        *(("Datum defect", "defect", 0), ("Degrees of freedom", "degrees_of_freedom", 0)),
        *(("Weighted sum of squares", "sum_of_squares", 3), ("m₀", "m0", 3)),
        *(("All σ are scaled by", "m0_used", 3), ("Global test", "global_test", None)),
    )
    yield from _printed(sheets_of(values), values)


def plan_listings(values: Mapping[str, Any]) -> Iterator[Listing]:
    return _printed(PLAN_SHEETS, values)


def _printed(sheets: Mapping[str, Sheet], values: Mapping[str, Any]) -> Iterator[Listing]:
    for sheet in (sheet for sheet in sheets.values() if values.get(sheet.name)):
        rows = sheet.sorted_rows(values[sheet.name], sheet.order)[:MOST_ROWS]
        columns = [c for c in sheet.telling(rows) if c.key not in NOT_PRINTED]
        table = Table(
            [column.title for column in columns],
            [[_text(column, row) for column in columns] for row in rows],
            frozenset(place for place, column in enumerate(columns) if column.numeric),
        )
        yield Listing(sheet.title, sheet.hint, table, len(values[sheet.name]))
