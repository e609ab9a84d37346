"""The figures of Jordan 1896, §§18–20 and 24, for the planner's tests in core and application.

Places are in base lengths. `squared` is F²: the side's relative variance over that of one angle,
or of one direction where there are sights. Model-transcribed, or from his closed formulas.
"""

import math
from dataclasses import dataclass, field
from string import ascii_uppercase

ROOT = math.sqrt(3) / 2
PPM_PER_ARCSECOND = 1e6 * math.pi / 648_000
# Closures in units of the logarithm's seventh decimal, with the ppm that he prints for them.
CONNECTIONS = {-9: -2.1, 14: 3.2, 46: 10.6, -10: -2.3, -40: -9.2, -29: -6.7, 2: 0.5}


@dataclass
class Figure:
    places: list
    side: str
    squared: float
    triangles: str = ""
    sights: str = ""
    fixed: str = "AB"
    # By triangle, at its three corners.
    weights: dict = field(default_factory=dict)
    tolerance: float = 0.0005

    @property
    def named(self):
        return dict(zip(ascii_uppercase, self.places, strict=False))


def strip(count):
    """Return the places and triangles of a chain: A, C, E … on one edge, B, D, F … on the other."""
    places = [(step / 2, ROOT * (step % 2)) for step in range(count + 2)]
    return places, " ".join(ascii_uppercase[step : step + 3] for step in range(count))


def chain(count, fixed, side, length, k):
    places, triangles = strip(count)
    return Figure(places, side, k / 3 / length**2, triangles, fixed=fixed, tolerance=1e-6)


def rhombus(v, acute, obtuse):
    weights = dict.fromkeys(("CAB", "DAB"), (acute, obtuse, obtuse))
    squared = ((1 + v**2) / (2 * v)) ** 2 / (2 * acute + obtuse)
    places = [(0, -0.5), (0, 0.5), (v / 2, 0), (-v / 2, 0)]
    return Figure(places, "CD", squared, "CAB DAB", weights=weights, tolerance=1e-6)


def double_rhombus(v):
    """The first one's long diagonal is the base of the second."""
    root = math.sqrt(v)
    places = [*rhombus(root, 1, 1).places, (0, v / 2), (0, -v / 2)]
    squared = 0.7298**2 * rhombus(v, 1, 1).squared
    return Figure(places, "EF", squared, "CAB DAB ECD FCD")


def triangle(at_apex, at_a, weights, factor):
    """The base AB faces the apex C, and the wanted side BC faces A."""
    apex, a = math.radians(at_apex), math.radians(at_a)
    reach = math.sin(apex + a) / math.sin(apex)
    places = [(0, 0), (1, 0), (reach * math.cos(a), reach * math.sin(a))]
    return Figure(places, "BC", factor**2, "CAB", weights={"CAB": weights})


SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
HALVED = [(0, 0), (1, 0), (0.5, ROOT), (0.25, ROOT / 2)]
FOUR = [(0, 0), (1, 0), (2, 0), (0.5, ROOT), (1.5, ROOT), (1, 2 * ROOT)]
FIGURES = {
    # Jordan's 0.611 does not use that the three base points are in line.
    "four triangles": Figure(FOUR, "AF", 0.4444, "ABD BCE BDE DEF", fixed="ABC"),
    "braced square": Figure(SQUARE, "CD", 1.5, sights="AB BC CD DA AC BD"),
    "one diagonal": Figure(SQUARE, "CD", 1.75, sights="AB BC CD DA AC"),
    "halved triangle": Figure(HALVED, "BC", 0.4444, "ABD BDC"),
    "its split side": Figure(HALVED, "AC", 1.1111, "ABD BDC"),
    "three triangles": Figure(strip(3)[0], "AE", 0.8336, strip(3)[1], tolerance=0.001),
    "equilateral": triangle(60, 60, (1, 1, 1), 3.958 / PPM_PER_ARCSECOND),
    "right-angled": triangle(30, 90, (1, 1, 1), 1.4142),
    "weighted": triangle(20, 70, (4, 1, 1), 1.4047),
    "two right triangles": Figure([(0, 0), (1, 0), (0, 2), (0, -3)], "CD", 74.667 / 25, "ABC ABD"),
    "rhombus": rhombus(5, 1, 1),
    "weighted rhombus": rhombus(5, 10, 0.5),
    "double rhombus": double_rhombus(5),
    "chain a": chain(5, "AB", "AG", 3, 32),
    "chain b": chain(6, "AB", "BH", 3, 50),
    "chain c": chain(7, "AC", "CI", 3, 68),
    "chain d": chain(11, "FG", "AM", 6, 82),
    "chain e": chain(13, "GI", "AO", 7, 154),
    "chain f": chain(10, "FG", "AL", math.sqrt(31), 64),
}
