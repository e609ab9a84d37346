"""What the columns of a field sheet or a logger's file are taken for, until the user says more."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

from campaigns.formats import unit_words, values
from campaigns.formats.sheets import SAMPLE_ROWS, Sheet
from campaigns.models import Campaign
from campaigns.tables import SYMBOLS, Column, Match, Table, vocabulary
from campaigns.tables.choices import LEAVE_OUT, usual_unit
from campaigns.tables.spelling import is_numeric
from campaigns.tables.vocabulary import Meaning
from reductions.units import LENGTH, TEMPERATURE

NEEDS_UNIT = "needs a unit that Feldbuch knows"
NO_SLOPE = "is a horizontal distance, but only a slope distance can be reduced, and there is none"
HUMIDITY = ("wet", "humidity_percent", "vapour")


@dataclass(frozen=True)
class Proposal:
    """A name of `Table.headers`, or none for a `doubt` that the user has to settle.

    The `notice` is given if the proposal stands.
    """

    name: str | None
    column: Column | None = None
    doubt: str = ""
    notice: str = ""
    # The unit that is taken from the campaign, as the file names none.
    assumed: str = ""


def column_for(table: Table, title: str) -> tuple[Column, Meaning] | None:
    """Return the column that a usual title stands for. Weather is that of a line's near end."""
    for meaning in vocabulary.meanings(title):
        stems = [f"{meaning.stem}_{meaning.end}"] if meaning.end else [meaning.stem]
        stems += [f"{meaning.stem}_from"] * (meaning.stem in vocabulary.WEATHER and not meaning.end)
        column = next((table.stems[stem] for stem in stems if stem in table.stems), None)
        # On a distance sheet, a lone t may be the height of the target.
        is_letter = title.lower() == "t" and "dry" not in table.stems
        if column and column.grid and meaning.stem in vocabulary.WEATHER:
            continue
        if column and not is_letter and (is_numeric(table, Match(column)) or not meaning.unit):
            return column, meaning
    return None


def has_two_units(table: Table, title: str) -> bool:
    """Tell a column's name above a row of units that says otherwise."""
    before = title.rpartition("(")[0]
    is_known = table.knows(before) or column_for(table, before)
    return bool(unit_words.stated_in(before) and unit_words.stated_in(title) and is_known)


def is_native(table: Table, own: Collection[Match]) -> bool:
    """Tell a table that can be imported by the columns under Feldbuch's own names."""
    sighted = [
        table.stems[stem].target for stem in ("target", "from_station") if stem in table.stems
    ]
    has_all = {match.column.target for match in own} >= {*table.required, *sighted[:1]}
    return has_all and any(is_numeric(table, match) for match in own)


def _mostly(read: Callable[[str], object], cells: list[str]) -> bool:
    count = 0
    for cell in cells[:20]:
        try:
            read(cell)
        except ValueError:
            count += 1
    return bool(cells) and 4 * count < len(cells[:20])


def _is_welcome(table: Table, column: Column, title: str, cells: list[str]) -> bool:
    """A native table takes a further column only for a plain reading, or its date or time."""
    if column.target in ("date", "time"):
        read = values.date if column.target == "date" else values.clock_time
        part = column.target == "time"
        plain = _mostly(lambda cell: read(values.date_and_time(cell)[part] or cell), cells)
        return plain and vocabulary.zone_of(title) is None
    is_reading = is_numeric(table, Match(column))
    return is_reading and _mostly(lambda cell: values.number(unit_words.parted(cell)[0]), cells)


def _is_foreign(column: Column, unit: str, stated: set[str]) -> bool:
    """Tell whether the file's other units speak against the campaign's for this column."""
    if column.units is TEMPERATURE:
        return bool(stated & {"c", "f"} - {unit} or (unit == "c" and stated & {"inhg", "ft"}))
    return bool(stated & set(LENGTH) - {unit} or (unit == "m" and stated & {"inhg", "f"}))


class Proposer:
    """`taken` has the columns that are settled, and `own` the places of Feldbuch's own names."""

    def __init__(
        self,
        table: Table,
        sheet: Sheet,
        campaign: Campaign,
        taken: Mapping[int, Match],
        own: Collection[int],
    ) -> None:
        self.table, self.sheet, self.campaign, self.taken = table, sheet, campaign, taken
        self.native = is_native(table, [match for place, match in taken.items() if place in own])
        firsts = (unit_words.parted(cells[0])[1] for cells in sheet.samples if cells)
        self.stated = {*map(unit_words.stated_in, sheet.header), *firsts}

    def _doubted(self, place: int, column: Column, doubt: str) -> Proposal:
        """A file that imports without this column is not held up by it."""
        title = self.sheet.header[place]
        if self.native and not self.table.with_known_units(title):
            return Proposal(LEAVE_OUT, column, doubt)
        return Proposal(None, column, doubt)

    def _with_unit(self, place: int, column: Column, meaning: Meaning) -> Proposal:
        beside = [unit_words.parted(cell)[1] for cell in self.sheet.samples[place]]
        # Among cells in several units, a plain number further down would have none.
        is_clear = len(set(beside)) == 1 or (all(beside) and len(self.sheet.top) < SAMPLE_ROWS // 2)
        unit = meaning.unit or (beside[0] if beside and is_clear else "")
        if meaning.doubt:
            return self._doubted(place, column, meaning.doubt)
        if unit and (name := f"{column.stem}_{unit}") in self.table.headers:
            return Proposal(name, column)
        if not column.units and not meaning.unit:
            return Proposal(column.name, column)
        usual = "" if unit or any(beside) else usual_unit(column, self.campaign)
        is_own = self.native and self.table.with_known_units(self.sheet.header[place])
        if usual and not is_own and not _is_foreign(column, usual, self.stated):
            return Proposal(f"{column.name}_{usual}", column, assumed=SYMBOLS[usual])
        return self._doubted(place, column, NEEDS_UNIT)

    def _closed(self, wanted: Collection[str]) -> set[str]:
        """Return the paths that no proposal may fill."""
        columns = [match.column for match in self.taken.values()]
        filled = {column.target for column in columns}
        closed = filled.union(*(column.unless for column in columns))
        closed |= {path for path, rivals in self.table.rivals.items() if filled & set(rivals)}
        # One measure of humidity counts. A meter that gives a dew point computes its wet bulb.
        computes = vocabulary.DEW_POINT in map(vocabulary.other_quantity, self.sheet.header)
        for slot in ("", "weather_from.", "weather_to."):
            wet, relative, vapour = paths = [slot + name for name in HUMIDITY]
            order = [p for p in paths if p in filled] + [
                p for p in ((relative, wet, vapour) if computes else paths) if p in wanted
            ]
            closed |= set(paths) - set(order[:1])
        return closed

    def propose(self, places: Collection[int]) -> dict[int, Proposal]:
        """Return proposals for those of the places whose titles are known."""
        table, header, samples = self.table, self.sheet.header, self.sheet.samples
        found: dict[int, Proposal] = {}
        rivals: dict[str, list[tuple[int, Column, Meaning]]] = defaultdict(list)
        is_long = any(match.column.grid for match in self.taken.values())
        for place in places:
            title = header[place]
            if (what := vocabulary.other_quantity(title)) and table.stems.keys() & {
                "dry",
                "dry_to",
            }:
                found[place] = Proposal(LEAVE_OUT, notice=f"Column “{title}” is {what}.")
            elif (known := column_for(table, title)) and (
                not self.native
                or (not is_long and _is_welcome(table, known[0], title, samples[place]))
            ):
                rivals[known[0].target].append((place, *known))
        closed = self._closed([p for p, some in rivals.items() if any(samples[c[0]] for c in some)])
        for path, some in rivals.items():
            some.sort(key=lambda one: (not samples[one[0]], one[2].rank))
            found |= {place: Proposal(LEAVE_OUT) for place, _, _ in some}
            (place, column, meaning), others = some[0], some[1:]
            equal = [p for p, _, other in others if other.rank == meaning.rank and samples[p]]
            if path in closed:
                continue
            if equal and is_numeric(table, Match(column)):
                doubt = f"and “{header[equal[0]]}” may hold the same quantity, of which one counts"
                found[place] = self._doubted(place, column, doubt)
            elif (proposal := self._with_unit(place, column, meaning)).name or samples[place]:
                found[place] = proposal
        # Rows without any distance are not stored unasked.
        has_slope = "displayed_distance" in {*closed, *rivals}
        if "displayed_distance" in table.stems and not (has_slope or self.native):
            for place in places:
                if vocabulary.other_quantity(header[place]) == vocabulary.HORIZONTAL:
                    found[place] = Proposal(None, doubt=NO_SLOPE)
        return found
