"""Downloads: a table as it can be imported again, with the results beside the readings."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from django.db.models import QuerySet
from django.http import Http404, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from campaigns import paths, registry
from campaigns.catalogue import Catalogue
from campaigns.formats import delimited
from campaigns.grids import Grid
from campaigns.models import MetReading, Protocol, Record
from campaigns.models.base import target_of
from campaigns.tables import Column, Table, normalised
from campaigns.tables.reading import BEYOND_COLUMN, ID_COLUMN

CHUNK = 1000


def _units_in_use(column: Column, records: QuerySet[Any]) -> list[str]:
    """A reading goes out in the unit in which it was typed, so there is a column for each."""
    assert column.units
    slot, _, name = column.target.rpartition(".")
    if slot:
        records = MetReading.objects.filter(protocol__in=records.order_by().values("pk"), slot=slot)
    unit_field = column.unit_path.rpartition(".")[2]
    filled = records.filter(**{f"{name}__isnull": False}).order_by().prefetch_related(None)
    return sorted(filled.values_list(unit_field, flat=True).distinct()) or [
        next(iter(column.units))
    ]


def _cell(record: Record, column: Column, unit: str, catalogue: Catalogue) -> object:
    value = paths.read(record, column.target)
    if unit and paths.read(record, column.unit_path) != unit:
        return None
    if value and (model := target_of(paths.field_at(type(record), column.target))):
        target = catalogue.get(model, value)
        return getattr(target, "code", None) or str(target)
    return value


def _result_keys(method: registry.Method) -> list[str]:
    keys = (key for figure in method.figures for key in (figure.key, figure.uncertainty))
    return list(dict.fromkeys(key for key in keys if key))


def _result_cells(protocol: Protocol, keys: Sequence[str]) -> list[object]:
    result, reduction = protocol.result, protocol.result.shown
    if reduction is None:
        return [protocol.state, result.status.value, *[None] * (len(keys) + 2)]
    findings = " | ".join(f["message"] for f in reduction.problems + result.warnings)
    figures = [reduction.values.get(key) for key in keys]
    return [protocol.state, result.status.value, reduction.convention, *figures, findings]


def table_rows(table: Table, records: QuerySet[Any]) -> Iterator[Sequence[object]]:
    layout = [
        (column, unit)
        for column in table.columns
        if column.written
        for unit in (_units_in_use(column, records) if column.units else [""])
    ]
    header = [f"{column.name}_{unit}" if unit else column.name for column, unit in layout]
    keys = []
    if issubclass(table.model, Protocol):
        keys = _result_keys(registry.method_of(table.model))
        # A result may not pass for a reading when the table is imported again.
        taken = {name.rpartition("_")[0] for name in header} - {""}
        named = (f"result_{key}" if key.rpartition("_")[0] in taken else key for key in keys)
        header += ["review_state", "result_status", "convention", *named, "warnings"]
    yield [*header, *([BEYOND_COLUMN] if table.beyond else []), ID_COLUMN]
    remaining = records.iterator(CHUNK)
    while chunk := list(islice(remaining, CHUNK)):
        catalogue = Catalogue(chunk)
        for record in chunk:
            cells = [_cell(record, column, unit, catalogue) for column, unit in layout]
            if isinstance(record, Protocol):
                cells += _result_cells(record, keys)
            if table.beyond:
                used = (
                    n for n in table.beyond if record.serializable_value(n) not in (None, "", [])
                )
                cells.append(", ".join(used))
            yield [*cells, record.pk]


def grids_of(model: type[Record]) -> dict[str, list[Grid]]:
    """Give each grid by its name, such as observations.compensator, after those it lies in."""
    found = {field.name: [field.grid] for field in model.grid_fields()}
    for name, (outer,) in list(found.items()):
        found |= {f"{name}.{inner}": [outer, grid] for inner, grid in outer.grids.items()}
    return found


def _grid_cells(grid: Grid, place: int, row: dict[str, Any]) -> list[object]:
    found = ((cell, row.get(cell.name)) for cell in grid.cells)
    # A list of one number, such as a thermometer's mean, goes out as that number.
    single = ((cell, v[0] if isinstance(v, list) and len(v) == 1 else v) for cell, v in found)
    return [place + 1, *(cell.text(v) if isinstance(v, list) else v for cell, v in single)]


def grid_rows(name: str, records: QuerySet[Any]) -> Iterator[Sequence[object]]:
    """Give the rows of one grid from all records, each with the cells of the row it lies in."""
    grids, (field, *inner) = grids_of(records.model)[name], name.split(".")
    header = [[normalised(grid.row_name), *(cell.name for cell in grid.cells)] for grid in grids]
    yield ["record", *(column for columns in header for column in columns), ID_COLUMN]
    for record in records.iterator(CHUNK):
        title = str(record)
        for place, row in enumerate(getattr(record, field)):
            outer = _grid_cells(grids[0], place, row)
            if not inner:
                yield [title, *outer, record.pk]
            for inner_place, inner_row in enumerate(row.get(inner[0], ()) if inner else ()):
                yield [title, *outer, *_grid_cells(grids[1], inner_place, inner_row), record.pk]


def csv_response(rows: Iterator[Sequence[object]], title: str) -> StreamingHttpResponse:
    response = StreamingHttpResponse(delimited.write(rows), content_type="text/csv; charset=utf-8")
    name = f"{slugify(title.replace('.', ' '))}.csv"
    response["Content-Disposition"] = content_disposition_header(True, name) or "attachment"
    return response


def download(
    table: Table, records: QuerySet[Any], grid: str = "", prefix: str = ""
) -> StreamingHttpResponse:
    if grid and grid not in grids_of(table.model):
        raise Http404(f"The grids are: {', '.join(grids_of(table.model)) or 'none'}.")
    rows = grid_rows(grid, records) if grid else table_rows(table, records)
    return csv_response(rows, f"{prefix} {table.title} {grid}")
