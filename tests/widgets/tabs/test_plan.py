"""The question of a programme's plan, driven through its widgets."""

import networkx as nx
import pytest

from solver import Contest
from solver.planning import plan as planning
from tests.widgets.tabs.test_what_if import Asking
from widgets.parts import wording
from widgets.parts.panel import contents
from widgets.tabs.analyse.leaders import Leaders
from widgets.tabs.analyse.methods import Methods
from widgets.tabs.what_if.tab import QUESTIONS


@pytest.fixture
def asking():
    asking = Asking("Plan", nx.karate_club_graph())
    asking.set("Balance by", "club")
    asking.set("Places", 4)
    yield asking
    asking.state.close()


def verdict(state):
    return wording.verdict(state.result, state.closer, state.reach)


def test_it_needs_no_blue_and_its_proof_follows(asking):
    state = asking.state
    plan = Contest(state.scenario.network, [], susceptibility=0.5).plan(4, balance="club")
    assert set(state.result.s1) == set(plan.leaders)
    assert f"{plan.on_others:.3f} is in other people" in wording.sentence(state.result)
    assert verdict(state) == "Under this model, no list does more than 0.1% better."
    said = [getattr(part, "value", "") for part in contents(asking.question)]
    assert "λ is assumed, not fitted." in said
    asking.press("Turn the plan off")
    assert state.result.plan is None and "target" in wording.sentence(state.result)


def test_each_who_declines_is_replaced_and_the_rest_stay(asking):
    state, gone = asking.state, []
    for _ in range(2):
        first, *rest = state.result.s1
        reserve = state.result.plan.reserves[first].node
        for _ in range(2):  # A double click bars one.
            asking.question._list.press(f"declines {first}")
        state.wait()
        gone.append(first)
        assert state.result.s1 == (reserve, *rest) and list(state.scenario.barred) == gone


def test_a_better_list_is_offered_and_not_imposed(monkeypatch):
    monkeypatch.setattr(planning, "_tidied", lambda task, ones: task.rules.pinned or (11, 12))
    asking = Asking("Plan", nx.karate_club_graph(), susceptibility=0.5, places=2)
    state = asking.state
    assert state.result.s1 == (11, 12) and "another list does" in verdict(state)
    asking.press("Use the better list")
    assert set(state.result.s1) == {0, 33} and "0.1% better" in verdict(state)
    state.close()


def test_quotas_that_cannot_be_met_leave_the_plan_as_it_was(asking):
    state, before = asking.state, asking.state.result.s1
    state.change(candidates="club", candidates_value="Officer")
    state.wait()
    assert "club Mr. Hi (2)" in state.message.text and state.result.s1 == before


def test_the_other_views_work_beside_a_plan(asking):
    state = asking.state
    for name in QUESTIONS:
        asking.open(name)
        assert state.message is None or not state.message.error, name
    leaders, methods = Leaders(state), Methods(state)
    asking.open("Plan")
    asking.set("Places", 6)
    assert leaders.leaders.html.count("<tr data-key") == 6 and "target" not in leaders.figures.value
    assert methods._status.value == wording.NO_TARGET
