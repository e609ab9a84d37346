"""The blunder search: Baarda's data snooping, one observation at a time.

Setting an observation aside is giving it an unknown of its own. That changes Pv and M = PQᵥP by
one rank, so a step costs two solutions and no new factorisation.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks.equations import evaluate
from reductions.networks.iteration import Solution, iterate
from reductions.networks.model import NetworkError, Outlier
from reductions.networks.normals import Problem
from reductions.networks.reliability import UNCHECKED, reliability_of
from reductions.networks.wording import observation_named, observations_named
from reductions.statistics import MAD_TO_SIGMA

MOST_OUTLIERS = 200
# Blunders can hide each other, so the search goes on for this many steps that find nothing.
LOOK_AHEAD = 3
# Two test statistics correlated by more than this cannot be told apart.
INSEPARABLE = 0.999
# In σ: with a larger error of linearisation the search is repeated at better coordinates.
LINEAR_ENOUGH = 0.1
MOST_ROUNDS = 6


@dataclass(frozen=True)
class Findings:
    outliers: list[Outlier] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def critical_value(count: int, confidence: float) -> float:
    """Return the limit that a clean network of `count` observations exceeds anywhere only rarely.

    That chance is a tenth of 1 − confidence, shared out by Bonferroni's inequality.
    """
    return float(-scipy.special.ndtri((1 - confidence) / 10 / (2 * max(count, 1))))


def _shift(problem: Problem, solution: Solution, errors: Array) -> Array:
    """Return QAᵀP·errors: what errors of the observations do to the unknowns."""
    normals = solution.normals
    return normals.factor.solve(normals.design.T @ (problem.weights.matrix @ errors))


def _response(problem: Problem, solution: Solution, errors: Array) -> Array:
    """Return M·errors: what errors of the observations take off Pv."""
    absorbed = solution.normals.design @ _shift(problem, solution, errors)
    return np.asarray(problem.weights.matrix @ (errors - absorbed))


def _scatter(statistics: Array, squares: float, freedom: int) -> float:
    """Return the factor by which the σ of the remaining observations are too small; at least 1."""
    sizes = np.abs(statistics[~np.isnan(statistics)])
    if freedom < 1 or not len(sizes):
        return 1.0
    m0 = math.sqrt(max(squares, 0.0) / freedom)
    return max(1.0, min(m0, MAD_TO_SIGMA * float(np.median(sizes))))


def _snoop(
    problem: Problem,
    solution: Solution,
    residuals: Array,
    control: Array,
    freedom: int,
    limit: float,
) -> Findings:
    network, weight = problem.layout.network, problem.weights.matrix.diagonal()
    initial = weighted = problem.weights.matrix @ residuals
    squares, statistics = float(np.sum(residuals * weighted)), weighted / np.sqrt(control)
    rows: list[int] = []
    sizes, twins, accepted = [], [], 0
    among = np.zeros((MOST_OUTLIERS, MOST_OUTLIERS))
    while (step := len(rows)) < min(freedom, MOST_OUTLIERS, accepted + LOOK_AHEAD):
        row = int(np.nan_to_num(np.abs(statistics)).argmax())
        if not (size := abs(float(statistics[row]))) > limit:
            break
        errors = np.zeros(len(weight))
        errors[row] = 1.0
        column = _response(problem, solution, errors)
        among[step, : step + 1] = among[: step + 1, step] = column[[*rows, row]]
        if rows:
            errors[rows] = -np.linalg.solve(among[:step, :step], column[rows])
            column = _response(problem, solution, errors)
        if not column[row] > UNCHECKED * weight[row] / 2:
            break
        alike = np.flatnonzero(column**2 > INSEPARABLE**2 * control * column[row])
        twins.append(alike[alike != row])
        weighted = weighted - column * weighted[row] / column[row]
        control = control - column**2 / column[row]
        control[row] = 0.0
        control = np.where(control > UNCHECKED * weight, control, np.nan)
        squares, statistics = squares - size**2, weighted / np.sqrt(control)
        rows.append(row)
        sizes.append(size)
        # Looking ahead must not strip a small network until anything stands out.
        if (step == accepted or 2 * len(rows) <= freedom) and size > limit * _scatter(
            statistics, squares, freedom - len(rows)
        ):
            accepted = len(rows)
    rows = rows[:accepted]
    blunders = -np.linalg.solve(among[:accepted, :accepted], initial[rows])
    remarks = [
        f"A blunder in the {observation_named(network, row)} cannot be told from one in: "
        f"{observations_named(network, others, beside=row)}."
        for row, others in zip(rows, twins, strict=False)
        if len(others)
    ]
    if accepted == MOST_OUTLIERS:
        remarks.append(f"The blunder search stops at {MOST_OUTLIERS} observations.")
    found = zip(rows, blunders.tolist(), sizes, strict=False)
    return Findings([Outlier(*entry) for entry in found], remarks)


def search(
    problem: Problem, solution: Solution, control: Array, freedom: int, confidence: float
) -> Findings:
    """List the observations that stand out, worst first; `control` is the diagonal of PQᵥP.

    A gross blunder bends the network beyond the linear model, which would make its neighbours
    look wrong. The search is then repeated at the coordinates that result without it.
    """
    layout, sigma = problem.layout, problem.layout.network.observations.sigma
    limit = critical_value(int(np.sum(~np.isnan(control))), confidence)
    residuals, removed = solution.residuals, np.zeros(len(sigma))
    for _ in range(MOST_ROUNDS):
        findings = _snoop(problem, solution, residuals, control, freedom, limit)
        if not findings.outliers:
            return findings
        blunders = np.zeros(len(sigma))
        for outlier in findings.outliers:
            blunders[outlier.observation] = outlier.blunder
        shift = _shift(problem, solution, removed - blunders)
        state = solution.state + layout.spread(shift)
        linear = solution.residuals - removed + solution.normals.design @ shift
        try:
            if np.all(np.abs(evaluate(layout, state)[0] - linear) < LINEAR_ENOUGH * sigma):
                return findings
            solution, removed = iterate(problem, state, blunders), blunders
        except NetworkError:
            break
        design, inverse = solution.normals.design, solution.normals.factor.selected_inverse()
        control = reliability_of(design, problem.weights, inverse).control
        residuals = solution.residuals - removed + design @ _shift(problem, solution, removed)
    doubt = (
        "The blunders distort the network: exclude the first, and adjust again to judge the rest."
    )
    return replace(findings, remarks=[*findings.remarks, doubt])
