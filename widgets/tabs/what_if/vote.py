"""The vote and how divided it is, beside μ, a baseline and a proposal."""

from dataclasses import replace
from html import escape

import ipywidgets as w

from solver.errors import InputError
from solver.picture.palette import Scale
from solver.picture.scene import Scene
from solver.scenarios.scenario import Result
from widgets.parts import wording
from widgets.parts.headlines import Figure, Summary, headlines, summaries
from widgets.parts.panel import Panel, mark, row, show, table
from widgets.parts.player import grid
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.question import Question

_SCALES = (
    '<p class="os-note">Polarisation is 100% if half are at 0 and half at 1. '
    "Disagreement is 100% if every tie joins a 0 and a 1.</p>"
)


class Baseline(Panel):
    """The present figures, between those of a baseline that was kept and those of a proposal."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        help = "Remember the present result, and colour each node by its change from it."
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
        present, proposal = self.state.scene, self.state.proposal
        show(self._forget, present and present.baseline)
        if present is None:
            return
        others = {proposal.title: proposal.scene} if proposal else {}
        rows = {name: headlines(present, one) for name, one in summaries(present, others).items()}
        cells = ([escape(name), *map(_cell, figures.values())] for name, figures in rows.items())
        self._table.value = grid(["", *rows["Now"]], cells)
        mark(self._table, "os-proposing", proposal)


def _cell(figure: Figure) -> str:
    return figure.text + (f" <small>{escape(figure.remark)}</small>" if figure.remark else "")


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
        present, (blue, orange) = self.state.scene, result.scenario.sides
        assert present is not None
        ayes, noes = outcome.votes_for, outcome.votes_against
        who = "Nobody" if ayes == noes else orange if ayes > noes else blue
        counts = f"{max(ayes, noes):,} for, {min(ayes, noes):,} against"
        if ayes == noes:
            counts = f"{ayes:,} for each side"
        caption = f"{who} wins the vote: {counts} and {outcome.undecided:,} undecided."
        self.state.overlay = Overlay(caption, colours=(Scale("Vote", blue, orange), result.votes()))
        thin = wording.vote_caution(replace(outcome, undecided=0))
        hint = "Keep a baseline to compare with." if present.baseline is None else ""
        self.says.value = " ".join(filter(None, [caption, thin, hint]))
        columns = {name: _facts(present, one) for name, one in summaries(present).items()}
        rows = [[name, *(facts[name] for facts in columns.values())] for name in columns["Now"]]
        self._table.value = table(["", *columns], rows) + _SCALES


def _facts(present: Scene, summary: Summary) -> dict[str, str]:
    result, outcome = summary.result, summary.outcome
    blue, orange = present.result.scenario.sides
    facts = {
        name: ", ".join(filter(None, [figure.remark, figure.text]))
        for name, figure in headlines(present, summary).items()
    }
    facts |= {"Undecided": "–", "Disagreement": "–"}
    if outcome is not None:
        # Disagreement is at its most where every tie joins a 0 and a 1.
        most = result.network.degrees.sum() / (1 if result.network.directed else 2)
        facts["Undecided"] = f"{outcome.undecided:,}"
        facts["Disagreement"] = f"{outcome.disagreement / most:.1%}"
    return facts | {
        "Target (α)": "–" if result.target is None else wording.target(result.target),
        f"{blue}'s leaders": f"{len(result.s0):,}",
        f"{orange}'s leaders": f"{len(result.s1):,}",
        "Ties": f"{result.network.edge_count:,}",
    }
