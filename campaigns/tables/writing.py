"""Downloads: a table as it can be imported again, with the results before the readings."""

import pickle
import tempfile
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice, zip_longest
from operator import itemgetter
from typing import Any
from uuid import UUID

from django.db.models import Count, QuerySet
from django.http import Http404, HttpRequest, StreamingHttpResponse
from django.utils.text import slugify

from campaigns import registry
from campaigns.formats.tabular import WRITERS
from campaigns.models import Campaign, Instrument, MetReading, Protocol, Record, field_paths
from campaigns.models.base import target_of
from campaigns.models.instrument_names import InstrumentNames
from campaigns.models.prefetch import Catalogue
from campaigns.tables import ID_COLUMN, Column, Table, long
from campaigns.tables.downloads import attachment
from campaigns.tables.shared import result_header, result_keys

CHUNK = 1000
# The parameter of a download that leaves out empty columns if it is "false".
EMPTY_COLUMNS = "empty_columns"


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


class _Namer:
    """Names a record by its code or label, and by its id if that would not tell which it is."""

    def __init__(self, records: QuerySet[Any]) -> None:
        self.records = records
        self.catalogue = Catalogue()
        self.shared: dict[type[Record], set[str]] = {}

    def _shared_labels(self, model: type[Protocol]) -> set[str]:
        if model not in self.shared:
            near = model.objects.filter(campaign__in=self.records.order_by().values("campaign"))
            counted = near.order_by().values("campaign", "label").annotate(uses=Count("pk"))
            self.shared[model] = set(counted.filter(uses__gt=1).values_list("label", flat=True))
        return self.shared[model]

    @cached_property
    def _instruments(self) -> InstrumentNames:
        campaigns = list(self.records.order_by().values_list("campaign", flat=True).distinct()[:2])
        return InstrumentNames(campaigns[0] if len(campaigns) == 1 else None)

    def name(self, model: type[Record], pk: UUID) -> str:
        target = self.catalogue.get(model, pk)
        if isinstance(target, Instrument):
            return self._instruments.name(target)
        if isinstance(target, Protocol) and target.label not in self._shared_labels(type(target)):
            return target.label or str(pk)
        return getattr(target, "code", str(pk))


def _cell(record: Record, column: Column, unit: str, namer: _Namer) -> object:
    value = field_paths.read(record, column.target)
    if value is None or (unit and field_paths.read(record, column.unit_path) != unit):
        return None
    model = target_of(field_paths.field_at(type(record), column.target))
    return namer.name(model, value) if model else value


def _grid_cell(line: long.GridLine, column: Column, namer: _Namer) -> object:
    number, row = line.get(column.grid, (None, {}))
    if not (cell := column.cell):
        return number
    value = row.get(cell.name)
    if isinstance(value, list):
        # A list of one number, such as a thermometer's mean, goes out as that number.
        return value[0] if len(value) == 1 else cell.text(value)
    return namer.name(cell.model, UUID(value)) if value and cell.target else value


def _result_lines(protocol: Protocol, keys: Sequence[str], namer: _Namer) -> list[list[object]]:
    """Return the cells under `result_header`: all on the first line, and then those of lists."""
    result, reduction = protocol.result, protocol.result.shown
    values = reduction.values if reduction else {}
    findings = (f["message"] for f in reduction.problems + result.warnings) if reduction else ()
    figures = [values.get(key) for key in keys]
    convention = reduction and reduction.convention
    states: list[object] = [result.status.value, protocol.state, convention, " | ".join(findings)]
    lists = registry.method_of(type(protocol)).result_lists
    lines = []
    for rows in list(zip_longest(*(one.of(values) for one in lists))) or [(None,) * len(lists)]:
        listed = (
            namer.name(Instrument, UUID(row[key])) if row and key == "instrument" else row.get(key)
            for one, row in zip(lists, (row or {} for row in rows), strict=True)
            for key in one.columns.values()
        )
        lines.append([*figures, *listed, *states])
        figures, states = [None] * len(figures), [None] * len(states)
    return lines


def _grid_columns(table: Table, records: QuerySet[Any]) -> list[Column]:
    """Return the columns of the grids that any of the records uses."""
    names = [field.name for field in table.model.grid_fields()]
    used = [name for name in names if records.exclude(**{name: []}).exists()]
    return [column for column in table.columns if column.grid.partition(".")[0] in used]


def _own_headers(table: Table, records: QuerySet[Any]) -> Mapping[str, str]:
    """Return the headers that the records' campaign has for some columns, if there is only one."""
    if table.written_as is None:
        return {}
    campaigns = list(Campaign.objects.filter(pk__in=records.order_by().values("campaign"))[:2])
    return table.written_as(campaigns[0]) if len(campaigns) == 1 else {}


def _converted(value: Any, factor: float) -> object:
    return value if value is None or factor == 1 else float(f"{value / factor + 0.0:.15g}")


def _order(table: Table, targets: Sequence[str], results: int) -> list[int]:
    """Return the places of the head's cells and of the results after them, as they are written.

    First comes what says which row it is, then the results, and with them any exclusion.
    """
    if not results:
        return list(range(len(targets)))
    naming = ["label", *(field.name for field in table.place), "date", "time"]
    first = [targets.index(name) for name in naming if name in targets]
    first += range(len(targets), len(targets) + results)
    first += [place for place, name in enumerate(targets) if name == "exclusion_reason"]
    return first + [place for place in range(len(targets)) if place not in first]


def table_rows(table: Table, records: QuerySet[Any]) -> Iterator[Sequence[object]]:
    """Return the header, and each record's lines. All but the first have only ids and lists."""
    layout = [
        (column, unit)
        for column in table.columns
        if column.written and not column.grid
        for unit in (_units_in_use(column, records) if column.units else [""])
    ]
    in_grids, keys, namer = _grid_columns(table, records), result_keys(table), _Namer(records)
    header = [f"{column.name}_{unit}" if unit else column.name for column, unit in layout]
    own, of_results = _own_headers(table, records), result_header(table)
    factors = [table.headers[own[name]].factor if name in own else 1 for name in header]
    header = [*(own.get(name, name) for name in header), *of_results]
    ordered = itemgetter(*_order(table, [column.target for column, _ in layout], len(of_results)))
    yield [*ordered(header), *(column.name for column in in_grids), ID_COLUMN]
    repeated = [column.target in long.KEYS for column, _ in layout]
    remaining = records.iterator(CHUNK)
    while chunk := list(islice(remaining, CHUNK)):
        namer.catalogue = Catalogue(chunk)
        for record in chunk:
            head = [_cell(record, column, unit, namer) for column, unit in layout]
            head = list(map(_converted, head, factors)) if own else head
            results = _result_lines(record, keys, namer) if isinstance(record, Protocol) else []
            for line, found in zip_longest(long.lines_of(record), results):
                cells = (_grid_cell(line or {}, column, namer) for column in in_grids)
                yield [*ordered(head + (found or [None] * len(of_results))), *cells, record.pk]
                head = [cell if kept else None for cell, kept in zip(head, repeated, strict=True)]


def _unsaid(table: Table) -> set[str]:
    """Return the columns of flags that are “no” unless a table says otherwise."""
    own = (column for column in table.columns if not column.grid)
    return {c.name for c in own if field_paths.field_at(table.model, c.target).default is False}


def without_empty_columns(
    rows: Iterable[Sequence[object]], flags: Container[object] = ()
) -> Iterator[Sequence[object]]:
    """Leave out empty columns, and `flags` that are never set. Meanwhile rows wait in a file."""
    remaining = iter(rows)
    header = next(remaining)
    blanks = [(None, "", False) if name in flags else (None, "") for name in header]
    empty, chunks = set(range(len(header))), 0
    with tempfile.TemporaryFile() as file:
        while chunk := list(islice(remaining, CHUNK)):
            empty = {p for p in empty if all(row[p] in blanks[p] for row in chunk)}
            pickle.dump(chunk, file)
            chunks += 1
        kept = [place for place in range(len(header)) if place not in empty or not chunks]
        yield [header[place] for place in kept]
        file.seek(0)
        for _ in range(chunks):
            yield from ([row[place] for place in kept] for row in pickle.load(file))


def keeps_empty(request: HttpRequest) -> bool:
    return request.GET.get(EMPTY_COLUMNS) != "false"


def response(
    rows: Iterable[Sequence[object]], title: str, ending: str, empty_columns: bool = True
) -> StreamingHttpResponse:
    if ending not in WRITERS:
        raise Http404(f"A table comes as {' or '.join(WRITERS)}.")
    write, content_type = WRITERS[ending]
    rows = rows if empty_columns else without_empty_columns(rows)
    return attachment(write(rows), f"{slugify(title)}.{ending}", content_type)


def download(
    table: Table, records: QuerySet[Any], ending: str, prefix: str = "", empty_columns: bool = True
) -> StreamingHttpResponse:
    rows = table_rows(table, records)
    rows = rows if empty_columns else without_empty_columns(rows, _unsaid(table))
    return response(rows, f"{prefix} {table.title}", ending)


def template(table: Table, ending: str) -> StreamingHttpResponse:
    return response([table.blank_header()], f"{table.title} template", ending)
