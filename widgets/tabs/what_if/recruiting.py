"""The questions about party 1's recruits: what they cost, how few will do, and who may be one."""

from collections.abc import Mapping
from typing import Any

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, counted
from solver.networks.parties import FOLLOWERS, is_numeric
from solver.picture.proposals import pinning
from solver.picture.scene import Scene
from solver.picture.sizing import sized
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result, Scenario, marked
from solver.search.selection import Selection
from widgets.parts import wording
from widgets.parts.panel import labelled, row, show, table
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.proposing import Proposing, would_go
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
            None if costs is None else Overlay(sizes=sized("Cost", np.nan_to_num(costs)))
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
                wording.gain(after - before),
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


class Fewest(Proposing[Selection]):
    title = "How few leaders would do?"
    help = "Find the smallest set of leaders that reaches the target."

    def __init__(self, state: State) -> None:
        super().__init__(state, "Pin them", "Make these Orange's leaders. Undo takes it back.")
        self._asked: Result | None = None
        help = "How close to the target the average must come."
        self._within = labelled("Within", help, w.FloatText(0.01))
        self.on(self._within, lambda _: self.refresh())
        help = "The smallest set that reaches the target."
        ask = self.step_button("Find the fewest", help, self._ask)
        self.arrange(row(self._within, ask), found=(row(self.apply),))

    def answer(self, result: Result) -> None:
        contest, scenario, within = result.contest, result.scenario, self._within.value
        if scenario.places is not None:
            self.withdraw(wording.NO_TARGET)
            return
        if self._asked is None or contest is None or not self._asked.answers(self.state.scenario):
            self.withdraw()
            return

        def find() -> tuple[Selection, Changes]:
            pinned, costs = scenario.present(scenario.pinned), scenario.cost_arguments()
            found = contest.fewest(
                scenario.alpha, within, pinned=pinned, work=scenario.work, **costs
            )
            already = wording.all_pinned(result) and set(found.leaders) == set(pinned)
            return found, {} if already else pinning(found.leaders)

        self.propose("Looking for the fewest leaders", within, find)

    def describe(self, found: Selection, present: Scene, scene: Scene | None) -> dict[str, Any]:
        self.says.value = _fewest_in_words(present.result, found, self._within.value)
        if scene is None:
            return {}
        who = wording.named(scene.result.network, found.leaders, 3)
        return {"caption": f"If {who} led, {would_go(present, scene)}."}

    def _ask(self) -> None:
        if (result := self.state.result) is None or result.contest is None:
            raise InputError(wording.no_contest(self.state.scenario))
        self._asked = result
        self.refresh()


def _fewest_in_words(result: Result, found: Selection, within: float) -> str:
    what = wording.average(result.scenario)
    if not found.leaders and found.error <= within:
        return f"No leader is needed: with none, {what} is {found.mu:.4f}."
    who = counted(len(found.leaders), "leader")
    if found.leaders:
        who += f" ({wording.names(result.network, found.leaders)})"
    if found.error > within:
        return f"No set that close was found. The closest would give {found.mu:.4f}, with {who}."
    proof = (
        "It is proven that fewer cannot, under this model."
        if found.optimal
        else "Fewer may do: this is not proven."
    )
    return f"{who} can bring {what} to {found.mu:.4f}. {proof}"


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
        show(self._unmark, lines)
        lines = lines or ["Pin, bar or edit with “Click to”, under More settings."]
        self.state.overlay = None
        if (marks := result.scenario.per_node("candidates")) is not None:
            solved, allowed = result.scenario, np.array(marks, dtype=bool)
            allowed[result.network.indices(solved.present([*solved.s0, *solved.barred]))] = False
            self.state.overlay = Overlay(spotlight=("May be recruited", allowed))
            lines.insert(
                0, f"{allowed.sum():,} of {len(allowed):,} may be recruited. The rest fade."
            )
        self.says.value = " ".join(lines)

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
