"""G for a system that differs at a few nodes from one that is factorised already.

A solution of the kept system meets the new equations everywhere but at those nodes D. So does each
of the kept G's columns at D, and some sum of them mends the rest. That is Woodbury's identity,

    G′ = G − C (G[D,D] + diag(1/δ))⁻¹ R,

where C and R are the columns and rows at D, and δ is the change in each node's pull: infinite for
a node that is now fixed. The kept G's rows and columns thus serve every party 0.
"""

from collections.abc import Callable
from functools import cache, cached_property

import numpy as np
from scipy import sparse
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
# On the iterative back end, walks may be this many times longer than in the kept system. The
# errors of C and R grow by about as much.
_MOST_GROWTH = 30
# `steps` gets this fixed margin. One that followed its residual would show where it came from.
_MARGIN = 1.001


def changed_nodes(kept: System, system: System) -> Ints:
    """Where two systems of one network differ."""
    return np.flatnonzero(kept.pull != system.pull)


class _Incremental(Green):
    """G′ from the `kept` G; `AccuracyError` if it is too far.

    `afresh` factorises `system` itself, for the rare solves that a subtraction would spoil.
    """

    def __init__(self, system: System, kept: Green, afresh: Callable[[], Green]) -> None:
        super().__init__(system)
        self._afresh = cache(afresh)
        self._nodes = changed_nodes(kept.system, system)

    def steady_state(self, b: Floats, guess: Floats | None = None) -> Floats:
        return self._afresh().steady_state(b, guess)

    def solve_entrywise(self, b: Floats, *, transposed: bool = False) -> Floats:
        return self._afresh().solve_entrywise(b, transposed=transposed)

    def _less(self, y: Floats, lines: list[Floats], weights: Floats) -> Floats:
        """`y` less the weighted `lines`, in a new array."""
        y = y.copy()
        for line, weight in zip(lines, weights, strict=True):
            y = daxpy(line, y, a=-weight)
        y *= self.system.free
        return y


class ExactIncrement(_Incremental):
    """From a direct back end's G, for a system that only pulls harder."""

    estimated = False

    def __init__(self, system: System, kept: Green, afresh: Callable[[], Green]) -> None:
        super().__init__(system, kept, afresh)
        self._kept, nodes = kept, self._nodes
        softness = np.diag(1 / (system.pull[nodes] - kept.system.pull[nodes]))
        # Each pair is (plain, transposed).
        columns, rows = self._changed = [
            [line(u) for u in nodes.tolist()] for line in (kept.column, kept.row)
        ]
        blocks = (np.column_stack([line[nodes] for line in lines]) for lines in self._changed)
        self._factors = [lu_factor(block + softness, check_finite=False) for block in blocks]
        weighted = lu_solve(self._factors[False], np.array(rows), check_finite=False)
        self._diagonal = (kept.diagonal() - (np.array(columns) * weighted).sum(0)) * system.free
        if not np.all(_MOST_LOSS * self._diagonal >= self.scale() * system.free):
            raise AccuracyError("The step from the kept factorisation would lose too many digits.")

    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        return self._corrected(self._kept.solve(b, transposed=transposed), transposed)

    def diagonal(self) -> Floats:
        return self._diagonal

    def scale(self) -> Floats:
        return self._kept.diagonal()

    def _solve_line(self, u: int, transposed: bool, rtol: float | None) -> Floats:
        return self._corrected(
            self._kept.row(u) if transposed else self._kept.column(u), transposed
        )

    def _corrected(self, y: Floats, transposed: bool) -> Floats:
        """G′b from y = G b, or the same of the transposes."""
        weights = lu_solve(self._factors[transposed], y[self._nodes], check_finite=False)
        return self._less(y, self._changed[transposed], weights)


class EstimatedIncrement(_Incremental, EstimatedGreen):
    """From the iterative back end's G, which may be the system's own.

    An answer must not show which G was kept, as the errors of loose solves would. So what only
    ranks the nodes is solved tightly, or else comes from `leaderless`, which needs no sketch.
    """

    def __init__(
        self,
        system: System,
        kept: IterativeGreen,
        afresh: Callable[[], Green],
        leaderless: IterativeGreen,
        adjacency: sparse.csr_array,
    ) -> None:
        super().__init__(system, kept, afresh)
        self._kept, self._leaderless, nodes = kept, leaderless, self._nodes
        # Short walks seldom meet one of so few leaders. Twins get a slightly different estimate
        # each, or the last digits of a solve would choose between them.
        self._diagonal = leaderless.diagonal() * np.random.default_rng(0).uniform(1, 1.001, self.n)
        sides = [False] if system.symmetric else [False, True]
        self._changed = [[kept.reach_of(u, t, adjacency) for u in nodes.tolist()] for t in sides]
        self._equations = [_equations_at(system, nodes, transposed) for transposed in sides]
        self._factors = [
            lu_factor(np.array([own @ line for line in lines], ndmin=2).T, check_finite=False)
            for own, lines in zip(self._equations, self._changed, strict=True)
            if lines
        ]
        # The kept system's d differs from this one's at the changed nodes alone.
        steps = kept.remembered(kept.system.diagonal, False)
        steps = self._corrected(steps, system.diagonal[nodes], False)
        self.steps, longest = _MARGIN * steps, self._proven(steps).max()
        if not longest <= min(self.steps.max(), _MOST_GROWTH * kept.steps.max()):
            raise AccuracyError(NOT_CONVERGED)

    def solve(self, b: Floats, *, transposed: bool = False, rtol: float | None = None) -> Floats:
        if rtol is None or rtol < TIGHT:
            return self._afresh().solve(b, transposed=transposed, rtol=rtol)
        if rtol in (TIGHT, LOOSE):  # A first state's solves, which are the same for every party 0.
            y = self._kept.remembered(b, transposed)
        else:
            y = self._kept.solve(b, transposed=transposed, rtol=rtol)
        return self._corrected(y, b[self._nodes], transposed)

    def diagonal(self) -> Floats:
        return self._diagonal

    def _solve_line(self, u: int, transposed: bool, rtol: float | None) -> Floats:
        if rtol is None:
            return super()._solve_line(u, transposed, rtol)
        if transposed:
            return self._rough_row(u)
        return self._corrected(self._kept.column(u, TIGHT), 1.0 * (self._nodes == u), False)

    def _rough_row(self, u: int) -> Floats:
        """The leaderless row, with this system's slow mode in place of its own. Like the diagonal,
        it takes short walks to miss the leaders.
        """
        d, theirs = self.system.diagonal, self._leaderless.visits
        own, row = self._visits, self._leaderless.row(u, LOOSE)
        row = (row - (d @ row) / (d @ theirs) * theirs) * self.system.free
        return daxpy(own, row, a=(self.steps[u] / _MARGIN - d @ row) / (d @ own))

    @cached_property
    def _visits(self) -> Floats:
        return self.solve(np.ones(self.n), transposed=True, rtol=TIGHT)

    def _corrected(self, y: Floats, b: Floats, transposed: bool) -> Floats:
        """G′b from y = G b, or the same of the transposes. `b` is given at the changed nodes."""
        if not len(self._nodes):
            return y.copy()
        side = transposed and not self.system.symmetric
        missed = self._equations[side] @ y - b * self.system.free[self._nodes]
        weights = lu_solve(self._factors[side], missed, check_finite=False)
        return self._less(y, self._changed[side], weights)


def _equations_at(system: System, nodes: Ints, transposed: bool) -> sparse.csr_array:
    """Those rows of M, or of Mᵀ. A fixed node's says only that its entry is 0."""
    links = system.links[:, nodes].T if transposed else system.links[nodes]
    own = system.diagonal[nodes], (np.arange(len(nodes)), nodes)
    return sparse.csr_array(sparse.coo_array(own, shape=links.shape) - links)
