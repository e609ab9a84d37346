"""Trimble JobXML. Its values are metres, decimal degrees, hPa and °C, whatever the display."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from xml.sax.xmlreader import AttributesImpl

from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import missing, xml_records
from campaigns.formats.instruments.backsights import Backsight, tie
from campaigns.formats.instruments.reader import remark
from campaigns.formats.instruments.survey import Air, Angle, Length, Point, Setup, Shot, Survey
from reductions.units import ZERO_CELSIUS

NAME = "Trimble JobXML"
SIGNATURE = re.compile(r"<(?:\w{1,20}:)?JOBFile[\s>]")
KEPT = {
    *("PointRecord", "StationRecord", "TargetRecord", "AtmosphereRecord", "InstrumentRecord"),
    *("BackBearingRecord", "Point"),
}
# Observations of other kinds than a total station's.
OTHER_READINGS = {"ECEFDeltas", "ECEF", "WGS84", "Polar", "LaserOffset", "Laser"}
OTHER_READINGS |= {"LevelData", "ReducedLevelData", "LevelObservation"}
# Methods by which the controller computes coordinates that it then stores as keyed in.
DERIVED = re.compile(
    "Resect|Intersect|Average|Traverse|FromABaseline|Calculated|AndDistance|Offset|Project|Refline",
    re.I,
)
# Methods whose Circle is not what the instrument read, each with what it is computed from.
COMPUTED = {
    "Offset": "an offset",
    "DualPrism": "two prisms",
    "CircularObject": "a shot to a round object and its radius",
    "^RemoteObject$": "angles alone and the distance to a base point",
}
MEANS = re.compile("MeanTurnedAngle|MatchedPair")
# The values that shots take from each kind of record.
GIVEN = {
    "StationRecord": ("TheodoliteHeight",),
    "TargetRecord": ("TargetHeight", "PrismConstant"),
    "AtmosphereRecord": ("Temperature", "Pressure", "PPM"),
}


@dataclass
class Record:
    """An element with the text of its descendants, by paths like "Circle/Face"."""

    kind: str = ""
    line: int = 0
    id: str = ""
    stamp: str = ""
    texts: dict[str, str] = field(default_factory=dict)

    def text(self, path: str) -> str:
        return self.texts.get(path, "")

    def number(self, path: str) -> float | None:
        if not (text := self.text(path)):
            return None
        if abs(number := values.number(text[:60])) > 1e12:
            raise ValueError(f"{path} is {text[:60]}, which is out of range.")
        return number

    def length(self, path: str) -> Length | None:
        return None if (number := self.number(path)) is None else Length(number)

    def angle(self, path: str) -> Angle | None:
        if (number := self.number(path)) is None:
            return None
        if abs(number) > 360:
            raise ValueError(f"{path} is {number}°, which is more than a full circle.")
        # The remainder of a tiny negative number rounds to 360.
        return Angle(number % 360 % 360, "deg")


class _Records(xml_records.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.records: list[Record] = []

    def opened(self, attributes: AttributesImpl, line: int) -> None:
        if len(self.path) == 3 and self.path[2] in KEPT:
            key, stamp = attributes.get("ID", ""), attributes.get("TimeStamp", "")
            self.records.append(Record(self.path[2], line, key, stamp))
            self.starts[line] += 1

    def closed(self, text: str) -> None:
        if 3 < len(self.path) < 6 and self.path[2] in KEPT:
            self.records[-1].texts["/".join(self.path[3:])] = text


class _Job:
    def __init__(self, records: list[Record], dialogue: Dialogue) -> None:
        self.survey = Survey(NAME)
        self.missing = missing.Missing(self.survey, dialogue)
        self.by_id = {(record.kind, record.id): record for record in records}
        self.oriented: tuple[str, str] | None = None
        self.told: set[str] = set()
        self.backsights: list[tuple[Setup, Backsight]] = []

    def referred(self, record: Record, what: str) -> Record:
        if not (key := record.text(f"{what}ID")):
            return Record()
        if (found := self.by_id.get((f"{what}Record", key))) is None:
            raise ValueError(f"The {what}Record {key[:20]} that this point refers to is missing.")
        return found

    def pass_over(self, record: Record) -> None:
        """Records that refer to this one find it empty."""
        self.missing.unread.add(record.line)
        record.texts = {}

    def note_lacks(self, shot: Shot, setup: Setup, sources: list[Record]) -> None:
        measured = bool(shot.slope_distance)
        lacks = {
            "StationRecord": [missing.INSTRUMENT_HEIGHT],
            "TargetRecord": [missing.TARGET_HEIGHT] + [missing.PRISM] * measured,
            "AtmosphereRecord": [missing.AIR] * measured,
            "BackBearingRecord": [missing.CIRCLE],
        }
        for source in (source for source in sources if source.line in self.missing.unread):
            if source.kind == "StationRecord":
                self.missing.add_setup(source.line, setup)
            for what in lacks[source.kind]:
                self.missing.add(source.line, what, shot.line)

    def setting(self, record: Record) -> None:
        """Refuse a value at its own record, and not at each shot that uses it."""
        for path in GIVEN.get(record.kind, ()):
            record.number(path)
        record.angle("Face1HorizontalCircle")
        if record.kind == "InstrumentRecord":
            self.instrument(record)

    def warn(self, record: Record, message: str) -> None:
        if message not in self.told:
            self.told.add(message)
            remark(self.survey, record.line, message, error=False)

    def instrument(self, record: Record) -> None:
        model = record.text("Model") or record.text("Type")
        self.survey.instrument = f"{model} {record.text('Serial')}".strip()
        self.survey.ppm_terms = _ppm_terms(record)

    def point(self, record: Record) -> None:
        deleted = record.text("Deleted").lower() in ("true", "1")
        if "MTA" in record.texts or MEANS.match(record.text("Method")):
            self.warn(record, "Mean turned angles are left out for the shots they are means of.")
        elif "Circle" in record.texts:
            self.shot(record, deleted)
        elif other := record.texts.keys() & OTHER_READINGS:
            self.warn(record, f"Observations of the kind {min(other)} are left out.")
        grid = "Grid" if "Grid" in record.texts else "ComputedGrid"
        east, north, height = (record.length(f"{grid}/{a}") for a in ("East", "North", "Elevation"))
        if (east or north or height) and not deleted:
            keyed = record.text("SurveyMethod") in ("KeyedIn", "Copied", "")
            derived = record.text("Classification") == "Averaged" or DERIVED.search(
                record.text("Method")
            )
            computed = grid != "Grid" or not keyed or bool(derived)
            name, code = record.text("Name"), record.text("Code")
            self.survey.points.append(Point(record.line, name, east, north, height, code, computed))

    def shot(self, record: Record, deleted: bool) -> None:
        station, target = self.referred(record, "Station"), self.referred(record, "Target")
        atmosphere = self.referred(station, "Atmosphere")
        air, ppm = _air(atmosphere), atmosphere.number("PPM")
        if (own := _air(record)) and own != air:
            air, ppm = own, _ppm(own, _ppm_terms(self.referred(station, "Instrument")))
        distance = record.number("Circle/EDMDistance")
        if distance and distance < 0:
            raise ValueError(f"The distance {distance} is negative.")
        said = ""
        if how := next((w for m, w in COMPUTED.items() if re.search(m, record.text("Method"))), ""):
            said = f"The shot to {record.text('Name')} is not as read: it is computed from {how}."
            self.warn(record, said)
        stamp = None
        with suppress(ValueError):
            stamp = dt.datetime.fromisoformat(record.stamp)
        shot = Shot(
            record.line,
            record.text("Name"),
            direction=record.angle("Circle/HorizontalCircle"),
            zenith=record.angle("Circle/VerticalCircle"),
            slope_distance=Length(distance) if distance else None,
            instrument_height=station.length("TheodoliteHeight"),
            target_height=target.length("TargetHeight"),
            # Where the controller is not to apply the ppm, the instrument has done so.
            ppm_applied=atmosphere.text("ApplyPPMToRawDistances").lower() in ("false", "0"),
            ppm=ppm,
            prism_constant_applied=False,
            prism_constant_m=target.number("PrismConstant"),
            air=air,
            date=stamp.date() if stamp else None,
            time=f"{stamp:%H:%M:%S}" if stamp else "",
            code=record.text("Code"),
            withdrawn=deleted,
            remark=said,
        )
        if atmosphere.line in self.missing.unread or station.line in self.missing.unread:
            shot = replace(shot, ppm_applied=None)
        back = self.by_id.get(("BackBearingRecord", record.text("BackBearingID"))) or Record()
        if (oriented := (station.id, record.text("BackBearingID"))) != self.oriented:
            self.oriented, name = oriented, station.text("StationName") or None
            line = station.line or record.line
            self.survey.setups.append(setup := Setup(line, name, shot.instrument_height))
            if back.texts:
                circle = back.angle("Face1HorizontalCircle")
                # The circle of a resection is not read on the point that its record names.
                if "Resection" not in station.text("StationType"):
                    self.backsights.append(
                        (setup, Backsight(back.line, back.text("BackSight"), circle))
                    )
        self.survey.setups[-1].shots.append(shot)
        self.note_lacks(shot, self.survey.setups[-1], [station, target, atmosphere, back])


def _air(record: Record) -> Air | None:
    air = Air(temperature=record.number("Temperature"), pressure=record.number("Pressure"))
    return None if air == Air() else air


def _ppm_terms(instrument: Record) -> tuple[float, float] | None:
    c, d = instrument.number("RefractiveIndex"), instrument.number("CarrierWavelength")
    return (c, d) if c and d else None


def _ppm(air: Air, terms: tuple[float, float] | None) -> float | None:
    if not terms or air.pressure is None or air.temperature is None or air.temperature < -100:
        return None
    return terms[0] - terms[1] * air.pressure / (air.temperature + ZERO_CELSIUS)


def read(data: bytes, dialogue: Dialogue) -> Survey:
    records = xml_records.parse(data, dialogue, _Records, KEPT).records
    job = _Job(records, dialogue)
    # The Point elements under Reductions repeat the field book, where there is one.
    in_field_book = {record.text("Name") for record in records if record.kind == "PointRecord"}
    for record in sorted(records, key=lambda record: record.kind.startswith("Point")):
        try:
            if dialogue.leaves_out(record.line):
                job.pass_over(record)
            elif not record.kind.startswith("Point"):
                job.setting(record)
            elif record.kind == "PointRecord" or record.text("Name") not in in_field_book:
                job.point(record)
        except FormatError:
            raise
        except ValueError as error:
            remark(job.survey, record.line, str(error))
            job.pass_over(record)
    job.survey.remarks.sort(key=lambda found: found.line)
    job.missing.conclude()
    for setup, backsight in job.backsights:
        tie(setup, backsight)
    return job.survey
