"""The Nodes tab: a table of every node, a page at a time, linked to the picture."""

from functools import partial
from html import escape

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.network import counted
from solver.picture.roster import NODE, OPINION, Roster
from solver.support.arrays import Ints
from widgets.parts import wording
from widgets.parts.panel import Panel, labelled, note, row
from widgets.parts.player import Board
from widgets.state.notices import Overlay
from widgets.state.state import State

PAGE = 20
MOST_RINGED = 500
SORTING = "Sorting the nodes"


class Nodes(Panel):
    """Only the rows in sight are sent. A click on a row finds its node, and the other way round."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._order, self._first = (OPINION, True), 0
        self._roster: Roster | None = None
        self._rows: Ints = np.arange(0)
        self._rings: Overlay | None = None
        help = "Part of a name, role or attribute, or a test such as: opinion > 0.6. Commas join."
        self.filter = labelled("Filter", help, w.Text(placeholder="A name, or: opinion > 0.6"))
        self.board, self.count = Board(state).add_class("os-roster"), note()
        self.back = self.button("Previous", "The rows before these.", partial(self._turn, -1))
        self.forth = self.button("Next", "The rows after these.", partial(self._turn, 1))
        self.children = [self.filter, self.board, row(self.count, self.back, self.forth)]
        self.add_class("os-figures").add_class("os-nodes")
        self.on(self.filter, lambda _: self._sort(self._order))
        self.watch(lambda: state.later("Nodes", self._refresh), "scene")
        self.watch(self._seek, "chosen")

    def shown(self) -> None:
        super().shown()
        self._ring()

    def _sort(self, order: tuple[str, bool]) -> None:
        self._order, self._first = order, 0
        self._refresh()

    def _refresh(self) -> None:
        if (scene := self.state.scene) is None:
            return
        roster, wanted, (by, descending) = Roster(scene), self.filter.value, self._order
        if by not in roster.headings:
            by, descending = NODE, False

        def work() -> tuple[Ints, str]:
            try:
                rows, problem = roster.rows(wanted, by, descending=descending), ""
            except InputError as error:  # A filter is half typed as often as not.
                rows, problem = np.arange(0), str(error)
            if len(rows):  # Any solving for a column is done here, off the page's thread.
                for heading in roster.headings:
                    roster.cell(heading, int(rows[0]))
            return rows, problem

        def done(found: tuple[Ints, str]) -> None:
            self._roster, (self._rows, problem) = roster, found
            self._turn(0)
            self._ring()
            self.count.value = problem or self.count.value

        self.state.run(SORTING, work, done)

    def _ring(self) -> None:
        """Ring the nodes that pass the filter, where they are few enough to tell apart."""
        state, rings = self.state, None
        if not self.visible or self._roster is None or state.overlay not in (None, self._rings):
            return
        if self.filter.value.strip() and len(self._rows) <= MOST_RINGED:
            nodes = self._roster.scene.result.network.nodes
            rings = Overlay(highlighted=[nodes[i] for i in self._rows])
        state.overlay = self._rings = rings

    def _seek(self) -> None:
        if self._roster is not None:
            at = self._roster.scene.result.network.by_id.get(self.state.chosen)
            if (places := np.flatnonzero(self._rows == at)).size:
                self._first = int(places[0]) // PAGE * PAGE
            self._turn(0)

    def _turn(self, pages: int) -> None:
        if (roster := self._roster) is None:
            return
        total, network = len(self._rows), roster.scene.result.network
        first = self._first = max(0, min(self._first + pages * PAGE, (total - 1) // PAGE * PAGE))
        shown = self._rows[first : first + PAGE].tolist()
        self.back.disabled, self.forth.disabled = not first, first + PAGE >= total
        span = f"{first + 1:,} to {first + len(shown):,} of " if total else ""
        self.count.value = span + counted(total, "node")
        with self.board.hold_sync():
            self.board.clear()
            head = "".join(self._heading(heading) for heading in roster.headings)
            lines = []
            for i, colour in zip(
                shown, roster.scene.scale.hex(roster.scene.values[shown]), strict=True
            ):
                name, *cells = (wording.short(roster.cell(h, i), 60) for h in roster.headings)
                act = partial(self.state.reveal, node := network.nodes[i])
                button = self.board.choice(str(i), name, f"Find {name}.", act)
                chosen = ' aria-current="true"' if node == self.state.chosen else ""
                rest = "".join(f"<td>{escape(cell)}" for cell in cells)
                dot = f'<i style="background:{colour}"></i>'
                lines.append(f'<tr data-key="{i}"{chosen}><td>{dot}{button}{rest}')
            self.board.html = (
                f'<table class="os-table"><thead><tr>{head}</thead>{"".join(lines)}</table>'
            )

    def _heading(self, heading: str) -> str:
        by, descending = self._order
        turned = not descending if heading == by else heading != NODE
        text, state = wording.short(heading), ""
        if heading == by:
            text += " ▾" if descending else " ▴"
            state = f' aria-sort="{"descending" if descending else "ascending"}"'
        act = partial(self._sort, (heading, turned))
        return f"<th{state}>{self.board.choice(f'by {heading}', text, 'Sort by this column.', act)}"
