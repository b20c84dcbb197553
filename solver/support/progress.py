"""Progress reports from long work, and the way to cancel it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Watcher = Callable[[str, float | None], None]
OnFound = Callable[[tuple[int, ...]], None]

_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_on_found: ContextVar[OnFound | None] = ContextVar("on_found", default=None)


@contextmanager
def watching(watcher: Watcher, on_found: OnFound | None = None) -> Iterator[None]:
    """Call `watcher(stage, fraction)` often during this thread's work in the block.

    `fraction` is None where the length of the stage is unknown. An exception that the watcher
    raises cancels the work and leaves every cache valid. During a search, `on_found(leaders)`
    gets party 1's leaders so far, as positions in the network; a later set replaces an earlier.
    """
    tokens = _watcher.set(watcher), _on_found.set(on_found)
    try:
        yield
    finally:
        _watcher.reset(tokens[0])
        _on_found.reset(tokens[1])


@contextmanager
def during(stage: str, fraction: float | None = None) -> Iterator[None]:
    """Report `stage` now, and in place of the finer stages of the work in the block.

    >>> with watching(print), during("Sample 1 of 2", 0.5):
    ...     report("Solving")
    Sample 1 of 2 0.5
    Sample 1 of 2 0.5
    """
    report(stage, fraction)
    watcher = _watcher.get()
    token = _watcher.set(watcher and (lambda *finer: watcher(stage, fraction)))
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def keeping_leaders() -> Iterator[None]:
    """Tell nobody of the leaders found in the block, which are not party 1's."""
    token = _on_found.set(None)
    try:
        yield
    finally:
        _on_found.reset(token)


@contextmanager
def renumbered(position: Callable[[int], int]) -> Iterator[None]:
    """The leaders found in the block are places in a part of the network; `position` has theirs."""
    on_found = _on_found.get()
    token = _on_found.set(on_found and (lambda leaders: on_found(tuple(map(position, leaders)))))
    try:
        yield
    finally:
        _on_found.reset(token)


def report(stage: str, fraction: float | None = None) -> None:
    """Tell the watcher, if there is one, how far the work has come."""
    if (watcher := _watcher.get()) is not None:
        watcher(stage, fraction)


def found(leaders: tuple[int, ...]) -> None:
    """Tell whoever is watching which leaders a search holds now."""
    if (on_found := _on_found.get()) is not None:
        on_found(leaders)
