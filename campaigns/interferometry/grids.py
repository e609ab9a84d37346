"""The tables of a set-up, an evening, a transfer and a baseline."""

from campaigns.models.grids import Cell, Grid, Kind, choice, instrument
from reductions.interferometry.gauge import RING_CODES

ALONG = (0, 5000)
AIR = (-50, 60)
CODES = {code: f"{code} {looks}" for code, (looks, _) in RING_CODES.items()}
TIME = Cell("time", "Time", kind=Kind.TIME, hint="Such as 19:01.5 or 19:01:30.")

PILLARS = Grid(
    "Pillars and mirrors",
    "Pillar",
    (
        Cell("position_m", "Position", "m", ALONG, required=True),
        Cell("mirror", "Mirror", kind=Kind.TEXT),
        Cell("thickness_mm", "Thickness", "mm", (0, 200)),
        Cell("coating_um", "Coating", "µm", (0, 5)),
        Cell("height_m", "Above the zero mirror", "m", (-100, 100)),
        Cell("reference_mm", "Centring reference", "mm", (0, 1000)),
        Cell("rod_reversed", "Rod on the other side", kind=Kind.FLAG),
    ),
    hint="The ladder, such as 0, 1, 6, 24. For the baseline, the mirrors above marks need their "
    "thickness and height, and the two at the gauge their coating.",
)
THERMOMETERS = Grid(
    "Thermometers",
    "Thermometer",
    (
        Cell("position_m", "Position", "m", ALONG, required=True),
        Cell("correction_k", "Correction", "K", (-10, 10)),
        instrument("instrument", "Calibrated as", "thermometer"),
    ),
    hint="One at every mirror. A typed correction is used in place of the calibration's.",
)

OBSERVATIONS = Grid(
    "Observations",
    "Observation",
    (
        Cell("middle_mirror_m", "Middle mirror", "m", ALONG, preset=True),
        Cell("far_mirror_m", "Far mirror", "m", ALONG, preset=True),
        choice("direction", "Direction", ("inward", "outward"), preset=True),
        Cell("observer", "Observer", kind=Kind.TEXT, preset=True),
        choice("gauge_mark", "Gauge’s mark", ("up", "down"), rare=True),
        Cell(
            "builds_on",
            "Builds on no.",
            "",
            (1, 2000),
            kind=Kind.WHOLE,
            rare=True,
            hint="Counted from 1.",
        ),
        Cell("failed", "Failed", kind=Kind.FLAG, rare=True, hint="Kept, but not reduced."),
    ),
    {
        "gauge_looks": Grid(
            "Looks at the gauge",
            "Look",
            (
                choice("look", "When", ("before", "after"), preset=True),
                TIME,
                Cell("outer_c", "Outer", "°C", AIR),
                Cell("inner_c", "Inner", "°C", AIR),
                choice("contact_code", "Contact", CODES),
                Cell("arc_readings", "Arc readings", "", (0, 100), kind=Kind.NUMBERS),
                choice("ring_code", "Gap", CODES),
                Cell("whole_order", "Whole order", "", (0, 500), kind=Kind.WHOLE, rare=True),
            ),
            hint="Spaces between the arc readings. Give the whole order only to overrule them.",
            folded=True,
        ),
        "compensator": Grid(
            "Compensator",
            "Line",
            (
                TIME,
                choice("diaphragm", "Diaphragm", ("upper", "lower")),
                Cell("reading_deg", "Circle", "°", (0, 360)),
            ),
            hint="Two lines make a pair. Times are like 19:01.5, and may be left out.",
        ),
        "thermometers": Grid(
            "Thermometers",
            "Thermometer",
            (
                Cell("position_m", "Position", "m", ALONG, preset=True),
                Cell("readings_c", "Readings", "°C", AIR, kind=Kind.NUMBERS),
            ),
            hint="The single readings with spaces between, or their mean. Leave unread ones empty.",
        ),
    },
    hint="In the order of observing. One without readings is ignored.",
    shows=("first_metre", "compensator", "refraction", "excess"),
)
CENTRING = Grid(
    "Centring",
    "Mirror",
    (
        Cell("mirror_m", "Mirror at", "m", ALONG, preset=True),
        Cell("readings_mm", "Readings", "mm", (0, 1000), kind=Kind.NUMBERS),
    ),
)
STAGE_RESULTS = Grid(
    "Stages known only by their results",
    "Stage",
    (
        Cell("far_mirror_m", "Far mirror", "m", ALONG),
        Cell("excess_um", "Excess", "µm", (-1e6, 1e6)),
        Cell("temperature_spread_k", "Spread of temperature", "K", (0, 30)),
        Cell("directions", "Directions observed", "", (1, 2), kind=Kind.WHOLE),
    ),
    folded=True,
)

SERIES = Grid(
    "Directions",
    "Series",
    [
        Cell(f"{name}_gon", label, "gon", (0, 400))
        for name, label in {
            "h_mark": "H: mark",
            "h_mirror": "H: mirror",
            "h_far_mirror": "H: far mirror",
            "h_theodolite": "H: theodolite",
            "t_far_mirror": "T: far mirror",
            "t_h": "T: H",
            "h2_left": "H2: left edge",
            "h2_right": "H2: right edge",
            "h2_theodolite": "H2: theodolite",
        }.items()
    ],
    hint="One row a series or face, corrected for axis tilt. T is the theodolite above the mirror. "
    "The Finnish method has the first three columns, and the Munich method all but the third.",
)

MARKS = Grid(
    "Buried marks",
    "Mark",
    (
        Cell("mark", "Name", kind=Kind.TEXT, required=True),
        Cell("station_m", "Station", "m", (-1e5, 1e5), required=True),
        Cell("line", "Row of marks", kind=Kind.TEXT),
        Cell("lateral_offset_mm", "Sideways from its mirror", "mm", (-1e5, 1e5), required=True),
    ),
    hint="Stations grow along the line. Lengths are formed between marks of the same row.",
)
