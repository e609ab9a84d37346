"""Whether the control points fit the observations, and which of them do not.

The network is adjusted freely, and then with one control point after the other released. Each
explanation is charged its sum of squares and a price for every fault that it needs, be that a
control point, the scale or a blunder. The cheapest one is reported.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import scipy

from reductions.arrays import Array, Mask
from reductions.ellipsoid import ROUGH_RADIUS
from reductions.networks import kinds
from reductions.networks.earth import Earth, adjust_on, reductions
from reductions.networks.model import NONE, Adjustment, Kind, Network, NetworkError, Role
from reductions.networks.selection import only

# The price of a fault, in σ²: about what chance exceeds once in a thousand times.
PRICE, CHANCE = 12.0, 0.001
# Explanations whose costs differ by less cannot be told apart.
ALIKE = 2.0
MOST_TRIED, MOST_FAULTS = 6, 4
# Points of a free datum are control, and no mere approximations, if most fit within these metres.
CLOSE = 0.05
MOST_IN_FREE_DATUM = 30
# Below this m₀ no fault has bent the network enough to change its reductions.
UNDISTORTED = 100.0
AXES = {"position": [0, 1], "height": [2]}
# The observations that just determine a point from one station.
POLAR = (
    sorted((Kind.DIRECTION, Kind.DISTANCE)),
    sorted((Kind.DIRECTION, Kind.SLOPE_DISTANCE, Kind.ZENITH_ANGLE)),
)

Run = Callable[[Network], Adjustment]
# A point's position or height, or the scale.
Fault = tuple[int, str]
SCALE: Fault = (NONE, "scale")


@dataclass(frozen=True)
class Misfit:
    """`shift` is where the observations put the point, less where it is given; NaN if idle.

    A fault of one of the `rivals` would explain the observations as well.
    """

    point: int
    part: str
    shift: Array
    rivals: Sequence[Fault] = ()


@dataclass(frozen=True)
class ControlCheck:
    """`scale` is what would have to be added to the distances, as a share; NaN if nothing.

    `released` is the adjustment without these faults. It may lack side shots, so of its rows only
    the outliers' are the network's. `as_well` are observations whose blunders would explain the
    same.
    """

    misfits: Sequence[Misfit]
    scale: float
    released: Adjustment
    as_well: Sequence[int]


def _roles(network: Network) -> Array:
    points = network.points
    return np.column_stack([points.position_role, points.position_role, points.height_role])


def control_of(network: Network, found: Adjustment | None) -> Mask:
    """Tell which coordinates are known: the fixed and observed, or those of a close free datum."""
    seen, roles, given = network.observations, _roles(network), network.points.coordinates
    known = roles == Role.FIXED
    for axis, kind in enumerate((Kind.EAST, Kind.NORTH, Kind.HEIGHT)):
        known[seen.station[seen.kind == kind], axis] = True
    for axes in AXES.values() if found else ():
        assert found
        misses = np.abs(found.coordinates - given)[:, axes].max(axis=1)
        free = (roles[:, axes[0]] == Role.DATUM) & np.isfinite(misses)
        fitting = 1 < free.sum() <= MOST_IN_FREE_DATUM and np.median(misses[free]) < CLOSE
        if fitting and not known[:, axes].any():
            known[:, axes] = free[:, None]
    return np.asarray(known & np.isfinite(given))


def _with_roles(network: Network, roles: Array, coordinates: Array) -> Network:
    points = replace(
        network.points,
        coordinates=coordinates,
        position_role=roles[:, 0].astype(np.intp),
        height_role=roles[:, 2].astype(np.intp),
    )
    return replace(network, points=points)


@dataclass(frozen=True)
class _Trial:
    """An adjustment, and the same less its outliers."""

    faults: tuple[Fault, ...]
    whole: Adjustment
    clean: Adjustment

    def cost(self, variance: float) -> float:
        count = len(self.faults) + len(self.whole.outliers)
        return self.clean.sum_of_squares / variance + PRICE * count


def _tried(
    network: Network, run: Run, faults: tuple[Fault, ...] = (), done: Adjustment | None = None
) -> _Trial | None:
    with suppress(NetworkError):
        whole, kept = done or run(network), np.ones(len(network.observations.kind), bool)
        kept[[outlier.observation for outlier in whole.outliers]] = False
        return _Trial(faults, whole, whole if kept.all() else run(only(network, kept)))
    return None


def _released(network: Network, run: Run, faults: tuple[Fault, ...]) -> _Trial | None:
    if SCALE in faults:
        seen = network.observations
        one = replace(seen, instrument=np.where(kinds.LENGTH[seen.kind], 0, NONE))
        network = replace(network, observations=one, instruments=["all"], estimate_scale=True)
    # Where the others no longer hold the network, the released points still give its datum.
    for role in (Role.ADJUSTED, Role.DATUM):
        roles, start = _roles(network), network.points.coordinates.copy()
        for point, part in (fault for fault in faults if fault != SCALE):
            roles[point, AXES[part]] = role
            if role is Role.ADJUSTED:
                start[point, AXES[part]] = np.nan
        if trial := _tried(_with_roles(network, roles, start), run, faults):
            return trial
    return None


def _candidates(network: Network, free: _Trial | None) -> list[Fault]:
    """Return the fixed points that the free solution moves most, and the scale."""
    roles, given = _roles(network), network.points.coordinates
    moves = np.nan_to_num(np.abs(free.clean.coordinates - given)) if free else np.zeros_like(given)
    found = []
    for part, axes in AXES.items():
        fixed = np.flatnonzero(roles[:, axes[0]] == Role.FIXED)
        ranked = fixed[np.argsort(-moves[fixed][:, axes].max(axis=1), kind="stable")]
        found += [(point, part) for point in ranked[:MOST_TRIED].tolist() if len(fixed) > 1]
    own_unknowns = network.estimate_scale or network.estimate_constant
    # With two points, a wrong scale is just one of them being wrong.
    scalable = np.sum(roles[:, 0] == Role.FIXED) > 2 and not own_unknowns
    return found + [SCALE] * bool(scalable and kinds.LENGTH[network.observations.kind].any())


def _is_strained(held: Adjustment, free: Adjustment, variance: float) -> bool:
    more = held.freedom - free.freedom
    strain = (held.sum_of_squares - free.sum_of_squares) / variance
    return more > 0 and scipy.special.chdtrc(more, max(strain, 0.0)) < CHANCE


def _variance(trial: _Trial) -> float:
    return max(1.0, trial.clean.sum_of_squares / max(trial.clean.freedom, 1))


def _size(trial: _Trial, given: Array) -> float:
    """Of faults that explain the same, the smallest is the likeliest."""
    point, part = trial.faults[-1]
    shift = trial.clean.coordinates[point] - given[point]
    return 0.0 if point == NONE else float(np.linalg.norm(shift[AXES[part]]))


def height_for(scale: float) -> float:
    """Return by how much higher a network has to lie for its distances to need this scale."""
    return -scale * ROUGH_RADIUS


def _without_side_shots(network: Network) -> tuple[Network, list[int]]:
    """Return the network less its polar points, which tell nothing, and the rows that it keeps.

    One of them stays on each circle, so that no direction is left alone in its set.
    """
    seen, roles = network.observations, _roles(network)
    tied = {*seen.station.tolist(), *seen.backsight.tolist(), NONE}
    tied.update(np.flatnonzero(np.isin(roles, (Role.FIXED, Role.DATUM)).any(axis=1)).tolist())
    rows_to, circles = defaultdict(list), set[int]()
    for row, target in enumerate(seen.target.tolist()):
        rows_to[target].append(row)
    kept = np.ones(len(seen.kind), bool)
    for target, rows in rows_to.items():
        if target in tied or sorted(seen.kind[rows].tolist()) not in POLAR:
            continue
        circle = int(seen.orientation[rows][seen.kind[rows] == Kind.DIRECTION][0])
        if len(set(seen.station[rows].tolist())) == 1:
            if circle in circles:
                kept[rows], roles[target] = False, Role.UNUSED
            circles.add(circle)
    rest = _with_roles(only(network, kept), roles, network.points.coordinates)
    return rest, np.flatnonzero(kept).tolist()


def _renumbered(found: Adjustment, numbers: Mapping[int, int]) -> Adjustment:
    outliers = [replace(one, observation=numbers[one.observation]) for one in found.outliers]
    return replace(found, outliers=outliers)


def check_control_on(
    earth: Earth | None, network: Network, found: Adjustment | None, confidence: float
) -> ControlCheck | None:
    """Check the control of observations made on this earth, or on a flat one."""
    if found and not found.freedom and np.any(_roles(network) == Role.FIXED):
        return None
    if found and found.m0 < UNDISTORTED:
        # The reductions and the start then serve every trial, which saves most of the work.
        seen, roles = network.observations, _roles(network)
        start = np.where(roles == Role.ADJUSTED, found.coordinates, network.points.coordinates)
        if earth:
            seen = replace(seen, value=seen.value + reductions(earth, seen, found.coordinates))
        network, earth = _with_roles(replace(network, observations=seen), roles, start), None
    network, rows = _without_side_shots(network)
    found = found and _renumbered(found, {row: number for number, row in enumerate(rows)})
    check = check_control(network, found, lambda n: adjust_on(earth, n, confidence=confidence)[0])
    if check is None:
        return None
    released = _renumbered(check.released, dict(enumerate(rows)))
    return replace(check, released=released, as_well=[rows[number] for number in check.as_well])


def check_control(network: Network, found: Adjustment | None, run: Run) -> ControlCheck | None:
    """Return the control points that do not fit, if any. `found` is None if `run` has failed."""
    roles, given = _roles(network), network.points.coordinates
    control = control_of(network, found) & np.isin(roles, (Role.FIXED, Role.DATUM))
    was_fixed = bool(np.any(roles == Role.FIXED))
    # Two points of a free datum that differ a little may be no more than good approximations.
    if control.sum(axis=0).max() < (2 if was_fixed else 3):
        return None
    done = None if np.any(control & (roles == Role.DATUM)) else found
    network = _with_roles(network, np.where(control, Role.FIXED, roles), given)
    free = _tried(_with_roles(network, np.where(control, Role.DATUM, roles), given), run)
    best = first = _tried(network, run, done=done)
    if free and first and not _is_strained(first.whole, free.whole, _variance(free)):
        return None
    candidates, rivals = _candidates(network, free), dict[Fault, list[Fault]]()
    variance = _variance(free) if free else math.nan
    for _ in range(MOST_FAULTS):
        faults = best.faults if best else ()
        every = (_released(network, run, (*faults, c)) for c in candidates if c not in faults)
        if not (trials := [trial for trial in every if trial]):
            break
        variance = min(map(_variance, trials)) if math.isnan(variance) else variance
        least = min(trial.cost(variance) for trial in trials)
        if best and least > best.cost(variance) + ALIKE * bool(best.whole.outliers):
            break
        alike = (trial for trial in trials if trial.cost(variance) < least + ALIKE)
        best, *others = sorted(alike, key=lambda trial: _size(trial, given))
        rivals[best.faults[-1]] = [t.faults[-1] for t in others if t.faults[-1] != SCALE]
        if free and not _is_strained(best.whole, free.whole, variance):
            break
    if best is None or not best.faults:
        return None
    # Approximate coordinates are wrong all over, and a failure may have another cause.
    unexplained = not free or _is_strained(best.whole, free.whole, variance)
    if (not was_fixed and unexplained) or (first is None and _variance(best) > 100):
        return None
    shifts = best.clean.coordinates - given
    misfits = [
        Misfit(
            p, part, np.where(np.isin([0, 1, 2], AXES[part]), shifts[p], np.nan), rivals[p, part]
        )
        for p, part in best.faults
        if p != NONE
    ]
    scale = float(best.clean.instrument_values[0, 0]) if SCALE in best.faults else math.nan
    as_well: list[int] = []
    if first and first.cost(variance) < best.cost(variance) + ALIKE:
        # One that only slips under the limit has nothing to do with the control.
        before, after = (np.abs(t.whole.residuals) for t in (first, best))
        left = {outlier.observation for outlier in best.whole.outliers}
        rows = (o.observation for o in first.whole.outliers if o.observation not in left)
        as_well = [row for row in rows if after[row] < before[row] / 2]
    return ControlCheck(misfits, scale, best.whole, as_well)
