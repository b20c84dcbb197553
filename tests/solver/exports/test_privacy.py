import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver import InputError, Network
from solver.exports.page import web_page
from solver.exports.privacy import Choice, attributes_in_use, with_names, withheld, words_of
from solver.networks import edits
from solver.picture.drawing import draw, placed
from solver.picture.seating import likeness
from solver.scenarios.document import scenario_bytes
from solver.scenarios.ready_made import example_scenario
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
    shared = withheld(scenario, Choice(names=True, unused=unused))
    for own, theirs in (scenario, shared), (scenario.baseline, shared.baseline):
        assert np.sort(theirs.solve().opinions) == pytest.approx(np.sort(own.solve().opinions))
    sent = scenario_bytes(shared).lower()
    assert not [
        word for word in (b"pup", b"label" + b"p", b"mail", b"nine", b".0625") if word in sent
    ]
    assert b"girl" not in sent and (b"attribute 2" in sent) != unused


def test_the_order_is_shuffled_in_the_same_way_each_time():
    first, again = (withheld(survey(k=k), Choice(names=True)).network for k in (1, 2))
    assert first.degrees.tolist() == again.degrees.tolist()
    assert first.degrees != pytest.approx(CLASS.degrees)


def test_only_attributes_with_a_say_are_in_use():
    idle = survey(innate="view", innate_value="Agree", colour_attribute="gender")
    assert attributes_in_use(idle) == []
    assert attributes_in_use(survey(**OWN_MINDS)) == ["view"]
    assert attributes_in_use(idle.changed(colouring="attribute")) == ["gender"]
    sent = scenario_bytes(withheld(idle, Choice(unused=True)))
    assert b"PupilA" in sent
    assert not [word for word in (b"Agree", b"view", b"gender", b"mail", b"Pupl") if word in sent]


def test_a_baseline_on_another_network_is_left_out():
    other = Scenario(replace(CLASS))
    assert withheld(survey(baseline=other), Choice(names=True)).baseline is None


@pytest.mark.parametrize("seed", range(6))
def test_of_two_equal_components_the_same_is_solved(seed):
    graph = nx.disjoint_union(nx.path_graph(4), nx.complete_graph(4))
    scenario = Scenario(
        Network.from_networkx(nx.relabel_nodes(graph, lambda v: v + seed), whole=True)
    )
    assert withheld(scenario, Choice(names=True)).active.edge_count == 3


# Each spelling has "zq", which nothing of ours has, so any that gets through is found.
PEOPLE = ("Azqa Okafor", "Bezq Lind", "Zqloe Marsh", "Dizqa", "Ezqé Duval", "Fazq", "Nazq O'Neil")
SPELLINGS = st.sampled_from(PEOPLE).flatmap(
    lambda name: st.sampled_from(
        [name, name.upper(), name.split()[0], name + "h", f"not {name}!", f"3 - {name}", "zq"]
    )
)
CELLS = SPELLINGS | st.tuples(SPELLINGS) | st.lists(SPELLINGS, max_size=2) | st.none()


@st.composite
def planted(draw):
    """A class with names, parts of names and slips in every place that can hold text."""
    n = len(PEOPLE)
    vote, view, fee, other = (f"{draw(SPELLINGS)} {i}?" for i in range(4))
    steps = [f"{draw(SPELLINGS)} {word}" for word in ("no", "maybe", "yes")]
    votes = (draw(SPELLINGS), *(draw(CELLS) for _ in range(n - 2)), "no")
    network = replace(
        Network.from_scipy(random_adjacency(draw(st.integers(0, 5)), n)),
        nodes=PEOPLE,
        labels=draw(st.none() | st.just(tuple(name.lower() for name in PEOPLE))),
        notes=(draw(SPELLINGS),),
        attributes={
            vote: votes,
            view: tuple(draw(st.sampled_from([*steps, steps[0].upper(), ""])) for _ in PEOPLE),
            fee: tuple(range(1, n + 1)),
            other: tuple(draw(CELLS) for _ in PEOPLE),
        },
    )
    optional = [
        {"susceptibility": 0.6, "innate": view, "innate_scale": steps},
        {"innate": vote, "innate_value": votes[0], "innate_scale": None},
        {"audience": vote, "audience_value": votes[0]},
        {"candidates": vote},
        {"candidates": vote, "candidates_value": votes[0]},
        {"colouring": "attribute", "colour_attribute": draw(st.sampled_from([vote, view, other]))},
        {"sizing": "attribute", "size_attribute": fee},
        {"kappa": fee, "node_kappa": {PEOPLE[2]: 3}},
        {"costs": fee, "budget": 6},
        {"focus": PEOPLE[3:5], "barred": PEOPLE[5:6], "against": PEOPLE[1]},
    ]

    def one():
        words = {name: draw(SPELLINGS) for name in ("title", "question", "opens_on")}
        words["sides"] = draw(SPELLINGS), "Bezq's side"
        scenario = Scenario(network, s0=PEOPLE[1:3], k=2, method="brute-force", **words)
        for changes in draw(st.lists(st.sampled_from(optional), max_size=5)):
            scenario = scenario.changed(**changes)
        return scenario

    return one().changed(baseline=one())


def error(scenario):
    try:
        return scenario.solve().selection.error
    except InputError:  # Nobody is a candidate.
        return -1


@pytest.mark.slow
@settings(max_examples=60, deadline=None)
@given(planted(), st.booleans())
def test_no_planted_name_is_sent_or_saved_and_the_answer_is_the_same(scenario, unused):
    shared = withheld(scenario, Choice(names=True, unused=unused))
    assert b"zq" not in scenario_bytes(shared).lower()
    for own, theirs in (scenario, shared), (scenario.baseline, shared.baseline):
        assert error(theirs) == pytest.approx(error(own))
    page = web_page(shared.changed(method="bound-search", costs=None, audience=None)).lower()
    assert b"zq" not in re.sub(rb"sha256-[^']*", b"", page)


@pytest.mark.slow
@settings(max_examples=30, deadline=None)
@given(planted(), st.data())
def test_only_the_words_that_were_let_through_are_sent(scenario, data):
    attribute = data.draw(st.sampled_from(list(scenario.network.attributes)))
    scenario = scenario.changed(colouring="attribute", colour_attribute=attribute)
    words = words_of(scenario, attribute)
    shared = withheld(scenario, Choice(True, True, frozenset(words)))
    assert shared.colour_attribute == attribute
    assert error(shared) == pytest.approx(error(scenario))
    assert [name for name in shared.network.attributes if "zq" in name.lower()] == [attribute]
    all_but_one = frozenset(words) - {data.draw(st.sampled_from(words))}
    assert attribute not in withheld(scenario, Choice(True, True, all_but_one)).network.attributes


def test_replaced_values_keep_their_groups():
    shared = withheld(survey(colouring="attribute", colour_attribute="view"), Choice(True, True))
    assert shared.colour_attribute == "Attribute 3"
    assert sorted(shared.network.attributes["Attribute 3"]) == sorted(
        ["Group 1", "Group 2", "Group 3"] * 4
    )


@pytest.mark.parametrize("key", ["karate", "random"])
def test_the_numbered_picture_has_another_layout(key):
    own = placed(example_scenario(key))
    network = replace(own.network, attributes={"row": tuple(range(len(own.network)))})
    own = own.changed(network=network, sizing="attribute", size_attribute="row")
    shared = withheld(own, Choice(names=True))
    rows = np.array(shared.active.attributes["Attribute 1"], dtype=int)
    before, after = draw(own).points[rows], draw(shared).points
    assert likeness(before, draw(shared.changed(positions={})).points) > 0.6
    assert likeness(before, after) <= 0.55
    assert np.hypot(*(before - after).T).min() > 30


def test_the_names_come_back_with_what_was_changed_under_the_numbers():
    own, choice = survey(**OWN_MINDS, question="Ban it?", baseline=survey(k=1)), Choice(True, True)
    numbered = withheld(own.changed(baseline=None), choice)
    assert with_names(numbered, own, choice) == own

    network = edits.add_node(edits.remove_node(numbered.network, 12), ties=[3])
    changed = numbered.changed(network=network, alpha=0.3).with_role("s0", [5])
    changed = changed.changed(audience=changed.innate, costs=dict.fromkeys(network.nodes, 1))
    named = with_names(changed, own, choice)
    assert (named.title, named.question, named.innate) == ("year-nine.csv", "Ban it?", "view")
    assert len(set(named.network.nodes) - set(NAMES)) == 1 and set(named.s0) < set(NAMES)
    assert np.sort(named.solve().opinions) == pytest.approx(np.sort(changed.solve().opinions))
