"""The weight matrix of the observations."""

from dataclasses import dataclass

import numpy as np
import scipy

from reductions.arrays import Array
from reductions.networks.model import Correlated, Indices, Network, NetworkError
from reductions.networks.solver import Sparse
from reductions.networks.wording import observations_named

# Below this share of its own variance, an observation is a mere combination of the others.
LEAST_OWN_VARIANCE = 1e-12


@dataclass(frozen=True)
class Weights:
    """`matrix` is P = WᵀW with W the `root`. Observations of one `cluster` are correlated."""

    root: Sparse
    matrix: Sparse
    cluster: Indices
    correlated: Indices


def _root(network: Network, group: Correlated) -> Array:
    sigma = network.observations.sigma[group.members]
    correlation = group.covariance / np.outer(sigma, sigma)
    try:
        lower = np.linalg.cholesky(correlation)
    except np.linalg.LinAlgError:
        lower = np.zeros_like(correlation)
    symmetric = np.abs(correlation - correlation.T).max() < 1e-9
    if not (symmetric and lower.diagonal().min() ** 2 > LEAST_OWN_VARIANCE):
        raise NetworkError(
            "The covariance matrix of these observations is not symmetric and positive definite: "
            f"{observations_named(network, group.members)}.",
            observations=group.members.tolist(),
        )
    return np.asarray(np.tril(np.linalg.inv(lower)) / sigma)


def weigh(network: Network) -> Weights:
    """Invert the covariances: 1/σ², and group by group through the Cholesky factor."""
    sigma = network.observations.sigma
    cluster, alone = np.arange(len(sigma)), np.ones(len(sigma), bool)
    rows, columns, values = [], [], []
    for group in network.correlated:
        if len(members := group.members) > 1:
            cluster[members], alone[members] = members[0], False
            rows.append(np.repeat(members, len(members)))
            columns.append(np.tile(members, len(members)))
            values.append(_root(network, group).ravel())
    single = np.flatnonzero(alone)
    places = [np.concatenate([single, *part]).astype(np.int32) for part in (rows, columns)]
    entries = np.concatenate([1 / sigma[single], *values])
    root = scipy.sparse.csr_array((entries, tuple(places)), shape=(len(sigma),) * 2)
    return Weights(root, (root.T @ root).tocsr(), cluster, np.flatnonzero(~alone))
