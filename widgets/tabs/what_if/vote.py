"""The vote and how divided it is, beside μ and against a baseline."""

from dataclasses import replace

import ipywidgets as w

from solver.errors import InputError
from solver.model.outcome import Outcome
from solver.picture.palette import Scale
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.panel import Panel, row, show, table
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.question import Question

HEADLINES = ("Average", "Vote", "Polarisation")
_SCALES = (
    '<p class="os-note">Polarisation is 100% if half are at 0 and half at 1. '
    "Disagreement is 100% if every tie joins a 0 and a 1.</p>"
)


class Baseline(Panel):
    """The headline figures, and those of a scenario that was kept to compare with."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        help = "Remember this result, and colour each node by its change from it."
        keep = self.button("Keep as baseline", help, self._keep, primary=True)
        self._forget = self.button("Forget it", "Stop comparing with the baseline.", self._drop)
        self._table = w.HTML().add_class("os-baseline")
        self.children = [self._table, row(keep, self._forget)]
        self.watch(self._follow, "scene", "overlay")

    def _keep(self) -> None:
        scenario = self.state.scenario
        if not scenario.anchored:
            raise InputError(
                f"There is no result to keep yet. {wording.no_contest(self.state.scenario)}"
            )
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
    help = "Above 0.5 is a vote for Orange, and below is one against. A target can also divide."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._table = w.HTML().add_class("os-vote")
        self.arrange(found=(self._table,))

    def answer(self, result: Result) -> None:
        show(self._table, outcome := result.outcome())
        if outcome is None:
            self.says.value, self.state.overlay = wording.no_contest(self.state.scenario), None
            return
        ayes, noes = outcome.votes_for, outcome.votes_against
        verb = "ties" if ayes == noes else "wins" if ayes > noes else "loses"
        counts = f"{ayes:,} for, {noes:,} against and {outcome.undecided:,} undecided"
        blue, orange = result.scenario.sides
        caption = f"{orange} {verb} the vote: {counts}."
        self.state.overlay = Overlay(caption, colours=(Scale("Vote", blue, orange), result.votes()))
        thin = wording.vote_caution(replace(outcome, undecided=0))
        compared = _compared(self.state)
        hint = " Keep a baseline to compare with." * ("Baseline" not in compared)
        self.says.value = f"{caption} {thin}".strip() + hint
        rows = [
            [wording.sided(name, result.scenario), *(facts[name] for facts in compared.values())]
            for name in compared["Now"]
        ]
        self._table.value = table(["", *compared], rows) + _SCALES


def _compared(state: State) -> dict[str, dict[str, str]]:
    if (scene := state.shown) is None:
        return {}
    now = {"Now": _facts(scene.result, scene.outcome)}
    before = scene.baseline
    return now if before is None else {"Baseline": _facts(before, before.outcome())} | now


def _facts(result: Result, outcome: Outcome | None) -> dict[str, str]:
    facts = dict.fromkeys((*HEADLINES, "Undecided", "Disagreement"), "–")
    if outcome is not None:
        # Disagreement is at its most where every tie joins a 0 and a 1.
        most = result.network.degrees.sum() / (1 if result.network.directed else 2)
        facts |= wording.headlines(outcome) | {"Undecided": f"{outcome.undecided:,}"}
        facts["Disagreement"] = f"{outcome.disagreement / most:.1%}"
    return facts | {
        "Target (α)": wording.target(result.scenario.alpha),
        "Blue's leaders": f"{len(result.s0):,}",
        "Orange's leaders": f"{len(result.s1):,}",
        "Ties": f"{result.network.edge_count:,}",
    }
