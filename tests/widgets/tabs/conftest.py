import pytest

from solver.networks.examples import example
from solver.scenarios.scenario import Scenario
from widgets.state.state import State
from widgets.tabs.analyse.tab import AnalysePanel
from widgets.tabs.play.tab import PlayPanel


@pytest.fixture
def opened():
    """`opened(name, **fields)` is that activity on the karate club, once its work is done."""
    panels = []

    def opened(name, **fields):
        defaults = {"network": example("karate").network, "s0": (0,), "alpha": 0.62}
        state = State(Scenario(**defaults | fields))
        state.wait()
        with state.guard():
            kind = (
                AnalysePanel
                if name in ("Leaders", "Compare", "Error map", "Explain")
                else PlayPanel
            )
            panels.append(kind(state))
            activity = panels[-1].pick(name)
        state.wait()
        assert state.message is None
        activity.panel = panels[-1]
        return activity

    yield opened
    for panel in panels:
        panel.state.close()
        panel.close()
