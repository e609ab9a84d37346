"""What a list of points, or an instrument file's coordinates, change in stored stations."""

import copy
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from django.utils.text import capfirst

from campaigns.documents.numbers import fixed
from campaigns.formats.dialogue import Dialogue
from campaigns.models import Campaign, Station
from campaigns.models.station import HEIGHT, PARTS
from campaigns.tables.rows import Reading, Row
from reductions.axes import Axes
from reductions.units import LENGTH, MILLIMETRE

# Less than this is the rounding of a list's last digit, or of a conversion from feet.
SAME_M = 5.1e-5
# An instrument rounds what is keyed in to the millimetre, and derives a place only roughly.
SAME_KEYED_M, SAME_DERIVED_M = 5.1e-4, 0.1
DETAILS = ("name", "centre_id", "geoid_height_m", "centring_mm", "height_error_mm")
REPLACING = {"no": "Keep what is stored", "yes": "Replace it with the file's"}
ZEROS = {"empty": "Leave it empty", "zero": "It is a true height of 0"}


def shift(metres: float, unit: str) -> str:
    """Word a difference of coordinates; a small metric one in millimetres."""
    small = unit == "m" and abs(metres) < 1
    value = metres / MILLIMETRE if small else LENGTH[unit].from_core(metres)
    text = fixed(value, 1 if small else 3)
    sign = "+" if value > 0 and text.strip("0.") else ""
    return f"{sign}{text} {'mm' if small else LENGTH[unit].symbol}"


def shifts(old: Station, new: Station, axes: Axes) -> list[str]:
    """Word new less old along each of the system's axes; empty where neither has a value."""
    words = []
    for axis, name in enumerate(Station.AXES):
        was, now = getattr(old, name), getattr(new, name)
        if was is None or now is None:
            words.append("" if was is now else "emptied" if now is None else "filled in")
        else:
            words.append(shift(axes.signs[axis] * (now - was), axes.units[axis]))
    return words


def differences(old: Station, new: Station, campaign: Campaign, names: Iterable[str]) -> str:
    """Word new less old, with coordinates as the campaign's system writes them."""
    words, axes = [], campaign.axes
    moved = shifts(old, new, axes)
    for name in names:
        field = Station._meta.get_field(name)
        was, now = old.serializable_value(name), new.serializable_value(name)
        label = capfirst(getattr(field, "verbose_name", name))
        if name in Station.AXES:
            axis = Station.AXES.index(name)
            words += [f"{axes.names[axis]} {moved[axis]}"] * bool(moved[axis])
        elif name == "provisional":
            words += ["provisional" if now else "no longer provisional"] * (was != now)
        elif was != now and was in (None, ""):
            words.append(f"{label} filled in")
        elif was != now:
            told = ["empty" if value in (None, "") else f"“{value}”" for value in (now, was)]
            words.append(label if field.is_relation else f"{label} {told[0]} for {told[1]}")
    return ", ".join(words)


def lie_apart(old: Station, new: Station, part: Iterable[str], within: float) -> bool:
    pairs = ((getattr(old, name), getattr(new, name)) for name in part if name in Station.AXES)
    return any(None not in pair and abs(pair[0] - pair[1]) > within for pair in pairs)


def take(station: Station, given: Station, names: Iterable[str]) -> None:
    vars(station).update({name: getattr(given, name) for name in names})


@dataclass(frozen=True)
class Meeting:
    """A stored station as it is to become, and the given fields that it does not take unasked."""

    station: Station
    disputed: list[str]


def _meet_coordinates(
    stored: Station, given: Station, campaign: Campaign, replace: bool, within: float
) -> Meeting:
    """One flag covers position and height, and networks fix what lacks it. So the two never mix.

    A provisional part is not added to control, and is emptied when the other part becomes control.
    """
    station, offered = copy.copy(stored), [part for part in PARTS if given.has(part)]
    other_kind = len({s.height_kind or campaign.height_kind for s in (stored, given)}) > 1
    missing = [part for part in offered if not stored.has(part)]
    differing = [
        part
        for part in offered
        if stored.has(part)
        and (lie_apart(stored, given, part, within) or (part is HEIGHT and other_kind))
    ]
    is_control = stored.is_placed and not stored.provisional
    if not offered:
        taken = []
    elif is_control and not (replace and differing):
        # Far from the stored one, it may be another point of the same name.
        fits = not any(lie_apart(stored, given, part, SAME_DERIVED_M) for part in differing)
        taken = missing if fits and not given.provisional else []
    else:
        station.provisional = given.provisional
        taken = list(PARTS) if stored.provisional and not given.provisional else missing + differing
    take(station, given, chain(*taken))
    return Meeting(station, list(chain(*differing)) if is_control else [])


def meet(
    stored: Station, given: Station, campaign: Campaign, replace: bool, within: float = SAME_M
) -> Meeting:
    """Fill in what is empty and replace what is provisional; the rest only if `replace` says so."""
    found = _meet_coordinates(stored, given, campaign, replace, within)
    station = found.station
    # An accuracy belongs to its coordinates.
    accuracies = [
        part[-1]
        for part in PARTS
        if part[-1] not in found.disputed
        and (
            not given.has(part) or (station.has(part) and station.provisional == given.provisional)
        )
    ]
    for name in (*DETAILS, *accuracies):
        was, now = getattr(station, name), getattr(given, name)
        if now not in (None, "", was):
            if was not in (None, ""):
                found.disputed.append(name)
            if replace or was in (None, ""):
                take(station, given, [name])
    station.note = station.note or given.note
    return found


def meet_row(
    row: Row,
    stored: Station,
    campaign: Campaign,
    dialogue: Dialogue,
    listed: bool,
    reread: bool = False,
) -> None:
    """Make a row the edit of its stored station, or else `known`, and say what differs.

    If it is `reread`, the stored values are an earlier reading of this row, and give way.
    """
    given = row.record
    assert isinstance(given, Station)
    if (given.east_m is None) != (given.north_m is None):
        row.errors.append("Give both coordinates or neither.")
        return
    derived = given.provisional and not listed
    within = SAME_M if listed else SAME_DERIVED_M if derived else SAME_KEYED_M
    found = meet(stored, given, campaign, reread, within)
    if found.disputed and not reread:
        text = "Some stations are stored with other values, as their rows say. What is to be done?"
        replace = not derived and dialogue.ask("replace", text, REPLACING, default="no") == "yes"
        words = differences(stored, given, campaign, found.disputed)
        outcome = "The file's replace them." if replace else "Those stay."
        noun = "coordinates" if set(found.disputed) & set(Station.AXES) else "values"
        row.warnings.append(
            f"Station {stored.code} has other {noun} in the campaign. {outcome} "
            f"File less stored: {words}."
        )
        found = meet(stored, given, campaign, replace, within)
    before, after = stored.content(), found.station.content()
    changed = [name for name in after if after[name] != before[name]]
    row.record, row.known, row.changes = found.station, not changed, bool(changed)
    if changed:
        row.understood.append(("changes", differences(stored, found.station, campaign, changed)))
    if any(stored.has(part) and not found.station.has(part) for part in PARTS):
        row.warnings.append(
            f"Station {stored.code} becomes control, so the provisional coordinates for which the "
            "file has none are emptied. A network computes them again."
        )


def are_placeholders(heights: Iterable[tuple[str, float]], dialogue: Dialogue) -> bool:
    """Tell from the points' keyed-in heights whether those of 0 stand for none, and say so once.

    A single height of 0 in a file without others is the origin of local heights.
    """
    names: set[str] = set()
    zeros: dict[str, None] = {}
    real = False
    for name, height in heights:
        names.add(name)
        real |= height != 0
        zeros |= {name: None} if height == 0 else {}
    if not zeros or not (real or len(names) > 1):
        return False
    listed = ", ".join(list(zeros)[:5]) + f" and {len(zeros) - 5} more" * (len(zeros) > 5)
    text = "A height of exactly 0 usually stands for none. What is to be done with it?"
    if empty := dialogue.ask("zero_heights", text, ZEROS, default="empty") == "empty":
        dialogue.tell(f"The height of exactly 0 is taken for a placeholder and not used: {listed}.")
    return empty


def without_placeholders(
    first: Reading, read: Callable[[], Reading], dialogue: Dialogue
) -> Reading:
    """Read a point list twice: for whether its heights of 0 are placeholders, and for its rows."""

    def heights(rows: list[Row]) -> Iterator[tuple[Station, float]]:
        stations = (row.record for row in rows if isinstance(row.record, Station))
        return ((s, s.height_m) for s in stations if s.height_m is not None)

    def emptied(rows: list[Row]) -> list[Row]:
        for station, height in heights(rows):
            station.height_m = height or None
        return rows

    given = ((s.code, height) for rows in first.batches for s, height in heights(rows))
    empty, reading = are_placeholders(given, dialogue), read()
    return Reading(map(emptied, reading.batches), reading.size) if empty else reading
