"""The interface that the three back ends share."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from weakref import WeakValueDictionary

import numpy as np

from solver.linear.sketch import Sketch
from solver.linear.system import System
from solver.support.arrays import Floats
from solver.support.cache import Cache, vectors_within


class Green(ABC):
    """G = M⁻¹, for a `System` M. Callers must not change the arrays that it returns."""

    #: Whether `diagonal` is an estimate.
    estimated: bool

    def __init__(self, system: System) -> None:
        self.system = system
        self.n = len(system.leak)
        self._lines: Cache[Floats] = Cache(vectors_within(64, self.n, 100, 2048), bulky=True)
        self._in_use: WeakValueDictionary[Hashable, Floats] = WeakValueDictionary()

    @abstractmethod
    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        """G b, or Gᵀ b. An iteration may stop once its residual is `rtol` times b."""

    @abstractmethod
    def diagonal(self) -> Floats:
        """diag(G); if `estimated`, only the part that comes from short walks."""

    def against_edges(self) -> Floats:
        """G[v, u] for each edge u → v, in the order of the system's links, as good as `diagonal`.

        It is worked out anew at each call, and only by what `factorise` returns.
        """
        raise NotImplementedError

    def scale(self) -> Floats:
        """What the rounding error of each column is relative to."""
        return self.diagonal()

    def sketch(self) -> Sketch | None:
        """A better estimate of diag(G), where `diagonal` is a poor one."""
        return None

    def error(self, b: Floats, x: Floats) -> Floats:
        """A proven bound on each entry of |G b − x|, for an x made by `solve`.

        It is zero where G is exact but for rounding, and infinite where nothing can be proven.
        """
        return np.zeros(self.n)

    def steady_state(self, b: Floats, guess: Floats | None = None) -> Floats:
        """G b for a result in [0, 1], with every entry right to 1e-9, or `AccuracyError`."""
        return self.solve(b)

    def solve_entrywise(self, b: Floats, *, transposed: bool = False) -> Floats:
        """`solve` for b ≥ 0, with small entries as accurate, relatively, as large ones."""
        return self.solve(b, transposed=transposed)

    def column(self, u: int, rtol: float | None = None) -> Floats:
        return self._line(u, False, rtol)

    def row(self, u: int, rtol: float | None = None) -> Floats:
        return self._line(u, not self.system.symmetric, rtol)

    def _line(self, u: int, transposed: bool, rtol: float | None) -> Floats:
        key = u, transposed, rtol if self.estimated else None
        return self._cached(key, lambda: self._solve_line(u, transposed, rtol))

    def _cached(self, key: Hashable, make: Callable[[], Floats]) -> Floats:
        # A line that the cache has let go of may still be held by whoever asked for it.
        held = self._in_use.get(key)
        found = self._in_use[key] = self._lines.get(key, make if held is None else lambda: held)
        return found

    def _solve_line(self, u: int, transposed: bool, rtol: float | None) -> Floats:
        unit = np.zeros(self.n)
        unit[u] = 1.0
        return self.solve(unit, transposed=transposed, rtol=rtol)
