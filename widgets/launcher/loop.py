"""The server's event loop, which on Windows must watch more sockets than Python's own can.

Python's `select()` takes 512 sockets there, and a visitor needs up to 12. The loop that has no such
limit, the proactor, cannot serve Tornado or ZeroMQ but through that same `select()`. ZeroMQ's
poller takes ordinary sockets too, and is built for 16,384.
"""

import asyncio
import errno
import math
import selectors
import sys
from typing import Any

import zmq

SELECT_IS_LIMITED = sys.platform == "win32"
# libzmq's FD_SETSIZE on Windows. It aborts the process beyond that.
MOST_SOCKETS = 16_384
# Windows does not interrupt a wait for Ctrl-C, which is heard only between two waits.
LONGEST_WAIT_SECONDS = 0.5

_FLAGS = {selectors.EVENT_READ: zmq.POLLIN, selectors.EVENT_WRITE: zmq.POLLOUT}


def new_loop() -> asyncio.AbstractEventLoop:
    return asyncio.SelectorEventLoop(ZeroMQSelector() if SELECT_IS_LIMITED else None)


class ZeroMQSelector(selectors.SelectSelector):
    """Waits with `zmq.Poller` in place of `select()`."""

    def __init__(self) -> None:
        super().__init__()
        self._poller = zmq.Poller()

    def register(self, fileobj: Any, events: int, data: Any = None) -> selectors.SelectorKey:
        if len(self.get_map()) >= MOST_SOCKETS:
            raise OSError(errno.EMFILE, "Too many sockets")
        key = super().register(fileobj, events, data)
        self._poller.register(key.fd, sum(_FLAGS[event] for event in _FLAGS if events & event))
        return key

    def unregister(self, fileobj: Any) -> selectors.SelectorKey:
        key = super().unregister(fileobj)
        self._poller.unregister(key.fd)
        return key

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        seconds = LONGEST_WAIT_SECONDS if timeout is None else min(timeout, LONGEST_WAIT_SECONDS)
        ready = []
        for descriptor, flags in self._poller.poll(math.ceil(1000 * max(seconds, 0))):
            key = self.get_key(descriptor)
            # A socket in error counts as ready, so that its owner finds out.
            events = sum(event for event in _FLAGS if flags & (_FLAGS[event] | zmq.POLLERR))
            ready.append((key, events & key.events))
        return ready
