"""The What if tab, driven through its widgets."""

import threading

import ipywidgets as w
import networkx as nx
import pytest
from ipywidgets.widgets.widget import _instances

from solver import Contest, Network
from solver.scenarios.scenario import Scenario
from solver.support.progress import report
from widgets.controls.innate import OwnMindsOffer
from widgets.parts.panel import contents
from widgets.state import advice
from widgets.state.state import State
from widgets.tabs.what_if import WhatIf
from widgets.tabs.what_if.tab import QUESTIONS


class Asking:
    def __init__(self, name, graph, **settings):
        self.state = State(Scenario(Network.from_networkx(graph, whole=True), **settings))
        self.state.wait()
        self.tab = WhatIf(self.state)
        self.open(name)

    def open(self, name):
        with self.state.guard():
            self.question = self.tab.pick(name)
        self.state.wait()

    @property
    def says(self):
        return self.question.says.value

    def control(self, label):
        return next(p for p in contents(self.tab) if getattr(p, "description", None) == label)

    def set(self, label, value):
        control = self.control(label)
        setattr(control, "label" if isinstance(control, w.Dropdown) else "value", value)
        self.state.wait()

    def press(self, label):
        self.control(label).click()
        self.state.wait()


@pytest.fixture
def ask(monkeypatch):
    monkeypatch.setattr(advice, "DELAY", 0)
    made = []
    yield lambda *arguments, **settings: made.append(Asking(*arguments, **settings)) or made[-1]
    for asking in made:
        asking.state.close()
        asking.tab.close()


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"pinned": [2]},
        {"conviction": 0},
        {"susceptibility": 0.5, "audience": {1: 2}, "costs": 3, "reply_k": 20, "missing": 0.015},
        {"costs": "followers", "reply_k": 1, "missing": 0.1, "audience": {1: 1}},
    ],
)
def test_every_question_opens_changes_nothing_and_leaves_nothing(ask, settings):
    before = len(_instances)
    asking = ask("Power", nx.path_graph(4), **settings)
    for name in [*QUESTIONS, *QUESTIONS, "Candidates"]:
        asking.open(name)
        assert (asking.state.message, asking.state.activity) == (None, name)
    assert not asking.state.history.past
    assert (asking.state.overlay, asking.state.on_click) == (None, None)
    asking.tab.close()
    assert len(_instances) == before


def test_conviction_and_candidates_come_from_attributes(ask):
    graph = nx.cycle_graph(6)
    for node, data in graph.nodes(data=True):
        data.update(grit=1 + node, view=node / 5, keen=node % 2, town="x")
    asking = ask("Conviction", graph, s0=[0], alpha=0.8, k=2)
    assert len(asking.control("Conviction").options) == 5  # None, one for all, three of numbers.
    asking.set("Susceptibility", "From the attribute “grit”")
    assert "of node 1" in asking.state.message.text
    asking.set("Susceptibility", "The same for all")
    asking.set("Conviction", "From the attribute “grit”")
    assert asking.control("Susceptibility").label == "Not used"
    asking.set("Innate opinions", "From the attribute “view”")
    asking.open("Candidates")
    asking.set("Candidates", "Marked by “keen”")
    network = Network.from_networkx(graph)
    contest = Contest(network, [0], candidates=[1, 3, 5], conviction="grit", innate="view")
    assert asking.state.result.selection == contest.select(0.8, 2)


def surveyed(*answers):
    """Node 0 follows 1 and 2, who follow nobody; 3 has no ties."""
    graph = nx.DiGraph([(0, 1), (0, 2)])
    graph.add_node(3)
    nx.set_node_attributes(graph, dict(enumerate(answers)), "view")
    return graph


def test_answers_from_1_to_5_become_opinions_with_either_end_as_party_1s(ask):
    asking = ask("Conviction", surveyed("3", "1", "4", ""), s0=[1], alpha=0)
    asking.set("Innate opinions", "From the attribute “view”")
    assert asking.state.result.opinions.tolist() == [0.375, 0, 0.75, 0.5]
    asking.press("Swap the ends")
    assert asking.state.result.opinions.tolist() == [0.125, 0, 0.25, 0.5]
    asking.set("Blue's end", 4)
    assert asking.state.result.opinions.tolist() == [0, 0, 0, 0.5]
    asking.set("Blue's end", 3)
    assert "2 answered '4'" in asking.state.message.text
    assert asking.control("Blue's end").value == 4


def test_the_user_puts_words_in_order(ask):
    asking = ask("Conviction", surveyed("ja", "nein", "ja", "vielleicht"), s0=[1], alpha=0)
    asking.set("Innate opinions", "From the attribute “view”")
    asking.press("Move down")
    asking.press("Move down")
    assert asking.state.scenario.innate_scale == ("nein", "vielleicht", "ja")
    assert asking.state.result.opinions.tolist() == [0.5, 0, 1, 0.5]


def test_own_minds_are_offered_where_innate_opinions_change_nothing(ask):
    asking = ask("Conviction", surveyed(1, 2, 3, 5), s0=[1], alpha=0)
    offer = next(part for part in contents(asking.tab) if isinstance(part, OwnMindsOffer))
    asking.set("Innate opinions", "From the attribute “view”")
    assert "os-hidden" in offer._dom_classes
    asking.state.change(pinned=[2, 3])
    asking.state.wait()
    assert "os-hidden" not in offer._dom_classes
    asking.press("People keep their own minds")
    assert asking.state.result.opinions[0] == pytest.approx(0.9 * 0.5)
    assert "os-hidden" in offer._dom_classes


def test_the_vote_and_the_consensus_of_a_network_in_pieces(ask):
    asking = ask("Vote", surveyed(1, 1, 1, 1), s0=[1], pinned=[2], k=1)
    assert asking.says.startswith("Nobody wins the vote: 1 for each side and 2 undecided.")
    asking = ask("No party 0", surveyed(0, 0, 1, 0.5), innate="view")
    assert asking.says.startswith("3 groups") and asking.says.endswith("ends at 0.500.")


def test_with_no_party_0_a_group_sets_the_innate_opinions(ask):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, dict(enumerate("abb")), "side")
    asking = ask("No party 0", graph, s0=[1], alpha=1, k=1)
    asking.press("Take Blue away")
    asking.open("Conviction")
    asking.set("Innate opinions", "1 where “side” is a, else 0")
    asking.open("No party 0")
    assert asking.says.startswith("With no leaders, everyone ends at 0.250")
    asking.open("Conviction")
    asking.set("Susceptibility", "The same for all")
    asking.set("Share from listening (λ)", 0)
    asking.open("No party 0")
    assert asking.says.endswith("is 0.333. Orange's leaders make it 0.667.")
    asking.set("Show it without Orange too", True)
    assert (asking.state.overlay.opinions.tolist(), asking.state.overlay.leaders) == ([1, 0, 0], ())


def test_every_choice_of_candidates_leaves_someone_out(ask):
    asking = ask("Candidates", nx.karate_club_graph(), s0=[0])
    assert len(asking.control("Candidates").options) == 3
    asking.set("Candidates", "Those whose “club” is Officer")
    clubs = nx.get_node_attributes(nx.karate_club_graph(), "club")
    assert {clubs[node] for node in asking.state.result.s1} == {"Officer"}


def test_the_fewest_leaders_are_found_and_can_be_pinned(ask):
    asking = ask("Fewest", nx.star_graph(4), s0=[0], alpha=0.6, k=1)
    asking.press("Find the fewest")
    assert asking.says.startswith("3 leaders")
    assert asking.says.endswith("to 0.6000. It is proven that fewer cannot, under this model.")
    asking.press("Pin them")
    assert asking.state.result.selection.mu == pytest.approx(3 / 5)
    assert asking.says == ""


def test_an_audience_is_picked_by_click_and_by_name(ask):
    asking = ask("Audience", nx.path_graph(5), s0=[0], pinned=[4], k=1)
    asking.set("Who counts", "The nodes that I pick")
    asking.state.on_click(1)
    asking.set("Add to the audience", "2, 3")
    asking.state.on_click(3)
    asking.state.wait()
    assert (
        asking.says == "The audience of 2 nodes ends at 0.3750 on average, and everyone at 0.5000."
    )
    asking.set("Who counts", "Everyone")
    assert (asking.state.scenario.audience, asking.state.on_click) == (None, None)


def test_a_budget_that_cannot_be_used_is_taken_back(ask):
    asking = ask("Costs", nx.path_graph(5), s0=[0], pinned=[2], costs="followers", budget=4)
    for text, words in (("1,5", "a number such as"), ("-1", "0 or more"), ("1", "budget")):
        asking.set("Budget", text)
        assert words in asking.state.message.text
        assert asking.control("Budget").value == "4"


def test_a_cancelled_spread_shows_nothing_and_can_be_tried_again(ask, monkeypatch):
    asking, started = ask("Spread", nx.path_graph(5), s0=[0], pinned=[4], k=1), threading.Event()

    def endless(*_, **__):
        started.set()
        while True:
            report("Sampling")

    with monkeypatch.context() as patch:
        patch.setattr(Contest, "spread", endless)
        asking.control("Test the result").click()
        assert started.wait(30)
        asking.state.cancel()
    assert "os-hidden" not in asking.control("Try again")._dom_classes
    assert asking.says == ""
    asking.press("Try again")
    assert "10% of the ties are wrong, the average opinion of 0.500 could be 0.2" in asking.says
