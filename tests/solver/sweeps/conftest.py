import networkx as nx
import pytest

from solver import Network


@pytest.fixture
def network():
    return Network.from_networkx(nx.barabasi_albert_graph(120, 2, seed=1))


@pytest.fixture
def grid():
    """72 settings, some of them random."""
    return {
        "random_s0": 3,
        "draws": 3,
        "seed": 7,
        "alpha": [0.3, 0.6],
        "k": [1, 3],
        "kappa": [None, 1],
        "method": ["bound-search", "greedy", "random"],
    }
