"""Sampled turnout, with the paper's bound drawn on its histogram."""

from functools import partial

import bqplot as bq
import numpy as np

from solver.model import turnout
from solver.networks.network import counted
from solver.picture.palette import DIVERGING, Scale
from solver.support.arrays import Floats
from widgets.parts import wording
from widgets.parts.figures import INK, figure, plot, ticks
from widgets.parts.panel import note, row
from widgets.state.state import Overlay, State
from widgets.tabs.activity import Activity

_BARS = 60
_MOST = 100_000
_ACTED = Scale("The latest vote", "stayed at home", "turned out")


class Turnout(Activity):
    """Votes pile up in the histogram, and the newest is painted on the network."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.shares: Floats = np.empty(0)
        self._rng = np.random.default_rng(0)
        scales = {"x": bq.LinearScale(), "y": bq.LinearScale(min=0)}
        self.bars = bq.Lines(scales=scales, colors=[DIVERGING[-2]], fill="inside", stroke_width=0)
        self.bound = bq.Lines(scales=scales, colors=[INK], stroke_width=1.5, line_style="dashed")
        self._mean = bq.Lines(scales=scales, colors=[INK], stroke_width=1.5)
        marks = [self.bars, self.bound, self._mean]
        chart = figure(marks, "Share that turned out", "Votes", height=200)
        self._share_axis, self._vote_axis = chart.axes
        self._share_axis.tick_format = ".3f"
        self.story = note()
        votes = [
            self.button(counted(n, "vote"), f"Hold {n:,} more", partial(self.vote, n))
            for n in (1, 20, 1000)
        ]
        self.arrange(
            "Voting day! Each node turns out for Orange with a chance equal to its opinion. "
            "Each decides independently; people who copy each other would swing further. "
            "How far can luck move the result?",
            row(*votes),
            chart,
            self.story,
        )

    def begin(self) -> None:
        self.shares = np.empty(0)
        self._chart(self.contest.turnout(self.result.s1, 1, rng=0))

    def vote(self, count: int) -> None:
        """Hold `count` more votes."""
        work = partial(self.contest.turnout, self.result.s1, count, rng=self._rng)
        self.compute("Sampling turnout", work, self._add)

    def _add(self, sample: turnout.Turnout) -> None:
        self.shares = np.concatenate([self.shares, sample.shares])[-_MOST:]
        self._chart(sample)
        among = "" if self.contest.audience is None else " of the audience"
        caption = (
            f"In the latest vote {int(sample.acted.sum()):,} of {len(sample.acted):,} turned out "
            f"(orange), a share of {sample.shares[-1]:.3f}{among}. "
            f"{wording.average(self.result.scenario).capitalize()} is {sample.mu:.3f}."
        )
        self.paint(Overlay(caption, colours=(_ACTED, sample.acted.astype(float))))

    def _chart(self, sample: turnout.Turnout) -> None:
        audience, mu, bound = self.contest.audience, sample.mu, sample.bound
        n = len(self.result.network) if audience is None else int(np.count_nonzero(audience))
        low = max(0, self.shares.min(initial=mu - 1.2 * bound))
        high = min(1, self.shares.max(initial=mu + 1.2 * bound))
        # A bar holds a whole number of possible turnouts, or the histogram would look like a comb.
        width = int((high - low) * n // _BARS) + 1
        edges = (np.arange(int(low * n), high * n + width + 1, width) - 0.5) / n
        counts = np.histogram(self.shares, edges)[0]
        top = max(5, 1.1 * counts.max())
        scales = self.bars.scales
        scales["x"].min, scales["x"].max, scales["y"].max = edges[0], edges[-1], top
        plot(self.bars, np.repeat(edges, 2), [0, *np.repeat(counts, 2), 0])
        ends = np.clip([mu - bound, mu + bound], 0, 1)
        plot(self.bound, np.repeat(ends, 2).reshape(2, 2), [[0, top]] * 2)
        self._share_axis.tick_values = np.array([ends[0], mu, ends[1]])
        ticks(self._vote_axis, top)
        plot(self._mean, [mu, mu], [0, top])
        rule = "the paper's bound, √(ln n / n)"
        if audience is not None:
            rule = "the paper's bound for an audience of weights w, √(ln n · Σw²) / Σw"
        self.story.value = (
            f"The solid line is {wording.average(self.result.scenario)}, {mu:.3f}. The dashed "
            f"lines are {rule} = {bound:.3g} to either side: at most 1 vote in "
            f"{int(1 / sample.risk + 1e-6):,} should land outside."
        )
        if len(self.shares):
            outside = int((abs(self.shares - mu) > bound).sum())
            self.story.value += f" So far {outside:,} of {len(self.shares):,} did."
