"""The tables inside a calibration."""

from campaigns.models.grids import Cell, Grid, Kind

DISTANCES = (0.1, 100_000)

LINES = Grid(
    "Lines",
    "Line",
    (
        Cell("from_mark", "From", kind=Kind.TEXT),
        Cell("to_mark", "To", kind=Kind.TEXT),
        Cell("readings_m", "Distances", "m", DISTANCES, kind=Kind.NUMBERS),
        Cell("known_m", "Known length", "m", DISTANCES),
        Cell("known_uncertainty_mm", "Its u", "mm", (0, 100)),
        Cell(
            "certified",
            "Or certified length",
            kind=Kind.REFERENCE,
            target="campaigns.CertifiedLength",
            rare=True,
        ),
        Cell("instrument_height_m", "Instrument height", "m", (-5, 50), rare=True),
        Cell("reflector_height_m", "Reflector height", "m", (-5, 50), rare=True),
        Cell("sigma_mm", "Own σ", "mm", (0.001, 1000), rare=True),
    ),
    hint="Distances are corrected for the air and contain the reflector’s constant. "
    "Put blanks between repeats.",
)

PILLARS = Grid(
    "Pillars",
    "Pillar",
    (
        Cell("name", "Name", kind=Kind.TEXT),
        Cell("height_m", "Height", "m", (-500, 9000)),
        Cell("offset_m", "Offset to the side", "m", (-50, 50)),
    ),
    hint="In their order along the line. Needed for slope distances, and to certify them.",
    folded=True,
)
