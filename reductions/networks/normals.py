"""The normal equations at one state: factorised, and proven regular."""

from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks import solver
from reductions.networks.datum import Datum, find_datum
from reductions.networks.diagnosis import explain
from reductions.networks.equations import Layout
from reductions.networks.model import NONE, Indices
from reductions.networks.solver import Factor, Plan, Sparse
from reductions.networks.weights import Weights, weigh

# Of the normal matrix scaled to a unit diagonal. At this limit variances keep three digits.
SMALLEST_EIGENVALUE = 1e-13


@dataclass(frozen=True)
class Problem:
    """What stays the same through the iteration."""

    layout: Layout
    weights: Weights
    plan: Plan


@dataclass(frozen=True)
class Normals:
    """`factor` is that of AᵀPA with the datum's pins held, for A the `design`."""

    design: Sparse
    datum: Datum
    factor: Factor


def pose(layout: Layout, sides: Indices) -> Problem:
    """Plan for the inverse between all points of an observation, a correlated group or a side."""
    network, weights = layout.network, weigh(layout.network)
    seen, count = network.observations, len(network.points.names)
    instruments = np.full(len(seen.kind), NONE)
    instruments[layout.calibrated] = count + seen.instrument[layout.calibrated]
    nodes = np.concatenate([seen.station, seen.target, seen.backsight, instruments, sides.ravel()])
    of_sides = len(seen.kind) + np.repeat(np.arange(len(sides)), 2)
    cliques, real = np.concatenate([np.tile(weights.cluster, 4), of_sides]), nodes != NONE
    member = scipy.sparse.csr_array(
        (np.ones(real.sum()), (cliques[real], nodes[real])),
        shape=(len(seen.kind) + len(sides), count + len(network.instruments)),
    )
    return Problem(layout, weights, solver.plan(layout.node, member.T @ member))


def _own_weights(layout: Layout, diagonal: Array) -> Array:
    """Return east and north their mean, so that no verdict depends on how the axes are turned."""
    weights = diagonal.copy()
    pairs = layout.point_columns[layout.point_columns[:, 0] != NONE, :2]
    weights[pairs] = diagonal[pairs].mean(axis=1, keepdims=True)
    return np.where(weights > 0, weights, 1.0)


def form_normals(problem: Problem, state: Array, design: Sparse) -> Normals:
    """Factorise, or raise the error that says what is undetermined.

    Rounding can hide a zero pivot. So one step of inverse iteration finds the softest motion, and
    the design matrix itself tells whether the observations resist it.
    """
    layout, datum = problem.layout, find_datum(problem.layout, state, design)
    whitened = problem.weights.root @ design
    normal = whitened.T.tocsr() @ whitened
    weights = _own_weights(layout, normal.diagonal())
    pinned = np.zeros(len(weights))
    pinned[datum.pins] = weights[datum.pins]
    if datum.defect:
        normal = normal + scipy.sparse.diags_array(pinned)
    factor = solver.factorise(problem.plan, normal, weights)
    push = np.random.default_rng(0).standard_normal(len(weights)) * np.sqrt(weights)
    softest = factor.solve(push)
    resistance = np.sum((whitened @ softest) ** 2) + np.sum(pinned * softest**2)
    if len(factor.held):
        only_held = np.zeros(len(push))
        only_held[factor.held] = push[factor.held]
        raise explain(layout, state, datum, factor.solve(only_held))
    if not resistance >= SMALLEST_EIGENVALUE * np.sum(weights * softest**2):
        raise explain(layout, state, datum, factor.solve(weights * softest))
    return Normals(design, datum, factor)
