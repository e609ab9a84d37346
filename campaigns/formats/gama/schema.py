"""The elements and attributes of gama-local XML, and how it spells values."""

import math
import re

from reductions.networks.model import Kind, Role
from reductions.units import CENTESIMAL_SECOND, GON

NAMESPACE = "http://www.gnu.org/software/gama/gama-local"
ARC_SECOND = math.pi / 648_000
AXES = ("ne", "sw", "es", "wn", "en", "nw", "se", "ws")
# For a compass letter: the column among east, north and up, and the sign.
COMPASS = {"e": (0, 1.0), "w": (0, -1.0), "n": (1, 1.0), "s": (1, -1.0)}
KINDS = {
    "direction": Kind.DIRECTION,
    "angle": Kind.ANGLE,
    "azimuth": Kind.AZIMUTH,
    "distance": Kind.DISTANCE,
    "s-distance": Kind.SLOPE_DISTANCE,
    "z-angle": Kind.ZENITH_ANGLE,
    "dh": Kind.HEIGHT_DIFFERENCE,
}
ELEMENTS = {kind: element for element, kind in KINDS.items()}
IMPLICIT = {
    "direction": "direction-stdev",
    "angle": "angle-stdev",
    "azimuth": "azimuth-stdev",
    "z-angle": "zenith-angle-stdev",
}
# The variance group of each kind.
GROUPS = (
    *("directions", "angles", "azimuths", "distances", "slope distances", "zenith angles"),
    *("height differences", *["vectors"] * 3, *["coordinates"] * 3),
)
CHILDREN = {
    "": {"gama-local"},
    "gama-local": {"network"},
    "network": {"description", "parameters", "points-observations"},
    "points-observations": {"point", "obs", "height-differences", "coordinates", "vectors"},
    "obs": {*KINDS, "cov-mat"},
    "height-differences": {"dh", "cov-mat"},
    "coordinates": {"point", "cov-mat"},
    "vectors": {"vec", "cov-mat"},
}
_SIGHT = {"from", "to", "val", "stdev", "from_dh", "to_dh", "extern"}
ATTRIBUTES = {
    "gama-local": {"version"},
    "network": {"axes-xy", "angles", "epoch"},
    "description": set(),
    "parameters": {
        *("sigma-apr", "sigma-act", "conf-pr", "tol-abs", "latitude", "ellipsoid", "algorithm"),
        *("cov-band", "angular", "angles", "language", "encoding"),
        "update-constrained-coordinates",
    },
    "points-observations": {"distance-stdev", *IMPLICIT.values()},
    "point": {"id", "x", "y", "z", "fix", "adj", "extern"},
    "obs": {"from", "from_dh", "orientation", "extern"},
    "height-differences": {"extern"},
    "coordinates": {"extern"},
    "vectors": {"extern"},
    "cov-mat": {"dim", "band"},
    **dict.fromkeys(KINDS, _SIGHT),
    "angle": {"from", "bs", "fs", "val", "stdev", "from_dh", "bs_dh", "fs_dh", "extern"},
    "dh": {"from", "to", "val", "stdev", "dist", "extern"},
    "vec": {"from", "to", "dx", "dy", "dz", "from_dh", "to_dh", "extern"},
}
POSITION_ROLES = {"": Role.UNUSED, "xy": Role.ADJUSTED, "XY": Role.DATUM}
HEIGHT_ROLES = {"": Role.UNUSED, "z": Role.ADJUSTED, "Z": Role.DATUM}
_DMS = re.compile(r"([+-]?)(\d{1,9})-(\d{1,9})-(\d+\.?\d*|\.\d+)", re.ASCII)


def number(text: str, name: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not abs(value) < 1e30 or "_" in text:
        cure = " Write a decimal point." if "," in text else ""
        raise ValueError(f"{name} is “{text[:40]}”, which is not a usable number.{cure}")
    return value


def positive(text: str, name: str) -> float:
    if (value := number(text, name)) <= 0:
        raise ValueError(f"{name} is {text.strip()}, but must be positive.")
    return value


def angle(text: str) -> tuple[float, float]:
    """Return an angle in gon or D-M-S, and the unit of its standard deviation, both in radians."""
    if "-" not in text or not (parts := _DMS.fullmatch(text.strip())):
        return number(text, "val") * GON, CENTESIMAL_SECOND
    degrees, minutes, seconds = map(float, parts.groups()[1:])
    if minutes >= 60 or seconds > 60:
        raise ValueError(f"val is “{text}”, but minutes and seconds end at 60.")
    size = (degrees * 3600 + minutes * 60 + seconds) * ARC_SECOND
    return -size if parts[1] == "-" else size, ARC_SECOND


def roles(text: str, name: str) -> tuple[Role, Role]:
    """Return the roles of position and height that a value of `adj` names."""
    text = text.strip()
    position, height = (text[:-1], text[-1]) if text.endswith(("z", "Z")) else (text, "")
    if position not in POSITION_ROLES:
        raise ValueError(f"{name} is “{text[:40]}”, but must be xy, z or xyz.")
    return POSITION_ROLES[position], HEIGHT_ROLES[height]
