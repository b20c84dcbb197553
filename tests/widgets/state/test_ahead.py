"""Solving for other targets while the α slider is in hand."""

import threading

import numpy as np
import pytest

from solver import Contest, Network
from solver.picture import targets as targets_module
from solver.picture.targets import Targets
from solver.scenarios.ready_made import example_scenario
from solver.scenarios.scenario import Scenario
from solver.support.progress import report
from tests import families
from tests.servers import wait_until
from widgets.state import advice, ahead
from widgets.state.state import State

EVERY_STEP = [step / 100 for step in range(101)]


@pytest.fixture
def solved(monkeypatch):
    """The target of every solve by BoundSearch, in turn."""
    seen, solve = [], Scenario.solve

    def noted(scenario, contest=None):
        result = solve(scenario, contest)
        if scenario.method == "bound-search":
            seen.append(scenario.alpha)
        return result

    monkeypatch.setattr(Scenario, "solve", noted)
    return seen


@pytest.fixture
def opened(monkeypatch):
    monkeypatch.setattr(ahead, "LEAST_NODES", 0)
    monkeypatch.setattr(ahead, "PAUSE", 0.001)
    monkeypatch.setattr(advice, "DELAY", 0)
    states = []

    def open_(scenario=None):
        states.append(state := State(scenario or example_scenario()))
        state.wait()
        return state

    yield open_
    for state in states:
        state.close()


def test_every_step_is_solved_once_and_then_only_shown(opened, solved):
    state = opened()
    assert solved == [0.5]
    state.aim(True)
    state.wait()
    assert solved[1:7] == [0.51, 0.55, 0.49, 0.45, 0.52, 0.48]
    contest = Contest(state.scenario.network, [0])
    for alpha in (0.13, 0.77, 0.5):
        state.slide("alpha", alpha)
        state.wait()
        assert state.settled
        assert state.result.selection == (choice := contest.select(alpha, 3))
        assert state.scene.opinions == pytest.approx(contest.opinions(choice.leaders), abs=1e-12)
    assert sorted(solved) == EVERY_STEP


@pytest.mark.parametrize(
    "change", [{"k": 1}, {"s0": [33]}, {"kappa": 1.0}, {"pinned": [5]}, {"barred": [32, 33]}]
)
def test_another_question_gets_none_of_those_answers(opened, change):
    state = opened()
    state.aim(True)
    state.wait()
    state.aim(False)
    state.change(alpha=0.7, **change)
    state.wait()
    assert state.result.selection == state.scenario.solve().selection
    assert state._composer._targets is None


@pytest.mark.slow
def test_estimated_answers_are_those_of_a_page_that_solved_nothing_ahead(opened, monkeypatch):
    monkeypatch.setattr(targets_module, "_MOST_BYTES", 12 * 9 * 12_000)
    links = families.build("scale_free", 12_000)
    state = opened(Scenario(Network.from_scipy(links), s0=[3, 900], k=6))
    state.aim(True)
    state.wait()
    for alpha in (0.55, 0.47):
        kept = state._composer._targets.peek(alpha)
        afresh = Scenario(Network.from_scipy(links), s0=[3, 900], k=6, alpha=alpha).solve()
        assert kept.selection.estimated
        assert kept.selection.leaders == afresh.selection.leaders
        assert np.abs(kept.opinions - afresh.opinions).max() < 2e-9


def test_it_gives_way_to_other_work_even_in_mid_solve(opened, solved, monkeypatch):
    state, noted = opened(), Scenario.solve
    begun, left, finish = (threading.Event() for _ in range(3))

    def endless_once(scenario, contest=None):
        if begun.is_set():
            return noted(scenario, contest)
        begun.set()
        try:
            while True:
                report("Solving")
        finally:
            left.set()

    monkeypatch.setattr(Scenario, "solve", endless_once)
    state.aim(True)
    assert begun.wait(60)
    meanwhile = []
    state.run("Asked", lambda: finish.wait(60), lambda _: meanwhile.extend(solved))
    assert left.wait(60)
    finish.set()
    state.wait()
    assert meanwhile == [0.5]
    assert sorted(solved) == EVERY_STEP


def test_letting_go_stops_it(opened, solved):
    state, finish = opened(), threading.Event()
    state.run("Asked", lambda: finish.wait(60), lambda _: None)
    state.aim(True)
    state.aim(False)
    finish.set()
    wait_until(lambda: not state._chores._threads, "the end of the thread")
    assert solved == [0.5]


@pytest.mark.parametrize("reason", ["shared", "small", "slow method"])
def test_where_it_does_not_run(opened, monkeypatch, reason):
    if reason == "shared":
        monkeypatch.setenv(ahead.SHARED, "1")
    elif reason == "small":
        monkeypatch.setattr(ahead, "LEAST_NODES", 35)
    method = "best" if reason == "slow method" else "greedy"
    state = opened(example_scenario().changed(method=method))
    state.aim(True)
    state.wait()
    assert state._composer._targets is None


def test_only_as_many_are_solved_and_kept_as_there_is_room_for(monkeypatch):
    monkeypatch.setattr(targets_module, "_MOST_BYTES", 6 * 9 * 34)
    targets = Targets(example_scenario().solve())
    assert targets.around(0.97, 0.98) == ([0.96, 0.92, 0.98], [0.97, 0.95, 0.99])
    assert targets.around(0.3, 0.25) == ([0.35, 0.31, 0.29, 0.25], [0.3, 0.32])
    for alpha in EVERY_STEP[:9]:
        targets.solve(alpha)
    assert [alpha for alpha in EVERY_STEP if targets.peek(alpha)] == EVERY_STEP[3:9]


def test_no_room_goes_to_targets_below_the_average_with_no_recruit(monkeypatch):
    monkeypatch.setattr(targets_module, "_MOST_BYTES", 6 * 9 * 34)
    result = example_scenario().changed(susceptibility=0.5).solve()
    assert 0.43 < result.contest.mean([]) < 0.44
    assert Targets(result).around(0.43, 0.43) == ([0.44, 0.48], [0.43, 0.45, 0.46, 0.47])
