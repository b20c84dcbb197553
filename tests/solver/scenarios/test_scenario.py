import networkx as nx
import numpy as np
import pytest

from solver import InputError, Network
from solver.networks import edits
from solver.scenarios.scenario import Scenario


def path(n=5, **attributes):
    graph = nx.path_graph(n)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    return Network.from_networkx(graph)


def test_nodes_are_kept_as_ids_without_repeats():
    scenario = Scenario(path(), s0=["0", 0], barred="3", node_kappa={"2": 4.0})
    assert (scenario.s0, scenario.barred, scenario.node_kappa) == ((0,), (3,), {2: 4.0})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"alpha": 1.5}, "from 0 to 1, not 1.5"),
        ({"alpha": float("nan")}, "not nan"),
        ({"k": 0}, "1 or more"),
        ({"k": 1.5}, "whole number"),
        ({"kappa": 0}, "above 0"),
        ({"node_kappa": {1: -1}}, "above 0"),
        ({"delta": 0}, "above 0"),
        ({"conviction": -1}, "0 or more"),
        ({"innate": 2}, "from 0 to 1"),
        ({"kappa": "age"}, "no node attribute is called"),
        ({"candidates": [1, 2]}, "no node attribute is called"),
        ({"method": "bets"}, "Did you mean 'best'"),
        ({"colouring": "age"}, "must be one of"),
        ({"s0": [9]}, "no node 9"),
        ({"s0": [1], "pinned": [1]}, "both parties"),
        ({"barred": [1], "pinned": [1]}, "pinned and barred"),
        ({"pinned": [1, 2], "k": 1}, "2 leaders pinned"),
    ],
)
def test_a_bad_setting_is_refused(settings, words):
    with pytest.raises(InputError, match=words):
        Scenario(path(), **settings)


def test_a_new_role_replaces_the_old_and_pins_raise_the_budget():
    scenario = Scenario(path(), s0=(0, 1), barred=(2,), k=1, against=1).with_role("pinned", [1, 2])
    assert (scenario.s0, scenario.pinned, scenario.barred) == ((0,), (1, 2), ())
    assert (scenario.k, scenario.against) == (2, None)


def test_a_removed_node_leaves_no_trace():
    scenario = Scenario(
        path(), s0=(0, 4), against=4, focus=(4,), node_kappa={4: 2}, positions={4: (0, 0)}
    )
    after = scenario.changed(network=edits.remove_node(scenario.network, 4))
    assert (after.s0, after.against, after.focus) == ((0,), None, ())
    assert after.node_kappa == after.positions == {}


def test_colours_and_sizes_let_go_of_an_attribute_that_is_gone():
    attributes = {"colour_attribute": "age", "size_attribute": "age"}
    before = Scenario(path(age=range(5)), colouring="gain", sizing="attribute", **attributes)
    after = before.changed(network=path())
    assert (after.colouring, after.colour_attribute) == ("gain", None)
    assert (after.sizing, after.size_attribute) == ("followers", None)


def test_barred_nodes_and_the_candidate_attribute_narrow_the_choice():
    scenario = Scenario(path(may=["yes", "No", 1, "", True]), s0=(0,), alpha=1, k=1)
    assert scenario.solve().s1 == (1,)
    assert scenario.changed(candidates="may").solve().s1 == (2,)
    assert scenario.changed(candidates="may", barred=(2,)).solve().s1 == (4,)
    assert scenario.changed(candidates="may", pinned=(3,)).solve().s1 == (3,)


@pytest.mark.parametrize("common", [1.0, "grit"])
def test_a_nodes_own_stubbornness_replaces_the_common_one(common):
    network = path(2, grit=[1, 1])
    scenario = Scenario(network, s0=(0,), pinned=(1,), kappa=common, node_kappa={1: 0.5})
    # Resistances in series: 1/κ₀ = 1, the edge 1, and 1/κ₁ = 2.
    assert scenario.solve().opinions == pytest.approx([1 / 4, 2 / 4])
    assert scenario.changed(kappa=None).solve().opinions == pytest.approx([0, 1])


def test_only_conviction_keeps_a_network_in_pieces_whole():
    network = Network.from_networkx(nx.Graph([(0, 1), (1, 2), (3, 4)]), whole=True)
    scenario = Scenario(network, s0=(0, 3), alpha=0)
    assert (scenario.solve().network.nodes, scenario.solve().s0) == ((0, 1, 2), (0,))
    whole = scenario.changed(conviction=1.0).solve()
    assert whole.s0 == (0, 3)
    assert whole.opinions[4] == pytest.approx(0.5 / 2)


def test_an_empty_party_0_has_no_answer():
    result = Scenario(path()).solve()
    assert result.selection is None
    assert np.isnan(result.opinions).all()


def test_what_needs_a_new_contest_and_what_needs_a_new_answer():
    scenario = Scenario(path(), s0=(0,))
    result = scenario.solve()
    assert result.answers(scenario.changed(colouring="gain", positions={0: (1, 2)}))
    for change in [{"alpha": 0.1}, {"k": 1}, {"method": "best"}, {"pinned": (2,)}]:
        assert scenario.same_contest(scenario.changed(**change))
        assert not result.answers(scenario.changed(**change))
    for change in [{"s0": (1,)}, {"kappa": 1}, {"barred": (2,)}, {"conviction": 1}]:
        assert not scenario.same_contest(scenario.changed(**change))
