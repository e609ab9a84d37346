"""Downloads: a table as it can be imported again, with the results beside the readings."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any
from uuid import UUID

from django.db.models import Count, QuerySet
from django.http import Http404, StreamingHttpResponse
from django.utils.text import slugify

from campaigns.formats.tabular import WRITERS
from campaigns.models import Campaign, Instrument, MetReading, Protocol, Record, field_paths
from campaigns.models.base import target_of
from campaigns.models.instrument_names import InstrumentNames
from campaigns.models.prefetch import Catalogue
from campaigns.tables import ID_COLUMN, Column, Table, long
from campaigns.tables.downloads import attachment
from campaigns.tables.shared import result_header, result_keys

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


def _result_cells(protocol: Protocol, keys: Sequence[str]) -> list[object]:
    result, reduction = protocol.result, protocol.result.shown
    if reduction is None:
        return [protocol.state, result.status.value, *[None] * (len(keys) + 2)]
    findings = " | ".join(f["message"] for f in reduction.problems + result.warnings)
    figures = [reduction.values.get(key) for key in keys]
    return [protocol.state, result.status.value, reduction.convention, *figures, findings]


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


def table_rows(table: Table, records: QuerySet[Any]) -> Iterator[Sequence[object]]:
    """Return the header, and each record's lines. All but the first have only its ids and grids."""
    layout = [
        (column, unit)
        for column in table.columns
        if column.written and not column.grid
        for unit in (_units_in_use(column, records) if column.units else [""])
    ]
    in_grids, keys, namer = _grid_columns(table, records), result_keys(table), _Namer(records)
    header = [f"{column.name}_{unit}" if unit else column.name for column, unit in layout]
    own = _own_headers(table, records)
    factors = [table.headers[own[name]].factor if name in own else 1 for name in header]
    header = [own.get(name, name) for name in header]
    yield [*header, *(column.name for column in in_grids), *result_header(table), ID_COLUMN]
    repeated = [column.target in long.KEYS for column, _ in layout]
    remaining = records.iterator(CHUNK)
    while chunk := list(islice(remaining, CHUNK)):
        namer.catalogue = Catalogue(chunk)
        for record in chunk:
            head = [_cell(record, column, unit, namer) for column, unit in layout]
            head = list(map(_converted, head, factors)) if own else head
            results = _result_cells(record, keys) if isinstance(record, Protocol) else []
            for line in long.lines_of(record):
                cells = (_grid_cell(line, column, namer) for column in in_grids)
                yield [*head, *cells, *results, record.pk]
                head = [cell if kept else None for cell, kept in zip(head, repeated, strict=True)]
                results = [None] * len(results)


def response(rows: Iterable[Sequence[object]], title: str, ending: str) -> StreamingHttpResponse:
    if ending not in WRITERS:
        raise Http404(f"A table comes as {' or '.join(WRITERS)}.")
    write, content_type = WRITERS[ending]
    return attachment(write(rows), f"{slugify(title)}.{ending}", content_type)


def download(
    table: Table, records: QuerySet[Any], ending: str, prefix: str = ""
) -> StreamingHttpResponse:
    return response(table_rows(table, records), f"{prefix} {table.title}", ending)


def template(table: Table, ending: str) -> StreamingHttpResponse:
    return response([table.blank_header()], f"{table.title} template", ending)
