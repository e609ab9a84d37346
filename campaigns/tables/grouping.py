"""Which lines of a table make one record, and what remains of it if some are left out."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import takewhile

from campaigns.formats import limits
from campaigns.formats.sheets import Line, Sheet, Unreadable
from campaigns.models.grids import Grid
from campaigns.tables import Column


class Grouper:
    """`keys` are the places of the ids, and `is_readable` tries a cell's text at its place."""

    def __init__(
        self,
        keys: Sequence[int],
        columns: Mapping[int, Column],
        grids: Mapping[str, Grid],
        sheet: Sheet,
        is_readable: Callable[[int, str], bool],
    ) -> None:
        self.keys, self.sheet, self.is_readable = keys, sheet, is_readable
        self.head = [place for place, column in columns.items() if not column.grid]
        self.in_grids = [place for place, column in columns.items() if column.grid]
        # Cells that hold for the following lines too, such as the number of a set.
        self.outer = [place for place in self.in_grids if grids[columns[place].grid].grids]

    def key(self, cells: list[str]) -> str:
        return next((cells[place] for place in self.keys if cells[place]), "")

    def _continues(self, first: list[str], cells: list[str]) -> bool:
        """A line goes on with a protocol if it has its id, or no id and no other head cells."""
        if not any(cells[place] for place in self.in_grids):
            return False
        if (place := next((p for p in self.keys if cells[p]), None)) is not None:
            return cells[place] == first[place]
        return all(cells[place] in ("", first[place]) for place in self.head)

    def _adds_nothing(self, first: list[str], cells: list[str]) -> bool:
        """A download has further lines for a protocol that has more results than readings."""
        if not self.keys or not cells[self.keys[0]] or cells[self.keys[0]] != first[self.keys[0]]:
            return False
        others = (place for place in (*self.head, *self.in_grids) if place not in self.keys)
        return not isinstance(cells, Unreadable) and not any(cells[place] for place in others)

    def _whole(self, lines: Iterable[Line]) -> Iterator[list[Line]]:
        group: list[Line] = []
        for line in lines:
            if group and self._adds_nothing(group[0][1], line[1]):
                continue
            if group and not (self.in_grids and self._continues(group[0][1], line[1])):
                yield group
                group = []
            group.append(line)
            limits.refuse_many(len(group), limits.MOST_LINES_A_PROTOCOL, "lines in one protocol")
        if group:
            yield group

    def _heirs(self, group: list[Line], index: int, first: bool) -> tuple[list[int], set[int]]:
        """Note which lines lack cells that this one has for them.

        Return the places of the cells that it can hand on, or else the lines that are lost with it.
        """
        number, cells = group[index]
        later = (group[place] for place in range(index + 1, len(group)))
        given = [p for p in dict.fromkeys([*self.head * first, *self.outer]) if cells[p]]
        heirs = list(takewhile(lambda other: not all(other[1][p] for p in given), later))
        lacking = [p for p in given if heirs and not heirs[0][1][p]]
        titles = ", ".join(self.sheet.header[place] for place in lacking)
        usable = not isinstance(cells, Unreadable)
        usable = usable and all(self.is_readable(place, cells[place]) for place in lacking)
        consequence = (
            f"Only its readings are left out; its {titles} still count."
            if usable
            else f"Without its {titles} nothing tells where they belong, so they are left out too."
        )
        numbers = {other[0] for other in heirs} - self.sheet.dialogue.unwanted
        self.sheet.dialogue.depend(number, numbers, consequence, lost=not usable)
        return (lacking, set()) if usable else ([], numbers)

    def foretell(self, group: list[Line], faulty: Collection[int]) -> None:
        """Note what it would mean for a protocol's other lines to leave out the faulty ones."""
        for place, line in enumerate(group if faulty and self.in_grids else ()):
            if line[0] in faulty:
                self._heirs(group, place, first=not place)

    def _without(self, group: list[Line], unwanted: Collection[int]) -> list[Line]:
        kept: list[Line] = []
        lost: set[int] = set()
        for place, line in enumerate(group):
            if line[0] in unwanted:
                handed, heirs = self._heirs(group, place, first=not kept)
                lost |= heirs
                for column in handed:
                    group[place + 1][1][column] = line[1][column]
            elif line[0] not in lost:
                kept.append(line)
        return kept

    def groups(self, lines: Iterable[Line]) -> Iterator[list[Line]]:
        """Return the lines of each record, less those that the user leaves out."""
        unwanted = self.sheet.dialogue.unwanted
        for group in self._whole(lines):
            if unwanted and all(number in unwanted for number, _ in group):
                continue
            if kept := self._without(group, unwanted) if unwanted else group:
                yield kept
