"""An experiment's Reveal: the real answers on the network, the forecast beside it, and the fit."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w

from solver.errors import InputError
from solver.evidence.findings import Fit
from solver.picture import fit_charts
from solver.teaching.survey import TOP
from widgets.parts import place
from widgets.parts.panel import Panel, note, show
from widgets.parts.player import Player
from widgets.state.state import Overlay, State
from widgets.tabs.play import class_results
from widgets.tabs.play.run import Run

_ROUND_MILLISECONDS = 1500  # Long enough to read the sentence.


class Replay(Panel):
    """It uses its activity's `paint` and `compute`. The activity places the button `keep`."""

    def __init__(
        self, state: State, paint: Callable[[Overlay], object], compute: Callable[..., object]
    ) -> None:
        super().__init__(state)
        self._paint, self._compute = paint, compute
        self._run: Any = None
        self.found: Fit | None = None
        self.player = Player(
            label="Round", help="Drag to move through the rounds", interval=_ROUND_MILLISECONDS
        )
        self.on(self.player, self._show)
        self.beside, self.interval = w.HTML(), w.HTML()
        self.summary, self.verdict = note(), note().add_class("os-answer")
        help = "Open every round's answers, with the class's own λ if it has one"
        self.keep = self.button("Open as a scenario", help, self._open)
        self.children = [self.player, self.beside, self.summary, self.verdict, self.interval]
        self.add_class("os-replay")
        self.load(None)

    def load(self, run: Run | None) -> None:
        """Play `run` from its start, unless it is the one that is shown. None hides all this."""
        for part in self, self.keep:
            show(part, run)
        if run is None:
            self._run, self.player.playing = None, False
            return
        if self._run is not None and self._run.now.path == run.now.path:
            return
        self._run, self.found = run, None
        self._real = run.experiment.answers(run.later)
        self._forecast = run.experiment.forecast(len(self._real))
        self.summary.value, self.verdict.value, self.interval.value = _summary(run), "", ""
        self.player.load(len(run.later), play=True)
        self._show(0)

        def work() -> Fit | InputError:
            try:
                return run.experiment.fitted(run.later)
            except InputError as error:  # The rest of the results stand without it.
                return error

        self._compute("Fitting the model", work, self._fitted)

    def _fitted(self, found: Fit | InputError) -> None:
        if isinstance(found, InputError):
            self.verdict.value = str(found)
        else:
            self.found, self.verdict.value = found, found.verdict
            self.interval.value = fit_charts.interval_line(found)

    def _show(self, frame: int) -> None:
        if (run := self._run) is None:
            return
        real, forecast = self._real[frame], self._forecast[frame]
        who = "the simulated players'" if run.now.simulated else "the class's"
        caption = f"Round {frame + 1}: {who} average is {real.mean():.1f} of {TOP}"
        caption += f", and the forecast was {forecast.mean():.1f}." if frame else ", alone."
        leaders = [place + 1 for place in run.experiment.leaders[1]]
        # Leaders are named, so the answers that they gave alone are not shown.
        self._paint(Overlay(caption, run.experiment.led(real) / TOP, leaders))
        drawing = self.state.drawing
        if drawing is not None and len(drawing.points) == len(real):
            self.beside.value = class_results.forecast(
                run.experiment, drawing.points, self._real, self._forecast, frame
            )

    def _open(self) -> None:
        scenario, found = self._run.whole_scenario(), self.found
        if found is not None:
            scenario = scenario.changed(susceptibility=found.susceptibility)
            if not self._run.now.simulated:  # Players who follow the model are no check of it.
                source = "the rounds of an experiment"
                scenario = scenario.changed(evidence=found.findings(), evidence_from=source)
        place.go(self.state, place.FIRST)
        self.state.open(scenario)


def _summary(run: Run) -> str:
    experiment = run.experiment
    led = [
        f"{', '.join(run.names[place] for place in places)} led for {side}."
        for side, places in zip(run.setup["sides"], experiment.leaders, strict=True)
        if places
    ]
    said = " ".join(led) or "Nobody led."
    if (misses := experiment.misses(run.later)) is None:
        return said
    return (
        f"{said} The forecast (λ = {experiment.susceptibility:g}) missed a last answer by "
        f"{misses[0]:.1f} on average, and “nobody changes” by {misses[1]:.1f}."
    )
