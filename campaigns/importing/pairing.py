"""Pairing a file's rows with the stored measurements that they are like.

A row that may be a correction waits for the end of the file: of the repeats of one minute, it can
only correct one that no other row of the file turns out to be.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from uuid import UUID

from campaigns.importing.comparing import Comparison, is_related, warn_of_exclusion
from campaigns.importing.matching import MOST_REPEATS, Finder, Link
from campaigns.models import Record
from campaigns.tables.rows import Row

UNCLEAR = "It is not clear which of the rows with {} corrects which."
CROWDED = f"More than {MOST_REPEATS} stored rows are like this one. It is added without comparing."
EQUAL = (
    "An equal row was imported before, so this one is not. If it is a further repeat, "
    "give it an id or a time."
)


def _rank(found: Comparison) -> tuple[bool, Link | None]:
    return bool(found.doubt), found.link


def _nearest(rows: Sequence[Sequence[Comparison]]) -> Iterator[Comparison]:
    """Give each row a record of its own, starting with the two that are most alike."""
    lines: set[int] = set()
    records: set[UUID] = set()
    for found in sorted(chain(*rows), key=lambda c: (c.distance, c.row.line, c.stored.pk)):
        if found.row.line not in lines and found.stored.pk not in records:
            lines.add(found.row.line)
            records.add(found.stored.pk)
            yield found


class Pairing:
    """`named` has, as numbers, the ids of the records that the file's rows name themselves."""

    def __init__(self, finder: Finder, named: Container[int]) -> None:
        self.finder, self.named = finder, named
        self.paired: set[UUID] = set()
        self.waiting: list[list[Comparison]] = []

    def _is_free(self, pk: UUID) -> bool:
        return pk.int not in self.named and pk not in self.paired

    def _links(self, rows: Sequence[Row]) -> dict[int, dict[UUID, Link]]:
        found: dict[int, dict[UUID, Link]] = defaultdict(dict)
        for place, links in self.finder.links([row.record for row in rows]).items():
            for link, ids in sorted(links, reverse=True):
                if len(ids) <= MOST_REPEATS:
                    found[place] |= dict.fromkeys(filter(self._is_free, ids), link)
                elif link <= Link.TIME:
                    rows[place].warnings.append(CROWDED)
        return {place: links for place, links in found.items() if links}

    def take(
        self,
        rows: Sequence[Row],
        comparer: Callable[[list[Row]], Callable[[Row, Record], Comparison]],
    ) -> set[int]:
        """Mark the new rows that are stored already, and return the lines of those that wait."""
        if not (links := self._links(rows)):
            return set()
        stored = self.finder.load(chain(*links.values()))
        compare, lines = comparer([rows[place] for place in links]), set()
        for place, linked in links.items():
            row = rows[place]
            free = (pk for pk in linked if pk in stored and self._is_free(pk))
            compared = (compare(row, stored[pk]) for pk in free)
            related = sorted((c for c in compared if is_related(c, linked[c.stored.pk])), key=_rank)
            if equal := next((found for found in related if not found.differences), None):
                self.paired.add(equal.stored.pk)
                warn_of_exclusion(row, equal.stored)
                row.record, row.known = equal.stored, True
                row.warnings += [EQUAL] * (equal.link is Link.DAY)
            elif related:
                self.waiting.append(related)
                lines.add(row.line)
        return lines

    def _pair(self, rivals: list[list[Comparison]]) -> Iterator[Comparison]:
        """These rows may each correct any of the same records."""
        if len(rivals) == len(rivals[0]):
            return _nearest(rivals)
        nearest = (min(own, key=lambda found: found.distance) for own in rivals)
        unclear = UNCLEAR.format(rivals[0][0].shared)
        return (replace(found, doubt=unclear, obstacle=unclear) for found in nearest)

    def conclude(self) -> tuple[list[Row], list[Comparison]]:
        """Return all the rows that have waited, and the pairs among them."""
        waiting, self.waiting = self.waiting, []
        pairs: dict[int, Comparison] = {}
        for rank in sorted({_rank(found) for found in chain(*waiting)}):
            groups = defaultdict(list)
            for related in (related for related in waiting if related[0].row.line not in pairs):
                if own := [c for c in related if _rank(c) == rank and self._is_free(c.stored.pk)]:
                    groups[frozenset(found.stored.pk for found in own)].append(own)
            for rivals in groups.values():
                rivals = [[c for c in own if self._is_free(c.stored.pk)] for own in rivals]
                for found in self._pair(rivals) if rivals[0] else ():
                    pairs[found.row.line] = found
                    self.paired |= set() if found.obstacle else {found.stored.pk}
        return [related[0].row for related in waiting], list(pairs.values())
