"""Which points of an adjusted network are checked, judged by the redundancy of the observations.

A line is sound if each thing that was measured along it is checked at least once. A point is
checked if sound lines join it to the control, or in a free network to the main part. So a single
side shot is unchecked, and so is all that hangs on an open traverse.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from reductions.networks.kinds import COORDINATES, DISTANCES, LEVELLED
from reductions.networks.model import Kind

# Below this share, no blunder that can be made would show in a residual.
LEAST_REDUNDANCY = 1e-3
OF_HEIGHT = (*LEVELLED, Kind.ZENITH_ANGLE)
TURNING = (Kind.DIRECTION, Kind.ANGLE, Kind.AZIMUTH)


@dataclass(frozen=True)
class Measured:
    """An adjusted observation. Directions with the same `orientation` share their zero."""

    kind: Kind
    station: str
    target: str | None
    redundancy: float
    backsight: str | None = None
    orientation: int | None = None


def _quantity(observation: Measured) -> tuple[Kind, str]:
    """Return what repeats of a measurement along one line have in common."""
    if observation.kind in DISTANCES:
        return Kind.DISTANCE, ""
    if observation.kind in TURNING:
        return Kind.DIRECTION, observation.station
    return Kind.HEIGHT if observation.kind in OF_HEIGHT else observation.kind, ""


def _parts(lines: Iterable[Collection[str]]) -> list[set[str]]:
    neighbours: dict[str, set[str]] = defaultdict(set)
    for line in lines:
        for end in line:
            neighbours[end].update(line)
    parts = []
    for start in sorted(neighbours):
        part, waiting = set(), [start]
        while waiting:
            if (point := waiting.pop()) in neighbours:
                part.add(point)
                waiting += neighbours.pop(point)
        parts += [part] if part else []
    return parts


def _checked(observations: Sequence[Measured], fixed: Collection[str], needed: int) -> set[str]:
    """A point must also have `needed` different measurements that are checked."""
    held = {*fixed, *(o.station for o in observations if o.kind in COORDINATES)}
    lines: dict[frozenset[str], dict[tuple[Kind, str], bool]] = defaultdict(dict)
    for o in observations:
        for end in filter(None, (o.target, o.backsight)):
            line, quantity = lines[frozenset((o.station, end))], _quantity(o)
            line[quantity] = line.get(quantity, False) or o.redundancy > LEAST_REDUNDANCY
    checks: Counter[str] = Counter()
    for ends, line in lines.items():
        checks.update(dict.fromkeys(ends, sum(line.values())))
    parts = _parts(ends for ends, line in lines.items() if all(line.values()))
    anchored = [part for part in parts if part & held] or sorted(parts, key=len)[-1:]
    return held | {point for part in anchored for point in part if checks[point] >= needed}


def checked_positions(observations: Sequence[Measured], fixed: Collection[str]) -> set[str]:
    sizes = Counter(o.orientation for o in observations)
    # A direction that is alone in its set gives only the zero of its circle.
    telling = [o for o in observations if o.orientation is None or sizes[o.orientation] > 1]
    return _checked([o for o in telling if o.kind not in OF_HEIGHT], fixed, 2)


def checked_heights(observations: Sequence[Measured], fixed: Collection[str]) -> set[str]:
    return _checked([o for o in observations if o.kind in OF_HEIGHT], fixed, 1)
