"""Leica GSI-8 and GSI-16, from total stations and digital levels."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from campaigns.formats.instruments import fields
from campaigns.formats.instruments.reader import LineReader
from campaigns.formats.instruments.survey import Air, Angle, Length, StaffReading

_WORD = {
    width: re.compile(rf"(\d\d[\d.]{{4}})([+-])(.{{{width}}})(?:[ \t]+|$)", re.A)
    for width in (8, 16)
}
LENGTH_DECIMALS = {"0": 3, ".": 3, "1": 3, "6": 4, "7": 4, "8": 5}
ANGLE_UNITS = {"2": ("gon", 5), "3": ("deg", 5), "4": ("dms", 5), "5": ("mil", 4)}
SIGHTS = {
    **dict.fromkeys((331, 335), "back"),
    **dict.fromkeys((332, 336), "fore"),
    330: "",
    333: "intermediate",
    334: "setting out",
}
STATION_CODES = {"2", "20", "21", "ST", "STN", "STA", "STAT", "STATION"}
MEASURED, TARGET, STATION = {21, 22, 31, 32}, (81, 82, 83), (84, 85, 86)
KNOWN = {
    *(11, 12, 13, 16, 17, 18, 19, 25, 33, 51, 52, 53, 58, 59, 87, 88, 531),
    *(*MEASURED, *TARGET, *STATION, *SIGHTS, *range(41, 50), *range(71, 80)),
    # Statistics, line totals, refraction coefficient, clock, versions, job and operator.
    *(374, 390, 391, 392, 538, 560, 561, 562, *range(571, 575), *range(590, 600), 913, 914),
}


@dataclass(frozen=True)
class Word:
    head: str
    sign: str
    data: str

    @property
    def index(self) -> int:
        # In words 11 and 41 a line counter follows the index.
        short = self.head[:2] in ("11", "41") or self.head[2] == "."
        return int(self.head[: 2 if short else 3])

    @property
    def text(self) -> str:
        return "" if self.data.endswith("--") else self.data.strip().lstrip("0") or "0"

    def decimal(self, decimals: int) -> str:
        if not self.text:
            return ""
        if not (self.data.isascii() and self.data.isdigit()):
            raise ValueError(f"Word {self.index} holds “{self.data}”, which is not a number.")
        return f"{self.sign}{self.data[:-decimals]}.{self.data[-decimals:]}"

    def scaled(self) -> str:
        if self.text and self.head[5] not in LENGTH_DECIMALS:
            raise ValueError(f"Word {self.index} has unit {self.head[5]}, which is not a length.")
        return self.decimal(LENGTH_DECIMALS.get(self.head[5], 3))

    def angle(self) -> Angle | None:
        if not self.text:
            return None
        if self.head[5] not in ANGLE_UNITS:
            raise ValueError(f"Word {self.index} has unit {self.head[5]}, which is not an angle.")
        unit, decimals = ANGLE_UNITS[self.head[5]]
        return fields.angle(self.decimal(decimals), unit)


ABSENT = Word("00....", "+", "--")


class Words(dict[int, Word]):
    def __missing__(self, index: int) -> Word:
        return ABSENT


def _words(text: str) -> Words:
    text = text.lstrip()
    at = int(text.startswith("*"))
    # A terminal program may have dropped the star.
    pattern = _WORD[8] if not at and _WORD[8].match(text) else _WORD[16]
    words = Words()
    while at < len(text):
        if not (match := pattern.match(text, at)):
            raise ValueError(f"“{text[at : at + 24]}” is not a GSI word.")
        word, at = Word(*match.groups()), match.end()
        if word.index in words:
            raise ValueError(f"Word {word.index} comes twice. A line end may have been lost.")
        words[word.index] = word
    return words


class Gsi(LineReader):
    name = "Leica GSI"
    signature = re.compile(
        r"^ *\*?\d\d[\d.]{4}[+-](?:[^,;\t\n]{8}){1,2}[ \t]+\d\d[\d.]{4}[+-]", re.M | re.A
    )
    fixed_width = True
    station_words: tuple[Length | None, ...] | None = None
    year: int | None = None

    def extent(self, text: str) -> tuple[str, int]:
        indices = [word.lstrip("*")[:2] for word in text.split()]
        return ("station" if indices[1:2] in (["84"], ["88"], ["25"]) else indices[0]), len(indices)

    def unit(self, word: Word) -> str:
        return self.foot() if word.head[5] in "17" else "m"

    def length(self, word: Word) -> Length | None:
        return fields.length(word.scaled(), self.unit(word))

    def distance(self, word: Word) -> Length | None:
        return fields.distance(word.scaled(), self.unit(word))

    def record(self, text: str) -> None:
        words = _words(text)
        for index in sorted(words.keys() - KNOWN):
            self.warn(f"Word {index} is not known and is left out, here and below.")
        if not words.keys() & KNOWN:
            raise ValueError("The line has no word that is known.")
        self.survey.instrument = f"{words[13].text} {words[12].text}".strip() or (
            self.survey.instrument
        )
        name, measured = words[11].text, bool(words.keys() & MEASURED)
        if 41 in words and 11 not in words:
            self.code_block(words)
        if words.keys() & SIGHTS:
            self.staff(words)
        else:
            self.station(words, measured)
            self.take_settings(words)
            if measured:
                self.shot(words)
        east, north, height = (self.length(words[index]) for index in TARGET)
        # The fifth character tells a measured value (0, 2, 3, 4) from one that was keyed in.
        computed = (
            measured or (87 in words and words[81].head[4] != "1") or words[83].head[4] == "2"
        )
        self.place(name, east, north, height, words[71].text, computed=computed)

    @cached_property
    def in_feet(self) -> bool:
        return bool(re.search(r" 3[12]\.[\d.]{2}[17][+-]", self.text))

    def code_block(self, words: Words) -> None:
        code = words[41].text.upper()
        if code.startswith("?") or 42 not in words:  # A level's method, or a bare feature code.
            return
        if code not in STATION_CODES:
            question = "Which other code marks a station, with its name in word 42?"
            if code != (self.dialogue.ask("station_code", question, default="none") or "").upper():
                self.warn(f"Code block {code} is not taken as a station (see station_code).")
                return
        self.begin(words[42].text or None)
        self.set_instrument_height(None)
        if not (height := words[43]).text:
            return
        if height.head[5] != ".":
            self.set_instrument_height(self.length(height))
            return
        unit = self.foot() if self.in_feet else "m"
        if "." in height.data:
            self.set_instrument_height(fields.length(height.sign + height.data, unit))
            return
        steps = {"3": "3 decimals", "4": "4 decimals", "2": "2 decimals"}
        question = "Code blocks give the instrument height with no decimal point."
        decimals = int(self.assume("height_decimals", question, steps))
        self.set_instrument_height(fields.length(height.decimal(decimals), unit))

    def station(self, words: Words, measured: bool) -> None:
        placed = bool(words.keys() & STATION)
        name = words[16].text or ("" if measured else words[11].text)
        if not measured and (placed or 16 in words or (88 in words and 81 not in words)):
            self.begin(name or (self.setup.station if self.setup and not placed else None))
        elif 25 in words and not measured:
            self.reorient()
        self.occupy(words[16].text)
        if placed:
            east, north, height = at = tuple(self.length(words[index]) for index in STATION)
            if measured and not name and at != self.station_words:
                known = (p.name for p in self.survey.points if (p.east, p.north) == (east, north))
                if self.setup is None or self.setup.shots:
                    self.begin(next(known, None) if east else None)
            elif name and not (measured and at == self.station_words):
                self.place(name, east, north, height)
            self.station_words = at
        if 25 in words and self.setup and not measured:
            self.setup.orientation = words[25].angle()
        if 88 in words:
            new, old = self.length(words[88]), self.settings.get("instrument_height")
            if self.setup and self.setup.shots and new and old and new != old:
                self.warn(f"The instrument height changes to {new.value} with no station record.")
                self.reorient()
            self.set_instrument_height(new)

    def take_settings(self, words: Words) -> None:
        """Words 51, 58 and 59 report what the instrument has already put into the distance."""
        settings = self.settings
        if 87 in words:
            settings["target_height"] = self.length(words[87])
        if words[51].text:
            both = words[51].sign + words[51].data
            if not (match := re.fullmatch(r"([+-]\d+)([+-]\d+)", both, re.A)):
                raise ValueError(f"Word 51 holds “{both}”, not a ppm and a prism constant.")
            settings.update(ppm=float(int(match[1])), prism_constant_m=int(match[2]) / 1000)
            settings.update(ppm_applied=True, prism_constant_applied=True)
        if prism := self.length(words[58]):
            settings.update(prism_constant_m=prism.metres, prism_constant_applied=True)
        if words[59].text:
            settings.update(ppm=fields.number(words[59].scaled()), ppm_applied=True)
        if words[531].text:
            units = {"hpa": "hPa", "mmhg": "mmHg", "inhg": "inHg"}
            unit = self.assume("pressure_unit", "Word 531 gives a pressure with no unit.", units)
            settings["air"] = Air(pressure=fields.number(words[531].scaled()), pressure_unit=unit)

    def when(self, words: Words) -> tuple[dt.date | None, str]:
        """Word 17 is DDMMYYYY, 18 starts with the year, and 19 is MMDDhhmm."""
        date, time = None, ""
        with suppress(ValueError):
            if 17 in words:
                day = words[17].data[-8:]
                date = dt.date(int(day[4:]), int(day[2:4]), int(day[:2]))
                self.year = date.year
            if 18 in words:
                self.year = dt.datetime.strptime(words[18].data[-8:-6], "%y").year
            if 19 in words:
                month, day_of_month, *clock = map(int, re.findall("..", words[19].data[-8:]))
                time = f"{dt.time(clock[0], clock[1]):%H:%M}"
                date = dt.date(self.year, month, day_of_month) if self.year else None
        return date, time

    def shot(self, words: Words) -> None:
        date, time = self.when(words)
        self.shoot(
            words[11].text,
            direction=words[21].angle(),
            zenith=words[22].angle(),
            slope_distance=self.distance(words[31]),
            horizontal_distance=self.distance(words[32]),
            height_difference=self.length(words[33]),
            code=words[71].text or (words[41].text if 11 in words else ""),
            date=date,
            time=time,
        )

    def staff(self, words: Words) -> None:
        count = int(fields.number(words[390].text) or 0) or None
        distance, scatter = self.distance(words[32]), self.length(words[391])
        for index, sight in SIGHTS.items():
            if reading := self.length(words[index]):
                self.survey.staff_readings.append(
                    StaffReading(
                        self.line, words[11].text, sight, reading, distance, count, scatter
                    )
                )
