"""States on the iterative back end, where each row or column of G costs a solve.

Opinions and checked gains come from columns alone, which are solved tightly. Rows and c′ only
rank the candidates, so loose solves serve; `certificates` bounds them where a claim needs it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import solve_triangular
from scipy.linalg.blas import daxpy

from solver.linear import Green
from solver.linear.iterative import LOOSE, TIGHT, EstimatedGreen
from solver.model.estimates import LazySketch, quick_diagonal
from solver.model.steady import Base, SteadyState, Update
from solver.support.arrays import Floats, Ints, Mask
from solver.support.cache import Cache, vectors_within

_LOSS = 1e-3  # the share of G[u,u] below which updates have cancelled too much of a solve


class _Column(NamedTuple):
    values: Floats
    total: float  # w·values, which is c[u]
    error: float  # a proven bound on the error of any entry


class Columns:
    """The columns of a base's G. If `proven`, each is refined and comes with a bound."""

    def __init__(self, base: Base, proven: bool) -> None:
        self._base, self._proven = base, proven
        self._known: Cache[_Column] = Cache(vectors_within(64, base.green.n, 80, 2048), bulky=True)

    def __getitem__(self, u: int) -> _Column:
        return self._known.get(u, lambda: self._solve(u))

    def _solve(self, u: int) -> _Column:
        green, unit = self._base.green, np.zeros(self._base.green.n)
        unit[u] = 1.0
        values, error = _improved(green, unit, green.column(u, TIGHT), self._proven)
        return _Column(values, float(self._base.weights @ values), error)


@dataclass(frozen=True, eq=False, kw_only=True)
class IterativeState(SteadyState):
    """`x`, `mu` and `gain` are from converged solves; `gains`, `c` and `diagonal` are estimates."""

    columns: Columns
    first_error: float  # a proven bound on the error of the base's own opinions
    visits: Floats  # G′ᵀ1, which is `c` itself unless there is an audience
    steps: Floats  # G′d
    sketch: LazySketch
    lower: Floats  # [i, j] is update j's `column` at update i's node, for j < i
    totals: Floats  # w·column of each update
    cancelled: bool = False

    estimated = True

    @property
    def accurate(self) -> bool:
        return not self.cancelled

    def best_diagonal(self) -> Floats:
        if (sketch := self.sketch()) is None:
            return self.diagonal
        return np.fmax(sketch.diagonal, least_diagonal(self.base, self.c))

    def gain(self, u: int) -> float:
        return float(self.exact_gains(np.array([u]))[0])

    def exact_gains(self, nodes: Ints) -> Floats:
        block, c = self.among(nodes)
        with np.errstate(all="ignore"):
            pivots = len(self.x) * (block.diagonal() + self.base.inverse_kappa[nodes])
            return np.clip(np.nan_to_num(c * (1 - self.x[nodes]) / pivots), 0.0, 1.0)

    def among(self, nodes: Ints) -> tuple[Floats, Floats]:
        columns = [self.columns[u] for u in nodes.tolist()]
        block = np.column_stack([column.values[nodes] for column in columns])
        c = np.array([column.total for column in columns])
        if self.updates:
            at = [update.node for update in self.updates]
            parts = np.column_stack([column.values[at] for column in columns])
            parts = solve_triangular(
                self.lower, parts, lower=True, unit_diagonal=True, check_finite=False
            )
            block -= np.column_stack([update.column[nodes] for update in self.updates]) @ parts
            c -= self.totals @ parts
        return block, c

    def error_bound(self, nodes: Ints, more: int) -> float:
        """With errors e in the columns, the computed weights z of a set's columns miss the
        leaders' conditions by η = e₀ + Σ e|z|, and so every opinion by at most 2η. The true z[u]
        is at most 1/(G[u,u] + 1/κ), and the computed one is within 2η·d[u] of it.
        """
        used = [update.node for update in self.updates]
        at = [*used, *nodes.tolist()]
        own = np.array([self.columns[u].values[u] for u in at])
        error = np.array([self.columns[u].error for u in at]) + 1e-15 * (len(used) + more) * own
        least, inverse_kappa = 1 / self.base.green.system.diagonal[at], self.base.inverse_kappa[at]

        def worst(terms: Floats) -> float:
            return float(terms[: len(used)].sum() + np.sort(terms[len(used) :])[::-1][:more].sum())

        with np.errstate(all="ignore"):
            first = self.first_error + worst(error / (np.fmax(own - error, least) + inverse_kappa))
            feedback = 2 * worst(error / (least + inverse_kappa))
        return 2 * first / (1 - feedback) if feedback < 0.5 and first < 1 else math.inf

    def column(self, u: int) -> Floats:
        return self.updated(self.columns[u].values)

    def rough_column(self, u: int) -> Floats:
        return self.updated(self.base.green.column(u, rtol=LOOSE))

    def row(self, u: int) -> Floats:
        return self._transposed(self.base.green.row(u, rtol=LOOSE))

    def solve(self, b: Floats, *, transposed: bool = False, rtol: float = LOOSE) -> Floats:
        """G′b or G′ᵀb, roughly."""
        y = self.base.green.solve(b, transposed=transposed, rtol=rtol)
        return self._transposed(y) if transposed else self.updated(y)

    def ending_with(self, u: int) -> Self:
        """`plus` for a last leader, which needs no row: the estimates are left behind."""
        column = self.column(u)
        with np.errstate(all="ignore"):
            return self._after(Update(u, column / (column[u] + self.base.inverse_kappa[u]), column))

    def plus(self, update: Update) -> Self:
        u, inverse_kappa = update.node, self.base.inverse_kappa[update.node]
        lower = np.pad(self.lower, (0, 1))
        lower[-1, :-1] = [earlier.column[u] for earlier in self.updates]
        with np.errstate(all="ignore"):
            visits = c = self.transposed_step(update, self.c)
            if self.visits is not self.c:
                visits = self.transposed_step(update, self.visits)
            steps = self.steps - self.steps[u] * update.column
            diagonal = quick_diagonal(self.base.green, steps, visits)
            kept = (update.row[u] + inverse_kappa) / self.columns[u].values[u]
            return self._after(
                update,
                c=c,
                visits=visits,
                steps=steps,
                sketch=self.sketch.plus(u, update.column, inverse_kappa),
                diagonal=np.fmax(diagonal, least_diagonal(self.base, c)),
                lower=lower,
                totals=np.append(self.totals, self.base.weights @ update.column),
                cancelled=not (kept > _LOSS and np.abs(update.column).max() < 1.001),
            )

    def _transposed(self, y: Floats) -> Floats:
        y = y.copy()
        for update in self.updates:
            pivot = update.row[update.node] + self.base.inverse_kappa[update.node]
            y = daxpy(update.row, y, a=-y[update.node] / pivot)
        return y


def first_iterative_state(
    base: Base, leaders: tuple[int, ...], open_: Mask, before: tuple[float, ...], few: bool
) -> IterativeState:
    """The state of a system that already holds `leaders`. `few` candidates are all checked."""
    green = base.green
    assert isinstance(green, EstimatedGreen)
    x, error = base.b, 0.0
    if base.b.any():
        x, error = _improved(green, base.b, green.solve(base.b, rtol=TIGHT), few)
    visits = c = green.solve(base.weights, transposed=True, rtol=LOOSE)
    if base.audience is not None:
        visits = green.solve(np.ones(green.n), transposed=True, rtol=LOOSE)
    diagonal = np.fmax(quick_diagonal(green, green.steps, visits), least_diagonal(base, c))
    return IterativeState(
        base,
        leaders,
        open_,
        x + base.fixed,
        c,
        diagonal,
        _LOSS * diagonal,
        before,
        columns=Columns(base, few),
        first_error=error,
        visits=visits,
        steps=green.steps,
        sketch=LazySketch(green.sketch),
        lower=np.empty((0, 0)),
        totals=np.empty(0),
    )


def _improved(green: Green, b: Floats, x: Floats, proven: bool) -> tuple[Floats, float]:
    """x = G b and a bound on its error, which is infinite unless it is to be `proven`."""
    if not proven:
        return x, math.inf
    x = x + green.solve(b - green.system.times(x)[0], rtol=1e-6)
    return x, float(green.error(b, x).max())


def least_diagonal(base: Base, c: Floats) -> Floats:
    """G′[u,u] is at least 1/d[u], and at least every entry of its column, whose mean is c′/n."""
    return np.fmax(1 / base.green.system.diagonal, c / base.green.n)
