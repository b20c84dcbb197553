"""Choosing whose opinions count towards μ."""

from collections.abc import Mapping
from typing import Any

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.lookup import pasted_nodes
from solver.networks.network import Node, counted
from solver.networks.parties import is_numeric
from solver.scenarios.scenario import Result, Scenario
from widgets.parts import wording
from widgets.parts.panel import labelled, show
from widgets.state.state import State
from widgets.tabs.what_if.question import Question, groups

EVERYONE, PICKED = ("everyone", ""), ("picked", "")


class Audience(Question):
    title = "What if only some people count?"
    help = "Take the average over an audience: a group, nodes that you click, or by weights."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._picking = False  # Needed only until the first node is picked.
        who, self._group = w.Dropdown(), w.Dropdown()
        self.bind(who, self._kind, self._choose, _kinds)
        self.bind(
            self._group,
            lambda scenario: scenario.audience_value or "",
            lambda value: state.change(audience_value=value),
            self._groups,
        )
        self._names = w.Text(placeholder="Click nodes, or type names", continuous_update=False)
        self.on(self._names, self._typed)
        self.arrange(
            labelled("Who counts", "Whose opinions μ is the average of.", who),
            labelled("Group", "The value that the audience has.", self._group),
            labelled("Add to the audience", "One name, or a pasted list.", self._names),
        )

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.audience is not None

    def answer(self, result: Result) -> None:
        picking = self._kind(self.state.scenario) == PICKED
        show(self._group, self.state.scenario.audience_value is not None)
        show(self._names, picking)
        self.state.on_click = self._toggle if picking and result.contest is not None else None
        if result.contest is None or result.selection is None:
            self.says.value = wording.no_contest(self.state.scenario)
        elif (weights := result.contest.audience) is None:
            self.says.value = "Click the nodes that count." if picking else ""
        else:
            self.says.value = (
                f"The audience of {counted(int(np.count_nonzero(weights)), 'node')} ends at "
                f"{result.selection.mu:.4f} on average, and everyone at "
                f"{result.opinions.mean():.4f}."
            )

    def _kind(self, scenario: Scenario) -> tuple[str, str]:
        if isinstance(scenario.audience, str):
            return "weights" if scenario.audience_value is None else "group", scenario.audience
        return PICKED if scenario.audience is not None or self._picking else EVERYONE

    def _choose(self, choice: tuple[str, str]) -> None:
        (kind, name), self._picking = choice, choice == PICKED
        value = None
        if kind == "group":
            if not (values := groups(self.state.scenario.active, name)):
                raise InputError(f"No node here has a value of “{wording.short(name)}”.")
            value = values[0]
        self.state.change(audience=name or None, audience_value=value)
        self.refresh()

    def _groups(self, scenario: Scenario) -> list[tuple[str, Any]]:
        if not isinstance(scenario.audience, str) or scenario.audience_value is None:
            return [("", "")]
        values = [*groups(scenario.active, scenario.audience), scenario.audience_value]
        return [(wording.short(value), value) for value in dict.fromkeys(values)]

    def _picked(self) -> dict[Node, float]:
        audience = self.state.scenario.audience
        return dict(audience) if isinstance(audience, Mapping) else {}

    def _toggle(self, node: Node) -> None:
        picked = self._picked()
        if picked.pop(node, None) is None:
            picked[node] = 1.0
        self._picking = True
        self.state.change(audience=picked)

    def _typed(self, text: str) -> None:
        if text.strip():
            named = pasted_nodes(self.state.scenario.active, text)
            self._draw(lambda: setattr(self._names, "value", ""))
            self.state.change(audience=dict.fromkeys(named, 1.0) | self._picked())


def _kinds(scenario: Scenario) -> list[tuple[str, Any]]:
    network = scenario.network
    kinds = [("Everyone", EVERYONE), ("The nodes that I pick", PICKED)]
    for name in network.attributes:
        kinds.append((f"One group of “{wording.short(name)}”", ("group", name)))
        if is_numeric(network, name) or (name, None) == (
            scenario.audience,
            scenario.audience_value,
        ):
            kinds.append((f"Weighted by “{wording.short(name)}”", ("weights", name)))
    return kinds
