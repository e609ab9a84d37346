"""Judging whether a row is a stored record over again, its correction, or another measurement."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from campaigns.importing import differences, overlay
from campaigns.importing.differences import Differences, Typed, Values
from campaigns.importing.matching import Link, is_long
from campaigns.importing.overlay import Overlay, Unfit
from campaigns.models import Instrument, Measurement, Record, field_paths
from campaigns.models.base import target_of
from campaigns.models.prefetch import Catalogue
from campaigns.tables.rows import Row

# Outside a download, an empty cell says nothing of these: they tell which record it is.
NAMING = ("label", "date", "time", "kind")
STAYS_INCLUDED = (
    "The stored one is not excluded, and a file does not exclude it. Do so on its page."
)
STAYS_EXCLUDED = "The stored one is excluded, and a file does not include it. Do so on its page."
FEWER_LINES = "This row lacks some of the stored lines."
# What the two have in common, unless it is the id.
SHARED = {Link.TIME: "the same station and time", Link.DAY: "the same station"}


@dataclass
class Comparison:
    """A row beside a stored record, and that record as the row would leave it."""

    row: Row
    stored: Any
    edited: Record
    differences: Differences
    # Without one, the row names the record itself: by its uuid, its code or its first content.
    link: Link | None = None
    # Why it cannot replace the stored one, and why it may be another measurement.
    obstacle: str = ""
    doubt: str = ""

    @property
    def shared(self) -> str:
        return SHARED.get(self.link or Link.ID, "the same id")

    @property
    def distance(self) -> tuple[int, float]:
        """How far the two lie apart, to pair the repeats of one minute."""
        pairs = ([_number(value) for value in pair] for pair in self.differences.values())
        gaps = (abs(was - now) for was, now in pairs if was is not None and now is not None)
        return len(self.differences), sum(gaps)


def _number(value: Any) -> float | None:
    if isinstance(value, Typed):
        return value.value
    return value if type(value) in (int, float) else None


def compare(
    row: Row, stored: Record, cover: Overlay, catalogue: Catalogue, spared: Collection[str] = ()
) -> Comparison:
    obstacle = ""
    if not row.claimed:
        spared = [*spared, *(name for name in NAMING if not getattr(row.record, name, None))]
    try:
        edited = cover.laid(stored, row.record, spared)
        edited.tidy(catalogue)
    except Unfit as unfit:
        edited, obstacle = row.record, str(unfit)
    new = differences.values_of(edited)
    found = differences.between(differences.values_of(stored), new)
    if found:
        # What reading a table fills in by itself is no change of the user's.
        as_read = overlay.copied(stored)
        cover.table.finish(as_read)
        found = differences.between(differences.values_of(as_read), new) and found
    return Comparison(row, stored, edited, found, obstacle=obstacle)


def warn_of_exclusion(row: Row, stored: Record) -> None:
    """An exclusion is a judgement of the review, so a table's cell does not change it."""
    wanted, held = (getattr(record, "excluded", False) for record in (row.record, stored))
    if wanted != held and "exclusion_reason" in row.columns and (wanted or row.claimed):
        row.warnings.append(STAYS_EXCLUDED if held else STAYS_INCLUDED)


def _readings(values: Values) -> set[str]:
    """Return the paths of the numbers. Cells of grids count too, as an angle may be a text."""
    return {
        path
        for path, value in values.items()
        if _number(value) is not None or (path.count(".") > 1 and not _is_id(value))
    }


def _is_id(value: object) -> bool:
    return isinstance(value, str) and len(value) == 36 and value.count("-") == 4


def _has_other_instrument(found: Comparison) -> bool:
    model = type(found.edited)
    return any(
        None not in pair and target_of(field_paths.field_at(model, path)) is Instrument
        for path, pair in found.differences.items()
    )


def _judge_lines(found: Comparison, old: Values, changed: bool, same_day: bool) -> bool:
    """Judge by the lines of a long table, which may name all the stations that it has."""
    model, new = type(found.stored), differences.values_of(found.edited)
    stations, named = (
        {value for path, value in values.items() if differences.names_station(model, path)}
        for values in (old, new)
    )
    lines, kept = (
        {path.rpartition(".")[0] for path in values if path.count(".") > 1} for values in (old, new)
    )
    if not stations <= named and (changed or not same_day):
        found.doubt = FEWER_LINES if named < stations else "This row names other stations."
        return not changed or (same_day and len(stations & named) > 1)
    if lines - kept:
        found.doubt = FEWER_LINES
    return True


def is_related(found: Comparison, link: Link) -> bool:
    """Return whether the row may correct the stored record, and note any doubt of that."""
    found.link, given = link, found.row.record
    assert isinstance(given, Measurement)
    old, typed = differences.values_of(found.stored), differences.values_of(given)
    common = _readings(old) & _readings(typed)
    changed = _readings(old | typed) & found.differences.keys()
    # Two loggers at one station, one for the pressure and one for the temperature.
    if link in (Link.TIME, Link.DAY) and not common:
        return False
    if not found.differences:
        return True
    mostly_same = 2 * len(common & changed) <= len(common)
    same_day = bool(given.date and given.date == found.stored.date)
    if link in (Link.TIME, Link.DAY) and _has_other_instrument(found):
        found.doubt = "This row names another instrument."
        return not changed
    if link is Link.OTHER_DAY:
        found.doubt = "This row has another date."
        return bool(common) and not changed
    if link is Link.DAY:
        found.doubt = "Without an id, or a date and a time, it may be another measurement."
        return mostly_same or len(changed) == 1
    if link is Link.ID_ALONE:
        is_later = "time" in found.differences and None not in found.differences["time"]
        if changed or not (common and same_day and given.time):
            found.doubt = f"This row has another {'time' if is_later else 'station'}."
            return is_later or (bool(common) and not changed)
    if changed and given.date and not found.stored.date:
        found.doubt = "The stored one has no date."
    elif is_long(given) and not (mostly_same or same_day):
        found.doubt = "Most of its readings are others, and no date tells whether it is the same."
    return not is_long(found.stored) or _judge_lines(found, old, bool(changed), same_day)
