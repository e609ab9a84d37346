"""Topcon GTS-7, as Topcon and South instruments write it: a keyword, then values with commas."""

import datetime as dt
import re
from contextlib import suppress

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, axes, fields, missing, notes
from campaigns.formats.instruments.backsights import Backsight
from campaigns.formats.instruments.resections import ResectingReader
from campaigns.formats.instruments.survey import Air, Length, Survey

# These name the target of the measurement on the next line.
TARGETS = ("BS", "FS", "SS", "RES_OBS")
# How many values each measurement has.
MEASUREMENTS = {"HV": 2, "SD": 3, "HD": 3}
HARMLESS = ("JOB", "NAME", "CTL", "SCALE")
LEFT_OUT = {
    "MLM": "Lines between two targets (MLM) are computed, and are left out.",
    "PTL_OFF": "Offsets from a reference line (PTL_OFF) are computed, and are left out.",
}
DATE_ORDERS = {"dmy": "day/month/year", "mdy": "month/day/year", "ymd": "year/month/day"}
# No other unit gives a pressure above the one, or below the other.
HPA_FROM, INHG_BELOW = 850, 40
_RECORD = re.compile(r"\s*(\S*)\s*(.*)")
_VERSION = re.compile(r"GTS-\d|[^,]*\bv\d+\.\d", re.I)


def _split(text: str) -> tuple[str, list[str]]:
    match = _RECORD.match(text)
    assert match
    return match[1].upper(), [cell.strip() for cell in match[2].split(",")]


class Gts7(ResectingReader):
    name = "Topcon GTS-7"
    signature = re.compile(
        r"\A\s*GTS-[67]00 v|^UNITS[ \t]+[MF], ?[DG]\s*$"
        r"|^STN[ \t]+[^,\n]*,.*\n+(?:XYZ|BKB|BS|FS|SS)[ \t]",
        re.M,
    )
    later_replaces = True
    gives = {
        r"STN\s": (missing.STATION, missing.INSTRUMENT_HEIGHT, missing.TARGET),
        r"BKB\s": (missing.CIRCLE, missing.TARGET),
        rf"(?:{'|'.join(TARGETS)})\s": (missing.TARGET,),
        r"^UNITS": (missing.UNITS,),
        r"^(?:TEMP|ATMOS)": (missing.AIR,),
        rf"^(?:{'|'.join([*MEASUREMENTS, *HARMLESS, *LEFT_OUT])}|XYZ|NOTE|INST|DATE|OFFSET)\s": (),
    }
    second_record = re.compile(r"^(?!NOTE|JOB)\S+\s.*(?:STN|BKB|[BFS]S|SD|H[VD]) {3,}[^\s,]+,")
    lengths = angles = ""
    date: dt.date | None = None
    # The keyword that last named a point, the point's name and code, and its target height.
    keyword = point = code = ""
    target_height: Length | None = None
    measured = False

    def __init__(self, text: str, dialogue: Dialogue) -> None:
        super().__init__(text, dialogue)
        # The first station at each place.
        self.stations: dict[tuple[Length, Length], str] = {}

    def read(self) -> Survey:
        survey = super().read()
        self.name_point("", "", "")
        options = {key: asking.ORDERS[key] for key in ("en", "ne")}
        axes.settle(survey, self.dialogue, "coordinate_order", asking.ORDER, options, usual=True)
        return survey

    def given_by(self, text: str) -> set[str]:
        given = super().given_by(text)
        return given | {missing.TARGET} if missing.UNKNOWN in given else given

    def forget(self, given: set[str]) -> None:
        shot, kind = self.last_shot, _split(self.lines[self.line - 1])[0]
        if kind == "OFFSET" and shot and self.measured:
            self.missing.add(self.line, missing.TARGET, shot.line)
        super().forget(given)
        self.measured |= kind in MEASUREMENTS
        if missing.UNITS in given:
            self.lengths = self.angles = ""

    def is_closed(self, text: str) -> bool:
        kind, cells = _split(text)
        return kind not in (*MEASUREMENTS, "XYZ", "BKB", "OFFSET") or len(cells) > 3

    def extent(self, text: str) -> tuple[str, int]:
        kind, cells = _split(text)
        return kind, fields.fullness(cells)

    def length_unit(self) -> str:
        if self.lengths == "F":
            return self.foot()
        return "m" if self.lengths == "M" else self.ask_length_unit()

    def angle_unit(self) -> str:
        return {"D": "dms", "G": "gon"}.get(self.angles) or self.ask_angle_unit()

    def length(self, text: str) -> Length | None:
        return fields.length(text, self.length_unit()) if text else None

    def record(self, text: str) -> None:
        kind, given = _split(text)
        cells = [*given, "", "", ""]
        match kind:
            case "UNITS":
                self.lengths, self.angles = cells[0].upper(), cells[1].upper()
                self.lacks.pop(missing.UNITS, None)
            case "INST":
                self.survey.instrument = cells[0]
            case "DATE":
                self.set_date(cells[0])
            case "TEMP" | "ATMOS":
                self.atmosphere(fields.number(cells[0]), fields.number(cells[1]))
            case "NOTE":
                self.note(",".join(given), self.length_unit)
            case "STN":
                height = self.length(cells[1])
                self.end_resection(cells[0], height)
                self.begin(cells[0] or None)
                self.set_instrument_height(height)
                self.name_point(kind, cells[0], cells[2])
            case "BKB":
                circle = fields.angle(cells[2], self.angle_unit())
                self.reorient()
                self.orient(Backsight(self.line, cells[0], circle))
                self.name_point(kind, cells[0], "")
            case "XYZ":
                self.coordinates(cells)
            case "OFFSET":
                self.offset(cells[:3])
            case _ if kind in TARGETS:
                self.target_height = self.length(cells[1])
                if kind == "RES_OBS" and not self.resection:
                    self.begin_resection()
                self.name_point(kind, cells[0], "" if kind == "RES_OBS" else cells[2])
            case _ if kind in MEASUREMENTS:
                self.measurement(kind, given)
            case _ if kind in LEFT_OUT:
                self.warn(LEFT_OUT[kind])
            case _ if kind not in HARMLESS and not _VERSION.match(text):
                raise ValueError(f"The keyword “{kind[:20]}” is not known.")

    def name_point(self, keyword: str, name: str, code: str) -> None:
        if self.keyword in TARGETS and not self.measured and self.point != name:
            self.warn(f"No measurement follows the target “{self.point}”.")
        self.keyword, self.point, self.code, self.measured = keyword, name, code, False
        self.lacks.pop(missing.TARGET, None)

    def set_date(self, text: str) -> None:
        self.date = None
        if not re.fullmatch(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}", text, re.A):
            return
        parts = re.split("[-/.]", text)
        question = "In which order are the file's dates?"
        order = "ymd" if len(parts[0]) == 4 else self.assume("date_order", question, DATE_ORDERS)
        day, month, year = (parts[order.index(letter)] for letter in "dmy")
        with suppress(ValueError):
            pattern = "%d %m %Y" if len(year) == 4 else "%d %m %y"
            self.date = dt.datetime.strptime(f"{day} {month} {year}", pattern).date()
        if not self.date:
            self.warn(f"“{text}” is no date as {DATE_ORDERS[order]} (see date_order).")

    def atmosphere(self, temperature: float | None, pressure: float | None) -> None:
        """The record names no units."""
        if not pressure:
            self.settings.pop("air", None)
            self.settings.pop("ppm_applied", None)
            return
        plain = "hpa" if pressure > HPA_FROM else "inhg" if pressure < INHG_BELOW else ""
        is_metric = self.lengths == "M" and plain != "inhg"
        air = Air(
            temperature,
            "c" if is_metric else notes.ask_temperature_unit(self.choose),
            pressure,
            plain or notes.ask_pressure_unit(self.choose),
        )
        self.settings.update(air=air, ppm_applied=True)

    def coordinates(self, cells: list[str]) -> None:
        if any(cells[3:]):
            raise ValueError("The XYZ record has more than three values.")
        if not (self.keyword or missing.TARGET in self.lacks):
            raise ValueError("No record before these coordinates names their point.")
        east, north, height = map(self.length, cells[:3])
        # South's instruments store a shot in their coordinate mode with no measurement.
        computed = self.measured or self.keyword in ("FS", "SS")
        self.place(self.point, east, north, height, self.code, computed=computed or None)
        if self.keyword == "STN" and east and north:
            other = self.stations.setdefault((east, north), self.point)
            if other != self.point:
                self.warn(
                    f"Station {self.point} has the coordinates of {other}. The instrument may "
                    "have kept them: check them before they are used."
                )

    def offset(self, cells: list[str]) -> None:
        if any(map(fields.number, cells)):
            text = (
                f"The shot is to an eccentric prism: point {self.point} has the radial, tangential "
                f"and vertical offsets {', '.join(cells)} (line {self.line})."
            )
            self.warn(text)
            if self.measured:
                self.amend(remark=text, eccentric=True)

    def measurement(self, kind: str, cells: list[str]) -> None:
        count = MEASUREMENTS[kind]
        if len(cells) < count or any(cells[count:]):
            raise ValueError(f"The {kind} record has {len(cells)} values, and needs {count}.")
        if missing.TARGET not in self.lacks:
            if self.keyword not in TARGETS:
                raise ValueError("No BS, FS or SS record before this measurement names its target.")
            if self.measured:
                self.warn(f"Line {self.line} is taken as a second shot to “{self.point}”.")
        read: dict[str, object] = {"direction": fields.angle(cells[0], self.angle_unit())}
        if kind == "HD":
            read["horizontal_distance"] = fields.distance(cells[1], self.length_unit())
            read["height_difference"] = self.length(cells[2])
        else:
            read["zenith"] = fields.zenith(cells[1], self.angle_unit())
        if kind == "SD":
            read["slope_distance"] = fields.distance(cells[2], self.length_unit())
        if kind != "HV":
            read |= asking.corrections(self.dialogue, self.settings)
        self.measured = True
        self.shoot(
            self.point, target_height=self.target_height, code=self.code, date=self.date, **read
        )
