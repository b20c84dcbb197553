"""The question of which ties to add or cut."""

from typing import Any

import ipywidgets as w

from solver.networks.network import Network, counted
from solver.picture.proposals import with_ties
from solver.picture.scene import Scene
from solver.scenarios.parts import Changes
from solver.scenarios.scenario import Result
from solver.search.rewire import POLARISATION, Rewiring
from widgets.parts import wording
from widgets.parts.panel import labelled, row, show, table
from widgets.state.state import State
from widgets.tabs.what_if.proposing import Proposing, side_effects, would_go

MOST_TIES = 10
GOALS = {
    "Lower polarisation": POLARISATION,
    "Raise the average": 1.0,
    "Lower the average": 0.0,
    "Come closer to the target": "target",
}
AMONG = {"Non-leaders": "followers", "Friends of friends": "friends", "Anyone": "anyone"}


class Ties(Proposing[Rewiring]):
    title = "Which ties would help?"
    help = "Keep the leaders, and find a few ties to add or cut."

    def __init__(self, state: State) -> None:
        help = "Edit the network and pin Orange's leaders, as shown. Undo takes it back."
        super().__init__(state, "Apply these ties", help)
        self._edited: Network | None = None  # By the last proposal. It gets no other unasked.
        self._goal, self._among = w.Dropdown(options=GOALS), w.Dropdown(options=AMONG)
        self._cut = w.Dropdown(options={"Adding ties": False, "Cutting ties": True})
        self._count = w.IntSlider(2, min=1, max=MOST_TIES, continuous_update=False)
        for control in (self._goal, self._cut, self._among, self._count):
            self.on(control, lambda _: self._ask())
        self._list = w.HTML()
        self._more = self.step_button("Look for more ties", "Make another proposal.", self._ask)
        self.arrange(
            labelled("Goal", "What the ties are for.", self._goal),
            row(
                labelled("By", "Whether to add ties or cut them.", self._cut),
                labelled("Among", "Who may be at the ends of a tie.", self._among),
            ),
            labelled("Ties allowed", "The most ties to add or cut.", self._count),
            found=(self._list, row(self.apply, self._more)),
        )

    def answer(self, result: Result) -> None:
        contest, drawing = result.contest, self.state.drawing
        applied = self.state.scenario.network is self._edited
        show(self._more, applied)
        if applied or contest is None:
            self._list.value = ""
            self.withdraw(
                "The ties are applied." if applied else wording.no_contest(result.scenario)
            )
            return
        goal = result.scenario.alpha if self._goal.value == "target" else self._goal.value
        if self._goal.value == "target" and result.target is None:
            self._list.value = ""
            self.withdraw(wording.NO_TARGET)
            return
        count, cut, among = self._count.value, self._cut.value, self._among.value

        def find() -> tuple[Rewiring, Changes]:
            found = contest.rewire(result.s1, count, goal, cut=cut, among=among)
            return found, with_ties(result, found, drawing) if found.ties else {}

        self.propose("Looking for ties", (count, goal, cut, among), find)

    def describe(self, found: Rewiring, present: Scene, scene: Scene | None) -> dict[str, Any]:
        if scene is None:
            self.says.value, self._list.value = "No such tie was found that would help.", ""
            return {}
        assert present.outcome is not None and scene.outcome is not None
        network = present.result.network
        ties = counted(len(found.ties), "tie" if found.cut else "new tie")
        caption = (
            f"{'Without' if found.cut else 'With'} {ties}, {would_go(present, scene)}, "
            f"and polarisation from {wording.polarisation(present.outcome)} "
            f"to {wording.polarisation(scene.outcome)}."
        )
        self.says.value = f"{caption} Better ties are not ruled out. {side_effects(present, scene)}"
        names = [[wording.name(network, node) for node in tie] for tie in found.ties]
        self._list.value = table(("Who", "Follows" if network.directed else "With"), names)
        return {"caption": caption, "ties": found.ties, "ties_cut": found.cut}

    def applied(self, changes: Changes) -> None:
        self._edited = changes["network"]

    def _ask(self) -> None:
        self._edited = None
        self.refresh()
