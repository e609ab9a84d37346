"""The tables of networks, their plans, and the clearances of sights."""

from campaigns.models.grids import Cell, Grid, Kind, choice, instrument
from reductions.networks import model

TITLES = {
    kind: kind.name.lower().replace("_", " ")
    for kind in (model.Kind.DISTANCE, model.Kind.SLOPE_DISTANCE, *model.Kind)
}
ANGLE_ACCURACY, HEIGHT = (0.01, 3600), (-500, 9000)
ENDS = ("from_station", "to_station")
CORNERS = ("first", "second", "third")
BASES = (("first_from", "first_to"), ("second_from", "second_to"))


def _station(name: str, label: str) -> Cell:
    return Cell(name, label, kind=Kind.REFERENCE, target="campaigns.Station", required=True)


ROLES = {
    "fixed": "fixed",
    "datum": "free datum",
    "weighted": "weighted",
    "adjusted": "adjusted",
    "unused": "left out",
}
DATUM = Grid(
    "Datum",
    "Row",
    (
        _station("station", "Station"),
        choice("position", "Position", ROLES),
        choice("height", "Height", ROLES),
        Cell("height_m", "Other height", "m", (-1e8, 1e8), rare=True, hint="For the station's."),
    ),
    hint="Other stations are adjusted. If nothing holds the network, it is free on all stations "
    "that have coordinates. A weighted station counts with the accuracy of its coordinates.",
    one_row_for="station",
)
SIDES = Grid(
    "Wanted sides",
    "Side",
    (_station("from_station", "From"), _station("to_station", "To")),
    hint="Any two stations, to get their distance with its error.",
    folded=True,
)
EXCLUSIONS = Grid(
    "Exclusions",
    "Exclusion",
    (
        Cell("key", "Key", kind=Kind.TEXT, required=True),
        Cell("reason", "Reason", kind=Kind.TEXT, required=True),
        Cell("value", "Value when excluded", "m or gon", (-1e9, 1e9), rare=True),
        Cell("margin", "Margin", "m or gon", (0, 1e9), rare=True),
        Cell("text", "The observation in words", kind=Kind.TEXT, rare=True),
    ),
    hint="Single observations that this network leaves out. The result lists each one's key. "
    "Value, margin and text are filled in on saving: once it is corrected by more than the "
    "margin, an observation counts again.",
    folded=True,
)
CHOICE = Grid(
    "Choice of observations",
    "Row",
    (
        choice("use", "Take", {"without": "not these", "only": "only these"}, required=True),
        Cell("file", "Of the file", kind=Kind.REFERENCE, target="campaigns.Upload"),
        Cell("set_up", "Of the set-up", kind=Kind.REFERENCE, target="angles.DirectionSet"),
        instrument("instrument", "Of the instrument"),
        Cell("station", "From or to", kind=Kind.REFERENCE, target="campaigns.Station"),
    ),
    hint="A row means the observations that fit all its cells. Rows of “only these” add up.",
    folded=True,
)
FACTORS = Grid(
    "Factors on σ",
    "Factor",
    (
        choice("kind", "Kind", {kind.name.lower(): TITLES[kind] for kind in TITLES}, required=True),
        instrument("instrument", "Instrument"),
        Cell("factor", "Factor", "", (0.01, 1000), required=True),
    ),
    hint="Each σ of the group is multiplied by its factor. A row without an instrument holds for "
    "all instruments that have no row of their own.",
    folded=True,
)
TRAVERSES = Grid(
    "Traverses",
    "Traverse",
    (Cell("name", "Name", kind=Kind.TEXT),),
    {"stations": Grid("Stations", "Station", (_station("station", "Station"),))},
    hint="List the stations in their order, with the known backsight first and the known foresight "
    "last, or end a ring where it starts. With none listed, they are found from the set-ups.",
    folded=True,
)
CLOSURES = Grid(
    "Base closures",
    "Closure",
    (
        _station("first_from", "First base from"),
        _station("first_to", "First base to"),
        _station("second_from", "Second base from"),
        _station("second_to", "Second base to"),
    ),
    hint="Two sides that have distances. The first is carried to the second by the angles alone.",
    folded=True,
)

PLANNED_DATUM = Grid(
    "Datum",
    "Row",
    (
        _station("station", "Station"),
        choice(
            "position",
            "Position",
            {role: ROLES[role] for role in ("fixed", "datum", "weighted")},
            required=True,
        ),
    ),
    hint="With no row the network is free on all its stations. A weighted station counts with "
    "the accuracy of its coordinates.",
    one_row_for="station",
)
MEASURES = {
    "directions": "directions both ways",
    "direction": "direction one way",
    "distance": "distance",
    "all": "both ways, distance",
    "azimuth": "azimuth",
}
SIGHTS = Grid(
    "Sights",
    "Sight",
    (
        _station("from_station", "From"),
        _station("to_station", "To"),
        choice("measure", "Measure", MEASURES),
        Cell("uncertainty_arcsec", "Own σ, angle", "″", ANGLE_ACCURACY, rare=True),
        Cell("uncertainty_mm", "Own σ, distance", "mm", (0.001, 1e5), rare=True),
    ),
    hint="A sight has directions both ways unless you choose otherwise. An own σ is that of the "
    "finished mean, such as a base's, and stands for the instrument's.",
)
TRIANGLES = Grid(
    "Triangles",
    "Triangle",
    (
        *(_station(corner, f"{corner.capitalize()} station") for corner in CORNERS),
        *(
            Cell(f"{corner}_weight", f"Weight at the {corner}", "", (0, 10_000), rare=True)
            for corner in CORNERS
        ),
    ),
    hint="For angles that are measured one by one, and not in sets. A weight is 1 if empty, and 0 "
    "for an angle that is not measured.",
    folded=True,
)
OBSTACLES = Grid(
    "Obstacles",
    "Obstacle",
    (
        Cell("distance_m", "From the instrument", "m", (0.1, 1e6)),
        Cell("top_m", "Height of its top", "m", HEIGHT),
        Cell("name", "What it is", kind=Kind.TEXT),
    ),
    hint="Tops are heights of the campaign's kind, with trees and roofs. Only these points are "
    "checked, so over a plain or a lake give some along the way.",
)
