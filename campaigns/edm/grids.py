"""The tables inside the protocols of long-range work."""

from campaigns.models.grids import Cell, Grid, Kind, choice
from reductions.edm import geodimeter

DIAL, HEIGHT, GONS, PLANE = (0, 100), (-500, 12_000), (0, 400), (-1e8, 1e8)
END = choice("end", "End", ("from", "to"), required=True)
POINTS = ("eccentric", "centre", "target")
COORDINATES = [f"{point}_{axis}_m" for point in POINTS for axis in ("east", "north")]

PATTERNS = Grid(
    "Tellurometer patterns",
    "Set",
    (
        *(Cell(name, name.upper(), "div", DIAL) for name in "abcd"),
        Cell("crystal", "Crystal", "°C or µA", (-50, 200)),
    ),
    hint="The coarse sets, in place of a transit time.",
    folded=True,
)
FINE_READINGS = Grid(
    "Fine readings",
    "Reading",
    (
        Cell("setting", "Carrier setting", "dial", (0, 1e5), required=True),
        Cell("a", "A", "div", DIAL, required=True),
    ),
    folded=True,
)
CRYSTAL_CURVE = Grid(
    "Crystal curve",
    "Point",
    (
        Cell("crystal", "Crystal", "°C or µA", (-50, 200), required=True),
        Cell("excess_hz", "Frequency − 10 MHz", "Hz", (-1000, 1000), required=True),
    ),
    hint="In the unit in which the crystal is read with the patterns.",
    folded=True,
)
NASM_READING = Grid(
    "NASM 2A reading",
    "Reading",
    (
        Cell("frequency_hz", "Frequency", "Hz", (9e6, 11e6), required=True),
        Cell("units", "Unit lengths n₁", "", (0, 20_000), required=True, kind=Kind.WHOLE),
        Cell("steps", "Steps n₂", "", (0, 100), required=True, kind=Kind.WHOLE),
        Cell("step_m", "One step", "m", (0, 10), rare=True),
        Cell("constant_m", "Fixed path", "m", (-10, 10), rare=True),
    ),
    hint=f"One row, in place of a displayed distance. If empty, a step is {geodimeter.STEP} m "
    f"and the fixed path {geodimeter.CONSTANT} m.",
    folded=True,
)
CENTRINGS = Grid(
    "Centrings",
    "Centring",
    (
        END,
        Cell("offset_m", "Offset", "m", (0, 1e4)),
        Cell("angle_gon", "Angle", "gon", GONS),
        Cell("at_eccentric", "Angle at the eccentric point", kind=Kind.FLAG, rare=True),
        Cell("level_m", "Height of the offset", "m", HEIGHT),
        *(
            Cell(name, name[:-2].replace("_", " ").capitalize(), "m", PLANE, rare=True)
            for name in COORDINATES
        ),
    ),
    hint="In place of an eccentricity: a row for each move towards a centre, in their order. Give "
    "the horizontal offset and the angle at the centre between target and eccentric point, or "
    "plane coordinates. The target is where the rows above have left the other end.",
    folded=True,
)
LEVELS = Grid(
    "Levels",
    "Level",
    (
        Cell("height_m", "Height", "m", HEIGHT, required=True),
        Cell("pressure", "Pressure", "as chosen", (0, 2e5)),
        Cell("dry", "Dry bulb", "°C", (-90, 60)),
        Cell("humidity_percent", "Humidity", "%", (0, 100)),
        Cell("wet", "or wet bulb", "°C", (-90, 60), rare=True),
        Cell("vapour", "or vapour pressure", "as chosen", (0, 2e4), rare=True),
        Cell("refractivity_ppm", "or only N", "ppm", (50, 600), rare=True),
    ),
    hint="Heights are of the same kind as the station's, not above the ground.",
)
SIGHTS = Grid(
    "Vertical angles",
    "Sight",
    (
        END,
        Cell("elevations_gon", "Elevations", "gon", (-50, 50), required=True, kind=Kind.NUMBERS),
        Cell("theodolite_height_m", "Theodolite at", "m", HEIGHT, required=True),
        Cell("target_height_m", "Target at", "m", HEIGHT, required=True),
        Cell("deflection_cc", "Deflection", "cc", (-500, 500)),
        Cell("offset_m", "Offset", "m", (0, 1000), rare=True),
        Cell("offset_azimuth_gon", "Its azimuth", "gon", GONS, rare=True),
    ),
    hint="A row for each end at which a theodolite stood, with heights above the ellipsoid. The "
    "offset leads from the theodolite to the end of the arc.",
)
