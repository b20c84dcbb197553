"""How the leaders were chosen: what each adds, what it is worth, and BoundSearch's trace."""

from functools import partial
from html import escape

import ipywidgets as w

from solver.contest import cut_note
from solver.networks.network import Node
from solver.picture import charts
from solver.search.selection import Selection
from widgets.parts import wording
from widgets.parts.panel import note
from widgets.parts.player import Board
from widgets.state.state import State
from widgets.tabs.activity import Activity
from widgets.tabs.charts import title

MOST_ROWS = 200


class Leaders(Activity):
    """A click on a leader finds it, and says what the average would lose without it."""

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.figures, self.leaders = w.HTML(), Board(state).add_class("os-leaders")
        self._notes = note()
        self.add_class("os-figures").add_class("os-charts")
        intro = "Who was recruited, and what does each add? Click one to see why."
        self.arrange(intro, self.leaders, self._notes, self.figures)

    def begin(self) -> None:
        choice, whose = self._choice(), wording.average_heading(self.result.scenario)
        aims = self.result.target is not None
        growth = title(f"{whose} as leaders are added", "┅ target" if aims else "")
        growth += charts.growth(choice, target=aims)
        self.figures.value = growth + _search(choice)
        # That note tells a program how to keep everyone. The page has a switch.
        notes = [text for text in choice.notes if text != cut_note(self.result.network)]
        if (more := len(choice.leaders) - MOST_ROWS) > 0:
            notes.insert(0, f"The Nodes tab has the other {more:,}.")
        self._notes.value = " ".join(notes)
        self._list()

    def _choice(self) -> Selection:
        assert self.result.selection is not None
        return self.result.selection

    def _list(self, asked: Node = None, why: str = "") -> None:
        board, choice, rows = self.leaders, self._choice(), []
        pinned = set(self.result.scenario.pinned)
        with board.hold_sync():
            board.clear()
            steps = zip(choice.leaders[:MOST_ROWS], choice.path, choice.path[1:], strict=False)
            for i, (node, before, after) in enumerate(steps):
                name = self.name_of(node) + (" (pinned)" if node in pinned else "")
                act = partial(self._explain, node)
                button = board.choice(str(i), name, "Find this leader, and say why.", act)
                adds = wording.gain(after - before)
                rows.append(f'<tr data-key="{i}"><td>{button}<td>{adds}<td>{after:.4f}')
                if why and node == asked:
                    rows.append(f'<tr><td colspan="3" class="os-why">{escape(why)}')
            whose = wording.average_heading(self.result.scenario)
            head = f"<thead><tr><th>Leader<th>Adds<th>{whose} (μ)</thead>"
            board.html = f'<table class="os-table">{head}{"".join(rows)}</table>'

    def _explain(self, node: Node) -> None:
        contest, choice, network = self.contest, self._choice(), self.result.network
        costs, plan = self.result.scenario.cost_arguments(), self.result.plan
        what = "the average" if self.contest.audience is None else "the audience"

        def why() -> str:
            worth = contest.worth(node, choice.leaders, choice.alpha, **costs)
            name = wording.named(network, [node], 1)
            text = f"Without {name}, {what} would lose {worth.loss:.4g}."
            reserve = None if plan is None else plan.reserves[node]
            if reserve is not None:
                return f"{text} The reserve is {wording.named(network, [reserve.node], 1)}."
            if plan is not None or worth.runner_up is None:
                return f"{text} Nobody else could take their place."
            other = wording.named(network, [worth.runner_up], 1)
            return f"{text} The runner-up is {other}, who would make it {worth.runner_up_mu:.4f}."

        self.state.reveal(node)
        self.compute("Weighing the leader", why, partial(self._list, node))


def _search(choice: Selection) -> str:
    if not choice.trace:
        return ""
    if len(choice.trace) > 1:
        return title("BoundSearch closing in", "bound, by trial") + charts.closing_in(choice)
    (trial,) = choice.trace
    why = f"It needed one trial, in which Greedy reached {trial.mu:.3f}."
    if trial.bound >= 1 and trial.mu < choice.alpha:
        why += " That is short of the target with no bound at all, so no bound can do better."
    return f'{title("BoundSearch")}<p class="os-note">{why}</p>'
