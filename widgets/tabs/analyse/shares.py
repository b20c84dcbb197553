"""Which leaders a node's opinion comes from."""

from functools import partial
from html import escape

from solver.networks.network import Node, counted
from solver.picture.palette import MISSING, PARTY_0, PARTY_1
from widgets.parts.panel import note
from widgets.parts.player import Board, bar, grid
from widgets.state.state import Overlay, State
from widgets.tabs.activity import NodeActivity

_LISTED = 9


class Shares(NodeActivity):
    """The largest shares by name, and the rest by party, so that the rows sum to 100%."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.board, self.story = Board(state).add_class("os-shares"), note()
        self.arrange(
            "Every opinion is a blend of the leaders' opinions. Whose voice counts most?",
            self.node_box("Node to explain", "The node whose opinion is split into shares"),
            self.story,
            self.board,
        )

    def begin(self) -> None:
        self.board.clear()
        self.story.value = ""
        work = partial(self.contest.shares, self.node, self.result.s1)
        self.compute("Tracing the opinion", work, self._show)

    def _show(self, shares: dict[Node | None, float]) -> None:
        name, ones = self.subject(self.node), set(self.result.s1)
        opinion = self.result.opinions[self.result.network.index(self.node)]
        sides = self.result.scenario.sides
        innate = shares.pop(None, None)
        ranked = sorted(shares, key=lambda leader: -shares[leader])
        rows = [(self.name_of(v), int(v in ones), shares[v]) for v in ranked[:_LISTED]]
        totals = []
        for party in (0, 1):
            totals.append(sum(share for v, share in shares.items() if (v in ones) == party))
            if rest := [shares[v] for v in ranked[_LISTED:] if (v in ones) == party]:
                rows.append((counted(len(rest), "other"), party, sum(rest)))
        cells = [
            [
                escape(who),
                escape(sides[party]),
                bar((share, (PARTY_0, PARTY_1)[party])),
                f"{share:.1%}",
            ]
            for who, party, share in rows
        ]
        if innate is None:
            why = f"The share from {sides[1]} is the opinion itself."
        else:
            cells.append(["Innate opinions", "", bar((innate, MISSING)), f"{innate:.1%}"])
            why = f"The other {innate:.1%} comes from people's own innate opinions."
        cells.append(["<b>In all</b>", "", "", f"<b>{sum(totals) + (innate or 0):.1%}</b>"])
        self.board.html = grid(["Leader", "Side", "", "Share"], cells)
        self.story.value = (
            f"{name} takes {totals[1]:.1%} of their opinion from {sides[1]} and {totals[0]:.1%} "
            f"from {sides[0]}. {why}"
        )
        caption = f"{name} has the opinion {opinion:.3f}."
        if ranked and shares[loudest := ranked[0]] > 0:
            caption += f" {self.subject(loudest)} has the largest say of any leader."
        self.paint(Overlay(caption, highlighted=[self.node]))
