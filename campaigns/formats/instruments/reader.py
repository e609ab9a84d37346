"""What the readers of line formats share: the settings in force, and what became of each line."""

import re
from collections import deque
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, ClassVar

from campaigns.formats import FormatError
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, missing, notes
from campaigns.formats.instruments.asking import ANGLE_UNITS, FEET, LENGTH_UNITS, ORDER, ORDERS
from campaigns.formats.instruments.backsights import Backsight, tie
from campaigns.formats.instruments.origins import Origins, repeats
from campaigns.formats.instruments.survey import Length, Point, Remark, Setup, Shot, Survey
from campaigns.formats.lines import named

CUT = (
    "The last line breaks off: the file may have been cut short. "
    "If the line is whole, add a line end after it."
)
MAYBE_CUT = "The last line has no line end. Check that the file was not cut short."
MOST_ERRORS = 1000
LONGEST_LINE = 5000
MOST_DOUBTS = 20
LASTING = ("instrument_height", "target_height", "prism_constant_m", "air")
# The frame of a serial transfer with its checksum, also spelt out, and the end mark of DOS.
_FRAME = re.compile(r"[\x02\x04\x1a]|<STX>|<EOT>|(?:\x03|<ETX>).*")
_LINE_END = re.compile(r"\r*\n|\r")
_READING = re.compile(r"(?<![\d.])\d+\.\d{3}|[+-]\d{6}")


def split_lines(text: str) -> list[str]:
    return _LINE_END.split(text)


def remark(survey: Survey, line: int, message: str, *, error: bool = True) -> None:
    survey.remarks.append(Remark(line, message, error))
    count = len(survey.remarks)
    if count % MOST_ERRORS == 0 and sum(r.error for r in survey.remarks) >= MOST_ERRORS:
        first = next(r for r in survey.remarks if r.error)
        raise FormatError(
            f"{MOST_ERRORS} or more lines cannot be read as {survey.format}. "
            f"The first is line {first.line}: {first.message}"
        )


class LineReader:
    """A subclass reads one line in `record`, and raises ValueError if it cannot."""

    name: ClassVar[str]
    signature: ClassVar[re.Pattern[str]]
    # Whether the instrument height is a setting that outlasts a change of station.
    height_persists: ClassVar[bool] = False
    # Whether a number that is cut short cannot be read at all.
    fixed_width: ClassVar[bool] = False
    # Whether the instrument works with the last of a point's keyed-in records.
    later_replaces: ClassVar[bool] = False
    # Patterns by which even a damaged line is known, each with what later lines take from it.
    gives: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    # A record that begins within the free text at the end of another.
    second_record: ClassVar[re.Pattern[str] | None] = None

    def __init__(self, text: str, dialogue: Dialogue) -> None:
        self.text, self.dialogue = text, dialogue
        self.lines = split_lines(text.replace("\xa0", " "))
        self.survey = Survey(self.name)
        self.line = 0
        # The fields of a Shot that hold until the file changes them.
        self.settings: dict[str, Any] = {}
        # Heights from comments, each with its line. They serve where no record gives one.
        self._noted: dict[str, tuple[int, Length]] = {}
        self._warned: set[str] = set()
        self.origins = Origins()
        self._backsights: dict[int, tuple[Setup, Backsight]] = {}
        self._replaced: set[Point] = set()
        self.missing = missing.Missing(self.survey, dialogue)
        # What is unknown at present, each with the unread line that would have given it.
        self.lacks: dict[str, int] = {}
        # Fields of the next shot that an earlier line gives.
        self.announced: dict[str, Any] = {}
        self._begun = False
        # The last lines whose kind is not known, each with what was in force when it came.
        self._doubts: deque[tuple[int, dict[str, object]]] = deque(maxlen=MOST_DOUBTS)
        self._station_line = 0

    def record(self, text: str) -> None:
        raise NotImplementedError

    def is_closed(self, text: str) -> bool:
        """Return whether something follows the line's last number, so that it cannot be cut."""
        return False

    def extent(self, text: str) -> tuple[str, int]:
        """Return a line's kind, and a size that cutting lessens."""
        raise NotImplementedError

    def read(self) -> Survey:
        self.dialogue.source = numbered = partial(enumerate, self.lines, 1)
        for self.line, text in numbered():
            text, framed = _FRAME.subn("", text)
            if not text.strip():
                continue
            if self.dialogue.leaves_out(self.line):
                self._pass_over(text)
                continue
            try:
                self._check_whole(text, bool(framed))
                self.record(text)
                self._begun = True
            except FormatError:
                raise
            except ValueError as error:
                self._refuse(text, str(error))
        self.missing.conclude()
        for setup, backsight in self._backsights.values():
            tie(setup, backsight)
        if self._replaced:
            self.survey.points = [p for p in self.survey.points if p not in self._replaced]
        return self.survey

    def _check_whole(self, text: str, framed: bool) -> None:
        if len(text) > LONGEST_LINE:
            raise ValueError(f"The line has more than {LONGEST_LINE} characters.")
        if self.second_record and self.second_record.search(text):
            raise ValueError("The line holds two records. Put a line end between them.")
        if self.line == len(self.lines) and not framed:
            self._refuse_cut(text, self.lines[-200:-1])

    def _refuse(self, text: str, why: str) -> None:
        is_text = not (self._begun or _READING.search(text)) and self.line < len(self.lines)
        if is_text and missing.UNKNOWN in self.given_by(text[:LONGEST_LINE]):
            self.warn("The text before the first record is passed over.")
        else:
            remark(self.survey, self.line, why)
            self._pass_over(text)

    def given_by(self, text: str) -> set[str]:
        """Return what later lines would take from one that is not read."""
        found = [what for pattern, what in self.gives.items() if re.search(pattern, text)]
        return set().union(*found) if found else {missing.UNKNOWN}

    def _pass_over(self, text: str) -> None:
        self.missing.unread.add(self.line)
        given = self.given_by(text[:LONGEST_LINE])
        if not given:
            self.announced = {}  # It was for this shot.
        self.forget(given)
        self.lacks |= dict.fromkeys(given - {missing.UNKNOWN}, self.line)
        if missing.UNKNOWN in given:
            self._doubts.append((self.line, {key: self.settings.get(key) for key in LASTING}))

    def forget(self, given: set[str]) -> None:
        """Drop what an unread line would have changed, so that no shot inherits it."""
        if missing.STATION in given:
            self.begin(None)
        elif missing.CIRCLE in given:
            self.turn_circle()
        if missing.INSTRUMENT_HEIGHT in given:
            self.set_instrument_height(None)
        for what in given & missing.SETTINGS.keys():
            self._noted.pop(what, None)
            for key in (what, *missing.SETTINGS[what]):
                self.settings.pop(key, None)

    def _note_lacks(self, shot: Shot, setup: Setup) -> None:
        measured = shot.slope_distance or shot.horizontal_distance
        for line, before in self._doubts:
            # A setting that the file has given again is another object, even with the same value.
            inherits = any(
                old is not None and self.settings.get(k) is old for k, old in before.items()
            )
            if inherits or self._station_line < line:
                self.missing.add(line, missing.UNKNOWN, self.line)
        for what, line in list(self.lacks.items()):
            if what == missing.STATION:
                self.missing.add_setup(line, setup)
            elif what not in missing.SETTINGS:
                self.missing.add(line, what, self.line)
            elif self.settings.get(what) is not None:
                del self.lacks[what]
            elif what in (missing.PRISM, missing.AIR):
                if measured:
                    self.missing.add(line, what, self.line)
            elif (measured or shot.zenith) and getattr(shot, what) is None:
                self.missing.add(line, what, self.line)

    def _refuse_cut(self, last: str, before: list[str]) -> None:
        """Take a last line with no line end only if it is as full as others of its kind."""
        if self.is_closed(last):
            return
        kind, size = self.extent(last)
        earlier = (self.extent(text) for text in reversed(before) if text.strip())
        sizes = [other_size for other_kind, other_size in earlier if other_kind == kind]
        if sizes and size < min(sizes[:5]):
            raise ValueError(CUT)
        if not (self.fixed_width and sizes and size >= max(sizes)):
            self.warn(MAYBE_CUT)

    def warn(self, message: str) -> None:
        """Remark on what loses no reading, at the first line that shows it."""
        if message not in self._warned:
            self._warned.add(message)
            remark(self.survey, self.line, message, error=False)

    def choose(self, key: str, text: str, options: Mapping[str, str]) -> str:
        """Ask, and read on with any option: an open question stops the result from being used."""
        # While the line with the units is only refused, the user may still correct it.
        if (line := self.lacks.get(missing.UNITS)) and line not in self.dialogue.left_out:
            return next(iter(options))
        return self.dialogue.ask(key, text, options) or next(iter(options))

    def assume(self, key: str, text: str, options: Mapping[str, str]) -> str:
        return asking.assume(self.dialogue, key, text, options)

    def foot(self) -> str:
        return self.assume("foot", "The file does not say which foot it means.", FEET)

    def ask_length_unit(self) -> str:
        return self.choose("length_unit", "In which unit are the file's lengths?", LENGTH_UNITS)

    def ask_angle_unit(self) -> str:
        return self.choose("angle_unit", "In which unit are the file's angles?", ANGLE_UNITS)

    @property
    def setup(self) -> Setup | None:
        return self.survey.setups[-1] if self.survey.setups else None

    def begin(self, station: str | None) -> None:
        """Open a set-up. The instrument height stays only while the station does."""
        for what in (missing.STATION, missing.CIRCLE):
            self.lacks.pop(what, None)
        self._station_line = self.line
        self._open(station)

    def _open(self, station: str | None) -> None:
        last = self.setup
        if last and last.station != station and not self.height_persists:
            self.settings["instrument_height"] = None
            noted = self._noted.get("instrument_height")
            if noted and last.shots and noted[0] < last.shots[-1].line:
                del self._noted["instrument_height"]
        if last and last.station == station and not last.shots:
            self.survey.setups.pop()
        height = self.settings.get("instrument_height")
        self.survey.setups.append(Setup(self.line, station, height))

    def reorient(self) -> None:
        self.lacks.pop(missing.CIRCLE, None)
        if self.setup and self.setup.shots:
            self._open(self.setup.station)

    def turn_circle(self) -> None:
        """Open a set-up to which the earlier reading on the backsight does not apply."""
        self.reorient()
        self._backsights.pop(id(self.setup), None)

    def orient(self, backsight: Backsight) -> None:
        """Note the backsight of the present set-up."""
        if self.setup:
            self._backsights[id(self.setup)] = (self.setup, backsight)

    def occupy(self, station: str) -> None:
        """Follow a record that names its station."""
        if station and not (self.setup and self.setup.station == station):
            self.begin(station)

    def set_instrument_height(self, height: Length | None) -> None:
        self.settings["instrument_height"] = height
        if self.setup and not self.setup.shots:
            self.setup.instrument_height = height

    def shoot(self, target: str, **read: Any) -> None:
        given, self.announced = self.settings | self.announced | read, {}
        for key, (line, height) in self._noted.items():
            if given.get(key) is None:
                given[key] = height
                self.warn(f"The {key.replace('_', ' ')} is taken from the comment on line {line}.")
        shot = Shot(self.line, target, **given)
        measured = shot.slope_distance or shot.horizontal_distance
        if not (measured or shot.direction or shot.zenith):
            self.warn(f"The shot to “{target}” holds no angle and no distance.")
            return
        if not self.survey.setups:
            self._open(None)
        if shot.remark:
            self.warn(shot.remark)
        self._note_lacks(shot, self.survey.setups[-1])
        self.survey.setups[-1].shots.append(shot)
        self.origins.occupied.add(self.survey.setups[-1].station or "")
        if measured:
            self.origins.sighted.add(target)

    def note(self, text: str, length_unit: Callable[[], str]) -> None:
        """Take heights and weather from a comment."""
        for key, number, unit in notes.heights(text):
            self.note_height(key, Length(number, unit or length_unit()))
        if air := notes.air(text, self.settings.get("air"), self.choose):
            self.settings["air"] = air

    def note_height(self, key: str, height: Length) -> None:
        self._noted[key] = (self.line, height)

    @property
    def last_shot(self) -> Shot | None:
        return self.setup.shots[-1] if self.setup and self.setup.shots else None

    def amend(self, **changes: Any) -> None:
        """Change the last shot, for what a later line says about it."""
        if (shot := self.last_shot) and shot.line > max(self.missing.unread, default=0):
            self.survey.setups[-1].shots[-1] = replace(shot, **changes)

    def delete(self, name: str) -> None:
        """Follow a record that deletes a point: its coordinates go, and its shots are withdrawn."""
        if stored := self.origins.records[name]:
            where = named({point.line for point in stored})
            self.warn(f"Point {name} is deleted. Its coordinates on {where} are left out.")
        self._replaced.update(stored)
        self.origins.forget(name)
        self._backsights = {k: b for k, b in self._backsights.items() if b[1].target != name}
        for setup in self.survey.setups:
            setup.shots = [
                replace(shot, withdrawn=True) if shot.target == name else shot
                for shot in setup.shots
            ]

    def place(
        self,
        name: str,
        east: Length | None,
        north: Length | None,
        height: Length | None,
        code: str = "",
        *,
        computed: bool | None = None,
    ) -> None:
        """Store coordinates. If `computed` is None, the job so far tells where they come from."""
        if not (east or north or height):
            return
        point = Point(self.line, name, east, north, height, code, bool(computed))
        if computed is None:
            point = replace(point, computed=self.origins.is_computed(point))
        if self.later_replaces and name and not point.computed:
            self._replace_by(point)
        for what in self.lacks.keys() & {missing.UNITS, missing.TARGET}:
            self.missing.add(self.lacks[what], what, self.line)
        self.origins.records[name].append(point)
        self.survey.points.append(point)

    def _replace_by(self, point: Point) -> None:
        earlier = self.origins.keyed_in(point.name)
        if earlier and not any(repeats(point, other) for other in earlier):
            self._replaced.update(earlier)
            self.origins.records[point.name].clear()
            if not repeats(earlier[0], point):
                self.warn(
                    f"These coordinates of {point.name} replace those on line {earlier[0].line}."
                )

    def east_first(self, order: str | None, pair: list[Length | None]) -> list[Length | None]:
        if order is None and any(pair):
            order = self.choose("coordinate_order", ORDER, ORDERS)
        return pair if order == "en" else pair[::-1]
