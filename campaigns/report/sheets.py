"""Blank protocol sheets, made from the sections and grids of a protocol's form."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.utils.text import capfirst

from campaigns.documents import Block, Box, Boxes, Document, Heading, Table, Text
from campaigns.forms.base import Control
from campaigns.forms.grids import BoundGrid, BoundRow
from campaigns.models import Campaign, Record, field_paths
from campaigns.models.base import target_of
from campaigns.models.grids import Cell, Kind
from campaigns.records.permissions import Actor
from campaigns.registry import Method
from campaigns.report.campaign import footer

ROWS, BLOCKS, MOST_CHOICES = 10, 2, 5
ANGLE_SYMBOLS = {"gon": "gon", "deg": "°", "dms": "° ′ ″"}


@dataclass
class Plan:
    """What a programme adds: blocks above the sheet, and words for rows by their paths."""

    blocks: list[Block] = field(default_factory=list)
    notes: dict[str, str] = field(default_factory=dict)
    # How many empty rows the grids of these names get.
    rows: dict[str, int] = field(default_factory=dict)


class SheetForm(forms.Form):
    """What a sheet is to have. A method's own form derives from this, and adds a programme."""

    rows = forms.IntegerField(
        label="Rows of a table",
        min_value=1,
        max_value=100,
        required=False,
        help_text=f"{ROWS} if empty.",
    )
    blocks = forms.IntegerField(
        label="Repeated blocks",
        min_value=1,
        max_value=24,
        required=False,
        help_text=f"Such as sets or passes; {BLOCKS} if empty.",
    )
    everything = forms.BooleanField(label="With the rarely used fields", required=False)

    def __init__(self, method: Method, campaign: Campaign, data: Mapping[str, Any]) -> None:
        super().__init__(data)
        self.method, self.campaign = method, campaign
        if name := method.form.asks_first:
            needed = field_paths.field_at(method.model, name)
            target = target_of(needed)
            assert target
            self.fields[name] = forms.ModelChoiceField(
                target.objects.complex_filter({"campaign": campaign}),
                label=capfirst(needed.verbose_name),
                required=False,
                help_text="Prints the rows that it calls for.",
            )

    @property
    def row_count(self) -> int:
        return self.cleaned_data["rows"] or ROWS

    @property
    def block_count(self) -> int:
        return self.cleaned_data["blocks"] or BLOCKS

    def plan(self, record: Any) -> Plan:
        """Fill in on an unsaved record what is known beforehand."""
        form = self.method.form
        if chosen := self.cleaned_data.get(form.asks_first):
            setattr(record, form.asks_first, chosen)
        if chosen or not form.asks_first:
            form.lay_out(record)
        return Plan()


def _ticks(titles: list[str]) -> str:
    return "  ".join(f"☐\u00a0{t}" for t in titles) if len(titles) <= MOST_CHOICES else ""


def _box(control: Control, record: Record) -> Box:
    asked, stored = control.field.field, field_paths.field_at(type(record), control.field.name)
    if isinstance(asked, forms.BooleanField):
        entry = _ticks(["yes", "no"])
    elif stored.choices and not stored.name.endswith("_unit"):
        entry = _ticks([str(title) for key, title in stored.flatchoices if key])
    else:
        entry = control.text if isinstance(asked, forms.ChoiceField) else ""
    wide = isinstance(asked.widget, forms.Textarea)
    return Box(str(control.field.label), control.unit, entry, wide)


@dataclass(frozen=True)
class _Grids:
    plan: Plan
    angle_symbol: str
    rows: int
    blocks: int
    everything: bool

    def unit(self, cell: Cell) -> str:
        return self.angle_symbol if cell.kind is Kind.ANGLE else cell.unit

    def entries(self, row: BoundRow) -> list[Box]:
        return [
            Box(bound.cell.label, self.unit(bound.cell), bound.shown)
            for bound in row.cells
            if self.everything or not bound.cell.rare or bound.cell.kind is Kind.TIME
        ]

    def set(self, bound: BoundGrid, level: int, under: str = "") -> Iterator[Block]:
        grid = bound.grid
        if grid.folded and not bound.length and not self.everything:
            return
        planned = self.plan.rows.get(bound.path.rpartition(".")[2])
        count = bound.length or planned or (self.blocks if grid.grids else self.rows)
        rows = [BoundRow(bound, str(place), str(place + 1)) for place in range(count)]
        if not grid.grids:
            if grid.title != under:
                yield Heading(grid.title, 4)
            boxes = [self.entries(row) for row in rows]
            head = [f"{box.label} ({box.unit})" if box.unit else box.label for box in boxes[0]]
            cells = [[str(n), *(box.entry for box in row)] for n, row in enumerate(boxes, 1)]
            yield Table(["No.", *head], cells, frozenset({0}), to_fill=True)
            return
        for row in rows:
            yield Heading(row.name + self.plan.notes.get(row.path, ""), level)
            yield Boxes(self.entries(row))
            for inner in row.grids:
                yield from self.set(inner, 4, inner.grid.title if len(row.grids) == 1 else "")


def sheet(actor: Actor, asked: SheetForm) -> Document:
    """Make the sheet that a valid form asks for. Nothing is stored."""
    method, campaign = asked.method, asked.campaign
    record = method.model(campaign=campaign)
    plan = asked.plan(record)
    symbol = ANGLE_SYMBOLS[getattr(record, "angle_unit", "") or campaign.angle_unit]
    everything = asked.cleaned_data["everything"]
    grids = _Grids(plan, symbol, asked.row_count, asked.block_count, everything)
    crew = Boxes([Box("Observer"), Box("Booked by"), Box("Entered in Feldbuch on")])
    blocks: list[Block] = [Text(campaign.name), crew, *plan.blocks]
    for group in method.form(actor, record).bound_sections():
        # On paper, every protocol needs its number and its time.
        more = [c for c in group.more if everything or c.field.name in ("label", "time")]
        boxes = [_box(control, record) for control in (*group.controls, *more)]
        parts: list[Block] = [Boxes(boxes)] if boxes else []
        for grid in (*group.grids, *(group.more_grids if everything else ())):
            parts += grids.set(grid, 4, group.section.title)
        if parts:
            blocks += [Heading(group.section.title, 3), *parts]
    return Document(capfirst(method.name), footer(campaign), blocks)
