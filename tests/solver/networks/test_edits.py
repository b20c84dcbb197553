from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver.errors import InputError
from solver.networks.edits import (
    add_node,
    cut_edge,
    remove_node,
    set_edge,
)
from solver.networks.network import Network

PATH = Network.from_networkx(nx.path_graph("abc"))
CYCLE = Network.from_networkx(nx.cycle_graph("abc", nx.DiGraph))


def matrix(network):
    return network.adjacency.toarray().tolist()


def test_an_undirected_edge_changes_both_ways_and_the_original_stays():
    assert matrix(set_edge(PATH, "a", "c", 2)) == [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    assert matrix(cut_edge(PATH, "b", "a")) == [[0, 0, 0], [0, 0, 1], [0, 1, 0]]
    assert cut_edge(PATH, "b", "a").edge_count == 1
    assert matrix(PATH) == [[0, 1, 0], [1, 0, 1], [0, 1, 0]]


def test_a_directed_edge_changes_one_way():
    assert matrix(set_edge(CYCLE, "b", "a", 3)) == [[0, 1, 0], [3, 0, 1], [1, 0, 0]]


def test_a_tiny_weight_replaces_a_huge_one_exactly():
    network = set_edge(set_edge(PATH, "a", "b", 1e20), "a", "b", 1e-6)
    assert network.adjacency[1, 0] == 1e-6
    assert network.degrees.tolist() == [1e-6, 1 + 1e-6, 1]


def test_nodes_come_and_go_with_their_details():
    network = replace(
        PATH, labels=("A", "B", "C"), attributes={"age": (1, 2, 3)}, positions=np.ones((3, 2))
    )
    grown = add_node(add_node(network, ties=["C"]))
    assert grown.names == ("A", "B", "C", "New 1", "New 2")
    assert grown.degrees.tolist() == [1, 2, 2, 1, 0]
    shrunk = remove_node(grown, "a")
    assert shrunk.attributes == {"age": (2, 3, None, None)}
    assert np.isnan(shrunk.positions[:, 0]).tolist() == [False, False, True, True]


def test_an_edit_of_a_cut_network_is_its_own_whole():
    cut = add_node(PATH).largest_component()
    for edited in set_edge(cut, "a", "c"), add_node(cut), remove_node(cut, "a"):
        assert edited.whole is edited
    assert add_node(cut).nodes[-1] == "New 2"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: set_edge(PATH, "a", "a"), "two different nodes"),
        (lambda: set_edge(PATH, "a", "b", 0), "above zero"),
        (lambda: set_edge(PATH, "a", "b", float("nan")), "finite"),
        (lambda: set_edge(PATH, "a", "b", "2"), "number"),
        (lambda: set_edge(PATH, "a", "b", 1e308), "too large"),
        (lambda: cut_edge(PATH, "a", "c"), "no edge between a and c"),
        (lambda: cut_edge(CYCLE, "b", "a"), "runs from a to b"),
        (lambda: add_node(PATH, "a"), "already"),
        (lambda: add_node(PATH, " "), "needs a name"),
        (lambda: remove_node(PATH, "b"), "no edges"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
