"""A researcher's own methods and rules, and the ways out to other libraries."""

import itertools
import pickle
import re
from functools import partial
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from pytest import approx

from solver import Contest, InputError, Network, read_network
from solver.exports.svg import picture
from solver.picture.drawing import draw
from solver.picture.scene import Composer
from solver.scenarios.scenario import Scenario
from tests import reference
from tests.graphs import BACKENDS, in_pieces, random_adjacency, random_model, seeds, unweighted
from tests.real_data import ROOT

PATH = unweighted(nx.path_graph("abcde"))


def returning(nodes):
    def mine(contest, alpha, k):
        return nodes

    return mine


@settings(max_examples=25, deadline=None)
@given(seeds)
def test_a_users_method_is_scored_exactly(seed):
    adjacency, (theirs, ours) = in_pieces(seed), random_model(seed, 12)
    contest = Contest(Network.from_scipy(adjacency, whole=True), [0], **ours)
    choice = contest.select(0.6, 3, returning(np.array([7, 2, 5])))
    mu = reference.limit(adjacency, [0], [7, 2, 5], **theirs).mean()
    assert (choice.leaders, choice.method, choice.k) == ([7, 2, 5], "mine", 3)
    assert (choice.mu, choice.error) == approx((mu, abs(mu - 0.6)), abs=1e-8)
    assert choice.guarantee is None and not choice.estimated


def test_a_users_method_fills_the_places_that_pins_leave():
    def last(contest, alpha, k, skip=0):
        asked.append((contest, alpha, k))
        return contest.candidates[::-1][skip : skip + k]

    contest, asked = Contest(PATH, ["a"]), []
    choice = contest.select(0.9, 3, partial(last, skip=1), pinned=["b"], costs=2)
    assert (choice.leaders, choice.method, choice.cost) == (["b", "d", "c"], "last", 6)
    assert asked == [(contest, 0.9, 2)]
    assert contest.select(0.9, 2, returning({"e", "c"})).leaders == ["c", "e"]
    assert contest.select(0.9, 2, returning(["e", "c"]), pinned=["c"]).leaders == ["c", "e"]
    assert not contest.select(0.7, 1, returning(["e"])).optimal


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        (None, "must return a list of nodes, not NoneType"),
        ("bc", "not str"),
        ({"b": 0.3}, "not dict"),
        ([0.25], "no node 0.25"),
        (["a"], "'a', who leads party 0"),
        (["e"], "'e', who is not a candidate"),
        (["b", "c", "d"], "chose 3 leaders, but k is 2"),
        (itertools.cycle("bcd"), "but k is 2"),
        (["b", "c"], "cost 4, but the budget is 3"),
    ],
)
def test_a_users_method_is_held_to_the_rules(nodes, message):
    contest = Contest(PATH, ["a"], candidates=["b", "c", "d"])
    with pytest.raises(InputError, match=f"method mine .*{message}"):
        contest.select(0.5, 2, returning(nodes), costs=2, budget=3)


def test_a_users_rule_of_averaging_ends_at_the_steady_state():
    def average(x, weights, rng):
        x[:] = weights @ x
        return x

    adjacency = random_adjacency(3)
    adjacency[4] = 0  # Node 4 follows nobody, and its row of weights would send it to 0.
    contest = Contest(Network.from_scipy(adjacency, whole=True), [0], innate=0.8)
    found = contest.simulate([1], average, runs=3, rounds=500)
    assert (found.rule, found.opinions[4]) == ("average", approx(0.8))
    assert found.opinions == approx(reference.limit(adjacency, [0], [1], innate=0.8))


def test_a_users_rule_gets_the_seeds_chance_and_its_own_settings():
    def threshold(x, weights, rng):
        return np.where(rng.random(x.shape) < 0.1, weights @ x, x)

    def run(seed):
        return Contest(PATH, ["a"]).simulate(["e"], threshold, start=0.25, rounds=5, rng=seed)

    assert np.array_equal(run(1).means, run(1).means)
    assert not np.array_equal(run(1).means, run(2).means)
    assert run(1).means.std() > 0
    assert run(1).frames[0].tolist() == [0, 0.25, 0.25, 0.25, 1]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda x, w, rng: None, "not NoneType"),
        (lambda x, w, rng: w, "not csr_array"),
        (lambda x, w, rng: x[:, 0], r"shape \(5, 100\).*shape \(5,\)"),
        (lambda x, w, rng: 3 * x, "from 0 to 1, not 1.5"),
        (lambda x, w, rng: x * np.nan, "not nan"),
    ],
)
def test_a_users_rule_is_checked(rule, message):
    with pytest.raises(InputError, match=message):
        Contest(PATH, ["a"]).simulate(["e"], rule)


def test_the_table_of_a_path():
    graph = nx.path_graph([(0, 0), (0, 1), (0, 2)])
    nx.set_node_attributes(graph, {(0, 1): "agree"}, "opinion")
    nx.set_node_attributes(graph, 7, "year")
    table = Contest(Network.from_networkx(graph), [(0, 0)]).table([(0, 2)])
    assert table.index.tolist() == list(graph)
    assert list(table) == ["opinion", "role", "gain", "year", "original_opinion"]
    assert table["opinion"].tolist() == approx([0, 1 / 2, 1])
    assert table["gain"].tolist() == approx([0, 1 / 6, 0])
    assert table["role"].tolist() == ["party 0 leader", "follower", "party 1 leader"]
    assert table["original_opinion"].iloc[1] == "agree"


@pytest.mark.filterwarnings("ignore::solver.errors.NetworkCutWarning")
@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize("file", ["club.csv", "class-survey.csv"])
def test_the_plot_is_the_dashboards_picture(file, whole):
    network = read_network(ROOT / "docs" / file, whole=whole)
    scene = Composer().compose(Scenario(network, s0=network.nodes[:1], whole=whole, alpha=0.6))
    svg = ElementTree.fromstring(picture(scene, draw(scene.result.scenario)))
    ax = Figure().subplots()
    contest = pickle.loads(pickle.dumps(Contest(network, network.nodes[:1])))
    assert contest.plot(scene.result.s1, ax) is ax
    ax.figure.draw_without_rendering()

    layers = {each.get_gid(): each for each in ax.collections}
    followers = layers["followers"]
    drawn = {
        (f"{x:.1f}", f"{y:.1f}", f"{path.vertices.max():.1f}", to_hex(fill))
        for (x, y), path, fill in zip(
            followers.get_offsets(), followers.get_paths(), followers.get_facecolors(), strict=True
        )
    }
    circles = [each for each in svg.findall(".//{*}circle[{*}title]") if each.get("fill") != "#fff"]
    assert drawn == {tuple(map(each.get, ("cx", "cy", "r", "fill"))) for each in circles}
    assert len(layers["leaders"].get_offsets()) == 1 + len(scene.result.s1)
    written = {(t.get_text(), *(f"{at:.1f}" for at in t.get_position())) for t in ax.texts}
    names = {(t.text, t.get("x"), t.get("y")) for t in svg.find(".//*[@class='os-names']")}
    assert names and names <= written


def test_a_plot_keeps_names_as_text_and_to_scale():
    contest = Contest(unweighted(nx.path_graph([r"$\oops$", "Bo Peep"])), ["Bo Peep"])
    sizes = []
    for inches in (4, 8):
        figure = Figure(figsize=(inches, inches))
        ax = contest.plot(ax=figure.subplots())
        figure.draw_without_rendering()
        sizes += [text.get_fontsize() for text in ax.texts if text.get_text() == r"$\oops$"]
    assert sizes[1] == approx(2 * sizes[0])
    with pytest.raises(InputError, match="one set of matplotlib axes, not ndarray"):
        contest.plot(ax=Figure().subplots(2))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_network_goes_to_networkx_and_back(kind):
    graph = kind([("a", 7, {"weight": 2.5}), (7, 7, {"weight": 4.0})])
    graph.add_node("alone", label="Zoë", year=3)
    network = Network.from_networkx(graph, whole=True)
    made = network.to_networkx()
    assert type(made) is kind
    assert list(made.edges(data=True)) == list(graph.edges(data=True))
    assert dict(made.nodes.data()) == {
        "a": {"label": "a"},
        7: {"label": "7"},
        "alone": {"label": "Zoë", "year": 3},
    }
    assert Network.from_networkx(made, whole=True).self_weights.tolist() == [0, 4, 0]


@pytest.mark.parametrize("backend", BACKENDS)
def test_pickles_give_the_same_answers_and_hold_no_work(backend):
    network = Network.from_scipy(in_pieces(1, 30), whole=True)
    contest = Contest(network, [0], 2.0, audience=range(30), backend=backend, incremental=True)
    unused = len(pickle.dumps(contest))
    choice = contest.select(0.7, 3)
    results = [choice, contest.reach(2), contest.reply([3], 1), contest.outcome([3])]
    results += [contest.spread([3], samples=2), contest.simulate([3], "voter", rounds=2)]
    contest.basis([3]), network.find("nobody"), contest.table([3])
    assert len(sealed := pickle.dumps(contest)) <= unused + 100
    assert pickle.loads(sealed).select(0.7, 3) == choice
    assert pickle.loads(pickle.dumps(results)) == results
    rewired = pickle.loads(pickle.dumps(contest.rewire([3], 1, 1.0)))
    assert rewired.network.edge_count == network.edge_count + 1


def test_a_notebook_shows_short_tables_of_plain_text():
    graph = nx.star_graph([f"<b>{i}" for i in range(30)])
    nx.set_node_attributes(graph, "<script>", "<i>")
    network = Network.from_networkx(graph)
    choice = Contest(network, ["<b>0"]).select(1, 12, "degree")
    for shown, rows, more in (network, 5, "25 more nodes"), (choice, 10, "And 2 more"):
        page = ElementTree.fromstring(html := shown._repr_html_())
        assert len(page.findall(".//tbody/tr")) == rows and more in html
        assert "<b>1" in [cell.text for cell in page.iter("td")]
        assert not re.search("<script|<i>", html)
    assert f"<td>{1 / 30:.6f}</td><td>{10 / 30:.6f}</td>" in choice._repr_html_()
