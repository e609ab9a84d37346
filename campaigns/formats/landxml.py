"""Points as LandXML 1.2 CgPoints."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from campaigns.formats.placed import PlacedPoints, one_line

NAMESPACE = "http://www.landxml.org/schema/LandXML-1.2"
# The schema requires all five units, though points need only one.
UNIT_NAMES = ("linearUnit", "areaUnit", "volumeUnit", "temperatureUnit", "pressureUnit")
_IMPERIAL = ("squareFoot", "cubicYard", "fahrenheit", "inchHG")
UNITS = {
    "m": ("Metric", "meter", "squareMeter", "cubicMeter", "celsius", "milliBars"),
    "ft": ("Imperial", "foot", *_IMPERIAL),
    "usft": ("Imperial", "USSurveyFoot", *_IMPERIAL),
}


def _add(parent: Element, tag: str, **attributes: str) -> Element:
    return SubElement(parent, tag, {key: one_line(v) for key, v in attributes.items() if v})


def write(placed: PlacedPoints) -> bytes:
    """A point's text is its northing, its easting and, if it has one, its height."""
    stamp = {"date": f"{placed.made_at:%Y-%m-%d}", "time": f"{placed.made_at:%H:%M:%S}"}
    root = Element("LandXML", xmlns=NAMESPACE, version="1.2", language="English")
    root.attrib |= stamp
    family, *units = UNITS[placed.unit]
    _add(_add(root, "Units"), family, **dict(zip(UNIT_NAMES, units, strict=True)))
    authority, _, code = placed.system_code.partition("+")[0].partition(":")
    _add(
        root,
        "CoordinateSystem",
        name=placed.system_name,
        desc=placed.system_code,
        epsgCode=code if authority == "EPSG" and code.isdigit() else "",
        verticalDatum=placed.height_datum,
    )
    project = _add(root, "Project", name=placed.title, desc=placed.status)
    feature = _add(project, "Feature", code="Coordinate list")
    for label, value in placed.facts:
        _add(feature, "Property", label=label, value=value)
    application = _add(root, "Application", name="Feldbuch", version=placed.version)
    if placed.office:
        _add(application, "Author", company=placed.office)
    group = _add(root, "CgPoints", name=placed.title, desc=placed.status)
    for point in placed.points:
        kind = "control" if point.control else ""
        element = _add(group, "CgPoint", name=point.name, desc=point.description, pntSurv=kind)
        element.text = " ".join(str(c) for c in (point.y, point.x, point.z) if c is not None)
    indent(root)
    written: bytes = tostring(root, encoding="UTF-8", xml_declaration=True)
    return written + b"\n"
