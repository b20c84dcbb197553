"""The question of whether the leaders still do well if people do not average."""

from functools import partial

import ipywidgets as w
import numpy as np

from solver.model.simulation import Simulation
from solver.scenarios.scenario import Result
from solver.teaching.comparison import Comparison, compare_rules
from widgets.parts import wording
from widgets.parts.panel import labelled, note, show
from widgets.parts.player import Board, Player, grid
from widgets.state.state import Overlay, Proposal, State
from widgets.tabs.what_if.question import Question

TITLES = {
    "voter": ("Voter", "Copy someone you follow."),
    "majority": ("Majority", "Side with most of those you follow."),
    "threshold": ("Threshold", "Turn for good once enough of those you follow have."),
    "deffuant": ("Deffuant", "Move half way to one person, if they are close enough."),
    "hegselmann-krause": ("Hegselmann–Krause", "Average only those who are close enough."),
}


class Rules(Question):
    title = "What if people do not average?"
    help = "Try these leaders, the most followed and random ones under five other rules."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._playing: tuple[Result, Simulation] | None = None
        self._threshold, self._confidence = (
            w.FloatSlider(value, min=0, max=1, step=0.05, continuous_update=False)
            for value in (0.35, 0.5)
        )
        for slider in (self._threshold, self._confidence):
            self.on(slider, lambda _: self.refresh())
        self.board = Board(state).add_class("os-rules")
        self.player = Player(label="Round", help="Drag to move through the run", interval=120)
        self.on(self.player, self._paint)
        self._cautions = note().add_class("os-small")
        self.arrange(
            labelled("Threshold", "The share of those you follow that turns you.", self._threshold),
            labelled("Confidence", "The furthest opinion that you still hear.", self._confidence),
            found=(self.board, self.player, self._cautions),
        )
        self.watch(self._stop_with_picture, "overlay")

    def answer(self, result: Result) -> None:
        self._playing = self.state.overlay = None
        self.player.load(0)
        show(self.player, False)
        self.board.clear()
        self._cautions.value = ""
        if result.contest is None:
            self.says.value = wording.no_contest(self.state.scenario)
            return
        asked = result.scenario.select_arguments()
        prices = {name: asked[name] for name in ("costs", "budget") if name in asked}
        settings = self._threshold.value, self._confidence.value
        work = partial(compare_rules, result.contest, result.s1, *settings, **prices)
        self.compute("Trying other rules", work, partial(self._show, result))

    def hidden(self) -> None:
        super().hidden()
        self._playing, self.player.playing = None, False

    def _stop_with_picture(self) -> None:
        """A colour button takes the run off the picture."""
        if self.state.overlay is None and self._playing is not None:
            self._playing, self.player.playing = None, False
            show(self.player, False)

    def _show(self, result: Result, found: Comparison) -> None:
        def title(rule: str) -> str:
            if rule not in TITLES:
                return "Averaging"
            play = partial(self._play, result, found.simulations[rule])
            return self.board.choice(rule, *TITLES[rule], play)

        rows = ([title(rule), *(f"{mu:.2f}" for mu in mus)] for rule, mus in found.means.items())
        self.board.html = grid(("Rule", "These leaders", "Most followed", "Random"), rows)
        self.says.value = (
            f"Where {wording.average(result.scenario)} would end. Choose a rule to play it."
        )
        luck = f"Luck may move a figure by {found.luck:.2f}. The random leaders are one draw."
        self._cautions.value = " ".join([luck, *found.notes])

    def _play(self, result: Result, run: Simulation) -> None:
        self._playing = result, run
        changes = np.flatnonzero(np.abs(run.frames - run.frames[-1]).max(axis=1) > 1e-3)
        show(self.player, True)
        self.player.load(int(changes.max(initial=0)) + 1, play=True)
        self._paint(0)

    def _paint(self, frame: int) -> None:
        if self._playing is None or (present := self.state.scene) is None:
            return
        result, run = self._playing
        assert result.selection is not None
        title, rule = TITLES[run.rule]
        mean = np.average(run.frames[frame], weights=present.weights)
        caption = (
            f"Under the {title} rule, in round {run.frame_rounds[frame]} of one run, "
            f"{wording.average(result.scenario)} would be {mean:.3f}. "
            f"It is now {result.selection.mu:.3f}."
        )
        overlay = Overlay(caption, run.frames[frame], result.s1, rule=f"In this run: {rule}")
        self.state.overlay = Proposal.imagining(present, "This run", overlay)
