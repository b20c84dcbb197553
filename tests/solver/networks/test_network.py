import pickle

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from solver import InputError, Network
from solver.errors import NetworkCutWarning


def test_loops_are_dropped_and_repeats_add_up():
    graph = nx.MultiGraph([("a", "b"), ("b", "a", {"weight": 2.5}), ("b", "b")])
    network = Network.from_networkx(graph)
    assert network.adjacency.toarray().tolist() == [[0, 3.5], [3.5, 0]]
    assert (network.edge_count, network.directed) == (1, False)
    assert network.notes[0] == "Kept 1 self-loop as self-weight, apart from the edges."


def test_the_cut_is_announced_and_keeps_details_in_step():
    graph = nx.DiGraph([("out", "a"), ("a", "b"), ("b", "a")])
    nx.set_node_attributes(graph, {"out": 1, "b": 3}, "age")
    nx.set_node_attributes(graph, {"a": "Ann"}, "label")
    with pytest.warns(NetworkCutWarning, match="2 of 3 nodes"):
        network = Network.from_networkx(graph)
    assert (network.nodes, network.names) == (("a", "b"), ("Ann", "b"))
    assert network.attributes == {"age": (None, 3)}
    assert network.whole.nodes == ("out", "a", "b")
    with pytest.raises(InputError, match="outside the largest strong component"):
        network.index("out")


def test_nodes_are_found_by_id_then_by_label():
    graph = nx.cycle_graph(["1", "2", "007", "x", "y"])
    nx.set_node_attributes(graph, {"1": "2", "2": "Zoë", "x": "Twin", "y": "Twin"}, "label")
    network = Network.from_networkx(graph)
    assert network.indices([1, "2", "Zoë", "007"]) == [0, 1, 2]
    assert network.indices("007") == [2]
    for node, message in [
        (7, "no node 7"),
        ("zoey", "mean 'Zoë'"),
        ("Twin", "'x', 'y'"),
        ([], "no"),
    ]:
        with pytest.raises(InputError, match=message):
            network.index(node)


def test_the_id_of_a_node_left_out_never_means_another_nodes_label():
    graph = nx.DiGraph([("9", "1"), ("1", "2"), ("2", "1")])
    graph.nodes["1"]["label"] = "9"
    network = Network.from_networkx(graph, whole=True).largest_component()
    with pytest.raises(InputError, match="left out"):
        network.index(9)


def test_a_matrix_is_left_unchanged():
    matrix = sparse.csr_array(([0.0, 2.0, 2.0], [0, 1, 0], [0, 2, 3]))
    network = Network.from_scipy(matrix)
    assert (network.nodes, network.directed, matrix.nnz) == ((0, 1), False, 3)
    assert pickle.loads(pickle.dumps(network)).degrees.tolist() == [2, 2]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, -1], [1, 0]], "weight -1"),
        ([[0, np.nan], [1, 0]], "weight nan"),
        ([[0, np.inf], [1, 0]], "weight inf"),
        ([[0, 1e308], [1e308, 0]], "too large"),
        ([[0, 1j], [1, 0]], "real numbers"),
        ([[0, 1, 1], [1, 0, 1]], "square"),
        ([[1, 0], [0, 1]], "no edges"),
        ([[0, 1], [0, 0]], "No two nodes"),
        ("text", "real numbers"),
    ],
)
def test_bad_matrices_are_refused(matrix, message):
    with pytest.raises(InputError, match=message):
        Network.from_scipy(matrix)


def test_a_weight_that_no_edge_has_is_refused():
    graph = nx.Graph([(0, 1, {"strength": 3}), (1, 2)])
    with pytest.raises(InputError, match=r"'Strength'\. The edges have: 'strength'"):
        Network.from_networkx(graph, weight="Strength")
    named = Network.from_networkx(graph, weight="strength")
    assert named.degrees.tolist() == [3, 4, 1]
    assert named.notes == ("Gave weight 1 to 1 edge with no 'strength'.",)
    assert "name one of: 'strength'" in Network.from_networkx(graph).notes[0]
    assert Network.from_networkx(graph, weight=None).notes == ()
    assert Network.from_networkx(nx.path_graph(3)).notes == ()


@pytest.mark.parametrize("half", [np.triu, np.tril])
def test_half_a_matrix_can_be_undirected(half):
    full = np.array([[5.0, 1, 2], [1, 0, 3], [2, 3, 0]])
    with pytest.raises(InputError, match="directed=False"):
        Network.from_scipy(half(full))
    network = Network.from_scipy(half(full), directed=False)
    assert not network.directed
    assert np.array_equal(network.adjacency.toarray() + np.diag(network.self_weights), full)
