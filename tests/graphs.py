"""Small seeded networks for the solver's tests."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st

from solver import Network

BACKENDS = ["dense", "sparse", "iterative"]
seeds = st.integers(0, 10**6)


def random_adjacency(seed, n=10, directed=True, density=0.25, decades=1):
    """A weighted ring with random chords, which is strongly connected."""
    rng = np.random.default_rng(seed)
    pattern = rng.random((n, n)) < density
    ring = rng.permutation(n)
    pattern[ring, np.roll(ring, 1)] = True
    np.fill_diagonal(pattern, False)
    adjacency = pattern * 10 ** rng.uniform(-decades / 2, decades / 2, (n, n))
    return adjacency if directed else np.maximum(adjacency, adjacency.T)


def in_pieces(seed, n=12, directed=True):
    """A sparse network with a closed cycle, one who follows nobody, and one with no ties."""
    rng = np.random.default_rng(seed)
    pattern, size = rng.random((n, n)) < (1.6 if directed else 0.8) / n, rng.integers(2, 4)
    pattern[: size + 2] = pattern[:, size + 1] = False
    if not directed:
        pattern[:, :size] = False
    pattern[np.arange(size), np.roll(np.arange(size), 1)] = pattern[-1, size] = True
    np.fill_diagonal(pattern, False)
    order = rng.permutation(n)
    adjacency = (pattern * 10 ** rng.uniform(-0.5, 0.5, (n, n)))[order][:, order]
    return adjacency if directed else np.maximum(adjacency, adjacency.T)


def random_model(seed, n):
    """Keywords for the reference and for `Contest`: absolute or influenced, maybe conviction."""
    rng = np.random.default_rng(seed)
    kappa = [None, 1.0, rng.uniform(0.1, 5, n)][seed % 3]
    if seed % 4:
        return {"kappa": kappa}, {"kappa": kappa}
    gamma, innate = rng.uniform(0, 0.5, n), rng.random(n)
    both = {"kappa": kappa, "innate": innate}
    return {**both, "gamma": gamma}, {**both, "conviction": gamma}


def drifting_path(n, odds):
    """A path whose walk is pushed towards its last node, so that π[0] is about odds^−n."""
    return np.diag(np.full(n - 1, float(odds)), 1) + np.diag(np.ones(n - 1), -1)


def unweighted(graph):
    return Network.from_networkx(graph, weight=None)


def dense(graph):
    return nx.to_numpy_array(graph, weight=None)
