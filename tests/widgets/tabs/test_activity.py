"""What holds for every activity."""

import threading

import networkx as nx
import pytest
from ipywidgets.widgets.widget import _instances

from solver.contest import Contest
from solver.networks.examples import example
from solver.networks.network import Network
from solver.scenarios.scenario import Scenario
from solver.support.progress import report
from widgets.parts.player import Board

NAMES = [
    "Leaders",
    "Compare",
    "Error map",
    "Explain",
    "Time",
    "Search",
    "Walkers",
    "Turnout",
    "Challenge",
]
ACTIONS = {
    "Time": lambda activity: activity.player.go(7),
    "Search": lambda activity: activity.player.go(min(1, activity.player.last)),
    "Walkers": lambda activity: activity.release(20),
    "Turnout": lambda activity: activity.vote(20),
    "Challenge": lambda activity: activity.reveal(),
}
HOSTILE = "<img src=x onerror=1>"


def use(name, activity):
    activity.state.wait()
    if name in ACTIONS:
        with activity.state.guard():
            ACTIONS[name](activity)
    activity.state.wait()
    assert activity.state.message is None


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_every_kind_of_scenario_works_and_leaks_no_widget(opened, name):
    before = set(_instances)
    activity = opened(name, k=2)
    state, count = activity.state, len(_instances)
    pieces = nx.DiGraph([(0, HOSTILE), (HOSTILE, 0), (2, 3)])
    for scenario in [
        state.scenario.changed(kappa=0.5, pinned=(5,), barred=(33,)),
        state.scenario.changed(conviction=0.3, innate=0.9, alpha=0.1),
        state.scenario.changed(alpha=1, k=1, method="degree"),
        state.scenario.changed(audience="club", audience_value="Officer", costs=2, budget=3),
        state.scenario.changed(costs="followers", budget=0, s0=(), susceptibility=0.5, alpha=0.2),
        state.scenario.changed(s0=(), susceptibility=0, kappa=1, audience={5: 1}),
        Scenario(Network.from_networkx(nx.path_graph(2)), s0=(0, 1)),
        Scenario(Network.from_networkx(pieces, whole=True), s0=(HOSTILE,), conviction=1, alpha=0.6),
    ]:
        state.open(scenario)
        use(name, activity)
        assert activity.result is state.result
    assert not any(HOSTILE in w.html for w in _instances.values() if isinstance(w, Board))
    assert len(_instances) == count
    activity.panel.close()
    assert set(_instances) <= before


@pytest.mark.parametrize("name", NAMES)
def test_without_party_0_it_says_what_to_click_and_gives_the_clicks_back(opened, name):
    activity = opened(name)
    activity.state.change(s0=())
    activity.state.wait()
    assert activity._status.value.endswith("Click someone to lead Blue.")
    assert "os-hidden" in activity._body._dom_classes
    assert (activity.state.overlay, activity.state.on_click) == (None, None)


@pytest.mark.parametrize("name", NAMES)
def test_leaving_clears_the_network_and_returning_restores_it(opened, name):
    activity = opened(name)
    use(name, activity)
    state, overlay = activity.state, activity.state.overlay
    activity.panel.hidden()
    assert (state.overlay, state.on_click) == (None, None)
    activity.panel.shown()
    assert state.overlay is overlay


def test_the_body_is_hidden_until_the_new_scenario_is_solved(opened):
    activity = opened("Turnout")
    use("Turnout", activity)
    with activity.state.guard():
        activity.state.change(alpha=0.3)
        assert "os-stale" in activity._body._dom_classes
    activity.state.wait()
    assert "os-stale" not in activity._body._dom_classes
    assert len(activity.shares) == 0


def test_a_change_of_colouring_keeps_the_work(opened):
    activity = opened("Turnout")
    use("Turnout", activity)
    activity.state.change(colouring="gain")
    activity.state.wait()
    assert len(activity.shares) == 20


def test_a_hidden_activity_catches_up_with_another_network(opened):
    activity = opened("Time")
    activity.panel.pick("Turnout")
    activity.state.open(Scenario(example("kite").network, s0=(3,)))
    activity.state.wait()
    activity.panel.pick("Time")
    activity.state.wait()
    assert activity.frames.shape[1] == len(activity.state.overlay.opinions) == 10


def test_cancelled_work_can_be_started_again(opened, monkeypatch):
    activity = opened("Explain")
    started, cancelled, shares = threading.Event(), threading.Event(), Contest.shares

    def slow(*arguments):
        started.set()
        cancelled.wait(60)
        report("Waiting")
        return shares(*arguments)

    monkeypatch.setattr(Contest, "shares", slow)
    activity.state.chosen = 9
    started.wait(60)
    activity.state.cancel()
    cancelled.set()
    assert activity.board.html == ""
    assert "os-hidden" not in activity._again._dom_classes
    activity._again.click()
    activity.state.wait()
    assert activity.story.value.startswith("Person 9 ")
