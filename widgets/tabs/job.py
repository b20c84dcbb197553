"""The life of a panel's background work, which activities and questions share."""

from collections.abc import Callable
from typing import TypeVar

from widgets.state.state import State

T = TypeVar("T")


class OneJob:
    """At most one piece of work at a time. `pending` is true until it ends or is stopped.

    Args:
        draw: the panel's way to change its widgets, through which each result goes.
        failed: called if the work raises, or the user cancels it.
    """

    def __init__(
        self,
        state: State,
        draw: Callable[[Callable[[], object]], object],
        failed: Callable[[], object],
    ) -> None:
        self._state, self._draw, self._failed = state, draw, failed
        self._label: str | None = None

    @property
    def pending(self) -> bool:
        return self._label is not None

    def start(
        self, label: str, work: Callable[[], T], done: Callable[[T], object], *, hold: bool = False
    ) -> None:
        """Do `work` in place of any other. With `hold` it is only pending, until started again."""

        def finished(value: T) -> None:
            self._label = None
            self._draw(lambda: done(value))

        def failed(_: BaseException) -> None:
            self._label = None
            self._failed()

        self.stop()
        self._label = label
        if not hold:
            self._state.run(label, work, finished, failed)

    def stop(self) -> None:
        """Drop the work, if there is any."""
        if self._label is not None:
            self._state.drop(self._label)
            self._label = None
