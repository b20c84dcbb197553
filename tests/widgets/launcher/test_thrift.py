import pytest

from solver import Contest
from solver.picture.scene import Composer
from solver.scenarios.ready_made import example_scenario
from solver.support import cache
from widgets.launcher import thrift
from widgets.state.state import State


@pytest.fixture
def scenario(monkeypatch):
    for name in ("_contest", "_duels", "_last"):
        monkeypatch.setattr(Composer, name, None)  # So that what is passed on is taken back.
    monkeypatch.setattr(cache, "_bulky", type(cache._bulky)())
    return example_scenario()


def mu_after(state, **changes):
    state.change(**changes)
    state.wait()
    return state.result.selection.mu


def test_dashboards_go_on_from_the_work_done_ahead_also_after_forgetting(scenario, monkeypatch):
    changes = [{}, {"alpha": 0.3}, {"alpha": 0.8, "k": 5}]
    wanted = [scenario.changed(**change).solve().selection.mu for change in changes]
    thrift.solve_ahead(scenario)
    monkeypatch.setattr(Contest, "__init__", lambda *_, **__: 1 / 0)  # No second contest.
    state = State(scenario)
    for change, mu in zip(changes, wanted, strict=True):
        assert mu_after(state, **change) == pytest.approx(mu)
        cache.forget_bulk()


def test_work_ahead_that_runs_late_leaves_the_rest_to_the_dashboard(scenario, monkeypatch):
    monkeypatch.setattr(thrift, "AHEAD_SECONDS", -1)
    thrift.solve_ahead(scenario)
    assert Composer._last is None
    assert mu_after(State(scenario)) == pytest.approx(scenario.solve().selection.mu)
