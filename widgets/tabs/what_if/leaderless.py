"""The questions that need no party 0: power, where opinion settles, and conviction."""

from functools import partial

import ipywidgets as w
import numpy as np

from solver.consensus import ClosedGroup, closed_groups
from solver.networks.network import Network
from solver.picture.sizing import by_power
from solver.scenarios.scenario import Result, Scenario
from solver.support.arrays import Floats
from widgets.controls.innate import USUAL_SUSCEPTIBILITY, InnateOpinions
from widgets.parts import place, wording
from widgets.parts.panel import group, labelled, row, show, table
from widgets.state.state import Overlay, Proposal, State
from widgets.tabs.what_if.question import Question

MOST_POWERFUL, MOST_GROUPS = 5, 10
FIRST_CONVICTION = 0.1


class Power(Question):
    title = "Who has the power when nobody leads?"
    help = "If everyone just averages, all come to agree. Power is a node's share in that opinion."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._known: tuple[Scenario, Overlay] | None = None
        self._table = w.HTML().add_class("os-power")
        self.arrange(found=(self._table,))

    def answer(self, result: Result) -> None:
        if self._known is not None and self._known[0].same_start(result.scenario):
            self.state.overlay = self._known[1]
        else:
            self.compute(
                "Finding the power",
                lambda: (result.power(), _closed_groups(result)),
                lambda found: self._show(result.scenario, *found),
            )

    def _show(self, scenario: Scenario, power: Floats, groups: list[ClosedGroup]) -> None:
        network = scenario.active
        order = np.argsort(-power, kind="stable")
        half = int(np.searchsorted(np.cumsum(power[order]), 0.5 - 1e-12)) + 1
        self.says.value = (
            f"With no leaders and no conviction, {half:,} of the {len(network):,} people "
            f"{'holds' if half == 1 else 'hold'} half of the power or more."
        )
        rows = [(wording.short(network.names[i]), f"{power[i]:.2%}") for i in order[:MOST_POWERFUL]]
        share = "Share in the consensus" if len(groups) == 1 else "Share in the average"
        self._table.value = table(["Most powerful", share], rows)
        if len(groups) > 1:
            self.says.value += f" {_several(groups)}"
            self._table.value += _group_table(network, groups)
        first = wording.named(network, [network.nodes[order[0]]], 1)
        caption = f"Size shows power when nobody leads: {first} has the most, {rows[0][1]}."
        self._known = scenario, Overlay(caption, sizes=by_power(power))
        self.state.overlay = self._known[1]


class Minds(Question):
    title = "What if people keep their own minds?"
    help = "Friedkin and Johnsen's model: only part of an opinion comes from listening."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._conviction = group(
            self.source(
                "conviction",
                "Conviction",
                "In place of susceptibility: a pull to the innate opinion, weighed like a tie.",
                none="Not used",
                one="The same for all",
                usual=FIRST_CONVICTION,
            ),
            self.slider(
                "conviction",
                "Strength (γ)",
                "The pull to the innate opinion. At 1, it is as strong as a tie of weight 1.",
                w.FloatLogSlider(min=-3, max=2, step=0.1, readout_format=".2r"),
            ),
        )
        self.arrange(
            InnateOpinions(state),
            self.source(
                "susceptibility",
                "Susceptibility",
                "The share of an opinion that comes from listening. The rest is one's own.",
                none="Not used",
                one="The same for all",
                usual=USUAL_SUSCEPTIBILITY,
            ),
            self.slider(
                "susceptibility",
                "Share from listening (λ)",
                "At 0 people never leave their innate opinion. At 1 they only follow.",
                w.FloatSlider(min=0, max=1, step=0.01),
            ),
            self._conviction,
        )

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.has_conviction or isinstance(scenario.innate, str)

    def answer(self, result: Result) -> None:
        show(self._conviction, self.state.scenario.conviction is not None)
        self.says.value = "People only follow. Choose a susceptibility to change that."
        if result.scenario.has_conviction:
            self.says.value = _range(result)


class NoParty0(Question):
    title = "Where does opinion settle without Blue?"
    help = "Take Blue's leaders away. Innate opinions then decide, with or without Orange."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        help = "Take away all of Blue's leaders. Undo brings them back."
        self._clear = self.button("Take Blue away", help, lambda: state.change(s0=()), primary=True)
        help = "Go to where innate opinions and susceptibility are set."
        go = partial(place.go, state, "What if/Conviction")
        self._minds = self.button("Choose their own opinions", help, go)
        help = "Show the opinions that innate opinions alone bring about."
        self._alone = self.sided(
            labelled("Show it without Orange too", help, w.Checkbox(indent=False))
        )
        self.on(self._alone, lambda _: self.refresh())
        self._table = w.HTML()
        self.arrange(row(self._clear, self._minds), self._alone, found=(self._table,))

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return not scenario.s0

    def answer(self, result: Result) -> None:
        contest, choice, orange = result.contest, result.selection, result.scenario.sides[1]
        opposed = not result.s0 and contest is not None and bool(result.s1)
        show(self._clear, result.s0)
        show(self._minds, not result.s0)
        show(self._alone, opposed)
        self.state.overlay, self._table.value = None, ""
        if result.s0:
            self.says.value = ""
        elif contest is not None and choice is not None:
            what = wording.average(result.scenario)
            alone = f"With no leaders at all, {what} is {choice.path[0]:.3f}."
            self.says.value = f"{alone} {_range(result)}"
            if opposed:
                self.says.value = f"{alone} {orange}'s leaders make it {choice.mu:.3f}."
            if opposed and self._alone.value:
                caption = (
                    f"With no leaders at all, {what} would be {choice.path[0]:.3f}. "
                    f"It is now {choice.mu:.3f}."
                )
                paint = partial(self._imagine, "No leaders", caption)
                self.compute("Solving with no leaders", contest.opinions, paint)
        elif result.s1:
            reach = (
                "everyone ends at 1" if result.consensus else "they win the groups that they reach"
            )
            self.says.value = f"Nobody resists {orange}'s pinned leaders, so {reach}."
        elif result.consensus is None:
            work = partial(_closed_groups, result)
            self.compute(
                "Finding each group's consensus", work, partial(self._list, result.network)
            )
        else:
            ends = f"With no leaders, everyone ends at {result.consensus:.3f}"
            self._imagine("In the end", f"{ends}.", np.full_like(result.opinions, result.consensus))
            self.says.value = (
                f"{ends}: the average of the innate opinions, weighted by power. "
                "If people keep their own minds, differences can last."
            )

    def _imagine(self, title: str, caption: str, opinions: Floats) -> None:
        assert self.state.scene is not None
        overlay = Overlay(caption, opinions, ())
        self.state.overlay = Proposal.imagining(self.state.scene, title, overlay)

    def _list(self, network: Network, groups: list[ClosedGroup]) -> None:
        average = sum(group.following * group.consensus for group in groups)
        self.says.value = f"{_several(groups)} The average opinion ends at {average:.3f}."
        self._table.value = _group_table(network, groups)


def _closed_groups(result: Result) -> list[ClosedGroup]:
    return closed_groups(result.network, result.scenario.per_node("innate"))


def _several(groups: list[ClosedGroup]) -> str:
    return (
        f"{len(groups):,} groups follow nobody outside themselves, so each has its own consensus."
    )


def _group_table(network: Network, groups: list[ClosedGroup]) -> str:
    rows = (
        (
            wording.name(network, group.members[group.power.argmax()]),
            f"{len(group.members):,}",
            f"{group.power.max():.0%}",
            f"{group.consensus:.3f}",
            f"{group.following:.1%}",
        )
        for group in groups[:MOST_GROUPS]
    )
    return table(["Group of", "People", "Their power", "Consensus", "Share in the average"], rows)


def _range(result: Result) -> str:
    """Where people end, but for the leaders, who would always make it 0 to 1."""
    leaders = result.network.indices([*result.s0, *result.s1])
    others = np.delete(result.opinions, leaders)
    if result.contest is None or not others.size:
        return ""
    low, high = others.min(), others.max()
    who = "Everyone but the leaders" if leaders else "Everyone"
    if high - low < 5e-4:
        return f"{who} ends at {low:.3f}."
    return f"{who} settles between {low:.3f} and {high:.3f}."
