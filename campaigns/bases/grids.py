"""The tables of wire sections, bar runs, bar comparisons and bases."""

from campaigns.models.grids import Cell, Grid, Kind, choice, instrument

PEGS = (0, 100_000)
SCALE = (-500, 500)


def peg(name: str, label: str, **more: bool) -> Cell:
    return Cell(name, label, "", PEGS, kind=Kind.WHOLE, **more)  # type: ignore[arg-type]


PASSES = Grid(
    "Passes",
    "Pass",
    (
        choice("direction", "Direction", ("forward", "back"), preset=True),
        Cell(
            "sum_mm",
            "Or only its sum",
            "mm",
            (-1e5, 1e5),
            rare=True,
            hint="Of readings and temperature terms.",
        ),
    ),
    {
        "spans": Grid(
            "Spans",
            "Span",
            (
                peg("rear_peg", "Rear peg", rare=True),
                Cell("front_mm", "Front readings", "mm", SCALE, kind=Kind.NUMBERS),
                Cell("rear_mm", "Rear readings", "mm", SCALE, kind=Kind.NUMBERS),
                Cell("temperature_c", "Temperature", "°C", (-50, 60)),
            ),
            hint="In the order walked; a row without its rear peg follows the one above. Spaces "
            "between the readings. Both scales count in the direction of travel.",
        )
    },
    shows=("readings", "k1", "total"),
)
LEVELLING = Grid(
    "Levelling and alignment",
    "Span",
    (
        Cell("rise_m", "Height difference", "m", (-50, 50), kind=Kind.NUMBERS),
        Cell("offset_mm", "Front peg off the line", "mm", (-2000, 2000), kind=Kind.NUMBERS),
    ),
    hint="One row a span, forward from the first peg. Two values are averaged.",
)
PLUMBING = Grid(
    "Plumbing",
    "Plumbing",
    (
        choice("end", "At", {"start": "the start", "end": "the end", "both": "both ends"}),
        Cell("offsets_mm", "Offsets", "mm", (-5000, 5000), kind=Kind.NUMBERS),
    ),
    hint="Positive where the mark lengthens the section. Repeats in one row are averaged, and the "
    "rows are added. Give the start and the end, or only their sum as “both ends”.",
)

PLACEMENTS = Grid(
    "Bars",
    "Bar",
    (
        instrument("bar", "Bar", "bessel_bar", "microscope_bar"),
        Cell("time", "Time", kind=Kind.TIME),
        Cell("wedge", "Wedge k", "", (0, 1e5)),
        Cell("temperature", "Temperature", "", (-60, 340)),
        Cell("gap", "Gap, or microscopes (added)", "", (-1e6, 1e6), kind=Kind.NUMBERS),
        Cell("tilt_deg", "Tilt", "°", (-20, 20)),
        Cell("offset_mm", "Front end off the line", "mm", (-500, 500)),
    ),
    hint="A Bessel bar has its wedge k and one value for the gap to the next. A microscope bar has "
    "its temperature and two signed readings. Values in one gap are added, not averaged: of "
    "repeats, type the mean.",
    shows=("span",),
)
COMPARISONS = Grid(
    "Comparator readings",
    "Reading",
    (
        Cell("group", "Group", kind=Kind.TEXT, required=True),
        instrument("bar", "Bar", "bessel_bar", required=True),
        Cell("fill_line", "Fill n", "lines", (-100, 100), required=True),
        Cell("wedge_line", "Wedge k", "lines", (0, 10), required=True),
    ),
    hint="The comparator stays as it is within a group. The bars must differ in warmth.",
)

LEGS = Grid(
    "Legs",
    "Leg",
    (
        peg("from_peg", "From peg", required=True),
        peg("to_peg", "To peg", required=True),
        Cell("angle_gon", "Angle to the base", "gon", (-50, 50)),
        Cell("traverse_angle_gon", "Or angle at its start", "gon", (150, 250)),
        Cell("angle_error_cc", "Its error", "cc", (0, 1000)),
        Cell("sum_h2_m2", "Σh² of two levellings", "m²", (0, 1e6), kind=Kind.NUMBERS),
        Cell("alpha_gon", "Triangle: α", "gon", (1, 199), rare=True),
        Cell("gamma_gon", "γ", "gon", (1, 199), rare=True),
        Cell("ratio", "Or sin α/sin γ", "", (0.01, 100), rare=True),
        Cell("side_error_mm", "Error of its side", "mm", (0, 100), rare=True),
    ),
    hint="Leave it empty for one straight leg. A straight angle is 200 gon. In a triangle, the "
    "pegs are those of the measured side; α faces the leg and γ that side.",
)
CALIBRATION_USE = Grid(
    "Calibrations of the wires",
    "Row",
    (
        Cell(
            "calibration",
            "Calibration",
            kind=Kind.REFERENCE,
            target="bases.WireCalibration",
            required=True,
        ),
        choice("epoch", "Made", ("before", "after"), required=True),
        peg("from_peg", "From peg"),
        peg("to_peg", "To peg"),
    ),
    hint="Without pegs it holds throughout. A wire with no row uses its dated calibration.",
)
WIRE_WEIGHTS = Grid(
    "Other weights of wires",
    "Row",
    (
        instrument("wire", "Wire", "wire", required=True),
        Cell("weight", "Weight", "", (0, 100), required=True),
    ),
    hint=(
        "Otherwise 2 if calibrated before and after throughout, else 1. With 0 a wire is left out."
    ),
    folded=True,
)
