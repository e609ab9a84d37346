"""The tables of direction sets, angles, levellings and triangle closures."""

from typing import Any

from campaigns.models.grids import Cell, Grid, Kind, choice

HEIGHT, RISE, STAFF = (-200, 200), (-9000, 9000), (-10, 10)


def station(name: str, label: str, **more: Any) -> Cell:
    return Cell(name, label, kind=Kind.REFERENCE, target="campaigns.Station", **more)


def angle(name: str, label: str) -> Cell:
    hint = "A number in gon or degrees, or a text like 57-32-28.4, as the angle unit says."
    return Cell(name, label, limits=(0, 400), hint=hint, kind=Kind.ANGLE)


SETS = Grid(
    "Sets",
    "Set",
    (
        Cell("time", "Time", kind=Kind.TIME, rare=True),
        Cell("instrument_height_m", "Other inst. height", "m", HEIGHT, rare=True),
    ),
    {
        "pointings": Grid(
            "Pointings",
            "Pointing",
            (
                station("target", "Target", preset=True),
                angle("face_one", "Face I"),
                angle("face_two", "Face II"),
                angle("zenith_one", "Zenith I"),
                angle("zenith_two", "Zenith II"),
                Cell("target_height_m", "Target height", "m", HEIGHT),
            ),
            hint="Readings as the circle shows them; degrees, minutes and seconds like 57-32-28.4. "
            "A target keeps its height until another is typed.",
            shows=("residual",),
        )
    },
)
ANGLES = Grid(
    "Angles",
    "Angle",
    (
        station("from_target", "From target", preset=True),
        station("to_target", "To target", preset=True),
    ),
    {
        "measurements": Grid(
            "Measurements",
            "Measurement",
            (angle("angle", "Angle"),),
            hint="Clockwise, each the mean of both faces.",
        )
    },
    shows=("residual",),
)
CENTRINGS = Grid(
    "Eccentric station and targets",
    "Centring",
    (
        station("mark", "Station or target"),
        Cell("offset_m", "Offset", "m", (0, 2000)),
        angle("angle", "Angle"),
        choice(
            "measured_at", "Measured at", {"mark": "the eccentric mark", "centre": "the centre"}
        ),
        station("from_target", "From target"),
        Cell(
            "error_mm", "Error", "mm", (0, 1000), rare=True, hint="Of the mark's place; 1 if empty."
        ),
    ),
    hint="The angle runs clockwise from the far end of the sight: at the mark to the centre, or at "
    "the centre to the mark. For the station, name the target from which it counts.",
    folded=True,
)
DISTANCES = Grid(
    "Distances for the centring",
    "Distance",
    (station("target", "Target"), Cell("distance_m", "Distance", "m", (0.1, 1e6))),
    hint="Horizontal, from centre to centre. Without a row it comes from the coordinates.",
    folded=True,
)


def _setups(title: str) -> Grid:
    cells = (
        Cell("backsight_m", "Backsight", "m", STAFF),
        Cell("foresight_m", "Foresight", "m", STAFF),
        Cell("backsight_distance_m", "Distance back", "m", (0.1, 300)),
        Cell("foresight_distance_m", "Distance fore", "m", (0.1, 300)),
    )
    return Grid(title, "Set-up", cells, folded=True)


ENDS = (station("from_station", "From"), station("to_station", "To"))
LINES = Grid(
    "Lines",
    "Line",
    (
        *ENDS,
        Cell("forward_m", "Forward", "m", RISE),
        Cell("back_m", "Back", "m", RISE),
        Cell("length_m", "Length, one way", "m", (1, 1e6)),
    ),
    {
        "forward_setups": _setups("Staff readings forward"),
        "back_setups": _setups("Staff readings back"),
    },
    hint="Give each run's height difference as it was walked, so that forward and back have "
    "opposite signs, or give its staff readings. Their distances can stand for the length.",
    shows=("mean", "discrepancy"),
)
SIDES = Grid(
    "Known sides",
    "Side",
    (*ENDS, Cell("length_m", "Length", "m", (0.1, 1e6))),
    hint="Only for the spherical excess, where stations have no coordinates. One side serves all "
    "triangles that hang together, and a thousandth of its length is close enough.",
)

MICROSCOPES = ("A", "B")
SCREWS = Grid(
    "Screws",
    "Screw",
    (
        choice("microscope", "Microscope", MICROSCOPES, preset=True, required=True),
        Cell("known_arcsec", "Known interval", "″", (1, 36_000), rare=True),
        Cell("known_um", "Or as a length", "µm", (1, 100_000), rare=True),
        Cell("known_turns", "Measured as", "turns", (0.01, 1000), rare=True),
    ),
    {
        "steps": Grid(
            "Step method",
            "Reading",
            (Cell("reading_arcsec", "Drum", "″", (-36_000, 36_000)),),
            hint="Step one small interval along the screw: the start, then the end of each step. "
            "Count on past a full turn.",
        ),
        "intervals": Grid(
            "Harmonic method",
            "Start",
            (Cell("interval_turns", "Interval", "turns", (0.001, 1000)),),
            hint="One interval, best half a turn, from four or more starts that are spread evenly "
            "over a turn, beginning at the drum's zero.",
        ),
    },
    hint="Fill in either method or both. A known interval gives the value of a turn.",
)
