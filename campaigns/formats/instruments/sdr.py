"""Sokkia SDR33 and SDR2x, and the dialects of other makers."""

import re
from dataclasses import replace
from functools import cached_property
from itertools import islice

from campaigns.formats.instruments import fields, notes
from campaigns.formats.instruments.backsights import Backsight
from campaigns.formats.instruments.reader import LineReader
from campaigns.formats.instruments.survey import Air, Angle, Length

# How many names and numbers open each record; a code may follow.
LAYOUTS = {"02": (1, 4), "03": (0, 1), "05": (0, 2), "07": (2, 2), "08": (1, 3), "09": (2, 3)}
LAYOUTS["11"] = LAYOUTS["09"]
# Collimation, scale factor and job: none of them is in a raw reading.
HARMLESS = {"04", "06", "10"}
ANGLES = {"1": "deg", "2": "gon", "3": "mil", "4": "deg"}
PRESSURES = {"1": "mmhg", "2": "inhg", "3": "hpa"}
TEMPERATURES = {"1": "c", "2": "f"}


class Sdr(LineReader):
    name = "Sokkia SDR"
    signature = re.compile(
        r"^\x02?00[A-Z]{2}SDR ?[23]|^0[289](?:TP|KI|CO|F1|F2)[^,;\t\n]{30,}$", re.M
    )
    name_width = number_width = 16
    # The header's digits: angle, length, pressure, temperature, coordinate order, turning.
    flags = "      "
    from_horizon = False
    later_replaces = True
    # Whether a resection has begun whose station has no record yet.
    resecting = False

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
            case "00":
                self.header(text)
            case "01":
                self.instrument(text[4:])
            case "02":
                self.begin(cells[0] or None)
                self.set_instrument_height(None)
                self.set_instrument_height(self.length(cells[4]))
                self.point(cells, computed=derivation == "RS" or None)
                self.resecting = False
            case "03":
                self.settings["target_height"] = None
                self.settings["target_height"] = self.length(cells[0])
            case "05":
                self.atmosphere(cells)
            case "07":
                self.occupy(cells[0])
                self.reorient()
                # Reduced observations are azimuths, and raw ones are readings of the circle.
                reading = cells[3] if self.has_raw_shots else cells[2]
                self.orient(Backsight(self.line, cells[1], self.direction(reading)))
            case "08":
                self.stored_point(derivation, cells)
            case "09" if derivation != "MC":
                self.shot(cells)
            case "09" | "11":
                self.reduced(kind, cells)
            case "12":
                self.reorient()
            case "13" if derivation in ("F1", "F2"):
                self.shot(cells)
                self.warn(f"Notes hold shots of a resection, from a station called “{cells[0]}”.")
            case "13":
                self.comment(derivation, text[4:].strip())
            case _ if kind not in HARMLESS:
                raise ValueError(f"Record type “{text[:4]}” is not known.")

    def header(self, text: str) -> None:
        older = re.match(r"....SDR ?2", text)
        self.name_width, self.number_width = (4, 10) if older else (16, 16)
        flags = re.search(r"(?:\s|:\d\d:?)([1-4]{6})$", text.rstrip())
        self.flags = flags[1] if flags else Sdr.flags
        if self.flags[5] == "2":
            self.warn("The header says that angles turn left. They are given clockwise.")

    def instrument(self, body: str) -> None:
        # Spectra's names overflow their columns, and push the rest to the right.
        options = re.match(r"[^\s.]*(?=\s|$)", body[45:])
        shift = max(len(options[0]) - 2, 0) if options else 0
        end = 17 + shift // 2
        self.survey.instrument = " ".join(f"{body[1:end]} {body[end : end + 6]}".split())
        body = body[shift:]
        self.from_horizon = body[46:47] == "2"
        # Three offsets follow, the last of them the prism constant in mm.
        width = 16 if len(body.rstrip()) > 77 else 10
        if constant := fields.number(body[47 + 2 * width : 47 + 3 * width]):
            self.settings.update(prism_constant_m=constant / 1000, prism_constant_applied=None)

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
        if text.lower() == "start of resection":
            self.reorient()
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

    def shot(self, cells: list[str], **more: object) -> None:
        station, target, distance, vertical, horizontal, code = cells
        zenith = fields.zenith_from_elevation if self.from_horizon else fields.zenith
        self.occupy(station)
        read = {
            "direction": self.direction(horizontal),
            "zenith": zenith(vertical, self.angle_unit()),
            "slope_distance": fields.distance(distance, self.length_unit()),
        }
        self.shoot(target, code=code, **(read | more))

    @cached_property
    def has_raw_shots(self) -> bool:
        return bool(re.search(r"[\r\n]09(?!MC)", self.text))

    def reduced(self, kind: str, cells: list[str]) -> None:
        """09MC is a corrected vector from mark to mark; 11 an azimuth, distance and rise."""
        if self.has_raw_shots:
            if not (self.setup and any(s.target == cells[1] for s in reversed(self.setup.shots))):
                raise ValueError(f"The shot to “{cells[1]}” is given only in reduced form.")
            self.warn("Reduced observations (09MC, 11) are left out for the raw ones.")
            return
        self.warn("The file has only reduced observations. They are read from mark to mark.")
        more: dict[str, object] = {"prism_constant_applied": True}
        more["instrument_height"] = more["target_height"] = Length(0.0)
        if kind == "11":
            more["horizontal_distance"] = fields.distance(cells[3], self.length_unit())
            more["height_difference"] = self.length(cells[4])
            cells = [*cells[:2], "", "", cells[2], cells[5]]
        self.shot(cells, **more)
