"""Reading gama-local XML into a network of east, north and up, and clockwise radians."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import scipy

from campaigns.formats import FormatError
from campaigns.formats.gama import schema
from campaigns.formats.gama.parsing import Attributes, parse
from campaigns.formats.gama.schema import number, positive
from reductions.arrays import Array
from reductions.networks.model import NONE, Correlated, Kind, Network, Observations, Points, Role
from reductions.units import MILLIMETRE

# An observation is kept as one row: kind, station, target, backsight, set, value, σ, two heights.
WIDTH, SIGMA = 9, 6


@dataclass(frozen=True)
class GamaFile:
    """`axes` are the compass letters of the file's x and y. Its m₀ is `m0_apriori` times ours."""

    network: Network
    description: str
    a_priori: bool
    confidence: float
    remarks: Sequence[str]
    axes: str
    clockwise: bool
    m0_apriori: float

    @property
    def columns(self) -> list[tuple[int, float]]:
        """Return for the file's x, y and z the column among east, north and up, and the sign."""
        return _columns(self.axes)


def _columns(axes: str) -> list[tuple[int, float]]:
    return [schema.COMPASS[axes[0]], schema.COMPASS[axes[1]], (2, 1.0)]


@dataclass
class _Group:
    """An open group. `rows` and `units` are in the file's order; a unit has its value's sign."""

    element: str
    attributes: Attributes
    rows: list[int] = field(default_factory=list)
    units: list[float] = field(default_factory=list)
    orientation: int = NONE
    station: int = NONE
    shape: tuple[int, int] | None = None
    lacking: str = ""


def _needed(attributes: Attributes, key: str) -> str:
    if not (text := attributes.get(key, "").strip()):
        raise ValueError(f"The attribute “{key}” is missing.")
    return text


def _choice(attributes: Attributes, key: str, choices: Sequence[str]) -> str:
    """Read an attribute whose default is the first of its choices."""
    if (text := attributes.get(key, choices[0]).strip()) not in choices:
        raise ValueError(f"{key} is “{text[:40]}”, but must be one of {', '.join(choices)}.")
    return text


def _band_matrix(text: str, size: int, band: int) -> Array:
    """Return the upper band as (size, band + 1), with the diagonal in the first column."""
    values = [number(word, "An entry of <cov-mat>") for word in text.split()]
    if len(values) != (expected := size * (band + 1) - band * (band + 1) // 2):
        raise ValueError(
            f"<cov-mat> has {len(values)} entries, but dim and band ask for {expected}."
        )
    matrix = np.zeros((size, band + 1))
    matrix[np.add.outer(np.arange(size), np.arange(band + 1)) < size] = values
    if not np.all(matrix[:, 0] > 0):
        raise ValueError("<cov-mat> has a variance that is not positive.")
    return matrix


class _Reader:
    def __init__(self) -> None:
        self.indices: dict[str, int] = {}
        self.coordinates: list[list[float]] = []
        self.roles: list[list[Role]] = []
        self.stated: dict[tuple[int, int], float] = {}
        self.table = array("d")
        self.correlated: list[Correlated] = []
        self.by_length: list[int] = []
        self.group: _Group | None = None
        self.implicit: dict[str, float] = {}
        self.distance_sigma: list[float] = []
        self.remarks: list[str] = []
        self.axes, self.clockwise, self.description, self.sets = "", True, "", 0
        self.m0, self.a_priori, self.confidence = 10.0, False, 0.95

    def opened(self, name: str, attributes: Attributes) -> None:
        if group := self.group:
            if group.shape:
                raise ValueError("<cov-mat> must come last in its group.")
            if name in schema.KINDS:
                self.observation(group, name, attributes)
            elif name == "vec":
                self.vector(group, attributes)
            elif name == "point":
                self.components(group, Kind.EAST, *self.point(attributes), NONE)
            else:
                self.covariance_shape(group, attributes)
        elif name == "point":
            self.point(attributes)
        elif name in schema.CHILDREN["points-observations"]:
            self.group = _Group(name, attributes)
        elif name == "network":
            if self.axes:
                raise ValueError("A file can hold only one <network>.")
            self.axes = _choice(attributes, "axes-xy", schema.AXES)
            hand = _choice(attributes, "angles", ("left-handed", "right-handed"))
            self.clockwise = hand == "left-handed"
        elif name == "parameters":
            self.parameters(attributes)
        elif name == "points-observations":
            self.defaults(attributes)

    def closed(self, name: str, text: str) -> None:
        if name == "description":
            self.description = f"{self.description}\n{text}".strip()
        elif (group := self.group) and name == "cov-mat":
            self.covariance(group, text)
        elif group:
            if group.lacking and not group.shape:
                raise ValueError(group.lacking)
            self.group = None

    def parameters(self, attributes: Attributes) -> None:
        if attributes.keys() & {"latitude", "ellipsoid"}:
            raise ValueError(
                "latitude and ellipsoid ask for a reduction to the ellipsoid, which is not made "
                "here. Remove them to adjust in a Cartesian frame."
            )
        if "sigma-apr" in attributes:
            self.m0 = positive(attributes["sigma-apr"], "sigma-apr")
        if "sigma-act" in attributes:
            self.a_priori = (
                _choice(attributes, "sigma-act", ("aposteriori", "apriori")) == "apriori"
            )
        if "conf-pr" in attributes:
            self.confidence = positive(attributes["conf-pr"], "conf-pr")
            if self.confidence >= 1:
                raise ValueError("conf-pr must lie between 0 and 1, such as 0.95.")

    def defaults(self, attributes: Attributes) -> None:
        self.implicit = {
            element: number(attributes[key], key)
            for element, key in schema.IMPLICIT.items()
            if key in attributes
        }
        words = attributes.get("distance-stdev", "").split()
        terms = [number(word, "distance-stdev") for word in words]
        if len(terms) > 3 or (len(terms) == 3 and abs(terms[2]) > 5):
            raise ValueError("distance-stdev must be “a b c”, for a + b·D^c with a small power c.")
        self.distance_sigma = terms + [0.0, 0.0, 1.0][len(terms) :]

    def index(self, name: str) -> int:
        if (index := self.indices.get(name)) is None:
            index = self.indices[name] = len(self.indices)
            self.coordinates.append([math.nan] * 3)
            self.roles.append([Role.UNUSED] * 2)
        return index

    def point(self, attributes: Attributes) -> tuple[dict[int, float], int]:
        """Take up a point; return its values by the file's axes, and its index."""
        index = self.index(name := _needed(attributes, "id"))
        values = {
            axis: number(attributes[key], key)
            for axis, key in enumerate("xyz")
            if attributes.get(key, "").strip()
        }
        if (0 in values) != (1 in values):
            raise ValueError(f"Point {name} needs both x and y, or neither.")
        columns = _columns(self.axes)
        for axis, value in values.items():
            self.coordinates[index][columns[axis][0]] = columns[axis][1] * value
            if not self.group and self.stated.setdefault((index, axis), value) != value:
                self.remarks.append(f"Point {name} has different coordinates; the last count.")
        fixed = schema.roles(attributes.get("fix", "").lower(), "fix")
        for part, role in enumerate(schema.roles(attributes.get("adj", ""), "adj")):
            self.roles[index][part] = Role.FIXED if fixed[part] else role or self.roles[index][part]
        return values, index

    def components(
        self, group: _Group, east: Kind, values: dict[int, float], station: int, target: int
    ) -> None:
        """Add coordinates or the parts of a vector, in the order east, north, up."""
        columns, first = _columns(self.axes), len(self.table) // WIDTH
        order = sorted(values, key=lambda axis: columns[axis][0])
        for axis in order:
            kind, value = east + columns[axis][0], columns[axis][1] * values[axis]
            self.table.extend((kind, station, target, NONE, NONE, value, math.nan, 0.0, 0.0))
        group.rows += [first + order.index(axis) for axis in values]
        group.units += [columns[axis][1] * MILLIMETRE for axis in values]
        if values:
            group.lacking = f"<{group.element}> needs a <cov-mat>."

    def vector(self, group: _Group, attributes: Attributes) -> None:
        station, target = (self.index(_needed(attributes, key)) for key in ("from", "to"))
        keys = enumerate(("dx", "dy", "dz"))
        values = {axis: number(_needed(attributes, key), key) for axis, key in keys}
        if any(number(attributes.get(key, "0"), key) for key in ("from_dh", "to_dh")):
            self.remarks.append("Vectors run from mark to mark: from_dh and to_dh are not applied.")
        self.components(group, Kind.VECTOR_EAST, values, station, target)

    def observation(self, group: _Group, name: str, attributes: Attributes) -> None:
        kind, text = schema.KINDS[name], _needed(attributes, "val")
        station = self.index(
            _needed(attributes if "from" in attributes else group.attributes, "from")
        )
        backsight = self.index(_needed(attributes, "bs")) if name == "angle" else NONE
        target = self.index(_needed(attributes, "fs" if name == "angle" else "to"))
        if station in (target, backsight):
            raise ValueError(f"<{name}> leads from a point to itself.")
        row, orientation, sigma = len(self.table) // WIDTH, NONE, 0.0
        if name in schema.IMPLICIT:
            value, unit = schema.angle(text)
            if not self.clockwise and name != "z-angle":
                value, unit = -value, -unit
            sigma = self.implicit.get(name, 0.0)
        elif name == "dh":
            value, unit = number(text, "val"), MILLIMETRE
            if "dist" in attributes and "stdev" not in attributes:
                sigma = math.sqrt(max(number(attributes["dist"], "dist"), 0.0))
                self.by_length.append(row)
        else:
            value, unit = positive(text, "val"), MILLIMETRE
            constant, factor, power = self.distance_sigma
            sigma = constant + factor * max(value / 1000, 1e-12) ** power
        if "stdev" in attributes:
            sigma = number(attributes["stdev"], "stdev")
        if sigma <= 0:
            group.lacking = group.lacking or (
                f"The <{name}> with val=“{text}”, in the group that ends here, has no positive "
                "standard deviation. Give stdev, a <cov-mat> or a default."
            )
        if name == "direction":
            if group.orientation == NONE:
                group.orientation, group.station, self.sets = self.sets, station, self.sets + 1
            if station != group.station:
                raise ValueError("The directions of one <obs> must have the same station.")
            orientation = group.orientation
        heights = (0.0, 0.0)
        if name in ("s-distance", "z-angle"):
            above = attributes.get("from_dh", group.attributes.get("from_dh", "0"))
            heights = (number(above, "from_dh"), number(attributes.get("to_dh", "0"), "to_dh"))
        self.table.extend(
            (kind, station, target, backsight, orientation, value, sigma * abs(unit), *heights)
        )
        group.rows.append(row)
        group.units.append(unit)

    def covariance_shape(self, group: _Group, attributes: Attributes) -> None:
        size, band = (number(_needed(attributes, key), key) for key in ("dim", "band"))
        if size != len(group.rows):
            raise ValueError(f"dim is {size:g}, but the group has {len(group.rows)} observations.")
        if band < 0 or band % 1:
            raise ValueError(f"band is {band:g}, but must be a whole number from 0 to dim − 1.")
        group.shape = (int(size), int(min(band, max(size - 1, 0))))

    def covariance(self, group: _Group, text: str) -> None:
        """Set the σ, and keep each part of the matrix that hangs together as a correlated group."""
        band = _band_matrix(text, *(group.shape or (0, 0)))
        rows, units = np.array(group.rows, np.intp), np.array(group.units)
        for row, sigma in zip(group.rows, np.sqrt(band[:, 0]) * np.abs(units), strict=True):
            self.table[row * WIDTH + SIGMA] = sigma
        while self.by_length and group.rows and self.by_length[-1] >= group.rows[0]:
            self.by_length.pop()
        first, offset = np.nonzero(band)
        if not offset.any():
            return
        second, base = first + offset, rows.min()
        values = band[first, offset] * units[first] * units[second] / np.where(offset, 1, 2)
        half = scipy.sparse.csr_array((values, (rows[first] - base, rows[second] - base)))
        matrix = half + half.T
        count, labels = scipy.sparse.csgraph.connected_components(matrix, directed=False)
        for label in range(count):
            if len(members := np.flatnonzero(labels == label)) > 1:
                covariance = (matrix if count == 1 else matrix[members][:, members]).toarray()
                if not _is_definite(covariance):
                    raise ValueError("<cov-mat> is not positive definite.")
                self.correlated.append(Correlated(members + base, covariance))

    def network(self) -> Network:
        table = np.array(self.table).reshape(-1, WIDTH).T
        kind, station, target, backsight, orientation = np.ascontiguousarray(table[:5], np.intp)
        value, sigma, instrument_height, target_height = table[5:].copy()
        sigma[self.by_length] *= self.m0
        groups = list(dict.fromkeys(schema.GROUPS[each] for each in np.unique(kind)))
        group_of = np.array([groups.index(g) if g in groups else NONE for g in schema.GROUPS])
        roles = np.array(self.roles, np.intp).reshape(-1, 2)
        points = Points(list(self.indices), np.array(self.coordinates).reshape(-1, 3), *roles.T)
        observations = Observations(
            kind=kind,
            station=station,
            target=target,
            backsight=backsight,
            value=value,
            sigma=sigma,
            instrument_height=instrument_height,
            target_height=target_height,
            orientation=orientation,
            group=group_of[kind],
            instrument=np.full(len(kind), NONE),
        )
        return Network(points, observations, self.correlated, groups)


def _is_definite(matrix: Array) -> bool:
    try:
        np.linalg.cholesky(matrix)
    except np.linalg.LinAlgError:
        return False
    return True


def read(data: bytes) -> GamaFile:
    """Read a file, or raise a `FormatError` with the line at fault.

    Points that are observed but not declared become UNUSED, so that the adjustment leaves their
    observations out and says so.
    """
    reader = _Reader()
    parse(data, reader.opened, reader.closed)
    if not reader.axes:
        raise FormatError("Line 1: <gama-local> holds no <network>.")
    return GamaFile(
        network=reader.network(),
        description=reader.description,
        a_priori=reader.a_priori,
        confidence=reader.confidence,
        remarks=list(dict.fromkeys(reader.remarks)),
        axes=reader.axes,
        clockwise=reader.clockwise,
        m0_apriori=reader.m0,
    )
