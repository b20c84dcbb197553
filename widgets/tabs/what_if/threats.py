"""The questions about what could undo a result: party 0's reply, and errors in the data."""

from typing import Any

import ipywidgets as w

from solver.model.spread import MOST_MISSING
from solver.picture.proposals import after_reply
from solver.picture.scene import Scene
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result, Scenario
from solver.search import reply as replies
from widgets.parts import wording
from widgets.parts.panel import group, row, show
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.proposing import Proposing, side_effects, would_go
from widgets.tabs.what_if.question import Question

MOST_REPLIES = 10
FIRST_MISSING = 0.1


class Reply(Proposing[replies.Reply]):
    title = "What does Blue do next?"
    help = "Blue adds the leaders that pull the average down the most. Then it is Orange's turn."

    def __init__(self, state: State) -> None:
        help = "Add these to Blue's leaders, and keep Orange's until it chooses again."
        super().__init__(state, "Adopt the reply", help)
        self._k = w.IntSlider(min=1, max=MOST_REPLIES)
        help = "Find Blue's best answer to these leaders."
        self._ask = self.step_button(
            "Let Blue reply", help, lambda: state.change(reply_k=self._k.value), primary=True
        )
        help = "Unpin Orange's leaders, so that the solver chooses them afresh."
        self._turn = self.step_button("Let Orange choose again", help, state.unpin)
        self._stop = self.step_button(
            "Stop replying", "Ask for no reply.", lambda: state.change(reply_k=None)
        )
        self.watch(self._size_slider, "scenario")
        help = "How many leaders Blue may add."
        slider = self.slider("reply_k", "Leaders in the reply", help, self._k)
        self.arrange(row(self._ask, self._turn), slider, found=(row(self.apply, self._stop),))

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.reply_k is not None

    def answer(self, result: Result) -> None:
        k = self.state.scenario.reply_k
        show(self._ask, k is None)
        show(self._turn, k is None and wording.all_pinned(result))
        show(self._stop, k)
        if k is None or result.contest is None:
            self.withdraw("" if k is None else wording.no_contest(self.state.scenario))
            return

        def find() -> tuple[replies.Reply, Changes]:
            reply = result.reply()
            assert reply is not None
            return reply, after_reply(result, reply) if reply.leaders else {}

        self.propose("Finding the reply", k, find)

    def describe(self, found: replies.Reply, present: Scene, scene: Scene | None) -> dict[str, Any]:
        result = present.result
        blue = result.scenario.sides[0]
        if scene is None:
            what = wording.average(result.scenario)
            self.says.value = f"No further leader of {blue} can lower {what}."
            return {}
        who = wording.named(result.network, found.leaders, 3)
        caption = f"If {blue} replied with {who}, {would_go(present, scene)}."
        proof = (
            "Under this model, no reply does better."
            if found.optimal
            else "A better reply is not ruled out."
        )
        self.says.value = f"{caption} {proof} {side_effects(present, scene)}"
        return {"caption": caption}

    def _size_slider(self) -> None:
        self._k.max = max(self._k.max, self.state.scenario.reply_k or 0)


class Spread(Question):
    title = "What if some ties are wrong?"
    help = "Keep the leaders, lose ties at random, and see how far the average moves."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        help = "Solve many copies of the network, each with some of its ties missing."
        self._ask = self.button(
            "Test the result", help, lambda: state.change(missing=FIRST_MISSING), primary=True
        )
        stop = self.button("Stop testing", "Ask for no spread.", lambda: state.change(missing=None))
        self._missing = w.FloatSlider(min=0, max=MOST_MISSING, step=0.01, readout_format=".0%")
        self.watch(self._size_slider, "scenario")
        self._settings = group(
            self.slider(
                "missing",
                "Share of ties that are wrong",
                "The chance that each tie is not really there.",
                self._missing,
            ),
            row(self.field("samples", "Samples", "How many copies to solve.", w.IntText()), stop),
        )
        self._band = w.HTML().add_class("os-spread")
        self.arrange(row(self._ask), self._settings, found=(self._band,))

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        return scenario.missing is not None

    def answer(self, result: Result) -> None:
        asked = result.scenario.missing is not None
        show(self._ask, not asked)
        show(self._settings, asked)
        show(self._band, asked and result.contest is not None)
        if asked and result.contest is not None:
            self.compute("Testing the result", result.spread, lambda _: self._show(result))
        else:
            self.says.value, self.state.overlay = (
                wording.no_contest(self.state.scenario) if asked else "",
                None,
            )

    def _size_slider(self) -> None:
        """A saved scenario may ask for more than the slider offers."""
        self._missing.max = max(MOST_MISSING, round(self.state.scenario.missing or 0, 2))

    def _show(self, result: Result) -> None:
        spread, choice, missing = result.spread(), result.selection, result.scenario.missing
        assert spread is not None and choice is not None and missing is not None
        caption = (
            f"If {100 * missing:.3g}% of the ties are wrong, {wording.average(result.scenario)} "
            f"of {choice.mu:.3f} could be {spread.low:.3f} to {spread.high:.3f}."
        )
        self.says.value = " ".join(
            [caption, "Nine samples in ten fall in that band.", *spread.notes]
        )
        self._band.value = band(spread.low, spread.high, choice.mu, result.target)
        self.state.overlay = Overlay(caption)


def band(low: float, high: float, mu: float, alpha: float | None) -> str:
    """The markup of a band from `low` to `high`, with μ and α marked, on a scale that fits them."""
    marks = [low, high, mu] if alpha is None else [low, high, mu, alpha]
    least, most = min(marks), max(marks)
    margin = max(0.25 * (most - least), 0.005)
    start, end = max(least - margin, 0), min(most + margin, 1)

    def at(value: float) -> float:
        return (value - start) / (end - start)

    target = ""
    if alpha is not None:
        target = f'<b style="left:{at(alpha):.2%}" data-name="α" class="os-target"></b>'
    return (
        '<div class="os-spread-scale">'
        f'<i style="left:{at(low):.2%};width:{at(high) - at(low):.2%}"></i>'
        f'<b style="left:{at(mu):.2%}" data-name="μ"></b>'
        f"{target}</div>"
        f'<div class="os-spread-ends"><span>{start:.3f}</span><span>{end:.3f}</span></div>'
    )
