"""LandXML 1.0 to 2.0: points, set-ups, backsights and raw observations."""

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from campaigns.formats import FormatError
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, axes, landxml_leica, missing, xml_records
from campaigns.formats.instruments.backsights import Backsight, tie
from campaigns.formats.instruments.landxml_elements import (
    OTHER_READINGS,
    RECORDS,
    Element,
    Elements,
    Units,
    number,
)
from campaigns.formats.instruments.reader import remark
from campaigns.formats.instruments.survey import Length, Point, Setup, Shot, Survey

NAME = "LandXML"
SIGNATURE = re.compile(r"<(?:\w{1,20}:)?LandXML[\s>/]")
# What `pntSurv` and `role` say of a point's coordinates.
CONTROL = {"control", "monument", "control point"}
MEASURED = {"sideshot", "traverse", "measured"}
OFFSETS = ("offsetInOut", "offsetLeftRight", "offsetUpDown")
# A larger prism constant is not in the file's unit of length.
LARGEST_PRISM_M = 0.2


def _name(point: Element) -> str:
    return point["name"] or point["pntRef"]


def _setup_id(element: Element) -> str:
    """An observation names its set-up, or lies in a group that does, or in the set-up itself.

    Civil 3D names it only in the group's backsight.
    """
    around: Element | None = element
    while around:
        if key := around["id" if around.tag == "InstrumentSetup" else "setupID"]:
            return key
        around = around.parent
    return (element.backsight or (element.parent or element).child("Backsight"))["setupID"]


def _station(setup: Element) -> str:
    return setup["stationName"] or _name(setup.child("InstrumentPoint"))


def _is_deleted(element: Element) -> bool:
    return element["status"].lower() == "deleted" or element["unused"].lower() in ("true", "1")


class _Reader:
    def __init__(self, elements: Elements, dialogue: Dialogue) -> None:
        self.found, self.dialogue = elements.found, dialogue
        self.units = Units(elements, dialogue)
        self.corrections = landxml_leica.Corrections(elements, self.units, dialogue)
        details = elements.first("InstrumentDetails")
        instrument = " ".join(filter(None, map(details.__getitem__, ("model", "serialNumber"))))
        self.survey = Survey(NAME, instrument)
        self.missing = missing.Missing(self.survey, dialogue)
        self.is_ours = elements.first("Application")["name"] == "Feldbuch"
        self.stands = {
            e["id"]: e for e in self.found["InstrumentSetup"] + self.found["TargetSetup"]
        }
        self.named = {point["name"]: point for point in self.found["CgPoint"] if point.text}
        self.heights: dict[Element, Length | None] = {}
        self.backsights: dict[Element, Backsight] = {}
        # By a set-up's element and whether its directions are azimuths, the shots being collected.
        # Shots that name no set-up are kept apart by their groups.
        self.setups: dict[tuple[Element | None, bool], Setup] = {}
        self.ties: list[tuple[Setup, Backsight]] = []
        # Whether the file shows a point's coordinates to come from its shots.
        self.derived: dict[str, bool] = {}

    def take(self, element: Element, read: Callable[[Element], None]) -> None:
        try:
            if not self.dialogue.leaves_out(element.line):
                read(element)
                return
        except FormatError:
            raise
        except ValueError as error:
            remark(self.survey, element.line, str(error))
        self.missing.unread.add(element.line)

    def stand(self, element: Element) -> None:
        name = "instrumentHeight" if element.tag == "InstrumentSetup" else "targetHeight"
        self.heights[element] = self.units.length(element[name], name)

    def stand_of(self, element: Element) -> Element | None:
        if not (key := _setup_id(element)):
            only = self.found["InstrumentSetup"]
            return only[0] if len(only) == 1 else None
        if key not in self.stands:
            raise ValueError(f"The InstrumentSetup “{key[:40]}” that this refers to is missing.")
        return self.stands[key]

    def orient(self, element: Element) -> None:
        """A backsight holds for the observations after it; the first also for those before."""
        if not (stand := self.stand_of(element)):
            return
        if self.backsights.pop(stand, None):
            self.setups.pop((stand, False), None)
        name = _name(element.child("BacksightPoint"))
        backsight = Backsight(element.line, name, self.units.angle(element, "circle"))
        self.backsights[stand] = backsight
        self.derived.setdefault(name, False)
        if setup := self.setups.get((stand, False)):
            self.ties.append((setup, backsight))

    def setup_of(self, element: Element, by_azimuth: bool) -> Setup:
        stand = self.stand_of(element)
        key = (stand or element.parent, by_azimuth)
        if (setup := self.setups.get(key)) is None:
            setup = self.setups[key] = Setup(element.line, None)
            self.survey.setups.append(setup)
            if stand in self.heights and stand:
                setup.line, setup.instrument_height = stand.line, self.heights[stand]
                setup.station = _station(stand) or None
            elif stand:
                self.missing.add_setup(stand.line, setup)
            elif self.found["InstrumentSetup"]:
                text = "These observations have no setupID, and so no station. Add it to them."
                remark(self.survey, element.line, text, error=False)
            if stand in self.backsights and stand and not by_azimuth:
                self.ties.append((setup, self.backsights[stand]))
        return setup

    def shot(self, element: Element) -> None:
        units, far = self.units, self.stands.get(element["targetSetupID"]) or Element()
        point = element.children.get("TargetPoint") or far.child("TargetPoint")
        target = _name(point) or element["targetPoint"] or _station(far)
        by_azimuth = not element["horizAngle"] and bool(element["azimuth"])
        stamp = None
        with suppress(ValueError):
            stamp = dt.datetime.fromisoformat(element["timeStamp"] or point["timeStamp"])
        height = units.length(element["targetHeight"], "targetHeight")
        prism = units.length(far["prismConstant"], "prismConstant")
        shot = Shot(
            element.line,
            target or point["desc"],
            direction=units.angle(element, "azimuth" if by_azimuth else "horizAngle"),
            zenith=units.angle(element, "zenithAngle"),
            slope_distance=units.distance(element, "slopeDistance"),
            horizontal_distance=units.distance(element, "horizDistance"),
            height_difference=units.length(element["vertDistance"], "vertDistance"),
            target_height=height or (self.heights.get(far) if far.tag == "TargetSetup" else None),
            prism_constant_m=prism.metres
            if prism and abs(prism.metres) < LARGEST_PRISM_M
            else None,
            date=stamp.date() if stamp else None,
            time=f"{stamp:%H:%M:%S}" if stamp else "",
            code=point["code"] or (point["desc"] if target else ""),
        )
        if not height and far.tag == "TargetSetup" and far not in self.heights:
            self.missing.add(far.line, missing.TARGET_HEIGHT, element.line)
        self.add(self.with_offsets(shot, element.child("OffsetVals")), element, by_azimuth)
        if point.text and shot.target not in self.named and not _is_deleted(element):
            self.place(shot.target, point, element.line)

    def with_offsets(self, shot: Shot, offsets: Element) -> Shot:
        given = [f"{name} {offsets[name]}" for name in OFFSETS if number(offsets[name], name)]
        if not given:
            return shot
        text = f"The shot to {shot.target} may be to an eccentric prism: {', '.join(given)}."
        remark(self.survey, shot.line, text, error=False)
        return replace(shot, remark=text, eccentric=True)

    def add(self, shot: Shot, element: Element, by_azimuth: bool) -> None:
        measured = shot.slope_distance or shot.horizontal_distance
        if not (measured or shot.direction or shot.zenith):
            text = f"The shot to “{shot.target}” holds no angle and no distance."
            remark(self.survey, shot.line, text, error=False)
            return
        stand = self.stand_of(element) or Element()
        known = self.corrections.of(element, stand["id"]) if measured else {}
        setup, purpose = self.setup_of(element, by_azimuth), element["purpose"].lower()
        if (
            element["directFace"].lower() in ("false", "0")
            and shot.zenith
            and shot.zenith.gon < 200
        ):
            text = (
                f"The shot to {shot.target} is marked as face two, but has a zenith angle of face "
                "one. It is read as face one: check its direction."
            )
            remark(self.survey, shot.line, text, error=False)
        shot = replace(
            shot,
            instrument_height=setup.instrument_height,
            withdrawn=_is_deleted(element) or _is_deleted(stand),
            **(known | asking.corrections(self.dialogue, known) if measured else {}),
        )
        setup.shots.append(shot)
        self.derived.setdefault(setup.station or "", purpose == "resection")
        if measured:
            self.derived.setdefault(shot.target, purpose not in ("backsight", "resection", "check"))

    def place(self, name: str, element: Element, line: int) -> None:
        texts = (element.text or self.named.get(element["pntRef"], element).text).split()
        if len(texts) not in (2, 3):
            raise ValueError(f"Point {name} has {len(texts)} coordinates, and needs two or three.")
        north, east = (self.units.length(text, "A coordinate") for text in texts[:2])
        height = self.units.length("".join(texts[2:]), "The height", vertical=True)
        kinds = {element["pntSurv"].lower(), element["role"].lower()}
        derived = self.is_ours or bool(kinds & MEASURED) or self.derived.get(name, False)
        computed = derived and not kinds & CONTROL
        code = element["code"] or (element["desc"] if element["desc"] != name else "")
        self.survey.points.append(Point(line, name, east, north, height, code, computed))

    def point(self, element: Element) -> None:
        name = _name(element) or element["oID"] or element["desc"]
        # Groups list points again by reference, and some points have a place on the ellipsoid only.
        if element.text or (element["pntRef"] in self.named and name not in self.named):
            self.place(name, element, element.line)
        elif name not in self.named:
            remark(self.survey, element.line, f"Point {name} has no coordinates.", error=False)

    def station_point(self, element: Element) -> None:
        point = element.child("InstrumentPoint")
        is_valid = element in self.heights and not _is_deleted(element)
        if point.text and is_valid and _station(element) not in self.named:
            self.place(_station(element), point, element.line)

    def read(self) -> Survey:
        found, survey = self.found, self.survey
        for element in found["InstrumentSetup"] + found["TargetSetup"]:
            self.take(element, self.stand)
        for element in sorted(found["Backsight"] + found["RawObservation"], key=lambda e: e.line):
            self.take(element, self.orient if element.tag == "Backsight" else self.shot)
            if element.tag == "Backsight" and element.line in self.missing.unread:
                self.lose_backsight(element)
        for element in found["CgPoint"]:
            self.take(element, self.point)
        for element in found["InstrumentSetup"]:
            self.take(element, self.station_point)
        for tag in (tag for tag in OTHER_READINGS if found[tag]):
            text = f"Observations of the kind {tag} are left out: {len(found[tag])} from here on."
            remark(survey, found[tag][0].line, text, error=False)
        self.missing.conclude()
        for setup, backsight in self.ties:
            tie(setup, backsight)
        survey.points.sort(key=lambda point: point.line)
        survey.remarks.sort(key=lambda found: found.line)
        return survey

    def lose_backsight(self, element: Element) -> None:
        """The circle may have been set, so the observations after it are a set-up of their own."""
        if stand := self.stands.get(_setup_id(element)):
            self.backsights.pop(stand, None)
            self.setups.pop((stand, False), None)


def read(data: bytes, dialogue: Dialogue) -> Survey:
    elements = xml_records.parse(data, dialogue, Elements, RECORDS)
    if not elements.starts:
        raise FormatError("This LandXML file has no CgPoints and no raw observations.")
    landxml_leica.name_points(elements)
    survey = _Reader(elements, dialogue).read()
    axes.settle(survey, dialogue, "coordinate_order", asking.ORDER, asking.ORDERS, certain=True)
    system = elements.first("CoordinateSystem")
    name = f"EPSG:{system['epsgCode']}" if system["epsgCode"] else system["name"]
    if name and survey.points:
        dialogue.tell(f"The file's coordinates are in {name}. They are not transformed.")
    return survey
