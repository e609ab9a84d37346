"""Nikon RAW, as Nikon, Spectra, Trimble and Ruide instruments write it."""

import datetime as dt
import re
from contextlib import suppress

from campaigns.formats import values
from campaigns.formats.instruments import fields, missing, notes
from campaigns.formats.instruments.asking import VERTICAL, VERTICALS
from campaigns.formats.instruments.backsights import Backsight
from campaigns.formats.instruments.resections import ResectingReader
from campaigns.formats.instruments.survey import Angle, Length

COMPUTED = {"MP": False, "UP": False, "MC": False, "CC": True, "RE": True}
# Where the target height stands. Distance, Hz, V, time and code follow it.
SHOTS = {"SS": 2, "F1": 2, "F2": 2, "CP": 3, "SO": 3}
ANGLES = {
    r"d+mmss|dms": "dms",
    r"gons?|grads?": "gon",
    r"mils? ?(6400)?": "mil",
    r"dec.*deg.*": "deg",
}
_STAMP = re.compile(r"(\d\d-[A-Za-z]{3}-\d{4}|\d{4}[-.]\d\d[-.]\d\d) +\d\d:\d\d")
# A backsight further than this from its set value was read before the circle was turned.
TURNED_GON = 0.05


def _kind(text: str) -> str:
    return text.partition(",")[0].strip("* \t").upper()


def _differ(one: Angle, other: Angle) -> bool:
    return abs((one.gon - other.gon + 200) % 400 - 200) > TURNED_GON


class Nikon(ResectingReader):
    name = "Nikon RAW"
    later_replaces = True
    signature = re.compile(
        r"^CO,\s*(?:[^,\n]{0,40}raw data|(?:dist|angle) units:)"
        r"|^ST(?:,[^,\n]*){7}\n(?:CO,.*\n){0,9}\*?(?:SS|F1),",
        re.M | re.I,
    )
    gives = {
        r"(?i)^\W*ST\b|ST(?:,[^,]*){7}$": (missing.STATION, missing.INSTRUMENT_HEIGHT),
        r"(?i)^CO,\s*(?:dist units|angle units|zero va|va):": (missing.UNITS,),
        r"(?i)start of resection": (missing.STATION, missing.INSTRUMENT_HEIGHT),
        r"(?i)^CO,.*temp:": (missing.AIR,),
        r"(?i)^CO,.*prism:": (missing.PRISM,),
        r"^CO,\s*TI\b.*\bih\b": (missing.INSTRUMENT_HEIGHT,),
        r"^CO,\s*TI\b.*\bth\b": (missing.TARGET_HEIGHT,),
        r"^CO,\s*TI\b.*\bHz\b": (missing.CIRCLE,),
        rf"(?i)^\W*(?:CO|{'|'.join([*SHOTS, *COMPUTED])}),": (),
    }
    second_record = re.compile(
        r"^(?:CO,|(?:[^,]*,){6}).*"
        r"(?:ST(?:,[^,]*){5}(?:,\d+\.\d+){2}|(?:SS|F[12])(?:,[^,]*){3}(?:,-?\d+\.\d+){2})"
    )
    nikon = False
    lengths = angles = ""
    order: str | None = None
    vertical = "zenith"
    # What "HA Raw data" says: whether the circle is set to the azimuth, or to 0 on the backsight.
    by_azimuth: bool | None = None
    backsight = Backsight(0, "", None)
    just_set = turned = False
    date: dt.date | None = None
    clock = ""

    def forget(self, given: set[str]) -> None:
        super().forget(given)
        if given & {missing.STATION, missing.CIRCLE}:
            self.backsight, self.just_set, self.turned = Nikon.backsight, False, False
        if missing.UNITS in given:
            label = self.lines[self.line - 1].lower()
            self.lengths = "" if "dist" in label else self.lengths
            self.angles = "" if "angle" in label else self.angles
            self.vertical = "" if "va:" in label else self.vertical

    def is_closed(self, text: str) -> bool:
        kind = _kind(text)
        numbers_end = SHOTS[kind] + 4 if kind in SHOTS else 6 if kind in COMPUTED else 8
        return kind == "CO" or text.count(",") >= numbers_end

    def extent(self, text: str) -> tuple[str, int]:
        kind, cells = _kind(text), text.split(",")
        if kind in SHOTS:
            return "shot", fields.fullness(cells[SHOTS[kind] :][:4])
        return kind, fields.fullness(cells[: 6 if kind in COMPUTED else 8])

    def length_unit(self) -> str:
        if re.fullmatch(r"m|met(re|er)s?", self.lengths):
            return "m"
        if re.search(r"f(ee|oo)?t", self.lengths):
            if re.search(r"\bus|survey", self.lengths):
                return "usft"
            return "ft" if re.search(r"\bi", self.lengths) else self.foot()
        return self.ask_length_unit()

    def angle_unit(self) -> str:
        known = (unit for pattern, unit in ANGLES.items() if re.fullmatch(pattern, self.angles))
        return next(known, None) or self.ask_angle_unit()

    def length(self, text: str) -> Length | None:
        return fields.length(text, self.length_unit())

    def record(self, text: str) -> None:
        cells = [cell.strip() for cell in text.split(",")]
        kind = _kind(text)
        if kind == "CO":
            self.comment(text.partition(",")[2].strip())
        elif kind == "ST":
            self.station(cells + [""] * 8)
        elif kind in SHOTS:
            self.shot(kind, cells)
        elif kind in COMPUTED:
            cells += [""] * 7
            east, north = self.east_first(self.order, [self.length(cell) for cell in cells[3:5]])
            if not cells[0].startswith("*"):
                height = self.length(cells[5])
                self.place(cells[1], east, north, height, cells[6], computed=COMPUTED[kind])
        else:
            raise ValueError(f"Record type “{cells[0][:20]}” is not known.")

    def station(self, cells: list[str]) -> None:
        height = self.length(cells[5])
        azimuth, circle = (fields.angle(cell, self.angle_unit()) for cell in cells[6:8])
        self.end_resection(cells[1], height)
        self.begin(cells[1] or None)
        self.just_set = self.turned = False
        self.set_instrument_height(height)
        zero = fields.angle("0", self.angle_unit())
        expected = None if self.by_azimuth is None else azimuth if self.by_azimuth else zero
        if cells[3] and circle and expected and _differ(circle, expected):
            self.warn(
                f"The backsight reads {cells[7]}, which is not what “HA Raw data” in the header "
                "implies. The shots are taken to count from this reading: check their bearings."
            )
        self.backsight, self.just_set = Backsight(self.line, cells[3], circle or expected), True
        self.orient(self.backsight)

    def comment(self, text: str) -> None:
        label, _, written = text.partition(":")
        value = written.strip().lower()
        match label.strip().lower():
            case "instrument":
                self.survey.instrument = written.strip()
                self.nikon = bool(re.search("nikon|dtm|npl|npr|nivo", value))
            case "dist units":
                self.lengths = value
            case "angle units":
                self.angles = value
            case "coord order":
                self.order = value[:2] if value[:2] in ("ne", "en") else None
            case "ha raw data":
                self.by_azimuth = True if "azimuth" in value else False if "bs" in value else None
            case "zero va" | "va":
                self.vertical = value
            case "o/s msr" | "input hd":
                said = f"The shot before “{text}” is computed from an offset measurement."
                self.warn(said)
                self.amend(remark=said)
            case "start of resection":
                self.begin_resection()
                self.just_set = self.turned = False
            case _ if re.match(r"TI\s", text):
                self.entry(text)
            case other:
                self.nikon |= other.startswith("nikon raw")
                self.note(text, self.length_unit)
                self.settings |= notes.instrument_settings(text, self.nikon)
                if other.strip() == "temp" and (stamp := _STAMP.search(text)):
                    self.date, self.clock = None, ""
                    with suppress(ValueError):
                        self.date = values.date(stamp[1])

    def entry(self, text: str) -> None:
        """A Trimble M3 writes what was keyed in as comments, with the labels of M5."""
        entered = dict(re.findall(r"\b(th|ih|Hz) +(\S+)", text))
        if "Hz" in entered:
            self.turn_circle()
            self.just_set = self.turned = False
            self.warn(f"The circle is taken to be set on line {self.line}, which opens a set-up.")
        if height := self.length(entered.get("ih", "")):
            self.set_instrument_height(height)
            self.warn(f"The instrument height is taken from the comment on line {self.line}.")
        if height := self.length(entered.get("th", "")):
            self.note_height("target_height", height)

    def shot(self, kind: str, cells: list[str]) -> None:
        if len(cells) < SHOTS[kind] + 4:
            raise ValueError(f"The {kind} record lacks fields.")
        height, distance, horizontal, vertical, time, *code = [*cells[SHOTS[kind] :], ""]
        if re.match(r"[^\W\d]", time) and not any(code):
            time, code = "", [time]  # The time is missing, with its comma.
        if time and not re.fullmatch(r"[\d:]*", time):
            raise ValueError(f"“{time[:20]}” stands where the time should.")
        if (":" not in time and len(time) > 2) or (time.isdigit() and any(code)):
            raise ValueError(f"The {kind} record has too many fields.")
        unit = self.angle_unit()
        counted = self.vertical or self.choose("vertical_angles", VERTICAL, VERTICALS)
        if counted == "zenith":
            zenith = fields.zenith(vertical, unit)
        elif counted.startswith("horiz") or (counted == "compass" and kind != "F2"):
            zenith = fields.zenith_from_elevation(vertical, unit)
        else:
            raise ValueError(f"Vertical angles counted from “{self.vertical}” cannot be read.")
        direction = fields.angle(horizontal, unit)
        target = cells[1] or (self.backsight.target if kind == "F1" and self.just_set else "")
        self.follow_circle(kind, direction)
        time = time if re.fullmatch(r"\d\d?:\d\d:\d\d", time) else ""
        if time:
            # The date is written only with the weather, so it is unknown after midnight.
            self.date = self.date if time.zfill(8) >= self.clock else None
            self.clock = time.zfill(8)
        self.shoot(
            target,
            direction=direction,
            zenith=zenith,
            slope_distance=fields.distance(distance, self.length_unit()),
            target_height=self.length(height),
            date=self.date,
            time=time and self.clock,
            code=",".join(code).rstrip(","),
            withdrawn=cells[0].startswith("*"),
        )

    def follow_circle(self, kind: str, direction: Angle | None) -> None:
        """Keep a backsight that was read before the circle was set apart from the later shots.

        Those are on the circle of the ST record, whose reading ties them to the backsight.
        """
        if kind == "F1" and self.just_set and self.backsight.direction and direction:
            self.turned = _differ(direction, self.backsight.direction)
        elif self.turned and kind not in ("F1", "F2"):
            self.turned = False
            self.reorient()
            self.orient(self.backsight)
            self.warn(f"The circle was set after the backsight; line {self.line} opens a set-up.")
        self.just_set = False
