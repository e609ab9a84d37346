"""Named points with coordinates, as the writers for CAD take them."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class PlacedPoint:
    """`x` is on the east-west axis. `label` is the height as a plan shows it."""

    name: str
    x: Decimal
    y: Decimal
    z: Decimal | None
    label: str = ""
    control: bool = False
    description: str = ""


@dataclass(frozen=True)
class PlacedPoints:
    """All three coordinates are in `unit`: "m", "ft" or "usft". `facts` are labelled texts."""

    title: str
    unit: str
    points: Sequence[PlacedPoint]
    facts: Sequence[tuple[str, str]]
    made_at: dt.datetime
    status: str
    system_code: str = ""
    system_name: str = ""
    height_datum: str = ""
    office: str = ""
    version: str = ""


def one_line(text: str) -> str:
    """Drop the line ends and control characters that neither DXF nor XML can hold."""
    return "".join(letter for letter in " ".join(text.split()) if letter.isprintable())
