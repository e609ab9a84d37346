"""Looking up a coordinate system by its code or by its name."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache

import pyproj
from pyproj.database import query_crs_info
from pyproj.enums import PJType
from pyproj.exceptions import ProjError

from reductions.units import LENGTH

# For each direction of an axis: whether it is east (0), north (1) or the height (2), and its sign.
DIRECTIONS = {"east": (0, 1), "west": (0, -1), "north": (1, 1), "south": (1, -1), "up": (2, 1)}
CANDIDATES_SHOWN = 6
# Where a name fits several datums, this one is taken: it is the official one all over Europe.
USUAL_DATUM = "ETRS89 / "
_SPELLINGS = {"ü": "u", "ue": "u", "ß": "ss", "gk": "gauss kruger", "ftus": "ft us", "feet": "ft"}


@dataclass(frozen=True)
class Axis:
    """`index` counts east, north and height. The unit is a key of `LENGTH`."""

    index: int
    sign: int
    unit: str


@dataclass(frozen=True)
class System:
    """A projection, with the vertical part of a compound system. `axes` are in its own order."""

    name: str
    projected: pyproj.CRS
    axes: tuple[Axis, ...]
    height_datum: str


def _axes(system: pyproj.CRS) -> tuple[Axis, ...]:
    found = []
    for axis in system.axis_info:
        size = axis.unit_conversion_factor
        units = [key for key, unit in LENGTH.items() if math.isclose(unit.factor, size)]
        if not units:
            raise ValueError(
                f"{system.name} counts in the {axis.unit_name}. Choose a system in metres or in "
                "feet, or leave it empty and work in local coordinates."
            )
        found.append(Axis(*DIRECTIONS.get(axis.direction, (-1, 0)), units[0]))
    if sorted(axis.index for axis in found) not in ([0, 1], [0, 1, 2]):
        raise ValueError(
            f"{system.name} has no axes along east and north, with heights that count upwards. "
            "Choose another system, or leave it empty and work in local coordinates."
        )
    return tuple(found)


def _parts(code: str) -> list[pyproj.CRS]:
    authority, parts = "", []
    for part in code.upper().split("+"):
        named, _, number = part.rpartition(":")
        authority = named or authority
        found = pyproj.CRS.from_authority(authority, number)
        parts += found.sub_crs_list or [found]
    return parts


@lru_cache(maxsize=32)
def system_of(code: str) -> System:
    """Look up a code such as EPSG:2263 or EPSG:25832+7837, or say why it will not do."""
    try:
        projected, *vertical = parts = _parts(code)
    except (ProjError, UnicodeError):
        raise ValueError(
            f"“{code}” is not a known coordinate system. Give its code, such as EPSG:25832."
        ) from None
    name = " + ".join(part.name for part in parts)
    if not projected.is_projected:
        raise ValueError(f"{name} is not a projection. Choose a grid, such as a UTM zone.")
    if len(vertical) > 1 or not all(part.is_vertical for part in vertical):
        raise ValueError(f"{name}: only a system of heights can follow the +.")
    axes = _axes(pyproj.crs.CompoundCRS(name, parts) if vertical else projected)
    try:
        pyproj.Transformer.from_crs(projected, projected.geodetic_crs)
    except ProjError:
        raise ValueError(f"{name} is not a projection that can be computed.") from None
    datum = re.sub(r" height\b.*", "", vertical[0].name) if vertical else ""
    return System(name, projected, axes, datum)


def _words(name: str) -> frozenset[str]:
    """Letters and digits are parted, so that UTM32N has the words of UTM zone 32N."""
    text = name.casefold()
    for spelling, plain in _SPELLINGS.items():
        text = text.replace(spelling, plain)
    return frozenset(re.findall(r"[^\W\d_]+|\d+", text)) - {"zone", "height"}


@dataclass(frozen=True)
class _Listed:
    code: str
    name: str
    words: frozenset[str]
    south: float
    north: float
    extent: float

    def __str__(self) -> str:
        return f"{self.name} (EPSG:{self.code})"


@cache
def _listed(kind: PJType) -> tuple[_Listed, ...]:
    found = {}
    for entry in query_crs_info("EPSG", kind):
        west, south, east, north = (
            entry.area_of_use.bounds if entry.area_of_use else (0, -90, 0, 90)
        )
        extent = (east - west) % 360 * (north - south)
        found[entry.code] = _Listed(
            entry.code, entry.name, _words(entry.name), south, north, extent
        )
    return tuple(found.values())


def _fitting(name: str, *kinds: PJType) -> list[_Listed]:
    """Return the systems of the first kind that has any whose names hold all the words."""
    words = _words(name)
    lists = ([each for each in _listed(kind) if words and words <= each.words] for kind in kinds)
    return next(filter(None, lists), [])


def _choose(name: str, fitting: list[_Listed], latitude: float | None) -> str:
    if not fitting:
        raise ValueError(
            f"“{name}” is not a known coordinate system. Give its code, such as EPSG:25832, or "
            "words of its name, such as UTM 32N."
        )
    near = [
        each
        for each in fitting
        if latitude is not None and each.south - 1 <= latitude <= each.north + 1
    ]
    # Among equals the later name comes first, as it has the later year: WGS 84 before WGS 72.
    ranked = sorted(near or fitting, key=lambda e: (e.extent, -len(e.words), e.name), reverse=True)
    for some in (
        [each for each in fitting if each.name.casefold() == name.casefold()],
        ranked,
        [each for each in ranked if each.name.startswith(USUAL_DATUM)],
    ):
        # The others have to be variants of the plainest one, and none of them its twin in feet.
        plainest = [one for one in some if all(one.words < o.words for o in some if o is not one)]
        if plainest and len({"ft" in each.words for each in some}) == 1:
            return plainest[0].code
    more = len(ranked) - CANDIDATES_SHOWN
    raise ValueError(
        f"“{name}” fits several systems: {'; '.join(map(str, ranked[:CANDIDATES_SHOWN]))}"
        f"{f'; and {more} more' * (more > 0)}. Give the code of yours, or more of its name."
    )


def code_of(text: str, latitude: float | None = None) -> str:
    """Return the code that a code in any spelling, or a name, stands for. Latitude in degrees.

    A name is some of the words of an EPSG name. If several systems fit, those that cover the
    latitude count; then the one of which the others are variants; then the one on ETRS89.
    """
    packed = re.sub(r"\bEPSG:*(?=\d)", "EPSG:", "".join(text.upper().split()))
    if re.fullmatch(r"(EPSG:)?\d+(\+(EPSG:)?\d+)?", packed):
        return "EPSG:" + packed.replace("EPSG:", "")
    if not packed or re.fullmatch(r"[A-Z][A-Z_\d]*:[\w.+:]+", packed):
        return packed
    name = " ".join(text.split())
    fitting = _fitting(name, PJType.PROJECTED_CRS, PJType.COMPOUND_CRS)
    grid, plus, heights = name.partition(" + ")
    if plus and not fitting:
        vertical = _choose(heights, _fitting(heights, PJType.VERTICAL_CRS), latitude)
        return f"{code_of(grid, latitude)}+{vertical}"
    return f"EPSG:{_choose(name, fitting, latitude)}"
