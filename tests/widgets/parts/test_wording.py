from dataclasses import replace

import networkx as nx
import pytest

from solver.networks.network import Network
from solver.scenarios.scenario import Scenario
from widgets.parts import wording

# Party 1 at the far end of this path gives 0, 1/4, 1/2, 3/4 and 1.
PATH = Scenario(Network.from_networkx(nx.path_graph(5)), s0=(0,), pinned=(4,), k=1)


@pytest.mark.parametrize(
    ("alpha", "ending"),
    [
        (0.3, "overshoots to 0.500 (target 0.30)."),
        (0.5, "moves to 0.500 (target 0.50)."),
        (0.7, "moves only to 0.500 (target 0.70)."),
    ],
)
def test_a_miss_is_worded_by_its_side(alpha, ending):
    assert wording.sentence(PATH.changed(alpha=alpha).solve()).endswith(ending)


@pytest.mark.parametrize(
    ("error", "least", "offered"),
    [(1.9e-6, 2.1e-7, False), (9e-4, 0, False), (0.0304, 0.03, False), (0.02, 0.01, True)],
)
def test_a_closer_set_is_offered_only_if_a_person_would_notice(error, least, offered):
    solved = PATH.changed(pinned=(), tolerance=0).solve()
    result, best = (
        replace(solved, selection=replace(solved.selection, mu=0.5 - miss, error=miss))
        for miss in (error, least)
    )
    said = wording.verdict(result, best, None)
    assert wording.is_closer(result, best) == ("A closer set exists" in said) == offered
    assert "e-0" not in said


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        ({"costs": 1200}, "Recruit person 4, costing 1,200: the average opinion moves to 0.500"),
        ({"audience": {3: 1}}, "Recruit person 4: the audience's opinion overshoots to 0.750"),
        ({"s0": (), "sides": ["No", "Yes"]}, "Unopposed, Yes brings everyone to 1.000.\nClick"),
        ({"s0": (), "pinned": (), "innate": 0.2}, "With no leaders, everyone stays at 0.200."),
        ({"s0": (), "pinned": (), "conviction": 1}, "Recruit nobody: the average opinion stays"),
    ],
)
def test_the_sentence_follows_the_what_if_settings(changes, start):
    assert wording.sentence(PATH.changed(**changes).solve()).startswith(start)


@pytest.mark.parametrize(
    ("count", "said"),
    [(1, "Ana"), (2, "Ana and Ben"), (3, "Ana, Ben and Cleo"), (5, "Ana, Ben, Cleo and 2 more")],
)
def test_people_are_named_as_in_speech(count, said):
    network = Network.from_networkx(nx.path_graph(["Ana", "Ben", "Cleo", "Dev", "Eli"]))
    assert wording.named(network, network.nodes[:count], 3) == said
