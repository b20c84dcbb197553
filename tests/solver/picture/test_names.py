"""A class shows every name, in a full frame. The classes and their names are made up."""

from itertools import combinations, product
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from solver import Network
from solver.exports.svg import picture
from solver.networks.parties import top_nodes
from solver.picture.drawing import draw
from solver.picture.layout import layout
from solver.picture.names import FRAME, framed, name_boxes, pointers, radii
from solver.picture.palette import FOLLOWER, PARTY_1
from solver.picture.scene import scene_of
from solver.scenarios.scenario import Scenario

FIRST = ["Amara", "Bo", "Chloe", "Maximilian", "Noor", "Łukasz", "Wren", "明"]
LAST = ["Okafor", "Li", "Lindqvist", "Wojciechowska", "Marsh", "de la Cruz"]


def made_up_class(size, seed):
    """Each pupil names up to three, mostly of their own circle. Up to two have no ties."""
    rng, tied = np.random.default_rng(seed), size - seed % 3
    names = rng.permutation([" ".join(name) for name in product(FIRST, LAST)])[:size].tolist()
    graph, circle = nx.empty_graph(names, nx.DiGraph), rng.integers(size // 6 + 1, size=tied)
    for i in range(tied):
        odds = np.where(circle == circle[i], 1, 0.03) * (np.arange(tied) != i)
        graph.add_edges_from((names[i], names[j]) for j in rng.choice(tied, 3, p=odds / odds.sum()))
    network = Network.from_networkx(graph, whole=True)
    return Scenario(network, s0=tuple(top_nodes(network, 2)), alpha=0.8, whole=True)


@pytest.mark.parametrize("size", [9, 24, 28, 33, 40])
@pytest.mark.parametrize("seed", range(6))
def test_every_name_is_written_beside_its_own_node(size, seed):
    scene = scene_of(made_up_class(size, seed).solve())
    names, roles = scene.result.network.names, scene.roles()
    points, zoom = framed(layout(scene.result.network), names, FRAME)
    boxes = name_boxes(names, points, scene.sizes.codes, roles, zoom, (0, 0, *FRAME))
    assert sorted(boxes) == list(range(size)) and zoom > 0.85
    assert (np.ptp(points, axis=0) / FRAME).min() > 0.7
    radius = radii(scene.sizes.codes, roles, zoom)[0]
    for row, (x1, y1, x2, y2) in boxes.items():
        nearest = np.clip(points, (x1, y1), (x2, y2))
        assert np.all(np.hypot(*(points - nearest).T) > radius)
        assert np.hypot(*(points - ((x1 + x2) / 2, (y1 + y2) / 2)).T).argmin() == row
    for a, b in combinations(boxes.values(), 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]


def test_an_export_has_every_name_the_sides_and_the_caption():
    scenario = made_up_class(28, 1).changed(sides=["<No>", "Yes & no"], question="Ban phones?")
    svg = picture(scene_of(scenario.solve()), draw(scenario), "Recruit <them>.")
    root = ElementTree.fromstring(svg)
    written = next(part for part in root if part.get("class") == "os-names")
    assert sorted(t[:19] for t in written.itertext()) == sorted(
        n[:19] for n in scenario.network.names
    )
    texts = set(root.itertext())
    assert {"Leads <No>", "Leads Yes & no", "0 (<No>)", "Ban phones?", "Recruit <them>."} <= texts


@pytest.mark.parametrize("main", [300, 1700])
def test_people_with_no_ties_do_not_squeeze_the_main_piece(main):
    piece = nx.barabasi_albert_graph(main, 2, seed=0)
    dusty = nx.disjoint_union_all([piece, nx.empty_graph(main // 2), *[nx.path_graph(2)] * 20])
    alone, points = (layout(Network.from_networkx(graph, whole=True)) for graph in (piece, dusty))
    assert np.array_equal(points[:main], alone)
    assert np.all(np.ptp(points, axis=0) < [1.3, 1.01] * np.ptp(alone, axis=0))


def made_up_crowd(size, k, seed):
    """The leaders are hubs, which the layout packs together."""
    graph = nx.barabasi_albert_graph(size, 4, seed=seed)
    network = Network.from_networkx(nx.relabel_nodes(graph, "Account number {}".format))
    return Scenario(network, s0=tuple(top_nodes(network, 2)), alpha=1, k=k, method="degree")


@pytest.mark.slow
@pytest.mark.parametrize(("size", "k"), [(70, 6), (110, 3), (200, 12), (900, 20), (2500, 8)])
@pytest.mark.parametrize("seed", range(2))
def test_every_recruit_is_named_and_nobody_elses_name_stands_by_a_leader(size, k, seed):
    scenario = made_up_crowd(size, k, seed)
    scene, drawing = scene_of(scenario.solve()), draw(scenario)
    names, roles, sizes = scenario.network.names, scene.roles(), scene.sizes.codes
    points, zoom = framed(drawing.points, names, FRAME)
    boxes = name_boxes(names, points, sizes, roles, zoom, (0, 0, *FRAME))
    lines, radius = pointers(boxes, points, sizes, roles, zoom), radii(sizes, roles, zoom)[0]
    recruits, leaders = scenario.network.indices(scene.result.s1), np.flatnonzero(roles)
    assert set(list(boxes)[:k]) == set(recruits)
    for row, box in boxes.items():
        gaps = np.hypot(*(points - np.clip(points, box[:2], box[2:])).T) - 1.35 * radius
        if roles[row] == FOLLOWER:
            assert gaps[leaders].min() > 5 and row not in lines
        else:
            assert row in lines or leaders[gaps[leaders].argmin()] == row
    written = ElementTree.fromstring(picture(scene, drawing)).find("*[@class='os-names']")
    orange = {text.text for text in written if text.get("fill") == PARTY_1}
    assert orange == set(scene.result.s1)


def test_nobody_else_is_named_while_a_recruit_is_not():
    scenario = made_up_crowd(2500, 100, 0)
    scene = scene_of(scenario.solve())
    written = ElementTree.fromstring(picture(scene, draw(scenario))).find("*[@class='os-names']")
    assert 0 < len(written) < 100 and set(written.itertext()) <= set(scene.result.s1)
