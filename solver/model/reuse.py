"""Finding G for a system with the least work, from the factorisations that contests still hold."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from hashlib import blake2b
from weakref import WeakKeyDictionary, WeakValueDictionary

import numpy as np

from solver.errors import AccuracyError
from solver.linear import Green, System, backend_of, factorise
from solver.linear.incremental import EstimatedIncrement, ExactIncrement, changed_nodes
from solver.linear.iterative import IterativeGreen
from solver.networks.network import Network
from solver.support.arrays import Mask
from solver.support.cache import vectors_within

_MOST_EXACT_CHANGES = 16  # With more, correcting a column costs about as much as solving for it.


@dataclass
class _Known:
    """What is known of some systems, each under its `_digest`."""

    alive: WeakValueDictionary[bytes, Green] = field(default_factory=WeakValueDictionary)
    poor_starts: set[bytes] = field(default_factory=set)  # So as not to factorise them again.


_known: WeakKeyDictionary[Network, dict[tuple[str, bytes], _Known]] = WeakKeyDictionary()


class Factorisations:
    """Those of one network and back end, in which the same nodes are `held` at their opinions."""

    def __init__(self, network: Network, backend: str, held: Mask) -> None:
        self._network, self._backend = network, backend
        key = backend, blake2b(held.tobytes()).digest()
        self._known = _known.setdefault(network, {}).setdefault(key, _Known())

    def of(self, system: System) -> Green:
        """The system's own. Contests that differ in audience, opinions or candidates share it."""
        if (green := self._known.alive.get(key := _digest(system))) is None:
            green = self._known.alive[key] = factorise(self._network, system, self._backend)
        return green

    def incremental(self, system: System, leaderless: Callable[[], System]) -> Green:
        """G by a step from another party 0's, or else the system's own.

        Exact steps may start from any that is at hand, since only rounding tells them apart.
        Estimates would show where they started, so those always start from `leaderless`.
        """
        afresh = partial(factorise, self._network, system, self._backend)
        with suppress(AccuracyError):
            if backend_of(self._network, self._backend) == "iterative":
                if (start := self._start(leaderless(), system)) is not None:
                    return EstimatedIncrement(system, start, afresh)
            elif (nearest := self._nearest(system)) is not None:
                return ExactIncrement(system, nearest, afresh)
        return self.of(system)

    def _start(self, leaderless: System, system: System) -> IterativeGreen | None:
        """That of `leaderless`, if it is near `system`, and its estimates need no sketch."""
        # A change holds two vectors, each from a solve. Those in 48 MB take a second or two.
        most = vectors_within(48, len(self._network), 0, 128) // 2
        near = 0 < len(changed_nodes(leaderless, system)) <= most
        if not near or (key := _digest(leaderless)) in self._known.poor_starts:
            return None
        with suppress(AccuracyError):
            if isinstance(start := self.of(leaderless), IterativeGreen) and not start.needs_sketch:
                return start
        self._known.poor_starts.add(key)
        return None

    def _nearest(self, system: System) -> Green | None:
        """The one from which `system` has the fewest leaders more; None if it is its own."""
        counts = {
            green: len(changed_nodes(green.system, system))
            for reference in self._known.alive.valuerefs()
            if (green := reference()) is not None and np.all(green.system.pull <= system.pull)
        }
        nearest = min(counts, key=counts.__getitem__, default=None)
        return nearest if nearest and 0 < counts[nearest] <= _MOST_EXACT_CHANGES else None


def _digest(system: System) -> bytes:
    return blake2b(system.leak.tobytes() + system.free.tobytes()).digest()
