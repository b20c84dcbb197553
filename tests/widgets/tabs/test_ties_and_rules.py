"""The questions of which ties, and of other rules; and the lesson on those rules."""

import networkx as nx
import numpy as np
import pytest

from tests.widgets.tabs.test_what_if import Asking
from widgets.lessons import OtherRules, club


@pytest.fixture
def ask():
    opened = []

    def ask(*arguments, **settings):
        opened.append(Asking(*arguments, **settings))
        return opened[-1]

    yield ask
    for asking in opened:
        asking.tab.close()
        asking.state.close()


@pytest.mark.parametrize("by", ["Adding ties", "Cutting ties"])
def test_ties_are_shown_applied_and_undone(ask, by):
    asking = ask("Ties", nx.karate_club_graph(), s0=[0], pinned=[33], k=1)
    state, before = asking.state, asking.state.scenario
    asking.set("By", by)
    asking.set("Goal", "Raise the average")
    found = state.result.contest.rewire([33], 2, 1, cut=by == "Cutting ties")
    assert (state.overlay.ties, state.overlay.ties_cut) == (found.ties, found.cut)
    assert f"{found.mu:.3f}" in asking.says
    asking.press("Apply these ties")
    assert state.result.opinions == pytest.approx(found.opinions)
    state.undo()
    state.wait()
    assert state.scenario.network is before.network


def test_a_rule_is_compared_and_played(ask):
    asking = ask("Rules", nx.path_graph(5), s0=[0], pinned=[4], k=1, kappa=2.0)
    question, state = asking.question, asking.state
    assert "Threshold</button></td><td>0.80</td><td>0.80</td>" in question.board.html
    assert "left out" in question._cautions.value
    question.board.press("threshold")
    assert (question.player.playing, question.player.last) == (True, 3)
    question.player.go(2)
    assert state.shown.opinions.tolist() == [0, 0, 1, 1, 1]
    assert state.overlay.rule.startswith("In this run: Turn for good")
    asking.set("Threshold", 0.6)
    assert "Threshold</button></td><td>0.20</td>" in question.board.html
    assert state.overlay is None


def test_the_spread_is_offered_up_to_a_half_but_a_saved_one_is_kept(ask):
    asking = ask("Spread", nx.path_graph(5), s0=[0], missing=0.9, samples=2)
    slider = asking.control("Share of ties that are wrong")
    assert (slider.value, asking.state.scenario.missing) == (0.9, 0.9)
    assert "understates" in asking.says
    asking.set("Share of ties that are wrong", 0.2)
    assert (slider.max, asking.state.scenario.missing) == (0.5, 0.2)


def test_the_lessons_leader_survives_copying_and_fails_under_a_threshold():
    lesson = OtherRules(club(), ["Dev"], 0.35)

    def ends(rule):
        return [np.mean(lesson._end([name], rule)) for name in ("Eli", "Hana")]

    assert lesson.leaders == ["Eli"]
    assert ends("voter") == pytest.approx(ends("averaging"), abs=0.02)
    assert ends("voter")[0] > ends("voter")[1]
    assert ends("threshold") == pytest.approx([1 / 12, 8 / 12])
    lesson.rule.label = "Threshold"
    for threshold, cascades in (0.3, False), (0.25, True):
        lesson.threshold.value = threshold
        assert lesson.sentence.value.endswith("0.08.") != cascades
