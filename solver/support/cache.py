"""A bounded cache that threads can share."""

import threading
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar
from weakref import WeakSet

from cachetools import LRUCache

T = TypeVar("T")


def vectors_within(megabytes: int, n: int, least: int, most: int) -> int:
    """How many vectors of `n` floats fit in `megabytes`, but between `least` and `most`."""
    return max(least, min(most, megabytes * 2**20 // (8 * n)))


class Cache(Generic[T]):
    """The `size` values used last. No lock is held while a value is being made.

    The values of a `bulky` one are vectors over the nodes, which `forget_bulk` lets go of.
    """

    def __init__(self, size: int, *, bulky: bool = False) -> None:
        self._values: LRUCache[Hashable, T] = LRUCache(size)
        self._kept: dict[Hashable, T] = {}
        self._lock = threading.Lock()
        if bulky:
            with _listing:
                _bulky.add(self)

    def peek(self, key: Hashable) -> T | None:
        with self._lock:
            return self._values.get(key)

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        if (value := self.peek(key)) is None:
            value = make()
            with self._lock:
                self._values[key] = value
        return value


_bulky: WeakSet[Cache[Any]] = WeakSet()
_listing = threading.Lock()


def keep_bulk() -> None:
    """Exempt from `forget_bulk` what the bulky caches hold now."""
    with _listing:
        for cache in _bulky:
            with cache._lock:
                cache._kept = dict(cache._values)


def forget_bulk() -> None:
    """Put every bulky cache back to what it held at `keep_bulk`, or else empty it.

    >>> cache = Cache(9, bulky=True)
    >>> cache.get("a", lambda: 1), keep_bulk(), cache.get("b", lambda: 2), forget_bulk()
    (1, None, 2, None)
    >>> cache.peek("a"), cache.peek("b")
    (1, None)
    """
    with _listing:
        for cache in _bulky:
            with cache._lock:
                cache._values.clear()
                cache._values.update(cache._kept)
