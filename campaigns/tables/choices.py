"""What a column can be said to hold: a short list, in plain words."""

from functools import cached_property

from django.utils.text import capfirst

from campaigns.formats import unit_words
from campaigns.models import Campaign, field_paths
from campaigns.tables import SYMBOLS, Column, Table, long

# Two answers, so that a remembered default never settles a quantity whose unit is in doubt.
LEFT_OUT = LEAVE_OUT, LEAVE_OUT_QUANTITY = "none", "unused"
MORE = "more"
SHORT = 25
ENDS = {"weather_from": " at From", "weather_to": " at To"}


def usual_unit(column: Column, campaign: Campaign) -> str:
    """Return the campaign's unit for a length or a temperature. A pressure has none to go by."""
    units = column.units or {}
    return next((u for u in (campaign.length_unit, campaign.temperature_unit) if u in units), "")


class Choices:
    """Words the columns of a table for one campaign."""

    def __init__(self, table: Table, campaign: Campaign) -> None:
        self.table, self.campaign = table, campaign
        self.written_as = table.written_as(campaign) if table.written_as else {}
        self.grids = long.grids_of(table.model)
        self.every = [column for column in table.columns if column.written]
        self.titles = {column.target: column.title for column in self.every}

    @cached_property
    def short(self) -> list[Column]:
        if len(self.every) <= SHORT:
            return self.every
        if self.table.common:
            return [column for column in self.every if column.name in self.table.common]
        return [
            column for column in self.every if column.in_template and not self._is_aside(column)
        ]

    @staticmethod
    def _is_aside(column: Column) -> bool:
        return bool(column.grid) and column.name.startswith(f"{column.grid.rpartition('.')[2]}_")

    def quantity(self, column: Column) -> str:
        if column.grid:
            grid = self.grids[column.grid]
            label = column.cell.label if column.cell else f"{grid.row_name} number"
            return f"{grid.title}: {label}" if self._is_aside(column) else label
        if not column.written and (column.implies or column.sign < 0):
            return capfirst(column.stem.replace("_", " "))
        field = field_paths.field_at(self.table.model, column.target)
        label = self.titles.get(column.target) or str(field.verbose_name)
        return capfirst(label) + ENDS.get(column.target.partition(".")[0], "")

    def words(self, name: str) -> str:
        """Word a name of `Table.headers`, with its unit."""
        match = self.table.headers[name]
        column = match.column
        unit = name.removeprefix(f"{column.stem}_") if name != column.stem else ""
        symbol = SYMBOLS.get(unit, column.cell.unit if unit and column.cell else unit)
        quantity = self.quantity(column)
        # The f of crown_index_f and the m of kg_per_m are not the column's unit.
        is_none = name == column.name and ("_per_" in name or "_index_" in name)
        is_shown = symbol and not (is_none or quantity.endswith(f"({symbol})"))
        return f"{quantity} ({symbol})" if is_shown else quantity

    def in_units(self, column: Column) -> list[str]:
        """Return the column's names, less those in units that nobody would take for it."""
        own = column.name.rpartition("_")[2]
        rare = {"nm", "um"} if own not in ("nm", "um", "mm") else {"km", "ft", "usft"}
        names = [name for name, match in self.table.headers.items() if match.column is column]
        return [name for name in names if name.rpartition("_")[2] not in rare]

    def _entry(self, column: Column, stated: str) -> tuple[str, str]:
        if stated and (name := f"{column.stem}_{stated}") in self.table.headers:
            own = self.written_as.get(column.name)
            name = f"{own.rpartition('_')[0]}_{stated}" if own else name
        elif not column.units:
            name = self.written_as.get(column.name, column.name)
        elif unit := usual_unit(column, self.campaign):
            name = f"{column.name}_{unit}"
        else:
            return column.name, f"{self.quantity(column)} (the unit is asked next)"
        return name, self.words(name)

    def lacking_unit(self, answer: str) -> Column | None:
        """Return the column that an answer names without the unit that it needs."""
        return next((c for c in self.every if c.units and c.name == answer), None)

    def options(
        self, title: str, chosen: str | None, first: Column | None, leave_out: str, every: bool
    ) -> dict[str, str]:
        """Offer `first` in each of its units, and the other quantities in one."""
        names = self.in_units(first) if first else []
        names += [chosen] if chosen and chosen in self.table.headers else []
        found = {leave_out: "Leave out"} | {name: self.words(name) for name in names}
        columns, stated = self.every if every else self.short, unit_words.stated_in(title)
        for column in columns:
            name, words = self._entry(column, stated)
            if words not in found.values() and not (column is first and column.units):
                found[name] = words
        return found | ({MORE: "Something else …"} if len(columns) < len(self.every) else {})
