"""The questions about party 1's recruits: what they cost, how few will do, and who may be one."""

from collections.abc import Mapping
from typing import Any

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, counted
from solver.networks.parties import FOLLOWERS, is_numeric
from solver.scenarios.scenario import Result, Scenario, marked
from solver.search.selection import Selection
from widgets.parts import wording
from widgets.parts.panel import labelled, row, show, table
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.question import Question, groups

MOST_ROWS, FEW_GROUPS = 8, 12


class Costs(Question):
    title = "What if famous people cost more?"
    help = "Give every recruit a price, and Orange a budget. Size then shows the price."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        prices = w.Dropdown()
        self.bind(prices, _price_source, self._price, _price_sources)
        self._budget = w.Text(placeholder="No limit", continuous_update=False)
        self.bind(self._budget, lambda s: "" if s.budget is None else f"{s.budget:.12g}", self._cap)
        self._table = w.HTML().add_class("os-costs")
        self.arrange(
            labelled("Cost of a recruit", "Its number of followers, or an attribute.", prices),
            labelled("Budget", "The most that the recruits may cost in all.", self._budget),
            found=(self._table,),
        )

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.costs is not None

    def answer(self, result: Result) -> None:
        costs, choice, budget = result.costs(), result.selection, result.scenario.budget
        show(self._budget, costs is not None)
        show(self._table, costs is not None and choice is not None and choice.leaders)
        self.state.overlay = (
            None if costs is None else Overlay(sizes=np.nan_to_num(costs), size_title="Cost")
        )
        if costs is None or choice is None:
            self.says.value = "" if costs is None else wording.no_contest(self.state.scenario)
            return
        limit = (
            "Set a budget to make it save"
            if budget is None
            else f"The budget is {wording.price(budget)}"
        )
        self.says.value = (
            f"{result.scenario.sides[1]} spends {wording.price(choice.cost or 0)}. {limit}."
        )
        network, path = result.network, choice.path
        rows = [
            (
                wording.name(network, v),
                wording.price(costs[network.index(v)]),
                f"{after - before:+.4f}",
            )
            for v, before, after in zip(choice.leaders[:MOST_ROWS], path, path[1:], strict=False)
        ]
        if rest := len(choice.leaders) - len(rows):
            rows.append((f"and {rest:,} more", "", ""))
        self._table.value = table(["Leader", "Costs", "Adds"], rows)

    def _price(self, source: str | bool) -> None:
        if source is not True:
            self.state.change(costs=source or None)

    def _cap(self, text: str) -> None:
        try:
            budget = float(text) if text.strip() else None
        except ValueError:
            raise InputError(
                f"The budget must be a number such as 1200 or 2.5, not {wording.short(text)!r}."
            ) from None
        self.state.change(budget=budget)


def _price_source(scenario: Scenario) -> str | bool:
    """The attribute or `FOLLOWERS`; else whether there are costs, which only a program can give."""
    return scenario.costs if isinstance(scenario.costs, str) else scenario.costs is not None


def _price_sources(scenario: Scenario) -> list[tuple[str, Any]]:
    network, own = scenario.network, _price_source(scenario)
    sources: list[tuple[str, Any]] = [("Nothing", False)]
    if FOLLOWERS not in network.attributes:
        sources.append(("Its number of followers", FOLLOWERS))
    if own is True:
        each = isinstance(scenario.costs, Mapping)
        sources.append(("As given for each" if each else f"{scenario.costs:g} for all", True))
    names = [name for name in network.attributes if name == own or is_numeric(network, name)]
    return sources + [(f"From the attribute “{wording.short(name)}”", name) for name in names]


class Fewest(Question):
    title = "How few leaders would do?"
    help = "Find the smallest set of leaders that reaches the target."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._asked: tuple[Result, float] | None = None
        self._fewest: Selection | None = None
        help = "How close to the target the average must come."
        self._within = labelled("Within", help, w.FloatText(0.01))
        ask = self.button("Find the fewest", "The smallest set that reaches the target.", self._ask)
        self._use = self.button("Pin them", "Make these Orange's leaders.", self._pin)
        self.arrange(row(self._within, ask), found=(row(self._use),))

    def answer(self, result: Result) -> None:
        if self._asked is not None and not self._asked[0].answers(self.state.scenario):
            self._asked = self._fewest = None
        if self._asked is None or (contest := result.contest) is None:
            self.says.value = ""
            show(self._use, False)
        elif self._fewest is None:
            scenario, within = result.scenario, self._asked[1]
            limits: dict[str, Any] = {
                "pinned": scenario.present(scenario.pinned),
                "work": scenario.work,
            }
            self.compute(
                "Looking for the fewest leaders",
                lambda: contest.fewest(
                    scenario.alpha, within, **limits, **scenario.cost_arguments()
                ),
                lambda found: self._show(result, found, within),
            )

    def _ask(self) -> None:
        if (result := self.state.result) is None or result.contest is None:
            raise InputError(wording.no_contest(self.state.scenario))
        self._asked, self._fewest = (result, self._within.value), None
        self.refresh()

    def _show(self, result: Result, found: Selection, within: float) -> None:
        self._fewest = found
        self.says.value = _fewest_in_words(result, found, within)
        show(self._use, found.leaders)

    def _pin(self) -> None:
        if self._fewest is not None:
            self.state.change(pinned=tuple(self._fewest.leaders), k=len(self._fewest.leaders))


def _fewest_in_words(result: Result, found: Selection, within: float) -> str:
    if not found.leaders and found.error <= within:
        return f"No leader is needed: {wording.average(result.scenario)} is already {found.mu:.4f}."
    who = (
        f"{counted(len(found.leaders), 'leader')} ({wording.names(result.network, found.leaders)})"
    )
    if found.error > within:
        return f"No set that close was found. The closest gives {found.mu:.4f}, with {who}."
    proof = (
        "It is proven that fewer cannot." if found.optimal else "Fewer may do: this is not proven."
    )
    return f"{who} can bring {wording.average(result.scenario)} to {found.mu:.4f}. {proof}"


class Candidates(Question):
    title = "What if only some can be recruited?"
    help = "Limit Orange to the nodes that an attribute marks, and see who is pinned or barred."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        candidates = w.Dropdown()
        self.bind(
            candidates,
            lambda scenario: (scenario.candidates, scenario.candidates_value),
            lambda choice: state.change(candidates=choice[0], candidates_value=choice[1]),
            _candidates,
        )
        self._unmark = self.button("Clear them", "Unpin, allow and reset them all.", self._clear)
        help = "Everyone, one group, or those for whom an attribute is not blank, 0, no or false."
        self.arrange(labelled("Candidates", help, candidates), found=(row(self._unmark),))

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.candidates is not None or bool(scenario.pinned or scenario.barred)

    def answer(self, result: Result) -> None:
        scenario = self.state.scenario
        kinds = {"Pinned": scenario.pinned, "Barred": scenario.barred}
        kinds["Own κ"] = tuple(scenario.node_kappa)
        lines = [f"{k}: {wording.names(scenario.network, v)}." for k, v in kinds.items() if v]
        self.says.value = (
            " ".join(lines) or "Pin, bar or edit with “Click to”, under More settings."
        )
        show(self._unmark, lines)

    def _clear(self) -> None:
        self.state.change(pinned=(), barred=(), node_kappa={})


def _candidates(scenario: Scenario) -> list[tuple[str, Any]]:
    """Only choices that leave someone out: any other would be "on" and change nothing."""
    network, choices = scenario.active, [(scenario.candidates, scenario.candidates_value)]
    for name in network.attributes:
        values = groups(network, name)
        if not all(marked(values, network)) or (len(values) == 1 and _has_blanks(network, name)):
            choices.append((name, None))
        elif 1 < len(values) <= FEW_GROUPS:
            choices += [(name, value) for value in values]
    listed = dict.fromkeys([(None, None), *choices[1:], choices[0]])
    return [(_in_words(*choice), choice) for choice in listed]


def _has_blanks(network: Network, name: str) -> bool:
    return not {None, ""}.isdisjoint(network.attributes[name])


def _in_words(name: str | None, value: str | None) -> str:
    if name is None:
        return "Everyone who is not a leader yet"
    if value is None:
        return f"Marked by “{wording.short(name)}”"
    return f"Those whose “{wording.short(name)}” is {wording.short(value)}"
