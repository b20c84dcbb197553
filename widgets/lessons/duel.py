"""Lesson 3: one leader against another, told by their domination scores."""

from html import escape

import ipywidgets as w

from solver.contest import Contest
from solver.domination import domination_scores
from solver.networks.network import Network, Node
from solver.picture.palette import PARTY_0, PARTY_1
from widgets.lessons.lesson import Lesson

LONGEST_BAR = 72  # Percent of its cell, leaving room for the number.


class Duel(Lesson):
    """Every challenger's scores against party 0's one leader. A click chooses the challenger."""

    def __init__(self, network: Network, leader: Node, challenger: Node) -> None:
        super().__init__(network)
        self._challenger = challenger
        choices = w.Dropdown(options=list(zip(network.names, network.nodes, strict=True)))
        choices.value = leader
        self.leader = self.control("Blue's leader", "Whom the challengers face.", choices)
        self.bars = w.HTML().add_class("os-duels")
        self.arrange(
            "Click someone to make them the challenger, Orange's only leader.",
            *(self.leader, self.bars),
        )

    def click(self, node: Node) -> None:
        self._challenger = node

    def draw(self) -> str:
        leader, challenger = self.leader.value, self._challenger
        first, second = self.named([leader]), self.named([challenger])
        both = domination_scores(self.network, leader)
        scores = dict(zip(self.network.nodes, zip(both.over, both.under, strict=True), strict=True))
        del scores[leader]
        self.bars.value = self._table(escape(first), scores)
        s1 = [] if challenger == leader else [challenger]
        opinions = Contest(self.network, [leader]).opinions(s1)
        self.picture.colour(opinions, [leader], s1)
        if not s1:
            return f"{first} leads Blue unopposed. Click someone else to be the challenger."
        over, under = scores[challenger]
        return (
            f"{second} scores {over:.1f} over {first}, and {first} {under:.1f} over {second}. "
            f"The average opinion is {over:.1f} / ({over:.1f} + {under:.1f}), "
            f"or {opinions.mean():.2f}."
        )

    def _table(self, leader: str, scores: dict[Node, tuple[float, float]]) -> str:
        """Each challenger's name between two bars, which point away from it."""
        scale = LONGEST_BAR / max(map(max, scores.values()))

        def bar(score: float, colour: str) -> str:
            return f'<i style="width: {score * scale:.1f}%; background: {colour}"></i>'

        rows = [
            f'<tr class="{"chosen" if node == self._challenger else ""}">'
            f"<td>{under:.1f}{bar(under, PARTY_0)}</td><th>{escape(self.named([node]))}</th>"
            f"<td>{bar(over, PARTY_1)}{over:.1f}</td></tr>"
            for node, (over, under) in scores.items()
        ]
        head = f"<tr><td>{leader}'s score over them</td><th></th><td>Theirs over {leader}</td></tr>"
        return f"<table>{head}{''.join(rows)}</table>"
