"""What the questions share: following the result, long work, and showing on the network."""

from collections.abc import Callable
from typing import TypeVar
from weakref import WeakKeyDictionary

import ipywidgets as w

from solver.networks.network import Network
from solver.networks.parties import attribute_values
from solver.scenarios.scenario import Result, Scenario
from widgets.parts.panel import group, mark, note, show
from widgets.parts.settings import Settings
from widgets.state.state import State
from widgets.tabs.job import OneJob

T = TypeVar("T")
MOST_GROUPS = 100

_groups: WeakKeyDictionary[Network, dict[str, list[str]]] = WeakKeyDictionary()


class Question(Settings):
    """A subclass makes its widgets, passes them to `arrange`, and defines `answer`.

    Settings that change the result are fields of the scenario, so they stay in force while it is
    closed. What it puts on the network, and its use of the clicks, end when it is closed.
    """

    title: str
    help: str

    def __init__(self, state: State) -> None:
        super().__init__(state)
        self.says = note().add_class("os-answer")
        self._again = self.button("Try again", "Start the stopped work again.", self.refresh)
        self._found = group()
        self._job = OneJob(state, self._draw, self._failed)

    @staticmethod
    def in_force(scenario: Scenario) -> bool:
        """Whether the scenario has a setting of this question."""
        return False

    def answer(self, result: Result) -> None:
        """Bring `says`, and whatever else shows the answer, up to date."""
        raise NotImplementedError

    def arrange(self, *controls: w.Widget, found: tuple[w.Widget, ...] = ()) -> None:
        """Show `controls`, the answer and `found`, and start following the state."""
        self._found.children = [self.says, *found]
        self.children = [*controls, self._found, self._again]
        self.add_class("os-question-body")
        self.watch(self._follow, "scenario", "result")

    def compute(self, label: str, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """From `answer`: hide the old answer, and once the solver rests, work in the background."""

        def finished(value: T) -> None:
            done(value)
            self._found.remove_class("os-stale")

        self._job.start(label, work, finished, hold=not self.state.settled)

    def refresh(self) -> None:
        """Answer again."""
        self._draw(self._follow)

    def shown(self) -> None:
        super().shown()
        self.refresh()

    def hidden(self) -> None:
        super().hidden()
        self._job.stop()
        self.state.overlay = self.state.on_click = None

    def _follow(self) -> None:
        self._job.stop()
        show(self._again, False)
        if self.state.result is not None:
            self.answer(self.state.result)
        mark(self._found, "os-stale", self._job.pending)

    def _failed(self) -> None:
        self.state.overlay = None
        show(self._again, True)


def groups(network: Network, name: str) -> list[str]:
    """The commonest values of an attribute. They are counted once, not at each move of a slider."""
    known = _groups.setdefault(network, {})
    if name not in known:
        known[name] = list(attribute_values(network, name))[:MOST_GROUPS]
    return known[name]
