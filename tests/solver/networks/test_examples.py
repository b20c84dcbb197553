from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from solver.errors import InputError
from solver.networks.examples import EXAMPLES, example, hardness_gadget

RANDOM = [key for key, recipe in EXAMPLES.items() if recipe.size]


def mean(network, s0, s1):
    system = np.diag(network.degrees) - network.adjacency.toarray()
    leaders = network.indices([*s0, *s1])
    system[leaders] = np.eye(len(network))[leaders]
    return np.linalg.solve(system, np.isin(range(len(network)), network.indices(s1))).mean()


@pytest.mark.parametrize("key", [key for key in EXAMPLES if key != "school"])
def test_every_example_with_a_leader_is_a_well_posed_problem(key):
    chosen = example(key)
    assert chosen.network.strongly_connected
    assert 0 < len(chosen.network.indices(chosen.s0)) <= len(chosen.network) - chosen.k
    assert 0 < chosen.alpha < 1


@pytest.mark.parametrize("key", RANDOM)
def test_a_seed_fixes_a_random_network_of_the_size_asked_for(key):
    first, again, other = (example(key, size=41, seed=seed).network for seed in (3, 3, 4))
    assert len(first) == 41
    assert (first.adjacency != again.adjacency).nnz == 0
    assert (first.adjacency != other.adjacency).nnz > 0


@pytest.mark.parametrize("key", RANDOM)
def test_the_smallest_size_is_connected_for_any_seed(key):
    for seed in range(30):
        network = example(key, size=EXAMPLES[key].smallest, seed=seed).network
        assert network.whole is network
        assert len(network) == EXAMPLES[key].smallest


def test_two_communities_have_few_ties_across():
    network = example("communities", size=200).network
    side = np.array(network.attributes["community"])
    u, v = network.adjacency.nonzero()
    assert 0 < (side[u] != side[v]).mean() < 0.1


def test_the_gadget_reaches_its_bound_exactly_on_vertex_covers():
    cubic = nx.petersen_graph()
    network = hardness_gadget(cubic)
    covers = 0
    for chosen in combinations(cubic, 6):
        cover = all(u in chosen or v in chosen for u, v in cubic.edges)
        assert (mean(network, ["hub"], chosen) > (10 + 6) / 22 - 1e-12) == cover
        covers += cover
    assert covers == 5


def test_the_gadget_example_can_meet_its_target():
    chosen = example("gadget", size=11)
    best = max(mean(chosen.network, chosen.s0, s1) for s1 in combinations(range(10), chosen.k))
    assert best == pytest.approx(chosen.alpha, abs=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: example("chess"), "no example 'chess'"),
        (lambda: example("random", size=3), "from 10 to 20,000, not 3"),
        (lambda: example("random", seed=-1), "seed"),
        (lambda: hardness_gadget(nx.path_graph(4)), "0 has 1"),
        (lambda: hardness_gadget(nx.DiGraph(nx.petersen_graph())), "undirected"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_southern_women_are_tied_by_the_events_that_they_share():
    both = example("southern-women").network
    women = example("southern-women-shared").network
    went = both.adjacency.toarray()[[both.index(name) for name in women.nodes]]
    shared = went @ went.T
    np.fill_diagonal(shared, 0)
    assert (len(both), len(women), women.edge_count) == (32, 18, 139)
    assert (women.adjacency.toarray() == shared).all()
