"""The array types of the core, and the step from rows to columns."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType
from typing import Any, TypeVar, get_args, get_type_hints

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Names = Sequence[str]
Row = Mapping[str, Any]

Columns = TypeVar("Columns")


def known(values: Array) -> Mask:
    """Tell where a value was recorded."""
    return ~np.isnan(values)


def first_known(*candidates: Array | float) -> Array:
    """Take, row by row, the first candidate that is not NaN."""
    chosen = np.asarray(candidates[0], dtype=np.float64)
    for candidate in candidates[1:]:
        chosen = np.where(np.isnan(chosen), candidate, chosen)
    return chosen


@cache
def _column_types(table: Any) -> dict[str, Any]:
    hints = get_type_hints(table)
    return {field.name: hints[field.name] for field in fields(table)}


def from_rows(table: type[Columns], rows: Sequence[Row]) -> Columns:
    """Build a dataclass of columns from one mapping a row.

    A key that is absent or None becomes NaN, False or "". A nested dataclass takes a nested
    mapping, and one that may be None stays so if no row has it. A key that is no column is
    refused, as a misspelt one would pass for a missing value.
    """
    types = _column_types(table)  # type: ignore[arg-type]
    present: set[str] = set().union(*rows)
    if unknown := present - types.keys():
        raise TypeError(f"{table.__name__} has no column {', '.join(sorted(unknown))}")
    optional = {name for name, kind in types.items() if NoneType in get_args(kind)}
    columns: dict[str, Any] = {}
    for name, kind in types.items():
        if name not in present and name in optional:
            continue
        if name in optional:
            kind = get_args(kind)[0]
        cells = [row.get(name) for row in rows] if name in present else [None] * len(rows)
        if isinstance(kind, type) and is_dataclass(kind):
            columns[name] = from_rows(kind, [cell or {} for cell in cells])
        elif kind == Names:
            columns[name] = [cell or "" for cell in cells]
        else:
            columns[name] = np.array(cells, dtype=bool if kind == Mask else np.float64)
    return table(**columns)
