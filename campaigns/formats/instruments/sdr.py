"""Sokkia SDR33 and SDR2x, and the dialects of other makers."""

import re
from dataclasses import replace
from functools import cached_property
from itertools import islice

from campaigns.formats.instruments import fields, missing, notes
from campaigns.formats.instruments.asking import VERTICAL, VERTICALS
from campaigns.formats.instruments.backsights import Backsight
from campaigns.formats.instruments.resections import ResectingReader
from campaigns.formats.instruments.survey import Air, Angle, Length

# How many names and numbers open each record; a code may follow.
LAYOUTS = {"02": (1, 4), "03": (0, 1), "05": (0, 2), "07": (2, 2), "08": (1, 3), "09": (2, 3)}
LAYOUTS["11"] = LAYOUTS["09"]
# Scale factor and job: neither is in a raw reading.
HARMLESS = {"06", "10"}
# Roads, templates, GNSS, levelling and transformations.
OTHER_RECORD = re.compile(r"(?:1[4-9]|[2-9]\d)(?!M[CD])[A-Z]{2}")
REDUCED_HEIGHTS = {"marks": "from mark to mark", "heights": "from the instrument to the prism"}
ANGLES = {"1": "deg", "2": "gon", "3": "mil", "4": "deg"}
PRESSURES = {"1": "mmhg", "2": "inhg", "3": "hpa"}
TEMPERATURES = {"1": "c", "2": "f"}


class Sdr(ResectingReader):
    name = "Sokkia SDR"
    signature = re.compile(
        r"^(?:\x02|<STX>)?00[A-Z]{2}SDR ?[23]|^0[289](?:TP|KI|CO|F1|F2)[^,;\t\n]{30,}$", re.M
    )
    gives = {
        r"^00|^13DU": (missing.UNITS,),
        r"^01": (missing.PRISM, missing.UNITS),
        r"^02|02(?:TP|KI|CO)": (missing.CIRCLE, missing.INSTRUMENT_HEIGHT),
        r"^03|03NM": (missing.TARGET_HEIGHT,),
        r"^05|(?i:^13.*\btemp)": (missing.AIR,),
        r"^13PC|(?i:^13.*(?:prism|P\.C\.))": (missing.PRISM,),
        r"^07|07(?:TP|KI)": (missing.CIRCLE,),
        r"^12|(?i:start of resection)": (missing.CIRCLE, missing.UNKNOWN),
        r"^(?:0[4689]|1[013-9]|[2-9]\d|DD)[A-Z\d]{2}": (),
    }
    second_record = re.compile(
        r"^(?:0[356].{5,}|(?!1[03]).{36,})"
        r"(?:(?:0[278](?:TP|KI|CO)|09F[12]).{20,}\d|03NM *-?\d+\.\d)"
    )
    name_width = number_width = 16
    # The header's digits: angle, length, pressure, temperature, coordinate order, turning.
    flags = "      "
    # None after an instrument record that was not read.
    from_horizon: bool | None = False
    # How many shots are still to come of a set that is marked as bad.
    bad_shots = 0
    later_replaces = True
    # Whether a resection has begun whose station has no record yet.
    resecting = False

    def forget(self, given: set[str]) -> None:
        super().forget(given)
        if given >= {missing.UNITS, missing.PRISM}:
            self.from_horizon = None
        elif missing.UNITS in given:
            self.flags = Sdr.flags
        if missing.CIRCLE in given:
            self.bad_shots = 0
        elif self.lines[self.line - 1].startswith("09"):
            self.bad_shots = max(self.bad_shots - 1, 0)

    def is_closed(self, text: str) -> bool:
        names, numbers = LAYOUTS.get("09" if text[:3] == "13F" else text[:2], (0, 0))
        return len(text) >= 4 + names * self.name_width + numbers * self.number_width

    def extent(self, text: str) -> tuple[str, int]:
        return text[:2], fields.fullness(self.cells(text)[:-1])

    def cells(self, text: str) -> list[str]:
        names, numbers = LAYOUTS.get(text[:2], LAYOUTS["09"])
        cells, at = [], 4
        for width in [self.name_width] * names + [self.number_width] * numbers:
            cells.append(text[at : at + width].strip())
            at += width
        return [*cells, text[at:].strip()]

    def length_unit(self) -> str:
        if self.flags[1] == "2":
            return self.foot()
        return {"1": "m", "3": "usft"}.get(self.flags[1]) or self.ask_length_unit()

    def length(self, text: str) -> Length | None:
        return fields.length(text, self.length_unit())

    def record(self, text: str) -> None:
        kind, derivation, cells = text[:2], text[2:4], self.cells(text)
        match kind:
            case _ if re.fullmatch(r"\d{4,5}\s*", text):
                pass  # The transfer's checksum, whose ETX a terminal program has dropped.
            case "00":
                self.header(text)
            case "01":
                self.instrument(text[4:])
            case "02":
                self.station(derivation, cells)
            case "03":
                self.settings["target_height"] = None
                self.settings["target_height"] = self.length(cells[0])
            case "04":
                if re.search("[1-9]", text[4:]):
                    self.warn("The collimation corrections of record 04 are not applied.")
            case "05":
                self.atmosphere(cells)
            case "07":
                self.occupy(cells[0])
                self.reorient()
                # Reduced observations are azimuths, and raw ones are readings of the circle.
                reading = cells[3] if self.raw_shots else cells[2]
                self.orient(Backsight(self.line, cells[1], self.direction(reading)))
            case "08":
                self.stored_point(derivation, cells)
            case "09" if derivation != "MC":
                keyed = f"The shot to “{cells[1]}” was keyed in." * (derivation == "KI")
                self.shot(cells, withdrawn=self.bad_shots > 0, remark=keyed)
                self.bad_shots = max(self.bad_shots - 1, 0)
            case "11" if derivation in ("KI", "CO", "IN") or not (cells[3] or cells[4]):
                self.warn("Azimuths and distances that were keyed in or computed are no shots.")
            case "09" | "11":
                self.reduced(kind, cells)
            case "12":
                self.begin_set(text[4 + self.name_width :])
            case "13" if derivation in ("F1", "F2"):
                self.resect(cells)
            case "13":
                self.comment(derivation, text[4:].strip())
            case "DD":
                self.deleted(text.lstrip("D"))
            case _ if OTHER_RECORD.match(text):
                self.warn(f"Records of type {kind} hold no total station's shot, and are left out.")
            case _ if kind not in HARMLESS:
                raise ValueError(f"Record type “{text[:4]}” is not known.")

    def header(self, text: str) -> None:
        older = re.match(r"....SDR ?2", text)
        self.name_width, self.number_width = (4, 10) if older else (16, 16)
        flags = re.search(r"(?:\s|:\d\d:?)([1-4]{6})$", text.rstrip())
        self.flags = flags[1] if flags else Sdr.flags
        # Sokkia's 4 is degrees shown as bearings. Nikon, with no blank before the V, means mil.
        if self.flags[0] == "4" and re.match(r"....SDR\d\dV", text):
            self.flags = f" {self.flags[1:]}"
        if self.flags[5] == "2":
            self.warn("The header says that angles turn left. They are given clockwise.")
        # Another job follows, and takes nothing from the one before.
        self.settings.clear()
        self.lacks.clear()
        self.from_horizon, self.bad_shots = False, 0
        self.reorient()

    def station(self, derivation: str, cells: list[str]) -> None:
        height = self.length(cells[4])
        self.end_resection(cells[0], height)
        self.begin(cells[0] or None)
        self.set_instrument_height(height)
        self.point(cells, computed=derivation == "RS" or None)
        self.resecting, self.bad_shots = False, 0

    def begin_set(self, body: str) -> None:
        """The count of shots and the set's number have three digits each; then 2 marks it bad."""
        self.reorient()
        self.bad_shots = 0
        if body[6:7] == "2":
            self.bad_shots = int(fields.number(body[:3]) or 999)
            self.warn(f"The set on line {self.line} is marked as bad, and its shots are withdrawn.")

    def deleted(self, text: str) -> None:
        cells = self.cells(text)
        if re.match("09(?!MC)", text) and self.setup and self.setup.station == cells[0]:
            self.shot(cells, withdrawn=True)
        else:
            self.warn(f"Line {self.line} is marked as deleted (DD), and is left out.")

    def resect(self, cells: list[str]) -> None:
        """Spectra writes a resection's shots as notes, from the station 0."""
        if cells[0] in ("", "0") and not self.origins.records["0"]:
            if not self.resection:
                self.begin_resection()
            cells[0] = ""
        self.shot(cells)

    def instrument(self, body: str) -> None:
        # Spectra's names overflow their columns, and push the rest to the right.
        options = re.match(r"[^\s.]*(?=\s|$)", body[45:])
        shift = max(len(options[0]) - 2, 0) if options else 0
        end = 17 + shift // 2
        self.survey.instrument = " ".join(f"{body[1:end]} {body[end : end + 6]}".split())
        body = body[shift:]
        self.from_horizon = body[46:47] == "2"
        if self.flags.strip():
            self.lacks.pop(missing.UNITS, None)
        # The offsets of the distance meter and the reflector follow, and the prism constant in mm.
        width = 16 if len(body.rstrip()) > 77 else 10
        *offsets, prism = (body[47 + n * width :][:width].strip() for n in range(3))
        for part, offset in zip(("EDM", "reflector"), offsets, strict=True):
            if re.search("[1-9]", offset):
                self.warn(f"The {part} offset of {offset} is not applied.")
        constant = fields.number(prism)
        # Some programs write 0 whatever the prism, so a 0 counts only as the end of another.
        if constant or self.settings.get("prism_constant_m"):
            metres = None if constant is None else constant / 1000
            self.settings.update(prism_constant_m=metres, prism_constant_applied=None)

    def atmosphere(self, cells: list[str]) -> None:
        self.settings["air"] = replace(
            self.settings.get("air") or Air(),
            pressure=fields.number(cells[0]),
            pressure_unit=PRESSURES.get(self.flags[2]) or notes.ask_pressure_unit(self.choose),
            temperature=fields.number(cells[1]),
            temperature_unit=TEMPERATURES.get(self.flags[3])
            or notes.ask_temperature_unit(self.choose),
        )

    def comment(self, derivation: str, text: str) -> None:
        if derivation == "PC":  # The words are in the instrument's language; the unit is mm.
            text = re.sub(r"^.*:(?=\s*[-+]?\d+\.\d+$)", "P.C. mm Applied:", text)
        if derivation == "DU" and re.search(r"\bUS\b", text, re.I):
            self.flags = f"{self.flags[0]}3{self.flags[2:]}"
        if derivation == "OS":
            self.warn(f"A shot beside line {self.line} is computed from an offset: {text}")
        if text.lower() == "start of resection":
            self.begin_resection()
            self.resecting = True
        self.note(text, self.length_unit)
        nikon = "nikon" in self.survey.instrument.lower()
        self.settings |= notes.instrument_settings(text, nikon) | notes.applied_prism(text)

    def stored_point(self, derivation: str, cells: list[str]) -> None:
        # Spectra marks the result of a resection as keyed in, like the points it depends on.
        resected = self.resecting and cells[0] not in self.origins.sighted
        if resected and self.setup and self.setup.shots and self.is_next_station(cells[0]):
            self.point(cells, computed=True)
        else:
            self.point(cells, computed={"KI": False, "CO": None, "NM": None}.get(derivation, True))

    def is_next_station(self, name: str) -> bool:
        following = (text for text in islice(self.lines, self.line, None) if text[:2] == "02")
        return self.cells(next(following, ""))[0] == name

    def point(self, cells: list[str], *, computed: bool | None) -> None:
        order = {"1": "ne", "2": "en"}.get(self.flags[4])
        east, north = self.east_first(order, [self.length(cell) for cell in cells[1:3]])
        self.place(cells[0], east, north, self.length(cells[3]), cells[-1], computed=computed)

    def angle_unit(self) -> str:
        return ANGLES.get(self.flags[0]) or self.ask_angle_unit()

    def direction(self, text: str) -> Angle | None:
        return fields.angle(text, self.angle_unit(), backwards=self.flags[5] == "2")

    def zenith(self, text: str) -> Angle | None:
        from_horizon = self.from_horizon
        if from_horizon is None:
            from_horizon = self.choose("vertical_angles", VERTICAL, VERTICALS) == "horizon"
        read = fields.zenith_from_elevation if from_horizon else fields.zenith
        return read(text, self.angle_unit())

    def shot(self, cells: list[str], **more: object) -> None:
        station, target, distance, vertical, horizontal, code = cells
        self.occupy(station)
        read = {
            "direction": self.direction(horizontal),
            "zenith": self.zenith(vertical),
            "slope_distance": fields.distance(distance, self.length_unit()),
        }
        self.shoot(target, code=code, **(read | more))

    @cached_property
    def raw_shots(self) -> set[tuple[str, ...]]:
        """The station and the target of each."""
        raw = (text for text in self.lines if re.match("09(?!MC)", text))
        return {tuple(self.cells(text)[:2]) for text in raw}

    def reduced(self, kind: str, cells: list[str]) -> None:
        """09MC is a corrected vector from mark to mark; 11 an azimuth, distance and rise."""
        if self.raw_shots:
            if tuple(cells[:2]) not in self.raw_shots:
                raise ValueError(f"The shot to “{cells[1]}” is given only in reduced form.")
            self.warn("Reduced observations (09MC, 11) are left out for the raw ones.")
            return
        more: dict[str, object] = {"prism_constant_applied": True, "withdrawn": self.bad_shots > 0}
        self.bad_shots = max(self.bad_shots - 1, 0)
        question = "The file has target heights, but only reduced observations. How do those run?"
        asked = kind == "09" and self.settings.get("target_height")
        if not asked or self.assume("reduced", question, REDUCED_HEIGHTS) == "marks":
            self.warn("The file has only reduced observations. They are read from mark to mark.")
            more["instrument_height"] = more["target_height"] = Length(0.0)
        if kind == "11":
            more["horizontal_distance"] = fields.distance(cells[3], self.length_unit())
            more["height_difference"] = self.length(cells[4])
            cells = [*cells[:2], "", "", cells[2], cells[5]]
        # The instrument's option is for raw readings alone: this is always a zenith angle.
        more["zenith"] = fields.zenith(cells[3], self.angle_unit())
        self.shot([*cells[:3], "", *cells[4:]], **more)
