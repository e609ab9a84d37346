"""The sparse solver against dense linear algebra."""

import numpy as np
import pytest
from scipy import sparse

from reductions.networks import solver


def system(count, links, seed):
    rng = np.random.default_rng(seed)
    nodes = rng.permutation(np.repeat(np.arange(count), rng.integers(1, 4, count)))
    graph = np.eye(count)
    graph[tuple(rng.integers(0, count, (2, links)))] = 1
    graph += graph.T
    inside = graph[np.ix_(nodes, nodes)] > 0
    matrix = rng.normal(size=inside.shape) * inside
    matrix += matrix.T
    matrix += np.eye(len(nodes)) * (0.1 - np.linalg.eigvalsh(matrix)[0])
    return solver.plan(nodes, sparse.csr_array(graph)), matrix, inside


@pytest.mark.parametrize(("count", "links"), [(1, 0), (40, 0), (200, 150), (300, 600), (60, 2000)])
def test_solution_and_selected_inverse_are_those_of_the_dense_inverse(count, links):
    plan, matrix, inside = system(count, links, seed=count)
    factor, inverse = (
        solver.factorise(plan, sparse.csr_array(matrix), matrix.diagonal()),
        np.linalg.inv(matrix),
    )
    assert not len(factor.held)
    np.testing.assert_allclose(factor.selected_inverse().toarray(), inverse * inside, atol=1e-11)
    np.testing.assert_allclose(factor.solve(np.eye(len(matrix))), inverse, atol=1e-11)


def test_the_held_unknowns_of_a_singular_matrix_give_its_null_space():
    chain = sparse.diags_array([np.ones(99), -np.ones(99)], offsets=[0, 1], shape=(99, 100))
    matrix = (chain.T @ chain).tocsr()
    factor = solver.factorise(solver.plan(np.arange(100), abs(matrix)), matrix, matrix.diagonal())
    assert len(factor.held) == 1
    null = factor.solve(np.eye(100)[factor.held[0]])
    np.testing.assert_allclose(null / null[0], 1, atol=1e-9)
