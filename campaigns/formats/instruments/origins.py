"""Whether coordinates were keyed in or derived from shots, where their record does not say."""

from collections import defaultdict

from campaigns.formats.instruments.survey import Length, Point

# Records of one point are written with different numbers of decimals.
SAME_M = 0.0011


def _agree(*pairs: tuple[Length | None, Length | None]) -> bool:
    """Return whether the first of each pair, where there is one, repeats the second."""
    return all(not new or (old and abs(new.metres - old.metres) < SAME_M) for new, old in pairs)


def repeats(point: Point, earlier: Point) -> bool:
    return _agree(
        (point.east, earlier.east), (point.north, earlier.north), (point.height, earlier.height)
    )


class Origins:
    """Follows a job in the order of its records."""

    def __init__(self) -> None:
        self.records: dict[str, list[Point]] = defaultdict(list)
        self.sighted: set[str] = set()
        self.occupied: set[str] = set()

    def keyed_in(self, name: str) -> list[Point]:
        return [point for point in self.records[name] if not point.computed]

    def forget(self, name: str) -> None:
        """A deleted point's name is free for another."""
        self.records[name].clear()
        self.sighted.discard(name)
        self.occupied.discard(name)

    def is_computed(self, point: Point) -> bool:
        """Judge a station's record or a stored point.

        It is computed if a distance was measured to it before, or if it is a station that
        had no coordinates when it measured, as in a resection.
        """
        for earlier in reversed(self.records[point.name][-20:]):
            if repeats(point, earlier):
                return earlier.computed
        resected = point.name in self.occupied and not self.keyed_in(point.name)
        return resected or point.name in self.sighted
