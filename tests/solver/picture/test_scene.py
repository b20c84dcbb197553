from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import InputError, Network
from solver.networks import edits
from solver.networks.examples import example
from solver.networks.scales import known_scale
from solver.picture.grouping import averages
from solver.picture.palette import COOL, GROUPS, LEADS_0, MISSING, OPINION, UNREACHED, WARM
from solver.picture.roster import Roster
from solver.picture.scene import Composer
from solver.picture.shading import duels
from solver.scenarios.scenario import Scenario

PATH = Network.from_networkx(nx.path_graph(3))


def test_the_gain_colouring_is_what_each_recruit_would_add():
    scene = Composer().compose(Scenario(PATH, s0=(0,), alpha=0, colouring="gain"))
    assert scene.values == pytest.approx([0, 2 / 3, 1.5 / 3])
    assert (scene.scale.low, scene.scale.high) == pytest.approx((0, 2 / 3))


def test_the_domination_colouring_is_the_ratio_of_the_two_scores():
    scene = Composer().compose(Scenario(PATH, s0=(0,), colouring="domination"))
    # Alone against node 0, node 1 brings μ to 2/3 and node 2 to 1/2.
    assert 10 ** scene.values[1:] == pytest.approx([2, 1])
    assert scene.scale.title == "Domination against 0"


def test_scores_exist_only_in_the_leaders_strong_component():
    network = Network.from_networkx(nx.Graph([(3, 4), (0, 1), (1, 2)]), whole=True)
    scenario = Scenario(network, s0=(0, 3), conviction=1.0)
    over = duels(scenario.solve()).over
    assert over == pytest.approx([np.nan, np.nan, 0, 8 / 3, 4], nan_ok=True)
    scene = Composer().compose(scenario.changed(against=3, colouring="domination"))
    assert np.isnan(scene.values).tolist() == [False, False, True, True, True]
    assert "2 of 5 people in the strong component of 3" in scene.note


def test_people_whom_no_leader_reaches_are_marked():
    network = Network.from_networkx(nx.Graph([(3, 4), (0, 1), (1, 2)]), whole=True)
    scene = Composer().compose(Scenario(network, s0=(0,), alpha=0, whole=True))
    assert scene.roles().tolist() == [UNREACHED, UNREACHED, LEADS_0, 0, 0]
    assert Roster(scene).cell("Role", 0) == "Unreached"
    assert UNREACHED not in scene.roles(leaders=[3])  # Other leaders reach other people.


@pytest.mark.parametrize("answers", [(4, 2, 5), ("Agree", "disagree", "Strongly agree")])
def test_a_scale_is_coloured_in_order(answers):
    network = replace(PATH, attributes={"view": answers})
    scenario = Scenario(network, colouring="attribute", colour_attribute="view")
    scene = Composer().compose(scenario)
    assert np.argsort(-scene.scale.rgb(scene.values).sum(axis=1, dtype=int)).tolist() == [1, 0, 2]
    turned = known_scale(network, "view")[::-1]
    scene = Composer().compose(scenario.changed(innate="view", innate_scale=turned))
    assert scene.scale.hex(scene.values) == OPINION.hex([0.25, 0.75, 0])


def test_the_change_colouring_matches_nodes_by_id():
    before = Scenario(PATH, s0=(0,), pinned=(2,), k=1)
    grown = edits.add_node(PATH, "new", ties=[2])
    after = before.changed(network=grown, pinned=("new",), baseline=before, colouring="change")
    expected = [0, 1 / 3 - 1 / 2, 2 / 3 - 1, np.nan]
    assert Composer().compose(after).values == pytest.approx(expected, nan_ok=True)
    assert Composer().compose(after.changed(baseline=None)).scale == OPINION


def test_work_is_reused_until_the_question_changes():
    composer = Composer()
    first = composer.compose(Scenario(example().network, s0=(0,))).result
    recoloured = composer.compose(first.scenario.changed(colouring="gain")).result
    assert recoloured.selection is first.selection
    assert composer.compose(first.scenario.changed(alpha=0.3)).result.contest is first.contest
    assert composer.compose(first.scenario.changed(s0=(1,))).result.contest.s0 == (1,)


def test_territory_is_the_leader_with_the_largest_share():
    # On a path, a node's share from each end falls evenly with its distance.
    path = Network.from_networkx(nx.path_graph(6))
    scene = Composer().compose(Scenario(path, s0=(0,), pinned=(5,), k=1, colouring="territory"))
    assert scene.scale.hex(scene.values) == [COOL[0]] * 3 + [WARM[0]] * 3
    assert scene.scale.keys == ((COOL[0], "0: 50%"), (WARM[0], "5: 50%"))


def labelled_path(**attributes):
    graph = nx.path_graph(len(next(iter(attributes.values()))))
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    return Scenario(Network.from_networkx(graph), s0=(0,), pinned=(len(graph) - 1,), k=1)


def test_groups_have_a_colour_each_and_their_average_opinion():
    scenario = labelled_path(side=["b", " b", None, "a", "a"])
    scene = Composer().compose(scenario.changed(colouring="attribute", colour_attribute="side"))
    assert scene.scale.hex(scene.values) == [GROUPS[1], GROUPS[1], MISSING, GROUPS[0], GROUPS[0]]
    assert [words for _, words in scene.scale.keys] == ["a: 0.875", "b: 0.125"]


def test_many_numbers_are_shades_and_many_words_share_a_last_group():
    scenario = labelled_path(
        age=[str(20 + i) for i in range(21)], town=[f"t{i}" for i in range(21)]
    )
    by_age = Composer().compose(scenario.changed(colouring="attribute", colour_attribute="age"))
    assert (by_age.scale.low, by_age.scale.high) == (20, 40)
    assert averages(by_age.result, "age")[0] == ("20 to 24", 5, pytest.approx(0.1))
    assert averages(by_age.result, "town")[-1] == ("11 more", 11, pytest.approx(0.75))


def test_sizes_stand_for_what_was_asked():
    scenario = labelled_path(reach=[0, 1, 4], town=["a", "b", "c"])

    def sizes(**settings):
        return Composer().compose(scenario.changed(**settings)).sizes

    assert sizes().values.tolist() == [1, 2, 1]
    assert sizes(sizing="attribute", size_attribute="reach").codes.tolist() == [0, 128, 255]
    assert sizes(sizing="gain").values == pytest.approx([0, 0.5 / 3, 0])
    assert sizes(s0=()).values == pytest.approx([0.25, 0.5, 0.25])  # Power, when nobody leads.
    with pytest.raises(InputError, match="'town' holds words"):
        sizes(sizing="attribute", size_attribute="town")
