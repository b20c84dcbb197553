"""Work in the background, with its progress and its errors shown in the page."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import traitlets

from widgets.state.jobs import Job, Jobs, Progress
from widgets.state.notices import Message, message_for

T = TypeVar("T")
LATER = 0.15  # Seconds by which the charts and tables trail the colours.
# In a drag they also keep to this share of the time. At a tenth, which `LATER` alone gives them on
# 70,000 nodes, the picture loses a quarter of its repaints.
_SHARE = 0.02
_MOST_LAG = 1.0  # Seconds, so that a long drag still moves them.


def trait() -> Any:
    """A trait that holds anything, and None at first."""
    return traitlets.Any()


class Worker(traitlets.HasTraits):
    """Runs jobs, and holds the `lock` under which they and the page change anything.

    Attributes:
        message: a `Message` or None.
        progress: a `Progress` while long work runs, else None.
        laying_out: the same for the layout, which goes on beside that work.
    """

    message: Message | None = trait()
    progress: Progress | None = trait()
    laying_out: Progress | None = trait()

    def __init__(self) -> None:
        super().__init__()
        self.lock = threading.RLock()
        self._jobs = Jobs(self.lock, lambda progress: setattr(self, "progress", progress))
        # Cancel leaves these alone: without them the page would stay unfinished.
        self._chores = Jobs(self.lock, lambda progress: setattr(self, "laying_out", progress))
        self._asked: dict[str, float] = {}  # When `later` was last called with each label.
        self._lag: dict[str, float] = {}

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

    def later(self, label: str, act: Callable[[], object]) -> None:
        """Call `act` shortly, once for all the requests of this `label` until then.

        While they keep coming, a costly `act` is put off for longer.
        """

        def pause() -> None:
            due = time.monotonic() + max(self._lag.get(label, 0), LATER)
            while (left := min(self._asked[label] + LATER, due) - time.monotonic()) > 0:
                time.sleep(left)

        def done(_: None) -> None:
            start = time.thread_time()
            act()
            self._lag[label] = min((time.thread_time() - start) / _SHARE, _MOST_LAG)

        self._asked[label] = time.monotonic()
        if self._chores.age(label) is None:
            self._chores.start(label, Job(label, pause, done, self._report, quiet=True))

    def wait(self, timeout: float = 120) -> None:
        """Block until all work has ended."""
        with self.lock:
            while self._jobs.busy or self._chores.busy:
                if not (self._jobs.wait(timeout) and self._chores.wait(timeout)):
                    raise TimeoutError(f"The dashboard was still working after {timeout} seconds.")

    def say(self, text: str, *actions: tuple[str, Callable[[], object]]) -> None:
        """Show a line of plain text above the network until the next change."""
        self.message = Message(text, actions=actions)

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Keep other threads off the state during the block, and show any error in the page."""
        with self.lock:
            try:
                yield
            except Exception as error:
                self._report(error)

    def close(self) -> None:
        """Stop all work and let go of every observer."""
        self._jobs.drop()
        self._chores.drop()
        self.unobserve_all()

    def _report(self, error: BaseException) -> None:
        self.message = message_for(error)
