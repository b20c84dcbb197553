"""The vote and how divided it is, beside μ and against a baseline."""

import ipywidgets as w

from solver.errors import InputError
from solver.picture.palette import Scale
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.panel import Panel, row, show, table
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.question import NO_CONTEST, Question

HEADLINES = ("Average (μ)", "For : against", "Polarisation")
VOTES = Scale("Vote", "party 0", "party 1")


class Baseline(Panel):
    """The headline figures, and those of a scenario that was kept to compare with."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        help = "Remember this result, and colour each node by its change from it."
        keep = self.button("Keep as baseline", help, self._keep, primary=True)
        self._forget = self.button("Forget it", "Stop comparing with the baseline.", self._drop)
        self._table = w.HTML().add_class("os-baseline")
        self.children = [self._table, row(keep, self._forget)]
        self.watch(self._follow, "scene")

    def _keep(self) -> None:
        scenario = self.state.scenario
        if not scenario.anchored:
            raise InputError(f"There is no result to keep yet. {NO_CONTEST}")
        self.state.change(baseline=scenario.changed(baseline=None), colouring="change")

    def _drop(self) -> None:
        colouring = self.state.scenario.colouring
        self.state.change(
            baseline=None, colouring="opinion" if colouring == "change" else colouring
        )

    def _follow(self) -> None:
        compared = _compared(self.state)
        show(self._forget, "Baseline" in compared)
        rows = [[name, *(facts[h] for h in HEADLINES)] for name, facts in compared.items()]
        self._table.value = table(["", *HEADLINES], rows)


class Vote(Question):
    title = "Who wins the vote, and how divided are they?"
    help = "Above 0.5 is a vote for party 1, and below is one against. A target can also divide."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._table = w.HTML().add_class("os-vote")
        self.arrange(found=(self._table,))

    def answer(self, result: Result) -> None:
        show(self._table, outcome := result.outcome())
        if outcome is None:
            self.says.value, self.state.overlay = NO_CONTEST, None
            return
        ayes, noes = outcome.votes_for, outcome.votes_against
        verb = "ties" if ayes == noes else "wins" if ayes > noes else "loses"
        counts = f"{ayes:,} for, {noes:,} against and {outcome.undecided:,} undecided"
        caption = f"Party 1 {verb} the vote: {counts}."
        compared = _compared(self.state)
        hint = " Keep a baseline to compare with." * ("Baseline" not in compared)
        self.says.value = caption + hint
        rows = [[name, *(facts[name] for facts in compared.values())] for name in compared["Now"]]
        self._table.value = table(["", *compared], rows)
        self.state.overlay = Overlay(caption, result.votes(), scale=VOTES)


def _compared(state: State) -> dict[str, dict[str, str]]:
    if (scene := state.scene) is None:
        return {}
    results = {"Baseline": scene.baseline, "Now": scene.result}
    return {name: _facts(result) for name, result in results.items() if result is not None}


def _facts(result: Result) -> dict[str, str]:
    facts = dict.fromkeys((*HEADLINES, "Disagreement", "Undecided"), "–")
    if (outcome := result.outcome()) is not None:
        divided = (
            f"{x:,.0f}" if x >= 1000 else f"{round(x, 12):.4g}"
            for x in (outcome.polarisation, outcome.disagreement)
        )
        vote = f"{outcome.votes_for:,} : {outcome.votes_against:,}"
        values = f"{outcome.mean:.4f}", vote, *divided, f"{outcome.undecided:,}"
        facts = dict(zip(facts, values, strict=True))
    elif result.consensus is not None:
        facts[HEADLINES[0]] = f"{result.consensus:.4f}"
    return facts | {
        "Target (α)": wording.target(result.scenario.alpha),
        "Party 0's leaders": f"{len(result.s0):,}",
        "Party 1's leaders": f"{len(result.s1):,}",
        "Edges": f"{result.network.edge_count:,}",
    }
