"""Leica GSI-8 and GSI-16, from total stations and digital levels."""

import datetime as dt
import re
from contextlib import suppress
from functools import cached_property

from campaigns.formats.instruments import fields, gsi_words, missing
from campaigns.formats.instruments.gsi_words import ANGLE_UNITS, Word, Words
from campaigns.formats.instruments.reader import LONGEST_LINE, LineReader
from campaigns.formats.instruments.survey import Air, Length, StaffReading

SIGHTS = {
    **dict.fromkeys((331, 335), "back"),
    **dict.fromkeys((332, 336), "fore"),
    330: "",
    333: "intermediate",
    334: "setting out",
}
STATION_CODES = {"ST", "STN", "STA", "STAT", "STATION"}
# Some offices mark a station with these, and others a fence or a tree.
STATION_NUMBERS, TARGET_HEIGHT_CODE = {"2", "20", "21"}, "3"
CODE_BLOCKS = {"stations": "stations", "features": "the user's own codes"}
HIGHEST_TARGET_M = 10
MEASURED, TARGET, STATION = {21, 22, 31, 32}, (81, 82, 83), (84, 85, 86)
GIVES = {
    51: (missing.AIR, missing.PRISM),
    58: (missing.PRISM,),
    59: (missing.AIR,),
    87: (missing.TARGET_HEIGHT,),
    88: (missing.INSTRUMENT_HEIGHT,),
}
KNOWN = {
    *(11, 12, 13, 16, 17, 18, 19, 25, 33, 51, 52, 53, 58, 59, 87, 88, 531),
    *(*MEASURED, *TARGET, *STATION, *SIGHTS, *range(41, 50), *range(71, 80)),
    # Statistics, line totals, refraction coefficient, clock, versions, job and operator.
    *(374, 390, 391, 392, 538, 560, 561, 562, *range(571, 575), *range(590, 600), 913, 914),
}


def _indices(text: str) -> list[int]:
    """Return the indices of a line's words, also if it is damaged."""
    heads = re.findall(r"(?:^|[\s*])(\d\d)(\d?)[^\s+-]{1,4}[+-]", text, re.A)
    return [int(two if two in ("11", "41") else two + third) for two, third in heads]


def _opens_station(indices: set[int]) -> bool:
    marked = bool(indices & {16, *STATION}) or (88 in indices and 81 not in indices)
    return marked and not indices & MEASURED


def _is_filled(words: Words) -> bool:
    """Tell a code block with information from a level's method or a bare feature code."""
    filled = any(words[index].text not in ("", "0") for index in range(42, 50))
    return filled and 42 in words and not words[41].text.startswith("?")


class Gsi(LineReader):
    name = "Leica GSI"
    signature = re.compile(
        r"^ *\*?\d\d[\d.]{4}[+-](?:[^,;\t\n]{8}){1,2}[ \t]+\d\d[\d.]{4}[+-]", re.M | re.A
    )
    fixed_width = True
    station_words: tuple[Length | None, ...] | None = None
    year: int | None = None

    def given_by(self, text: str) -> set[str]:
        found = _indices(text)
        indices, given = set(found), set()
        following = set(_indices("".join(self.lines[self.line : self.line + 1])))
        # A shot names the station for those after it, unless they do so themselves.
        if _opens_station(indices) or (indices - following) & {16, *STATION}:
            given |= {missing.STATION}
        if found.count(11) > 1 and indices & {16, 88, *STATION}:
            given |= {missing.STATION}
        if code := re.search(r"(?:^|[\s*])41\S{4}[+-]0*(\S+)\s+42", text):
            if self.is_station_code(code[1].upper()):
                given |= {missing.STATION, missing.TARGET_HEIGHT}
            elif code[1] == TARGET_HEIGHT_CODE and self.has_coded_heights:
                given |= {missing.TARGET_HEIGHT}
        if missing.STATION in given:
            given |= {missing.INSTRUMENT_HEIGHT}
        given.update(*(GIVES.get(index, ()) for index in indices))
        if 25 in indices and not indices & MEASURED:
            given |= {missing.CIRCLE}
        # Where words are lost, or none shows what the line is, it may have held anything.
        is_whole = len(found) == len(text.split()) and len(text.split()[-1]) in (15, 16, 23, 24)
        is_plain = bool(indices & {41, *MEASURED, *TARGET, *SIGHTS})
        if missing.STATION not in given and not (is_whole and (given or is_plain)):
            given |= {missing.UNKNOWN}
        return given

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
        words = gsi_words.split(text)
        if any("." in words[index].data for index in MEASURED):
            self.warn("Words have a decimal point, which GSI does not know. Check their values.")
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
            measured
            or (87 in words and words[81].head[4] != "1")
            or words[83].head[4] in ("0234" if self.is_level and 81 not in words else "2")
        )
        self.place(name, east, north, height, words[71].text, computed=computed)

    @cached_property
    def in_feet(self) -> bool:
        return bool(re.search(r" 3[12]\.[\d.]{2}[17][+-]", self.text))

    @cached_property
    def is_level(self) -> bool:
        return bool(re.search(r" 33[0-6][\d.]{3}[+-]", self.text))

    @cached_property
    def numbers_are_stations(self) -> bool:
        """Where words mark stations, code blocks do so too only with known points and heights."""
        names, marked = set(), False
        coded: set[str | None] = set()
        for text in self.lines:
            marked |= _opens_station(set(_indices(text[:LONGEST_LINE])))
            with suppress(ValueError):
                words = gsi_words.split(text[:LONGEST_LINE])
                names.add(words[11].text)
                if words[41].text in STATION_NUMBERS and 11 not in words and _is_filled(words):
                    coded.add(words[42].text if 43 in words else None)
        usual = "features" if marked and not coded <= names else "stations"
        options = {usual: CODE_BLOCKS[usual]} | CODE_BLOCKS
        question = "What do the code blocks 2, 20 and 21 mark?"
        return self.assume("code_blocks", question, options) == "stations"

    @cached_property
    def has_coded_heights(self) -> bool:
        """Whether code blocks give the target heights, as no word does."""
        has_stations = re.search(r"41[\d.]{4}\+0*2[01]? +42", self.text)
        has_words = re.search(r" 87[\d.]{2,4}[+-]", self.text)
        return bool(has_stations and not has_words and self.numbers_are_stations)

    def is_station_code(self, code: str) -> bool:
        if code in STATION_CODES or (code in STATION_NUMBERS and self.numbers_are_stations):
            return True
        question = "Which other code marks a station, with its name in word 42?"
        return code == (self.dialogue.ask("station_code", question, default="none") or "").upper()

    def code_block(self, words: Words) -> None:
        code = words[41].text.upper()
        if not _is_filled(words):
            return
        if self.is_station_code(code):
            height = self.height(words[43])
            self.begin(words[42].text or None)
            self.set_instrument_height(height)
            if words[44].text not in ("", "0"):
                self.coded_target_height(words[44])
        elif code == TARGET_HEIGHT_CODE:
            self.coded_target_height(words[42])
        else:
            key = "code_blocks" if code in STATION_NUMBERS else "station_code"
            self.warn(f"Code block {code} is not taken as a station (see {key}).")

    def coded_target_height(self, word: Word) -> None:
        is_number = re.fullmatch(r"\d+\.?\d*", word.data, re.A)
        height = self.height(word) if is_number and self.has_coded_heights else None
        if height and abs(height.metres) <= HIGHEST_TARGET_M:
            self.settings["target_height"] = height
            self.warn(f"The target height {height.value} is taken from a code block.")
        elif is_number:
            if height:
                self.settings["target_height"] = None
            self.warn(f"“{word.text}” in word {word.index} is not taken as a target height.")

    def height(self, word: Word) -> Length | None:
        """Read a height, also one with no unit, or with that of the angles in its place."""
        is_coded = 42 <= word.index <= 49 and word.head[5] == "."
        if not (word.text and (is_coded or word.head[5] in ANGLE_UNITS)):
            return self.length(word)
        unit = self.foot() if self.in_feet else "m"
        if "." in word.data:
            return fields.length(word.sign + word.data, unit)
        steps = {"3": "3 decimals", "4": "4 decimals", "2": "2 decimals"}
        question = "The file gives heights with no unit and no decimal point."
        return fields.length(
            word.decimal(int(self.assume("height_decimals", question, steps))), unit
        )

    def station(self, words: Words, measured: bool) -> None:
        placed = bool(words.keys() & STATION)
        name = words[16].text or ("" if measured else words[11].text)
        if _opens_station(set(words)):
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
            new, old = self.height(words[88]), self.settings.get("instrument_height")
            if self.setup and self.setup.shots and new and old and new != old:
                self.warn(f"The instrument height changes to {new.value} with no station record.")
                self.reorient()
            self.set_instrument_height(new)

    def take_settings(self, words: Words) -> None:
        """Words 51, 58 and 59 report what the instrument has already put into the distance."""
        settings = self.settings
        if 87 in words:
            settings["target_height"] = self.height(words[87])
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
        distance = words[31 if 31 in words else 32]
        origin = {"1": "keyed in", "4": "computed"}.get(distance.head[4])
        if origin and distance.text not in ("", "0"):
            self.announced["remark"] = f"The distance to “{words[11].text}” was {origin}."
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
