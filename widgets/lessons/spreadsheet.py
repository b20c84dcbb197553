"""Lesson 5: a network from a survey, or other cells pasted out of a spreadsheet."""

from collections.abc import Callable
from typing import Any

import ipywidgets as w
import numpy as np

from solver.errors import InputError
from solver.networks.network import Network, Node
from solver.networks.parties import top_nodes
from solver.reading.job import Options
from solver.scenarios.scenario import Scenario
from widgets.lessons.lesson import Lesson, toggled
from widgets.parts import wording
from widgets.parts.panel import note
from widgets.state.origin import File, Origin
from widgets.state.worker import Worker
from widgets.tabs.files.step.attempt import Attempt, attempt
from widgets.tabs.files.step.menus import MEANINGS
from widgets.tabs.files.step.panel import ImportStep

MOST_NODES = 60
MOST_LEADERS = 10
TEAM = """Name,Friend 1,Friend 2,Friend 3
Mia,Noor,Quinn,
Noor,Omar,Pia,
Omar,Mia,,
Pia,Quinn,Omar,
Quinn,Rui,,
Rui,Pia,Omar,Noor
Sam,Rui,Omar,"""


class _AtOnce(Worker):
    """Reads without a thread, as pasted rows are few and a lesson shows no progress."""

    def run(
        self, label: str, work: Callable[[], Any], done: Callable[[Any], object], *_: Any, **__: Any
    ) -> None:
        done(work())


class Spreadsheet(Lesson):
    """Reads `rows`, which the user can replace. A click changes party 0's leaders."""

    def __init__(self, rows: str = TEAM) -> None:
        first = _attempt(rows, next(iter(MEANINGS)))
        self.scenario = _drawable(first.scenario, first.problem)
        super().__init__(self.scenario.network)
        self.s0: list[Node] = []
        self.rows = self.control(
            "Your rows",
            "Paste cells from a spreadsheet, or type rows with commas.",
            w.Textarea(rows, rows=9, continuous_update=False),
            self._read,
        )
        self.strong = self.control(
            "Strong component only",
            "As in the paper: only the largest group in which everyone hears from everyone else.",
            w.Checkbox(indent=False),
            self._take,
        )
        self.alpha, self.k = self.target(0.5), self.budget(2, MOST_LEADERS)
        self.count, worker = note(), _AtOnce()
        worker.observe(self._complain, "message")
        self.step = ImportStep(worker, self._changed)
        self.meaning = self.step.menus.meaning
        self.step.start(first)
        self.arrange(
            "Click someone to make them a leader of Blue, and again to undo it.",
            self.rows,
            self.button("Read the rows", "Draw the network in the box above.", self._read),
            *(self.count, self.strong, self.alpha, self.k),
        )
        self.children = [*self.children, self.step]

    def click(self, node: Node) -> None:
        self.s0 = toggled(self.s0, node)

    def draw(self) -> str:
        contest = self.scenario.changed(s0=self.s0).contest()
        if contest is None:
            self.picture.colour(np.full(len(self.network), np.nan))
            return "Click someone to lead Blue."
        choice = contest.select(self.alpha.value, self.k.value, "best")
        self.picture.colour(contest.opinions(choice.leaders), self.s0, choice.leaders)
        return (
            f"Against {self.named(self.s0)}, Orange recruits "
            f"{self.named(choice.leaders)}. The average opinion is {choice.mu:.3f} "
            f"(target {choice.alpha:.2f})."
        )

    def _read(self) -> None:
        self.step.start(_attempt(self.rows.value, self.meaning.value or next(iter(MEANINGS))))
        self._take()

    def _changed(self) -> None:
        if not self.step.reading:
            self.act(self._take)

    def _complain(self, change: Any) -> None:
        if change.new is not None:
            self.sentence.value = change.new.text

    def _take(self) -> None:
        """Draw what the import step now gives."""
        problem = self.step.attempt.problem if self.step.attempt else ""
        self.scenario = _drawable(self.step.scenario, problem).changed(whole=not self.strong.value)
        network: Network = self.scenario.active
        if network is not self.network:
            self.picture.draw(network)
        self.s0 = [node for node in self.s0 if node in network.nodes] or top_nodes(network, 1)
        self.count.value = wording.people(self.scenario)


def _attempt(rows: str, meaning: str) -> Attempt:
    file = File("Your rows", rows.encode(errors="replace"))
    return attempt(Origin(file, options=Options(**MEANINGS[meaning])))


def _drawable(scenario: Scenario | None, problem: str) -> Scenario:
    if scenario is None:
        raise InputError(problem)
    if len(scenario.network) > MOST_NODES:
        raise InputError(
            f"That is {len(scenario.network):,} nodes, and this picture has room for {MOST_NODES}. "
            "Open the file in the dashboard's Files tab."
        )
    return scenario
