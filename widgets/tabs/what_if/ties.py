"""The question of which ties to add or cut."""

from functools import partial

import ipywidgets as w

from solver.model.outcome import outcome
from solver.networks import edits
from solver.networks.network import Network, counted
from solver.scenarios.scenario import Result
from solver.search.rewire import POLARISATION, Rewiring
from widgets.parts import wording
from widgets.parts.panel import labelled, row, show, table
from widgets.stage.tools import edit_network
from widgets.state.state import Overlay, State
from widgets.tabs.what_if.question import Question

MOST_TIES = 10
GOALS = {
    "Lower polarisation": POLARISATION,
    "Raise the average": 1.0,
    "Lower the average": 0.0,
    "Come closer to the target": "target",
}
AMONG = {"Non-leaders": "followers", "Friends of friends": "friends", "Anyone": "anyone"}


class Ties(Question):
    title = "Which ties would help?"
    help = "Keep the leaders, and find a few ties to add or cut."

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self._shown: tuple[Result, Rewiring] | None = None
        self._goal, self._among = w.Dropdown(options=GOALS), w.Dropdown(options=AMONG)
        self._cut = w.Dropdown(options={"Adding ties": False, "Cutting ties": True})
        self._count = w.IntSlider(2, min=1, max=MOST_TIES, continuous_update=False)
        for control in (self._goal, self._cut, self._among, self._count):
            self.on(control, lambda _: self.refresh())
        self._list = w.HTML()
        help = "Edit the network. The leaders are then chosen again, and Undo takes it back."
        self._apply = self.button("Apply these ties", help, self._take, primary=True)
        self.arrange(
            labelled("Goal", "What the ties are for.", self._goal),
            row(
                labelled("By", "Whether to add ties or cut them.", self._cut),
                labelled("Among", "Who may be at the ends of a tie.", self._among),
            ),
            labelled("Ties allowed", "The most ties to add or cut.", self._count),
            found=(self._list, row(self._apply)),
        )

    def answer(self, result: Result) -> None:
        self._shown = self.state.overlay = None
        if result.contest is None:
            self.says.value, self._list.value = wording.no_contest(self.state.scenario), ""
            show(self._apply, False)
            return
        goal = result.scenario.alpha if self._goal.value == "target" else self._goal.value
        options = {"cut": self._cut.value, "among": self._among.value}
        work = partial(result.contest.rewire, result.s1, self._count.value, goal, **options)
        self.compute("Looking for ties", work, partial(self._show, result))

    def _show(self, result: Result, found: Rewiring) -> None:
        assert result.contest is not None
        self._shown, network = (result, found), result.network
        show(self._apply, found.ties)
        if not found.ties:
            self.says.value, self._list.value = "No such tie was found that would help.", ""
            return
        ties = counted(len(found.ties), "tie" if found.cut else "new tie")
        before = wording.headlines(result.contest.outcome(result.s1))
        after = wording.headlines(outcome(found.network, found.opinions, found.mu))
        caption = (
            f"{'Without' if found.cut else 'With'} {ties}, {wording.average(result.scenario)} "
            f"would be {found.mu:.3f} and polarisation {after['Polarisation']}."
        )
        self.says.value = (
            f"{caption} They are now {before['Average']} and {before['Polarisation']}. "
            "Better ties are not ruled out."
        )
        names = [[wording.name(network, node) for node in tie] for tie in found.ties]
        self._list.value = table(("Who", "Follows" if network.directed else "With"), names)
        self.state.overlay = Overlay(
            caption, found.opinions, result.s1, ties=found.ties, ties_cut=found.cut
        )

    def _take(self) -> None:
        if self._shown is None or self._shown[0].network is not self.state.scenario.active:
            return
        found = self._shown[1]

        def edit(network: Network) -> Network:
            for u, v in found.ties:
                if found.weight is None:
                    network = edits.cut_edge(network, u, v)
                else:
                    network = edits.set_edge(network, u, v, found.weight)
            return network

        edit_network(self.state, edit)
