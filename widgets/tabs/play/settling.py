"""Opinions over time, from innate opinions or a random start to the steady state."""

from functools import partial

import bqplot as bq
import ipywidgets as w
import numpy as np

from solver.picture.palette import OPINION
from solver.support.arrays import Floats
from solver.teaching.film import film
from widgets.parts import wording
from widgets.parts.figures import INK, figure, plot
from widgets.parts.panel import labelled, note
from widgets.parts.player import Player
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity

FRAMES = 50
_CURVES = 40


class Settling(Activity):
    """All frames are computed at once, so playing and scrubbing only paint."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.times: Floats = np.empty(0)
        self.frames: Floats = np.empty((0, 0))
        self._rng = np.random.default_rng(0)
        self.start = w.Dropdown(options=["Their own opinions", "At random"])
        self.player = Player(label="Time", help="Drag to move through time", interval=90)
        scales = {"x": bq.LinearScale(min=0), "y": bq.LinearScale(min=0, max=1)}
        self._curves = bq.Lines(scales=scales, stroke_width=1)
        self._mean = bq.Lines(scales=scales, colors=[INK], stroke_width=3)
        self._now = bq.Lines(scales=scales, colors=[INK], stroke_width=1, line_style="dashed")
        chart = figure([self._curves, self._mean, self._now], "Time", "Opinion", height=200)
        chart.axes[0].tick_format = "~g"
        self._time_axis = chart.axes[0]
        self._key = note().add_class("os-small")
        self.on(self.start, lambda _: self.restart())
        self.on(self.player, self._show)
        self.arrange(
            "Everyone keeps drifting towards those they follow. Press Play, then try the other "
            "start: does it change the ending?",
            labelled("Opinions at the start", "What people think before they listen", self.start),
            self.player,
            chart,
            self._key,
        )
        self.watch(self._play_if_asked, "autoplay")

    def begin(self) -> None:
        self.player.load(0)
        for line in (self._curves, self._mean, self._now):
            plot(line, [], [])
        start = (
            self._rng.random(len(self.result.network)) if self.start.index else self.contest.innate
        )
        work = partial(film, self.contest, self.result.s1, start, FRAMES + 1)
        self.compute("Following opinions over time", work, self._load)

    def pause(self) -> None:
        self.player.playing = False

    def _load(self, reel: tuple[Floats, Floats]) -> None:
        self.times, self.frames = reel
        settled = self.frames[-1]
        count = min(_CURVES, len(settled))
        drawn = np.argsort(settled)[np.linspace(0, len(settled) - 1, count).round().astype(int)]
        # The middle of the scale is too pale for a thin line.
        shades = np.where(settled > 0.5, 0.7 + 0.6 * (settled - 0.5), 0.6 * settled)
        self._time_axis.tick_values = _round_times(self.times[-1])
        self._curves.colors = OPINION.hex(shades[drawn])
        plot(self._curves, self.times, self.frames[:, drawn].T)
        plot(self._mean, self.times, np.average(self.frames, axis=1, weights=self.contest.audience))
        who = "the nodes" if count == len(settled) else f"{count} of the {len(settled):,} nodes"
        whose = "all" if self.contest.audience is None else "the audience"
        self._key.value = f"Thin lines are {who}; the thick line is the average of {whose}."
        self.player.load(FRAMES)
        self._show(0)
        self._play_if_asked()

    def _play_if_asked(self) -> None:
        if self.state.autoplay and self.player.last:
            self.state.autoplay = False
            self.player.load(FRAMES, play=True)
            self._show(0)

    def _show(self, frame: int) -> None:
        if not self.player.last:
            return
        time, what = self.times[frame], wording.average(self.result.scenario)
        mean = np.average(self.frames[frame], weights=self.contest.audience)
        plot(self._now, [time, time], [0, 1])
        if frame == FRAMES:
            led = np.isnan(self.contest.unled(self.result.s1)).all()
            start = (
                ", wherever it started" if led else ". Where no leader reaches, the start matters"
            )
            caption = f"Settled: {what} is {mean:.3f}{start}."
        else:
            when = f"{time:,.0f}" if time >= 10 else f"{time:.2g}"
            caption = f"At time {when} {what} is {mean:.3f}."
        self.paint(Overlay(caption, self.frames[frame]))


def _round_times(end: float) -> Floats:
    """A few round times from 0 to `end`, which may be of any size.

    >>> _round_times(0.07).tolist()
    [0.0, 0.02, 0.04, 0.06]
    """
    unit = 10 ** np.floor(np.log10(end / 4))
    return np.arange(0, end, next(m * unit for m in (1, 2, 5, 10) if end <= 5 * m * unit))
