"""Topcon GTS-210 and its family: one stream of items, each opened by an underscore and a mark."""

import math
import re
from functools import cached_property
from typing import Any

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, axes, fields, gts210_blocks, missing
from campaigns.formats.instruments.reader import LineReader
from campaigns.formats.instruments.survey import Angle, Length, Survey
from reductions.polar import horizontal_length
from reductions.units import GON

_STATION = re.compile(r"_'(.*?)(?:_\((.*?))?(?:_\)([^_]*))?_?")
_SHOT = re.compile(r"_\+(.*?)_ ?([?R<UW][-+\d][^_]*)(?:_\*(.*?))?(?:_,([^_]*))?_?")
_POINT = re.compile(
    r"_\+(.*?)_ ?x([+-]\d{9,11})_ ?y([+-]\d{9,11})_ ?z([+-]\d{8,11})(?:_\*(.*?))?_?", re.A
)
_ANGLES = r"(?P<v>\d{7,8})(?P<hz>[+-]\d{7,8})"
_LENGTH, _UNITS = r"[+-]\d{8,9}", ("(?P<foot>[mf])", "(?P<circle>[dgm])")
# Tilt and signal, then ppm and prism constant, then the checksum.
_TAIL = r"[t*]?[\d*]{2}(?P<ppm>[+-]\d{2,4})(?P<prism>[+-]\d{2,3}?)(?P<check>\d{3})?"
_SIGHT = _UNITS[0] + _ANGLES + _UNITS[1]
_PLACE = "".join(rf"(?P<{axis}>[+-]\d{{8,11}})" for axis in "nez")
# By its mark: slope distance, horizontal distance, both with coordinates, angles, coordinates.
LAYOUTS = {
    mark: re.compile(pattern, re.A)
    for mark, pattern in {
        "?": rf"(?P<sd>{_LENGTH}){_SIGHT}(?P<hd>{_LENGTH}){_TAIL}",
        "R": rf"(?P<hd>{_LENGTH}){_SIGHT}(?P<dh>{_LENGTH}){_TAIL}",
        "W": rf"(?P<sd>{_LENGTH}){_SIGHT}{_PLACE}{_TAIL}",
        "<": rf"{_ANGLES}(?:[+-][\d*]{{4}})?{_UNITS[1]}(?P<check>\d{{3}})?",
        "U": rf"{_PLACE}{_UNITS[0]}(?P<hz>[+-]\d{{7,8}}){_UNITS[1]}(?P<check>\d{{3}})?",
    }.items()
}
CIRCLES = {"d": ("dms", 3), "g": ("gon", 3), "m": ("mil", 4)}
CHECKSUMS = {"refuse": "Refuse them", "ignore": "Read them: the file was edited on purpose"}
# A horizontal distance may hold a grid's scale and the earth's curvature.
AGREES_WITHIN, AGREES_WITHIN_PART = 0.02, 0.002


def _decimal(digits: str, decimals: int) -> str:
    return f"{digits[:-decimals]}.{digits[-decimals:]}" if digits else ""


def _angle(digits: str, circle: str) -> Angle | None:
    unit, whole = CIRCLES[circle]
    return fields.angle(_decimal(digits, len(digits.lstrip("+-")) - whole), unit)


def _check_agreement(slope: Length | None, zenith: Angle | None, flat: Length | None) -> None:
    if slope and zenith and flat:
        apart = abs(horizontal_length(slope.value, zenith.gon * GON) - flat.value)
        if apart > AGREES_WITHIN + AGREES_WITHIN_PART * slope.value:
            raise ValueError(
                f"The horizontal distance {flat.value} does not follow from the slope distance "
                "and the zenith angle. The instrument may count vertical angles from the horizon."
            )


def _check_rise(flat: Length | None, zenith: Angle | None, rise: Length | None) -> None:
    """Refuse an angle that fits the two distances only if it counts from the horizon."""
    if flat and zenith and rise:
        sine, cosine = math.sin(zenith.gon * GON), math.cos(zenith.gon * GON)
        from_zenith = abs(flat.value * cosine - rise.value * abs(sine))
        from_horizon = abs(flat.value * sine - rise.value * abs(cosine))
        if from_horizon <= AGREES_WITHIN + AGREES_WITHIN_PART * flat.value < from_zenith:
            raise ValueError(
                f"The height difference {rise.value} shows that the vertical angle counts from "
                "the horizon. Only zenith angles can be read."
            )


class Gts210(LineReader):
    name = "Topcon GTS-210"
    signature = re.compile(
        r"_ ?[?RW][+-]\d{8,9}[mf]\d{7}|_ ?<\d{7}[+-]\d{7}|\A\W{0,3}_'[^_\n]*_\(|_ ?x[+-]\d{9,11}_"
    )
    gives = {
        rf"_'|_\(|_\)|{re.escape(gts210_blocks.LOST)}": (
            missing.STATION,
            missing.INSTRUMENT_HEIGHT,
        ),
        r"^_\+": (),
    }
    second_record = re.compile(r"_,.*_[ (),*]")

    def __init__(self, text: str, dialogue: Dialogue) -> None:
        super().__init__(text, dialogue)
        self.lines, self.damaged = gts210_blocks.records(text)
        if text.rstrip(" \x1a").endswith(("\n", "\r", "\x03", "\x04")):
            self.lines.append("")

    def read(self) -> Survey:
        self.dialogue.tell(
            "This format has no lines. Its stations and points are numbered in their place."
        )
        survey = super().read()
        key = "coordinate_order"
        axes.settle(survey, self.dialogue, key, asking.ORDER, asking.ORDERS, usual=True)
        return survey

    def is_closed(self, text: str) -> bool:
        return bool(re.search(r"_[,)][^_]*_$|z[+-]\d{9,}_?$", text))

    def extent(self, text: str) -> tuple[str, int]:
        return text[:2], fields.fullness(text.split("_"))

    @cached_property
    def length_unit(self) -> str:
        """Heights and stored coordinates have the unit of the distances."""
        letters = set(re.findall(r"\d{8}([mf])[+-]?\d{7}", "".join(self.lines)))
        if len(letters) != 1:
            return self.ask_length_unit()
        return "m" if letters == {"m"} else self.foot()

    def height(self, text: str) -> Length | None:
        return fields.length(text, self.length_unit) if text.strip() else None

    def doubt(self, why: str) -> None:
        text = "What is to be done with records whose checksum is wrong?"
        if self.dialogue.ask("checksums", text, CHECKSUMS, default="refuse") != "ignore":
            how = " (checksums=ignore)" * self.dialogue.names_keys
            raise ValueError(f"{why} Download the job again, or have it read as it is{how}.")
        self.warn("Records with a wrong checksum are read as they are.")

    def record(self, text: str) -> None:
        if gts210_blocks.LOST in text:
            raise ValueError("A block of the transfer is missing. Download the job again.")
        if self.line in self.damaged:
            self.doubt("The record is in a block that is cut short or has a wrong checksum.")
        if match := _STATION.fullmatch(text):
            height = self.height(match[3] or "")
            self.begin(match[1].strip() or None)
            self.set_instrument_height(height)
        elif match := _POINT.fullmatch(text):
            name, *place, code = match.groups("")
            north, east, height = (self.height(_decimal(digits, 3)) for digits in place)
            self.place(name.strip(), east, north, height, code.strip())
        elif match := _SHOT.fullmatch(text):
            self.shot(*(part.strip() for part in match.groups("")))
        else:
            raise ValueError("The record is no station, no shot and no point.")

    def shot(self, name: str, data: str, code: str, height: str) -> None:
        if not (match := LAYOUTS[data[0]].fullmatch(data[1:])):
            raise ValueError(f"“{data[:60]}” is not a whole measurement.")
        found = dict.fromkeys(("sd", "hd", "dh", "v", "n", "e", "z", "ppm"), "") | match.groupdict(
            ""
        )
        # Programs that write this format leave the checksum at 0.
        if int(found["check"] or 0) not in (0, gts210_blocks.checksum(data[:-3])):
            self.doubt(f"The measurement's checksum {found['check']} is wrong.")
        # Instruments that read tenths of a second write tenths of a millimetre too.
        decimals = len(found["hz"]) - 5
        if found["v"] and len(found["v"]) != decimals + 4:
            raise ValueError("The two angles have different numbers of digits.")
        if any(len(found[key]) not in (0, decimals + 6) for key in ("sd", "hd", "dh")):
            raise ValueError("A distance has more or fewer digits than the angles imply.")
        unit = self.foot() if found.get("foot") == "f" else "m"
        slope, flat = (fields.distance(_decimal(found[k], decimals), unit) for k in ("sd", "hd"))
        rise, east, north, up = (
            fields.length(_decimal(found[key], decimals), unit) for key in ("dh", "e", "n", "z")
        )
        zenith = _angle(found["v"], found["circle"])
        _check_agreement(slope, zenith, flat)
        _check_rise(flat, zenith, rise)
        self.shoot(
            name,
            direction=_angle(found["hz"], found["circle"]),
            zenith=zenith,
            slope_distance=slope,
            horizontal_distance=flat,
            height_difference=rise,
            target_height=self.height(height),
            code=code,
            **_corrections(found),
        )
        self.place(name, east, north, up, code, computed=True)


def _corrections(found: dict[str, str]) -> dict[str, Any]:
    """The instrument has applied both. The scale of their longer forms is not known."""
    if not found["ppm"]:
        return {}
    ppm, prism = (
        int(text) if len(text) == 3 or not int(text) else None
        for text in (found["ppm"], found["prism"])
    )
    return {
        "ppm_applied": True,
        "ppm": None if ppm is None else float(ppm),
        "prism_constant_applied": True,
        "prism_constant_m": None if prism is None else prism / 1000,
    }
