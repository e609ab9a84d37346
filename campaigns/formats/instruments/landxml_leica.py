"""What Leica adds to LandXML, as Features or in the extension HeXML: names and corrections.

The meanings are those of the importer in JAG3D (`HeXMLFileReader`), not of a specification.
"""

from typing import Any

from campaigns.formats.dialogue import YES_OR_NO, Dialogue
from campaigns.formats.instruments import asking
from campaigns.formats.instruments.landxml_elements import Element, Elements, Units, number

# The one exporter whose slope distances hold the atmospheric correction that it states.
CORRECTING_EXPORTER = "LandXML Export"


def name_points(elements: Elements) -> None:
    """A CgPoint's `name` is the key of one determination, and its `oID` the point's name."""
    found = elements.found
    maker = elements.first("Application")["manufacturer"].lower()
    if not (found["HexagonLandXML"] or maker.startswith("leica")):
        return
    names = {point["name"]: point["oID"] for point in found["CgPoint"] if point["oID"]}
    for tag in ("CgPoint", "TargetPoint", "InstrumentPoint", "BacksightPoint"):
        for point in found[tag]:
            if name := names.get(point["name"] or point["pntRef"]):
                point.attributes["name"] = name


class Corrections:
    def __init__(self, elements: Elements, units: Units, dialogue: Dialogue) -> None:
        self.units, self.dialogue = units, dialogue
        self.ppms = {
            element["uniqueID"] or element["oID"]: element["atmosphericPPM"]
            for element in elements.found["TPSCorrection"]
            if element["atmosphericPPM"]
        }
        self.additions = {
            (element.parent["uniqueID"], element["targetPntRef"]): element
            for element in elements.found["LeicaObservation"]
            if element.parent
        }
        exporter = elements.first("Application")["name"]
        self.lack_ppm = bool(self.ppms) and exporter.lower() != CORRECTING_EXPORTER.lower()

    def of(self, observation: Element, setup_id: str) -> dict[str, Any]:
        """Return the fields of a Shot that the file gives for this observation's distance."""
        point = observation.child("TargetPoint")["pntRef"]
        addition = self.additions.get((setup_id, point)) or Element()
        key = addition["tpsCorrectionRef"] or observation["TPSCorrectionRef"]
        known: dict[str, Any] = {"ppm": number(self.ppms.get(key, ""), "atmosphericPPM")}
        text = addition["reflectorConstant"] or observation["reflectorConstant"]
        if prism := self.units.length(text, "reflectorConstant"):
            known |= {"prism_constant_m": prism.metres, "prism_constant_applied": True}
        if self.lack_ppm:
            text = (
                "Leica's exports state the ppm beside the distances. "
                "Are the distances already corrected for the air?"
            )
            options = {"no": YES_OR_NO["no"], **YES_OR_NO}
            answer = asking.assume(self.dialogue, "ppm_applied", text, options)
            known["ppm_applied"] = answer == "yes"
        return known
