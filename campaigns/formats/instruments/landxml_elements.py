"""The elements of a LandXML file that bear on a survey, and the units of their numbers."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from xml.sax.xmlreader import AttributesImpl

from campaigns.formats import FormatError, values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.instruments import asking, fields, xml_records
from campaigns.formats.instruments.survey import Angle, Length
from reductions.units import GON

RECORDS = ("CgPoint", "InstrumentSetup", "Backsight", "RawObservation", "TargetSetup")
# Observations that are computed, or of another kind than a total station's.
OTHER_READINGS = ("ReducedObservation", "ReducedArcObservation", "GPSVector", "GPSPosition")
KEPT = {
    *(*RECORDS, *OTHER_READINGS, "Metric", "Imperial", "Application", "CoordinateSystem"),
    *("ObservationGroup", "InstrumentPoint", "BacksightPoint", "TargetPoint", "OffsetVals"),
    *("InstrumentDetails", "HexagonLandXML", "TPSCorrection", "LeicaSetup", "LeicaObservation"),
}
# Leica's extension uses the names of LandXML's elements for its additions to them.
EXTENSION = {
    "InstrumentSetup": "LeicaSetup",
    "RawObservation": "LeicaObservation",
    **{tag: tag for tag in ("HexagonLandXML", "TPSCorrection", "CoordinateSystem")},
}
# Leica's older exports give these as a Feature's properties. They are kept as attributes.
PROPERTIES = {
    "TPSCorrection": ("oID", "atmosphericPPM"),
    "RawObservation": ("TPSCorrectionRef", "reflectorConstant"),
}
# Each as so many of one of Feldbuch's units. The last two are spellings of `elevationUnit`.
LENGTHS = {
    "millimeter": (0.001, "m"),
    "centimeter": (0.01, "m"),
    "meter": (1, "m"),
    "kilometer": (1000, "m"),
    "foot": (1, "ft"),
    "ussurveyfoot": (1, "usft"),
    "inch": (1 / 12, "ft"),
    "mile": (5280, "ft"),
    "feet": (1, "ft"),
    "miles": (5280, "ft"),
}
ANGLES = {"radians": "rad", "grads": "gon", "decimal degrees": "deg", "decimal dd.mm.ss": "dms"}
ANGLE_UNITS = {"rad": "radians", **asking.ANGLE_UNITS}
Scale = tuple[float, str]


@dataclass(eq=False)
class Element:
    """`parent` is the nearest element around it that is kept."""

    tag: str = ""
    line: int = 0
    attributes: dict[str, str] = field(default_factory=dict)
    parent: "Element | None" = None
    children: dict[str, "Element"] = field(default_factory=dict)
    text: str = ""
    # The last backsight to name a set-up: within a group, or before an observation in its group.
    backsight: "Element | None" = None

    def __getitem__(self, name: str) -> str:
        return self.attributes.get(name, "").strip()

    def child(self, tag: str) -> "Element":
        return self.children.get(tag) or Element()

    def adopt(self, child: "Element") -> None:
        if child.tag == "Backsight" and child["setupID"]:
            self.backsight = child
        elif child.tag == "RawObservation":
            child.backsight = self.backsight


class Elements(xml_records.Handler):
    def __init__(self) -> None:
        super().__init__()
        self.found: dict[str, list[Element]] = {tag: [] for tag in KEPT}
        # Each with the length of its path.
        self._open: list[tuple[int, Element]] = []

    def _tag(self, attributes: AttributesImpl) -> str:
        tag = self.path[-1]
        if "HexagonLandXML" in self.path:
            return EXTENSION.get(tag, "")
        is_correction = tag == "Feature" and attributes.get("code") == "TPSCorrection"
        return "TPSCorrection" if is_correction else tag

    def opened(self, attributes: AttributesImpl, line: int) -> None:
        depth, parent = self._open[-1] if self._open else (0, None)
        # A point's coordinates stand before any element within it.
        if parent and depth == len(self.path) - 1 and not parent.text:
            parent.text = "".join(self.pieces).strip()
        if (tag := self._tag(attributes)) == "Property" and parent:
            if (label := attributes.get("label", "")) in PROPERTIES.get(parent.tag, ()):
                parent.attributes.setdefault(label, attributes.get("value", ""))
        elif tag in KEPT:
            element = Element(tag, line, dict(attributes.items()), parent)
            self._open.append((len(self.path), element))
            self.found[tag].append(element)
            if parent:
                parent.children.setdefault(tag, element)
                parent.adopt(element)
            if tag in RECORDS:
                self.starts[line] += 1

    def closed(self, text: str) -> None:
        if self._open and self._open[-1][0] == len(self.path):
            _, element = self._open.pop()
            element.text = element.text or text

    def first(self, *tags: str) -> Element:
        return next((element for tag in tags for element in self.found[tag]), Element())


def number(text: str, what: str) -> float | None:
    if not text or text == "NaN":
        return None
    try:
        if "," in text or abs(value := values.number(text[:60])) > 1e12:
            raise ValueError
    except ValueError:
        raise ValueError(f"{what} is “{text[:40]}”, which is not a usable number.") from None
    return value


class Units:
    """Asks for a unit that the file leaves out only when a value needs it."""

    def __init__(self, elements: Elements, dialogue: Dialogue) -> None:
        self.elements, self.dialogue = elements, dialogue
        self.stated = elements.first("Metric", "Imperial")
        every = elements.found["Metric"] + elements.found["Imperial"]
        if any(other.attributes != self.stated.attributes for other in every):
            raise FormatError("The file states its units twice, and differently. Remove one.")

    def _choose(self, key: str, what: str, options: dict[str, str]) -> str:
        text = f"In which unit are the file's {what}?"
        return self.dialogue.ask(key, text, options) or list(options)[1]

    @cached_property
    def linear(self) -> Scale:
        known = LENGTHS.get(self.stated["linearUnit"].lower())
        return known or (1, self._choose("length_unit", "lengths", asking.LENGTH_UNITS))

    @cached_property
    def vertical(self) -> Scale:
        name = self.stated["elevationUnit"].lower()
        own = LENGTHS.get(name, self.linear)
        if own == self.linear or (name, self.linear) == ("feet", (1, "usft")):
            return self.linear
        options = {"elevation": f"its elevationUnit, {name}", "linear": "its linearUnit"}
        answer = asking.assume(self.dialogue, "height_unit", "The heights have two units.", options)
        return own if answer == "elevation" else self.linear

    @cached_property
    def angular(self) -> str:
        if known := ANGLES.get(self.stated["angularUnit"].lower()):
            return known
        # The schema's default is the radian, which many programs overlook.
        shots = self.elements.found["RawObservation"]
        texts = (shot[name] for shot in shots for name in ("horizAngle", "zenithAngle", "azimuth"))
        numbers = (values.number_or_text(text[:60]) for text in texts)
        if self.stated["angularUnit"] or any(isinstance(n, float) and n > 6.3 for n in numbers):
            return self._choose("angle_unit", "angles", ANGLE_UNITS)
        return asking.assume(self.dialogue, "angle_unit", "The angles have no unit.", ANGLE_UNITS)

    def length(self, text: str, what: str, *, vertical: bool = False) -> Length | None:
        if (value := number(text, what)) is None:
            return None
        factor, unit = self.vertical if vertical else self.linear
        return Length(value if factor == 1 else round(value * factor, 9), unit)

    def distance(self, element: Element, name: str) -> Length | None:
        length = self.length(element[name], name)
        if length and length.value < 0:
            raise ValueError(f"{name} is {element[name]}, which is negative.")
        return length if length and length.value else None

    def angle(self, element: Element, name: str) -> Angle | None:
        if (value := number(element[name], name)) is None:
            return None
        own = ANGLES.get(self.stated["directionUnit"].lower()) if name == "azimuth" else None
        if (unit := own or self.angular) == "rad":
            # A full circle, rounded up, is still one.
            value, unit = 0 if 0 < value - math.tau < 1e-4 else value / GON, "gon"
        # Nine decimals undo what printing a binary number did to minutes and seconds.
        read = fields.zenith if name == "zenithAngle" else fields.angle
        return read(f"{value:.9f}".rstrip("0"), unit)
