"""Lesson 1: opinions over time."""

import bqplot as bq
import ipywidgets as w
import numpy as np

from solver.contest import Contest
from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.picture.palette import OPINION
from widgets.lessons.lesson import Lesson
from widgets.parts.figures import INK, figure, plot
from widgets.parts.player import Player

FRAMES = 60
STARTS = {"Everyone at 0.5": 0.5, "Everyone at 0": 0.0, "Everyone at 1": 1.0, "At random": None}


class Settling(Lesson):
    """Play opinions forward from any start. A click changes which party a node leads."""

    def __init__(self, network: Network, s0: list[Node], s1: list[Node]) -> None:
        super().__init__(network)
        self.s0, self.s1 = s0, s1
        self.start = self.control(
            "Opinions at the start",
            "What the followers think before they listen to anyone.",
            w.Dropdown(options=list(STARTS)),
            self._simulate,
        )
        self.frame = Player(label="Time", help="Drag to move through time.", last=FRAMES)
        self.frame.observe(lambda _: self.act(), "value")
        scales = {"x": bq.LinearScale(min=0), "y": bq.LinearScale(min=0, max=1)}
        self.curves = bq.Lines(scales=scales)
        self._now = bq.Lines(scales=scales, colors=[INK], line_style="dashed")
        self._simulate()
        self.arrange(
            "Click someone once to lead Orange, twice for Blue, and again for neither.",
            *(self.start, self.frame),
            figure([self.curves, self._now], "Time", "Each person's opinion", height=260),
        )

    def click(self, node: Node) -> None:
        if self.s0 == [node]:
            raise InputError("Blue needs a leader. Give it another before you take this one.")
        if node in self.s0:
            self.s0 = [v for v in self.s0 if v != node]
        elif node in self.s1:
            self.s0, self.s1 = [*self.s0, node], [v for v in self.s1 if v != node]
        else:
            self.s1 = [*self.s1, node]
        self._simulate()

    def draw(self) -> str:
        time, opinions = self._times[self.frame.value], self._opinions[self.frame.value]
        self.picture.colour(opinions, self.s0, self.s1)
        plot(self._now, [time, time], [0, 1])
        so_far = self.frame.value + 1
        plot(self.curves, self._times[:so_far], self._opinions[:so_far].T)
        # The middle of the scale is too pale for a line, so a line shows only its side.
        self.curves.colors = OPINION.hex(np.where(opinions > 0.5, 0.85, 0.15))
        if self.frame.value == FRAMES:
            return f"Nobody moves any more. The average opinion settles at {self._settled:.3f}."
        ask = " Where will it settle? Press Play." * (self.frame.value == 0)
        return f"At time {time:.1f} the average opinion is {opinions.mean():.3f}.{ask}"

    def _simulate(self) -> None:
        contest, start = Contest(self.network, self.s0), STARTS[self.start.value]
        scattered = np.random.default_rng(0).random(len(self.network))
        # Most of the movement comes early, so early frames are closer together.
        self._times = contest.settling_time(self.s1) * np.linspace(0, 1, FRAMES + 1) ** 2
        self._opinions = contest.trajectory(
            self.s1, self._times, scattered if start is None else start
        )
        self._settled = contest.mean(self.s1)
        self.curves.scales["x"].max = float(self._times[-1])
