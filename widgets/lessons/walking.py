"""Lesson 2: an opinion is the chance that a random walk meets party 1 first."""

from functools import partial

import bqplot as bq
import numpy as np

from solver.contest import Contest
from solver.networks.network import Network, Node, counted
from solver.picture.palette import PARTY_1
from solver.teaching.walkers import release
from widgets.lessons.lesson import Lesson
from widgets.parts.figures import INK, figure, plot
from widgets.parts.panel import note, row

SHOWN_STOPS = 12
SHOWN_POINTS = 1000


class Walking(Lesson):
    """Release random walkers from a node, and count those that meet party 1 first."""

    def __init__(self, network: Network, s0: list[Node], s1: list[Node], start: Node) -> None:
        super().__init__(network)
        self._contest, self._s1 = Contest(network, s0), s1
        self._rng = np.random.default_rng(0)
        scales = {"x": bq.LinearScale(min=0), "y": bq.LinearScale(min=0, max=1)}
        self._share = bq.Lines(scales=scales, colors=[PARTY_1])
        self._opinion = bq.Lines(scales=scales, colors=[INK], line_style="dashed")
        self._story = note()
        buttons = [
            self.button(counted(n, "walker"), "Release this many more.", partial(self.release, n))
            for n in (1, 20, 1000)
        ]
        for button in buttons:
            button.layout.width = "auto"
        self.click(start)
        self.arrange(
            "Click someone to start the walkers there. The latest walk is traced in purple.",
            row(*buttons),
            figure([self._opinion, self._share], "Walkers", "Share for Orange", height=260),
            self._story,
        )

    def click(self, node: Node) -> None:
        self._route, self.verdicts = [node], np.empty(0)

    def release(self, count: int) -> None:
        walks = release(self._contest, self._s1, self._route[0], count, rng=self._rng, traced=1)
        self._route = [self.network.nodes[i] for i in walks.paths[0]]
        self.verdicts = np.append(self.verdicts, walks.verdicts[::-1])

    def draw(self) -> str:
        opinions, count = self._contest.opinions(self._s1), len(self.verdicts)
        name, opinion = self.named(self._route[:1]), opinions[self.network.index(self._route[0])]
        self.picture.colour(opinions, self._contest.s0, self._s1, route=self._route)
        so_far = np.unique(np.linspace(1, count, min(count, SHOWN_POINTS), dtype=int))
        plot(self._share, so_far, self.verdicts.cumsum()[so_far - 1] / so_far)
        plot(self._opinion, [0, max(count, 10)], [opinion, opinion])
        self._story.value = self._told() if count else "The dashed line is the opinion."
        if not count:
            return f"{name}'s opinion is {opinion:.3f}. Release some walkers from {name}."
        return (
            f"Of {counted(count, 'walker')} from {name}, {int(self.verdicts.sum()):,} met Orange "
            f"first, a share of {self.verdicts.mean():.3f}. {name}'s opinion is {opinion:.3f}."
        )

    def _told(self) -> str:
        stops = [self.named([node]) for node in self._route]
        steps = counted(len(stops) - 1, "step")
        if len(stops) > SHOWN_STOPS:
            stops[SHOWN_STOPS - 4 : -3] = ["…"]
        return f"The latest walk took {steps}: {' → '.join(stops)}."
