import threading

import networkx as nx
import pytest

from solver import Contest, Network
from solver.scenarios.scenario import Scenario
from solver.support.progress import report
from tests.servers import wait_until
from widgets.controls.network_choice import example_scenario
from widgets.state import history
from widgets.state import state as state_module
from widgets.state.state import Overlay, State


@pytest.fixture
def state():
    state = State(example_scenario())
    state.wait()
    yield state
    state.close()


@pytest.fixture
def gate(monkeypatch):
    """Holds up every solve for α = 0.9 until it is set. `reached` is set once one is held."""
    gate, solve = threading.Event(), Scenario.solve
    gate.reached = threading.Event()

    def held(scenario, contest=None):
        if scenario.alpha == 0.9:
            report("Counting sheep", 0.25)
            gate.reached.set()
            gate.wait(60)
        return solve(scenario, contest)

    monkeypatch.setattr(Scenario, "solve", held)
    yield gate
    gate.set()


def painted_targets(state):
    seen = []
    state.observe(lambda change: seen.append(change.new.selection.alpha), "result")
    return seen


def test_it_opens_solved_with_advice(state):
    contest = Contest(state.scenario.network, [0])
    assert state.settled
    assert state.result.selection == contest.select(0.5, 3)
    assert state.closer.selection == contest.select(0.5, 3, "best")
    assert state.reach == contest.reach(3)
    assert len(state.scenario.positions) == 34
    assert not state.history.past


def test_a_stale_result_never_paints(state, gate):
    seen = painted_targets(state)
    state.change(alpha=0.9)
    assert gate.reached.wait(60)
    state.change(alpha=0.2)
    gate.set()
    state.wait()
    assert seen == [0.2]


def test_long_work_shows_progress_and_cancelling_keeps_the_last_result(state, gate):
    before = state.result
    state.change(alpha=0.9)
    assert gate.reached.wait(60)
    wait_until(lambda: state.progress and state.progress.fraction == 0.25, "progress")
    assert state.progress.stage == "Counting sheep"
    state.cancel()
    assert (state.result, state.scenario, state.progress) == (before, before.scenario, None)
    assert not state.history.past
    gate.set()
    state.change(alpha=0.3)
    state.wait()
    assert state.result.selection.alpha == 0.3


def test_a_failed_solve_says_why_and_leaves_everything_in_place(state):
    state.change(conviction=0.5)
    state.wait()
    before, steps = state.result, state.history
    state.change(method="ds")
    state.wait()
    assert state.message.error
    assert "conviction" in state.message.text
    assert (state.result, state.scenario, state.history) == (before, before.scenario, steps)


def test_a_first_solve_that_fails_still_draws_the_network():
    state = State(example_scenario().changed(conviction=0.5, method="ds"))
    state.wait()
    assert state.message.error
    assert (state.result.selection, len(state.drawing.points)) == (None, 34)
    state.change(method="greedy")
    state.wait()
    assert state.result.selection.method == "greedy"


def test_an_unexpected_failure_is_a_message(state):
    state.run("Dividing", lambda: 1 / 0, pytest.fail)
    state.wait()
    assert "ZeroDivisionError" in state.message.text


def test_a_drag_is_one_step_and_ends_on_its_last_value(state):
    for value in (0.4, 0.3, 0.2):
        state.slide("alpha", value)
    state.grip()
    state.slide("alpha", 0.7)
    state.slide("k", 5)
    visited = []
    for move in (state.wait, state.undo, state.undo, state.undo, state.undo, state.redo):
        move()
        state.wait()
        visited.append((state.result.selection.alpha, state.result.selection.k))
    assert visited == [(0.7, 5), (0.7, 3), (0.2, 3), (0.5, 3), (0.5, 3), (0.2, 3)]


def test_a_drag_paints_on_the_way_and_skips_what_it_has_passed(state, gate, monkeypatch):
    monkeypatch.setattr(state_module, "PATIENCE", 600)
    seen = painted_targets(state)
    for value in (0.9, 0.8, 0.7):
        state.slide("alpha", value)
    gate.set()
    state.wait()
    assert seen == [0.9, 0.7]
    assert state.settled


def test_reset_returns_to_what_was_opened_and_can_be_undone(state):
    state.open(example_scenario("kite"))
    state.change(alpha=0.1, s0=(1,))
    state.reset()
    assert (state.scenario.alpha, state.scenario.s0) == (0.6, (3,))
    state.undo()
    assert state.scenario.alpha == 0.1
    state.undo()
    state.undo()
    state.change(k=1)
    assert not state.history.future
    state.reset()
    assert (state.scenario.title, state.scenario.k) == ("Karate club", 3)


def test_history_is_bounded(state):
    steps = state.history
    for k in range(1, 300):
        steps = steps.then(state.scenario.changed(k=k))
    assert len(steps.past) == history.MOST_STEPS
    for _ in range(10):
        steps = steps.opening(example_scenario("kite"))
    assert len(steps.past) == history.MOST_OPENED - 1


def test_a_network_without_a_cycle_opens_with_everyone(state):
    chain = Network.from_networkx(nx.path_graph(4, nx.DiGraph), whole=True)
    state.open(Scenario(chain, s0=(2,), alpha=0))
    state.wait()
    assert (state.message, state.scenario.conviction) == (None, None)
    assert state.result.opinions.tolist() == [0, 0, 0, 0.5]


def test_an_overlay_outlasts_a_moved_node_but_not_a_new_answer(state):
    state.overlay = overlay = Overlay("Playing")
    state.change(positions={**state.scenario.positions, 0: (1.0, 2.0)})
    state.wait()
    assert state.overlay is overlay
    state.change(k=1)
    state.wait()
    assert state.overlay is None


def test_a_concealed_answer_stays_concealed(state):
    state.overlay = Overlay("Your turn", conceal=True)
    state.change(k=1)
    state.wait()
    assert state.concealed
    assert state.overlay.leaders == ()
