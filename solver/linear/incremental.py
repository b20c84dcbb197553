"""G for a system that differs at a few nodes from one that is factorised already.

By Woodbury's identity, with C and R the columns and rows of the kept G at those nodes D,

    G′ = G − C (G[D,D] + diag(1/δ))⁻¹ R,

where δ is the change in each node's pull: infinite for a node that is now fixed, and negative
where a stand-in pull is taken away. The kept G's rows and columns thus serve every party 0.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.linalg import lu_factor, lu_solve
from scipy.linalg.blas import daxpy

from solver.errors import AccuracyError
from solver.linear.green import Green
from solver.linear.iterative import LOOSE, TIGHT, EstimatedGreen, IterativeGreen
from solver.linear.krylov import NOT_CONVERGED
from solver.linear.system import System
from solver.support.arrays import Floats, Ints

# An exact G′[u,u] may be this many times less than G[u,u], which leaves party 1's updates three of
# the five digits that may be lost.
_MOST_LOSS = 100
# On the iterative back end, walks may be this many times longer or shorter than in the kept system.
# The errors of C and R grow by about as much, which their three more digits make up for.
_MOST_GROWTH = 1e3


def changed_nodes(kept: System, system: System) -> Ints:
    """Where two systems of one network differ."""
    return np.flatnonzero(kept.pull != system.pull)


class _Incremental(Green):
    """G′ from the `kept` G, in which the changed nodes are free; `AccuracyError` if it is too far.

    `afresh` factorises `system` itself, for the rare solves that a subtraction would spoil.
    """

    def __init__(self, system: System, kept: Green, afresh: Callable[[], Green]) -> None:
        super().__init__(system)
        self._kept, self._afresh = kept, cache(afresh)
        self._nodes = nodes = changed_nodes(kept.system, system)
        softness = np.diag(1 / (system.pull[nodes] - kept.system.pull[nodes]))
        # Each pair is (plain, transposed).
        columns = [self._kept_line(u, False) for u in nodes.tolist()]
        rows = columns if system.symmetric else [self._kept_line(u, True) for u in nodes.tolist()]
        self._changed = columns, rows
        blocks = (np.column_stack([line[nodes] for line in lines]) for lines in self._changed)
        self._factors = [lu_factor(block + softness, check_finite=False) for block in blocks]

    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        return self._corrected(self._kept.solve(b, transposed=transposed, rtol=rtol), transposed)

    def steady_state(self, b: Floats, guess: Floats | None = None) -> Floats:
        return self._afresh().steady_state(b, guess)

    def solve_entrywise(self, b: Floats, *, transposed: bool = False) -> Floats:
        return self._afresh().solve_entrywise(b, transposed=transposed)

    def _kept_line(self, u: int, transposed: bool) -> Floats:
        return self._kept.row(u) if transposed else self._kept.column(u)

    def _solve_line(self, u: int, transposed: bool, rtol: float | None) -> Floats:
        line = self._kept.row if transposed else self._kept.column
        return self._corrected(line(u, rtol), transposed)

    def _corrected(self, y: Floats, transposed: bool) -> Floats:
        """G′b from y = G b, or the same of the transposes, in a new array."""
        weights = lu_solve(self._factors[transposed], y[self._nodes], check_finite=False)
        y = y.copy()
        for line, weight in zip(self._changed[transposed], weights, strict=True):
            y = daxpy(line, y, a=-weight)
        y *= self.system.free
        return y


class ExactIncrement(_Incremental):
    """From a direct back end's G, for a system that only pulls harder."""

    estimated = False

    def __init__(self, system: System, kept: Green, afresh: Callable[[], Green]) -> None:
        super().__init__(system, kept, afresh)
        columns, rows = self._changed
        weighted = lu_solve(self._factors[False], np.array(rows), check_finite=False)
        self._diagonal = (kept.diagonal() - (np.array(columns) * weighted).sum(0)) * system.free
        if not np.all(_MOST_LOSS * self._diagonal >= self.scale() * system.free):
            raise AccuracyError("The step from the kept factorisation would lose too many digits.")

    def diagonal(self) -> Floats:
        return self._diagonal

    def scale(self) -> Floats:
        return self._kept.diagonal()


class EstimatedIncrement(_Incremental, EstimatedGreen):
    """From the iterative back end's G, where its estimate of the diagonal needs no sketch."""

    _kept: IterativeGreen

    def __init__(self, system: System, kept: IterativeGreen, afresh: Callable[[], Green]) -> None:
        super().__init__(system, kept, afresh)
        # G d′, where d′ differs from the kept system's d at the changed nodes alone.
        steps = kept.remembered(kept.system.diagonal, False, LOOSE / _MOST_GROWTH).copy()
        more = (system.diagonal - kept.system.diagonal)[self._nodes]
        for column, weight in zip(self._changed[False], more, strict=True):
            steps = daxpy(column, steps, a=weight)
        self.steps = self._proven(self._corrected(steps, False))
        if not 1 / _MOST_GROWTH < self.steps.max() / kept.steps.max() < _MOST_GROWTH:
            raise AccuracyError(NOT_CONVERGED)

    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        if transposed and not self.system.symmetric and (rtol or 0.0) < LOOSE:
            return self._afresh().solve(b, transposed=True, rtol=rtol)
        if rtol in (TIGHT, LOOSE):  # A first state's solves, which are the same for every party 0.
            return self._corrected(self._kept.remembered(b, transposed, rtol), transposed)
        return super().solve(b, transposed=transposed, rtol=rtol)

    def diagonal(self) -> Floats:
        """Short walks seldom meet one of so few leaders."""
        return self._kept.diagonal()

    def _kept_line(self, u: int, transposed: bool) -> Floats:
        return self._kept.sharpened(u, transposed, LOOSE if transposed else TIGHT)
