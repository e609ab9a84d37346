"""Trimble and Zeiss M5, from total stations and DiNi levels."""

import re
from dataclasses import replace
from functools import cached_property

from campaigns.formats.instruments import axes, fields, missing, notes
from campaigns.formats.instruments.asking import COORDINATE_QUESTIONS
from campaigns.formats.instruments.reader import CUT, LineReader
from campaigns.formats.instruments.survey import Air, Angle, Length, StaffReading, Survey

ANGLES = {"gon": "gon", "grd": "gon", "deg": "deg", "dms": "dms", "mil": "mil"}
MEASURED = {"SD", "D", "HD", "Hz", "V1", "V2", "V3"}
SIGHTS = {"R": "", "Rb": "back", "Rf": "fore", "Rz": "intermediate"}
SIGHTS |= {"L": "", "Lr": "back", "Lv": "fore", "Lz": "intermediate"}
# The prism stands in front of the point, behind it, to its right or to its left. So the point
# lies by these parts of the value further away and to the right. Ts is along the sloping sight.
ECCENTRIC = {
    "Tv": ("further", (1, 0)),
    "Th": ("nearer", (-1, 0)),
    "Tr": ("to the left", (0, -1)),
    "Tl": ("to the right", (0, 1)),
    "Ts": ("along the line of sight", None),
}
KNOWN = {
    *(*MEASURED, *SIGHTS, *ECCENTRIC, "h", "ih", "th", "T_", "T", "P", "PC", "m", "Om", "sR"),
    *("X", "Y", "Z", "x", "y", "z", "N", "E", "n", "e"),
    # The addition constant, instrument errors, line totals, residuals and set-out differences.
    *("A", "c", "i", "c_", "i_", "SV", "Db", "Df", "Sh", "rk", "Lx", "Ti", "O"),
    *("SZ", "SK", "Sr", "Sv", "sL"),
    *(start + axis for start in "dvs" for axis in "xyzXYZnelqrh"),
}
STATIONING = r"(?:KN|UN|BEK|FR\w*)\.? ?STAT|RESECT|FREE ST|OR\."
_CELL = re.compile(r"(\S{1,2}?)(?:\s+|$|(?=[-+]))([-+.\d]\S*)?\s*(\S*)")
_LABELS = {label.lower(): label for label in (*MEASURED, "ih", "th", "PC", "Om", "T_")}
Cells = dict[str, tuple[str, str]]


def _cells(texts: list[str], is_text: bool) -> Cells:
    cells = {}
    for text in filter(str.strip, texts):
        # The start block numbers the instrument's type, its software and its settings.
        if is_text and re.match(r"\d\d\s", text):
            continue
        match = _CELL.fullmatch(text.strip())
        if not match or not (match[2] or match[3].lower() in ("", "m", "ft", *ANGLES)):
            raise ValueError(f"“{text.strip()[:40]}” is not a label, a number and a unit.")
        label = _LABELS.get(match[1].lower(), match[1]) if len(match[1]) == 2 else match[1]
        label = "Th" if match[1] == "Th" and not is_text else label
        if match[2]:
            cells[label] = match[2], match[3].lower()
    # Alone, E is the German label of a horizontal distance.
    if "E" in cells and "N" not in cells:
        cells["HD"] = cells.pop("E")
    return cells


class M5(LineReader):
    name = "Trimble/Zeiss M5"
    signature = re.compile(r"^For[ _]M5\|", re.M | re.I)
    height_persists = True
    gives = {
        r"\|PI[^|]*[\d ]S [^|]*\|(?!SD|D |HD|Hz)|\|PI.*\|ih": (missing.STATION,),
        rf"(?i)\|T[IO] +(?:{STATIONING})": (missing.STATION,),
        r"\|Om|\|T[IO].*\|Hz": (missing.CIRCLE,),
        r"\|ih": (missing.INSTRUMENT_HEIGHT,),
        r"\|th": (missing.TARGET_HEIGHT,),
        r"\|PC": (missing.PRISM,),
        r"\|(?:T_|[TP] )": (missing.AIR,),
        r"\|T[vhrls] ": (missing.TARGET,),
        r"\|(?:PI|K[DN]).*\|(?:SD|D |HD|Hz|V[123]|[RL][bfzrv ]|[XYZNE] )": (),
        r"^[^|]*\|[^|]*\|T[^|]*(?:\| *){4}$": (),
    }
    stationing = has_axes = False
    # Whether a staff was read since the last text, so that a height is the level's own.
    levelled = False
    # The point for which an eccentric prism is announced.
    beside = ""

    def read(self) -> Survey:
        survey = super().read()
        if self.has_axes:
            text, options = "Which of X and Y is north in this file?", COORDINATE_QUESTIONS
            axes.settle(survey, self.dialogue, "north_axis", text, options["north_axis"])
        return survey

    def given_by(self, text: str) -> set[str]:
        given = super().given_by(text)
        if self.stationing:
            given.discard(missing.CIRCLE)
        # The cells that are cut off may have held anything.
        is_cut = text.count("|") < 6 and missing.STATION not in given
        return given | {missing.UNKNOWN} if is_cut else given

    def forget(self, given: set[str]) -> None:
        if missing.STATION in given:
            if self.stationing and self.setup:
                self.missing.add_setup(self.line, self.setup)
            self.stationing = False
        self.lacks.pop(missing.TARGET, None)
        super().forget(given)

    def is_closed(self, text: str) -> bool:
        return True  # `record` insists on the closing bar.

    def length(self, cells: Cells, *labels: str) -> Length | None:
        if not (label := next((label for label in labels if label in cells), None)):
            return None
        number, unit = cells[label]
        if unit not in ("m", "ft", "mm"):
            raise ValueError(f"{label} has the unit “{unit}”, which is not a length.")
        if unit == "mm":
            return Length((fields.number(number) or 0) / 1000)
        read = fields.distance if label in MEASURED else fields.length
        return read(number, self.foot() if unit == "ft" else unit)

    def angle(self, cells: Cells, label: str) -> Angle | None:
        if label not in cells:
            return None
        number, unit = cells[label]
        if unit not in ANGLES:
            raise ValueError(f"{label} has the unit “{unit}”, which is not an angle.")
        read = fields.zenith_from_elevation if label in ("V2", "V3") else fields.angle
        return read(number, ANGLES[unit])

    @cached_property
    def name_columns(self) -> slice | None:
        """Find where the name stands among the 27 characters; None if it is the first word."""
        marks = re.findall(r"\|PI[\d ] ([^|\r\n]{27})\|", self.text)
        marks = [mark for mark in marks if mark.strip()]
        if all(mark[26] != " " for mark in marks):
            found = "16-27"
        else:
            found = "1-19" if all(mark[18] != " " for mark in marks) else "first"
        question = "Which of the 27 characters of a point's mark hold its name (like 16-27)?"
        answer = self.dialogue.ask("name_columns", question, default=found) or found
        columns = re.fullmatch(r"([1-9]\d?)-([1-9]\d?)", answer)
        where = f"characters {answer}" if columns else "the first word"
        self.dialogue.tell(f"Point names are read from {where} of their marks (name_columns).")
        return slice(int(columns[1]) - 1, int(columns[2])) if columns else None

    @cached_property
    def is_level(self) -> bool:
        return bool(re.search(rf"\|(?:{'|'.join(SIGHTS)}) ", self.text))

    def name_and_code(self, cell: str) -> tuple[str, str]:
        mark = cell[4:]
        if cell.startswith(("KD", "KN")) and len(mark) == 27 and self.is_level:
            return mark[:8].strip(), mark[8:13].strip()
        columns = self.name_columns if cell.startswith("PI") and len(mark) == 27 else None
        if columns is None:
            name, _, code = mark.strip().partition(" ")
            return name, " ".join(code.split())
        start = columns.start
        if "name_columns" not in self.dialogue.answers:
            while start and mark[start] != " " and mark[start - 1] != " ":  # A longer name.
                start -= 1
        code = f"{mark[:start]} {mark[columns.stop :]}"
        return mark[start : columns.stop].strip(), " ".join(code.split())

    def record(self, text: str) -> None:
        if text.strip().upper() == "END" or text.startswith("!"):
            return
        parts = text.split("|")
        if not self.signature.match(text) or len(parts) > 7:
            raise ValueError("The line is not one M5 record.")
        if len(parts) < 7:
            raise ValueError(CUT if self.text.endswith(text) else "The record lacks cells.")
        is_text = parts[2].startswith("T")
        cells = _cells(parts[3:6], is_text)
        if unknown := cells.keys() - KNOWN:
            raise ValueError(f"The label “{min(unknown)}” is not known.")
        name, code = ("", "") if is_text else self.name_and_code(parts[2])
        if is_text:
            self.heading(parts[2][3:].strip())
        if "#####" in parts[2]:
            self.warn("Readings that are marked as repeated (#####) are left out.")
            return
        measured = bool(cells.keys() & MEASURED)
        self.coordinates(name, code, cells, measured)
        self.take_settings(cells)
        if cells.keys() & ECCENTRIC:
            self.announce_offset(name, cells)
        if cells.keys() & SIGHTS:
            self.staff(name, cells)
        elif measured and not is_text:
            self.shot(name, code, cells)
        elif cells.keys() & MEASURED == {"Hz"}:
            self.reorient()
            self.warn(f"The circle is taken to be set on line {self.line}, which opens a set-up.")
        elif measured:
            self.warn(f"“{parts[2][3:].strip()}” has angles or distances but no point; left out.")

    def announce_offset(self, name: str, cells: Cells) -> None:
        label = min(cells.keys() & ECCENTRIC)
        (where, parts), length = ECCENTRIC[label], self.length(cells, label)
        if not (length and length.value):
            return
        text = (
            f"The shot is to an eccentric prism: point {name} lies {' '.join(cells[label])} "
            f"{where} ({label} on line {self.line})."
        )
        offset = parts and (parts[0] * length.metres, parts[1] * length.metres)
        if (self.announced and self.beside == name) or len(cells.keys() & ECCENTRIC) > 1:
            text, offset = f"{text} It has a second offset too.", None
        self.announced = {"remark": text, "eccentric": True, "offset_m": offset}
        self.beside = name

    def heading(self, text: str) -> None:
        """The backsights of a stationing come before the record that names the station."""
        if re.match(STATIONING, text, re.I):
            self.begin(None)
            self.settings["instrument_height"], self.stationing = None, True
        self.levelled = False
        self.note(text, self.ask_length_unit)

    def coordinates(self, name: str, code: str, cells: Cells, measured: bool) -> None:
        east, north = self.length(cells, "E", "e"), self.length(cells, "N", "n")
        x, y = self.length(cells, "X", "x"), self.length(cells, "Y", "y")
        if x or y:
            east, north, self.has_axes = y, x, True
        setup = self.setup
        aimed_at = bool(setup and setup.shots and setup.shots[-1].target == name)
        marked = code == "S" and bool(east or north) and not aimed_at
        station = bool(name) and not measured and (marked or "ih" in cells)
        if station and setup and self.stationing:
            setup.station, self.stationing = name, False
            self.reorient()
        elif station:
            self.begin(name)
        computed = measured or bool(self.setup and not (station or self.stationing))
        # A line's closing record has the nominal height beside the misclosure.
        computed |= bool(cells.keys() & SIGHTS) or (self.levelled and "dz" not in cells)
        self.place(name, east, north, self.length(cells, "Z", "z"), code, computed=computed or None)

    def take_settings(self, cells: Cells) -> None:
        """Weather and prism constant are settings that the instrument corrects distances with."""
        if "Om" in cells and not self.stationing:
            self.reorient()
        if self.setup and "Om" in cells:
            self.setup.orientation = self.angle(cells, "Om")
        if self.setup and "m" in cells:
            self.setup.scale = fields.number(cells["m"][0])
        if "ih" in cells:
            self.set_instrument_height(self.length(cells, "ih"))
        if "th" in cells:
            self.settings["target_height"] = self.length(cells, "th")
        if prism := self.length(cells, "PC"):
            self.settings.update(prism_constant_m=prism.metres, prism_constant_applied=True)
        air = self.settings.get("air") or Air()
        if temperature := cells.get("T_") or cells.get("T"):
            if (unit := temperature[1].lstrip("°")) not in ("c", "f"):
                raise ValueError(f"The temperature has the unit “{unit}”.")
            air = replace(air, temperature=fields.number(temperature[0]), temperature_unit=unit)
            self.settings["air"] = air
        if pressure := cells.get("P"):
            if (unit := notes.PRESSURE_UNITS.get(pressure[1], "")) == "":
                raise ValueError(f"The pressure has the unit “{pressure[1]}”.")
            air = replace(air, pressure=fields.number(pressure[0]), pressure_unit=unit)
            self.settings.update(air=air, ppm_applied=True)

    def shot(self, name: str, code: str, cells: Cells) -> None:
        verticals = (self.angle(cells, label) for label in ("V1", "V2", "V3"))
        direction, zenith = self.angle(cells, "Hz"), next(filter(None, verticals), None)
        slope = self.length(cells, "SD", "D")
        reduced = {
            "horizontal_distance": self.length(cells, "HD"),
            "height_difference": self.length(cells, "h"),
        }
        if self.announced and self.beside not in ("", name):
            self.warn(f"Point {self.beside} has an offset, but no shot before line {self.line}.")
            self.announced = {}
        last = self.last_shot
        # An instrument may record one pointing twice, as measured and as reduced.
        if (
            last
            and (last.line, last.target, last.horizontal_distance) == (self.line - 1, name, None)
            and last.slope_distance
            and "HD" in cells
            and not slope
            and direction in (None, last.direction)
        ):
            self.amend(**reduced)
            return
        self.shoot(
            name, direction=direction, zenith=zenith, slope_distance=slope, code=code, **reduced
        )
        self.lacks.pop(missing.TARGET, None)

    def staff(self, name: str, cells: Cells) -> None:
        distance, scatter = self.length(cells, "HD"), self.length(cells, "sR", "sL")
        self.levelled = True
        for label, sight in SIGHTS.items():
            if reading := self.length(cells, label):
                self.survey.staff_readings.append(
                    StaffReading(self.line, name, sight, reading, distance, scatter=scatter)
                )
