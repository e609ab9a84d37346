"""Writing a network as gama-local XML: x north, y east, clockwise gon, and m₀ a priori 1."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import scipy

from campaigns.formats import FormatError
from campaigns.formats.gama import schema
from reductions.networks import kinds
from reductions.networks.model import NONE, Correlated, Kind, Network, Role
from reductions.networks.wording import observations_named
from reductions.units import CENTESIMAL_SECOND, GON, MILLIMETRE

# The group that each kind stands in.
PARENTS = (*["obs"] * 6, "height-differences", *["vectors"] * 3, *["coordinates"] * 3)
# The attribute of each part of a vector or a point, in the file's order.
PARTS = {
    Kind.VECTOR_NORTH: "dx",
    Kind.VECTOR_EAST: "dy",
    Kind.VECTOR_UP: "dz",
    Kind.NORTH: "x",
    Kind.EAST: "y",
    Kind.HEIGHT: "z",
}
NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class _Group:
    """`elements` lists the observations of each child element."""

    parent: str
    elements: list[list[int]] = field(default_factory=list)
    correlated: list[Correlated] = field(default_factory=list)
    station: int = NONE
    last: int = NONE


def _text(value: float) -> str:
    if not math.isfinite(value):
        raise FormatError("A value of the network is missing, so it cannot be written.")
    return repr(float(value))


def _elements(network: Network) -> list[list[int]]:
    """Gather the parts of each vector and observed position; anything else stands alone."""
    seen, repeats = network.observations, Counter[tuple[int, int, int]]()
    elements: dict[object, list[int]] = defaultdict(list)
    columns = (seen.kind.tolist(), seen.station.tolist(), seen.target.tolist())
    for row, key in enumerate(zip(*columns, strict=True)):
        if key[0] in PARTS and key[0] != Kind.HEIGHT:
            repeats[key] += 1
            elements[*key[1:], repeats[key]].append(row)
        else:
            elements[row].append(row)
    for rows in elements.values():
        kind = seen.kind[rows[0]]
        if kind in PARTS and kind != Kind.HEIGHT:
            if len(rows) != (2 if kinds.COORDINATE[kind] else 3):
                raise FormatError(
                    "gama-local XML holds only whole vectors and positions: "
                    f"{observations_named(network, rows)}."
                )
            rows.sort(key=lambda row: list(PARTS).index(Kind(int(seen.kind[row]))))
    return list(elements.values())


def _inseparable(network: Network) -> list[_Group]:
    """Return the smallest groups that keep each set and each covariance matrix in one piece."""
    seen, elements = network.observations, _elements(network)
    directions = np.flatnonzero(seen.kind == Kind.DIRECTION)
    sets = defaultdict(list)
    for row in directions.tolist():
        sets[seen.orientation[row]].append(row)
    chains = [*elements, *sets.values(), *(each.members.tolist() for each in network.correlated)]
    links = np.array([pair for chain in chains for pair in pairwise(chain)], np.intp).reshape(-1, 2)
    graph = scipy.sparse.csr_array((np.ones(len(links)), tuple(links.T)), (len(seen.kind),) * 2)
    labels = scipy.sparse.csgraph.connected_components(graph, directed=False)[1].tolist()
    groups: dict[int, _Group] = {}
    for rows in elements:
        parent = PARENTS[seen.kind[rows[0]]]
        group = groups.setdefault(labels[rows[0]], _Group(parent))
        group.elements.append(rows)
        group.last = max(group.last, *rows)
        if {parent, group.parent} == {"obs", "height-differences"}:
            group.parent = "obs"
        elif parent != group.parent:
            raise FormatError(f"gama-local XML cannot correlate <{parent}> with <{group.parent}>.")
    for rows in sets.values():
        if (group := groups[labels[rows[0]]]).station != NONE:
            raise FormatError("gama-local XML cannot correlate the directions of different sets.")
        group.station = int(seen.station[rows[0]])
    for each in network.correlated:
        groups[labels[each.members[0]]].correlated.append(each)
    return list(groups.values())


def _groups(network: Network) -> list[_Group]:
    """Join those groups that may share an element, keeping the order of the observations."""
    groups: list[_Group] = []
    for group in _inseparable(network):
        if groups and (open_ := groups[-1]).parent == group.parent:
            within = min(group.elements[0]) < open_.last
            plain = not (open_.correlated or group.correlated) and group.station == NONE
            if plain or (within and NONE in (open_.station, group.station)):
                open_.elements += group.elements
                open_.correlated += group.correlated
                open_.station = max(open_.station, group.station)
                open_.last = max(open_.last, group.last)
                continue
        groups.append(group)
    return groups


def _unit(kind: int) -> float:
    return CENTESIMAL_SECOND if kinds.ANGULAR[kind] else MILLIMETRE


def _element(network: Network, names: list[str], rows: list[int]) -> str:
    seen, row = network.observations, rows[0]
    kind, station, target = Kind(seen.kind[row]), names[seen.station[row]], names[seen.target[row]]
    if kind in PARTS:
        parts = " ".join(f'{PARTS[seen.kind[r]]}="{_text(seen.value[r])}"' for r in rows)
        start = (
            f"point id={station}" if kinds.COORDINATE[kind] else f"vec from={station} to={target}"
        )
        return f"  <{start} {parts}/>"
    ends = f"to={target}" if kind == Kind.DIRECTION else f"from={station} to={target}"
    if kind == Kind.ANGLE:
        ends = f"from={station} bs={names[seen.backsight[row]]} fs={target}"
    numbers = {
        "val": seen.value[row] / (GON if kind.is_angle else 1.0),
        "stdev": seen.sigma[row] / _unit(kind),
    }
    if kinds.SPATIAL[kind]:
        numbers |= {"from_dh": seen.instrument_height[row], "to_dh": seen.target_height[row]}
    values = " ".join(f'{key}="{_text(value)}"' for key, value in numbers.items())
    return f"  <{schema.ELEMENTS[kind]} {ends} {values}/>"


def _covariance(network: Network, group: _Group) -> Iterator[str]:
    seen, rows = network.observations, [row for element in group.elements for row in element]
    place = {row: index for index, row in enumerate(rows)}
    places = [np.array([place[row] for row in each.members]) for each in group.correlated]
    entries = {(index, index): seen.sigma[row] ** 2 for index, row in enumerate(rows)}
    for each, indices in zip(group.correlated, places, strict=True):
        for i, j in zip(*np.nonzero(each.covariance), strict=True):
            entries[indices[i], indices[j]] = each.covariance[i, j]
    band, units = max(j - i for i, j in entries), [_unit(seen.kind[row]) for row in rows]
    yield f'  <cov-mat dim="{len(rows)}" band="{band}">'
    for i in range(len(rows)):
        columns = range(i, min(i + band + 1, len(rows)))
        cells = (entries.get((i, j), 0.0) / (units[i] * units[j]) for j in columns)
        yield "    " + " ".join(map(_text, cells))
    yield "  </cov-mat>"


def _point(network: Network, names: list[str], index: int) -> str:
    points = network.points
    east, north, up = points.coordinates[index]
    words = [f"id={names[index]}"]
    if not np.isnan(east + north):
        words.append(f'x="{_text(north)}" y="{_text(east)}"')
    if not np.isnan(up):
        words.append(f'z="{_text(up)}"')
    parts = (("xy", points.position_role[index]), ("z", points.height_role[index]))
    if fixed := "".join(axes for axes, role in parts if role == Role.FIXED):
        words.append(f'fix="{fixed}"')
    free = [
        axes.upper() if role == Role.DATUM else axes for axes, role in parts if role > Role.FIXED
    ]
    if free:
        words.append(f'adj="{"".join(free)}"')
    return f"<point {' '.join(words)}/>"


def write(
    network: Network, description: str = "", a_priori: bool = False, confidence: float = 0.95
) -> bytes:
    """Write a network in UTF-8, or raise a `FormatError` for what the format cannot hold.

    Variance groups and instruments have no place in the format. Observations keep their order,
    unless that would tear a set or a correlated group apart.
    """
    seen, plain = network.observations, [name.strip() for name in network.points.names]
    if (network.estimate_scale or network.estimate_constant) and np.any(seen.instrument != NONE):
        raise FormatError("gama-local XML has no unknowns for an instrument's scale or constant.")
    if len(set(plain) - {""}) < len(plain) or NOT_XML.search("".join(plain)):
        raise FormatError("The points need names that differ and have no control characters.")
    names = [quoteattr(name) for name in plain]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<gama-local xmlns="{schema.NAMESPACE}">',
        '<network axes-xy="ne" angles="left-handed">',
        f"<description>{escape(NOT_XML.sub(' ', description))}</description>",
        f'<parameters sigma-apr="1" conf-pr="{_text(confidence)}"'
        f' sigma-act="{"apriori" if a_priori else "aposteriori"}"/>',
        "<points-observations>",
        *(_point(network, names, index) for index in range(len(names))),
    ]
    for group in _groups(network):
        group.elements.sort(key=min)
        station = "" if group.station == NONE else f" from={names[group.station]}"
        lines.append(f"<{group.parent}{station}>")
        lines += [_element(network, names, rows) for rows in group.elements]
        if group.correlated or group.parent in ("vectors", "coordinates"):
            lines += _covariance(network, group)
        lines.append(f"</{group.parent}>")
    # Observed coordinates replace those of their points, so these are stated once more.
    observed = np.unique(seen.station[kinds.COORDINATE[seen.kind]])
    lines += [_point(network, names, index) for index in observed]
    lines += ["</points-observations>", "</network>", "</gama-local>", ""]
    return "\n".join(lines).encode()
