"""Carlson and TDS RW5."""

import datetime as dt
import re
from bisect import bisect
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, fields, missing, notes
from campaigns.formats.instruments.backsights import Backsight
from campaigns.formats.instruments.reader import remark
from campaigns.formats.instruments.resections import ResectingReader
from campaigns.formats.instruments.survey import Angle, Length, Survey

SHOTS = {"SS", "TR", "BD", "BR", "FD", "FR", "OB", "RB", "RF", "SK"}
# Job, attributes, cut sheets, stake-out design and coordinate systems.
HARMLESS = {"JB", "AT", "FC", "CF", "DE", "SD", "SL", "SR", "CS", "ES", "PJ", "ST", "HA", "VA"}
HARMLESS |= {"OE", "CG", "DT", "PE", "BG", "HC", "LE", "LG", "LM", "LH", "LV", "VC"}
GNSS = {"GPS", "BP", "EP", "AH", "BL", "CV", "EQ", "RX", "GR", "CT", "RP", "DG", "EE"}
GNSS |= {"GK", "GO", "GP", "GT", *(f"G{digit}" for digit in range(5))}
LEFT_OUT = {
    **dict.fromkeys(GNSS, "GNSS records are left out."),
    **dict.fromkeys(
        ("RD", "MD", "AA"), "Repetitions (RD, MD, AA) are left out for the shot that is their mean."
    ),
    **dict.fromkeys(("BB", "BS", "BT"), "Bench levels (BB, BS, BT) are left out."),
    "DL": "Locations that were typed in as a distance and an azimuth (DL) are left out.",
    "RE": "Remote elevations (RE) are computed, and are left out.",
    "SU": "Sun shots (SU) are left out.",
}
# Whether each kind of horizontal angle turns left, and from how many right angles it starts.
TURNS = {"AR": (False, 0), "AL": (True, 0), "DR": (False, 2), "DL": (True, 2), "AZ": (False, 0)}
QUADRANTS = {"NE": (False, 0), "SE": (True, 2), "SW": (False, 2), "NW": (True, 0)}
SHOT_LABELS = {*TURNS, "BR", "OP", "FP", "BP", "ZE", "VA", "CE", "SD", "HD", "HI", "HR", "--"}
BACKSIGHTS = {"BD", "BR", "RB"}
MOST_NAMED = 20


def _is_garbled(cells: dict[str, str]) -> bool:
    """A comma in a point's name makes the collector write each value one field too late."""
    shifted = re.fullmatch(r"\d+\.\d+,--.*", cells["--"])
    return bool(shifted) or (fields.number(cells["ZE"]) or 0) < 0


def _nearest(lines: list[int], line: int) -> int:
    after = bisect(lines, line)
    return min(lines[max(after - 1, 0) : after + 1], key=lambda other: abs(other - line))


def _labelled(text: str) -> dict[str, str]:
    body, _, description = text.partition(",--")
    found = defaultdict(str, {"--": description.strip()})
    for cell in filter(None, map(str.strip, body.split(",")[1:])):
        size = 2 if cell[1:2].isalpha() else 1
        if (label := cell[:size].upper()) in found:
            raise ValueError(f"The field “{label}” comes twice. A line end may have been lost.")
        found[label] = cell[size:].strip()
    return found


class Rw5(ResectingReader):
    name = "Carlson/TDS RW5"
    signature = re.compile(
        r"^(?:--)?(?:JB,NM|MO,AD\d|OC,OP|SP,PN.*,N |GPS,PN|(?:SS|TR|BD|FD),OP[^,\n]*,FP)",
        re.M | re.I,
    )
    height_persists = later_replaces = True
    gives = {
        r"^\W*MO\b|MO,AD": (missing.UNITS,),
        r"^\W*(?:OC|BK)\b|(?:OC|BK),OP": (missing.CIRCLE,),
        r"^\W*LS\b(?!.*H[IR])|,HI|^LS,(?!H[IR])": (missing.INSTRUMENT_HEIGHT,),
        r"^\W*LS\b(?!,HI[-\d.]*\s*$)|,HR": (missing.TARGET_HEIGHT,),
        r"P\.C\. mm": (missing.PRISM,),
        rf"^(?:--|(?:{'|'.join(sorted({*SHOTS, *HARMLESS, *LEFT_OUT}))}|SP|AP|GS|RS|OF),)": (),
    }
    second_record = re.compile(r"^(?!\s*--).*,--.*(?:(?:OC|BK|SS|TR),OP|LS,H[IR])")
    lengths = angles = ""
    # Where the directions count from: "circle", "azimuth", or "bearing" if that is another zero.
    zero = "circle"
    has_mode = from_south = after_shot = False
    backsight_prism: dict[str, object] = {}

    def __init__(self, text: str, dialogue: Dialogue) -> None:
        super().__init__(text, dialogue)
        self.garbled: list[int] = []
        # The dates in comments, by their lines.
        self.dates: dict[int, dt.date] = {}
        # The last BK record by its station, as a direction from each zero.
        self.backsight: dict[str | None, dict[str, Backsight]] = {}

    def read(self) -> Survey:
        survey = super().read()
        if self.dates:
            self._date_the_rest()
        if self.garbled:
            lines = ", ".join(map(str, self.garbled[:MOST_NAMED]))
            lines += f" and {more} more" if (more := len(self.garbled[MOST_NAMED:])) else ""
            text = (
                f"Garbled shots are left out, on line{'s' * (len(self.garbled) > 1)} {lines}: "
                "the zenith angle is negative or the fields are shifted, as after a comma in a "
                "point's name. Enter them from the field notes if they are needed."
            )
            remark(survey, self.garbled[0], text, error=False)
        return survey

    def _date_the_rest(self) -> None:
        """Only some shots are stamped. The others go with the nearest stamp of their station."""
        lines = list(self.dates)
        runs = [list(run) for _, run in groupby(self.survey.setups, lambda setup: setup.station)]
        for run in runs:
            last = max((shot.line for setup in run for shot in setup.shots), default=0)
            # A shot's stamp is on the line after it.
            first, end = bisect(lines, run[0].line), bisect(lines, last + 1)
            stamps = lines[first:end] or [lines[max(first - 1, 0)]]
            for setup in run:
                setup.shots = [
                    replace(shot, date=shot.date or self.dates[_nearest(stamps, shot.line)])
                    for shot in setup.shots
                ]

    def forget(self, given: set[str]) -> None:
        super().forget(given)
        self.after_shot = False
        if missing.UNITS in given:
            self.lengths = self.angles = ""
        if missing.CIRCLE in given:
            self.backsight = {}
        if missing.PRISM in given:
            self.backsight_prism = {}

    def is_closed(self, text: str) -> bool:
        return text.startswith("--") or ",--" in text

    def extent(self, text: str) -> tuple[str, int]:
        cells = text.partition(",--")[0].split(",")
        return "shot" if cells[0] in SHOTS else cells[0], fields.fullness(cells)

    def length_unit(self) -> str:
        return {"0": "ft", "1": "m", "2": "usft"}.get(self.lengths) or self.ask_length_unit()

    def length(self, text: str) -> Length | None:
        return fields.length(text, self.length_unit()) if text else None

    def record(self, text: str) -> None:
        text = text.strip()
        if text.startswith("--"):
            self.comment(text[2:].strip())
            return
        kind, self.after_shot = text.partition(",")[0].upper(), False
        if kind in LEFT_OUT:
            self.warn(LEFT_OUT[kind])
        if kind in LEFT_OUT or kind in HARMLESS:
            return
        cells = _labelled(text)
        match kind:
            case "MO":
                self.has_mode = True
                self.mode(cells)
            case "OC":
                self.end_resection(cells["OP"])
                self.begin(cells["OP"] or None)
                self.backsight = {}
                self.point(cells["OP"], cells, computed=None)
            case "SP" | "AP" | "GS":
                # The collector also stores the point of a shot that it has garbled.
                lost = self.setup and self.garbled and self.garbled[-1] > self.setup.line
                self.point(cells["PN"], cells, computed=kind != "SP" or bool(lost) or None)
            case "LS":
                self.heights(cells)
            case "BK":
                self.set_circle(cells)
            case "OF":
                text = f"The shot after line {self.line} is computed from an offset reading."
                self.announced = self.announced or {"remark": text}
            case "DP":
                self.delete(cells["PN"])
                self.backsight = {
                    station: zeros
                    for station, zeros in self.backsight.items()
                    if zeros["circle"].target != cells["PN"]
                }
            case "RS":
                self.resect(cells)
            case _ if kind in SHOTS:
                self.shot(kind, cells)
            case _:
                raise ValueError(f"Record type “{kind[:20]}” is not known.")

    def mode(self, cells: dict[str, str]) -> None:
        # Older collectors write no AU: they know only degrees.
        self.lengths, self.angles = cells["UN"], cells.get("AU", "0")
        self.from_south = cells["AD"] == "1"
        self.lacks.pop(missing.UNITS, None)
        if fields.number(cells["EO"]):
            self.warn(f"The EDM offset of {cells['EO']} is not applied.")

    def comment(self, text: str) -> None:
        if text.startswith("MO,") and not self.has_mode:
            self.mode(_labelled(text))
            self.warn("The units are taken from a mode record that is commented out.")
        elif text[:3] in {f"{kind}," for kind in SHOTS}:
            self.warn("Shots that are commented out, such as the means of sets, are left out.")
        elif text.startswith("Resection:"):
            self.derived("resected")
        elif text.startswith("Averaged position"):
            self.derived("averaged")
        elif text.startswith("Measured Offset:") and self.after_shot:
            said = f"The shot before line {self.line} is computed from an offset reading."
            self.warn(said)
            self.amend(remark=said)
        elif text.startswith("Equipment:"):
            # A GNSS receiver may come before and after the total station.
            if not self.origins.occupied:
                self.survey.instrument = text.partition(":")[2].strip()
        elif prism := notes.applied_prism(text):
            if "backsight" in text.lower():
                self.backsight_prism = prism
            else:
                self.settings |= prism
        elif re.fullmatch(r"DT\d\d-\d\d-\d{4}", text):
            with suppress(ValueError):
                self.dates[self.line] = dt.datetime.strptime(text, "DT%m-%d-%Y").date()
                if self.after_shot:
                    self.amend(date=self.dates[self.line])
        elif re.fullmatch(r"TM\d\d:\d\d:\d\d", text) and self.after_shot:
            self.amend(time=text[2:])
            # A further stamp is that of the next start of the collector.
            self.after_shot = False
        else:
            self.note(text, self.length_unit)

    def angle_unit(self) -> str:
        return {"0": "dms", "1": "gon"}.get(self.angles) or self.ask_angle_unit()

    def set_circle(self, cells: dict[str, str]) -> None:
        self.occupy(cells["OP"])
        self.reorient()
        self.backsight = {}
        # TDS writes the point 0 for a backsight that is only an azimuth.
        known = cells["BP"] != "0" or "0" in self.origins.sighted or self.origins.records["0"]
        if self.setup and known:
            unit = self.angle_unit()
            readings = {
                "circle": fields.angle(cells["BC"], unit),
                "azimuth": fields.angle(cells["BS"], unit),
                "bearing": fields.angle(cells["BS"], unit, plus_quarters=2),
            }
            self.backsight[self.setup.station] = {
                zero: Backsight(self.line, cells["BP"], angle) for zero, angle in readings.items()
            }

    def resect(self, cells: dict[str, str]) -> None:
        if not self.resection:
            self.begin_resection()
        cells["FP"], cells["AR"] = cells.pop("PN", ""), cells.pop("CR", "")
        self.shot("RS", cells)

    def derived(self, how: str) -> None:
        """SurvCE stores a computed point as if keyed in, and says so in the comments after."""
        last = self.survey.points[-1] if self.survey.points else None
        if last and all(text.startswith("--") for text in self.lines[last.line : self.line]):
            self.mark_computed(last.name, last.line - 1)
            self.warn(f"Point {last.name} is {how}. The comments on that are not read.")

    def corrections(self, known: dict[str, object]) -> dict[str, object]:
        return known | asking.corrections(self.dialogue, known.keys() | self.settings.keys())

    def heights(self, cells: dict[str, str]) -> None:
        if cells["HI"]:
            self.set_instrument_height(self.length(cells["HI"]))
        if cells["HR"]:
            self.settings["target_height"] = self.length(cells["HR"])

    def point(self, name: str, cells: dict[str, str], *, computed: bool | None) -> None:
        east, north, height = (self.length(cells[label]) for label in ("E", "N", "EL"))
        self.place(name, east, north, height, cells["--"], computed=computed)

    def direction(self, cells: dict[str, str], unit: str) -> Angle | None:
        if bearing := cells["BR"].upper():
            if not (turn := QUADRANTS.get(bearing[0] + bearing[-1])):
                raise ValueError(f"“{bearing[:20]}” is not a bearing.")
            label, text = "AZ", bearing[1:-1]
        elif label := next((label for label in TURNS if cells[label]), ""):
            text, turn = cells[label], TURNS[label]
        else:
            return None
        # Circle readings, azimuths, and bearings beside azimuths from the south, share no zero.
        zero = "bearing" if bearing and self.from_south else "azimuth"
        if self.zero != (zero := zero if label == "AZ" else "circle"):
            self.zero = zero
            self.reorient()
        return fields.angle(text, unit, backwards=turn[0], plus_quarters=turn[1])

    def shot(self, kind: str, cells: dict[str, str]) -> None:
        if unknown := cells.keys() - SHOT_LABELS:
            raise ValueError(f"The field “{min(unknown)}” is not known in a {kind} record.")
        if _is_garbled(cells):
            self.garbled.append(self.line)
            self.announced = {}
            return
        unit = self.angle_unit()
        self.occupy(cells["OP"])
        self.heights(cells)
        zenith = fields.angle(cells["ZE"], unit) or fields.zenith_from_elevation(cells["VA"], unit)
        slope, flat = (fields.distance(cells[label], self.length_unit()) for label in ("SD", "HD"))
        if kind in BACKSIGHTS and zenith and zenith.gon in (100, 300) and not (slope or flat):
            zenith = None
            self.warn("A backsight that is exactly level and has no distance is a direction alone.")
        prism = self.backsight_prism if kind in BACKSIGHTS else {}
        self.shoot(
            cells["FP"] or cells["BP"],
            direction=self.direction(cells, unit),
            zenith=zenith,
            slope_distance=slope,
            horizontal_distance=flat,
            height_difference=self.length(cells["CE"]),
            code=cells["--"],
            **(self.corrections(prism) if slope or flat else prism),
        )
        if self.setup and (backsight := self.backsight.get(self.setup.station)):
            self.orient(backsight[self.zero])
        self.after_shot = True
