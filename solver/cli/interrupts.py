"""Ctrl-C that always stops the command."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

PATIENCE = 2.0  # Seconds that an interrupt has to unwind before it is raised again.


@contextmanager
def interruptible() -> Iterator[None]:
    """Raise `KeyboardInterrupt` in the block on Ctrl-C, or on a batch system's SIGTERM.

    Python drops an exception that lands in a finaliser or a C callback, and a half-done import
    turns it into another. So the interrupt is repeated until the block ends, and outranks errors.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    timers: list[threading.Timer] = []

    def interrupt(number: int, _: object) -> None:
        timers.append(timer := threading.Timer(PATIENCE, signal.raise_signal, [number]))
        timer.daemon = True
        timer.start()
        raise KeyboardInterrupt

    def unraisable(details: Any) -> None:
        if details.exc_type is not KeyboardInterrupt:
            hook(details)

    hook, sys.unraisablehook = sys.unraisablehook, unraisable
    handlers = {
        number: signal.signal(number, interrupt) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    except Exception:
        if timers:
            raise KeyboardInterrupt from None
        raise
    finally:
        for timer in timers:
            timer.cancel()
        sys.unraisablehook = hook
        for number, handler in handlers.items():
            signal.signal(number, handler)
