from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist

from solver.networks.examples import example
from solver.networks.network import Network
from solver.picture.layout import SPACING, layout

GRAPHS = {
    "pair": nx.path_graph(2),
    "triangle": nx.complete_graph(3),
    "short path": nx.path_graph(3),
    "path": nx.path_graph(400),
    "star": nx.star_graph(400),
    "clique": nx.complete_graph(40),
    "directed cycle": nx.cycle_graph(30, nx.DiGraph),
    "barbell": nx.barbell_graph(20, 5),
    "pieces": nx.disjoint_union_all(
        [nx.karate_club_graph(), nx.empty_graph(40), *[nx.path_graph(i) for i in range(2, 9)]]
    ),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_nodes_never_overlap_and_the_picture_is_the_same_each_time(name):
    first, again = (layout(Network.from_networkx(GRAPHS[name], whole=True)) for _ in range(2))
    assert pdist(first).min() >= SPACING
    assert np.ptp(first, axis=0).max() < 30 * SPACING * np.sqrt(len(first))
    assert np.array_equal(first, again)


@pytest.mark.parametrize("size", [80, 1000])
def test_communities_are_drawn_apart(size):
    network = example("communities", size=size).network
    points, side = layout(network), np.array(network.attributes["community"])
    nearest = KDTree(points).query(points, 2)[1][:, 1]
    assert (side == side[nearest]).mean() > 0.95


def test_stored_positions_keep_their_shape_at_any_scale():
    network = Network.from_networkx(nx.grid_2d_graph(4, 5))
    stored = np.array(network.nodes, dtype=float)
    for scale in 1e-9, 1, 1e200:
        points = layout(replace(network, positions=stored * scale))
        step = points[1, 1] - points[0, 1]
        assert step >= SPACING
        assert points - points[0] == pytest.approx(stored * step)


def test_missing_and_useless_stored_positions_are_made_up():
    network = example("karate").network
    assert np.array_equal(layout(replace(network, positions=np.zeros((34, 2)))), layout(network))
    stored = layout(network)
    stored[:5], stored[6] = np.nan, stored[7]
    assert pdist(layout(replace(network, positions=stored))).min() >= SPACING


@pytest.mark.parametrize("known", [1, 30, 76])
def test_fixed_nodes_stay_and_the_rest_keep_clear(known):
    network = example("les-miserables").network
    before = layout(network)[:known] + 1000
    after = layout(network, fixed=dict(zip(network.nodes, before.tolist(), strict=False)))
    assert np.array_equal(after[:known], before)
    assert pdist(after).min() >= SPACING - 1e-9


def test_a_new_node_goes_beside_its_neighbour():
    network = Network.from_networkx(nx.path_graph(11))
    points = layout(network, fixed={i: (100 * i, 0) for i in range(10)})
    assert SPACING <= np.hypot(*(points[10] - (900, 0))) < 2 * SPACING


def test_the_place_of_a_node_that_is_not_in_the_network_stays_free():
    network = Network.from_networkx(nx.path_graph(2))
    spot = layout(network, fixed={0: (0, 0)})[1]
    moved = layout(network, fixed={0: (0, 0), "gone": spot})[1]
    assert np.hypot(*(moved - spot)) >= SPACING


LARGE = {
    "path": lambda: nx.path_graph(1600),
    "star": lambda: nx.star_graph(3000),
    "grid": lambda: nx.grid_2d_graph(45, 45),
    "dust": lambda: nx.disjoint_union_all([nx.empty_graph(900), *[nx.path_graph(2)] * 400]),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", LARGE)
def test_a_crowd_is_compact_and_the_same_each_time_and_hides_nobody(name):
    first, again = (layout(Network.from_networkx(LARGE[name](), whole=True)) for _ in range(2))
    assert KDTree(first).query(first, 2)[0][:, 1].min() > SPACING / 2
    assert np.ptp(first, axis=0).max() < 6 * SPACING * np.sqrt(len(first))
    assert np.array_equal(first, again)


def test_a_crowd_shows_its_communities():
    graph = nx.planted_partition_graph(8, 300, 0.03, 0.0006, seed=0)
    points, side = layout(Network.from_networkx(graph, whole=True)), np.arange(2400) // 300
    assert (side == side[KDTree(points).query(points, 2)[1][:, 1]]).mean() > 0.95


def test_stored_and_moved_places_win_in_a_crowd():
    network = Network.from_networkx(nx.grid_2d_graph(40, 50))
    stored = np.array(network.nodes, dtype=float)
    network = replace(network, positions=stored)
    points = layout(network)
    assert points - points[0] == pytest.approx(stored * (points[1, 1] - points[0, 1]))
    moved = layout(network, fixed={(0, 0): (7, 9)})
    assert moved[0].tolist() == [7, 9]
    assert np.array_equal(moved[1:], points[1:])


def test_the_rest_gather_around_the_places_that_a_released_scenario_holds():
    network = Network.from_networkx(nx.path_graph(4000))
    fixed = {2 * i: (100.0 * i, 0.0) for i in range(1500)}
    points = layout(network, fixed=fixed)
    assert np.hypot(*np.diff(points[:3000], axis=0).T).max() < 10 * SPACING
