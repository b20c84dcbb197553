"""How many people are solved, with the switch between everyone and the paper's strong component."""

import ipywidgets as w

from solver.scenarios.scenario import Scenario
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, note, row, show
from widgets.state.state import State


class People(Panel):
    """The count, and the switch wherever it would change that."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.count = note().add_class("os-count")
        self.switch = labelled(
            "Strong component only",
            "As in the paper: only the largest group in which everyone hears from everyone else.",
            w.Checkbox(indent=False),
        )
        self.children = [row(self.count, self.switch).add_class("os-people")]
        self.bind(self.switch, _is_cut, lambda cut: state.change(whole=not cut))
        self.watch(self._follow, "scenario")

    def _follow(self) -> None:
        scenario = self.state.scenario
        self.count.value = wording.people(scenario)
        show(self.switch, scenario.network.has_smaller_component)


def _is_cut(scenario: Scenario) -> bool:
    return scenario.active is not scenario.network
