"""The numeric half of sparse elimination: factors, substitution and selected inversion."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from solver.linear.ordering import Links, Plan
from solver.linear.system import System
from solver.support.arrays import Floats
from solver.support.progress import report


@dataclass(frozen=True)
class _Factor:
    """One round's pivots, and its links divided by them. Pairs are (plain, transposed)."""

    start: int
    stop: int
    inverse_pivot: Floats
    into: Floats
    out: Floats
    forward: tuple[sparse.csc_array, sparse.csc_array]
    backward: tuple[sparse.csr_array, sparse.csr_array]


class Elimination:
    """A system reduced to its core, whose own links and leak are `core_links` and `core_leak`.

    As in `dense`, nothing is subtracted.
    """

    def __init__(self, system: System, plan: Plan) -> None:
        self._plan, self._free = plan, system.free
        self._first_diagonal = system.links.nnz
        self._factors: list[_Factor] = []
        weight = np.zeros(plan.slots)
        weight[: system.links.nnz] = system.links.data
        leak = system.leak.copy()
        start = 0
        for step in plan.rounds:
            report("Factorising")
            count, own_leak = len(step.nodes), leak[step.nodes]
            entering, leaving = weight[step.into.slot], weight[step.out.slot]
            inverse = 1.0 / (np.bincount(step.out.owner, leaving, count) + own_leak)
            into, out = entering * inverse[step.into.owner], leaving * inverse[step.out.owner]
            np.add.at(weight, step.shortcut, entering[step.first] * out[step.second])
            np.add.at(leak, step.into.other, into * own_leak[step.into.owner])
            stop = start + count
            lower, upper = self._matrix(step.into, into, stop), self._matrix(step.out, out, stop)
            self._factors.append(
                _Factor(start, stop, inverse, into, out, (lower.T, upper.T), (upper, lower))
            )
            start = stop
        self._core_start = start
        self.core_links, self.core_leak = weight[plan.core_slots], leak[plan.core]

    def solve(
        self, b: Floats, solve_core: Callable[[Floats, bool], Floats], transposed: bool
    ) -> Floats:
        """G b or Gᵀ b, given the way to solve in the core."""
        y = (b * self._free)[self._plan.order]
        first = np.argmax(y != 0)  # A unit vector skips the rounds before its own.
        for f in self._factors:
            if f.stop > first:
                y[f.stop :] += f.forward[transposed] @ y[f.start : f.stop]
        y[self._core_start :] = solve_core(y[self._core_start :], transposed)
        return self._backward(y, transposed)

    def extended(self, core: Floats) -> Floats:
        """The core's values, with every other node at the weighted mean of its neighbours."""
        return self._backward(np.concatenate([np.zeros(self._core_start), core]), False)

    def _backward(self, y: Floats, transposed: bool) -> Floats:
        for f in reversed(self._factors):
            part = y[f.start : f.stop]
            part *= f.inverse_pivot
            part += f.backward[transposed] @ y[f.stop :]
        return y[self._plan.place]

    def diagonal(self, core_diagonal: Floats, against_core_edges: Floats) -> Floats:
        """diag(G), as `selected` gives it."""
        return self.selected(core_diagonal, against_core_edges)[0]

    def selected(self, core_diagonal: Floats, against_core_edges: Floats) -> tuple[Floats, Floats]:
        """diag(G), and G[v, u] for each edge u → v, by Takahashi's selected inversion.

        The slot of edge u → v holds G[v, u]. Those entries within the core, and the core's
        diagonal, determine the same entries for each earlier round.
        """
        plan, n = self._plan, len(self._free)
        entry = np.zeros(plan.slots)
        diagonal = entry[self._first_diagonal : self._first_diagonal + n]
        entry[plan.core_slots], diagonal[plan.core] = against_core_edges, core_diagonal
        for step, f in zip(reversed(plan.rounds), reversed(self._factors), strict=True):
            report("Factorising")
            back = entry[step.shortcut]
            rows = np.bincount(step.first, back * f.out[step.second], len(f.into))
            entry[step.into.slot] = rows
            entry[step.out.slot] = np.bincount(step.second, back * f.into[step.first], len(f.out))
            returns = np.bincount(step.into.owner, rows * f.into, len(step.nodes))
            diagonal[step.nodes] = f.inverse_pivot + returns
        return diagonal * self._free, entry[: self._first_diagonal]

    def _matrix(self, links: Links, values: Floats, stop: int) -> sparse.csr_array:
        shape = (len(links.starts) - 1, len(self._free) - stop)
        return sparse.csr_array((values, self._plan.place[links.other] - stop, links.starts), shape)
