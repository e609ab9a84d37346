"""The adjustment of a network by least squares, from its checks to its statistics."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reductions.arrays import Array
from reductions.networks import blunders, precision
from reductions.networks.approximation import approximate
from reductions.networks.datum_checks import ARBITRARY_SCALE, datum_remarks, has_arbitrary_scale
from reductions.networks.equations import evaluate, lay_out, starting_state
from reductions.networks.iteration import Solution
from reductions.networks.model import (
    NONE,
    Adjustment,
    Indices,
    Network,
    NetworkError,
    Role,
    Undetermined,
)
from reductions.networks.normals import Problem, form_normals, pose
from reductions.networks.reliability import (
    DETECTABLE,
    global_test,
    reliability_of,
    variance_components,
)
from reductions.networks.restart import solve
from reductions.networks.selection import Selection, check, select
from reductions.networks.wording import joined, points_named


def adjust(
    network: Network,
    *,
    sides: Sequence[Sequence[int]] = (),
    a_priori: bool = False,
    confidence: float = 0.95,
    at_least_stated: bool = False,
) -> Adjustment:
    """Adjust a network, or raise a `NetworkError` that says why it cannot be done.

    `sides` are pairs of points whose horizontal distance is wanted with its σ. With `a_priori`
    the σ of the results are not scaled by m₀, and with `at_least_stated` only if it is above 1.
    `confidence` is that of the global test, and sets the limit of the blunder search.
    No observation is excluded for not fitting.
    """
    if not 0 < confidence < 1:
        raise ValueError("The confidence must lie between 0 and 1.")
    pairs = np.array(sides, np.intp).reshape(len(sides), 2)
    if np.any((pairs < 0) | (pairs >= len(network.points.names))):
        raise ValueError("A side names a point that the network does not have.")
    check(network)
    selection, faults = select(network)
    if not len(selection.rows):
        nothing = " ".join(["The network has no observations to adjust.", *selection.remarks])
        raise joined(faults or [NetworkError(nothing)])
    try:
        problem = pose(lay_out(selection.network), pairs)
        start, remarks = _start(problem, network)
        solution, restarted = solve(problem, start)
        if not faults:
            selection = replace(selection, remarks=selection.remarks + remarks + restarted)
            scales = (1.0, 1.0) if a_priori else (float(at_least_stated), math.inf)
            return _results(network, selection, problem, solution, pairs, scales, confidence)
    except NetworkError as error:
        rows = selection.rows[error.observations].tolist()
        faults.append(NetworkError(str(error), error.points, rows, undetermined=error.undetermined))
        faults[-1].misclosures = {int(selection.rows[r]): v for r, v in error.misclosures.items()}
        faults += [NetworkError(text) for text in selection.remarks if text not in str(faults[0])]
    raise joined(faults)


def rough_coordinates(network: Network) -> Array:
    """Return the coordinates from which an adjustment would start; NaN where there are none."""
    selection, _ = select(network)
    if not len(selection.rows):
        return network.points.coordinates
    return approximate(selection.network, lay_out(selection.network).used)[0]


def _start(problem: Problem, whole: Network) -> tuple[Array, list[str]]:
    """Return the state to start from, with remarks on how it was found."""
    layout, network = problem.layout, problem.layout.network
    coordinates, remarks = approximate(network, layout.used)
    left_out = len(whole.observations.kind) - len(network.observations.kind)
    if left_out and np.isnan(coordinates[layout.used]).any():
        # What cannot be adjusted may still tell a place from its mirror image.
        coordinates, remarks = approximate(whole, layout.used)
    if (missing := layout.used & np.isnan(coordinates)).any():
        # What is singular at random coordinates is so everywhere, and that is the better message.
        given = np.where(layout.used & ~missing, coordinates, 0.0)
        centre = given.sum(axis=0) / np.maximum((layout.used & ~missing).sum(axis=0), 1)
        extent = max(100.0, np.abs((given - centre) * (layout.used & ~missing)).max())
        guesses = centre + np.random.default_rng(0).uniform(-extent, extent, given.shape)
        state = starting_state(layout, np.where(missing, guesses, given))
        form_normals(problem, state, evaluate(layout, state)[1])
        points = np.flatnonzero(missing.any(axis=1)).tolist()
        text = (
            f"No approximate coordinates can be found for {points_named(network, points)}: give "
            "them, or add observations."
        )
        why = "It fits in two places" if remarks else "No first position can be found for it"
        lost = {
            point: Undetermined(f"{why}. Give it rough coordinates.", not missing[point, 0])
            for point in points
        }
        raise NetworkError(" ".join([text, *remarks]), points, undetermined=lost)
    return starting_state(layout, coordinates), remarks


def _results(
    network: Network,
    selection: Selection,
    problem: Problem,
    solution: Solution,
    sides: Indices,
    scales: tuple[float, float],
    confidence: float,
) -> Adjustment:
    layout, normals, residuals = problem.layout, solution.normals, solution.residuals
    count, unknowns = normals.design.shape
    freedom = count - unknowns + normals.datum.defect
    cofactors = precision.cofactors_of(normals)
    precision.refuse_weak_points(layout, cofactors, solution.state)
    reliability = reliability_of(normals.design, problem.weights, cofactors.inverse)
    if not abs(reliability.redundancy.sum() - freedom) < 0.01 + 1e-6 * count:
        raise NetworkError(
            "The network is too ill-conditioned for its statistics to hold: the redundancy numbers "
            "do not add up to the degrees of freedom. Look for extreme standard deviations."
        )
    control = reliability.control if freedom else np.full(count, np.nan)
    weighted = problem.weights.matrix @ residuals
    squares = float(np.sum((problem.weights.root @ residuals) ** 2))
    m0 = math.sqrt(squares / freedom) if freedom else math.nan
    m0_used = float(np.clip(m0, *scales)) if freedom else 1.0
    findings = blunders.search(problem, solution, control, freedom, confidence)

    def of_all(values: Array) -> Array:
        spread = np.full(len(network.observations.kind), np.nan)
        spread[selection.rows] = values
        return spread

    given = np.where(layout.roles == Role.FIXED, network.points.coordinates, np.nan)
    coordinates = np.where(layout.used, layout.coordinates(solution.state), given)
    absent = np.isnan(coordinates)
    ellipses = precision.error_ellipses(layout, cofactors) * [m0_used, m0_used, 1.0]
    instruments = layout.column[layout.first_instrument :].reshape(-1, 2)
    idle = np.where(instruments == NONE, np.nan, 1.0)
    arbitrary = has_arbitrary_scale(problem, solution)
    if arbitrary:
        remarks = [ARBITRARY_SCALE, *selection.remarks, *findings.remarks]
    else:
        remarks = [*selection.remarks, *datum_remarks(problem, solution), *findings.remarks]
    return Adjustment(
        observation_count=count,
        unknowns=unknowns,
        defect=normals.datum.defect,
        freedom=freedom,
        sum_of_squares=squares,
        m0=m0,
        m0_used=m0_used,
        global_test=global_test(m0, freedom, confidence),
        coordinates=coordinates,
        sigmas=np.where(absent, np.nan, m0_used * cofactors.sigmas(layout.point_columns)),
        ellipses=np.where(absent[:, :1], np.nan, ellipses),
        residuals=of_all(residuals),
        adjusted_sigmas=of_all(m0_used * np.sqrt(reliability.adjusted)),
        redundancy=of_all(reliability.redundancy),
        studentised=of_all(weighted / np.sqrt(control) / (m0_used or math.nan)),
        smallest_blunder=of_all(DETECTABLE * m0_used / np.sqrt(control)),
        outliers=[
            replace(outlier, observation=int(selection.rows[outlier.observation]))
            for outlier in findings.outliers
        ],
        variance_components=variance_components(
            layout.network.observations.group, residuals * weighted, reliability.redundancy
        ),
        instrument_values=idle * layout.instruments(solution.state),
        instrument_sigmas=idle * m0_used * cofactors.sigmas(instruments),
        sides=precision.side_lengths(layout, cofactors, coordinates, sides) * [1.0, m0_used],
        remarks=remarks,
        arbitrary_scale=arbitrary,
    )
