"""Points as a DXF drawing, with their names and heights as texts."""

import io
import re
import textwrap

from campaigns.formats.placed import PlacedPoints, one_line

# The values of $INSUNITS.
UNITS = {"m": 6, "ft": 2, "usft": 21}
# By whether a point is control: the stem of its layers, and their colour (red, black or white).
LAYERS = {True: ("CONTROL", 1), False: ("NEW", 7)}
NOTES = "NOTES"
# The height of the lettering, as a share of the drawing's extent.
LETTER_SHARE = 0.008
CIRCLE_WITH_CROSS = 34
NOTE_WIDTH = 120


def _literal(text: str) -> str:
    """Keep CAD from reading ^J, %%d, %<…>% or \\U+0041 in a name as a code."""
    text = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", one_line(text)).replace("^", "^ ")
    return text.replace("%", "%%%") if re.search("%[%<]", text) else text


def write(placed: PlacedPoints) -> bytes:
    """A point without a height lies at 0, on a layer of its own if others have one."""
    # Imported late: it would add half a second to every command.
    from ezdxf.filemanagement import new

    # Older versions have no US survey foot.
    drawing = new("R2018" if placed.unit == "usft" else "R2010", units=UNITS[placed.unit])
    space = drawing.modelspace()
    xs, ys = [float(p.x) for p in placed.points], [float(p.y) for p in placed.points]
    extent = max(max(xs) - min(xs), max(ys) - min(ys), 10.0)
    size = float(f"{extent * LETTER_SHARE:.1g}")
    drawing.header["$MEASUREMENT"] = int(placed.unit == "m")
    drawing.header["$PDMODE"], drawing.header["$PDSIZE"] = CIRCLE_WITH_CROSS, size / 2

    def on(layer: str, colour: int) -> dict[str, str]:
        if layer not in drawing.layers:
            drawing.layers.add(layer, color=colour)
        return {"layer": layer}

    def letter(text: str, layer: dict[str, str], *at: float) -> None:
        space.add_text(_literal(text), height=size, dxfattribs={**layer, "insert": at})

    spatial = any(point.z is not None for point in placed.points)
    for point, x, y in zip(placed.points, xs, ys, strict=True):
        (stem, colour), z = LAYERS[point.control], float(point.z or 0)
        flat = "_NO_HEIGHT" if spatial and point.z is None else ""
        space.add_point((x, y, z), dxfattribs=on(f"{stem}_POINTS{flat}", colour))
        letter(point.name, on(f"{stem}_NAMES", colour), x + size, y + size / 4, z)
        if point.label:
            letter(point.label, on(f"{stem}_HEIGHTS", colour), x + size, y - 1.25 * size, z)
    notes = (placed.title, *(f"{label}: {value}" for label, value in placed.facts))
    bottom = min(ys) - 4 * size
    for line in (line for note in notes for line in textwrap.wrap(note, NOTE_WIDTH)):
        bottom -= 1.6 * size
        letter(line, on(NOTES, 7), min(xs), bottom, 0)
    centre = (min(xs) + extent / 2, (bottom + max(ys)) / 2)
    drawing.set_modelspace_vport(1.1 * max(extent, max(ys) - bottom), centre)
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()
