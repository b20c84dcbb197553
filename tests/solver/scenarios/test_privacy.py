from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from solver import Network
from solver.scenarios.document import scenario_bytes
from solver.scenarios.privacy import attributes_in_use, withheld
from solver.scenarios.scenario import Scenario
from tests.graphs import random_adjacency

NAMES = tuple(f"Pupil{letter}" for letter in "ABCDEFGHIJKL")
CLASS = replace(
    Network.from_scipy(random_adjacency(1, 12)),
    nodes=NAMES,
    labels=tuple(f"Label{name}" for name in NAMES),
    notes=("Merged 'Pupl' into 'PupilA'.",),
    positions=np.arange(24.0).reshape(12, 2) + 0.0625,
    attributes={
        "email": tuple(f"mail{i}@school" for i in range(12)),
        "gender": ("girl", "boy") * 6,
        "view": ("Agree", "Disagree", "Unsure") * 4,
        "captain": ("PupilA",) * 6 + ("pupilb ",) * 6,
    },
)
OWN_MINDS = {
    "susceptibility": 0.7,
    "innate": "view",
    "innate_scale": ("Disagree", "Unsure", "Agree"),
}
SETTINGS = [
    {},
    OWN_MINDS,
    {"pinned": NAMES[3:4], "barred": NAMES[4:6], "focus": NAMES[7:], "against": NAMES[1]},
    {"kappa": 2.0, "node_kappa": {NAMES[0]: 9.0}, "audience": dict.fromkeys(NAMES[5:], 2.0)},
    {"costs": dict(zip(NAMES, range(12), strict=True)), "budget": 9.0},
    {"candidates": "captain", "candidates_value": "PupilA", "positions": {NAMES[0]: (1.0, 2.0)}},
]


def survey(**settings):
    return Scenario(CLASS, "year-nine.csv", NAMES[:2], alpha=0.6, **settings)


@pytest.mark.parametrize("unused", [False, True])
@pytest.mark.parametrize("settings", SETTINGS)
def test_without_names_the_answer_is_the_same_and_no_name_is_in_the_bytes(settings, unused):
    scenario = survey(**settings, baseline=survey(k=1))
    shared = withheld(scenario, names=True, unused=unused)
    for own, theirs in (scenario, shared), (scenario.baseline, shared.baseline):
        assert np.sort(theirs.solve().opinions) == pytest.approx(np.sort(own.solve().opinions))
    sent = scenario_bytes(shared).lower()
    assert not [
        word for word in (b"pup", b"label" + b"p", b"mail", b"nine", b".0625") if word in sent
    ]
    assert (b"girl" in sent) != unused


def test_the_order_is_shuffled_in_the_same_way_each_time():
    first, again = (withheld(survey(k=k), names=True).network for k in (1, 2))
    assert first.degrees.tolist() == again.degrees.tolist()
    assert first.degrees != pytest.approx(CLASS.degrees)


def test_only_attributes_with_a_say_are_in_use():
    idle = survey(innate="view", innate_value="Agree", colour_attribute="gender")
    assert attributes_in_use(idle) == []
    assert attributes_in_use(survey(**OWN_MINDS)) == ["view"]
    assert attributes_in_use(idle.changed(colouring="attribute")) == ["gender"]
    sent = scenario_bytes(withheld(idle, unused=True))
    assert b"PupilA" in sent
    assert not [word for word in (b"Agree", b"view", b"gender", b"mail", b"Pupl") if word in sent]


def test_a_baseline_on_another_network_is_left_out():
    other = Scenario(replace(CLASS))
    assert withheld(survey(baseline=other), names=True).baseline is None


@pytest.mark.parametrize("seed", range(6))
def test_of_two_equal_components_the_same_is_solved(seed):
    graph = nx.disjoint_union(nx.path_graph(4), nx.complete_graph(4))
    scenario = Scenario(
        Network.from_networkx(nx.relabel_nodes(graph, lambda v: v + seed), whole=True)
    )
    assert withheld(scenario, names=True).active.edge_count == 3
