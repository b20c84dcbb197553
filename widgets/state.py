"""The dashboard's one state object. Views observe its traits and call its methods."""

import logging
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

import traitlets

from solver.arrays import Floats
from solver.errors import OpinionShiftError
from solver.network import Node
from solver.scenario import Result, Scenario
from widgets.jobs import Cancelled, Job, Jobs, Progress

T = TypeVar("T")
HISTORY = 200


@dataclass(frozen=True)
class Message:
    """A line for the user above the network, with a button for each (label, action)."""

    text: str
    error: bool = False
    actions: Sequence[tuple[str, Callable[[], object]]] = ()


@dataclass(frozen=True, eq=False)
class Overlay:
    """What a panel shows on the network for a while, in place of the result.

    Attributes:
        caption: replaces the sentence above the network.
        opinions: in the order of `result.network.nodes`; None keeps the colours.
        leaders: party 1's leaders to mark; None keeps the result's.
        highlighted: nodes to ring.
        tokens: how many walkers stand on each node.
        conceal: hide the charts and whatever else would give the solver's answer away.
    """

    caption: str = ""
    opinions: Floats | None = None
    leaders: Sequence[Node] | None = None
    highlighted: Sequence[Node] = ()
    tokens: Mapping[Node, int] = field(default_factory=dict)
    conceal: bool = False


class State(traitlets.HasTraits):
    """What is asked for, what is shown, and the way back.

    Attributes:
        scenario: the newest request. Controls show it.
        result: the newest solved scenario, or None at first. Views show it.
        chosen: the node that the user last clicked or searched for, or None.
        overlay: an `Overlay` or None. A new result or another tab removes it.
        on_click: while not None, it gets the id of each clicked node and the click tool rests.
            Another tab removes it.
        tab: the title of the open tab.
        message: a `Message` or None.
        progress: a `Progress` while long work runs, else None.
    """

    scenario: Scenario = traitlets.Any()  # type: ignore[assignment]
    result: Result | None = traitlets.Any()  # type: ignore[assignment]
    chosen: Node | None = traitlets.Any()
    overlay: Overlay | None = traitlets.Any()  # type: ignore[assignment]
    on_click: Callable[[Node], object] | None = traitlets.Any()  # type: ignore[assignment]
    tab = traitlets.Unicode("Charts")
    message: Message | None = traitlets.Any()  # type: ignore[assignment]
    progress: Progress | None = traitlets.Any()  # type: ignore[assignment]

    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario=scenario)
        self._lock = threading.RLock()
        self._jobs = Jobs(self._lock, lambda progress: setattr(self, "progress", progress))
        self._past: list[Scenario] = []
        self.photographer: Callable[[Callable[[bytes], object]], None] | None = None
        self._solve()

    def change(self, **changes: Any) -> None:
        """Change these fields of the scenario, as one step that can be undone."""
        with self.guard():
            self.apply(self.scenario.changed(**changes))

    def apply(self, scenario: Scenario) -> None:
        """Go to a variation of the present scenario, as one step that can be undone."""
        with self.guard():
            self._past.append(self.scenario)
            self.scenario = scenario
            self._solve()

    def open(self, scenario: Scenario) -> None:
        """Go to another network or a saved scenario. It can be undone, and Reset returns to it."""
        self.apply(scenario)

    def run(
        self,
        label: str,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[BaseException], object] | None = None,
        *,
        quiet: bool = False,
    ) -> None:
        """Call `work` on a thread, with progress and a Cancel button, then `done` with its value.

        A newer job of the same `label` replaces this one. An error appears in the page; `failed`
        then gets it, or `Cancelled`. A `quiet` job shows no progress.
        """

        def fail(error: BaseException) -> None:
            self._report(error)
            if failed is not None:
                with self.guard():
                    failed(error)

        self._jobs.start(label, Job(label, work, done, fail, quiet))

    def drop(self, label: str) -> None:
        """Stop the job of this `label`, if there is one, without calling back."""
        self._jobs.drop(label)

    def cancel(self) -> None:
        """Stop all work, and return to the last scenario that was solved."""
        self._jobs.cancel()

    def wait(self, timeout: float = 120) -> None:
        """Block until all work has ended."""
        if not self._jobs.wait(timeout):
            raise TimeoutError(f"The dashboard was still working after {timeout} seconds.")

    def say(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """Show a line of plain text above the network until the next change."""
        self.message = Message(text, actions=actions)

    def picture(self, done: Callable[[bytes], object]) -> None:
        """Ask the browser for the network and its legend as a PNG, and pass that to `done`."""
        if self.photographer is not None:
            self.photographer(done)

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Keep other threads off the state during the block, and show any error in the page."""
        with self._lock:
            try:
                yield
            except Exception as error:
                self._report(error)

    def close(self) -> None:
        """Stop all work and let go of every observer."""
        self._jobs.drop()
        self.unobserve_all()

    def _solve(self) -> None:
        def show(result: Result) -> None:
            self.overlay = None
            self.result = result

        self.run("Solving", self.scenario.solve, show)

    def _report(self, error: BaseException) -> None:
        if isinstance(error, Cancelled):
            self.message = Message("Cancelled.")
        elif isinstance(error, OpinionShiftError):
            self.message = Message(str(error), error=True)
        else:
            logging.getLogger(__name__).error("Unexpected failure", exc_info=error)
            self.message = Message(f"That did not work ({type(error).__name__}: {error}).", True)
