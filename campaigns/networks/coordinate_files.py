"""A coordinate list as a document, a spreadsheet, and files for CAD."""

from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from django.http.response import HttpResponseBase
from django.utils.text import slugify

from campaigns.documents import Block, Box, Boxes, Document, Heading, Picture, Table, Text
from campaigns.documents.numbers import fixed
from campaigns.formats import FormatError, delimited, dxf, landxml, workbook
from campaigns.formats.placed import PlacedPoint, PlacedPoints, one_line
from campaigns.formats.tabular import WRITERS
from campaigns.networks import plots
from campaigns.networks.coordinate_axes import axes_in
from campaigns.networks.coordinate_facts import height_datum, parts_in, system_name
from campaigns.networks.coordinate_list import Cell, CoordinateList
from campaigns.networks.coordinate_points import HEIGHT, POSITION, Point, factor, rounded
from campaigns.tables.downloads import attachment
from reductions import __version__
from reductions.units import LENGTH

# With more points the plan goes to a second page anyway, and may fill its width.
MOST_ON_ONE_PAGE = 8
STAMP = "PROVISIONAL"
NO_POSITIONS = "This network has only heights. Download its list as PDF, xlsx or CSV."
FIGURE_SPACE, POINT_SPACE = "\u2007", "\u2008"


def _decimals(number: Decimal) -> int:
    return -int(number.as_tuple().exponent)


def _padded(number: Decimal, most: int) -> str:
    own = _decimals(number)
    return fixed(float(number), own) + POINT_SPACE * (own == 0 < most) + FIGURE_SPACE * (most - own)


def _texts(cells: Sequence[Cell]) -> list[str]:
    """Write a column, with its decimal points under each other."""
    most = max((_decimals(cell) for cell in cells if isinstance(cell, Decimal)), default=0)
    return [_padded(cell, most) if isinstance(cell, Decimal) else cell or "" for cell in cells]


def _table(listed: CoordinateList, points: Sequence[Point]) -> Table:
    columns = list(zip(*map(listed.cells, points), strict=True))
    numeric = (p for p, cells in enumerate(columns) if any(isinstance(c, Decimal) for c in cells))
    rows = list(zip(*map(_texts, columns), strict=True))
    head = [column.title for column in listed.columns]
    return Table(head, rows, frozenset(numeric)).without_empty_columns()


def document(listed: CoordinateList) -> Document:
    """It holds no time of printing, so that an approved list comes out the same each time."""
    basis, values = listed.basis, listed.values
    status = Text(basis.status, "alarm" if listed.provisional else "plain")
    blocks: list[Block] = [status, Table((), listed.facts)]
    new = "New points" if any(point.control for point in listed.points) else "Points"
    for control, title in ((True, "Control points"), (False, new)):
        if points := [point for point in listed.points if point.control == control]:
            blocks += [Heading(f"{title} ({len(points)})"), _table(listed, points)]
    blocks += [Text(f"{label}: {words}", "hint") for label, words in listed.notes]
    if POSITION in parts_in(listed.points):
        large = len(listed.points) > MOST_ON_ONE_PAGE
        blocks.append(
            Picture("Plan", plots.for_list(values, factor(values, POSITION), large), large)
        )
    if not listed.provisional:
        boxes = Boxes([Box("Place and date"), Box("Name"), Box("Signature")])
        blocks += [Heading("Sign-off"), status, boxes]
    computed = basis.reduction.created_at.astimezone(basis.campaign.zone)
    footer = (
        f"Feldbuch {basis.reduction.program_version}, result {basis.reduction.pk.hex[:8]}, "
        f"computed {computed:%Y-%m-%d %H:%M %Z}"
    )
    return Document(listed.title, footer, blocks, STAMP if listed.provisional else "")


def _pdf(listed: CoordinateList) -> bytes:
    # Imported late: the fonts would add half a second to every command.
    from campaigns.documents.pdf import written

    return written(document(listed))


def _rows(listed: CoordinateList) -> Iterator[list[Cell]]:
    """Each row carries the status, which so survives being copied elsewhere."""
    status = "provisional" if listed.provisional else "approved"
    for point in listed.points:
        yield [*listed.cells(point), "control" if point.control else "new", status]


def _csv(listed: CoordinateList) -> bytes:
    comments = [(f"# {label}", one_line(words)) for label, words in listed.statements]
    head = [*(column.key for column in listed.columns), "role", "status"]
    return b"".join(delimited.write([*comments, head, *_rows(listed)]))


def _xlsx(listed: CoordinateList) -> bytes:
    head = [*(column.title for column in listed.columns), "Role", "Status"]
    return workbook.write_titled(listed.title, listed.statements, head, _rows(listed))


def _placed(listed: CoordinateList) -> PlacedPoints:
    axes, basis, parts = axes_in(listed.values), listed.basis, parts_in(listed.points)
    if POSITION not in parts:
        raise FormatError(NO_POSITIONS)
    unit, points = axes.units[0], []
    for point in listed.points:
        x, y, height = map(point.coordinate, range(3))
        z = height
        if height is not None and axes.units[2] != unit:
            z = rounded(LENGTH[unit].from_core(axes.metres(2, float(height))), 4)
        if x is not None and y is not None:
            words = ", ".join(filter(None, (point.name, point.remark)))
            label = "" if height is None else str(height)
            points.append(PlacedPoint(point.code, x, y, z, label, point.control, words))
    names = ", ".join(axes.names[axis].lower() for part in parts for axis in part.axes)
    facts = [*listed.statements, ("Axes", f"{names}, in {LENGTH[unit].symbol}")]
    for label, codes in (
        ("Unchecked points", [p.code for p in listed.points if not p.checked]),
        (
            "Left out, with only a height",
            [p.code for p in listed.points if POSITION not in p.parts],
        ),
    ):
        facts += [(label, ", ".join(codes))] if codes else []
    return PlacedPoints(
        listed.title,
        unit,
        points,
        facts,
        basis.reduction.created_at.astimezone(basis.campaign.zone),
        basis.status,
        listed.values["coordinate_system"],
        system_name(listed.values),
        height_datum(basis) if HEIGHT in parts else "",
        basis.campaign.office,
        __version__,
    )


# By a file's name: what a link calls it, its writer, and its content type.
FILES: dict[str, tuple[str, Callable[[CoordinateList], bytes], str]] = {
    "coordinates.pdf": ("PDF", _pdf, "application/pdf"),
    "coordinates.xlsx": ("xlsx", _xlsx, WRITERS["xlsx"][1]),
    "coordinates.csv": ("CSV", _csv, WRITERS["csv"][1]),
    "coordinates.dxf": ("DXF", lambda listed: dxf.write(_placed(listed)), "image/vnd.dxf"),
    "coordinates.xml": (
        "LandXML",
        lambda listed: landxml.write(_placed(listed)),
        "application/xml",
    ),
}
FOR_CAD = ("coordinates.dxf", "coordinates.xml")


def download(listed: CoordinateList, name: str) -> HttpResponseBase:
    _, write, content_type = FILES[name]
    stem, _, ending = name.partition(".")
    names = (listed.basis.campaign.name, listed.basis.network.label)
    words = [slugify(words, allow_unicode=True)[:50] for words in names]
    words += [stem, STAMP.lower() * listed.provisional]
    return attachment([write(listed)], f"{'-'.join(filter(None, words))}.{ending}", content_type)
