"""Lesson 0: opinions with no leaders, on two examples from the literature."""

from dataclasses import replace

import bqplot as bq
import ipywidgets as w
import numpy as np

from solver.consensus import consensus, social_power
from solver.contest import Contest
from solver.networks.network import Network, Node
from solver.teaching.rounds import rounds
from widgets.lessons.lesson import Lesson, toggled
from widgets.parts.figures import INK, figure, plot
from widgets.parts.panel import table
from widgets.parts.player import Player

ROUNDS = 15


def jackson() -> Network:
    """The three people of M. O. Jackson's *Social and Economic Networks*, under made-up names."""
    rows = [[1 / 3, 1 / 3, 1 / 3], [1 / 2, 1 / 2, 0], [0, 1 / 4, 3 / 4]]
    return _named(rows, {"Ana": (1, 0), "Ben": (0, 1), "Cleo": (2, 1)})


def parsegov() -> Network:
    """The four people of Parsegov, Proskurnikov, Tempo and Friedkin (2017), under made-up names.

    The attributes `innate` and `susceptibility` are theirs too.
    """
    rows: list[list[float]] = [
        [0.22, 0.12, 0.36, 0.3],
        [0.147, 0.215, 0.344, 0.294],
        [0, 0, 1, 0],
        [0.09, 0.178, 0.446, 0.286],
    ]
    network = _named(rows, {"Dev": (0, 0), "Eli": (0, 1), "Fay": (2, 0.5), "Gus": (0.9, 0.5)})
    listens = tuple((1 - network.self_weights).tolist())
    return replace(
        network, attributes={"innate": (0.25, 0.25, 0.75, 0.85), "susceptibility": listens}
    )


def _named(rows: list[list[float]], places: dict[str, tuple[float, float]]) -> Network:
    network = Network.from_scipy(rows, whole=True)
    return replace(network, nodes=tuple(places), positions=np.array(list(places.values()), float))


class Averaging(Lesson):
    """Play DeGroot's rounds. A click moves a person's first opinion between 0 and 1."""

    def __init__(self, network: Network, ones: list[Node]) -> None:
        super().__init__(network)
        self.ones = ones
        self.round = Player(label="Round", help="Drag to move through the rounds.", last=ROUNDS)
        self.round.observe(lambda _: self.act(), "value")
        scales = {"x": bq.LinearScale(min=0, max=ROUNDS), "y": bq.LinearScale(min=0, max=1)}
        self.curves = bq.Lines(scales=scales, colors=["#6b7380"])
        self._now = bq.Lines(scales=scales, colors=[INK], line_style="dashed")
        self.table = w.HTML()
        self.arrange(
            "Click someone to change their first opinion between 0 and 1.",
            self.round,
            figure([self.curves, self._now], "Round", "Each person's opinion", height=200),
            self.table,
        )

    def click(self, node: Node) -> None:
        self.ones = toggled(self.ones, node)

    def draw(self) -> str:
        start, now = np.array([float(v in self.ones) for v in self.network.nodes]), self.round.value
        opinions = rounds(self.network, start, ROUNDS)
        self.picture.colour(opinions[now])
        plot(self.curves, np.arange(now + 1), opinions[: now + 1].T)
        plot(self._now, [now, now], [0, 1])
        network, over = self.network, now == ROUNDS
        shares = (f"{share:.3f}" if over else "?" for share in social_power(network))
        rows = zip(network.names, map("{:.3g}".format, network.self_weights), shares, strict=True)
        self.table.value = table(["", "Weight on own opinion", "Power"], rows)
        begun = f"Round {now}. With {self.named(self.ones)} starting at 1,"
        if over:
            return f"{begun} everyone ends at {consensus(network, start):.3f}."
        return f"{begun} where will they end?" + " Press Play." * (now == 0)


class Holding(Lesson):
    """Friedkin and Johnsen's steady state. A click makes a leader of party 1, or unmakes one."""

    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self.s1: list[Node] = []
        self._contest = Contest(network, s0=[], susceptibility="susceptibility", innate="innate")
        self.table = w.HTML()
        self.arrange("Click someone to fix their opinion at 1, and again to let go.", self.table)

    def click(self, node: Node) -> None:
        self.s1 = toggled(self.s1, node)

    def draw(self) -> str:
        given, opinions = self.network.attributes, self._contest.opinions(self.s1)
        self.picture.colour(opinions, s1=self.s1)
        numbers = zip(given["susceptibility"], given["innate"], opinions, strict=True)
        rows = [
            [name, *(f"{x:.3f}" for x in values)]
            for name, values in zip(self.network.names, numbers, strict=True)
        ]
        self.table.value = table(["", "Susceptibility", "Starts at", "Ends at"], rows)
        return f"With {self.named(self.s1)} leading, the average ends at {opinions.mean():.3f}."
