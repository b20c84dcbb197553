"""Finding G for a system with the least work, from the factorisations that contests still hold."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, partial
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
_MOST_NEW = 3  # Each changed node that is new costs two solves. With more, factorising is quicker.


@dataclass
class _Known:
    """What is known of some systems, each under its `_digest`."""

    alive: WeakValueDictionary[bytes, Green] = field(default_factory=WeakValueDictionary)
    # Those made for estimated steps. Their loose solves are not quite a plain contest's.
    starts: WeakValueDictionary[bytes, IterativeGreen] = field(default_factory=WeakValueDictionary)
    need_sketch: set[bytes] = field(default_factory=set)  # So as not to factorise them again.
    last_change: bytes = b""  # The nodes of the last step that was considered.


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

        A step may start from any that is at hand, since only the last digits tell them apart.
        """
        afresh = partial(factorise, self._network, system, self._backend)
        with suppress(AccuracyError):
            if backend_of(self._network, self._backend) == "iterative":
                if (common := self._common(leaderless(), system)) is not None:
                    return self._estimated(system, common)
            elif (nearest := self._nearest(system)) is not None:
                return ExactIncrement(system, nearest, afresh)
        return self.of(system)

    def _common(self, leaderless: System, system: System) -> IterativeGreen | None:
        """That of `leaderless`, if it is near `system`, and its estimates need no sketch."""
        near = 0 < len(changed_nodes(leaderless, system)) <= self._most_changes
        if not near or (key := _digest(leaderless)) in self._known.need_sketch:
            return None
        with suppress(AccuracyError):
            if isinstance(green := self.of(leaderless), IterativeGreen) and not green.needs_sketch:
                return green
        self._known.need_sketch.add(key)
        return None

    def _estimated(self, system: System, leaderless: IterativeGreen) -> Green:
        afresh = cache(partial(factorise, self._network, system, self._backend, leaderless))

        def step_from(start: IterativeGreen) -> Green:
            return EstimatedIncrement(system, start, afresh, leaderless, self._network.adjacency)

        if (start := self._quickest_start(system)) is not None:
            with suppress(AccuracyError):
                return step_from(start)
        if not isinstance(own := afresh(), IterativeGreen):
            return own
        self._known.starts[_digest(system)] = own
        return step_from(own)

    def _quickest_start(self, system: System) -> IterativeGreen | None:
        """The one from which a step takes the fewest solves; None if factorising is quicker."""
        changes = {
            green: nodes
            for reference in self._known.starts.valuerefs()
            if (green := reference()) is not None
            and len(nodes := changed_nodes(green.system, system)) <= self._most_changes
        }
        new = {
            green: sum(not green.knows_reach_of(u) for u in nodes.tolist())
            for green, nodes in changes.items()
        }
        if (start := min(new, key=new.__getitem__, default=None)) is None:
            return None
        # A slider for κ changes the same nodes again and again, so their solves are soon repaid.
        last, self._known.last_change = self._known.last_change, changes[start].tobytes()
        return start if new[start] <= _MOST_NEW or last == self._known.last_change else None

    @property
    def _most_changes(self) -> int:
        """A change holds two vectors, and all of them may take 48 MB."""
        return vectors_within(48, len(self._network), 0, 128) // 2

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
